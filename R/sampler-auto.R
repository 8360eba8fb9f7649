#' The automatic choice of method
#'
#' `"auto"` tries methods in order of expected cost, and returns the first that
#' is exact. Large attempts are first tried on a coarse grid, which rules most
#' failures out for almost nothing. The choice depends on the model, the places,
#' `tol` and the memory budget, and never on timings. `summary(sampler)$tried`
#' lists the attempts.
#'
#' | Method | Is tried for |
#' |---|---|
#' | [standard][method_standard], [window][method_window] | Any grid |
#' | [split][method_split], [multilevel][method_multilevel] | Long ranges |
#' | [cutoff][method_cutoff], [optimal][method_optimal] | What those leave |
#' | [intrinsic][method_intrinsic] | A [variogram_fbm()], and nothing else |
#' | [block][method_block] | Thin grids, variables, time and the sphere |
#' | [cholesky][method_cholesky] | Small grids, and up to 10,000 points |
#' | [neighbours][method_neighbours] | More points, if the error is accepted |
#'
#' It also tries these, which have no settings. Each can be asked for by name.
#'
#' | Method | For | Draws |
#' |---|---|---|
#' | `"sum"` | A sum of models | Each term by its own method |
#' | `"mixed"` | Separable variables or times | Mixtures of fields in space |
#' | `"waves"` | A [cov_bessel()] | A finite sum of waves |
#' | `"zonal"` | A singular [anisotropy()] | A field with fewer axes |
#' | `"layers"` | A range that is short on one of three axes | Waves of maps |
#'
#' @section Seeds:
#' | What | From a seed, in every release |
#' |---|---|
#' | A saved sampler, conditional or not | The same fields, up to rounding |
#' | A method that is named, without data | The same fields |
#' | `"auto"` | The same distribution, but perhaps by a better method |
#' | A new call of [condition_on()] | The same distribution, within its errors |
#'
#' @param patience Positive number, or `Inf`. The search may spend about 40
#'   seconds' work, or 110 times its first attempt's if that is more, and
#'   `patience` multiplies that limit. Work is counted from sizes, and never
#'   timed.
#' @return An object of class `field_method`, for [field_sampler()].
#' @family methods
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 64)
#' summary(field_sampler(model, field_grid(c(128, 128)), method_auto()))
#' @export
method_auto <- function(patience = 1) {
  if (!identical(patience, Inf)) {
    patience <- check_number(patience, "patience", 0, open = "lower")
  }
  new_method("auto", patience = if (patience != 1) patience)
}

# All that follows may be tuned, as no named method depends on it. To make
# "auto" favour a method, change its odds here, and not `unit_costs`.

# The work that "auto" may do; see `work_limit`, which is that of named methods.
auto_work_limit <- c(any = 4e10, times = 110)

# The smallest torus is tried at once if it has about so many nodes. With fewer
# a dense factor is as cheap, and with more multilevel embedding may be cheaper.
quick_nodes <- c(fewest = 2^10, most = 2^16)

# On a torus of up to so many times the grid's side, fields cost less than split
# ones. A wider torus works about once in `wide_odds` tries.
narrow_torus <- 2.5
wide_odds <- 10

# Beyond so many radii or splits, the terms of a sum are likelier to work.
early_radii <- 6
early_splits <- 2

# Where optimal embedding succeeds at all, it nearly always does by then.
auto_iterations <- 80

# No torus is likely to hold a range of so many times the grid's side.
hopeless_reach <- 16

# A rival of a single torus is taken only if it is so many times cheaper.
rival_odds <- 1.5

# Below this cost, listing and trying blocks would take longer than it saves.
least_block_cost <- 1e8

# A Cholesky factor of more scattered points takes many minutes.
most_dense_points <- 10000

#' The queue of "auto". On a small grid, listing candidates takes longer than
#' building one, so the smallest torus is tried before the list is made.
#' @param problem A problem.
#' @noRd
auto_queue <- function(problem) {
  nodes <- prod(2 * problem$dim)
  small <- nodes >= quick_nodes[["fewest"]] && nodes <= quick_nodes[["most"]]
  if (!small || problem$intrinsic || is_zonal(problem$kernel)) {
    return(auto_list(problem))
  }
  list(quick_candidate(problem), listed(auto_list))
}

#' Standard embedding on the smallest torus, ranked before all else. Its
#' kernel is `quick`, so its values may differ in the last place.
#' @param problem A problem on a grid.
#' @noRd
quick_candidate <- function(problem) {
  quick <- problem
  quick$kernel$quick <- TRUE
  smallest <- method_table$standard$candidates(list(rungs = 0), quick)[[1]]
  candidate <- new_candidate(
    "standard", smallest$torus,
    function(problem, torus) smallest$build(quick, torus),
    smallest$bytes, smallest$cost
  )
  # It has the id that the list would give it, so that it is not built twice.
  c(candidate, rank = -1, id = "standard 1")
}

