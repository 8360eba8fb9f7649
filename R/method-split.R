#' Split embedding
#'
#' Long ranges and smooth models defeat the other embeddings because of their
#' lowest frequencies. This method filters those out. What remains has a short
#' range, and embeds on a small torus. What was removed is so smooth that a few
#' dozen nodes per axis determine it, so it is drawn from a small dense factor
#' and interpolated. The field is the sum of the two, and is stationary.
#'
#' It needs only values of the model, so sums and [cov_function()] work. The
#' reported error is that of the torus part, over all lags, plus that of the
#' dense part, measured between the nodes that are hardest to interpolate and up
#' to 128 nodes per axis. [circulant_embedding()] shows the torus part.
#'
#' @section Limits:
#' The spectrum must be smooth outside the frequencies that are filtered out.
#' * [cov_bessel()] has an edge in its spectrum at `1 / scale`, which the filter
#'   must take in. In 2-D that stops at a `scale` of about 1/200 of the grid's
#'   side.
#' * [cov_spherical()] and [cov_wendland()] with a `scale` near the grid's size,
#'   and [cov_separable()] models, have no such spectrum; `"auto"` has other
#'   ways to draw them.
#' * In 3-D the dense step needs a torus of 3 or 4 times the grid's side to stay
#'   small, and set-up takes seconds to minutes.
#'
#' @inheritParams method_standard
#' @inherit method_standard return
#' @family methods
#' @examples
#' model <- cov_matern(nu = 2.5, scale = 2)
#' sampler <- field_sampler(model, field_grid(c(128, 128), extent = 1), "split")
#' sampler
#' plot(simulate(sampler))
#' @export
method_split <- function(torus = NULL) {
  new_method("split", torus)
}

# The most rows of one dense block.
largest_block <- 2500

#' The candidates of split embedding, cheapest first
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
split_candidates <- function(method, problem) {
  require_grid(problem, "split")
  require_stationary(problem, "split")
  given <- problem$given_torus
  if (!is.null(given)) {
    require_torus(given, problem$dim + 1, "a short-range part")
  }
  tori <- if (is.null(given)) split_tori(problem) else list(given)
  plans <- unlist(recursive = FALSE, lapply(tori, function(torus) {
    width <- passband(problem, torus - problem$dim)
    lapply(c(1, 1.25, 1.7, 2.5), function(more) {
      split_candidate(problem, torus, more * width)
    })
  }))
  blocks <- vapply(plans, `[[`, 0, "block")
  if (min(blocks) > largest_block) {
    abort(
      if (is.null(given)) "method" else "torus",
      "Method \"split\" would need a dense block of ", round(min(blocks)),
      " rows for this model and grid, and stops at ", largest_block, ". Use ",
      if (!is.null(given)) "a larger `torus`, or ", "\"auto\"."
    )
  }
  utils::head(by_cost(plans[blocks <= largest_block]), 16)
}

#' Tori whose margins are round in the model's metric, from narrow to wide
#' @param problem A problem on a grid.
#' @noRd
split_tori <- function(problem) {
  ranges <- axis_ranges(problem$kernel)
  sides <- problem$dim / ranges
  middle <- exp(mean(log(sides)))
  margins <- c(middle, max(sides) / 16) %o% c(1, 1.5, 2, 3, 5, 8)
  margins <- margins[margins >= 0.999 * middle]
  unique(lapply(sort(margins), function(margin) {
    fast_size(problem$dim + pmax(floor(margin * ranges + 1e-6), 8))
  }))
}

#' The filter's steepness: its tails are exp(-z^2 / 2)
#' @param problem A problem.
#' @noRd
filter_steepness <- function(problem) {
  min(sqrt(2 * log(80 / min(problem$tol, 1e-3))), 8.2)
}

#' Per axis, the cut-off frequency that the filter needs, in units of z^2 /
#' margin
#'
#' A spectrum that is singular at the origin alone leaves, at frequency w on one
#' axis, a covariance that decays as exp(-rate * w * lag) along another. Where
#' that rate, relative to the margins, is k < 1, the cut-off must be
#' (1 + k^2) / (2 k) for the remainder to vanish within the margin.
#' @param problem A problem on a grid.
#' @param margin Numeric vector: the torus less the grid.
#' @noRd
passband <- function(problem, margin) {
  kernel <- problem$kernel
  factors <- all_factors(keep_terms(kernel, !is_white(kernel)))
  widths <- lapply(factors, function(factor) {
    lengths <- sqrt(colSums(factor$map^2))
    if (nrow(factor$map) < length(margin) || any(lengths == 0)) {
      return(1)
    }
    ranges <- half_widths(factor$map)
    rate <- vapply(seq_along(margin), function(a) {
      min(1, (margin / ranges)[-a] / (margin[a] * lengths[a]))
    }, 0)
    edge <- if (factor$family == "bessel") {
      1 + lengths * margin / filter_steepness(problem)^2
    }
    pmax((1 + rate^2) / (2 * rate), edge %||% 1)
  })
  Reduce(pmax, widths, rep(1, length(margin)))
}

