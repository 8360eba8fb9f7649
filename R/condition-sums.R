# Weighted sums of a kernel over many data.

# Up to this many data have a dense system, which takes about a second.
most_dense_data <- 2000

# The accuracy of the mean, as a share of the standard deviation: with a dense
# system, and beyond. Half of it is left to each of the solver and the sums.
mean_accuracy <- c(dense = 1e-11, iterative = 4e-5)

# Up to this many pairs of a datum and a place are summed one by one, in about a
# third of a second.
most_direct_pairs <- 3e8

# Rough nanoseconds for a pair that is summed directly, and for a point of a
# tree of boxes. At nodes, a convolution may beat both; see src/kriging/node-sums.h.
sum_costs <- c(pair = 2, point = 5000)

# Fast sums are compared with direct ones at so many places.
checked_places <- 64

#' The kernel between many points and many others, as an operator
#' @param frame List, from kriging_frame().
#' @param from,to Double matrices with one point per row.
#' @param tolerance Number: the error allowed in each value of the kernel.
#' @noRd
fast_sums <- function(frame, from, to, tolerance) {
  kernel <- frame$kernel
  tolerance <- max(tolerance, 4 * rounding * frame$unit)
  # A nugget on one axis is a spike along a line, which no trial would find.
  spiked <- any_trait(smooth_terms(kernel), "white")
  digits <- -log10(tolerance / frame$unit)
  # With fewer nodes, boxes must be further apart, which costs more.
  order <- min(max(round(digits) + 2, 4), c(16, 16, 7)[kernel$axes])
  groups <- c(metric_groups(kernel), list(list(shape = diag(kernel$axes))))
  groups <- groups[seq_len(max(length(groups) - 1, 1))]
  groups[[1]]$kernel <- list(
    axes = kernel$axes,
    terms = c(groups[[1]]$kernel$terms, white_terms(kernel)$terms)
  )
  sum_operator(lapply(groups, function(group) {
    shaped <- shaped_points(from, group$shape)
    new_operator(
      "sums", nrow(to), nrow(from), from = shaped,
      to = if (identical(from, to)) shaped else shaped_points(to, group$shape),
      kernel = change_basis(group$kernel, invert_shape(group$shape)),
      order = order, tolerance = if (spiked) -1 else tolerance
    )
  }))
}

#' The kernel's sums with the dual weights, at some points
#' @param frame List, from kriging_frame().
#' @param data List with the data's `points` and `dual` weights.
#' @param to Double matrix with one point per row.
#' @noRd
dual_sums <- function(frame, data, to) {
  direct <- function(to) {
    c(kernel_sums(frame$kernel, data$points, data$dual, to))
  }
  pairs <- as.double(nrow(to)) * length(data$dual)
  solver <- if (length(data$dual) > most_dense_data) "iterative" else "dense"
  allowed <- mean_accuracy[[solver]] / 2 * sqrt(frame$unit)
  size <- sqrt(sum(data$dual^2)) + smallest_scale
  tolerance <- max(allowed / size, 4 * rounding * frame$unit)
  sums <- .Call(C_node_sums, list(
    kernel = frame$kernel, even = is_even(frame$kernel), from = data$points,
    to = to, weights = data$dual, tolerance = tolerance,
    budget = min(sum_costs * c(pairs, nrow(to) + length(data$dual)), 1e12)
  ))
  if (is.null(sums) && pairs <= most_direct_pairs) {
    return(direct(to))
  }
  sums <- sums %||% c(apply_operator(
    fast_sums(frame, data$points, to, tolerance), data$dual
  ))
  checked <- spread_over(seq_len(nrow(to)), checked_places)
  off <- max(abs(sums[checked] - direct(to[checked, , drop = FALSE])))
  if (off <= allowed + 30 * rounding * frame$unit * size) sums else direct(to)
}

#' The weighted sum over the data at a field's values, which may be components
#' @inheritParams dual_sums
#' @param places A `field_grid` or `field_points`: the field's.
#' @param to Double matrix: the points of its unmasked values.
#' @noRd
field_sums <- function(frame, data, places, to) {
  if (!has_components(places)) {
    return(dual_sums(frame, data, to))
  }
  last <- ncol(to)
  axis <- component_axis(places)
  spots <- to[seq_len(nrow(to) / length(axis)), -last, drop = FALSE]
  sites <- distinct_points(data$points[, -last, drop = FALSE])
  pieces <- kernel_pieces(frame$kernel, tied = TRUE)
  total <- if (length(pieces$rest$terms) > 0) {
    c(kernel_sums(pieces$rest, data$points, data$dual, to))
  } else {
    0
  }
  for (group in pieces$groups) {
    total <- total + unlist(lapply(axis, function(at) {
      across <- kernel_matrix(
        group$across, data$points[, last, drop = FALSE], cbind(at)
      )
      own <- list(
        points = sites$distinct,
        dual = c(rowsum(data$dual * across, sites$position))
      )
      if (all(own$dual == 0)) {
        return(numeric(nrow(spots)))
      }
      dual_sums(list(kernel = group$space, unit = frame$unit), own, spots)
    }))
  }
  total
}

# Up to so many sites, a matrix is quicker than fast sums.
most_matrix_sites <- 3000

#' The kernel among many data, as an operator
#' @param frame List, from kriging_frame().
#' @param points Double matrix with one point per row.
#' @param tolerance Number: the error allowed in each value of the kernel.
#' @noRd
data_covariance <- function(frame, points, tolerance) {
  if (!has_components(frame$places)) {
    return(fast_sums(frame, points, points, tolerance))
  }
  last <- ncol(points)
  sites <- distinct_points(points[, -last, drop = FALSE])
  count <- nrow(sites$distinct)
  axis <- unique(points[, last])
  index <- sites$position + count * (match(points[, last], axis) - 1)
  pieces <- kernel_pieces(frame$kernel, tied = TRUE)
  if (count * length(axis)^2 > as.double(nrow(points))^2) {
    pieces <- list(rest = frame$kernel)
  }
  operators <- lapply(pieces$groups, function(group) {
    space <- if (is_white(group$space)) {
      pick_operator(count, gain = kernel_origin(group$space))
    } else if (count <= most_matrix_sites) {
      matrix_operator(kernel_matrix(group$space, sites$distinct))
    } else {
      own <- list(kernel = group$space, unit = frame$unit)
      fast_sums(own, sites$distinct, sites$distinct, tolerance)
    }
    across <- across_matrix(group, axis)
    used <- colSums(across != 0) > 0
    used[1] <- used[1] || !any(used)
    picked_covariance(index = index, chain_operator(
      pick_operator(count * length(axis), which(rep(used, each = count))),
      each_operator(space, sum(used)),
      mix_operator(across[, used, drop = FALSE], count)
    ))
  })
  if (length(pieces$rest$terms) > 0) {
    support <- point_support(points, !is.null(frame$places[["times"]]))
    operators <- c(operators, list(picked_covariance(
      covariance_operator(pieces$rest, support$places), support$index
    )))
  }
  sum_operator(operators)
}
