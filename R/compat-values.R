# A model's values, for RFcov(), RFvariogram() and RFcovmatrix().

#' The places of a call for a model's values. Any `distances` become lags along
#' the first axis, unless they are a matrix of lags.
#' @param x,y,z,times,grid,distances,dim,params The user's arguments, checked
#'   here.
#' @param options List, from rf_value_options().
#' @noRd
rf_lags <- function(x, y, z, times, grid, distances, dim, params, options) {
  if (!missing(params)) {
    rf_refuse("`params`", "a model's own call")
  }
  if (!missing(distances) && !is.null(distances)) {
    if (!missing(x) || length(c(y, z, times)) > 0 || isTRUE(grid)) {
      abort_about("distances", "cannot be given with coordinates or a grid.")
    }
    x <- rf_distance_lags(distances, check_count(dim, "dim", 1, 3))
    grid <- FALSE
  }
  places <- rf_places(x, y, z, times, grid, options)
  rf_check_dim(dim, places)
  places
}

#' A matrix of lags for some distances
#' @param distances The user's argument, checked here.
#' @param dim Number of axes.
#' @noRd
rf_distance_lags <- function(distances, dim) {
  if (is.matrix(distances) && ncol(distances) > 1) {
    return(distances)
  }
  distances <- rf_distances(distances)
  cbind(distances, matrix(0, length(distances), dim - 1))
}

#' Some distances as a double vector
#' @param distances The user's argument, checked here.
#' @param lower Number: their lower bound.
#' @noRd
rf_distances <- function(distances, lower = -largest_scale) {
  if (inherits(distances, "dist")) {
    distances <- as.vector(distances)
  }
  check_number(
    distances, "distances", lower, lengths = max(1, length(distances))
  )
}

#' The options of a call for a model's values
#' @param given List: the user's `...`.
#' @noRd
rf_value_options <- function(given) {
  if ("data" %in% names(given)) {
    rf_refuse("`data` here", "empirical_variogram()")
  }
  rf_options(rf_settings(given))
}

#' A model's values at some places, taken as lags
#' @param value Function, such as covariance(). Or `NULL` for that, less the
#'   semivariogram of any terms that have none.
#' @param tree A node: the model.
#' @param places RandomFields' places.
#' @param lags `NULL`, or a matrix of other lags on the same axes.
#' @noRd
rf_values <- function(value, tree, places, lags = NULL) {
  shape <- if (is.null(lags) && !is.null(places$axes)) rf_dim(places)
  lags <- lags %||% rf_coords(places)
  last <- ncol(lags)
  translation <- rf_translate(tree, last, !is.null(places$times))
  model <- translation$model %||% cov_nugget(0)
  vdim <- translation$vdim
  value <- value %||% rf_covariance_function(model, translation$call)
  values <- if (rf_is_constant(model)) {
    numeric(nrow(lags) * vdim^2)
  } else if (translation$times) {
    value(model, lags[, -last, drop = FALSE], lags[, last])
  } else {
    value(model, lags)
  }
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
