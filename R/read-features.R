# Other packages' points and polygons; see read-table.R.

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

#' Is this a region?
#' @param x Any R object.
#' @noRd
is_region <- function(x) {
  if (inherits(x, c("owin", "SpatialPolygons", "POLYGON", "MULTIPOLYGON"))) {
    return(TRUE)
  }
  if (inherits(x, "SpatVector")) {
    return(terra::geomtype(x) == "polygons")
  }
  if (!inherits(x, c("sf", "sfc"))) {
    return(FALSE)
  }
  geometry <- sf::st_geometry(as_features(x))
  !inherits(geometry, "sfc_POINT") && length(geometry) > 0 &&
    all(sf::st_geometry_type(geometry) %in% c("POLYGON", "MULTIPOLYGON"))
}

#' The table of sf, sp or terra points
#' @param x An object for which is_geometry() holds.
#' @param name String.
#' @noRd
feature_table <- function(x, name) {
  x <- as_features(x)
  geometry <- sf::st_geometry(x)
  if (length(geometry) == 0) {
    abort("data", "`", name, "` has no rows.")
  }
  crs <- check_crs(sf::st_crs(geometry))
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
    # An empty geometry of any type becomes an empty point.
    features <- lapply(geometry, identity)
    features[empty] <- list(sf::st_point())
    geometry <- sf::st_sfc(features)
  }
  coords <- sf::st_coordinates(geometry)
  points <- new_points(coords[, colnames(coords) != "M", drop = FALSE], crs)
  columns <- if (inherits(x, "sf")) {
    list_columns(unclass(x)[names(x) != attr(x, "sf_column")])
  }
  table <- new_table(points, columns)
  table$time <- if (inherits(x, "sftime")) {
    match(attr(x, "time_column"), names(columns))
  }
  table
}

#' The table of a spatstat point pattern, whose marks are its columns
#' @param x An object of class `ppp`.
#' @param name String.
#' @noRd
pattern_table <- function(x, name) {
  if (length(x$x) == 0) {
    abort("data", "`", name, "` has no points.")
  }
  marks <- x[["marks"]]
  if (!is.null(marks) && !is.data.frame(marks)) {
    marks <- list(marks = marks)
  }
  new_table(new_points(cbind(x$x, x$y)), list_columns(marks))
}