#' The list of "auto"
#' @param problem A problem.
#' @noRd
auto_list <- function(problem) {
  if (is.null(problem$dim)) {
    return(auto_points_list(problem))
  }
  c(
    auto_embeddings(problem),
    auto_rivals(problem),
    list(listed("cholesky"), listed("sum", least = unit_costs[["split"]])),
    if (far_too_wide(problem)) list(listed("layers", odds = 0))
  )
}

#' The methods that embed in a single torus
#' @param problem A problem on a grid.
#' @noRd
auto_embeddings <- function(problem) {
  # In 3-D the others are dear enough, and wide tori are quickly ruled out.
  long_odds <- if (length(problem$dim) < 3) wide_odds else 1
  favour_first <- function(count) {
    function(candidates) ifelse(seq_along(candidates) <= count, 1, long_odds)
  }
  if (problem$intrinsic) {
    return(list(listed("intrinsic", favour_first(early_radii))))
  }
  favour_narrow <- function(candidates) {
    ifelse(vapply(candidates, has_narrow_torus, NA, problem), 1, long_odds)
  }
  standard_odds <- function(candidates) {
    odds <- favour_narrow(candidates)
    # A model of compact support is sure to embed on the last torus.
    if (all_compact(problem$kernel)) {
      odds[length(odds)] <- 1
    }
    odds
  }
  nodes <- prod(2 * problem$dim)
  torus_cost <- 2 * unit_costs[["embedding"]] +
    unit_costs[["torus_node"]] * nodes
  split_cost <- unit_costs[["split"]] +
    unit_costs[["torus_node"]] * prod(problem$dim)
  list(
    listed("standard", standard_odds),
    listed("window", favour_narrow, least = torus_cost),
    listed("split", favour_first(early_splits), least = split_cost),
    listed("cutoff", long_odds, least = long_odds * torus_cost),
    listed(
      "optimal", long_odds,
      least = long_odds * unit_costs[["optimal_node"]] * nodes,
      settings = list(max_iterations = auto_iterations)
    )
  )
}

#' Is a candidate's torus so small that its fields cost less than split ones?
#' @param candidate A candidate.
#' @param problem A problem on a grid.
#' @noRd
has_narrow_torus <- function(candidate, problem) {
  all(candidate$torus <= fast_size(narrow_torus * problem$dim))
}

#' Is the model one compact term in 3-D, which on two axes reaches so far that
#' no torus is likely to hold it?
#' @param problem A problem on a grid.
#' @noRd
far_too_wide <- function(problem) {
  one_compact_term <- length(problem$dim) == 3 && all_compact(problem$kernel) &&
    length(smooth_terms(problem$kernel)$terms) == 1
  if (!one_compact_term) {
    return(FALSE)
  }
  reach <- kernel_reach(problem)
  sum(is.finite(reach) & reach > hopeless_reach * problem$dim) >= 2
}

#' The methods that have no single torus, and are taken over one only if they
#' are clearly cheaper
#' @param problem A problem on a grid.
#' @noRd
auto_rivals <- function(problem) {
  dim <- problem$dim
  levels_cost <- 3 * unit_costs[["level"]] + unit_costs[["multilevel"]] +
    unit_costs[["torus_node"]] * prod(dim)
  multilevel_cost <- max(levels_cost, planning_cost(problem$kernel))
  block_cost <- max(
    least_block_cost, unit_costs[["block_pair_node"]] * min(dim) / 2 * prod(dim)
  )
  # With one site, block embedding is the standard one, and is left out.
  block_odds <- function(candidates) {
    ifelse(vapply(candidates, has_one_site, NA), NA, rival_odds)
  }
  list(
    listed("zonal", rival_odds),
    listed("waves", rival_odds, least = rival_odds * levels_cost),
    listed("layers", rival_odds, least = rival_odds * levels_cost),
    listed("multilevel", rival_odds, least = rival_odds * multilevel_cost),
    listed("block", block_odds, least = rival_odds * block_cost)
  )
}

#' The list for values that make no grid of up to three axes
#' @param problem A problem.
#' @param most_dense Number: up to so many values always get a Cholesky factor.
#' @noRd
auto_points_list <- function(problem, most_dense = most_dense_points) {
  variables_on_grid <- is_flat_grid(problem$places) &&
    !is.null(problem$kernel$sd)
  last <- if (auto_takes_dense(problem, most_dense)) {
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

#' Does that list end in a Cholesky factor, and not in neighbours?
#' @inheritParams auto_points_list
#' @noRd
auto_takes_dense <- function(problem, most_dense) {
  count <- length(unmasked_values(problem$places))
  if (count <= most_dense) {
    return(TRUE)
  }
  # On a line, and for an intrinsic model, the choice stays exact while it can.
  stays_exact <- problem$intrinsic || problem$kernel$axes == 1
  stays_exact && wants_exact(problem) && dense_bytes(count) <= memory_budget()
}
