# The kriging variance: exact from a dense system, and otherwise estimated.

# So many nearest data leave an estimate within about 1% of the variance.
variance_neighbours <- 48

# The places in one step, which bounds the memory.
variance_step <- 1e5

#' The kriging variance at some unmasked places
#' @param frame List, from kriging_frame(), of the data's own sampler.
#' @param data List: a conditional sampler's.
#' @param drift A drift that is fixed, at these places.
#' @param index Numeric vector: the places.
#' @param points_of Function of some of those that gives their points.
#' @noRd
kriging_variance <- function(frame, data, drift, index, points_of) {
  progress <- new_progress("Kriging variance")
  variance <- numeric(length(index))
  for (first in seq(1, length(index), by = variance_step)) {
    rows <- first:min(length(index), first + variance_step - 1)
    points <- points_of(index[rows])
    variance[rows] <- if (is.null(data$system)) {
      local <- local_kriging(frame, data, drift, index[rows], points)
      left <- local$shortfall
      local$variance + colSums(left * (data$vcov %*% left))
    } else {
      exact_variance(frame$kernel, data, points, drift_at(drift, index[rows]))
    }
    progress(max(rows) / length(index))
  }
  pmax(variance, 0)
}

#' The kriging variance with all the data
#' @param kernel A kernel.
#' @param data List with the data's `points` and `system`.
#' @param points Double matrix with one point per row.
#' @param drift Double matrix: the drift's columns, with a column per point.
#' @noRd
exact_variance <- function(kernel, data, points, drift) {
  system <- data$system
  pivots <- system$pivots
  start <- crossprod(system$base, drift)
  cross <- kernel_matrix(kernel, data$points[pivots, , drop = FALSE], points)
  explained <- if (length(system$rest) > 0) {
    .Call(C_explained_variance, request(
      kernel = kernel, data = data$points[system$rest, , drop = FALSE],
      places = points, upper = system$upper, side = rbind(cross, start),
      coupling = cbind(system$ties, contrasts_of(system, system$first)),
      progress = new_progress("Kriging variance")
    ))
  }
  among <- system$first[pivots, , drop = FALSE]
  kernel_origin(kernel) - (explained %||% 0) -
    colSums(start * (2 * cross - among %*% start))
}

#' Kriging with the nearest data and a known drift
#' @param frame List, from kriging_frame().
#' @param data List with the data's `points`, `error_variance` and `drift`.
#' @param drift A drift that is fixed.
#' @param index Numeric vector: some of its places.
#' @param points Double matrix: their points.
#' @return A list with the `weights`, as an operator; the `variance`; and the
#'   `shortfall` of the drift's columns that the weights leave, a column per
#'   place.
#' @noRd
local_kriging <- function(frame, data, drift, index,
                          points = problem_points(frame, index)) {
  rows <- neighbour_rows(
    frame$kernel, data$points, data_shape(frame, data), variance_neighbours,
    frame$unit, wanted = points, error = data$error_variance, jitter = 1e-12
  )
  weights <- rows_operator("sparse", rows, nrow(data$points))
  list(
    weights = weights, variance = rows$variance,
    shortfall = drift_at(drift, index) - t(apply_operator(weights, data$drift))
  )
}
