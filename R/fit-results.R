#' What can be done with a fit
#'
#' A fit from [fit_cov_model()] is a model that remembers its data, its formula,
#' its geometry and its units. It answers R's usual functions as a fit of
#' `nlme::gls()` does, but `coef()` gives the parameters of the covariance, and
#' `predict()` kriges.
#'
#' | Function | Gives |
#' |---|---|
#' | `predict()` | The kriging mean at `newdata`, and its variance if asked |
#' | `coef()`, `vcov()` | The parameters, and the inverse of their information |
#' | `confint()` | Intervals for them, or for the drift's coefficients |
#' | `summary()` | A list with the tables `parameters` and `drift` |
#' | `logLik()` | The log-likelihood, which serves [AIC()] and [BIC()] |
#' | `anova()` | Tests of the drift's terms, or of one fit against the next |
#' | `fitted()`, `residuals()` | The drift at the data, and the data less that |
#' | `nobs()`, `formula()` | The number of data, and the formula |
#' | `update()` | The fit of the same call, with some arguments changed |
#' | `plot()` | The model, over the variogram of the residuals |
#'
#' `vcov()` is 0 for a parameter that is fixed, and `NA` for one on its bound.
#' The intervals are symmetric in the logarithm of every parameter but an angle,
#' and end at the parameter's bounds.
#'
#' `anova()` of one fit tests each term of the drift after those before it, with
#' the covariance taken as known. Of several fits, it tests the ratio of their
#' likelihoods. Fits with different drifts need `likelihood = "ml"` for that.
#'
#' A [variogram_fbm()] leaves the level of the drift open. `fitted()` then takes
#' the level at which the residuals average 0.
#'
#' The plot adds any mean error variance to the model. Its variogram is of up to
#' 5000 of the data, after ordinary least squares.
#'
#' @section Fits without data:
#' A fit that was saved by circembed 0.2.0 holds no data. It is still a model,
#' with its estimates and its plot. What needs its data is an error that says
#' so. [as_cov_model()] gives the model of any fit, without the data.
#'
#' @param object,x A fit.
#' @param newdata Places in any form that [field_sampler()] takes. Its columns
#'   or layers hold the drift's covariates.
#' @param variance Logical: compute the kriging variance too?
#' @param parm `NULL` for all of `coef()`. Or their names or numbers, or the
#'   names of the drift's coefficients.
#' @param level Number between 0 and 1: the confidence.
#' @param REML `NULL` for the likelihood that was maximised, or a logical: is it
#'   to be the restricted one? The other one is taken at the same estimates, but
#'   with the overall variance that suits it, if that was free.
#' @param type String. For `residuals()`, `"response"`, or `"pearson"` to divide
#'   each by its standard deviation.
#' @param values `NULL`, or a formula such as `. ~ . + elev` that changes the
#'   fit's own, as in [update.formula()]. Or a new model.
#' @param evaluate Logical: fit again, or only return the call?
#' @param ... For `update()`, arguments of [fit_cov_model()] to change. For
#'   `anova()`, further fits. For the plot, arguments of [empirical_variogram()]
#'   such as `cutoff`, and graphical parameters.
#' @return `predict()` returns what it does for a
#'   [conditional sampler][predict.field_sampler]. The others are as the table
#'   says. `fitted()` and `residuals()` are named for the rows of the data.
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, meuse.grid, package = "sp")
#' form <- cov_exponential() + cov_nugget()
#' fit <- fit_cov_model(form, meuse, log(zinc) ~ sqrt(dist), likelihood = "ml")
#' confint(fit)
#' anova(fit, update(fit, . ~ . + ffreq))
#' plot(predict(fit, meuse.grid, variance = TRUE))
#' @name cov_fit
NULL

