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
  frame <- kriging_frame(object$model, object$where)
  own <- unmasked_values(object$where)
  at <- if (is.null(newdata) && is.null(times)) {
    list(
      places = object$where, drift = object$drift,
      mean = object$mean[own],
      points = if (variance) problem_points(frame, own)
    )
  } else {
    predict_elsewhere(object, frame, newdata %||% object$where, times)
  }
  mean <- named_field(at$mean, at$places, "mean")
  if (!variance) {
    return(mean)
  }
  inside <- unmasked_values(at$places)
  found <- kriging_variance(
    frame, object$data, at$points, drift_at(at$drift, inside)
  )
  if (isTRUE(found$error > largest_spread)) {
    warn("The kriging variance is only an estimate: ", found$estimate, ".")
  }
  values <- field_scale(frame$kernel, at$places, inside)^2 * found$values
  maps <- list(mean = mean, variance = structure(
    named_field(values, at$places, "variance"),
    estimate = found$estimate, error = found$error
  ))
  structure(maps, class = c("kriging_maps", "listof", "list"))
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

#' Other `places`, with the `drift` and the `mean` there, and their `points` in
#' the kernel's coordinates
#' @param object A conditional `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param newdata,times The user's arguments, checked here.
#' @noRd
predict_elsewhere <- function(object, frame, newdata, times) {
  prior <- prior_of(object, "predict at other places")
  like <- prior$where
  read <- read_newdata(newdata, times, like, drift_covariates(object$drift))
  places <- read$places
  check_kriging_memory(places, "at `newdata`")
  design <- place_design(
    object$drift, places,
    function(wanted, places) table_variables(read$table, wanted, places),
    like, "Mend that, or leave them out of `newdata`."
  )
  drift <- drift_on(object$drift, design, frame$kernel, places)
  inside <- unmasked_values(places)
  at <- near_longitudes(value_coordinates(places, inside), like)
  rows <- index_of(cell_order(places), places)[unmasked(places)]
  wanted <- list(
    coords = snapped_points(at, like, object$given$coords),
    rows = rep_len(rows, nrow(at))
  )
  points <- kernel_coordinates(wanted$coords, like)
  kriged <- field_sums(frame, object$data, places, points) +
    c(object$data$coefficients %*% drift_at(drift, inside))
  list(
    places = read$shown, drift = drift, points = points,
    mean = mean_at_data(prior, wanted, "`newdata`") +
      field_scale(frame$kernel, places, inside) * kriged
  )
}

#' The terms of a conditional sampler's drift that the user asked for
#' @param object A conditional `field_sampler`.
#' @noRd
asked_terms <- function(object) {
  prior_of(object, "give its drift")
  seq_len(length(object$drift$names) * (object$drift$kriging != "simple"))
}

#' @rdname predict.field_sampler
#' @export
coef.field_sampler <- function(object, ...) {
  check_no_dots(...)
  object <- check_conditional(object)
  terms <- asked_terms(object)
  values <- c(object$drift$basis %*% object$data$coefficients)
  stats::setNames(values, object$drift$names)[terms]
}

#' @rdname predict.field_sampler
#' @export
vcov.field_sampler <- function(object, ...) {
  check_no_dots(...)
  object <- check_conditional(object)
  terms <- asked_terms(object)
  drift <- object$drift
  values <- drift$basis %*% object$data$vcov %*% t(drift$basis)
  dimnames(values) <- list(drift$names, drift$names)
  if (object$prior$anchored) {
    unknown <- in_level(drift$basis, object$data$drift, object$given$design)
    values[unknown, ] <- values[, unknown] <- NA
  }
  values[terms, terms, drop = FALSE]
}
