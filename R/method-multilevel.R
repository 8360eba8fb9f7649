#' Multilevel embedding
#'
#' Draws the short ranges of a model on a [torus][method_standard] that is only
#' about a hundred nodes wider than the grid. Longer ranges are smooth, so they
#' are drawn on ever coarser lattices and interpolated; the longest are a random
#' polynomial. On a large 2-D grid a field takes half to three quarters of the
#' time of standard embedding, and about half the memory, whatever the range.
#' The set-up is short.
#'
#' It takes the families that are weighted sums of Gaussian models: the
#' exponential, Gaussian, Matern, powered exponential and Cauchy, and
#' [variogram_fbm()]. They may be added, and have a nugget and any anisotropy.
#' The error is a bound for every pair of nodes, computed from the mixture, the
#' tori and the interpolation. A larger `tol` makes the method a little quicker.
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
  smooth <- keep_terms(kernel, !is_white(kernel))
  if (!all(vapply(smooth$terms, may_be_mixture, NA))) {
    abort_no_mixture()
  }
  # An error in a covariance can count twice in the semivariogram.
  unit <- if (problem$intrinsic) error_unit(problem) / 2 else problem$variance
  groups <- shared_metrics(smooth)
  allowed <- unit * max(problem$tol, finest_accuracy) / max(length(groups), 1)
  plans <- lapply(
    groups, plan_levels, problem$dim, allowed, unit, method[["factor"]]
  )
  levels <- unlist(lapply(plans, `[[`, "levels"), recursive = FALSE)
  cost <- sum(planning_cost(smooth), vapply(plans, `[[`, 0, "cost"))
  if (!is.finite(cost)) {
    abort(
      "method", "The anisotropy is too strong for method \"multilevel\". Use ",
      "\"auto\"."
    )
  }
  bytes <- vapply(levels, function(level) {
    8 * (4 * prod(level$torus) / 2^(problem$even * (length(level$dim) - 1)) +
      2 * prod(level$dim))
  }, 0)
  list(new_candidate(
    "multilevel", NULL,
    function(problem, torus) multilevel_fit(problem, plans, unit),
    bytes = sum(bytes), cost = cost
  ))
}

#' A kernel's terms in groups that share a `map`
#' @param kernel A kernel.
#' @noRd
shared_metrics <- function(kernel) {
  group_terms(kernel, lapply(kernel$terms, function(term) {
    map <- term$factors[[1]]$map
    rbind(map, matrix(0, max(ncol(map) - nrow(map), 0), ncol(map)))
  }))
}

#' Build the levels of each metric
#' @param problem A problem on a grid.
#' @param plans List of lists, from plan_levels().
#' @param unit Number: what the error is relative to.
#' @noRd
multilevel_fit <- function(problem, plans, unit) {
  nugget <- kernel_origin(white_terms(problem$kernel))
  # The first torus takes the nugget for nothing, if it has the grid's own axes.
  host <- Position(function(plan) {
    !is.null(plan$levels[[1]]$torus) &&
      length(plan$box$dim) == length(problem$dim)
  }, plans, nomatch = 0)
  if (host > 0) {
    plans[[host]]$mixture$nugget <- plans[[host]]$mixture$nugget + nugget
  }
  fits <- lapply(plans, function(plan) {
    fit <- build_levels(plan)
    fit$part <- unsheared_part(fit$part, plan$box, problem$dim)
    fit
  })
  list(
    parts = c(lapply(fits, `[[`, "part"), if (host == 0) nugget_parts(problem)),
    error = sum(vapply(fits, `[[`, 0, "error")) / unit,
    anchored = problem$intrinsic,
    details = list(
      levels = if (length(plans) > 0) vapply(plans, format_levels, ""),
      probes = if (fitted_count(problem$kernel) > 0) {
        paste(
          "the mixture is checked at", fitted_sizes[["checked"]], "distances"
        )
      }
    )
  )
}

#' The tori of a plan, in words
#' @param plan List, from plan_levels().
#' @noRd
format_levels <- function(plan) {
  tori <- Filter(length, lapply(plan$levels, `[[`, "torus"))
  paste0(
    length(plan$levels), if (length(tori) > 0) ", on tori of ",
    toString(vapply(tori, format_size, ""))
  )
}
