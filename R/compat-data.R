# Reading the data that a call to RandomFields conditions on.

#' The `coords` and the `values` of the user's data
#' @param data,given The user's arguments, checked here.
#' @param axes `NULL`, or the number of coordinates.
#' @param vdim Number of variables.
#' @inheritParams rf_places
#' @noRd
rf_data <- function(data, given, axes, vdim, options) {
  coords <- rf_given_coords(data, given, options)
  if (is.numeric(data) && !is.null(coords) && NROW(data) != nrow(coords)) {
    data <- matrix(data, ncol = vdim)
  }
  values <- if (isS4(data)) data@data else data
  labels <- if (is.list(values)) names(values) else colnames(values)
  values <- tryCatch(as.data.frame(values), error = function(e) {
    abort_argument("data", "a table, a matrix or points of sp", data)
  })
  if (is.null(coords)) {
    rf_check_flat(values, options)
    axes <- axes %||% (length(values) - vdim)
    index <- rf_coordinate_columns(labels, length(values), axes)
    coords <- as.matrix(values[index])
    labels <- labels[-index]
    values <- values[-index]
  }
  rf_check_data_shape(coords, values, axes %||% ncol(coords), vdim)
  list(coords = unname(coords), values = values, names = labels)
}

#' The coordinates of the data, or `NULL` if they are among its columns
#' @inheritParams rf_data
#' @noRd
rf_given_coords <- function(data, given, options) {
  if (!is.null(given)) {
    rf_coords(rf_places(given, options = options))
  } else if (isS4(data) && methods::.hasSlot(data, "data")) {
    rf_check_flat(data, options)
    sp::coordinates(data)
  }
}

#' The columns that are coordinates: those named so, or else the first ones
#' @param labels `NULL`, or a character vector: the names of all columns.
#' @param count,axes Numbers of columns, and of coordinates.
#' @noRd
rf_coordinate_columns <- function(labels, count, axes) {
  named <- stats::na.omit(match(c("x", "y", "z", "T"), labels))
  if (length(named) >= axes) named[seq_len(axes)] else seq_len(min(axes, count))
}

#' Refuse data with too many or too few rows or columns
#' @param coords Matrix with a row per datum.
#' @param values Data frame.
#' @param axes,vdim Numbers of coordinates and of variables.
#' @noRd
rf_check_data_shape <- function(coords, values, axes, vdim) {
  if (nrow(values) != nrow(coords) || ncol(values) != vdim ||
    ncol(coords) != axes) {
    abort_about(
      "data", "must have a column for each of ", axes,
      " coordinates, unless they are `given`, and then ", vdim, " of values."
    )
  }
}
