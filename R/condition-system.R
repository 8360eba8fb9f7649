# The dense system of the kriging equations; see src/kriging/system.h.

#' The factors of the data's covariance; `NULL` if it is singular
#' @param data List, from conditioning_data().
#' @param values Symmetric double matrix: their covariance, without errors.
#' @noRd
kriging_system <- function(data, values) {
  .Call(C_kriging_system, list(
    values = values, error = data$error_variance, drift = data$drift,
    progress = new_progress("Factoring")
  ))
}

#' Refuse data that a smooth model cannot tell apart
#' @param advice `NULL`, or a string.
#' @noRd
abort_singular <- function(advice = NULL) {
  abort(
    "data", "The data lie too close together for so smooth a model: their ",
    "covariance matrix is singular to rounding.", advice,
    data = list(crowded = TRUE)
  )
}

#' The operator from data to independent contrasts of variance 1
#' @param system List, from kriging_system().
#' @noRd
whitening_operator <- function(system) {
  count <- nrow(system$first)
  implied <- chain_operator(
    pick_operator(count, system$pivots), matrix_operator(-system$ties)
  )
  contrasts <- sum_operator(list(pick_operator(count, system$rest), implied))
  inverse <- transpose_operator(triangular_operator(system$upper))
  chain_operator(contrasts, inverse)
}

#' The operator from data to their dual weights
#' @inheritParams whitening_operator
#' @noRd
dual_operator <- function(system) {
  whiten <- whitening_operator(system)
  chain_operator(whiten, transpose_operator(whiten))
}

# The relative size of what rounding leaves in a covariance.
rounding <- 1e-15
