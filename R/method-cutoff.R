#' Cut-off embedding
#'
#' Keeps the model up to the grid's diameter \eqn{D}, measured after any
#' anisotropy is undone, and continues it smoothly down to zero at a radius
#' \eqn{R}. If the result is a covariance, it embeds on a torus of `N + R`
#' nodes. Gneiting et al. prove that it is one in the plane, for the powered
#' exponential and Cauchy families, with `alpha <= 1/2` for the first tail and
#' `alpha <= 1` for the second. Elsewhere the eigenvalues decide.
#'
#' The model must be positive and decreasing at \eqn{D}. Terms with different
#' anisotropies each get their own tail.
#'
#' @inheritParams method_standard
#' @param tail String: `"sqrt"` for \eqn{b(\sqrt{R} - \sqrt{t})}{b (sqrt(R) -
#'   sqrt(t))}, `"square"` for \eqn{b(R - t)^2}, or `"auto"` for the one with
#'   the smaller torus among those that are valid.
#' @param published Logical: measure each lag the shortest way round the torus,
#'   as the papers do? That needs `2 * R` nodes to be sure of success, and
#'   truncates the tail on a smaller torus. Otherwise tails that meet are added.
#' @return An object of class `field_method`, for [field_sampler()] and
#'   [circulant_embedding()].
#' @references Gneiting, Sevcikova, Percival, Schlather and Jiang (2006), Fast
#'   and exact simulation of large Gaussian lattice systems in \eqn{R^2}:
#'   exploring the limits. \doi{10.1198/106186006X128551}
#' @family methods
#' @examples
#' grid <- field_grid(c(65, 65), extent = sqrt(1 / 2))
#' field_sampler(cov_powered_exponential(0.5), grid, "cutoff")
#' @export
method_cutoff <- function(torus = NULL, tail = c("auto", "sqrt", "square"),
                          published = FALSE) {
  new_method(
    "cutoff", torus,
    tail = check_choice(tail, "tail", c("auto", "sqrt", "square")),
    published = check_flag(published, "published")
  )
}

#' The candidates of cut-off embedding
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
cutoff_candidates <- function(method, problem) {
  groups <- diameter_groups(problem, "cutoff")
  kinds <- if (method$tail == "auto") c("square", "sqrt") else method$tail
  needed <- lapply(kinds, function(kind) {
    reach <- tails_reach(problem, lapply(groups, cutoff_tail, kind))
    if (method$published) 2 * reach + 1 else problem$dim + reach
  })
  ranked <- order(vapply(needed, prod, 0))
  given <- problem$given_torus
  if (!is.null(given) && method$published) {
    require_torus(given, minimal_torus(problem))
  } else if (!is.null(given)) {
    require_torus(given, needed[[ranked[1]]], "the cut-off model")
    ranked <- Filter(function(i) all(given >= needed[[i]]), ranked)
  }
  lapply(ranked, function(i) {
    build <- function(problem, torus) {
      tails <- lapply(diameter_groups(problem, "cutoff"), cutoff_tail, kinds[i])
      values <- tailed_values(problem, torus, tails, method$published)
      details <- list(tail = kinds[i], radius = sapply(tails, `[[`, "radius"))
      stationary_recipe(problem, torus, values, details)
    }
    torus_candidate(problem, "cutoff", given %||% fast_size(needed[[i]]), build)
  })
}

#' Equations (3.5) and (3.7) of Gneiting et al.
#' @param group List, from diameter_groups().
#' @param kind String: "sqrt" or "square".
#' @noRd
cutoff_tail <- function(group, kind) {
  value <- group$edge[1]
  slope <- group$edge[2]
  if (!isTRUE(value > 0 && slope < -1e-50 * value)) {
    abort_method(
      "cutoff", "a model that is positive and ",
      "decreasing at the grid's diameter, but there its value is ",
      format_number(value), " and its slope ", format_number(slope),
      " per diameter. Use \"auto\", or \"standard\" if it has died away.",
      data = list(depends_on_grid = TRUE)
    )
  }
  if (kind == "sqrt") {
    new_tail(group, kind, radius = (1 - value / (2 * slope))^2, b = -2 * slope)
  } else {
    new_tail(
      group, kind, radius = 1 - 2 * value / slope,
      b = slope * (slope / value) / 4
    )
  }
}
