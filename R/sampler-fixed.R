# The list by which a named method chooses a sampler inside itself. Seeds must
# keep their fields, so its order never changes, whatever that of "auto" does.

#' The entries of the fixed list, for one problem
#' @param method A `field_method`, from fixed_method().
#' @param problem A problem.
#' @noRd
fixed_list <- function(method, problem) {
  if (is.null(problem$dim)) {
    return(points_list(problem))
  }
  offer <- function(method) offered_candidates(method, problem)
  dense <- offer("cholesky")
  ordered <- if (problem$intrinsic) {
    whole <- by_cost(c(offer("intrinsic"), dense))
    append(whole, offer("sum"), min(early_radii, length(whole)))
  } else {
    stationary_order(offer, dense, problem)
  }
  # Each ranks with the dearest so far, and a sum with the one before it.
  costs <- vapply(ordered, function(x) x$cost * (x$method != "sum"), 0)
  c(
    if (method$newer) newer_list(problem),
    Map(replace, ordered, "rank", cummax(costs))
  )
}

#' The candidates of a stationary model, in the fixed order
#' @param offer Function of a method that lists its candidates.
#' @param dense List: the candidate of a Cholesky factor.
#' @param problem A problem on a grid.
#' @noRd
stationary_order <- function(offer, dense, problem) {
  standard <- offer("standard")
  plain <- by_cost(c(standard[-1], offer("window")))
  splits <- offer("split")
  roomy <- if (all_compact(problem$kernel)) utils::tail(standard, 1)
  ordered <- c(
    cheaper_than(dense, standard[[1]]), standard[1],
    Filter(function(x) is_compact(x, problem), plain),
    by_cost(cheaper_than(c(dense, roomy), c(splits, standard)[[1]])),
    if (length(problem$dim) < 3) utils::head(splits, early_splits),
    offer("sum"),
    by_cost(c(plain, splits, dense, offer("optimal"), offer("cutoff")))
  )
  ordered[!duplicated(vapply(ordered, `[[`, "", "id"))]
}
