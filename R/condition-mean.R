# The kriging mean: dual weights for the data, and their sum at the places.

# Up to this many data have a dense system, which takes about a second.
most_dense_data <- 2000

# The accuracy of the mean, as a share of the standard deviation: with a dense
# system, and beyond. Half of it is left to each of the solver and the sums.
mean_accuracy <- c(dense = 1e-11, iterative = 4e-5)

# Up to this many pairs of a datum and a place are summed one by one, in about a
# third of a second.
most_direct_pairs <- 3e8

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
  spiked <- any_trait(keep_terms(kernel, !is_white(kernel)), "white")
  digits <- -log10(tolerance / frame$unit)
  order <- min(max(round(digits), 4), c(16, 16, 7)[kernel$axes])
  groups <- c(metric_groups(kernel), list(list(shape = diag(kernel$axes))))
  groups <- groups[seq_len(max(length(groups) - 1, 1))]
  groups[[1]]$kernel <- list(
    axes = kernel$axes,
    terms = c(groups[[1]]$kernel$terms, white_terms(kernel)$terms)
  )
  blocks <- lapply(groups, function(group) {
    shaped <- shaped_points(from, group$shape)
    block(new_operator(
      "sums", nrow(to), nrow(from), from = shaped,
      to = if (identical(from, to)) shaped else shaped_points(to, group$shape),
      kernel = change_basis(group$kernel, invert_shape(group$shape)),
      order = order, tolerance = if (spiked) -1 else tolerance
    ))
  })
  do.call(blocks_operator, c(list(nrow(to), nrow(from)), blocks))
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
  if (as.double(nrow(to)) * length(data$dual) <= most_direct_pairs) {
    return(direct(to))
  }
  solver <- if (length(data$dual) > most_dense_data) "iterative" else "dense"
  allowed <- mean_accuracy[[solver]] / 2 * sqrt(frame$unit)
  size <- sqrt(sum(data$dual^2)) + smallest_scale
  sums <- c(apply_operator(
    fast_sums(frame, data$points, to, allowed / size), data$dual
  ))
  checked <- spread_over(seq_len(nrow(to)), checked_places)
  off <- max(abs(sums[checked] - direct(to[checked, , drop = FALSE])))
  if (off <= allowed + 30 * rounding * frame$unit * size) sums else direct(to)
}

#' The `dual` weights and drift `coefficients` of many data
#' @param frame List, from kriging_frame().
#' @param data List, from ordered_data().
#' @param solver List, from new_solver().
#' @param exact `NULL`, or a list with the operators `observe` and `covariance`
#'   of a law that gives the data just the model's covariance.
#' @noRd
iterative_fit <- function(frame, data, solver, exact = NULL) {
  count <- nrow(data$points)
  allowed <- mean_accuracy[["iterative"]] / 2
  solver$misfit <- largest_scale
  solve_with <- function(observe, covariance) {
    solved <- apply_operator(
      kriging_operator(solver, observe, covariance, allowed^2, dual = TRUE),
      data$departure, new_progress("Kriging")
    )
    list(dual = solved[seq_len(count)], coefficients = solved[-seq_len(count)])
  }
  if (!is.null(exact)) {
    return(solve_with(exact$observe, exact$covariance))
  }
  # The preconditioner's own answer shows how large the weights will be.
  contrasts <- data$departure -
    data$drift %*% crossprod(solver$fitter, data$departure)
  size <- sqrt(sum(apply_operator(solver$preconditioner, contrasts)^2))
  allowed_misfit <- allowed * sqrt(frame$unit)
  for (care in c(3, 3000)) {
    sums <- fast_sums(
      frame, data$points, data$points,
      allowed_misfit / (care * size + smallest_scale)
    )
    fit <- solve_with(pick_operator(count), blocks_operator(
      count, count, block(sums), block(diagonal_operator(data$error_variance))
    ))
    checked <- spread_over(seq_len(count), checked_places)
    if (max(abs(data_misfit(frame, c(data, fit), checked))) <= allowed_misfit) {
      return(fit)
    }
  }
  abort_singular()
}

#' How far a fit is from solving the equations of some data, by direct sums
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with a fit.
#' @param rows Integer vector: which data.
#' @noRd
data_misfit <- function(frame, data, rows = seq_along(data$dual)) {
  to <- data$points[rows, , drop = FALSE]
  c(kernel_sums(frame$kernel, data$points, data$dual, to)) +
    c(data$drift[rows, , drop = FALSE] %*% data$coefficients) +
    (data$error_variance * data$dual - data$departure)[rows]
}

#' The same from a dense system, with the coefficients' `vcov`, and the weights
#' of the data in them, as `level`
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @noRd
dense_fit_of <- function(frame, data) {
  system <- data$system
  level <- drift_weights(system)
  pivots <- system$first[system$pivots, , drop = FALSE]
  left <- pivots - crossprod(whiten(system, system$first))
  fit <- list(
    dual = c(unwhiten(system, whiten(system, cbind(data$departure)))),
    coefficients = c(crossprod(level, data$departure)), level = level,
    vcov = system$base %*% left %*% t(system$base)
  )
  misfit <- max(abs(data_misfit(frame, c(data, fit))))
  if (!misfit <= largest_misfit * max(abs(data$departure))) {
    abort_singular()
  }
  fit
}

# A mean that misses the data by more than this, relative to them, has lost too
# many digits to be trusted between them.
largest_misfit <- 1e-7

#' What kriging adds to the sampler's mean at its unmasked places
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with a fit.
#' @param drift A drift that is fixed.
#' @param convolve `NULL`, or a function of the dual weights that gives their
#'   sums at all places.
#' @noRd
kriging_mean <- function(frame, data, drift, convolve = NULL) {
  inside <- unmasked(frame$places)
  sums <- if (is.null(convolve)) {
    dual_sums(frame, data, problem_points(frame, inside))
  } else {
    convolve(data$dual)[inside]
  }
  # At a datum without error the sum is known, free of the solver's tolerance.
  sure <- which(data$error_variance == 0 & !is.na(data$place))
  known <- data$departure - c(data$drift %*% data$coefficients)
  at <- match(inside, data$place[sure])
  sums[!is.na(at)] <- known[sure[at[!is.na(at)]]]
  sums + c(data$coefficients %*% drift_at(drift, inside))
}
