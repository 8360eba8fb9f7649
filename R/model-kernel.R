# A kernel is a model bound to a number of axes, in the form that C reads: each
# factor's scale, anisotropy and axis have become one matrix, `map`.
#
# Time is a further, last axis. So are several variables, which that axis
# numbers from 0; such a kernel has variances of 1, and keeps the model's `sd`.

#' The kernel of g, where the old lag is `basis %*% g`
#' @param kernel A kernel.
#' @param basis Numeric matrix with a row per old axis.
#' @noRd
change_basis <- function(kernel, basis) {
  kernel$axes <- ncol(basis)
  map_factors(kernel, function(factor) {
    factor$map <- factor$map %*% basis
    factor
  })
}

#' Some of a kernel's terms
#' @param kernel A kernel.
#' @param which Logical or integer vector.
#' @noRd
keep_terms <- function(kernel, which) {
  kernel$terms <- kernel$terms[which]
  kernel
}

#' Which terms vanish at every lag but 0?
#' @param kernel A kernel.
#' @noRd
is_white <- function(kernel) {
  .Call(C_white_terms, list(kernel = kernel))
}

#' The nugget of a kernel
#' @param kernel A kernel.
#' @noRd
white_terms <- function(kernel) {
  keep_terms(kernel, is_white(kernel))
}

#' Is the kernel the same when any one axis is reversed?
#' @param kernel A kernel.
#' @noRd
is_even <- function(kernel) {
  kernel$axes == 1 || all(vapply(all_factors(kernel), function(factor) {
    factor$of != "lag" && !any(tied_axes(factor))
  }, NA))
}

#' For each pair of different axes, whether a factor's distance ties them
#' @param factor A factor of a kernel.
#' @noRd
tied_axes <- function(factor) {
  metric <- crossprod(factor$map)
  bound <- tcrossprod(sqrt(diag(metric)))
  size <- if (factor$of == "lag") bound else abs(metric)
  size > 4 * .Machine$double.eps * bound & row(size) != col(size)
}

#' Is the kernel unchanged by reversing some axes together?
#' @param kernel A kernel.
#' @param axes Integer vector.
#' @noRd
is_reversible <- function(kernel, axes) {
  !any(unlist(lapply(all_factors(kernel), function(factor) {
    tied_axes(factor)[axes, -axes]
  })))
}

#' Is the kernel a product of one function per axis?
#' @param kernel A kernel.
#' @noRd
is_separable <- function(kernel) {
  splits <- vapply(all_factors(kernel), function(factor) {
    axes_used <- sum(colSums(factor$map != 0) > 0)
    family_splits <- trait(factor, "separates") && factor$of == "distance"
    axes_used <= 1 || (family_splits && !any(tied_axes(factor)))
  }, NA)
  length(kernel$terms) == 1 && all(splits) && !is_intrinsic(kernel)
}

#' Does every term vanish beyond some distance?
#' @param kernel A kernel.
#' @noRd
all_compact <- function(kernel) {
  all(is_white(kernel) | vapply(kernel$terms, function(term) {
    any(vapply(term$factors, trait, NA, "compact"))
  }, NA))
}

#' The kernel between two sets of points
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @noRd
kernel_matrix <- function(kernel, from, to = from) {
  .Call(C_kernel_matrix, list(kernel = kernel, from = from, to = to))
}

#' The weighted sum of the kernel over some points, at each of some others
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @param weights Double vector, one per row of `from`.
#' @noRd
kernel_sums <- function(kernel, from, weights, to) {
  .Call(C_kernel_sums, list(
    kernel = kernel, from = from, weights = weights, to = to,
    progress = new_progress("Kriging")
  ))
}

#' The kernel at some lags
#' @param kernel A kernel.
#' @param lags Double matrix with one lag per row.
#' @noRd
kernel_values <- function(kernel, lags) {
  c(kernel_matrix(kernel, lags, numeric(kernel$axes)))
}

#' The kernel at lag 0
#' @param kernel A kernel.
#' @noRd
kernel_origin <- function(kernel) {
  kernel_values(kernel, numeric(kernel$axes))
}

#' The points of a kernel that are each variable at the origin of space
#' @param count Number of variables.
#' @param axes Integer: the axes of space.
#' @noRd
variables_at_origin <- function(count, axes) {
  cbind(matrix(0, count, axes), seq_len(count) - 1)
}

#' The kernel less its nuggets
#' @param kernel A kernel.
#' @noRd
smooth_terms <- function(kernel) {
  keep_terms(kernel, !is_white(kernel))
}

#' The variance of a kernel's nuggets
#' @param kernel A kernel.
#' @noRd
kernel_nugget <- function(kernel) {
  kernel_origin(white_terms(kernel))
}

#' The kernel that is a product of some factors, with a variance of 1
#' @param factors List of a kernel's factors.
#' @noRd
product_kernel <- function(factors) {
  term <- list(variance = 1, factors = factors)
  list(axes = ncol(factors[[1]]$map), terms = list(term))
}

#' The smallest eigenvalue
#' @param x Symmetric double matrix.
#' @noRd
lowest_eigenvalue <- function(x) {
  min(eigen(x, symmetric = TRUE, only.values = TRUE)$values)
}

#' Is each factor of a kernel, its nugget aside, constant in some direction?
#' @param kernel A kernel.
#' @noRd
is_zonal <- function(kernel) {
  rows <- vapply(all_factors(smooth_terms(kernel)), function(x) nrow(x$map), 0)
  length(rows) > 0 && all(rows < kernel$axes)
}
