# The kriging equations of many data, by conjugate gradients; see
# src/operator-kriging.c. The preconditioner is Vecchia's approximation of the
# inverse, which leaves about one step per digit.

# With half as many neighbours, a solve takes more than twice the steps.
preconditioner_neighbours <- 40

# A solver that needs more steps is as good as singular.
most_steps <- 500

# The misfit that is left at a datum that fields must pass through, as a share
# of the standard deviation.
passing_misfit <- 3e-7

#' Data in the order that the preconditioner needs
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @noRd
ordered_data <- function(frame, data) {
  turns <- shaped_order(data$points, data_shape(frame, data))
  lapply(data, function(x) {
    if (is.matrix(x)) x[turns, , drop = FALSE] else x[turns]
  })
}

#' What every solve with some data needs
#' @param frame List, from kriging_frame().
#' @param data List, from ordered_data().
#' @noRd
new_solver <- function(frame, data) {
  sure <- any(data$error_variance == 0 & !is.na(data$place))
  solver <- list(
    drift = data$drift,
    misfit = if (sure) passing_misfit * sqrt(frame$unit) else largest_scale
  )
  if (frame$in_pieces && !is.null(data$system)) {
    # The model's own inverse leaves a step or two.
    return(c(solver, list(
      preconditioner = dual_operator(data$system), fitter = data$level
    )))
  }
  rows <- neighbour_rows(
    frame$kernel, data$points, data_shape(frame, data),
    preconditioner_neighbours, frame$unit,
    error = data$error_variance, jitter = 1e-12
  )
  preconditioner <- precision_operator(
    rows, pmax(rows$variance, 1e-12 * frame$unit)
  )
  weighted <- apply_operator(preconditioner, data$drift)
  normal <- crossprod(data$drift, weighted)
  fitter <- if (ncol(normal) > 0) weighted %*% solve(normal, tol = 0)
  c(
    solver, list(preconditioner = preconditioner, fitter = fitter %||% weighted)
  )
}

#' The operator that kriges with a law of the data
#' @param solver List, from new_solver().
#' @param observe,covariance Operators: from latent values to the data, and the
#'   covariance of those values.
#' @param tolerance Number: about the largest error that is left in the variance
#'   of a prediction, relative to the field's.
#' @param dual Logical, as for `kriging` in src/operator.h.
#' @param aim Number: a smaller tolerance to go on to, if it can be reached.
#' @noRd
kriging_operator <- function(solver, observe, covariance, tolerance,
                             dual = FALSE, aim = tolerance) {
  size <- if (dual) observe$rows else observe$columns
  c(solver, new_operator(
    "kriging", size + ncol(solver$drift), size, observe = observe,
    covariance = covariance, tolerance = tolerance, dual = dual,
    aim = aim, limit = most_steps
  ))
}

#' The weights of the data in the drift's coefficients, as `level`, and the
#' coefficients' covariance, `vcov`
#' @inheritParams kriging_operator
#' @noRd
solve_drift <- function(solver, observe, covariance) {
  start <- solver$fitter
  count <- nrow(start)
  product <- chain_operator(transpose_operator(observe), covariance, observe)
  images <- apply_operator(product, start)
  # Scaled like data, which is what the tolerance is for.
  sizes <- sqrt(abs(colSums(images * start))) + smallest_scale
  solver$misfit <- largest_scale
  solved <- apply_operator(
    kriging_operator(solver, observe, covariance, drift_tolerance, dual = TRUE),
    t(t(images) / sizes), new_progress("Fitting the drift")
  )
  solved <- t(t(solved) * sizes)
  vcov <- solved[-seq_len(count), , drop = FALSE]
  list(
    level = start - solved[seq_len(count), , drop = FALSE],
    vcov = (vcov + t(vcov)) / 2
  )
}

drift_tolerance <- 1e-12
