# Many families are mixtures of Gaussians: r(t) is the mean of exp(-t^2 / s^2)
# over a random width s. A family's `mixture` is a function of its parameters.
# It gives NULL for a single Gaussian, or a list with the `density` of
# x = log(s^2), a function of evenly spaced x; and a `step` in x at which the
# trapezoid rule is exact to about 1e-13.

#' The Matern's mixture, in which s^2 / 4 is a gamma variable
#' @param nu Number.
#' @noRd
matern_mixture <- function(nu) {
  list(
    step = gamma_step(nu),
    density = function(x) nu * stats::dgamma(exp(x) / 4, nu + 1)
  )
}

#' The step for the logarithm of a gamma variable
#' @param shape Number.
#' @noRd
gamma_step <- function(shape) {
  1 / sqrt(12.8 + 1.6 * shape)
}

#' The powered exponential's, in which 1 / s^2 is a stable variable
#' @param alpha Number.
#' @noRd
stable_mixture <- function(alpha) {
  if (alpha == 1) {
    return(matern_mixture(1 / 2))
  }
  if (alpha < 2) {
    inverted_mixture(
      function(z) stable_moments(z, alpha),
      step = gamma_step(0) * min(1, 2 / alpha - 1), tails = c(alpha, 2)
    )
  }
}

#' The logarithm of the mean of exp(z x) in that mixture
#' @param z Complex vector.
#' @param alpha Number.
#' @noRd
stable_moments <- function(z, alpha) {
  log_gamma(1 + 2 * z / alpha) - log_gamma(1 + z)
}

#' The Cauchy family's, which mixes those over a gamma variable
#' @param alpha,beta Numbers.
#' @noRd
cauchy_mixture <- function(alpha, beta) {
  inverted_mixture(
    function(z) {
      stable_moments(z, alpha) + log_gamma((beta - 2 * z) / alpha) -
        Re(log_gamma(beta / alpha + 0i))
    },
    step = gamma_step(beta / alpha), tails = c(alpha, beta),
    shift = 2 * abs(log(beta / alpha)) / alpha
  )
}

#' The power semivariogram's, which mixes 1 - exp(-t^2 / s^2) with no finite sum
#' @param hurst Number.
#' @noRd
power_mixture <- function(hurst) {
  if (hurst < 1) list(
    step = gamma_step(0),
    density = function(x) hurst * exp(hurst * x) / (2 * gamma(1 - hurst))
  )
}

# The longest Fourier transform that is spent on a density.
most_frequencies <- 2^17

#' A mixture whose density is known by its Fourier transform
#' @param moments Function, like stable_moments().
#' @param step Number.
#' @param tails Two numbers: the density falls as s to these powers, or faster.
#' @param shift Number: how far from x = 0 its bulk may lie.
#' @noRd
inverted_mixture <- function(moments, step, tails, shift = 0) {
  density <- function(x) {
    step <- (x[length(x)] - x[1]) / (length(x) - 1)
    ends <- range(x, c(-1, 1) * (shift + 75 / tails))
    n <- stats::nextn(min(ceiling(diff(ends) / step), most_frequencies))
    # Beyond a whole turn per step, the transform is negligible.
    omega <- 2 * pi * (seq_len(n) - 1) / (n * step)
    terms <- exp(moments(1i * omega) - 1i * omega * x[1])
    values <- (2 * Re(stats::fft(terms)) - 1) / (n * step)
    # What is smaller than rounding is noise.
    values[values * step < 2e-16] <- 0
    c(values, numeric(length(x)))[seq_along(x)]
  }
  list(step = step, density = density)
}

#' The logarithm of the gamma function, up to whole turns, by Stirling's series
#' @param z Complex vector with positive real parts.
#' @noRd
log_gamma <- function(z) {
  product <- z
  for (k in 1:8) {
    product <- product * (z + k)
  }
  z <- z + 9
  series <- 0
  for (term in rev(stirling_terms)) {
    series <- term + series / (z * z)
  }
  (z - 0.5) * log(z) - z + log(2 * pi) / 2 + series / z - log(product)
}

stirling_terms <- c(
  1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156
)