#' @rdname cov_fit
#' @export
predict.cov_fit <- function(object, newdata, variance = FALSE, ...) {
  check_no_dots(...)
  observations <- fit_observations(object, "predict")
  if (missing(newdata) || is.null(newdata)) {
    abort_about(
      "newdata", "is missing. At the data, fitted() gives the drift, and ",
      "cross_validate() kriges each from the others."
    )
  }
  check_flag(variance, "variance")
  places <- read_fit_newdata(newdata, observations)
  system <- observed_system(check_model(object), observations)
  known_mean <- function(at) {
    variable <- variable_numbers(at$coords, observations$outline)
    recycled(observations$known_mean, variable)
  }
  with_crowding_advice(
    system, predict_newdata(system, observations, known_mean, places, variance)
  )
}

#' @rdname cov_fit
#' @export
coef.cov_fit <- function(object, ...) {
  fit_record(object)$coefficients
}

#' @rdname cov_fit
#' @export
vcov.cov_fit <- function(object, ...) {
  fit_record(object)$vcov
}

#' @rdname cov_fit
#' @export
nobs.cov_fit <- function(object, ...) {
  fit_record(object)$count
}

#' @rdname cov_fit
#' @export
logLik.cov_fit <- function(object, REML = NULL, ...) { # nolint: object_name.
  fit <- fit_record(object)
  restricted <- fit$likelihood == "reml"
  if (!is.null(REML) && check_flag(REML, "REML") != restricted) {
    fit_observations(object, "give another likelihood than its own")
    fit[c("value", "observed")] <- fit$other[c("value", "observed")]
  }
  structure(
    fit$value, nall = fit$count, nobs = fit$observed,
    df = sum(fit$free, !is.na(fit$drift$estimate)),
    error = if (isTRUE(fit[["error"]] > 0)) fit$error, class = "logLik"
  )
}

#' @rdname cov_fit
#' @export
fitted.cov_fit <- function(object, ...) {
  check_no_dots(...)
  observations <- fit_observations(object, "give its drift at them")
  drift <- known_means(observations) +
    c(observations$design %*% fit_record(object)$trend$coefficients)
  if (is_intrinsic(object)) {
    drift <- drift + mean(observations$values - drift)
  }
  stats::setNames(drift, observations$rows)
}

#' @rdname cov_fit
#' @export
residuals.cov_fit <- function(object, type = c("response", "pearson"), ...) {
  check_no_dots(...)
  type <- check_choice(type, "type", c("response", "pearson"))
  observations <- fit_observations(object, "give their residuals")
  residuals <- observations$values - fitted.cov_fit(object)
  if (type == "response") {
    return(residuals)
  }
  if (is_intrinsic(object)) {
    abort_about(
      "type", "is \"pearson\", and under a variogram_fbm() a datum has no ",
      "standard deviation. cross_validate() gives z-scores."
    )
  }
  variance <- kernel_origin(place_kernel(object, observations$outline))
  residuals / sqrt(variance + observations$error_variance)
}

#' @rdname cov_fit
#' @export
formula.cov_fit <- function(x, ...) {
  observations <- fit_observations(x, "give their formula")
  if (!is.null(observations$formula)) {
    return(observations$formula)
  }
  # The values were handed in.
  response <- fit_record(x)$call$values
  if (!is.language(response)) {
    response <- as.name("values")
  }
  stats::reformulate("1", response, env = globalenv())
}

#' @rdname cov_fit
#' @export
update.cov_fit <- function(object, values = NULL, ..., evaluate = TRUE) {
  fit_observations(object, "be fitted again")
  call <- fit_record(object)$call
  call[[1]] <- quote(circembed::fit_cov_model)
  if (inherits(values, "formula")) {
    call$values <- stats::update.formula(formula.cov_fit(object), values)
    attributes(call$values) <- NULL # it is then made where it is evaluated
  } else if (inherits(values, "cov_model") || is_gstat(values)) {
    call$model <- substitute(values)
  } else if (!is.null(values)) {
    call$values <- substitute(values)
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (!all(nzchar(list_names(changes)))) {
    abort("argument", "The arguments that update() changes must be named.")
  }
  for (name in names(changes)) {
    call[name] <- list(changes[[name]])
  }
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  caller <- parent.frame()
  with_user_errors("The fit's call", eval(call, caller))
}
