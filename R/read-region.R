# Regions are spatstat windows, and polygons of sf, sp or terra.

#' Which of some places lie in a region?
#' @param region A region.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the region's argument.
#' @noRd
in_region <- function(region, places, name) {
  if (place_axes(places) == 1) {
    abort_argument(name, "a value per place, on a line", region)
  }
  at <- place_coordinates(places)
  if (inherits(region, "owin")) {
    check_installed("spatstat.geom")
    return(spatstat.geom::inside.owin(at[, 1], at[, 2], region))
  }
  polygons <- sf::st_geometry(as_features(region))
  check_same_crs(check_crs(sf::st_crs(polygons)), places, name)
  polygons <- sf::st_set_crs(polygons, NA)
  if (is_sphere(places)) {
    west <- mean(sf::st_bbox(polygons)[c("xmin", "xmax")]) - 180
    at[, 1] <- west + (at[, 1] - west) %% 360
  }
  inside <- logical(nrow(at))
  for (first in seq(1, nrow(at), by = points_per_test)) {
    rows <- first:min(nrow(at), first + points_per_test - 1)
    points <- sf::st_as_sf(
      data.frame(at[rows, 1:2, drop = FALSE]), coords = 1:2
    )
    inside[rows[unlist(sf::st_intersects(polygons, points))]] <- TRUE
  }
  inside
}

# An sf point takes half a kilobyte, so a large grid is tested in pieces.
points_per_test <- 1e5

# The cells a side that spatstat itself gives a window.
window_cells <- 128

#' The table of the cells that cover a region
#' @param x A region.
#' @param name String.
#' @param dim,spacing The user's arguments, checked here.
#' @noRd
region_table <- function(x, name, dim = NULL, spacing = NULL) {
  if (!is.null(dim) && !is.null(spacing)) {
    abort("argument", "Give either `dim` or `spacing`, not both.")
  }
  window <- inherits(x, "owin")
  if (window && is.null(spacing)) {
    return(window_table(x, name, dim))
  }
  if (is.null(dim) && is.null(spacing)) {
    abort_about(
      name, "is polygons, and the size of their cells is ",
      "not known. Use as_field_grid(polygons, spacing = ), or dim = ."
    )
  }
  if (window) {
    grid <- covering_grid(cbind(x$xrange, x$yrange), dim, spacing, NULL)
  } else {
    x <- sf::st_geometry(as_features(x))
    box <- matrix(sf::st_bbox(x), 2, byrow = TRUE)
    grid <- covering_grid(box, dim, spacing, check_crs(sf::st_crs(x)))
  }
  inside <- in_region(x, grid, name)
  if (!any(inside)) {
    abort(
      "argument", "No cell's centre lies in `", name, "`: use smaller cells."
    )
  }
  grid <- with_mask(grid, inside)
  grid$window <- if (window) x
  new_table(grid)
}

#' The cells that cover a box, from its lower left corner
#' @param box Numeric matrix: the limits of x and y, in its columns.
#' @param dim,spacing The user's arguments, checked here; one is `NULL`.
#' @param crs `NULL`, or a string.
#' @noRd
covering_grid <- function(box, dim, spacing, crs) {
  sides <- box[2, ] - box[1, ]
  if (is.null(dim)) {
    if (!is.null(unit_of(spacing))) {
      spacing <- column_numbers(spacing, "`spacing`", crs_unit(crs))
    }
    spacing <- check_positive(spacing, "spacing", 1:2)
    dim <- pmax(ceiling(sides / spacing - cell_rounding), 1)
  } else {
    dim <- rep_len(check_count(dim, "dim", lengths = 1:2), 2)
    spacing <- sides / dim
  }
  check_grid_memory(dim)
  new_grid(dim, spacing, box[1, ] + spacing / 2, crs)
}

#' The table of the pixels that spatstat gives a window
#' @param x An `owin`.
#' @param name String.
#' @param dim The user's argument, checked here.
#' @noRd
window_table <- function(x, name, dim) {
  if (x$type == "mask" && is.null(dim)) {
    return(image_table(x, name))
  }
  check_installed("spatstat.geom")
  dim <- rep_len(check_count(dim %||% window_cells, "dim", lengths = 1:2), 2)
  check_grid_memory(dim)
  grid <- image_table(spatstat.geom::as.mask(x, dimyx = rev(dim)), name)$places
  grid$layout <- NULL # the user gave no pixels, so there is no order to keep
  grid$window <- x
  new_table(grid)
}
