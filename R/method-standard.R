#' Standard circulant embedding
#'
#' Lays the grid in a corner of a *torus*: a larger grid whose opposite edges
#' are joined, so that each lag is measured the shortest way round. One Fourier
#' transform draws a field there, from waves whose variances are the
#' *eigenvalues*. That is exact if none is negative, which holds when the
#' covariance has died away within half the torus.
#'
#' With `N` nodes on an axis, the torus needs `2 * N - 1`, or `2 * N - 2` if the
#' model has no slanting anisotropy. A model that vanishes beyond `R` nodes
#' needs only `N + R`.
#'
#' @param torus Integers, one or one per axis: the nodes of the torus, odd
#'   or even, taken as given. `NULL` tries ever larger sizes that are quick to
#'   transform, within the memory budget, and up to 2^26 nodes or 16 times the
#'   smallest.
#' @param fill String: what lies at lags longer than the grid's, the `"model"`
#'   or `"zero"`.
#' @return An object of class `field_method`, for [field_sampler()] and
#'   [circulant_embedding()].
#' @references Wood and Chan (1994), Simulation of stationary Gaussian processes
#'   in \eqn{[0, 1]^d}. \doi{10.1080/10618600.1994.10474655}
#'
#'   Davies and Bryant (2013), On circulant embedding for Gaussian random fields
#'   in R. \doi{10.18637/jss.v055.i09}
#' @family methods
#' @examples
#' grid <- field_grid(c(50, 50))
#' field_sampler(cov_exponential(scale = 20), grid, method_standard())
#' circulant_embedding(cov_exponential(scale = 20), grid, method_standard(99))
#' @export
method_standard <- function(torus = NULL, fill = c("model", "zero")) {
  fill <- check_choice(fill, "fill", c("model", "zero"))
  new_method("standard", torus, fill = fill)
}

#' The candidates of standard embedding
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
standard_candidates <- function(method, problem) {
  zero <- identical(method[["fill"]], "zero")
  reach <- if (zero) Inf else kernel_reach(problem)
  minimal <- minimal_torus(problem)
  roomy <- problem$dim + reach
  smallest <- pmin.int(minimal, roomy)
  given <- problem$given_torus
  if (is.null(given)) {
    tori <- torus_ladder(problem, smallest, roomy, method[["rungs"]])
  } else {
    require_torus(given, smallest)
    tori <- list(given)
  }
  lapply(tori, function(torus) {
    # Per axis: are all images within reach added up, or is the nearest taken?
    summed <- torus < minimal
    if (is.null(given)) {
      summed <- summed | torus >= roomy
    }
    build <- function(problem, torus) {
      profiles <- lapply(torus, nearest_profile)
      profiles[summed] <- lapply(
        pmin.int(reach, torus - problem$dim)[summed], flat_profile
      )
      if (zero) {
        profiles <- Map(utils::head, profiles, problem$dim)
      }
      values <- sum_images(problem, torus, profiles)
      stationary_recipe(problem, torus, values, copied = !any(summed))
    }
    screen <- !zero && !any(summed)
    torus_candidate(problem, "standard", torus, build, screen = screen)
  })
}
