# The one way in for users' tables and objects. Each becomes a source: a list
# with its `places`, and its `layers`, the columns or raster layers that hold a
# value per row or cell, in the object's own order (see cell_order()). A layer
# is a vector, or a function that reads one. A table's source also has `axes`,
# the layers that are its coordinates.

#' Read any object that has places
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
read_source <- function(x, name, hints = list()) {
  hints$geometry <- hints[["geometry"]] %||% hints$like[["geometry"]]
  source <- bare_source(x, name, hints)
  places <- in_space(source$places)
  if (identical(hints$geometry, "sphere") && !is_grid(places) &&
    is.null(source$axes) && place_axes(places) == 3) {
    places$coords <- places$coords[, 1:2, drop = FALSE] # heights play no part
  }
  source$places <- with_geometry(places, hints$geometry, name)
  source
}

#' The same, with no regard to the geometry
#' @inheritParams read_source
#' @noRd
bare_source <- function(x, name, hints) {
  if (is_plain_list(x) && is_axis_list(x, hints$like)) {
    return(axes_source(x, name, hints))
  }
  source <- object_source(x, name)
  if (is.null(source)) {
    return(table_source(x, name, hints))
  }
  if (!is.null(hints$columns)) {
    abort(
      "argument", "`columns` is for tables, and `", name, "` is ", describe(x),
      ", which knows its own coordinates. Leave `columns` out."
    )
  }
  source
}

#' Does a list hold the axes of a grid, and not columns of data?
#' @param x List.
#' @param like `NULL` where places are wanted, or the places that data are for.
#' @noRd
is_axis_list <- function(x, like) {
  is.null(like) || any(vapply(x, is.matrix, NA))
}

#' The source of an object that knows its own coordinates, or else `NULL`
#' @param x Any R object.
#' @param name String.
#' @noRd
object_source <- function(x, name) {
  raster <- Find(function(class) inherits(x, class), names(raster_readers))
  if (!is.null(raster)) {
    raster_readers[[raster]](x, name)
  } else if (inherits(x, c("field_grid", "field_points"))) {
    list(places = check_places(x, name), converted = TRUE)
  } else if (inherits(x, "random_field")) {
    if (!could_be_coordinates(x, name)) field_source(x, name)
  } else if (is_region(x)) {
    region_source(x, name)
  } else if (is_geometry(x)) {
    feature_source(x, name)
  } else if (inherits(x, "ppp")) {
    pattern_source(x, name)
  }
}

#' Are fields a matrix of coordinates, such as a random path? Warns if so.
#' @param x A `random_field`.
#' @param name String.
#' @noRd
could_be_coordinates <- function(x, name) {
  path <- name %in% c("where", "coords") && is.matrix(x) && ncol(x) <= 3
  if (path) {
    warn(
      "The values of the fields in `", name, "` were taken as coordinates. ",
      "For their places, give as.data.frame() of them; for this, give x[, ]."
    )
  }
  path
}

#' Refuse rows of a table whose coordinates cannot be used
#' @param coords Double matrix.
#' @param name String.
#' @param rows Integer vector: the user's number for each row.
#' @noRd
check_coordinates <- function(coords, name, rows = seq_len(nrow(coords))) {
  if (!within_scale(coords)) {
    abort_rows(
      rows[rowSums(is.na(coords) | abs(coords) > largest_scale) > 0],
      paste0("`", name, "` has missing or infinite coordinates in ")
    )
  }
}

#' A source of data for some places, with their axes and reference system
#' @param x Any R object.
#' @param name String.
#' @param hints List, as for choose_axes(), with the places to be `like`.
#' @param fewer Logical: may it lack the last axes, and be the same along them?
#' @noRd
source_like <- function(x, name, hints, fewer = FALSE) {
  source <- read_source(x, name, hints)
  axes <- place_axes(hints$like)
  found <- place_axes(source$places)
  if (found > axes && !is_grid(source$places)) {
    source$places$coords <- source$places$coords[, seq_len(axes), drop = FALSE]
  } else if (found > axes || (found < axes && !fewer)) {
    abort(
      "argument", "`", name, "` has ", found, " coordinates, and the places ",
      "have ", axes, ".",
      data = list(argument = name)
    )
  }
  check_same_crs(source$places$crs, hints$like, name)
  source
}
