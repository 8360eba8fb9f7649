# The kriging equations, by conjugate gradients; see src/operator/operator-kriging.c. The
# preconditioner is the inverse of a dense system, which leaves one step or a
# few, or else Vecchia's approximation of it, which leaves one per digit.

# With half as many neighbours, a solve takes more than twice the steps.
preconditioner_neighbours <- 40

# A solver that needs more steps is as good as singular.
most_steps <- 500

# The misfit that is left at a datum that fields must pass through, as a share
# of the standard deviation.
passing_misfit <- 3e-7

#' What every solve with some data needs
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @param system List from kriging_system(), or `NULL` for data in an order
#'   from coarse to fine.
#' @return A list with the fields of `kriging` in src/operator/operator.h, and each
#'   datum's `innovation`: the variance that the earlier ones leave it.
#' @noRd
new_solver <- function(frame, data, system) {
  sure <- any(data$error_variance == 0 & !is.na(data$place))
  solver <- list(
    drift = data$drift,
    misfit = if (sure) passing_misfit * sqrt(frame$unit) else largest_scale
  )
  if (!is.null(system)) {
    innovation <- rep(frame$unit, nrow(data$points))
    return(c(solver, list(
      preconditioner = dual_operator(system), fitter = system$fitter,
      innovation = replace(innovation, system$rest, diag(system$upper)^2)
    )))
  }
  rows <- neighbour_rows(
    frame$kernel, data$points, data_shape(frame, data),
    preconditioner_neighbours, frame$unit,
    error = data$error_variance, jitter = 1e-12
  )
  innovation <- pmax(rows$variance, 1e-12 * frame$unit)
  preconditioner <- precision_operator(rows, innovation)
  weighted <- apply_operator(preconditioner, data$drift)
  normal <- crossprod(data$drift, weighted)
  fitter <- if (ncol(normal) > 0) weighted %*% solve(normal, tol = 0)
  c(solver, list(
    preconditioner = preconditioner, fitter = fitter %||% weighted,
    innovation = innovation
  ))
}

#' The operator that kriges with a law of the data
#' @param solver List, from new_solver().
#' @param law List with the operators `to_data` and `covariance`.
#' @param tolerance Number: about the largest error that is left in the variance
#'   of a prediction, relative to the field's.
#' @param dual Logical, as for `kriging` in src/operator/operator.h.
#' @param aim Number: a smaller tolerance to go on to, if it can be reached.
#' @noRd
kriging_operator <- function(solver, law, tolerance, dual = FALSE,
                             aim = tolerance) {
  size <- if (dual) law$to_data$rows else law$to_data$columns
  new_operator(
    "kriging", size + ncol(solver$drift), size, observe = law$to_data,
    covariance = law$covariance, tolerance = tolerance, dual = dual, aim = aim,
    limit = most_steps, preconditioner = solver$preconditioner,
    drift = solver$drift, fitter = solver$fitter,
    misfit = if (dual) largest_scale else solver$misfit
  )
}

#' How far each field's equations are solved: the `tolerance` and the `aim` of
#' kriging_operator(), and the `error` that this leaves
#'
#' What the solver leaves adds its square to the variance. A share of 1e-10 per
#' datum keeps that under a hundredth of any variance above 1e-8. It is not
#' linear in the noise, though, so fewer data, which are cheap, go much further.
#' @param count Number of data.
#' @param tol `NULL`, or a number: the error that an exact law may have.
#' @noRd
solver_tolerances <- function(count, tol) {
  aim <- min(max((count / 5e4)^9, 1e-18), 1e-10 * count)
  if (is.null(tol)) {
    # The preconditioner's norm may understate the residual a few times.
    return(list(tolerance = max(aim, 1e-9), aim = aim, error = 4 * aim))
  }
  tolerance <- min(tol, default_tol) / 8
  aim <- if (count > very_many_data) tolerance else tolerance^2
  list(tolerance = tolerance, aim = aim, error = 4 * tolerance)
}

#' The operator from latent values to the kriging residual at the places
#' @param solver List, from new_solver().
#' @param law List, from joined_pieces().
#' @param drift A drift that is fixed.
#' @param limits List, from solver_tolerances().
#' @noRd
residual_operator <- function(solver, law, drift, limits) {
  kriging <- kriging_operator(solver, law, limits$tolerance, aim = limits$aim)
  trend <- if (!is.null(drift$places)) {
    matrix_operator(-drift$places)
  } else if (length(drift$names) > 0) {
    replace(repeat_operator(law$to_places$rows), "gain", -1)
  }
  both <- bound_operators(list(law$to_places, trend), down = FALSE)
  chain_operator(kriging, both)
}
