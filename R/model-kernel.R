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
  replace(kernel, "terms", list(kernel$terms[which]))
}

#' Which terms vanish at every lag but 0?
#' @param kernel A kernel.
#' @noRd
is_white <- function(kernel) {
  vapply(kernel$terms, function(term) {
    nuggets <- Filter(function(f) trait(f, "white"), term$factors)
    maps <- do.call(rbind, lapply(nuggets, `[[`, "map"))
    length(nuggets) > 0 && all(colSums(maps != 0) > 0)
  }, NA)
}

#' The nugget of a kernel
#' @param kernel A kernel.
#' @noRd
white_terms <- function(kernel) {
  keep_terms(kernel, is_white(kernel))
}

#' Is the kernel unchanged by reversing any one axis?
#' @param kernel A kernel.
#' @noRd
is_even <- function(kernel) {
  kernel$axes == 1 || all(vapply(all_factors(kernel), is_even_factor, NA))
}

#' Is a factor known to be so?
#' @param factor A factor of a kernel.
#' @noRd
is_even_factor <- function(factor) {
  metric <- crossprod(factor$map)
  allowed <- 4 * .Machine$double.eps * tcrossprod(sqrt(diag(metric)))
  factor$of != "lag" && all((abs(metric) <= allowed)[upper.tri(metric)])
}

#' Is the kernel unchanged by reversing some axes together?
#' @param kernel A kernel.
#' @param axes Integer vector.
#' @noRd
is_reversible <- function(kernel, axes) {
  all(vapply(all_factors(kernel), function(factor) {
    metric <- crossprod(factor$map)
    bound <- tcrossprod(sqrt(diag(metric)))
    tied <- if (factor$of == "lag") bound else abs(metric)
    all((tied <= 4 * .Machine$double.eps * bound)[axes, -axes])
  }, NA))
}

#' Is the kernel a product of one function per axis?
#' @param kernel A kernel.
#' @noRd
is_separable <- function(kernel) {
  splits <- vapply(all_factors(kernel), function(factor) {
    own <- trait(factor, "separates") && factor$of == "distance"
    sum(colSums(factor$map != 0) > 0) <= 1 || (own && is_even_factor(factor))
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
  values <- .Call(
    C_kernel_matrix, request(kernel = kernel, from = from, to = to)
  )
  dim(values) <- c(nrow(from), nrow(to))
  values
}

#' Weighted sums of the kernel, with a row per sum and a column per point
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @param weights Double vector, one per row of `from`.
#' @param width Integer: the rows of `from` in each sum.
#' @noRd
kernel_sums <- function(kernel, from, weights, to, width = nrow(from)) {
  values <- .Call(C_kernel_sums, request(
    kernel = kernel, from = from, weights = weights, to = to, width = width,
    progress = new_progress("Kriging")
  ))
  dim(values) <- c(nrow(from) / width, nrow(to))
  values
}

#' The kernel at some lags
#' @param kernel A kernel.
#' @param lags Double matrix with one lag per row.
#' @noRd
kernel_values <- function(kernel, lags) {
  origin <- numeric(kernel$axes)
  .Call(C_kernel_matrix, request(kernel = kernel, from = lags, to = origin))
}

#' The kernel at lag 0
#' @param kernel A kernel.
#' @noRd
kernel_origin <- function(kernel) {
  kernel_values(kernel, numeric(kernel$axes))
}

#' One factor at values of t
#' @param factor A factor of a kernel.
#' @param t Double vector.
#' @noRd
factor_values <- function(factor, t) {
  factor$map <- matrix(1)
  term <- list(variance = 1, factors = list(factor))
  kernel_values(list(axes = 1, terms = list(term)), t)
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
