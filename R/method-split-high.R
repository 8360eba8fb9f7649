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

#' The low-pass kernel on one axis, at lags 0 to `margin`
#' @param margin Integer.
#' @param cutoff,sigma Numbers: its frequency, and the width of its envelope.
#' @noRd
low_pass <- function(margin, cutoff, sigma) {
  x <- seq_len(margin)
  if (cutoff >= pi) {
    return(c(1, 0 * x))
  }
  c(cutoff, sin(cutoff * x) / x * exp(-(x / sigma)^2 / 2)) / pi
}

#' The short ranges of one kernel: their `embedding`, its absolute `mismatch` on
#' the grid, and the `low` frequencies that are left, stored on the wide torus
#' @param kernel A kernel.
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param filter List with the `wide` torus and the `taps`.
#' @noRd
filtered_kernel <- function(kernel, problem, torus, filter) {
  even <- problem$even
  wide <- filter$wide
  smooth <- keep_terms(kernel, !is_white(kernel))
  model <- sum_images(problem, wide, lapply(wide, nearest_profile), smooth)
  low <- torus_filter(model, wide, even, filter$taps)
  high <- model - low
  high[1] <- high[1] + kernel_origin(white_terms(kernel))
  values <- torus_wrap(high, wide, even, torus, torus - problem$dim)
  lags <- lag_box(problem$dim)
  # Of lags that the symmetry makes equal, one will do.
  halved <- even | seq_along(lags) == length(lags)
  lags[halved] <- lapply(lags[halved], function(h) h[h >= 0])
  mismatch <- max(abs(
    torus_array(values, torus, even, lags) - torus_array(high, wide, even, lags)
  ))
  list(
    embedding = new_embedding(problem, torus, values), low = low,
    mismatch = mismatch
  )
}

#' The fit of the short ranges, with the `low` frequencies that are left to draw
#' for each pair of variables
#' @param problem A problem on a grid, or from variables_problem().
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
filtered_fit <- function(problem, torus, width) {
  margin <- torus - problem$dim
  sigma <- margin / filter_steepness(problem)
  cutoff <- width * filter_steepness(problem) / sigma
  filter <- list(
    wide = filter_torus(problem, margin),
    taps = Map(low_pass, margin, cutoff, sigma)
  )
  found <- lapply(
    pair_kernels(problem), filtered_kernel, problem, torus, filter
  )
  each <- function(name) lapply(found, `[[`, name)
  if (length(found) == 1) {
    e <- found[[1]]$embedding
    fit <- list(embedding = e, error = e$clipped)
  } else {
    drawn <- block_part(least = least_shift(problem), list(
      torus = torus, even = problem$even, dim = problem$dim, real = TRUE,
      sites = problem$variables,
      matrices = c(do.call(rbind, lapply(each("embedding"), `[[`, "spectrum")))
    ))
    fit <- list(parts = list(drawn$part), error = drawn$error)
  }
  fit$error <- (max(unlist(each("mismatch"))) + fit$error) / problem$variance
  fit$low <- list(
    values = each("low"), torus = filter$wide, cutoff = cutoff, sigma = sigma
  )
  fit
}

#' The same, once for both the trial and the build
#' @inheritParams filtered_fit
#' @noRd
high_fit <- function(problem, torus, width) {
  remember(
    problem, "high", c(torus, width), filtered_fit(problem, torus, width)
  )
}
