# Vectors, matrices and data frames, as sources; see read-source.R.

#' The source of a vector, matrix or data frame
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
table_source <- function(x, name, hints) {
  table <- as_table(x, name, hints$like)
  choice <- choose_axes(table, name, hints)
  columns <- table[choice$index]
  unit <- coordinate_unit(columns, name, hints$like)
  coords <- lapply(choice$index, function(i) {
    column <- table[[i]]
    label <- paste0(describe_columns(names(table), i), " of `", name, "`")
    # An axis of time keeps its own unit beside those of space.
    fits <- !is.null(unit_of(column)) && !is.null(in_unit(column, unit))
    column_numbers(column, paste("The coordinate", label), if (fits) unit)
  })
  points <- new_points(do.call(cbind, coords))
  labels <- names(columns)
  if (all(nzchar(labels)) && any(tolower(labels) != colnames(points$coords))) {
    points$columns <- labels
  }
  points$positions <- choice$positions
  points$unit <- unit
  list(places = points, layers = table, axes = choice$index)
}

#' A table as a named list of columns; a vector is one column, or one point
#' @param x Any R object.
#' @param name String.
#' @param like `NULL`, or places with as many axes as a point has.
#' @noRd
as_table <- function(x, name, like) {
  table <- if (is.data.frame(x) || is_plain_list(x)) {
    list_columns(x)
  } else if (is.matrix(x) && any(is.numeric(x), !is.null(colnames(x)))) {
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

#' The one unit of some coordinates, or `NULL` if they have none
#' @param columns Named list.
#' @param name String.
#' @param like `NULL`, or the places whose unit they are to have.
#' @noRd
coordinate_unit <- function(columns, name, like) {
  units <- unlist(lapply(columns, unit_of))
  if (length(units) == 0) {
    return(NULL)
  }
  known <- like[["unit"]] %||% crs_unit(like[["crs"]])
  if (is.null(known) && length(unique(units)) > 1) {
    warn(
      "The coordinates of `", name, "` are in ", toString(units), ". Those ",
      "that can be were converted to ", units[[1]], ", in which the model's ",
      "scale is then taken to be. To choose, give them all in one unit."
    )
  }
  known %||% units[[1]]
}
