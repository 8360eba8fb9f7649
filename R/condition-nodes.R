# Where data lie among a field's values.

#' The value of a field that each point is, or `NA`
#' @param coords Double matrix: the points' coordinates, and any component.
#' @param places A `field_grid` or `field_points`.
#' @noRd
matching_value <- function(coords, places) {
  at <- coords[, seq_len(place_axes(places)), drop = FALSE]
  place <- if (is_grid(places)) {
    if (is_sphere(places)) {
      at[abs(at[, 2]) > 90 - pole_slack, 1] <- places$origin[1]
    }
    grid_index(node_coordinates(at, places), places$dim)
  } else {
    known <- kernel_points(in_space(places), seq_len(place_count(places)))
    match_rows(kernel_coordinates(at, places), known)
  }
  axis <- component_axis(places)
  if (is.null(axis)) {
    return(place)
  }
  place + place_count(places) * (match(coords[, ncol(coords)], axis) - 1)
}

#' The unmasked values that are nearest to some data
#' @param frame A frame.
#' @param coords Double matrix: their coordinates, and any component.
#' @noRd
closest_values <- function(frame, coords) {
  places <- frame$places
  at <- coords[, seq_len(place_axes(places)), drop = FALSE]
  place <- if (is_grid(places)) nearest_node(at, places, Inf)
  if (is.null(place) || !all(places[["mask"]][place])) {
    inside <- unmasked(places)
    known <- kernel_points(in_space(places), inside)
    shape <- space_shape(frame$kernel, ncol(known))
    rows <- nearest_rows(known, shape, 1, kernel_coordinates(at, places))
    place <- inside[rows$column]
  }
  place + place_count(places) * (nearest_component(coords, places) - 1)
}