#' The torus on which the model is filtered, wide enough not to wrap around
#' @param problem A problem on a grid.
#' @param margin Numeric vector.
#' @noRd
filter_torus <- function(problem, margin) {
  fast_size(2 * (pmax(margin, problem$dim - 1) + margin))
}

#' One split embedding, with the rows of its largest dense `block`
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
split_candidate <- function(problem, torus, width) {
  margin <- torus - problem$dim
  periods <- filter_steepness(problem)^2 * (width + 1) / pi *
    problem$dim / margin
  nodes <- pmin(problem$dim, 0.85 * periods + 12)
  blocks <- if (problem$even) 2^length(torus) else 2
  block <- prod(nodes) / blocks
  wide <- filter_torus(problem, margin)
  stored <- prod(stored_dim(wide, problem$even))
  candidate <- new_candidate(
    "split", torus, function(problem, torus) split_fit(problem, torus, width),
    bytes = torus_bytes(problem, wide, 7) + 8 * 6 * blocks * block^2 +
      8 * 4 * sum(nodes * problem$dim),
    cost = 1e7 + 40 * prod(torus) + 120 * stored + 0.1 * blocks * block^3 +
      sum(problem$dim * nodes * (40 + nodes)),
    screen = function(problem) {
      high_error <- function(problem, torus) high_part(problem, torus, width)
      coarse_error(problem, torus, high_error, small = TRUE)
    }
  )
  c(candidate, block = block)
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

#' The fit of the short-range part, with the `low` part that is left to draw
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
high_part <- function(problem, torus, width) {
  even <- problem$even
  margin <- torus - problem$dim
  wide <- filter_torus(problem, margin)
  sigma <- margin / filter_steepness(problem)
  cutoff <- width * filter_steepness(problem) / sigma
  kernel <- keep_terms(problem$kernel, !is_white(problem$kernel))
  model <- sum_images(problem, wide, lapply(wide, nearest_profile), kernel)
  responses <- Map(function(a, stored) {
    taps <- low_pass(margin[a], cutoff[a], sigma[a])
    taps <- c(taps, numeric(wide[a] %/% 2 + 1 - length(taps)))
    response <- symmetric_dft(taps, wide[a], TRUE)
    torus_array(response, wide[a], TRUE, list(seq_len(stored) - 1))
  }, rev(seq_along(wide)), stored_dim(rev(wide), even))
  low <- inverse_dft(
    symmetric_dft(model, wide, even) * c(Reduce(outer, responses)), wide, even
  )
  high <- model - low
  high[1] <- high[1] + kernel_origin(white_terms(problem$kernel))

  values <- wrap_array(high, wide, even, torus, margin)
  lags <- lag_box(problem$dim)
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

#' Sum the periodic images of a stored function onto a smaller torus
#' @param values Double vector, stored on `wide`.
#' @param wide,torus Numeric vectors.
#' @param even Flag.
#' @param reach Numeric vector, below `torus`: longer lags count as zero.
#' @noRd
wrap_array <- function(values, wide, even, torus, reach) {
  stored <- stored_dim(torus, even)
  out <- array(0, stored)
  shifts <- lattice_points(lapply(torus, function(m) c(0, m)))
  for (i in seq_len(nrow(shifts))) {
    lags <- Map(function(s, shift) seq_len(s) - 1 - shift, stored, shifts[i, ])
    near <- Map(function(h, r) which(abs(h) <= r), lags, reach)
    if (all(lengths(near) > 0)) {
      sum <- do.call(`[`, c(list(out), near, drop = FALSE)) +
        torus_array(values, wide, even, Map(`[`, lags, near))
      out <- do.call(`[<-`, c(list(out), near, list(value = sum)))
    }
  }
  c(out)
}

#' Build a split embedding
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
split_fit <- function(problem, torus, width) {
  high <- high_part(problem, torus, width)
  low <- low_part(problem, high$low)
  list(
    embedding = high$embedding, parts = list(low$part),
    error = high$error + low$error / problem$variance, details = low$details
  )
}
