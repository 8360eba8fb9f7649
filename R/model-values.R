#' Values of a model
#'
#' `covariance()` is \eqn{C(h)}, and `semivariogram()` is half the variance of
#' \eqn{Z(x + h) - Z(x)}, which is \eqn{C(0) - C(h)} where \eqn{C} exists.
#'
#' @param model A model of class `cov_model`.
#' @param h Numeric vector of distances, or a numeric matrix with one lag per
#'   row and 1 to 3 columns. A model that depends on direction needs lags.
#' @param time Numeric vector: for a model of space and time, the time lags, in
#'   the model's own unit. These and `h` are recycled if either has one value.
#' @return A numeric vector with one value per distance or lag. For several
#'   variables, an array of lags by variables by variables, whose other entries
#'   are the cross-covariances or cross-semivariograms.
#' @examples
#' covariance(cov_exponential(scale = 2), 0:3)
#'
#' model <- cov_spherical(scale = 10, anisotropy = anisotropy(90, 0.5))
#' semivariogram(model, rbind(east = c(4, 0), north = c(0, 4)))
#' @export
covariance <- function(model, h, time = 0) {
  model <- check_model(model)
  if (is_intrinsic(model)) {
    abort_about(
      "model", "contains variogram_fbm(), which has no covariance. ",
      "Use semivariogram()."
    )
  }
  model_values(model, as_lags(h, model), time)
}

#' @rdname covariance
#' @export
semivariogram <- function(model, h, time = 0) {
  model <- check_model(model)
  lags <- as_lags(h, model)
  values <- model_values(model, lags, time)
  rep(model_values(model, t(numeric(ncol(lags)))), each = NROW(values)) - values
}

#' A model at some lags, as covariance() returns it
#' @param model A `cov_model`.
#' @param lags Double matrix with one lag in space per row.
#' @param time The user's argument, checked here.
#' @noRd
model_values <- function(model, lags, time = 0) {
  kernel <- bind_model(model, ncol(lags))
  if (has_time(model)) {
    counts <- if (nrow(lags) == 1) length(time) else c(1, nrow(lags))
    time <- check_number(time, "time", lengths = counts)
    count <- if (nrow(lags) == 1) length(time) else nrow(lags)
    lags <- lags[rep_len(seq_len(nrow(lags)), count), , drop = FALSE]
    return(kernel_values(kernel, cbind(lags, rep_len(time, count))))
  }
  if (any(check_number(time, "time", lengths = length(time)) != 0)) {
    abort_about("time", "is for models of space and time.")
  }
  variables <- model[["variables"]]
  if (is.null(variables)) {
    return(kernel_values(kernel, lags))
  }
  count <- length(variables)
  rows <- rep(seq_len(nrow(lags)), count)
  number <- seq_len(count) - 1
  values <- kernel_matrix(
    kernel, cbind(lags[rows, , drop = FALSE], rep(number, each = nrow(lags))),
    variables_at_origin(count, ncol(lags))
  )
  array(
    values * rep(tcrossprod(kernel$sd), each = nrow(lags)),
    c(nrow(lags), count, count), list(NULL, variables, variables)
  )
}

#' Check distances or lags, and return a matrix of lags
#' @param h Any R object.
#' @param model A `cov_model`.
#' @noRd
as_lags <- function(h, model) {
  if (is.data.frame(check_given(h, "h"))) {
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
    abort_about(
      "h", "must be a matrix with one lag per row, because the ",
      "model depends on direction."
    )
  }
  matrix(as.double(h), ncol = NCOL(h))
}

#' @export
summary.cov_model <- function(object, ...) {
  dims <- model_dims(check_model(object))
  kernel <- bind_model(object, if (length(dims) > 0) dims[1] else 1)
  variance <- if (is_intrinsic(object)) Inf else kernel_origin(kernel)
  nugget <- kernel_nugget(kernel)
  if (!is.null(object[["variables"]])) {
    variance <- stats::setNames(kernel$sd^2, object$variables)
    white <- is_white(change_basis(kernel, diag(1, kernel$axes, dims[1])))
    shares <- lapply(kernel$terms[white], function(term) {
      term$variance * diag(term$sill)
    })
    nugget <- variance * Reduce(`+`, shares, 0)
  }
  structure(class = "summary_cov_model", list(
    formula = format(object), variance = variance, nugget = nugget,
    dimensions = dims
  ))
}

#' @export
print.summary_cov_model <- function(x, ...) {
  print_fields("<cov_model>", list(
    model = x$formula, variance = toString(format_number(x$variance)),
    nugget = toString(format_number(x$nugget)),
    dimensions = toString(x$dimensions)
  ))
  invisible(x)
}
