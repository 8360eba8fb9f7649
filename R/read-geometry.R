# Whether coordinates are flat, or longitude and latitude on the sphere.

#' Check the user's `geometry`
#' @param geometry Any R object.
#' @noRd
check_geometry <- function(geometry) {
  if (!is.null(geometry)) {
    if (length(geometry) != 1) {
      abort_argument("geometry", "NULL, \"sphere\" or \"plane\"", geometry)
    }
    check_choice(geometry, "geometry", c("sphere", "plane"))
  }
}

#' Places with a geometry. Without one, longitude and latitude are refused.
#' @param places A `field_grid` or `field_points`.
#' @param geometry `NULL` to keep their own, or a string.
#' @param name String: their argument.
#' @param taker String, from geometry_taker().
#' @noRd
with_geometry <- function(places, geometry, name, taker = "") {
  places$geometry <- geometry %||% places[["geometry"]]
  crs <- places[["crs"]]
  if (is.null(places[["geometry"]]) && !is.null(crs) && is_geographic(crs)) {
    abort_geographic(name, "a geographic coordinate reference system", taker)
  }
  if (!is_sphere(places)) {
    return(places)
  }
  if (!is.null(crs)) {
    check_degrees_crs(crs, name, taker)
  }
  if (place_axes(places) != 2) {
    abort_geometry(kind = "dimension", paste0(
      "The sphere needs 2 coordinates, longitude and latitude, and `", name,
      "` has ", place_axes(places), "."
    ))
  }
  if (is_grid(places)) {
    return(closed_grid(places, name))
  }
  check_latitudes(places$coords[, 2], name, seq_len(place_count(places)))
  places
}

# A spacing may be off a whole part of 360 degrees by this share, as after being
# stored in single precision or printed.
closing_slack <- 1e-6

#' A grid on the sphere whose spacing, if it nearly divides the circle, does
#' @param grid A `field_grid` of two axes.
#' @param name String: its argument.
#' @noRd
closed_grid <- function(grid, name) {
  check_latitudes(range(grid_axes(grid)$y), name)
  steps <- 360 / grid$spacing[1]
  if (abs(steps - round(steps)) <= closing_slack * steps) {
    grid$spacing[1] <- 360 / round(steps)
  }
  grid
}
