# Tables and other packages' points, as sources; see read-source.R.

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

#' Is this a list with no class?
#' @param x Any R object.
#' @noRd
is_plain_list <- function(x) {
  is.list(x) && !is.object(x)
}

#' The names of a list or vector, with "" where it has none
#' @param x List or vector.
#' @noRd
list_names <- function(x) {
  labels <- names(x) %||% character(length(x))
  replace(labels, is.na(labels), "")
}

#' The columns of a matrix, as a named list
#' @param x Matrix.
#' @noRd
matrix_columns <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(a) unname(x[, a]))
  names(columns) <- colnames(x)
  stats::setNames(columns, list_names(columns))
}

#' The columns of a data frame, with those of any matrix in it spread out
#' @param x Data frame or list.
#' @noRd
list_columns <- function(x) {
  do.call(c, unname(Map(function(column, label) {
    if (!is.matrix(column) || ncol(column) == 1) {
      flat <- if (is.data.frame(column)) rep(NA, nrow(column)) else column
      return(stats::setNames(list(flat), label))
    }
    columns <- matrix_columns(column)
    own <- nzchar(names(columns))
    names(columns)[!own] <- paste0(label, which(!own))
    columns
  }, as.list(x), list_names(x))))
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

#' Is this another package's points, lines or polygons?
#' @param x Any R object.
#' @noRd
is_geometry <- function(x) {
  inherits(x, c(
    "sf", "sfc", "sfg", "SpatialPoints", "SpatialPolygons", "SpatVector"
  ))
}

#' Such an object as sf, or as sfc if it has no columns
#' @param x An object for which is_geometry() holds.
#' @noRd
as_features <- function(x) {
  check_installed("sf")
  if (inherits(x, "sfg")) {
    x <- sf::st_sfc(x)
  }
  if (inherits(x, "sfc_MULTIPOINT")) {
    x <- sf::st_cast(x, "POINT")
  }
  if (inherits(x, c("sf", "sfc"))) x else sf::st_as_sf(x)
}

#' The source of sf, sp or terra points
#' @param x An object for which is_geometry() holds.
#' @param name String.
#' @noRd
feature_source <- function(x, name) {
  x <- as_features(x)
  geometry <- sf::st_geometry(x)
  if (length(geometry) == 0) {
    abort("data", "`", name, "` has no rows.")
  }
  crs <- check_crs(sf::st_crs(geometry), name)
  if (!inherits(geometry, "sfc_POINT")) {
    types <- sf::st_geometry_type(geometry)
    empty <- sf::st_is_empty(geometry)
    abort_rows(
      which(types != "POINT" & !empty),
      paste0("`", name, "` has geometries other than points in "),
      if (is_region(geometry)) {
        ". To cover polygons with cells, use as_field_grid(x, spacing = )."
      } else {
        "."
      }
    )
    geometry <- sf::st_sfc(replace(
      lapply(geometry, identity), empty, list(sf::st_point())
    ))
  }
  coords <- sf::st_coordinates(geometry)
  list(
    places = new_points(coords[, colnames(coords) != "M", drop = FALSE], crs),
    layers = if (inherits(x, "sf")) list_columns(sf::st_drop_geometry(x))
  )
}

#' The source of a spatstat point pattern, whose marks are its columns
#' @param x An object of class `ppp`.
#' @param name String.
#' @noRd
pattern_source <- function(x, name) {
  if (length(x$x) == 0) {
    abort("data", "`", name, "` has no points.")
  }
  marks <- x[["marks"]]
  list(
    places = new_points(cbind(x$x, x$y)),
    layers = if (is.data.frame(marks)) {
      list_columns(marks)
    } else if (!is.null(marks)) {
      list(marks = marks)
    }
  )
}
