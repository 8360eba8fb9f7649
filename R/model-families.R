#' Covariance families
#'
#' Each model is `variance` times a correlation of \eqn{t}, the distance divided
#' by `scale`. Models [combine][cov_arithmetic] with `+` and `*`.
#'
#' \describe{
#'   \item{`cov_exponential()`}{\eqn{\exp(-t)}{exp(-t)}}
#'   \item{`cov_gaussian()`}{\eqn{\exp(-t^2)}{exp(-t^2)}}
#'   \item{`cov_powered_exponential()`}{\eqn{\exp(-t^\alpha)}{exp(-t^alpha)}}
#'   \item{`cov_matern()`}{\eqn{2^{1 - \nu} t^\nu K_\nu(t) / \Gamma(\nu)}{
#'     2^(1 - nu) t^nu K_nu(t) / Gamma(nu)}. At \eqn{\nu = 1/2} it is the
#'     exponential.}
#'   \item{`cov_cauchy()`}{\eqn{(1 + t^\alpha)^{-\beta / \alpha}}{
#'     (1 + t^alpha)^(-beta / alpha)}}
#'   \item{`cov_spherical()`}{\eqn{1 - 3t/2 + t^3/2} up to \eqn{t = 1}, then 0.}
#'   \item{`cov_wendland()`}{\eqn{(1 - t)^{2k + 2} p_k(t)} up to \eqn{t = 1},
#'     then 0, with \eqn{p_0 = 1}, \eqn{p_1 = 1 + 4t},
#'     \eqn{p_2 = 1 + 6t + 35t^2/3} and \eqn{p_3 = 1 + 8t + 25t^2 + 32t^3}.}
#'   \item{`cov_bessel()`}{\eqn{\Gamma(\nu + 1) (2/t)^\nu J_\nu(t)}{
#'     Gamma(nu + 1) (2/t)^nu J_nu(t)}, valid in up to \eqn{2\nu + 2}
#'     dimensions. At \eqn{\nu = 1/2} it is the wave model, \eqn{\sin(t)/t}.}
#'   \item{`cov_fgn()`}{\eqn{(|t + 1|^{2H} - 2t^{2H} + |t - 1|^{2H}) / 2}:
#'     fractional Gaussian noise, valid in one dimension. `scale` is the length
#'     of an increment.}
#'   \item{`cov_nugget()`}{1 at lag 0, and 0 elsewhere.}
#' }
#'
#' A shape (`alpha`, `beta`, `nu` or `hurst`) may be left out of a model that is
#' only to be [fitted][fit_cov_model].
#'
#' The circulant embedding papers write \eqn{\theta} for `1 / scale`.
#'
#' @param alpha Number in (0, 2]: the larger, the smoother the field.
#' @param beta Positive number: the power at which the correlation decays.
#' @param nu Number: from 1e-6 to 1000 for the Matern, whose fields have
#'   `ceiling(nu) - 1` derivatives; from -0.5 to 50 for the Bessel family.
#' @param k 0, 1, 2 or 3: the number of derivatives of the field.
#' @param hurst Number in (0, 1): the Hurst index \eqn{H}.
#' @param scale Positive number: the distance at which \eqn{t = 1}.
#' @param variance Number, at least 0. A term of variance 0 adds nothing.
#' @param anisotropy `NULL`, or an [anisotropy()].
#' @return An object of class `cov_model`.
#' @seealso [cov_function()], [cov_separable()] and [variogram_fbm()] for other
#'   models; [covariance()] for their values.
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 0.3, variance = 2) + cov_nugget(0.1)
#' model
#' covariance(model, c(0, 0.1, 1))
#' plot(cov_bessel(nu = 0.5))
#' @name cov_families
NULL

#' @rdname cov_families
#' @export
cov_exponential <- function(scale = 1, variance = 1, anisotropy = NULL) {
  family_model("exponential", NULL, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_gaussian <- function(scale = 1, variance = 1, anisotropy = NULL) {
  family_model("gaussian", NULL, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_powered_exponential <- function(alpha, scale = 1, variance = 1,
                                    anisotropy = NULL) {
  shape <- c(alpha = check_shape(alpha, "alpha", 0, 2, open = "lower"))
  family_model("powered_exponential", shape, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_matern <- function(nu, scale = 1, variance = 1, anisotropy = NULL) {
  shape <- c(nu = check_shape(nu, "nu", 1e-6, 1000))
  family_model("matern", shape, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_cauchy <- function(alpha, beta, scale = 1, variance = 1,
                       anisotropy = NULL) {
  shape <- c(
    alpha = check_shape(alpha, "alpha", 0, 2, open = "lower"),
    beta = check_shape(beta, "beta", smallest_scale)
  )
  family_model("cauchy", shape, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_spherical <- function(scale = 1, variance = 1, anisotropy = NULL) {
  family_model("spherical", NULL, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_wendland <- function(k, scale = 1, variance = 1, anisotropy = NULL) {
  shape <- c(k = check_count(k, "k", 0, 3))
  family_model("wendland", shape, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_bessel <- function(nu, scale = 1, variance = 1, anisotropy = NULL) {
  shape <- c(nu = check_shape(nu, "nu", -0.5, 50))
  family_model("bessel", shape, scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_fgn <- function(hurst, scale = 1, variance = 1, anisotropy = NULL) {
  hurst <- check_shape(hurst, "hurst", 0, 1, open = c("lower", "upper"))
  family_model("fgn", c(hurst = hurst), scale, variance, anisotropy)
}

#' @rdname cov_families
#' @export
cov_nugget <- function(variance = 1) {
  new_model(list(list(
    variance = check_number(variance, "variance", 0),
    factors = list(new_factor("nugget", NULL, 1, NULL))
  )))
}

#' Fractional Brownian motion, surfaces and volumes
#'
#' A model with stationary increments and no covariance:
#' \deqn{\mathrm{Var}(Z(x + h) - Z(x)) = \mathrm{variance} \cdot t^{2H},}{
#' Var(Z(x + h) - Z(x)) = variance * t^(2 H),}
#' where \eqn{t} is the length of \eqn{h} over `scale`. The semivariogram is
#' half of that. Fields equal their `mean` at the first node or point. The model
#' can be added to others, but not multiplied by them.
#'
#' @inheritParams cov_families
#' @param hurst Number in (0, 1]: the Hurst index \eqn{H}. At 1, a field is a
#'   random plane.
#' @param variance Number, at least 0: the variance of an increment over
#'   `scale`.
#' @return An object of class `cov_model`.
#' @seealso [method_intrinsic()], which draws it on grids.
#' @examples
#' plot(rfield(1, variogram_fbm(0.7), field_grid(c(128, 128), extent = 1)))
#' semivariogram(variogram_fbm(0.5), 0:3)
#' @export
variogram_fbm <- function(hurst, scale = 1, variance = 1, anisotropy = NULL) {
  hurst <- c(hurst = check_shape(hurst, "hurst", 0, 1, open = "lower"))
  family_model("fbm", hurst, scale, variance, anisotropy)
}
