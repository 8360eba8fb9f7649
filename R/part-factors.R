# Dense factors of covariance matrices.

#' A matrix `factor` with `tcrossprod(factor)` within `error` of `values`
#'
#' Pivoting is the second resort, as it makes the factor jump when the model
#' changes a little.
#' @param values Symmetric double matrix.
#' @param negligible Number: a variance that may be left out.
#' @noRd
cholesky_root <- function(values, negligible) {
  .Call(C_matrix_root, request(
    values = values, rows = nrow(values), negligible = negligible,
    progress = new_progress("Factoring")
  ))
}

#' A `factor` and its `error`, from the eigenvalues that are positive
#' @param values Symmetric double matrix.
#' @param negligible Number, unused: every eigenvalue is known anyway.
#' @noRd
eigen_root <- function(values, negligible) {
  found <- eigen(values, symmetric = TRUE)
  roots <- sqrt(pmax(found$values, 0))
  factor <- found$vectors * rep(roots, each = nrow(values))
  list(factor = factor, error = variance_error(values, factor))
}

#' The largest error on the diagonal, which bounds a semidefinite remainder
#' @param values,factor Double matrices.
#' @noRd
variance_error <- function(values, factor) {
  max(abs(diag(values) - rowSums(factor^2)))
}

#' A `factor` and its `error`, continuous in the values even if singular
#'
#' Then it is the symmetric square root, which has no pivots or eigenvectors.
#' @param values Symmetric double matrix.
#' @noRd
mixing_root <- function(values) {
  if (all(values == values[1])) {
    return(list(factor = matrix(sqrt(values[1]), nrow(values)), error = 0))
  }
  used <- which(diag(values) > 0)
  sd <- sqrt(diag(values)[used])
  unit <- values[used, used, drop = FALSE] / tcrossprod(sd)
  root <- tryCatch(t(chol(unit)), error = function(e) matrix(0))
  if (min(diag(root))^2 < least_pivot) {
    found <- eigen(unit, symmetric = TRUE)
    kept <- found$values > 4 * .Machine$double.eps * found$values[1]
    root <- tcrossprod(
      found$vectors[, kept, drop = FALSE] *
        rep(found$values[kept]^(1 / 4), each = length(sd))
    )
    # Eigenvalues of both signs were left out, so any entry may be the worst.
    left <- max(abs(unit - tcrossprod(root))) * max(sd)^2
  } else {
    left <- 0
  }
  factor <- matrix(0, nrow(values), length(used))
  factor[used, ] <- sd * root
  list(factor = factor, error = max(left, variance_error(values, factor)))
}

# Below this pivot, rounding would move a Cholesky factor by over 1e-7.
least_pivot <- 1e-6
