# The short ranges of a split embedding: the model, less its low frequencies.

# The filter's tails fall to `tol` over this margin, with `tol` taken as no more
# than the loosest. At the steepest, they are at the level of rounding.
filter_limits <- c(margin = 80, loosest_tol = 1e-3, steepest = 8.2)

#' The filter's steepness z: its tails are exp(-z^2 / 2)
#' @param problem A problem.
#' @noRd
filter_steepness <- function(problem) {
  tol <- min(problem$tol, filter_limits[["loosest_tol"]])
  steepness <- sqrt(2 * log(filter_limits[["margin"]] / tol))
  min(steepness, filter_limits[["steepest"]])
}

#' The torus on which the model is filtered, wide enough not to wrap around
#' @param problem A problem on a grid.
#' @param margin Numeric vector.
#' @noRd
filter_torus <- function(problem, margin) {
  fast_size(2 * (pmax(margin, problem$dim - 1) + margin))
}

#' The recipe of the short ranges, with the `filter`, and the `low` frequencies
#' that are left to draw for each pair of variables
#' @param problem A problem on a grid, or from variables_problem().
#' @param torus Numeric vector.
#' @param width Numeric vector, as from `passband()` in src/kernel/reach.h.
#' @noRd
filtered_recipe <- function(problem, torus, width) {
  margin <- torus - problem$dim
  steepness <- filter_steepness(problem)
  sigma <- margin / steepness
  wide <- filter_torus(problem, margin)
  filter <- c(problem[c("dim", "even")], list(
    torus = wide, steepness = steepness, sigma = sigma,
    cutoff = pmin(width * steepness / sigma, largest_scale)
  ))
  pairs <- lapply(pair_kernels(problem), function(kernel) {
    values <- nearest_images(problem, wide, smooth_terms(kernel))
    .Call(C_split_values, list(
      filter = filter, onto = torus, values = values,
      nugget = kernel_nugget(kernel)
    ))
  })
  embeddings <- lapply(pairs, function(pair) {
    new_embedding(problem, torus, pair$high)
  })
  if (length(embeddings) == 1) {
    recipe <- new_recipe(embeddings[[1]]$clipped, embeddings[[1]])
  } else {
    shape <- list(
      torus = torus, even = problem$even, dim = problem$dim, real = TRUE,
      sites = problem$variables,
      matrices = c(do.call(rbind, lapply(embeddings, `[[`, "spectrum")))
    )
    factored <- block_part(list(shape = shape), least_shift(problem))
    recipe <- new_recipe(factored$error, parts = list(factored$part))
  }
  wrapping <- max(vapply(pairs, `[[`, 0, "error"))
  recipe$error <- (wrapping + recipe$error) / problem$variance
  c(recipe, list(filter = filter, low = lapply(pairs, `[[`, "low")))
}

#' The recipe of the short ranges, made once for both the trial and the build
#' @inheritParams filtered_recipe
#' @noRd
high_recipe <- function(problem, torus, width) {
  remember(
    problem, "high", c(torus, width), filtered_recipe(problem, torus, width)
  )
}
