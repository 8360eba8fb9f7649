#' Embedding with smoothing windows
#'
#' [Standard embedding][method_standard] fails because of the kink or jump
#' halfway round the torus, where the model meets its *image*, the copy that
#' comes from the other side. A window that is 1 on the lags of the grid fades
#' the model out over the lags beyond, the transition region. Overlapping
#' windows fade one image into the next across the whole region, and work much
#' better than windows that each reach zero at its middle. Any model will do, in
#' 1 to 3 dimensions.
#'
#' The default window is a product of one smooth step per axis, and its periodic
#' images sum to 1. The step is the beta distribution function with both shapes
#' 3 or, if that fails, 6. The published one is a box smoothed by a round bump.
#' When it overlaps, the box has half-width `(M + 1) / 2`, so its images sum to
#' more than 1, which hurts models that decay slowly.
#'
#' @inheritParams method_standard
#' @param overlap Logical: may neighbouring windows overlap?
#' @param published Logical: use the window of the paper?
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
  published <- method$published
  offer <- function(torus, order) {
    build <- function(problem, torus) {
      values <- if (published) {
        published_window_values(problem, torus, method$overlap)
      } else {
        window_values(problem, torus, order, method$overlap)
      }
      window <- c(
        if (method$overlap) "overlapping" else "not overlapping",
        if (published) "as published" else paste("order", order)
      )
      stationary_recipe(problem, torus, values, list(window = window))
    }
    weight_arrays <- if (published) 2^(length(torus) + 1) else 0
    torus_candidate(
      problem, "window", torus, build, "window_node", screen = !published,
      arrays = 5 + weight_arrays
    )
  }
  orders <- if (published) NA else step_orders # the paper's window has none
  unlist(recursive = FALSE, lapply(transition_tori(problem), function(torus) {
    lapply(orders, offer, torus = torus)
  }))
}

#' The torus covariance under the paper's windows
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param overlap Logical.
#' @noRd
published_window_values <- function(problem, torus, overlap) {
  weights <- published_window(problem$dim, torus, overlap)
  if (is.null(weights)) {
    return(nearest_images(problem, torus))
  }
  profiles <- lapply(dim(weights) - 1, flat_profile)
  sum_images(problem, torus, profiles, weights = weights)
}

#' The windows (3.7) and (3.10), as an array from lag 0 on; or `NULL` if the
#' torus has no room beyond the grid's lags
#' @param dim,torus Numeric vectors.
#' @param overlap Logical.
#' @noRd
published_window <- function(dim, torus, overlap) {
  middle <- (torus + 1) / 2
  if (all(middle <= dim)) {
    return(NULL)
  }
  require_torus(torus, 2 * dim, "the published window")
  radius <- (middle - dim) / if (overlap) 1 else 2
  half <- dim + radius
  size <- ceiling(half + radius)
  array(dim = size, .Call(
    C_round_window, list(size = size, half = half, radius = radius)
  ))
}

#' The weights of a smoothing window
#'
#' [method_window()] multiplies the model by these weights, and adds up its
#' periodic images.
#'
#' @param dim Integers: the nodes of the grid on each of 1 to 3 axes.
#' @param torus Integers, one or one per axis: the nodes of the torus, at
#'   least twice the grid's.
#' @inheritParams method_window
#' @return An array of the torus's dimensions: the weights at the lags 0, 1, and
#'   so on. They are the same at negative lags. Unless `published`, this is the
#'   gentler of the two steps that the method tries.
#' @examples
#' weight <- window_weights(50, torus = 201)
#' plot(0:200, weight, type = "l", xlab = "lag")
#' @export
window_weights <- function(dim, torus, overlap = TRUE, published = FALSE) {
  dim <- check_count(dim, "dim", lengths = 1:3)
  torus <- check_count(torus, "torus", lengths = c(1, length(dim)))
  torus <- rep_len(torus, length(dim))
  check_flag(overlap, "overlap")
  require_torus(torus, 2 * dim, "a window")
  check_memory(
    32 * prod(torus), paste("A window of", format_size(torus), "lags")
  )
  weights <- if (check_flag(published, "published")) {
    published_window(dim, torus, overlap)
  } else {
    as.array(
      Reduce(outer, step_profiles(dim - 1, torus, step_orders[1], overlap))
    )
  }
  # The weights go in a corner of the torus, on however many axes it has.
  corner <- lapply(pmin(dim(weights), torus), seq_len)
  kept <- do.call(`[`, c(list(weights), corner))
  do.call(`[<-`, c(list(array(0, torus)), corner, list(value = kept)))
}
