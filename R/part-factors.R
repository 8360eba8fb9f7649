# Dense factors of covariance matrices.

#' A matrix `factor` with `tcrossprod(factor)` within `error` of `values`
#'
#' Pivoting is the second resort, as it makes the factor jump when the model
#' changes a little.
#' @param values Symmetric double matrix.
#' @param negligible Number: a variance that may be left out.
#' @noRd
cholesky_root <- function(values, negligible) {
  .Call(C_matrix_root, list(
    values = values, rows = nrow(values), negligible = negligible,
    progress = new_progress("Factoring")
  ))
}

#' A `factor` and its `error`, from the eigenvalues that are positive
#' @param values Symmetric double matrix.
#' @param negligible Number, unused: every eigenvalue is known anyway.
#' @noRd
eigen_root <- function(values, negligible) {
  spectral <- eigen(values, symmetric = TRUE)
  roots <- sqrt(pmax(spectral$values, 0))
  factor <- spectral$vectors * rep(roots, each = nrow(values))
  list(factor = factor, error = max(abs(diag(values) - rowSums(factor^2))))
}

#' A `factor` and its `error`, continuous in the values even if singular
#'
#' Then it is the symmetric square root, which has no pivots or eigenvectors.
#' @param values Symmetric double matrix.
#' @noRd
mixing_root <- function(values) {
  .Call(C_mixing_root, list(values = values, rows = nrow(values)))
}
