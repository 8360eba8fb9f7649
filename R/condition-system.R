# The dense system of the kriging equations; see src/system.h.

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
#' @noRd
abort_singular <- function() {
  abort(
    "data", "The data lie too close together for so smooth a model: their ",
    "covariance matrix is singular to rounding.", data = list(crowded = TRUE)
  )
}

#' The operator from data to their dual weights
#' @param system List, from kriging_system().
#' @noRd
dual_operator <- function(system) {
  count <- nrow(system$first)
  implied <- chain_operator(
    pick_operator(count, system$pivots), matrix_operator(-system$ties)
  )
  contrasts <- sum_operator(list(pick_operator(count, system$rest), implied))
  inverse <- triangular_operator(system$upper)
  chain_operator(
    contrasts, transpose_operator(inverse), inverse,
    transpose_operator(contrasts)
  )
}

# The relative size of what rounding leaves in a covariance.
rounding <- 1e-15
