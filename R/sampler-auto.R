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
#' | `"auto"` | The same law, but perhaps by a better method |
#' | A new call of [condition_on()] | The same law, within the stated errors |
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

#' The user's `method`, as a method
#' @param method Any R object.
#' @noRd
as_method <- function(method) {
  names <- names(method_table)
  if (inherits(method, "field_method")) {
    method <- check_object(method, "method", "field_method", "a method")
    check_choice(method[["name"]], "the method's name", names)
    return(method)
  }
  default_method(check_choice(method, "method", names))
}

#' One method of a list
#' @param method String, or a function of the problem that gives more entries.
#' @param odds Number, or a function of its candidates that gives one for each:
#'   what their cost is multiplied by, to rank them.
#' @param least Number: no rank is lower. Listing candidates takes time, so it
#'   waits until the search has come so far.
#' @noRd
listed <- function(method, odds = 1, least = 0) {
  list(method = method, odds = odds, rank = least)
}

#' The queue of "auto". On a small grid, listing candidates takes longer than
#' building one, so the smallest torus is tried before the list is made.
#' @param problem A problem.
#' @noRd
auto_queue <- function(problem) {
  nodes <- prod(2 * problem$dim)
  if (problem$intrinsic || nodes < quick_nodes[1] || nodes > quick_nodes[2] ||
    is_zonal(problem$kernel)) {
    return(auto_list(problem))
  }
  problem$kernel$quick <- TRUE
  first <- method_table$standard$candidates(list(rungs = 0), problem)[[1]]
  build <- first$build
  first[c("build", "screen")] <- list(function(...) build(problem, ..2), NULL)
  list(c(first, rank = -1, id = "standard 1"), listed(auto_list))
}

# The nodes of such a torus. Below them a dense factor is as cheap, and above
# them multilevel embedding may be cheaper.
quick_nodes <- c(2^10, 2^16)

#' The list of "auto"
#' @param problem A problem.
#' @noRd
auto_list <- function(problem) {
  if (is.null(problem$dim)) {
    return(points_list(problem))
  }
  # In 3-D the others are dear enough, and wide tori are quickly ruled out.
  wide <- if (length(problem$dim) < 3) wide_odds else 1
  by_torus <- function(candidates) {
    ifelse(vapply(candidates, is_compact, NA, problem), 1, wide)
  }
  early <- function(count) function(x) ifelse(seq_along(x) <= count, 1, wide)
  nodes <- prod(2 * problem$dim)
  torus <- 2 * unit_costs[["embedding"]] + unit_costs[["torus_node"]] * nodes
  split <- unit_costs[["split"]] +
    unit_costs[["torus_node"]] * prod(problem$dim)
  own <- if (problem$intrinsic) {
    list(listed("intrinsic", early(early_radii)))
  } else {
    list(
      listed("standard", function(x) {
        # A model of compact support is sure to embed on the last torus.
        replace(by_torus(x), length(x) * all_compact(problem$kernel), 1)
      }),
      listed("window", by_torus, torus),
      listed("split", early(early_splits), split),
      listed("cutoff", wide, wide * torus),
      listed("optimal", wide, wide * unit_costs[["optimal_node"]] * nodes)
    )
  }
  c(own, newer_list(problem), list(
    listed("cholesky"), listed("sum", least = unit_costs[["split"]])
  ), if (far_too_wide(problem)) list(listed("layers", 0)))
}

# A torus over 2.5 times the grid works about once in so many tries.
wide_odds <- 10
# Beyond so many radii or splits, the terms of a sum are likelier to work.
early_radii <- 6
early_splits <- 2
# Where optimal embedding succeeds at all, it nearly always does by then.
auto_iterations <- 80

#' Is a candidate's torus so small that its fields cost less than split ones?
#' @param candidate A candidate.
#' @param problem A problem.
#' @noRd
is_compact <- function(candidate, problem) {
  all(candidate$torus <= fast_size(2.5 * problem$dim))
}

#' Is one compact term over 16 times the grid on two axes, so that no torus is
#' likely to hold it?
#' @param problem A problem.
#' @noRd
far_too_wide <- function(problem) {
  solid <- length(problem$dim) == 3 && all_compact(problem$kernel) &&
    length(smooth_terms(problem$kernel)$terms) == 1
  reach <- if (solid) kernel_reach(problem)
  sum(is.finite(reach) & reach > 16 * problem$dim) > 1
}

#' The methods that are taken over a torus only if they are a third cheaper
#' @param problem A problem on a grid.
#' @noRd
newer_list <- function(problem) {
  dim <- problem$dim
  levels <- 3 * unit_costs[["level"]] + unit_costs[["multilevel"]] +
    unit_costs[["torus_node"]] * prod(dim)
  # Below 1e8, listing and trying the blocks would take longer than it saves.
  blocks <- max(1e8, unit_costs[["block_pair_node"]] * min(dim) / 2 * prod(dim))
  margin <- 1.5
  list(
    listed("zonal", margin), listed("waves", margin, margin * levels),
    listed("layers", margin, margin * levels),
    listed(
      "multilevel", margin, margin * max(levels, planning_cost(problem$kernel))
    ),
    listed("block", least = margin * blocks, function(x) {
      # With no dense axis, block embedding is the standard one.
      ifelse(vapply(x, function(x) identical(x[["sites"]], 1), NA), NA, margin)
    })
  )
}

#' The list for values that make no grid of up to three axes
#' @param problem A problem.
#' @noRd
points_list <- function(problem) {
  count <- length(unmasked_values(problem$places))
  # On a line, and for an intrinsic model, the choice stays exact while it can.
  dense <- count <= most_dense_points || all(
    problem$intrinsic || problem$kernel$axes == 1, !problem$approximate,
    problem$tol <= default_tol, dense_bytes(count) <= memory_budget()
  )
  last <- if (dense) listed("cholesky") else listed("neighbours", Inf)
  c(
    if (has_even_axis(problem)) list(listed("block")),
    if (is_flat_grid(problem$places) && !is.null(problem$kernel$sd)) {
      list(listed("split", least = unit_costs[["split"]]))
    },
    list(c(last, last_resort = TRUE))
  )
}

# A Cholesky factor of more scattered points takes many minutes.
most_dense_points <- 10000

#' The candidates of a method in a list, each with an `id`; none if it does not
#' apply
#' @param name String.
#' @param problem A problem.
#' @noRd
offered_candidates <- function(name, problem) {
  method <- default_method(name)
  method$max_iterations <- if (name == "optimal") auto_iterations
  candidates <- tryCatch(
    if (is.null(method_lack(name, problem))) {
      method_table[[name]]$candidates(method, problem)
    },
    circembed_error_method = function(e) list()
  )
  ids <- sprintf("%s %d", method$name, seq_along(candidates))
  lapply(seq_along(ids), function(i) c(candidates[[i]], id = ids[i]))
}
