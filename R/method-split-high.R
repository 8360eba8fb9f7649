# The short ranges of a split embedding: the model, less its low frequencies.

#' The filter's steepness: its tails are exp(-z^2 / 2)
#' @param problem A problem.
#' @noRd
filter_steepness <- function(problem) {
  min(sqrt(2 * log(80 / min(problem$tol, 1e-3))), 8.2)
}

#' The torus on which the model is filtered, wide enough not to wrap around
#' @param problem A problem on a grid.
#' @param margin Numeric vector.
#' @noRd
filter_torus <- function(problem, margin) {
  fast_size(2 * (pmax(margin, problem$dim - 1) + margin))
}

#' The fit of the short ranges, with the `low` frequencies that are left to draw
#' for each pair of variables
#' @param problem A problem on a grid, or from variables_problem().
#' @param torus Numeric vector.
#' @param width Numeric vector, as from `passband()` in src/kernel/reach.h.
#' @noRd
filtered_fit <- function(problem, torus, width) {
  margin <- torus - problem$dim
  steepness <- filter_steepness(problem)
  sigma <- margin / steepness
  wide <- filter_torus(problem, margin)
  filter <- c(problem[c("dim", "even")], list(
    torus = wide, steepness = steepness, sigma = sigma,
    cutoff = pmin(width * steepness / sigma, largest_scale)
  ))
  found <- lapply(pair_kernels(problem), function(kernel) {
    values <- nearest_images(problem, wide, smooth_terms(kernel))
    .Call(C_split_values, list(
      filter = filter, onto = torus, values = values,
      nugget = kernel_nugget(kernel)
    ))
  })
  each <- lapply(found, function(x) new_embedding(problem, torus, x$high))
  if (length(each) == 1) {
    fit <- list(embedding = each[[1]], error = each[[1]]$clipped)
  } else {
    drawn <- block_part(least = least_shift(problem), list(shape = list(
      torus = torus, even = problem$even, dim = problem$dim, real = TRUE,
      sites = problem$variables,
      matrices = c(do.call(rbind, lapply(each, `[[`, "spectrum")))
    )))
    fit <- list(parts = list(drawn$part), error = drawn$error)
  }
  wrapping <- max(vapply(found, `[[`, 0, "error"))
  fit$error <- (wrapping + fit$error) / problem$variance
  c(fit, list(filter = filter, low = lapply(found, `[[`, "low")))
}

#' The fit of the short ranges, made once for both the trial and the build
#' @inheritParams filtered_fit
#' @noRd
high_fit <- function(problem, torus, width) {
  remember(
    problem, "high", c(torus, width), filtered_fit(problem, torus, width)
  )
}
