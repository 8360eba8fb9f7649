# A model is a sum of terms. A term is a variance times a product of factors,
# and a factor is one family with its parameters, scale and anisotropy.
#
# With several `variables`, each term has a matrix, its `sill`. A `tied` term is
# a covariance only together with the others. With time, a factor's `role` says
# what it depends on: "space", "time", their "joint" distance, or space
# "stretched" by time. A factor's `faults` say why it lacks some `dims`.

#' A model from its terms
#' @param terms List of lists, each with `variance` and `factors`.
#' @param variables `NULL`, or their names.
#' @noRd
new_model <- function(terms, variables = NULL) {
  model <- new_object("cov_model", terms = terms)
  model$variables <- variables
  model
}

#' A model or kernel with a function applied to each factor
#' @param x A `cov_model` or a kernel.
#' @param f Function of a factor.
#' @noRd
map_factors <- function(x, f) {
  x$terms <- lapply(x$terms, function(term) {
    term$factors <- lapply(term$factors, f)
    term
  })
  x
}

#' Is a model one of space and time?
#' @param model A `cov_model`.
#' @noRd
has_time <- function(model) {
  any(lengths(lapply(all_factors(model), `[[`, "role")) > 0)
}

#' Has a model several variables or time, or have some places?
#' @param x A `cov_model`, `field_grid` or `field_points`.
#' @noRd
has_components <- function(x) {
  x <- unclass(x)
  !is.null(x[["variables"]]) || !is.null(x[["times"]]) ||
    (!is.null(x[["terms"]]) && has_time(x))
}

unit_seconds <- c(
  secs = 1, mins = 60, hours = 3600, days = 86400, weeks = 604800
)

#' One factor of a term
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale Any R object, checked here.
#' @param anisotropy Any R object, checked here.
#' @noRd
new_factor <- function(family, parameters, scale, anisotropy) {
  if (!is.null(anisotropy)) {
    anisotropy <- check_object(
      anisotropy, "anisotropy", "anisotropy", "an anisotropy()"
    )
  }
  factor <- list(
    family = family, parameters = parameters %||% numeric(),
    scale = check_positive(scale, "scale"), anisotropy = anisotropy
  )
  c(factor, list(dims = family_dims(factor)))
}

#' The dimensions in which a factor's family is valid, with its parameters
#' @param factor A factor of a model.
#' @noRd
family_dims <- function(factor) {
  seq_len(min(3, trait(factor, "dims")(factor$parameters)))
}

# A shape that is `unknown` has this value, which every family allows. A model
# with one can be combined and fitted, but not bound.
stand_in_shape <- 0.5

#' Check a shape parameter, which is `NA` if it was left out
#' @param x Any R object.
#' @param ... As for check_number().
#' @noRd
check_shape <- function(x, ...) {
  if (missing(x)) NA_real_ else check_number(x, ...)
}

#' A model of one family
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale,variance,anisotropy The user's arguments, checked here.
#' @param extra Named list: further fields of the factor.
#' @noRd
family_model <- function(family, parameters, scale, variance, anisotropy,
                         extra = list()) {
  unknown <- names(parameters)[is.na(parameters)]
  if (length(unknown) > 0) {
    parameters[unknown] <- stand_in_shape
    extra$unknown <- unknown
  }
  factor <- c(new_factor(family, parameters, scale, anisotropy), extra)
  variance <- check_variance(variance, "variance")
  new_model(list(list(variance = variance, factors = list(factor))))
}

#' Check a variance, which is 0 or of a workable size
#' @param x Any R object.
#' @param name String.
#' @noRd
check_variance <- function(x, name) {
  x <- check_number(x, name, 0)
  if (x == 0) x else check_positive(x, name)
}

#' All the factors of a model or kernel
#' @param x A `cov_model` or a kernel.
#' @noRd
all_factors <- function(x) {
  unlist(lapply(x$terms, `[[`, "factors"), recursive = FALSE)
}

#' Does any factor have a trait?
#' @param x A `cov_model` or a kernel.
#' @param name String: a logical of family_row().
#' @noRd
any_trait <- function(x, name) {
  any(vapply(all_factors(x), trait, NA, name))
}

#' Does the model have a semivariogram only?
#' @param x A `cov_model` or a kernel.
#' @noRd
is_intrinsic <- function(x) {
  x$terms <- Filter(function(term) term$variance != 0, x$terms)
  any_trait(x, "intrinsic")
}

#' One factor, as "matern(nu = 1, scale = 2)"
#' @param factor List, from new_factor().
#' @noRd
format_factor <- function(factor) {
  white <- trait(factor, "white") && is.null(factor[["axis"]])
  numbers <- c(
    factor$parameters, scale = factor$scale, axis = factor[["axis"]],
    factor[["stretch"]], "distance per time" = factor[["speed"]]
  )
  shown <- ifelse(
    names(numbers) %in% factor[["unknown"]], "?", format_number(numbers)
  )
  settings <- c(
    paste(names(numbers), "=", shown),
    if (!is.null(factor$anisotropy)) format(factor$anisotropy),
    if (!is.null(factor[["unit"]])) paste("unit =", factor$unit)
  )
  paste0(
    factor$family, if (!white) paste0("(", toString(settings), ")"),
    if (!is.null(factor[["role"]])) role_words[factor$role]
  )
}

role_words <- c(
  space = " in space", time = " in time", joint = " in space and time",
  stretched = " in space"
)

#' @export
format.cov_model <- function(x, ...) {
  terms <- vapply(x$terms, function(term) {
    multiplier <- if (!is.null(term[["sill"]])) {
      format_matrix(term$variance * term$sill)
    } else if (term$variance != 1) {
      format_number(term$variance)
    }
    factors <- vapply(term$factors, format_factor, "")
    paste(c(multiplier, factors), collapse = " * ")
  }, "")
  paste0(
    if (!is.null(x[["variables"]])) paste0(toString(x$variables), ": "),
    paste(terms, collapse = " + ")
  )
}

#' @export
print.cov_model <- function(x, ...) {
  cat(strwrap(paste("<cov_model>", format(x)), exdent = 2), sep = "\n")
  invisible(x)
}

#' A model whose factors all have some further fields
#' @param model A `cov_model`.
#' @param ... The fields.
#' @noRd
with_fields <- function(model, ...) {
  map_factors(model, function(factor) utils::modifyList(factor, list(...)))
}
