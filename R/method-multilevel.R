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
  asked <- list(
    dim = problem$dim, unit = unit, factor = method[["factor"]] %||% 0,
    allowed = unit * max(problem$tol, finest_accuracy) / max(length(groups), 1),
    costs = as.list(unit_costs)
  )
  plans <- lapply(groups, function(group) plan_levels(c(group, asked)))
  sizes <- function(name) {
    sum(unlist(lapply(plans, function(plan) lapply(plan[[name]], prod))))
  }
  halves <- 2^(problem$even * (length(problem$dim) - 1))
  list(new_candidate(
    "multilevel", NULL,
    function(problem, torus) multilevel_fit(problem, plans, unit),
    bytes = 8 * (4 * sizes("tori") / halves + 2 * sizes("dims")),
    cost = planning_cost(smooth) + sizes("cost")
  ))
}

#' A kernel's terms in groups that share a `map`
#' @param kernel A kernel.
#' @noRd
shared_metrics <- function(kernel) {
  group_terms(kernel, lapply(kernel$terms, function(term) {
    map <- term$factors[[1]]$map
    lapply(term$factors, function(factor) {
      mixes <- trait(factor, "user") || trait(factor, "mixture")
      if (!all(mixes, factor$of == "distance", any(factor$map != 0)) ||
        !same_metric(factor$map, map)) {
        abort_no_mixture()
      }
    })
    map
  }))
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
#' @param asked List with a `kernel` of one `map`, and what is asked of it.
#' @noRd
plan_levels <- function(asked) {
  # A user's function need not be defined beyond the grid's own lags.
  plan <- tryCatch(
    .Call(C_plan_levels, asked),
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
  c(asked, plan)
}

#' The `part` that a plan stands for, and a bound on its `error`
#' @param plan List, from plan_levels().
#' @noRd
build_levels <- function(plan) {
  levels <- .Call(C_build_levels, plan)
  part <- NULL
  for (i in rev(seq_along(levels))) {
    level <- levels[[i]]
    dim <- plan$dims[[i]]
    band <- if (!is.null(level$spectrum)) {
      torus_part(dim, c(level, list(torus = plan$tori[[i]], even = plan$even)))
    } else if (i == 1 && plan$nugget > 0) {
      white_part(prod(dim), sqrt(plan$nugget))
    }
    refined <- lapply(which(lengths(level$taps) > 0), function(a) {
      sizes <- ifelse(seq_along(dim) > a, plan$dims[[i + 1]], dim)
      refine_operator(sizes, a, level$taps[[a]])
    })
    parts <- Filter(length, list(
      band %||% expanded_part(level$band),
      if (!is.null(part)) mapped_part(do.call(chain_operator, refined), part),
      if (length(level$polynomial$blocks) > 0) expanded_part(level$polynomial)
    ))
    part <- if (length(parts) > 0) sum_part(parts) else white_part(prod(dim), 0)
  }
  list(
    part = unsheared_part(part, plan$box, plan$dim),
    error = plan$error + sum(vapply(levels, `[[`, 0, "error"))
  )
}

#' Build the levels of each metric
#' @param problem A problem on a grid.
#' @param plans List of lists, from plan_levels().
#' @param unit Number: what the error is relative to.
#' @noRd
multilevel_fit <- function(problem, plans, unit) {
  # The first torus takes the nugget for nothing, if it has the grid's own axes.
  host <- Position(function(plan) {
    length(plan$tori[[1]]) == length(problem$dim)
  }, plans, nomatch = 0)
  if (host > 0) {
    plans[[host]]$nugget <- plans[[host]]$nugget + kernel_nugget(problem$kernel)
  }
  fits <- lapply(plans, build_levels)
  list(
    parts = c(lapply(fits, `[[`, "part"), if (host == 0) nugget_parts(problem)),
    error = sum(vapply(fits, `[[`, 0, "error")) / unit,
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
  tori <- vapply(Filter(length, plan$tori), format_size, "")
  paste0(length(plan$dims), ", on tori of "[length(tori) > 0], toString(tori))
}
