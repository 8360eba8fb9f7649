# Vectors, matrices and data frames, as tables; see read-table.R.

#' The table of a vector, matrix or data frame
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
frame_table <- function(x, name, hints) {
  columns <- frame_columns(x, name, hints$like)
  choice <- choose_axes(columns, name, hints)
  axes <- columns[choice$index]
  units <- coordinate_units(
    axes, name, hints$like %||% hints[c("geometry", "unit", "crs")]
  )
  points <- new_points(do.call(cbind, coordinate_numbers(axes, name, units)))
  labels <- names(axes)
  if (all(nzchar(labels)) && any(tolower(labels) != colnames(points$coords))) {
    points$columns <- labels
  }
  points$positions <- choice$positions
  points$unit <- units
  new_table(points, columns, choice$index)
}

#' A matrix or data frame as a named list of columns. A vector is one column, or
#' one point.
#' @param x Any R object.
#' @param name String.
#' @param like `NULL`, or places with as many axes as a point has.
#' @noRd
frame_columns <- function(x, name, like) {
  if (is.data.frame(x)) {
    check_file_reading(x, name)
  }
  table <- if (is.data.frame(x) || is_plain_list(x)) {
    list_columns(x)
  } else if (is_matrix_table(x)) {
    matrix_columns(x)
  } else if (is.numeric(x) && length(dim(x)) <= 1) {
    vector_columns(x, like)
  }
  if (length(unique(lengths(table))) != 1 || length(table[[1]]) == 0) {
    abort_argument(name, paste0(
      if (is.null(like)) "a grid, a raster, or ",
      "points: a table with a row for each, or sf or sp points"
    ), x)
  }
  table
}

#' Is this a matrix of numbers, or one whose columns have names?
#' @param x Any R object.
#' @noRd
is_matrix_table <- function(x) {
  is.matrix(x) && (is.numeric(x) || !is.null(colnames(x)))
}

#' A vector as the columns of one point, if it can be, or else as one column
#' @param x Numeric vector.
#' @param like `NULL`, or places with as many axes as a point has.
#' @noRd
vector_columns <- function(x, like) {
  if (is.null(like) || length(x) != place_axes(like)) {
    return(stats::setNames(list(x), ""))
  }
  named <- !is.null(named_pair(name_roles(list_names(x))))
  stats::setNames(
    lapply(seq_along(x), function(a) x[a]),
    if (named) names(x) else character(length(x))
  )
}
