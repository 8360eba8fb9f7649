# The dense back end: one factor of all the data, which makes every answer
# exact. See src/kriging/system.h.

#' The factor of a dense system; `NULL` if it is singular
#' @param system A kriging system.
#' @param covariance Symmetric double matrix: that of the data, without their
#'   errors. By default it is the kernel's.
#' @param drift Double matrix: the columns whose coefficients are unknown.
#' @return A list with the fields of `dense_system` in C, and the `fitter`: the
#'   weights of the data in the drift's coefficients.
#' @noRd
dense_factor <- function(system, covariance = NULL, drift = system$data$drift) {
  count <- nrow(drift)
  check_memory(
    8 * dense_matrices * count^2, paste("A dense system of", count, "data")
  )
  .Call(C_dense_factor, list(
    values = covariance %||% sample_matrix(system$frame$kernel, system$data),
    error = system$data$error_variance, drift = drift,
    progress = new_progress("Factoring")
  ))
}

#' The operator from data to independent contrasts of variance 1
#' @param factor List, from dense_factor().
#' @noRd
whitening_operator <- function(factor) {
  count <- nrow(factor$first)
  implied <- chain_operator(
    pick_operator(count, factor$pivots), matrix_operator(-factor$ties)
  )
  contrasts <- sum_operator(list(pick_operator(count, factor$rest), implied))
  inverse <- transpose_operator(triangular_operator(factor$upper))
  chain_operator(contrasts, inverse)
}

#' The operator from data to their dual weights
#' @inheritParams whitening_operator
#' @noRd
dual_operator <- function(factor) {
  whiten <- whitening_operator(factor)
  chain_operator(whiten, transpose_operator(whiten))
}

# A mean that misses the data by more than this, relative to them, has lost too
# many digits to be trusted between them.
largest_misfit <- 1e-7

#' system_solve() of a dense system
#' @param system A kriging system with its factor.
#' @inheritParams system_solve
#' @noRd
dense_solve <- function(system, values, product) {
  factor <- system$factor
  vcov <- factor$base %*% crossprod(factor$first, factor$fitter)
  solution <- list(
    dual = apply_operator(dual_operator(factor), values),
    coefficients = crossprod(factor$fitter, values), vcov = (vcov + t(vcov)) / 2
  )
  misfit <- data_misfit(system, values, solution)
  if (!all(misfit <= largest_misfit * apply(abs(values), 2, max))) {
    abort_singular()
  }
  solution
}

#' system_whiten() of a dense system
#' @inheritParams system_whiten
#' @noRd
dense_whiten <- function(system, columns) {
  level <- matrix(1, nrow(columns), if (system$frame$intrinsic) 1 else 0)
  factor <- dense_factor(system, drift = level)
  if (!is.null(factor)) {
    list(
      white = apply_operator(whitening_operator(factor), columns),
      sd = diag(factor$upper), factor = factor
    )
  }
}

#' What other kernels would change in the likelihood of a dense system, to first
#' order; see src/kriging/slopes.h
#' @param system A kriging system.
#' @param factor List: the one that whitened it.
#' @param white Double matrix: the whitened residuals, and then any orthonormal
#'   columns that the likelihood is to be free of.
#' @param kernels List of kernels.
#' @return A list with the change in minus the log-likelihood, for each kernel,
#'   as `values`; and the change in the covariance times the dual weights, made
#'   `white`, in columns.
#' @noRd
dense_changes <- function(system, factor, white, kernels) {
  whiten <- whitening_operator(factor)
  changes <- .Call(C_likelihood_changes, list(
    kernel = system$frame$kernel, system = factor,
    others = lapply(kernels, function(kernel) list(kernel = kernel)),
    data = system$data$points, data_sample = system$data$sample,
    vectors = apply_operator(transpose_operator(whiten), white)
  ))
  list(
    values = changes$traces / 2, white = apply_operator(whiten, changes$images)
  )
}

#' system_leave_out() of a dense system; see src/kriging/leave-out.h
#' @param system A kriging system with its solution.
#' @inheritParams system_leave_out
#' @noRd
dense_leave_out <- function(system, folds) {
  left_out <- .Call(C_leave_folds_out, list(
    system = system$factor, dual = system$solution$dual,
    sizes = as.double(lengths(folds)), members = as.integer(unlist(folds)),
    progress = new_progress("Cross-validating")
  ))
  c(left_out %||% abort_singular(), error = 0)
}
