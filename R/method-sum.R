# The terms of a sum, each by its own method.

#' The candidate that gives each term its own method, if there are several
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
sum_candidates <- function(method, problem) {
  white <- is_white(problem$kernel)
  if (length(white) < 2 || all(white)) {
    return(list())
  }
  # Each term is likely to need a split, after a failure on the smallest torus.
  each <- unit_costs[["split"]] +
    2 * unit_costs[["torus_node"]] * prod(2 * problem$dim)
  cost <- length(white) * each
  list(new_candidate("sum", NULL, sum_recipe, bytes = 0, cost = cost))
}

#' Draw each term by itself. Their errors add up to a bound for the sum's.
#' @param problem A problem on a grid.
#' @param torus `NULL`.
#' @noRd
sum_recipe <- function(problem, torus) {
  kernel <- problem$kernel
  white <- is_white(kernel)
  piece <- problem
  piece$tol <- problem$tol / sum(!white)
  if (problem$intrinsic) {
    # An error in a covariance can count twice in the semivariogram.
    piece$variance <- error_unit(problem) / 2
  }
  inners <- lapply(which(!white), function(i) {
    piece <- with_kernel(piece, keep_terms(kernel, i))
    inner_sampler(piece, fixed_method())
  })
  recipe <- summed_recipe(inners, anchored = problem$intrinsic)
  parts <- unlist(lapply(recipe$parts, summands), recursive = FALSE)
  recipe$parts <- c(parts, nugget_parts(problem))
  recipe
}
