# Weighted sums of a kernel over many data.

# The accuracy of the mean, as a share of the standard deviation, for each back
# end. Half of it is left to each of the solver and the sums.
mean_accuracy <- c(dense = 1e-11, iterative = 4e-5)

# Up to this many pairs of a datum and a place are summed one by one, in about a
# third of a second.
most_direct_pairs <- 3e8

# Rough nanoseconds for a pair that is summed directly, and for a point of a
# tree of boxes. At nodes, a convolution may beat both. That is described in
# the header src/kriging/node-sums.h.
sum_costs <- c(pair = 2, point = 5000)

# Fast sums are compared with direct ones at so many places.
checked_places <- 64

# The most nodes a side with which a box interpolates, by number of axes.
most_box_nodes <- c(16, 16, 7)

#' The kernel between many points and many others, as an operator
#' @param kernel A kernel of one variable.
#' @param from,to Double matrices with one point per row.
#' @param tolerance Number: the error allowed in each value of the kernel.
#' @param unit Number: the variance, or the largest semivariance.
#' @noRd
fast_sums <- function(kernel, from, to, tolerance, unit) {
  tolerance <- max(tolerance, 4 * rounding * unit)
  # A nugget on one axis is a spike along a line, which no trial would find.
  spiked <- any_trait(smooth_terms(kernel), "white")
  digits <- -log10(tolerance / unit)
  # With fewer nodes, boxes must be further apart, which costs more.
  order <- min(max(round(digits) + 2, 4), most_box_nodes[kernel$axes])
  groups <- metric_groups(kernel)
  if (length(groups) == 0) {
    groups <- list(list(shape = diag(kernel$axes)))
  }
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

#' A kernel's weighted sums, by the quickest way that proves accurate
#' @inheritParams fast_sums
#' @param weights Double vector: one for each of `from`.
#' @param allowed Number: the error allowed in each sum.
#' @noRd
accurate_sums <- function(kernel, from, weights, to, allowed, unit) {
  direct <- function(to) c(kernel_sums(kernel, from, weights, to))
  if (!is.null(kernel$sd) || kernel$axes > length(most_box_nodes)) {
    return(direct(to))
  }
  pairs <- as.double(nrow(to)) * nrow(from)
  size <- sqrt(sum(weights^2)) + smallest_scale
  tolerance <- max(allowed / size, 4 * rounding * unit)
  sums <- .Call(C_node_sums, list(
    kernel = kernel, even = is_even(kernel), from = from, to = to,
    weights = weights, tolerance = tolerance,
    budget = min(sum_costs * c(pairs, nrow(to) + nrow(from)), 1e12)
  ))
  if (is.null(sums) && pairs <= most_direct_pairs) {
    return(direct(to))
  }
  sums <- sums %||% c(apply_operator(
    fast_sums(kernel, from, to, tolerance, unit), weights
  ))
  checked <- spread_over(seq_len(nrow(to)), checked_places)
  off <- max(abs(sums[checked] - direct(to[checked, , drop = FALSE])))
  if (off <= allowed + 30 * rounding * unit * size) sums else direct(to)
}

#' The covariances of some targets with the data, summed with the dual weights
#' @param system A kriging system with its solution.
#' @param targets List, from new_targets().
#' @noRd
target_sums <- function(system, targets) {
  frame <- system$frame
  from <- system$data$points
  dual <- system$solution$dual
  allowed <- mean_accuracy[[system$back_end]] / 2 * sqrt(frame$unit)
  sums <- if (has_components(targets$places)) {
    component_sums(frame, from, dual, targets, allowed)
  } else {
    accurate_sums(frame$kernel, from, dual, targets$points, allowed, frame$unit)
  }
  unshared_sums(sums, frame$kernel, system$data, dual, targets)
}

#' The same for a field of several variables or times, whose separable terms
#' need sums in space alone
#' @param frame A frame.
#' @inheritParams accurate_sums
#' @inheritParams target_sums
#' @noRd
component_sums <- function(frame, from, weights, targets, allowed) {
  to <- targets$points
  last <- ncol(to)
  axis <- component_axis(targets$places)
  spots <- to[seq_len(nrow(to) / length(axis)), -last, drop = FALSE]
  sites <- distinct_points(from[, -last, drop = FALSE])
  pieces <- kernel_pieces(frame$kernel, tied = TRUE)
  total <- numeric(nrow(to))
  if (length(pieces$rest$terms) > 0) {
    total <- c(kernel_sums(pieces$rest, from, weights, to))
  }
  for (group in pieces$groups) {
    total <- total + unlist(lapply(axis, function(at) {
      across <- kernel_matrix(
        group$across, from[, last, drop = FALSE], cbind(at)
      )
      by_site <- c(rowsum(weights * across, sites$position))
      if (all(by_site == 0)) {
        return(numeric(nrow(spots)))
      }
      accurate_sums(
        group$space, sites$distinct, by_site, spots, allowed, frame$unit
      )
    }))
  }
  total
}

#' How far a solution is from meeting the equations of some data, by direct sums
#' @param system A kriging system.
#' @param values Double matrix with a row per datum.
#' @param solution List, from system_solve().
#' @param rows Integer vector: which data.
#' @return A double vector: the largest misfit in each column of `values`.
#' @noRd
data_misfit <- function(system, values, solution,
                        rows = seq_len(nrow(values))) {
  kernel <- system$frame$kernel
  data <- system$data
  at <- data_targets(system, rows)
  vapply(seq_len(ncol(values)), function(j) {
    dual <- solution$dual[, j]
    sums <- c(kernel_sums(kernel, data$points, dual, at$points))
    kriged <- unshared_sums(sums, kernel, data, dual, at) +
      c(at$drift %*% solution$coefficients[, j]) +
      data$error_variance[rows] * dual[rows]
    misfit <- max(abs(kriged - values[rows, j]))
    if (is.na(misfit)) Inf else misfit
  }, 0)
}

# Up to so many sites, a matrix is quicker than fast sums.
most_matrix_sites <- 3000

#' The kernel among many data, as an operator
#' @param frame A frame.
#' @param points Double matrix with one point per row.
#' @param tolerance Number: the error allowed in each value of the kernel.
#' @noRd
data_covariance <- function(frame, points, tolerance) {
  if (!has_components(frame$places)) {
    return(fast_sums(frame$kernel, points, points, tolerance, frame$unit))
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
    space <- site_covariance(group$space, sites$distinct, tolerance, frame$unit)
    across <- across_matrix(group, axis)
    used <- colSums(across != 0) > 0
    if (!any(used)) {
      used[1] <- TRUE # an operator cannot be empty
    }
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

#' A kernel in space among some distinct sites, as an operator
#' @param sites Double matrix with one site per row.
#' @inheritParams fast_sums
#' @noRd
site_covariance <- function(kernel, sites, tolerance, unit) {
  if (is_white(kernel)) {
    pick_operator(nrow(sites), gain = kernel_origin(kernel))
  } else if (nrow(sites) <= most_matrix_sites) {
    matrix_operator(kernel_matrix(kernel, sites))
  } else {
    fast_sums(kernel, sites, sites, tolerance, unit)
  }
}
