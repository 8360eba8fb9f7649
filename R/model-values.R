#' Values of a model
#'
#' `covariance()` is \eqn{C(h)}, and `semivariogram()` is half the variance of
#' \eqn{Z(x + h) - Z(x)}, which is \eqn{C(0) - C(h)} where \eqn{C} exists.
#'
#' @param model A model of class `cov_model`.
#' @param h Numeric vector of distances, or a numeric matrix with one lag per
#'   row and 1 to 3 columns. A model that depends on direction needs lags.
#' @return A numeric vector with one value per distance or lag.
#' @examples
#' covariance(cov_exponential(scale = 2), 0:3)
#'
#' model <- cov_spherical(scale = 10, anisotropy = anisotropy(90, 0.5))
#' semivariogram(model, rbind(east = c(4, 0), north = c(0, 4)))
#' @export
covariance <- function(model, h) {
  model <- check_model(model)
  if (is_intrinsic(model)) {
    abort(
      "argument", "`model` contains variogram_fbm(), which has no covariance. ",
      "Use semivariogram()."
    )
  }
  lags <- as_lags(h, model)
  kernel_values(bind_model(model, ncol(lags)), lags)
}

#' @rdname covariance
#' @export
semivariogram <- function(model, h) {
  model <- check_model(model)
  lags <- as_lags(h, model)
  kernel <- bind_model(model, ncol(lags))
  kernel_origin(kernel) - kernel_values(kernel, lags)
}

#' Check distances or lags, and return a matrix of lags
#' @param h Any R object.
#' @param model A `cov_model`.
#' @noRd
as_lags <- function(h, model) {
  if (missing(h)) {
    abort("argument", "`h` is missing.")
  }
  if (is.data.frame(h)) {
    h <- as.matrix(list2DF(lapply(h, plain_numbers)))
  }
  h <- plain_numbers(h)
  if (!is.numeric(h) || !within_scale(h)) {
    abort_argument("h", "finite numbers", h)
  }
  if (length(dim(h)) > 2 || !NCOL(h) %in% 1:3) {
    abort_argument("h", "distances, or a matrix of lags with 1 to 3 columns", h)
  }
  if (!is.matrix(h) && !1 %in% model_dims(model)) {
    abort(
      "argument", "`h` must be a matrix with one lag per row, because the ",
      "model depends on direction."
    )
  }
  matrix(as.double(h), ncol = NCOL(h))
}

#' @export
summary.cov_model <- function(object, ...) {
  dims <- model_dims(check_model(object))
  kernel <- bind_model(object, if (length(dims) > 0) dims[1] else 1)
  structure(class = "summary_cov_model", list(
    formula = format(object),
    variance = if (is_intrinsic(object)) Inf else kernel_origin(kernel),
    nugget = kernel_origin(white_terms(kernel)),
    dimensions = dims
  ))
}

#' @export
print.summary_cov_model <- function(x, ...) {
  print_fields("<cov_model>", list(
    model = x$formula, variance = format_number(x$variance),
    nugget = format_number(x$nugget), dimensions = toString(x$dimensions)
  ))
  invisible(x)
}
