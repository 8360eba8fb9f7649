# The places of a call to RandomFields, once they are read.

#' RandomFields' places
#' @param axes `NULL` for points, or a list of double vectors: a grid's axes.
#' @param coords `NULL` for a grid, or a double matrix with a row per point.
#' @param times `NULL`, or a double vector.
#' @noRd
new_rf_places <- function(axes = NULL, coords = NULL, times = NULL) {
  list(axes = axes, coords = coords, times = times)
}

#' The sizes of some places
#' @param places RandomFields' places.
#' @noRd
rf_dim <- function(places) {
  space <- if (is.null(places$axes)) {
    nrow(places$coords)
  } else {
    lengths(places$axes)
  }
  if (is.null(places$times)) space else c(space, length(places$times))
}

#' The coordinates of some places, with any time last
#' @inheritParams rf_dim
#' @noRd
rf_coords <- function(places) {
  coords <- places$coords %||% as.matrix(expand.grid(places$axes))
  rows <- rep(seq_len(nrow(coords)), max(1, length(places$times)))
  unname(cbind(
    coords[rows, , drop = FALSE], rep(places$times, each = nrow(coords))
  ))
}

#' The number of coordinates, time included
#' @inheritParams rf_dim
#' @noRd
rf_axis_count <- function(places) {
  space <- ncol(places$coords) %||% length(places$axes)
  if (is.null(places$times)) space else space + 1L
}

#' Some places as our `where`
#' @inheritParams rf_dim
#' @param times Logical: are the times left to the sampler's own argument?
#' @noRd
rf_where <- function(places, times) {
  if (times) {
    places$times <- NULL
  }
  if (rf_axis_count(places) > 3) {
    rf_refuse("models of one distance in four dimensions", paste(
      "RMnsst() with an RMfbm() in time, or a product of models with",
      "proj = \"space\" and \"time\""
    ))
  }
  if (is.null(places$axes)) {
    return(rf_coords(places))
  }
  axes <- rf_all_axes(places)
  stats::setNames(axes, c("x", "y", "z")[seq_along(axes)])
}

#' The axes of a grid, with any time last
#' @inheritParams rf_dim
#' @noRd
rf_all_axes <- function(places) {
  non_empty(c(places$axes, list(places$times)))
}

#' The numbers of the axes that were given in falling order
#' @inheritParams rf_dim
#' @noRd
rf_falling_axes <- function(places) {
  which(vapply(places$axes, is.unsorted, NA))
}

#' Refuse a `dim` that is not that of the places
#' @param dim The user's argument, checked here.
#' @inheritParams rf_dim
#' @noRd
rf_check_dim <- function(dim, places) {
  if (missing(dim) || is.null(dim)) {
    return()
  }
  space <- ncol(places$coords) %||% length(places$axes)
  if (check_count(dim, "dim") != space) {
    abort_argument("dim", paste0(space, ", as the coordinates have it"), dim)
  }
}
