# The list by which a named method chooses a sampler inside itself.
#
# A named method must draw the same fields from a seed in every release, so no
# order or number here may change. Much of this file repeats sampler-auto.R on
# purpose: "auto" may be tuned, and this copy must not follow it. tools/layers.R
# checks that nothing here uses that file.

# The terms of a sum are tried after so many radii of intrinsic embedding, or
# so many splits.
fixed_early_radii <- 6
fixed_early_splits <- 2

# Tori of up to so many times the grid's side are tried before any split.
fixed_narrow_torus <- 2.5

# The most steps of optimal embedding.
fixed_iterations <- 80

# A rival of a single torus ranks at so many times its cost.
fixed_rival_odds <- 1.5

# Block embedding is not listed until the search has come to this cost.
fixed_least_block_cost <- 1e8

# Up to so many scattered points always get a Cholesky factor.
fixed_dense_points <- 10000

#' The entries of the fixed list, for one problem
#' @param method A `field_method`, from fixed_method().
#' @param problem A problem.
#' @noRd
fixed_list <- function(method, problem) {
  if (is.null(problem$dim)) {
    return(fixed_points_list(problem))
  }
  ordered <- if (problem$intrinsic) {
    fixed_intrinsic_order(problem)
  } else {
    fixed_stationary_order(problem)
  }
  # Each ranks with the dearest so far, and a sum with the one before it.
  costs <- vapply(ordered, function(candidate) {
    if (candidate$method == "sum") 0 else candidate$cost
  }, 0)
  c(
    if (method$rivals) fixed_rivals(problem),
    with_ranks(ordered, cummax(costs))
  )
}

#' The candidates of an intrinsic model, in the fixed order
#' @param problem A problem on a grid.
#' @noRd
fixed_intrinsic_order <- function(problem) {
  offer <- function(name) offered_candidates(name, problem)
  whole <- by_cost(c(offer("intrinsic"), offer("cholesky")))
  append(whole, offer("sum"), after = min(fixed_early_radii, length(whole)))
}

#' The candidates of a stationary model, in the fixed order
#' @param problem A problem on a grid.
#' @noRd
fixed_stationary_order <- function(problem) {
  offer <- function(name, ...) offered_candidates(name, problem, list(...))
  is_narrow <- function(candidate) {
    all(candidate$torus <= fast_size(fixed_narrow_torus * problem$dim))
  }
  dense <- offer("cholesky")
  standard <- offer("standard")
  larger_tori <- by_cost(c(standard[-1], offer("window")))
  splits <- offer("split")
  # A model of compact support is sure to embed on the last torus.
  sure <- if (all_compact(problem$kernel)) utils::tail(standard, 1)
  benchmark <- if (length(splits) > 0) splits[[1]] else standard[[1]]
  ordered <- c(
    cheaper_than(dense, standard[[1]]$cost),
    standard[1],
    Filter(is_narrow, larger_tori),
    by_cost(cheaper_than(c(dense, sure), benchmark$cost)),
    if (length(problem$dim) < 3) utils::head(splits, fixed_early_splits),
    offer("sum"),
    by_cost(c(
      larger_tori, splits, dense,
      offer("optimal", max_iterations = fixed_iterations), offer("cutoff")
    ))
  )
  ordered[!duplicated(vapply(ordered, `[[`, "", "id"))]
}

#' The methods that have no single torus, and are taken over one only if they
#' are clearly cheaper
#' @param problem A problem on a grid.
#' @noRd
fixed_rivals <- function(problem) {
  dim <- problem$dim
  odds <- fixed_rival_odds
  levels_cost <- 3 * unit_costs[["level"]] + unit_costs[["multilevel"]] +
    unit_costs[["torus_node"]] * prod(dim)
  multilevel_cost <- max(levels_cost, planning_cost(problem$kernel))
  block_cost <- max(
    fixed_least_block_cost,
    unit_costs[["block_pair_node"]] * min(dim) / 2 * prod(dim)
  )
  # With one site, block embedding is the standard one, and is left out.
  block_odds <- function(candidates) {
    ifelse(vapply(candidates, has_one_site, NA), NA, odds)
  }
  list(
    listed("zonal", odds),
    listed("waves", odds, least = odds * levels_cost),
    listed("layers", odds, least = odds * levels_cost),
    listed("multilevel", odds, least = odds * multilevel_cost),
    listed("block", block_odds, least = odds * block_cost)
  )
}

#' The fixed list for values that make no grid of up to three axes
#' @param problem A problem.
#' @noRd
fixed_points_list <- function(problem) {
  variables_on_grid <- is_flat_grid(problem$places) &&
    !is.null(problem$kernel$sd)
  last <- if (fixed_takes_dense(problem)) {
    listed("cholesky", last_resort = TRUE)
  } else {
    listed("neighbours", odds = Inf, last_resort = TRUE)
  }
  non_empty(list(
    if (has_even_axis(problem)) listed("block"),
    if (variables_on_grid) listed("split", least = unit_costs[["split"]]),
    last
  ))
}

#' Does the fixed list end in a Cholesky factor, and not in neighbours?
#' @param problem A problem.
#' @noRd
fixed_takes_dense <- function(problem) {
  count <- length(unmasked_values(problem$places))
  if (count <= fixed_dense_points) {
    return(TRUE)
  }
  # On a line, and for an intrinsic model, the choice stays exact while it can.
  stays_exact <- problem$intrinsic || problem$kernel$axes == 1
  stays_exact && wants_exact(problem) && dense_bytes(count) <= memory_budget()
}
