#' The automatic choice of method
#'
#' `"auto"` tries methods in stages, cheapest first within each, and returns the
#' first that is exact. Large attempts are first tried on a coarse grid, which
#' rules most failures out for almost nothing. The choice depends on the model,
#' the places, `tol` and the memory budget, and never on timings.
#' `summary(sampler)$tried` lists the attempts.
#'
#' On a grid, the stages are:
#' 1. Cholesky if the grid is tiny, and [standard][method_standard] embedding on
#'    the smallest torus, which is below `2 * N` for a short range.
#' 2. Standard and [window][method_window] embedding on tori up to a quarter
#'    wider.
#' 3. In 1-D and 2-D, [split][method_split] embedding, or a cheaper method that
#'    is sure to work.
#' 4. The terms of a sum, each by its own method. Summaries call this `"sum"`.
#' 5. Larger tori; [cut-off][method_cutoff], [optimal][method_optimal] and, in
#'    3-D, split embedding; and [Cholesky][method_cholesky]. Attempts that would
#'    take over half a minute, and a hundred times the first, are left out.
#'
#' Five methods go ahead of any attempt that is expected to cost 1.5 times as
#' much:
#' * [multilevel][method_multilevel] embedding, which takes most large grids
#'   and long ranges;
#' * `"waves"`, for [cov_bessel()]: a finite sum of waves with normal
#'   amplitudes, from a Gauss rule for its spectrum;
#' * `"zonal"`, for a singular [anisotropy()]: a field with fewer axes;
#' * `"layers"`, for a range that is short along one of three axes only: a field
#'   in 2-D for each wave along that axis;
#' * [block][method_block] embedding, as for a thin grid.
#'
#' Otherwise a model with a [variogram_fbm()] gets [intrinsic][method_intrinsic]
#' embedding, which a stationary model never does. Up to 10,000 scattered points
#' get Cholesky. More get [a lattice and neighbours][method_neighbours], if
#' `approximate = TRUE` or if that reaches `tol`.
#'
#' With several variables or time, each separable term is a mixture of fields in
#' space that are chosen as above. Summaries call this `"mixed"`. For the other
#' terms, even times on a grid of one or two axes are a further axis. Otherwise
#' those terms, and any model on the sphere, get block embedding where it is
#' cheaper than Cholesky, and a multivariate Matern of long range gets split
#' embedding. Where those fail, the values are taken as scattered points.
#'
#' @param patience Positive number, or `Inf`. The search gives up when the
#'   attempts that failed add up to five or ten seconds' work, or to ten times
#'   the first attempt's. `patience` multiplies that limit. Work is estimated
#'   from the sizes, and not timed.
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
  if (inherits(method, "field_method")) {
    method <- check_object(method, "method", "field_method", "a method")
    check_choice(
      method[["name"]], "the method's name", c("auto", method_names())
    )
    return(method)
  }
  if (identical(method, "auto")) {
    return(method_auto())
  }
  name <- check_choice(method, "method", c("auto", method_names()))
  (method_traits(name)$constructor %||% method_auto)()
}

# A Cholesky factor of more scattered points takes many minutes.
most_dense_points <- 10000

#' One stage of the automatic choice
#' @param kind String: the problems that it is for; see problem_kind().
#' @param candidates Function of `offer`, from new_offers(), and the problem.
#' @noRd
stage <- function(kind, candidates) {
  list(kind = kind, candidates = candidates)
}

#' What kind of problem the stages see
#' @param problem A problem.
#' @noRd
problem_kind <- function(problem) {
  if (!is.null(problem$dim)) {
    return(if (problem$intrinsic) "intrinsic grid" else "grid")
  }
  "points"
}

#' The method for a problem's values as scattered points
#' @param problem A problem.
#' @noRd
points_method <- function(problem) {
  count <- length(unmasked_values(problem$places))
  many <- count > most_dense_points && !stays_dense(problem, count)
  if (many) "neighbours" else "cholesky"
}

#' On a line, and for an intrinsic model, the choice stays exact while it can
#' @param problem A problem of scattered points.
#' @param count Number: how many.
#' @noRd
stays_dense <- function(problem, count) {
  (problem$intrinsic || problem$kernel$axes == 1) && !problem$approximate &&
    problem$tol <= default_tol && dense_bytes(count) <= memory_budget()
}

