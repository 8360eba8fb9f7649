#' Embedding with smoothing windows
#'
#' Standard embedding fails because of the kink or jump where a model meets its
#' periodic images. A window that is 1 on the lags of the grid fades the model
#' out over the lags beyond, the transition region. Overlapping windows fade one
#' image into the next across the whole region, and work much better than
#' windows that each reach zero at its middle. Any model will do, in 1 to 3
#' dimensions.
#'
#' The default window is a product of one smooth step per axis, and its periodic
#' images sum to 1. The step is the beta distribution function with both shapes
#' 3 or, if that fails, 6. The published one is a box smoothed by a round bump.
#' When it overlaps, the box has half-width `(M + 1) / 2`, so its images sum to
#' more than 1, which hurts models that decay slowly.
#'
#' @inheritParams method_standard
#' @param overlap Flag: may neighbouring windows overlap?
#' @param published Flag: use the window of the paper?
#' @inherit method_standard return
#' @references Helgason, Pipiras and Abry (2014), Smoothing windows for the
#'   synthesis of Gaussian stationary random fields using circulant matrix
#'   embedding.
#' @family methods
#' @examples
#' field_sampler(cov_exponential(scale = 64), field_grid(c(128, 128)), "window")
#' @export
method_window <- function(torus = NULL, overlap = TRUE, published = FALSE) {
  new_method(
    "window", torus,
    overlap = check_flag(overlap, "overlap"),
    published = check_flag(published, "published")
  )
}

#' The candidates of window embedding
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
window_candidates <- function(method, problem) {
  offer <- function(torus, order) {
    build <- function(problem, torus) {
      values <- if (method$published) {
        published_window_values(problem, torus, method$overlap)
      } else {
        window_values(problem, torus, order, method$overlap)
      }
      stationary_fit(
        problem, new_embedding(problem, torus, values),
        list(window = c(
          if (method$overlap) "overlapping" else "not overlapping",
          if (method$published) "as published" else paste("order", order)
        ))
      )
    }
    torus_candidate(
      problem, "window", torus, build,
      effort = "window_node", screen = !method$published,
      arrays = if (method$published) 5 + 2^(length(torus) + 1) else 5
    )
  }
  unlist(recursive = FALSE, lapply(transition_tori(problem), function(torus) {
    lapply(if (method$published) NA else step_orders, offer, torus = torus)
  }))
}

#' The torus covariance under the paper's windows (3.7) and (3.10)
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param overlap Flag.
#' @noRd
published_window_values <- function(problem, torus, overlap) {
  middle <- (torus + 1) / 2
  if (all(middle <= problem$dim)) {
    return(sum_images(problem, torus, lapply(torus, nearest_profile)))
  }
  require_torus(torus, 2 * problem$dim, "the published window")
  radius <- (middle - problem$dim) / if (overlap) 1 else 2
  half <- problem$dim + radius
  size <- ceiling(half + radius)
  weights <- .Call(
    C_round_window, request(size = size, half = half, radius = radius)
  )
  sum_images(problem, torus, lapply(size - 1, flat_profile), weights = weights)
}
