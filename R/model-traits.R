# All that the R code knows of a family is its row here. Its values are its row
# in src/families.c.

#' The traits of one family
#' @param slope `NULL`, or an expression in `t` and the parameters: the first
#'   derivative of the correlation, whose values are C's to compute. A whole
#'   parameter from 0 up may pick one of several.
#' @param derivatives `NULL`, or where [stats::D()] cannot work from a slope, a
#'   function like matern_derivatives().
#' @param mixture `NULL`, or a function of the parameters; see model-mixtures.R.
#' @param waves `NULL`, or a function of the parameters and the number of axes:
#'   the power of 1 - f^2 that its spectrum is, on the ball of frequencies f.
#' @param dims Function of the parameters: the most dimensions it is valid in.
#' @param compact Logical: is it zero from t = 1 on?
#' @param white Logical: is it zero at every t but 0?
#' @param oscillates Logical: does its spectrum end abruptly, at frequency 1?
#' @param separates Logical: is it a product of one function per axis?
#' @param intrinsic Logical: has it a semivariogram only?
#' @param user Logical: is it a user's function, of which nothing is known?
#' @noRd
family_row <- function(slope = NULL, derivatives = NULL, dims = function(p) Inf,
                       compact = FALSE, white = FALSE, oscillates = FALSE,
                       separates = FALSE, intrinsic = FALSE, user = FALSE,
                       mixture = NULL, waves = NULL) {
  as.list(environment())
}

#' Two derivatives of the Matern, from its recurrence and Bessel's equation
#' @param t,value Double vectors: where, and the correlation there.
#' @param p Numeric vector: the parameters.
#' @param values_at Function of `t` and other parameters.
#' @noRd
matern_derivatives <- function(t, value, p, values_at) {
  nu <- p[[1]]
  first <- if (nu > 2) {
    -t * values_at(t, nu - 1) / (2 * (nu - 1))
  } else {
    -2 * (t / 2)^nu * besselK(t, abs(nu - 1)) / gamma(nu)
  }
  cbind(first, value + (2 * nu - 1) * first / t)
}

#' Two derivatives of the Bessel family, likewise
#' @inheritParams matern_derivatives
#' @noRd
bessel_derivatives <- function(t, value, p, values_at) {
  nu <- p[[1]]
  first <- -t * values_at(t, nu + 1) / (2 * (nu + 1))
  cbind(first, -value - (2 * nu + 1) * first / t)
}

#' Two derivatives by central differences of fourth order
#' @inheritParams matern_derivatives
#' @noRd
numerical_derivatives <- function(t, value, p, values_at) {
  step <- 2e-3 * pmin(t, 10)
  near <- matrix(values_at(c(t + outer(step, c(-2, -1, 1, 2))), p), ncol = 4)
  cbind(
    near %*% c(1, -8, 8, -1) / (12 * step),
    (near %*% c(-1, 16, 16, -1) - 30 * value) / (12 * step^2)
  )
}

family_table <- list(
  exponential = family_row(
    quote(-exp(-t)), mixture = function(p) matern_mixture(1 / 2)
  ),
  gaussian = family_row(
    quote(-(exp(-t^2) * (2 * t))), separates = TRUE, mixture = function(p) NULL
  ),
  powered_exponential = family_row(
    quote(-(exp(-t^alpha) * (t^(alpha - 1) * alpha))),
    mixture = function(p) stable_mixture(p[[1]])
  ),
  matern = family_row(
    derivatives = matern_derivatives,
    mixture = function(p) matern_mixture(p[[1]])
  ),
  cauchy = family_row(
    quote(
      (1 + t^alpha)^(-beta / alpha - 1) *
        (-beta / alpha * (t^(alpha - 1) * alpha))
    ),
    mixture = function(p) cauchy_mixture(p[[1]], p[[2]])
  ),
  triangular = family_row(-1, dims = function(p) 1, compact = TRUE),
  circular = family_row(
    quote(-4 / pi * sqrt(1 - t^2)), dims = function(p) 2, compact = TRUE
  ),
  spherical = family_row(
    quote(3 * t^2 / 2 - 3 / 2), dims = function(p) 3, compact = TRUE
  ),
  pentaspherical = family_row(
    quote(-15 / 8 * (1 - t^2)^2), dims = function(p) 5, compact = TRUE
  ),
  wendland = family_row(dims = function(p) 3, compact = TRUE, expression(
    -2 * (1 - t), -20 * t * (1 - t)^3, -56 / 3 * t * (1 - t)^5 * (1 + 5 * t),
    -22 * t * (1 - t)^7 * (1 + 7 * t + 16 * t^2)
  )),
  bessel = family_row(
    derivatives = bessel_derivatives, dims = function(p) 2 * p[[1]] + 2,
    oscillates = TRUE, waves = function(p, axes) p[[1]] - axes / 2
  ),
  fgn = family_row(dims = function(p) 1, quote(
    hurst * ((t + 1)^(2 * hurst - 1) + ((t - 1)^2)^(hurst - 1) * (t - 1) -
      2 * t^(2 * hurst - 1))
  )),
  nugget = family_row(0, white = TRUE),
  fbm = family_row(
    quote(-t^(2 * hurst - 1) * hurst), intrinsic = TRUE,
    mixture = function(p) power_mixture(p[[1]])
  ),
  "function" = family_row(derivatives = numerical_derivatives, user = TRUE)
)

#' One trait of a factor's family
#' @param factor A factor of a model or kernel.
#' @param name String: an argument of family_row().
#' @noRd
trait <- function(factor, name) {
  row <- family_table[[factor$family]] %||%
    abort("damaged", "The model has an unknown family, ", factor$family, ".")
  row[[name]]
}
