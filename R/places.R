# Places are a `field_grid`, or `field_points`: scattered coordinates.

#' The user's `where`, as places
#' @param where Any R object.
#' @noRd
as_places <- function(where) {
  if (missing(where)) {
    abort("argument", "`where` is missing.")
  }
  if (inherits(where, c("field_grid", "field_points"))) {
    return(check_object(where, "where", class(where)[1], "a grid or points"))
  }
  as_points(where, "where")
}

#' Check a coordinate reference system
#' @param crs Any R object.
#' @noRd
check_crs <- function(crs) {
  if (!is.null(crs) && !(is.character(crs) && length(crs) == 1)) {
    abort_argument("crs", "NULL or a string", crs)
  }
  crs
}

#' Scattered points from a vector, matrix or data frame
#' @param x Any R object.
#' @param name String: the argument's name.
#' @noRd
as_points <- function(x, name) {
  coords <- if (is.data.frame(x)) as.matrix(x) else x
  if (!is.numeric(coords) || length(dim(coords)) > 2 ||
    !NCOL(coords) %in% 1:3 || length(coords) == 0) {
    abort_argument(name, "a grid, or points with 1 to 3 numeric columns", x)
  }
  coords <- matrix(as.double(coords), ncol = NCOL(coords))
  colnames(coords) <- axis_names[seq_len(ncol(coords))]
  bad <- which(rowSums(is.na(coords) | abs(coords) > largest_scale) > 0)
  if (length(bad) > 0) {
    abort(
      "data", "`", name, "` has missing or infinite coordinates in ",
      format_rows(bad), ".",
      data = list(rows = bad)
    )
  }
  new_object("field_points", coords = coords, crs = NULL)
}

#' @export
format.field_points <- function(x, ...) {
  paste0(nrow(x$coords), " points in ", ncol(x$coords), "-D")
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
