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
#' @param margin Whole number.
#' @param cutoff,sigma Numbers: its frequency, and the width of its envelope.
#' @noRd
low_pass <- function(margin, cutoff, sigma) {
  x <- seq_len(margin)
  if (cutoff >= pi) {
    return(c(1, 0 * x))
  }
  c(cutoff, sin(cutoff * x) / x * exp(-(x / sigma)^2 / 2)) / pi
}

#' The fit of the short ranges, with the `low` frequencies that are left to draw
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
filtered_fit <- function(problem, torus, width) {
  even <- problem$even
  margin <- torus - problem$dim
  wide <- filter_torus(problem, margin)
  sigma <- margin / filter_steepness(problem)
  cutoff <- width * filter_steepness(problem) / sigma
  kernel <- keep_terms(problem$kernel, !is_white(problem$kernel))
  model <- sum_images(problem, wide, lapply(wide, nearest_profile), kernel)
  low <- torus_filter(model, wide, even, Map(low_pass, margin, cutoff, sigma))
  high <- model - low
  high[1] <- high[1] + kernel_origin(white_terms(problem$kernel))

  values <- torus_wrap(high, wide, even, torus, margin)
  lags <- lag_box(problem$dim)
  # Of lags that the symmetry makes equal, one will do.
  halved <- even | seq_along(lags) == length(lags)
  lags[halved] <- lapply(lags[halved], function(h) h[h >= 0])
  mismatch <- max(abs(
    torus_array(values, torus, even, lags) - torus_array(high, wide, even, lags)
  ))
  e <- new_embedding(problem, torus, values)
  list(
    embedding = e, error = (mismatch + e$clipped) / problem$variance,
    low = list(values = low, torus = wide, cutoff = cutoff, sigma = sigma)
  )
}

#' The same, once for both the trial and the build
#' @inheritParams filtered_fit
#' @noRd
high_fit <- function(problem, torus, width) {
  remember(
    problem, "high", c(torus, width), filtered_fit(problem, torus, width)
  )
}
