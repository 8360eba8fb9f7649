# The error of a conditional covariance, where the data have a dense system but
# are drawn from latent values. A bound from the size of the kriging weights
# would be far too large, as those of correlated variables cancel.

# The signed sums of probes that show where the error is; the places that they
# are compared at; and the most steps uphill from there.
conditional_probing <- c(sums = 6, places = 3000, climbs = 3)

#' The largest error on probes, and their `count`
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @param drift A drift that is fixed.
#' @param route List, as in latent_route().
#' @param residual An operator from the latent values to the kriging residual.
#' @noRd
conditional_error <- function(frame, data, drift, route, residual) {
  places <- frame$places
  size <- conditional_probing
  inside <- unmasked(places)
  close <- closest_values(frame, data)
  some <- union(
    spread_over(inside, size[["places"]]),
    (close - 1) %% place_count(places) + 1
  )
  only <- function(index) {
    with_mask(places, seq_len(place_count(places)) %in% index)
  }
  sample <- only(some)
  errors_at <- function(probes, where) {
    drawn_difference(frame, data, drift, route, residual, probes, where)
  }
  probes <- union(
    close, spread_over(unmasked_values(places), probing[["batch"]])
  )
  batches <- split(probes, seq_along(probes) %% size[["sums"]])
  ends <- vapply(
    batches, function(batch) which.max(errors_at(batch, sample)), 0
  )
  singles <- lapply(unique(ends), errors_at, sample)
  errors <- singles[[which.max(vapply(singles, max, 0))]]
  # The error is symmetric, so its other end is the place to go on from.
  for (climb in seq_len(size[["climbs"]])) {
    before <- max(errors)
    end <- which.max(errors)
    errors <- errors_at(
      end, only(c(some, places_near(frame, end, size[["places"]])))
    )
    if (climb > 1 && max(errors) <= least_climb * before) {
      break
    }
  }
  list(error = unseen_error * max(errors, before), count = length(probes))
}

#' The unmasked places nearest to one of a field's values
#' @param frame List, from kriging_frame().
#' @param value,count Integers: that value, and how many.
#' @noRd
places_near <- function(frame, value, count) {
  inside <- unmasked(frame$places)
  points <- kernel_points(in_space(frame$places), inside)
  lags <- t(points) - problem_points(frame, value)[seq_len(ncol(points))]
  distance <- colSums((space_shape(frame$kernel, ncol(points)) %*% lags)^2)
  inside[-distance >= kth_largest(-distance, count)]
}

#' The unmasked values nearest to the data, where their weights are largest
#' @inheritParams conditional_error
#' @noRd
closest_values <- function(frame, data) {
  places <- frame$places
  inside <- unmasked(places)
  known <- kernel_points(in_space(places), inside)
  space <- seq_len(ncol(known))
  rows <- nearest_rows(
    known, space_shape(frame$kernel, length(space)), 1,
    data$points[, space, drop = FALSE]
  )
  axis <- component_axis(places) %||% 0
  component <- vapply(data$points[, ncol(data$points)], function(at) {
    which.min(abs(axis - at))
  }, 0)
  unique(inside[rows$column] + place_count(places) * (component - 1))
}

#' How far a signed sum of columns of the conditional covariance is off
#' @inheritParams conditional_error
#' @param probes Numeric vector: the values whose columns those are.
#' @param where The frame's places, with a mask: where to compare. Elsewhere the
#'   result is 0.
#' @noRd
drawn_difference <- function(frame, data, drift, route, residual, probes,
                             where) {
  system <- data$system
  signs <- (-1)^seq_along(probes)
  points <- problem_points(frame, probes)
  cross <- kernel_matrix(frame$kernel, data$points, points) %*% signs
  weights <- kriging_weights(system, cross, drift_at(drift, probes) %*% signs)
  # Any weights that reproduce the drift give the same covariance with the drawn
  # residual, so the model's own will do.
  both <- blocks_operator(
    route$covariance$rows, field_size(where) + length(weights),
    block(transpose_operator(route$places)),
    block(transpose_operator(route$observe), column = field_size(where))
  )
  drawn <- apply_operator(
    chain_operator(both, route$covariance, residual),
    c(replace(numeric(field_size(where)), probes, signs), -weights)
  )
  index <- unmasked_values(where)
  loads <- list(points = rbind(points, data$points), dual = c(signs, -weights))
  left <- cross[system$pivots, , drop = FALSE] -
    crossprod(system$first, weights)
  wanted <- field_sums(frame, loads, where, problem_points(frame, index)) -
    c(crossprod(system$base %*% left, drift_at(drift, index)))
  replace(numeric(length(drawn)), index, abs(drawn[index] - wanted))
}
