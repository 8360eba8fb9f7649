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
#' @param x A data frame of class `variogramModel`, or a `cov_model`.
#' @return An object of class `cov_model`.
#' @examplesIf requireNamespace("gstat", quietly = TRUE)
#' as_cov_model(gstat::vgm(0.59, "Sph", 897, nugget = 0.05, anis = c(30, 0.5)))
#' @export
as_cov_model <- function(x) {
  if (missing(x) || !inherits(x, "variogramModel")) {
    return(check_object(x, "x", "cov_model", "a gstat::vgm() model"))
  }
  abort_rows(
    which(is.na(x$psill) | is.na(x$range) | x$psill < 0),
    "The variogram model has a missing or negative sill or range in ",
    ". Fit it first, with gstat::fit.variogram()."
  )
  rows <- lapply(which(x$psill > 0), function(i) gstat_row(as.list(x[i, ])))
  if (length(rows) > 0) model_sum(rows) else cov_nugget(0)
}

#' One structure of a gstat model
#' @param row List: one row of a `variogramModel`.
#' @noRd
gstat_row <- function(row) {
  code <- as.character(row$model)
  tilt <- if (row$anis1 != 1 || row$anis2 != 1) {
    anisotropy(row$ang1, row$anis1, row$ang2, row$ang3, row$anis2)
  }
  family <- function(constructor, ..., scale = row$range, times = 1) {
    constructor(
      ..., scale = scale, variance = times * row$psill, anisotropy = tilt
    )
  }
  model <- switch(code,
    Nug = cov_nugget(row$psill),
    Exp = family(cov_exponential),
    Gau = family(cov_gaussian),
    Sph = family(cov_spherical),
    Mat = family(cov_matern, row$kappa),
    Bes = family(cov_matern, 1),
    Ste = family(
      cov_matern, row$kappa, scale = row$range / (2 * sqrt(row$kappa))
    ),
    Exc = family(cov_powered_exponential, row$kappa),
    Hol = family(cov_bessel, 0.5),
    Wav = family(cov_bessel, 0.5, scale = row$range / pi),
    Pow = family(variogram_fbm, row$range / 2, scale = 1, times = 2),
    Lin = if (row$range == 0) {
      family(variogram_fbm, 0.5, scale = 1, times = 2)
    } else {
      family(family_model, "triangular", NULL)
    },
    Cir = family(family_model, "circular", NULL),
    Pen = family(family_model, "pentaspherical", NULL),
    Per = family(cov_bessel, -0.5, scale = row$range / (2 * pi))
  )
  model %||% abort(
    "argument", "The gstat model \"", code, "\" is not supported. ",
    if (code == "Err") {
      "Leave it out, and give its sill to condition_on() as `error_variance`."
    } else {
      "See ?as_cov_model for those that are, or use cov_function()."
    }
  )
}

#' Check a model, converting one of gstat's
#' @param model Any R object.
#' @param name String.
#' @noRd
check_model <- function(model, name = "model") {
  if (!missing(model) && inherits(model, "variogramModel")) {
    return(as_cov_model(model))
  }
  check_object(model, name, "cov_model", "a model such as cov_exponential()")
}
