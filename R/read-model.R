#' Models from gstat
#'
#' Converts a variogram model made by `gstat::vgm()` or
#' `gstat::fit.variogram()`, with its nested structures, nugget and
#' anisotropies. Functions that take a model call this for you.
#'
#' | Code | Model |
#' |---|---|
#' | `Nug`, `Exp`, `Gau`, `Sph` | that family, with `scale = range` |
#' | `Mat`, `Bes` | [cov_matern()], with `nu = kappa` or 1 |
#' | `Ste` | [cov_matern()], with `scale = range / (2 * sqrt(kappa))` |
#' | `Exc` | [cov_powered_exponential()], with `alpha = kappa` |
#' | `Hol`, `Wav` | `cov_bessel(0.5)`, with `scale = range` or `range / pi` |
#' | `Pow`, and `Lin` of range 0 | [variogram_fbm()] |
#' | `Pen` | the pentaspherical model |
#' | `Cir` | the circular model, valid in one or two dimensions |
#' | `Lin` with a range | the triangular model, valid in one dimension |
#' | `Per` | a cosine, `cov_bessel(-0.5)`, valid in one dimension |
#'
#' Any other code is an error. For `Err`, give its sill to [condition_on()] as
#' `error_variance`.
#'
#' A `gstat` object of several variables, as from `gstat::fit.lmc()`, gives a
#' [cov_coregionalised()] model. Of the models of `gstat::vgmST()`, the
#' separable, product-sum, metric, sum-metric and simple sum-metric ones are
#' converted, with their `"temporal unit"`.
#'
#' @param x A model of class `variogramModel` or `StVariogramModel`, a `gstat`
#'   object, or a `cov_model`.
#' @return An object of class `cov_model`.
#' @examplesIf requireNamespace("gstat", quietly = TRUE)
#' as_cov_model(gstat::vgm(0.59, "Sph", 897, nugget = 0.05, anis = c(30, 0.5)))
#' @export
as_cov_model <- function(x) {
  if (missing(x) || !is_gstat(x)) {
    x <- check_object(x, "x", "cov_model", "a gstat::vgm() model")
    return(bare_model(x))
  }
  if (inherits(x, "gstat")) {
    return(gstat_several(x))
  }
  if (inherits(x, "variogramModel")) gstat_single(x) else gstat_space_time(x)
}

#' Is this one of gstat's models?
#' @param x Any R object.
#' @noRd
is_gstat <- function(x) {
  inherits(x, c("variogramModel", "StVariogramModel", "gstat"))
}

#' Check a model, converting one of gstat's
#' @param model Any R object.
#' @param name String.
#' @noRd
check_model <- function(model, name = "model") {
  if (!missing(model) && is_gstat(model)) {
    return(as_cov_model(model))
  }
  bare_model(
    check_object(model, name, "cov_model", "a model such as cov_exponential()")
  )
}

#' A model without what a subclass keeps beside it, such as the record of a
#' fit. One that cannot stand alone has a `refusal` instead.
#' @param model A `cov_model`.
#' @noRd
bare_model <- function(model) {
  if (!is.null(model[["refusal"]])) {
    abort("argument", "The model ", model$refusal)
  }
  kept <- names(model) %in% c("format", "terms", "variables")
  `class<-`(unclass(model)[kept], "cov_model")
}

#' Check a model that must be of one variable, without time
#' @inheritParams check_model
#' @noRd
check_single <- function(model, name = "model") {
  model <- check_model(model, name)
  if (has_components(model)) {
    abort_about(
      name, "must be a model of one variable, without time, ", "not ",
      format(model), "."
    )
  }
  model
}

#' Check the form of a fit, whose parameters need no values
#' @inheritParams check_model
#' @return A list with the `model`, which has stand-ins for what is not given,
#'   and the term and kind of each such parameter as `unknown`, as in "2 scale".
#' @noRd
check_form <- function(model) {
  if (!missing(model) && inherits(model, "variogramModel")) {
    return(gstat_form(model))
  }
  model <- check_single(model)
  unknown <- lapply(seq_along(model$terms), function(i) {
    kinds <- unlist(lapply(model$terms[[i]]$factors, `[[`, "unknown"))
    paste(i, kinds, recycle0 = TRUE)
  })
  model <- map_factors(model, function(factor) {
    factor$unknown <- NULL
    factor
  })
  list(model = model, unknown = unlist(unknown))
}

#' Check a model that is to be part of one of several variables or time
#' @inheritParams check_model
#' @noRd
check_structure <- function(model, name) {
  check_covariance_of(check_single(model, name), name)
}
