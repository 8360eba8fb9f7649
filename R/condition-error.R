# The error that an approximate joint law leaves in the conditional covariance.
# To first order, kriging with either law has the same weights. So the error
# between two values is that of the joint law between their residuals, which
# takes one product with its covariance, and no solve.

# The signed sums of probes that show where the error is; the most values that
# they are compared at, times the data; the values around one, per axis, that it
# is then compared with; and the most steps uphill from there.
error_search <- c(sums = 3, pairs = 1.5e6, around = 250, climbs = 3)

#' The `error` of some pieces' conditional covariance, relative to the frame's
#' unit; the `spread`, which is that of a variance relative to itself; and the
#' `count` of probes
#' @param pieces List of pieces that are approximate.
#' @inheritParams new_probes
#' @param probes List, from chosen_probes().
#' @noRd
conditional_error <- function(pieces, frame, data, drift, probes) {
  errors_at <- residual_errors(pieces, frame, data)
  at <- function(index) new_probes(frame, data, drift, index)
  size <- as.list(error_search)
  turn <- seq_along(probes$index)
  sums <- function(sizes, targets) {
    matrix(ncol = size$sums, vapply(seq_len(size$sums), function(b) {
      signs <- (-1)^(turn %/% size$sums) * (turn %% size$sums == b - 1)
      errors_at(probes, signs * sizes, targets)
    }, numeric(length(targets$index))))
  }
  count <- min(max(size$pairs / nrow(data$points), 300), 1000)
  wide <- at(spread_over(unmasked_values(frame$places), count))
  wide <- joined_probes(probes, wide)
  column <- function(value) {
    near <- values_near(frame, value, size$around * place_axes(frame$places))
    targets <- joined_probes(probes, at(near))
    errors <- errors_at(at(value), 1, targets)
    list(error = max(errors), end = targets$index[which.max(errors)])
  }
  ends <- unique(wide$index[max.col(t(sums(1, wide)), "first")])
  found <- lapply(ends, column)
  best <- found[[which.max(vapply(found, `[[`, 0, "error"))]]
  # The error is symmetric, so its other end is the place to go on from.
  for (climb in seq_len(size$climbs)) {
    before <- best$error
    best <- column(best$end)
    if (best$error <= 1.05 * before) {
      break
    }
  }
  sd <- sqrt(probes$variance)
  worst <- unique(max.col(t(sums(1 / sd, probes) / sd), "first"))
  spread <- vapply(probes$index[worst], function(value) {
    one <- at(value)
    errors_at(one, 1, one) / one$variance
  }, 0)
  list(
    error = unfound_error * max(best$error, before) / frame$unit,
    spread = max(spread), count = length(turn)
  )
}

#' Two sets of probes as one
#' @param a,b Lists, from new_probes().
#' @noRd
joined_probes <- function(a, b) {
  list(
    index = c(a$index, b$index), datum = cbind(a$datum, b$datum),
    weight = cbind(a$weight, b$weight)
  )
}

#' A function of some probes, their loads, and other probes. It says how far the
#' covariance of each of those residuals with the sum of the first is off.
#' @inheritParams conditional_error
#' @noRd
residual_errors <- function(pieces, frame, data) {
  law <- joined_pieces(pieces)
  kernel <- frame$kernel
  kernel$terms <- do.call(c, lapply(pieces, function(x) x$kernel$terms))
  size <- law$to_places$rows
  count <- nrow(data$points)
  product <- mapped_covariance(covariance = law$covariance, blocks_operator(
    size + count, law$covariance$rows, submatrix(law$to_places),
    submatrix(law$to_data, row = size)
  ))
  points_of <- function(probes, used) {
    rbind(
      problem_points(frame, probes$index), data$points[used, , drop = FALSE]
    )
  }
  function(probes, loads, targets) {
    spread <- transpose_operator(probe_weights(probes, count))
    on_data <- -c(apply_operator(spread, loads))
    used <- which(on_data != 0)
    seen <- unique(c(targets$datum))
    all <- replace(numeric(size + count), size + used, on_data[used])
    all[probes$index] <- loads
    gaps <- apply_operator(product, all)[c(targets$index, size + seen)] -
      kernel_sums(
        kernel, points_of(probes, used), c(loads, on_data[used]),
        points_of(targets, seen)
      )
    own <- seq_along(targets$index)
    at_data <- replace(numeric(count), seen, gaps[-own])
    abs(gaps[own] - c(apply_operator(probe_weights(targets, count), at_data)))
  }
}
