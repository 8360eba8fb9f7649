#' Scattered points from a vector, matrix, data frame, or sf or sp points
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param axes `NULL`, or the number of coordinates to expect.
#' @noRd
as_points <- function(x, name, axes = NULL) {
  crs <- NULL
  if (inherits(x, c("sf", "sfc", "SpatialPoints", "SpatVector"))) {
    check_installed("sf")
    geometry <- sf::st_geometry(if (inherits(x, "sfc")) x else sf::st_as_sf(x))
    abort_rows(
      which(sf::st_geometry_type(geometry) != "POINT"),
      paste0("`", name, "` has geometries other than points in ")
    )
    crs <- check_crs(sf::st_crs(geometry), name)
    x <- sf::st_coordinates(geometry)
  } else if (inherits(x, "ppp")) {
    x <- cbind(x$x, x$y)
  }
  coords <- coordinate_columns(x, name, axes)
  if (!within_scale(coords)) {
    abort_rows(
      which(rowSums(is.na(coords) | abs(coords) > largest_scale) > 0),
      paste0("`", name, "` has missing or infinite coordinates in ")
    )
  }
  new_object("field_points", coords = coords, crs = crs)
}

#' The coordinates in a table, as a double matrix with the columns x, y and z
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param axes `NULL`, or the number of coordinates to expect.
#' @noRd
coordinate_columns <- function(x, name, axes) {
  table <- as_table(x, name, axes)
  columns <- NCOL(table)
  if (!is.numeric(table) || length(dim(table)) > 2 || length(table) == 0 ||
    !columns %in% (axes %||% 1:3)) {
    abort_argument(name, paste0(
      if (is.null(axes)) "a grid, or ", "points with ", axes %||% "1 to 3",
      " numeric coordinates, in columns named x, y and z if there are others"
    ), x)
  }
  matrix(
    as.double(table),
    ncol = columns, dimnames = list(NULL, axis_names[seq_len(columns)])
  )
}

#' The axes' columns of a table, or a vector that is one point as a row
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param axes `NULL`, or the number of coordinates to expect.
#' @noRd
as_table <- function(x, name, axes) {
  if (length(dim(x)) == 2 && !is.null(colnames(x))) {
    columns <- axis_columns(colnames(x), ncol(x), name, axes)
    return(as.matrix(x[, columns, drop = FALSE]))
  }
  one_point <- is.vector(x, "numeric") && isTRUE(length(x) == axes)
  if (one_point) rbind(x) else x
}

#' Which columns are the axes: those named so, or else all
#' @param labels `NULL`, or a character vector: the columns' names.
#' @param count Number of columns.
#' @param name String: the argument's name.
#' @param axes `NULL`, or the number of coordinates to expect.
#' @noRd
axis_columns <- function(labels, count, name, axes = NULL) {
  found <- match(axis_names, labels)
  found[is.na(found)] <- match(axis_names, tolower(labels))[is.na(found)]
  found <- utils::head(found[cumsum(is.na(found)) == 0], axes %||% 3)
  geographic <- grepl(
    "^(lon|long|lng|longitude|lat|latitude)$", tolower(labels)
  )
  if (length(found) < 2 && sum(geographic) >= 2) {
    abort_geographic(name, paste("the columns", toString(labels[geographic])))
  }
  if (is.null(axes) && length(found) == 1 && count > 1) {
    abort(
      "argument", "`", name, "` has an x but no y, so it is unclear which of ",
      toString(labels), " are coordinates. Name them x, y and z."
    )
  }
  if (length(found) >= (axes %||% 1)) found else seq_len(count)
}

#' @export
format.field_points <- function(x, ...) {
  paste0(nrow(x$coords), " points in ", ncol(x$coords), "-D")
}
