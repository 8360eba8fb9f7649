#' Cholesky and eigen decompositions
#'
#' These factor the covariance matrix of the places, so they take any model on
#' grids or scattered points, and singular matrices too. For `n` places, set-up
#' takes time in proportion to `n^3` and memory to `n^2`: a few thousand places
#' take a second or two. `"eigen"` is LAPACK's: it is far slower, and notices an
#' interrupt only when done.
#'
#' A model that is a product of one function per axis, such as a
#' [cov_separable()] or an unrotated [cov_gaussian()], is factored one axis at a
#' time, which makes large grids feasible.
#'
#' @return An object of class `field_method`, for [field_sampler()].
#' @family methods
#' @examples
#' points <- cbind(x = runif(200), y = runif(200))
#' sampler <- field_sampler(cov_gaussian(scale = 0.5), points, "cholesky")
#' sampler
#' plot(simulate(sampler))
#' @export
method_cholesky <- function() {
  new_method("cholesky")
}

#' @rdname method_cholesky
#' @export
method_eigen <- function() {
  new_method("eigen")
}

# A factor of this many rows takes a few seconds.
most_whole_rows <- 2500

# A factor may leave out a variance of this share of the tolerance.
negligible_share <- 1e-3

#' The candidate of a dense method
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
dense_candidates <- function(method, problem) {
  root <- if (method$name == "eigen") eigen_root else cholesky_root
  # A function of the lag is factored by axis only where the whole matrix is out
  # of reach, so that seeds keep their fields where it is not.
  by_axis <- length(problem$dim) > 1 && is_separable(problem$kernel) &&
    (problem$even || length(unmasked_values(problem$places)) > most_whole_rows)
  sizes <- if (by_axis) problem$dim else length(unmasked_values(problem$places))
  build <- if (by_axis) kronecker_recipe else dense_recipe
  factoring <- unit_costs[["dense_cube"]] * sizes^3 +
    unit_costs[["dense_entry"]] * sizes^2
  drawing <- if (by_axis) prod(sizes) * sum(sizes) else sizes^2
  list(new_candidate(
    method$name, NULL, function(problem, torus) build(problem, root),
    bytes = sum(dense_bytes(sizes)) + 8 * 3 * field_size(problem$places),
    cost = sum(factoring) + unit_costs[["dense_product"]] * drawing
  ))
}

#' Factor the covariance matrix of the unmasked places
#' @param problem A problem.
#' @param root Function: cholesky_root() or eigen_root().
#' @noRd
dense_recipe <- function(problem, root) {
  kernel <- problem$kernel
  index <- unmasked_values(problem$places)
  points <- problem_points(problem, index)
  values <- kernel_matrix(kernel, points)
  unit <- problem$variance
  if (problem$intrinsic) {
    # The covariance of Z(x) - Z(first place). An error in it can count twice in
    # the semivariogram.
    first <- kernel_matrix(kernel, points, problem_points(problem, 1))[, 1]
    unit <- (values[1] - min(values, first)) / 2
    values <- values + values[1] - outer(first, first, `+`)
  }
  result <- root(values, negligible_share * problem$tol * unit)
  block <- list(index = as.integer(index), factor = result$factor)
  new_recipe(
    parts = list(dense_part(field_size(problem$places), list(block))),
    error = if (result$error > 0) result$error / unit else 0,
    anchored = problem$intrinsic, details = list(rank = ncol(result$factor))
  )
}

#' Factor a separable kernel one axis at a time
#' @param problem A problem on a grid.
#' @param root Function: cholesky_root() or eigen_root().
#' @noRd
kronecker_recipe <- function(problem, root) {
  axes <- length(problem$dim)
  variance <- kernel_origin(problem$kernel)
  results <- lapply(seq_len(axes), function(a) {
    line <- change_basis(problem$kernel, diag(axes)[, a, drop = FALSE])
    nodes <- matrix(seq_len(problem$dim[a]) - 1)
    root(kernel_matrix(line, nodes) / variance, negligible_share * problem$tol)
  })
  bases <- lapply(results, `[[`, "factor")
  bases[[1]] <- bases[[1]] * sqrt(variance)
  errors <- vapply(results, `[[`, 0, "error")
  product <- axes_operator(bases)
  new_recipe(
    parts = list(mapped_part(product, white_part(product$columns))),
    error = expm1(sum(log1p(errors))) * variance / problem$variance,
    details = list(rank = vapply(bases, ncol, 0L))
  )
}
