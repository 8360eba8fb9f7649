# The kriging mean: dual weights for the data, and their sum at the places.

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
    sums <- data_covariance(
      frame, data$points, allowed_misfit / (care * size + smallest_scale)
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
  inside <- unmasked_values(frame$places)
  sums <- if (is.null(convolve)) {
    field_sums(frame, data, frame$places, problem_points(frame, inside))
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
