# Probes are values of the field at which a conditional law is examined. Each
# has kriging weights, and so stands for its residual: itself less its
# prediction.

# Up to so many data a probe has weights for all, and beyond for its nearest.
probe_data <- c(all = 200, nearest = 30)

# The probes beside the data, and those across the places.
probe_counts <- c(beside = 150, extreme = 10, across = 120)

#' The values where errors are likeliest to be large: beside the data, at the
#' ends of the coordinates and the covariates, and across the places
#' @param frame List, from kriging_frame(), with the `points` of its values.
#' @param data List, from conditioning_data(), with any `system`.
#' @param drift A drift that is fixed.
#' @param solver List, from new_solver().
#' @return The request for their kriging weights.
#' @noRd
chosen_probes <- function(frame, data, drift, solver) {
  ranked <- order(solver$innovation)
  extreme <- probe_counts[["extreme"]]
  some <- c(
    spread_over(seq_along(ranked), probe_counts[["beside"]]),
    extreme_rows(data$points), utils::head(ranked, extreme),
    utils::tail(ranked, extreme)
  )
  inside <- unmasked_values(frame$places)
  columns <- drift_at(drift, inside)
  beside <- closest_values(frame, data$coords[some, , drop = FALSE])
  index <- unique(c(
    findInterval(beside, inside), 1, length(inside),
    if (!is.null(drift$places)) extreme_rows(t(columns)),
    spread_over(seq_along(inside), probe_counts[["across"]])
  ))
  neighbour_request(
    frame$kernel, data$points, data_shape(frame, data), probe_data[["nearest"]],
    frame$unit, wanted = frame$points, error = data$error_variance,
    system = if (nrow(data$points) <= probe_data[["all"]]) data$system,
    index = as.integer(index), drift = columns, at_data = data$drift,
    fitter = solver$fitter, least = least_variance * frame$unit
  )
}

#' How a law does on the probes; see src/kriging/probes.h
#' @param pieces List of pieces.
#' @param frame List, from kriging_frame().
#' @param probes List, from chosen_probes().
#' @return A list with the probes' `variance`, `squares` and `gain`; whether the
#'   law is `exact`; the `error` of its conditional covariance, relative to the
#'   frame's unit; and the `spread`, which is that of a variance to itself.
#' @noRd
probed_law <- function(pieces, frame, probes) {
  pieces <- Filter(function(piece) !is.null(piece$approximation), pieces)
  if (length(pieces) > 0) {
    law <- joined_pieces(pieces)
    both <- bound_operators(law[c("to_places", "to_data")], across = FALSE)
    terms <- do.call(c, lapply(pieces, function(piece) piece$kernel$terms))
    probes$law <- list(
      kernel = replace(frame$kernel, "terms", list(terms)),
      product = mapped_covariance(both, law$covariance),
      inside = as.double(unmasked_values(frame$places))
    )
  }
  found <- .Call(C_probe_law, probes)
  found$error <- unfound_error * found$error / frame$unit
  c(found, exact = length(pieces) == 0)
}

#' The unmasked values that are nearest to some data
#' @param frame List, from kriging_frame().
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
