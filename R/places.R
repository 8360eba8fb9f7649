# Places are a `field_grid`, or `field_points`: scattered coordinates.

#' The user's `where`, as places
#' @param where Any R object.
#' @noRd
as_places <- function(where) {
  if (missing(where)) {
    abort("argument", "`where` is missing.")
  }
  if (inherits(where, c("field_grid", "field_points"))) {
    return(check_places(where, "where"))
  }
  if (is_gridded(where)) {
    return(as_field_grid(where))
  }
  (if (is.data.frame(where)) plain_grid(where)) %||% as_points(where, "where")
}

#' Check that places are as their constructor left them
#' @param places Any R object.
#' @param name String: the argument that is, or holds, the places.
#' @noRd
check_places <- function(places, name) {
  sound <- is.list(places) && inherits(places, c("field_grid", "field_points"))
  if (sound) {
    check_object(places, name, class(places), "places")
    sound <-
      if (is_grid(places)) is_sound_grid(places) else is_sound_points(places)
  }
  if (!sound) {
    abort("damaged", "The places of `", name, "` are missing or damaged.")
  }
  places
}

#' Do the fields of a grid agree with each other?
#' @param grid A `field_grid`.
#' @noRd
is_sound_grid <- function(grid) {
  numbers <- grid[c("dim", "spacing", "origin")]
  axes <- length(grid[["dim"]])
  mask <- grid[["mask"]] %||% TRUE
  typed <- all(
    vapply(numbers, is.numeric, NA), is.integer(grid[["dim"]]),
    is.logical(mask),
    lengths(numbers) == axes, axes %in% 1:3
  )
  typed && all(
    within_scale(unlist(numbers)), grid$dim > 0, grid$spacing > 0,
    !anyNA(mask), length(mask) %in% c(1, prod(grid$dim))
  )
}

#' Are these points still a matrix of finite coordinates?
#' @param points A `field_points`.
#' @noRd
is_sound_points <- function(points) {
  coords <- points[["coords"]]
  is.matrix(coords) && is.double(coords) && ncol(coords) %in% 1:3 &&
    within_scale(coords)
}

#' Is this a list of axes, or another package's grid?
#' @param x Any R object.
#' @noRd
is_gridded <- function(x) {
  (is.list(x) && !is.object(x)) || inherits(x, c(
    "SpatRaster", "stars", "SpatialGrid", "SpatialPixels", "owin", "im"
  ))
}

#' Are the places a grid?
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_grid <- function(places) {
  inherits(places, "field_grid")
}

#' The dimensions of one field
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_dim <- function(places) {
  if (is_grid(places)) places$dim else nrow(places$coords)
}

#' The number of coordinates
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_axes <- function(places) {
  if (is_grid(places)) length(places$dim) else ncol(places$coords)
}

#' A matrix with a row for every place, masked or not
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_coordinates <- function(places) {
  if (!is_grid(places)) {
    return(places$coords)
  }
  check_memory(
    8 * prod(places$dim) * (length(places$dim) + 2), "Listing the grid's nodes"
  )
  lattice_points(grid_axes(places))
}

#' The indices of the places that are not masked
#' @param places A `field_grid` or `field_points`.
#' @noRd
unmasked <- function(places) {
  mask <- places[["mask"]]
  if (is.null(mask)) seq_len(prod(place_dim(places))) else which(mask)
}

#' The unmasked places, in the order of the data frame that they came from
#' @param places A `field_grid` or `field_points`.
#' @noRd
listed_places <- function(places) {
  places[["rows"]] %||% unmasked(places)
}

#' Some of many indices, spread without pattern
#' @param index Integer vector.
#' @param count Whole number.
#' @noRd
spread_over <- function(index, count) {
  unique(index[1 + floor(length(index) * (seq_len(count) * golden_ratio) %% 1)])
}

golden_ratio <- (1 + sqrt(5)) / 2
