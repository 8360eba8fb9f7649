# The dense algebra of kriging. As many data as the drift has terms, the pivots,
# fix it. The others, less what the pivots imply, are contrasts that are free of
# the drift, and have a covariance under an intrinsic model too.

#' Factor the covariance matrix of some data; `NULL` if it is singular
#' @param values Symmetric double matrix, with measurement error included.
#' @param drift Double matrix: the drift's columns at the data.
#' @noRd
kriging_system <- function(values, drift) {
  terms <- ncol(drift)
  pivots <- if (terms > 0) qr(t(drift), LAPACK = TRUE)$pivot[seq_len(terms)]
  rest <- setdiff(seq_len(nrow(drift)), pivots)
  base <- if (terms > 0) solve(drift[pivots, , drop = FALSE]) else diag(0)
  system <- list(
    pivots = as.integer(pivots), rest = rest, base = base,
    ties = drift[rest, , drop = FALSE] %*% base,
    first = values[, pivots, drop = FALSE]
  )
  if (terms > 0) {
    values <- contrasts_of(system, t(contrasts_of(system, values)))
  }
  upper <- .Call(C_cholesky, request(
    values = values, rows = nrow(values), progress = new_progress("Factoring")
  ))
  if (!is.null(upper)) c(system, list(upper = matrix(upper, nrow(values))))
}

#' Refuse data that a smooth model cannot tell apart
#' @noRd
abort_singular <- function() {
  abort(
    "data", "The data lie too close together for so smooth a model: their ",
    "covariance matrix is singular to rounding.", data = list(crowded = TRUE)
  )
}

#' The contrasts of each column
#' @param system List, from kriging_system().
#' @param x Double matrix with a row per datum.
#' @noRd
contrasts_of <- function(system, x) {
  if (length(system$pivots) == 0) {
    return(x)
  }
  x[system$rest, , drop = FALSE] -
    system$ties %*% x[system$pivots, , drop = FALSE]
}

#' The kriging weights, with a column per place
#' @param system List, from kriging_system().
#' @param cross Double matrix: the covariance of the data with the places.
#' @param drift Double matrix: the drift's columns, with a column per place.
#' @noRd
kriging_weights <- function(system, cross, drift) {
  start <- crossprod(system$base, drift)
  weights <- apply_operator(
    dual_operator(system), cross - system$first %*% start
  )
  weights[system$pivots, ] <- weights[system$pivots, ] + start
  weights
}

#' The weights of the data in the drift's coefficients, with a column for each
#' @param system List, from kriging_system().
#' @noRd
drift_weights <- function(system) {
  kriging_weights(system, 0 * system$first, diag(1, ncol(system$first)))
}

#' The operator from data to their dual weights
#' @param system List, from kriging_system().
#' @noRd
dual_operator <- function(system) {
  count <- nrow(system$first)
  contrasts <- blocks_operator(
    length(system$rest), count, submatrix(pick_operator(count, system$rest)),
    submatrix(chain_operator(
      pick_operator(count, system$pivots), matrix_operator(-system$ties)
    ))
  )
  inverse <- triangular_operator(system$upper)
  chain_operator(
    contrasts, transpose_operator(inverse), inverse,
    transpose_operator(contrasts)
  )
}

# The relative size of what rounding leaves in a covariance.
rounding <- 1e-15
