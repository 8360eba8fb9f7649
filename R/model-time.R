#' Models of space and time
#'
#' `cov_space_time()` is the separable model \eqn{C_s(h) C_t(u)}, for a lag
#' \eqn{h} in space and \eqn{u} in time. Such products add, which gives
#' product-sum models. Their fields are mixtures of independent fields in space,
#' so every method of [field_sampler()] applies, at any range.
#'
#' In `cov_gneiting()`, the range in space grows with the time lag:
#' \deqn{C(h, u) = \psi^{-\tau} C_s(h / \psi^{\beta / 2}), \quad
#' \psi = 1 + |u / \mathrm{time\_scale}|^\alpha.}{
#' C(h, u) = psi^-tau * C_s(h / psi^(beta / 2)),
#' where psi = 1 + |u / time_scale|^alpha.}
#' Gneiting's \eqn{a |u|^{2 \alpha}}{a |u|^(2 alpha)} has half of this `alpha`.
#'
#' A model of space alone that is added to these is constant in time. A
#' [cov_nugget()] is the exception: it is new at each place and time.
#' [as_cov_model()] converts the models of `gstat::vgmST()`.
#'
#' @param space A model of one variable, or for `cov_space_time()` `NULL`, for a
#'   term that is the same at all places. `cov_gneiting()` takes the families
#'   that are valid in every dimension: the exponential, Gaussian, Matern,
#'   powered exponential and Cauchy, and a nugget.
#' @param time A model that is valid in one dimension, or `NULL` for a term that
#'   is the same at all times.
#' @param time_scale Positive number: the time lag at which \eqn{\psi = 2}.
#' @param alpha Number in (0, 2]: the larger, the smoother in time.
#' @param beta Number from 0 to 1: how far from separable, which 0 is.
#' @param tau Positive number: how fast the correlation decays in time. On `d`
#'   axes of space it must be at least `beta * d / 2`; the sphere counts as 3.
#' @param unit `NULL`, or the unit of the model's times, for when the sampler's
#'   are dates: `"secs"`, `"mins"`, `"hours"`, `"days"` or `"weeks"`. Without
#'   it, a `Date` counts days, and a `POSIXct` seconds, with a warning.
#' @return An object of class `cov_model`, for [field_sampler()] with `times`.
#' @references Gneiting (2002), Nonseparable, stationary covariance functions
#'   for space-time data. \doi{10.1198/016214502760047113}
#' @examples
#' model <- cov_space_time(cov_matern(1.5, scale = 8), cov_exponential(3))
#' days <- as.Date("2024-03-01") + c(0, 1, 2, 7)
#' plot(rfield(1, model, field_grid(c(96, 96)), times = days))
#'
#' plot(cov_gneiting(cov_exponential(scale = 10), time_scale = 2, beta = 0.6))
#' @export
cov_space_time <- function(space = NULL, time = NULL, unit = NULL) {
  unit <- check_time_unit(unit)
  given <- Filter(Negate(is.null), list(space = space, time = time))
  if (length(given) == 0) {
    abort("argument", "Give `space`, `time`, or both.")
  }
  Reduce(model_product, Map(function(model, role) {
    with_role(check_structure(model, role), role, unit)
  }, given, names(given)))
}

#' @rdname cov_space_time
#' @export
cov_gneiting <- function(space = cov_exponential(), time_scale = 1, alpha = 1,
                         beta = 1, tau = 1, unit = NULL) {
  space <- check_structure(space, "space")
  stretch <- c(
    time_scale = check_positive(time_scale, "time_scale"),
    alpha = check_number(alpha, "alpha", 0, 2, open = "lower"),
    beta = check_number(beta, "beta", 0, 1)
  )
  tau <- check_number(tau, "tau", max(stretch[["beta"]] / 2, smallest_scale))
  time <- cov_cauchy(stretch[["alpha"]], tau * stretch[["alpha"]], time_scale)
  model <- cov_space_time(space, time, unit)
  # The least `tau` on 1, 2 and 3 axes of space.
  least <- stretch[["beta"]] * (1:3) / 2
  separable <- least[1] == 0
  map_factors(model, function(factor) {
    if (separable || factor$role == "time" || trait(factor, "white")) {
      return(factor)
    }
    if (!trait(factor, "mixture")) {
      abort(
        "not_covariance", "cov_gneiting() needs a `space` that is valid in ",
        "every dimension, such as the exponential, Matern or Cauchy, not ",
        format_factor(factor), "."
      )
    }
    utils::modifyList(factor, list(
      role = "stretched", stretch = stretch, unit = check_time_unit(unit),
      dims = intersect(factor$dims, which(tau >= least)),
      faults = ifelse(tau < least, paste0(
        "`tau` is ", tau, " and must be at least beta * d / 2 = ", least
      ), "")
    ))
  })
}
