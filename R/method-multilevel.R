#' Multilevel embedding
#'
#' Draws the short ranges of a model on a [torus][method_standard] that is only
#' about a hundred nodes wider than the grid. Longer ranges are smooth, so they
#' are drawn on ever coarser lattices and interpolated; the longest are a random
#' polynomial. The range hardly affects the time.
#'
#' It takes the families that are weighted sums of Gaussian models: the
#' exponential, Gaussian, Matern, powered exponential and Cauchy, and
#' [variogram_fbm()]. They may be added, and have a nugget and any anisotropy.
#' The error is a bound for every pair of nodes.
#'
#' For a [cov_function()] of distance, or a product with one anisotropy, the
#' mixture is fitted, in about a third of a second. That works if the model is
#' valid in every dimension and, unlike the Gaussian, has a spread of ranges.
#'
#' @param factor `NULL` to choose, or an integer from 2 to 64: each lattice
#'   is so many times coarser than the one before, on the axis of longest range.
#' @return An object of class `field_method`, for [field_sampler()].
#' @family methods
#' @examples
#' grid <- field_grid(c(512, 512), extent = 1)
#' sampler <- field_sampler(cov_matern(1.5, scale = 0.5), grid, "multilevel")
#' sampler
#' plot(simulate(sampler))
#' @export
method_multilevel <- function(factor = NULL) {
  new_method(
    "multilevel",
    factor = if (!is.null(factor)) check_count(factor, "factor", 2, 64)
  )
}

# Rounding leaves errors of about this size, so no plan aims lower.
finest_accuracy <- 1e-13

#' The one candidate
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
multilevel_candidates <- function(method, problem) {
  kernel <- problem$kernel
  smooth <- smooth_terms(kernel)
  # An error in a covariance can count twice in the semivariogram.
  unit <- if (problem$intrinsic) error_unit(problem) / 2 else problem$variance
  groups <- shared_metrics(smooth)
  request <- list(
    dim = problem$dim, unit = unit, factor = method[["factor"]] %||% 0,
    allowed = unit * max(problem$tol, finest_accuracy) / max(length(groups), 1),
    costs = as.list(unit_costs)
  )
  plans <- lapply(groups, function(group) plan_levels(c(group, request)))
  total_nodes <- function(name) {
    sum(unlist(lapply(plans, function(plan) lapply(plan[[name]], prod))))
  }
  # An even spectrum is stored halved on every further axis.
  saving <- if (problem$even) 2^(length(problem$dim) - 1) else 1
  list(new_candidate(
    "multilevel", NULL,
    function(problem, torus) multilevel_recipe(problem, plans, unit),
    bytes = 8 * (4 * total_nodes("tori") / saving + 2 * total_nodes("dims")),
    cost = planning_cost(smooth) + sum(vapply(plans, `[[`, 0, "cost"))
  ))
}

#' A kernel's terms in groups that share a `map`
#' @param kernel A kernel.
#' @noRd
shared_metrics <- function(kernel) {
  group_terms(kernel, lapply(kernel$terms, function(term) {
    map <- term$factors[[1]]$map
    for (factor in term$factors) {
      if (!may_be_mixture(factor) || !same_metric(factor$map, map)) {
        abort_no_mixture()
      }
    }
    map
  }))
}

#' Could a factor be a mixture of Gaussians of one distance?
#' @param factor A factor of a kernel.
#' @noRd
may_be_mixture <- function(factor) {
  family_mixes <- trait(factor, "user") || trait(factor, "mixture")
  family_mixes && factor$of == "distance" && any(factor$map != 0)
}

#' Refuse a model that has no levels
#' @noRd
abort_no_mixture <- function() {
  abort_method(
    "multilevel", "a sum of mixtures of Gaussians, ",
    "such as the exponential, Matern and Cauchy families, which the model is ",
    "not. Use \"auto\"."
  )
}

