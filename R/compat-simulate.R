# The functions that scripts for RandomFields call. Their help page is in
# compat-help.R.

#' @rdname RFsimulate
#' @order 2
#' @export
# nolint start: object_name_linter, T_and_F_symbol_linter.
RFsimulate <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                       distances, dim, data = NULL, given = NULL,
                       err.model = NULL, params, err.params, n = 1, ...) {
  if (!missing(distances) || !missing(params) || !missing(err.params)) {
    rf_refuse("`distances` and `params`", "coordinates, and a model's own call")
  }
  tree <- rf_tree(model)
  options <- rf_options(tree[["options"]], rf_settings(list(...)))
  vdim <- rf_vdim(rf_nodes(tree))
  boxcox <- rf_transformation(options, vdim)
  places <- if (!missing(x) || is.null(data)) {
    rf_places(x, y, z, T, grid, options)
  }
  if (!is.null(data)) {
    data <- rf_data(data, given, places, vdim, options)
    data$values <- rf_to_gaussian(data$values, boxcox)
    data$error <- if (is.null(err.model)) 0 else rf_error_variance(err.model)
  }
  places <- places %||% rf_data_places(data, c(y, z, T), options)
  rf_check_dim(dim, places)
  translation <- rf_translation(model, places)
  n <- check_count(n, "n")
  fields <- rf_with_advice(
    rf_fields(translation, tree[["method"]], places, data, n, options)
  )
  rf_result(rf_from_gaussian(fields, boxcox), places, vdim, n, data, options)
}

#' @rdname RFsimulate
#' @export
RFcov <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL, params,
                  distances, dim, ...) {
  options <- rf_value_options(list(...))
  lags <- rf_lags(x, y, z, T, grid, distances, dim, params, options)
  rf_values(covariance, rf_tree(model), lags)
}

#' @rdname RFsimulate
#' @export
RFvariogram <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                        params, distances, dim, ...) {
  options <- rf_value_options(list(...))
  lags <- rf_lags(x, y, z, T, grid, distances, dim, params, options)
  rf_values(semivariogram, rf_tree(model), lags)
}

#' @rdname RFsimulate
#' @export
RFcovmatrix <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                        params, distances, dim, ...) {
  options <- rf_value_options(list(...))
  tree <- rf_tree(model)
  by_distance <- !missing(distances) && !is.null(distances)
  distances <- if (by_distance) rf_all_distances(distances, tree)
  places <- rf_lags(x, y, z, T, grid, distances, dim, params, options)
  lags <- if (by_distance) rf_coords(places) else rf_all_lags(places)
  rf_covariance_matrix(tree, places, lags, options)
}
# nolint end
