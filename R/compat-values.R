# A model's values, for RFcov(), RFvariogram() and RFcovmatrix().

#' The options of a call for a model's values
#' @param ... The user's.
#' @noRd
rf_given <- function(...) {
  rf_options(rf_settings(list(...)))
}

#' The user's `x`, or lags along the first axis for some `distances`
#' @param x,distances,dim,params,... The user's arguments, checked here.
#' @noRd
rf_lags <- function(x, distances, dim, params, ...) {
  if (!missing(params) || "data" %in% names(list(...))) {
    rf_refuse("`params` and `data` here", "empirical_variogram() for data")
  }
  if (missing(distances)) {
    return(check_given(x, "x"))
  }
  across <- matrix(0, length(distances), check_count(dim, "dim", 1, 3) - 1)
  list(x = cbind(c(distances), across), grid = FALSE)
}

#' A model's values at some places, taken as lags
#' @param value Function, such as covariance(). Or `NULL` for that, less the
#'   semivariogram of any terms that have none.
#' @param model The user's argument, checked here.
#' @param places RandomFields' places.
#' @param lags `NULL`, or a matrix of other lags on the same axes.
#' @noRd
rf_values <- function(value, model, places, lags = NULL) {
  shape <- if (is.null(lags) && !is.null(places$axes)) rf_dim(places)
  lags <- lags %||% rf_coords(places)
  last <- ncol(lags)
  translation <- rf_translate(rf_tree(model), last, !is.null(places$times))
  model <- translation$model %||% cov_nugget(0)
  value <- value %||% rf_covariance_function(model, translation$call)
  values <- if (translation$times) {
    value(model, lags[, -last, drop = FALSE], lags[, last])
  } else {
    value(model, lags)
  }
  vdim <- translation$vdim
  shape <- c(shape %||% nrow(lags), if (vdim > 1) c(vdim, vdim))
  if (length(shape) > 1) array(values, shape) else c(values)
}

#' The function of a model and lags that RFcovmatrix() tabulates
#'
#' It is covariance() if the model has one. Otherwise it is the sill of the
#' terms that do, less the semivariogram of the whole.
#' @param model A `cov_model`.
#' @param call The call that made it.
#' @noRd
rf_covariance_function <- function(model, call) {
  if (rf_is_bounded(model)) {
    return(covariance)
  }
  function(x, h) {
    without_fbm <- eval(call, list(variogram_fbm = function(...) cov_nugget(0)))
    sill <- if (rf_is_bounded(without_fbm)) {
      covariance(without_fbm, 0 * h)
    } else {
      0
    }
    sill - semivariogram(x, h)
  }
}
