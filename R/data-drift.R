# The drift is the part of the mean that is estimated from the data. Every drift
# has the `names` of its coefficients, and the `kriging` that it amounts to. It
# is one of three kinds: plain_drift(), joint_drift(), or formula_drift() of
# data-formula.R.

#' The drift of simple or ordinary kriging: nothing, or a constant
#' @param kriging String: what the user asked for.
#' @param intrinsic Logical: has the field no level of its own? That level is
#'   then an unknown constant, whatever was asked for.
#' @noRd
plain_drift <- function(kriging, intrinsic) {
  constant <- kriging == "ordinary" || intrinsic
  list(names = if (constant) "(Intercept)" else character(), kriging = kriging)
}

#' The drift of several variables
#' @param each List: the drift of each.
#' @param variables Character vector: their names.
#' @noRd
joint_drift <- function(each, variables) {
  names <- Map(function(drift, variable) {
    paste0(variable, ":", drift$names, recycle0 = TRUE)
  }, each, variables)
  kinds <- vapply(each, `[[`, "", "kriging")
  list(
    names = unlist(names, use.names = FALSE), each = each,
    kriging = intersect(c("universal", "ordinary", "simple"), kinds)[1]
  )
}

#' Is a drift the same at every value of a field: nothing, or one constant?
#' @param drift A drift.
#' @noRd
is_level <- function(drift) {
  length(drift$names) == 0 || (is.null(drift$each) && is.null(drift$terms))
}

#' The names of a drift's variables that are no coordinates
#' @param drift A drift.
#' @noRd
drift_covariates <- function(drift) {
  covariates <- setdiff(drift$inputs, names(drift$axes))
  unique(c(covariates, unlist(lapply(drift$each, drift_covariates))))
}

#' Some matrices along the diagonal of one
#' @param blocks List of double matrices.
#' @noRd
block_diagonal <- function(blocks) {
  row_block <- rep(seq_along(blocks), vapply(blocks, nrow, 0))
  column_block <- rep(seq_along(blocks), vapply(blocks, ncol, 0))
  whole <- matrix(0, length(row_block), length(column_block))
  for (k in seq_along(blocks)) {
    whole[row_block == k, column_block == k] <- blocks[[k]]
  }
  whole
}

# Columns count as collinear if the others leave less than this of their length.
# The square of a UTM coordinate across a field leaves about 1e-9.
collinear_share <- 1e-11

#' The basis in which a drift's columns are orthogonal at the data, each with a
#' mean square of 1
#' @param drift A drift.
#' @param design Double matrix: its columns at the data.
#' @param intrinsic Logical: has the field no level of its own?
#' @noRd
drift_basis <- function(drift, design, intrinsic) {
  if (is_level(drift)) {
    return(diag(1, length(drift$names)))
  }
  factors <- qr(design, tol = collinear_share)
  if (factors$rank < ncol(design)) {
    dependent <- factors$pivot[seq_along(factors$pivot) > factors$rank]
    abort(
      "data", "The drift is collinear at the ", nrow(design), " data: ",
      describe_columns(drift$names, dependent),
      " follows from the other terms. Drop it from the formula."
    )
  }
  if (intrinsic && max(abs(qr.resid(factors, rep(1, nrow(design))))) > 1e-8) {
    abort(
      "argument", "An intrinsic field has no level of its own, so the formula ",
      "needs its intercept."
    )
  }
  backsolve(qr.R(factors), diag(sqrt(nrow(design)), ncol(design)))
}

#' What is left of some values after ordinary least squares
#' @param values Double vector.
#' @param columns Double matrix: a drift's, in the basis of drift_basis().
#' @noRd
least_squares_residuals <- function(values, columns) {
  values - c(columns %*% crossprod(columns, values)) / length(values)
}

#' Which coefficients make up the constant, and so share its unknown variance
#' under an intrinsic model?
#' @param design Double matrix: the drift's columns at the data.
#' @param basis Double matrix, from drift_basis().
#' @noRd
in_level <- function(design, basis) {
  constant <- qr.coef(qr(design %*% basis), rep(1, nrow(design)))
  abs(c(basis %*% constant)) * sqrt(colMeans(design^2)) > 1e-6
}
