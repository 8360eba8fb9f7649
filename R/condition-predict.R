#' Kriging mean, variance and drift
#'
#' `predict()` gives the mean and variance of the conditional field from the
#' kriging equations, with no simulation. `coef()` gives the generalised least
#' squares estimate of the drift, and `vcov()` its covariance matrix.
#'
#' The variance is exact where that takes under a second or so. Otherwise each
#' place is kriged from its nearest data and from averages of the others, with
#' as many as keep it within 5%. Its attribute `"error"` is then the relative
#' error, as measured at the places where it is likeliest to be large, and
#' `"estimate"`, which is printed, says so in words.
#'
#' @param object A sampler from [condition_on()].
#' @param variance Logical: compute the variance too?
#' @param ... Not used.
#' @param newdata `NULL` for the sampler's places, or other places in any form
#'   that [field_sampler()] takes. Its columns or layers hold the drift's
#'   covariates. Rows that list the same places at one time after another give a
#'   field with those times. Other rows with times give one value each.
#' @param times `NULL` for the times of `newdata` or, if it has none, the
#'   sampler's. Or others to predict at.
#' @return `predict()` returns the mean, as a [random_field] of one layer. With
#'   `variance = TRUE` it returns a list of two such, `mean` and `variance`,
#'   which [plot()][plot.random_field] shows side by side. The variance includes
#'   the nugget, and not the measurement error.
#'
#'   `coef()` is a named vector, which is empty for simple kriging. Under an
#'   intrinsic model the intercept has no variance, and `vcov()` has `NA` for
#'   it.
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, meuse.grid, package = "sp")
#' model <- cov_exponential(scale = 190, variance = 0.15) + cov_nugget(0.05)
#' given <- condition_on(
#'   field_sampler(model, meuse.grid), meuse, log(zinc) ~ sqrt(dist),
#'   covariates = meuse.grid
#' )
#' plot(predict(given, variance = TRUE))
#' coef(given)
#' site <- data.frame(x = 179500, y = 331000, dist = 0.3)
#' as.data.frame(predict(given, newdata = site))
#' @export
predict.field_sampler <- function(object, variance = FALSE, ...,
                                  newdata = NULL, times = NULL) {
  check_no_dots(...)
  object <- check_conditional(object)
  check_flag(variance, "variance")
  places <- object$where
  frame <- kriging_frame(object$model, places)
  system <- restored_system(object$system, frame)
  if (!is.null(newdata) || !is.null(times)) {
    prior <- prior_of(object, "predict at other places")
    covariates <- drift_covariates(object$observations$drift)
    return(predict_newdata(
      system, object$observations,
      function(at) mean_at_data(prior, at, "`newdata`"),
      read_newdata(newdata %||% places, times, places, covariates), variance
    ))
  }
  inside <- unmasked_values(places)
  spread <- if (variance) {
    points <- problem_points(frame, inside)
    kriging_variance(
      system, field_targets(system, object[["design"]], places, points)
    )
  }
  scale <- field_scale(frame$kernel, places, inside)
  kriging_maps(object$mean[inside], spread, scale, places)
}

#' Check that a sampler is conditional
#' @param object Any R object.
#' @noRd
check_conditional <- function(object) {
  object <- check_sampler(object, "object")
  if (!inherits(object, "conditional_sampler")) {
    abort_about("object", "has no data to predict from: use condition_on().")
  }
  object
}

#' The drift of a conditional sampler, as far as the user asked for one
#' @param object Any R object.
#' @return A list with its `coefficients` and their `vcov`.
#' @noRd
sampler_drift <- function(object) {
  object <- check_conditional(object)
  prior <- prior_of(object, "give its drift")
  observations <- object$observations
  basis <- object$system$basis
  solution <- object$system$solution
  names <- observations$drift$names
  coefficients <- stats::setNames(c(basis %*% solution$coefficients), names)
  vcov <- basis %*% solution$vcov %*% t(basis)
  dimnames(vcov) <- list(names, names)
  if (prior$anchored) {
    unknown <- in_level(observations$design, basis)
    vcov[unknown, ] <- vcov[, unknown] <- NA
  }
  # Simple kriging of an intrinsic field has a level that nobody asked for.
  asked <- if (observations$drift$kriging == "simple") 0 else seq_along(names)
  list(
    coefficients = coefficients[asked], vcov = vcov[asked, asked, drop = FALSE]
  )
}

#' @rdname predict.field_sampler
#' @export
coef.field_sampler <- function(object, ...) {
  check_no_dots(...)
  sampler_drift(object)$coefficients
}

#' @rdname predict.field_sampler
#' @export
vcov.field_sampler <- function(object, ...) {
  check_no_dots(...)
  sampler_drift(object)$vcov
}