#' A request for levels, with their mixture, sizes and cost; see
#' src/method/levels.h
#' @param request List with a `kernel` of one `map`, and what is asked of it.
#' @noRd
plan_levels <- function(request) {
  # A user's function need not be defined beyond the grid's own lags.
  plan <- tryCatch(
    .Call(C_plan_levels, request),
    circembed_error_function = function(e) abort_no_mixture()
  )
  if (!is.finite(plan$error)) {
    abort_no_mixture()
  }
  if (!is.finite(plan$cost)) {
    abort(
      "method", "The anisotropy is too strong for method \"multilevel\". Use ",
      "\"auto\"."
    )
  }
  c(request, plan)
}

#' The `part` that a plan stands for, and a bound on its `error`
#' @param plan List, from plan_levels().
#' @noRd
build_levels <- function(plan) {
  levels <- .Call(C_build_levels, plan)
  part <- NULL
  for (i in rev(seq_along(levels))) {
    part <- level_part(plan, i, levels[[i]], coarser = part)
  }
  list(
    part = unsheared_part(part, plan$box, plan$dim),
    error = plan$error + sum(vapply(levels, `[[`, 0, "error"))
  )
}

#' The field on one level's lattice: its own band of ranges, the coarser levels
#' interpolated, and any polynomial
#' @param plan List, from plan_levels().
#' @param i Integer: the level, from 1 for the finest.
#' @param level List, as `level_parts` in src/method/levels.h.
#' @param coarser `NULL` on the last level, or a part: the next level's field.
#' @noRd
level_part <- function(plan, i, level, coarser) {
  dim <- plan$dims[[i]]
  band <- if (!is.null(level$spectrum)) {
    torus_part(dim, c(level, list(torus = plan$tori[[i]], even = plan$even)))
  } else if (i == 1 && plan$nugget > 0) {
    white_part(prod(dim), sqrt(plan$nugget))
  } else {
    expanded_part(level$band)
  }
  # The axes are refined in turn, so those after this one are still coarse.
  refiners <- lapply(which(lengths(level$taps) > 0), function(axis) {
    sizes <- ifelse(seq_along(dim) > axis, plan$dims[[i + 1]], dim)
    refine_operator(sizes, axis, level$taps[[axis]])
  })
  refined <- if (!is.null(coarser)) {
    mapped_part(do.call(chain_operator, refiners), coarser)
  }
  polynomial <- if (length(level$polynomial$blocks) > 0) {
    expanded_part(level$polynomial)
  }
  parts <- non_empty(list(band, refined, polynomial))
  if (length(parts) > 0) sum_part(parts) else white_part(prod(dim), 0)
}

#' Build the levels of each metric
#' @param problem A problem on a grid.
#' @param plans List of lists, from plan_levels().
#' @param unit Number: what the error is relative to.
#' @noRd
multilevel_recipe <- function(problem, plans, unit) {
  # The first torus takes the nugget for nothing, if it has the grid's own axes.
  hosts <- which(vapply(plans, function(plan) {
    length(plan$tori[[1]]) == length(problem$dim)
  }, NA))
  if (length(hosts) > 0) {
    host <- hosts[1]
    plans[[host]]$nugget <- plans[[host]]$nugget + kernel_nugget(problem$kernel)
  }
  nugget <- if (length(hosts) == 0) nugget_parts(problem)
  built <- lapply(plans, build_levels)
  new_recipe(
    parts = c(lapply(built, `[[`, "part"), nugget),
    error = sum(vapply(built, `[[`, 0, "error")) / unit,
    anchored = problem$intrinsic,
    details = list(
      levels = if (length(plans) > 0) vapply(plans, format_levels, ""),
      probes = if (fitted_count(problem$kernel) > 0) {
        "the mixture is checked at some thousands of distances"
      }
    )
  )
}

#' The tori of a plan, in words
#' @param plan List, from plan_levels().
#' @noRd
format_levels <- function(plan) {
  tori <- vapply(non_empty(plan$tori), format_size, "")
  on_tori <- if (length(tori) > 0) paste(", on tori of", toString(tori))
  paste0(length(plan$dims), on_tori)
}
