#' The route that draws the places and the data as one set of points, and kriges
#' with a matrix; see residual_fit()
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @param drift A drift that is fixed.
#' @noRd
joint_route <- function(sampler, frame, data, drift) {
  places <- frame$places
  inside <- unmasked(places)
  size <- field_size(places)
  count <- nrow(data$points)
  check_memory(8 * weight_copies * size * count, "The kriging weights")
  points <- problem_points(frame, inside)
  found <- distinct_points(rbind(points, data$points))
  position <- found$position
  coords <- found$distinct
  if (is_grid(places)) {
    coords <- coords * rep(places$spacing, each = nrow(coords))
  }
  cross <- kernel_matrix(frame$kernel, data$points, points)
  weights <- matrix(0, size, count)
  weights[inside, ] <- t(
    kriging_weights(data$system, cross, drift_at(drift, inside))
  )
  observed <- observed_sums(
    nrow(coords), node_sums(position[-seq_along(inside)], rep(1, count), 1),
    error_root(data$error_variance)
  )
  keep <- replace(rep(1L, size), inside, position[seq_along(inside)])
  list(
    inner = function(tol) {
      sampler_like(sampler, sampler$model, new_points(coords), tol)
    },
    tree = function(field) {
      residual_part(field, observed, matrix_operator(weights), keep)
    },
    gain = magnification(t(weights))
  )
}

# The matrices of places by data that are alive at once.
weight_copies <- 5
