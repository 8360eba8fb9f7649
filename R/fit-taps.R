# The weights that interpolate a sum of wide Gaussians from a coarse lattice.

# The numbers of taps to choose from.
tap_counts <- c(8, 12, 16, 20, 24)

#' The least width, in coarse steps, that so many taps interpolate well enough
#' @param taps Numeric vector.
#' @param accuracy Number.
#' @noRd
least_width <- function(taps, accuracy) {
  # Lagrange's error, less what a fit gains; and no wave may be aliased.
  size <- exp(lgamma((taps + 1) / 2)) * 2^(-taps / 2)
  pmax(tap_margin * (size / accuracy)^(1 / taps), 0.8 * sqrt(-log(accuracy)))
}

tap_margin <- 1.017

#' The taps, by least squares on the spectrum of the narrowest Gaussian
#' @param taps,factor Integers.
#' @param width Number, from least_width().
#' @return A list with the `weights`, as for refine_operator(); their largest
#'   absolute sum, the `gain`; and the worst `error` on waves up to each
#'   `frequency`.
#' @noRd
fit_taps <- function(taps, factor, width) {
  frequency <- (0:tap_frequencies) / tap_frequencies * min(pi, 12.5 / width)
  waves_at <- function(x) rbind(cos(frequency %o% x), sin(frequency %o% x))
  known <- waves_at(seq_len(taps) - taps / 2)
  wanted <- waves_at(seq_len(factor - 1) / factor)
  care <- exp(-(width * frequency)^2 / 4)
  # The ridge keeps rounding from choosing among equally good taps.
  weights <- qr.coef(
    qr(rbind(care * known, diag(1e-14, taps)), LAPACK = TRUE),
    rbind(care * wanted, matrix(0, taps, factor - 1))
  )
  weights <- weights / rep(colSums(weights), each = taps)
  misfit <- (known %*% weights - wanted)^2
  own <- seq_along(frequency)
  misfit <- sqrt(misfit[own, , drop = FALSE] + misfit[-own, , drop = FALSE])
  list(
    weights = weights, gain = max(colSums(abs(weights))), frequency = frequency,
    error = cummax(misfit[cbind(own, max.col(misfit, "first"))])
  )
}

tap_frequencies <- 64

#' A bound on what interpolation along one axis changes in a covariance
#' @param taps List, from fit_taps().
#' @param width,weight Double vectors: Gaussians, with increasing widths in
#'   coarse steps.
#' @noRd
tap_error <- function(taps, width, weight) {
  # Those that are over four times the narrowest count as that wide.
  wide <- width > 4 * width[1]
  weight <- c(weight[!wide], sum(weight[wide]))
  width <- c(width[!wide], 4 * width[1])
  beyond <- 2 * stats::pnorm(-(width / sqrt(2)) %o% taps$frequency)
  # Each end of a pair is off by the error of its waves.
  2 * sum(weight * beyond %*% diff(c(0, taps$error[-1], 1 + taps$gain)))
}
