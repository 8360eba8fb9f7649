# All that the R code knows of a family is its row here. Its values, slopes and
# mixture are its row in src/kernel/families.c.

#' The traits of one family
#' @param mixture Logical: is it a mixture of Gaussians, and so valid in every
#'   dimension?
#' @param waves `NULL`, or a function of the parameters and the number of axes:
#'   the power of 1 - f^2 that its spectrum is, on the ball of frequencies f.
#' @param dims Function of the parameters: the most dimensions it is valid in.
#' @param bounds Function of the number of axes: a list with the two bounds of
#'   each parameter that a fit searches.
#' @param compact Logical: is it zero from t = 1 on?
#' @param white Logical: is it zero at every t but 0?
#' @param separates Logical: is it a product of one function per axis?
#' @param intrinsic Logical: has it a semivariogram only?
#' @param user Logical: is it a user's function, of which nothing is known?
#' @noRd
family_row <- function(dims = function(p) Inf, compact = FALSE, white = FALSE,
                       separates = FALSE, intrinsic = FALSE, user = FALSE,
                       mixture = FALSE, waves = NULL,
                       bounds = function(axes) list()) {
  as.list(environment())
}

family_table <- list(
  exponential = family_row(mixture = TRUE),
  gaussian = family_row(separates = TRUE, mixture = TRUE),
  powered_exponential = family_row(
    mixture = TRUE, bounds = function(axes) list(alpha = c(0.02, 2))
  ),
  matern = family_row(
    mixture = TRUE, bounds = function(axes) list(nu = c(0.01, 50))
  ),
  cauchy = family_row(mixture = TRUE, bounds = function(axes) {
    list(alpha = c(0.02, 2), beta = c(0.01, 100))
  }),
  triangular = family_row(function(p) 1, compact = TRUE),
  circular = family_row(function(p) 2, compact = TRUE),
  spherical = family_row(function(p) 3, compact = TRUE),
  pentaspherical = family_row(function(p) 5, compact = TRUE),
  wendland = family_row(function(p) 3, compact = TRUE),
  bessel = family_row(
    function(p) 2 * p[[1]] + 2, waves = function(p, axes) p[[1]] - axes / 2,
    bounds = function(axes) list(nu = c(axes / 2 - 1, 50))
  ),
  fgn = family_row(
    function(p) 1, bounds = function(axes) list(hurst = c(0.01, 0.99))
  ),
  nugget = family_row(white = TRUE),
  fbm = family_row(
    intrinsic = TRUE, mixture = TRUE,
    bounds = function(axes) list(hurst = c(0.01, 0.99))
  ),
  "function" = family_row(user = TRUE)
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