# The search takes the stages of its kind in order, and tries no candidate
# twice.
auto_stages <- list(
  stage("points", function(offer, problem) {
    last <- c(offer(points_method(problem))[[1]], last_resort = TRUE)
    blocks <- if (has_even_axis(problem)) offer("block")
    if (is_flat_grid(problem$places) && !is.null(problem$kernel$sd)) {
      splits <- affordable(blocks[[1]], offer("split"))
      blocks <- by_cost(c(blocks, splits))
    }
    exact <- last$method == "cholesky"
    c(if (exact) cheaper_than(blocks, last) else blocks, list(last))
  }),
  stage("intrinsic grid", function(offer, problem) {
    utils::head(whole_intrinsic(offer), early_radii)
  }),
  stage("intrinsic grid", function(offer, problem) offer("sum")),
  stage("intrinsic grid", function(offer, problem) whole_intrinsic(offer)),
  stage("intrinsic grid", function(offer, problem) {
    affordable(offer("intrinsic")[[1]], challengers(offer, problem))
  }),
  stage("grid", function(offer, problem) {
    c(cheaper_than(offer("cholesky"), simplest(offer)), list(simplest(offer)))
  }),
  stage("grid", function(offer, problem) {
    widest <- fast_size(compact_torus * problem$dim)
    Filter(function(x) all(x$torus <= widest), plain_embeddings(offer))
  }),
  stage("grid", function(offer, problem) {
    # A model of compact support is sure to embed on the last standard torus.
    roomy <- if (all_compact(problem$kernel)) utils::tail(offer("standard"), 1)
    rival <- c(affordable_splits(offer), list(simplest(offer)))[[1]]
    by_cost(cheaper_than(c(offer("cholesky"), roomy), rival))
  }),
  stage("grid", function(offer, problem) {
    if (length(problem$dim) < 3) {
      utils::head(affordable_splits(offer), early_splits)
    }
  }),
  stage("grid", function(offer, problem) offer("sum")),
  stage("grid", function(offer, problem) {
    if (far_too_wide(problem)) offer("layers")
  }),
  stage("grid", function(offer, problem) {
    optimal <- offer("optimal", max_iterations = auto_iterations)
    limit <- list(cost = patience[["further_optimal"]])
    by_cost(affordable(simplest(offer), c(
      plain_embeddings(offer), offer("split"), offer("cholesky"), optimal[1],
      cheaper_than(optimal[-1], limit), offer("cutoff")
    )))
  }),
  stage("grid", function(offer, problem) {
    affordable(simplest(offer), challengers(offer, problem))
  })
)

# A field on a torus up to this many times the grid costs less than a split one.
compact_torus <- 2.5
# In sides of the grid.
hopeless_reach <- 16
# Beyond so many radii or splits, the terms of a sum are likelier to work.
early_radii <- 6
early_splits <- 2
# Where optimal embedding succeeds at all, it nearly always does by then.
auto_iterations <- 80

#' The methods that may go ahead of the stages, in order of cost
#' @param offer Function, from new_offers().
#' @param problem A problem. One that is `settled` has none: it serves a named
#'   method, whose seeds must keep their fields, or needs a single torus.
#' @param limit Number: the most that they may cost.
#' @noRd
challengers <- function(offer, problem, limit = Inf) {
  if (is.null(problem$dim) || isTRUE(problem$settled)) {
    return(list())
  }
  # Planning the levels takes longer than a small embedding does.
  least <- 3 * unit_costs[["level"]] + unit_costs[["multilevel"]] +
    unit_costs[["torus_node"]] * prod(problem$dim)
  worth <- c(
    zonal = TRUE, waves = limit > least, layers = limit > least,
    multilevel = limit > max(least, planning_cost(problem$kernel)),
    block = limit > max(slow_setup, least_block_cost(problem$dim))
  )
  found <- unlist(lapply(names(which(worth)), offer), recursive = FALSE)
  # With no dense axis, block embedding is the standard one.
  by_cost(Filter(function(x) {
    x$cost <= limit && is.null(x$refusal) && !identical(x[["sites"]], 1)
  }, found))
}

# Below this cost, listing and trying the blocks would take longer than it
# saves.
slow_setup <- 1e8

#' No block embedding of a grid that has a dense axis costs less than this
#' @param dim Numeric vector: the grid's nodes per axis.
#' @noRd
least_block_cost <- function(dim) {
  unit_costs[["block_pair_node"]] * min(dim) / 2 * prod(dim)
}

#' Is a compact model so wide on two axes that no torus is likely to hold it?
#' @param problem A problem on a grid.
#' @noRd
far_too_wide <- function(problem) {
  !problem$settled && all_compact(problem$kernel) &&
    sum(kernel_reach(problem) > hopeless_reach * problem$dim) > 1
}

#' Standard embedding on the smallest torus
#' @param offer Function, from new_offers().
#' @noRd
simplest <- function(offer) {
  offer("standard")[[1]]
}

#' The other standard embeddings and the windows, in order of cost
#' @inheritParams simplest
#' @noRd
plain_embeddings <- function(offer) {
  by_cost(c(offer("standard")[-1], offer("window")))
}

#' The split embeddings that are worth waiting for
#' @inheritParams simplest
#' @noRd
affordable_splits <- function(offer) {
  affordable(simplest(offer), offer("split"))
}

#' The ways to draw an intrinsic model in one piece, in order of cost
#' @inheritParams simplest
#' @noRd
whole_intrinsic <- function(offer) {
  embeddings <- offer("intrinsic")
  by_cost(c(embeddings, affordable(embeddings[[1]], offer("cholesky"))))
}
