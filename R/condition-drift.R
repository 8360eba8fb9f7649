# The drift is the part of the mean that is estimated from the data. It is a
# list with the `names` of its coefficients and the `kriging` that it amounts
# to. With a formula it has its `terms`, the `levels` of its factors and their
# `contrasts`, the variables that are its `inputs`, which of those are `axes`,
# and a `sample` of their `values` and of its `design` at the data. Once fixed,
# it has the `basis` that makes its columns orthogonal at the data and, unless
# it is only a constant, those columns at the `places`. Several variables have a
# drift of their own, `each`, and its names are all of theirs.

#' The drift of simple or ordinary kriging
#' @param constant Logical: is there an unknown constant?
#' @param kriging String: what the user asked for.
#' @noRd
plain_drift <- function(constant, kriging) {
  list(
    names = if (constant) "(Intercept)" else character(), kriging = kriging,
    basis = diag(1, constant)
  )
}

#' Some matrices along the diagonal of one
#' @param blocks List of double matrices.
#' @noRd
block_diagonal <- function(blocks) {
  owner <- function(size) rep(seq_along(blocks), vapply(blocks, size, 0))
  all <- outer(owner(nrow), owner(ncol), `==`) + 0
  replace(all, all == 1, unlist(blocks))
}

# Columns count as collinear if the others leave less than this of their length.
# The square of a UTM coordinate across a field leaves about 1e-9.
collinear_share <- 1e-11

#' The basis in which a drift's columns are orthogonal at the data
#' @param drift A drift.
#' @param design Double matrix, from data_design().
#' @param anchored Logical: is the field intrinsic?
#' @noRd
drift_basis <- function(drift, design, anchored) {
  if (is.null(drift$terms) && !is.null(drift$basis)) {
    return(drift$basis)
  }
  found <- qr(design, tol = collinear_share)
  if (found$rank < ncol(design)) {
    abort(
      "data", "The drift is collinear at the ", nrow(design), " data: ",
      describe_columns(
        drift$names, found$pivot[seq_along(found$pivot) > found$rank]
      ),
      " follows from the other terms. Drop it from the formula."
    )
  }
  if (anchored && max(abs(qr.resid(found, rep(1, nrow(design))))) > 1e-8) {
    abort(
      "argument", "An intrinsic field has no level of its own, so the formula ",
      "needs its intercept."
    )
  }
  backsolve(qr.R(found), diag(sqrt(nrow(design)), ncol(design)))
}

#' A drift that is fixed, with its columns at some `places`
#' @param drift A drift that has its basis.
#' @param design `NULL`, or a double matrix from place_design().
#' @param kernel A kernel.
#' @param places A `field_grid` or `field_points`.
#' @noRd
drift_on <- function(drift, design, kernel, places) {
  drift$places <- if (!is.null(design)) {
    design %*% drift$basis / field_scale(kernel, places)
  }
  drift
}

#' The drift's columns at some places, with a column per place
#' @param drift A drift that is fixed.
#' @param index Numeric vector: which places.
#' @noRd
drift_at <- function(drift, index) {
  if (is.null(drift$places)) {
    return(matrix(1, length(drift$names), length(index)))
  }
  t(drift$places[index, , drop = FALSE])
}

#' Which coefficients make up the constant, and so share its unknown variance
#' under an intrinsic model?
#' @param basis Double matrix, from drift_basis().
#' @param columns,design Double matrices: the drift at the data, with and
#'   without that basis.
#' @noRd
in_level <- function(basis, columns, design) {
  abs(c(basis %*% colMeans(columns))) * sqrt(colMeans(design^2)) > 1e-6
}
