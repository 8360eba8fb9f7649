#' Fit a model to data
#'
#' Estimates a model's parameters by restricted or full maximum likelihood,
#' together with a drift. The result is a model, and goes wherever one does. It
#' also remembers its data, so these need nothing more:
#'
#' * [`predict(fit, newdata)`][cov_fit] kriges.
#' * [`cross_validate(fit)`][cross_validate] checks that kriging.
#' * [`field_sampler(fit, where, conditional = TRUE)`][field_sampler] draws
#'   fields that honour the data.
#'
#' Every variance, scale and shape parameter is fitted, unless it is `fixed`. So
#' is the anisotropy of each term that has one: write `anisotropy()` for no idea
#' of it. That is `azimuth` and `ratio` in the plane, and all five in 3-D. Only
#' Wendland's `k`, the `scale` of a [variogram_fbm()] and the direction of a
#' zonal anisotropy stay as they are. The search starts from the data as well as
#' from `model`, so neither a poor start nor the units matter.
#'
#' Up to 2000 data, the likelihood is exact. Beyond, it is Vecchia's
#' approximation, in which each datum is predicted from its nearest earlier
#' ones, in an order from coarse to fine. Time and memory then grow as the
#' data do. For a [variogram_fbm()] it is the likelihood of their differences.
#'
#' Data at the same place each have a nugget of their own.
#'
#' @section Warnings:
#' A warning names any parameter that ends on a bound, such as a nugget of 0;
#' any scale that the data leave uncertain by a factor of 7 either way; and the
#' parameter that was still moving if the search did not converge. A scale that
#' is far beyond the data often means a trend, which the formula could take.
#' The model may krige well all the same: [cross_validate()] will tell.
#'
#' @param model A model of one variable, or a gstat variogram model: the form to
#'   fit, and the values of what is `fixed`.
#' @param coords,error_variance As in [condition_on()].
#' @param values As in [condition_on()]: a formula such as
#'   `log(zinc) ~ sqrt(dist)`, or the values or their column's name. Without a
#'   formula the mean is an unknown constant; `zinc ~ 0` says that it is 0.
#' @param ... Not used.
#' @param fixed `NULL`, or a character vector: the parameters to hold, named as
#'   by `coef()`. Where terms share a name it gets a number, as in `"scale_2"`,
#'   and without that it means them all.
#' @param likelihood String: `"reml"` or `"ml"`. Use `"ml"` to compare fits of
#'   different drifts.
#' @param neighbours `NULL` to choose, `Inf` for the exact likelihood, or an
#'   integer up to 128: the neighbours of each datum in Vecchia's, which are
#'   otherwise 30.
#' @inheritParams as_field_grid
#' @return An object of classes `cov_fit` and `cov_model`. [cov_fit] lists what
#'   can be done with it.
#' @references Vecchia (1988), Estimation and model identification for
#'   continuous spatial processes. \doi{10.1111/j.2517-6161.1988.tb01729.x}
#'
#'   Gilmour, Thompson and Cullis (1995), Average information REML.
#'   \doi{10.2307/2533274}
#'
#'   Guinness (2021), Gaussian process learning via Fisher scoring of Vecchia's
#'   approximation. \doi{10.1007/s11222-021-09999-1}
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, package = "sp")
#' form <- cov_exponential() + cov_nugget()
#' fit <- fit_cov_model(form, meuse, log(zinc) ~ sqrt(dist))
#' summary(fit)
#' plot(fit)
#'
#' tilted <- cov_exponential(anisotropy = anisotropy()) + cov_nugget()
#' AIC(fit, fit_cov_model(tilted, meuse, log(zinc) ~ sqrt(dist)))
#' @export
fit_cov_model <- function(model, coords, values, ..., fixed = NULL,
                          likelihood = c("reml", "ml"), error_variance = 0,
                          columns = NULL, geometry = NULL, neighbours = NULL) {
  check_no_dots(...)
  form <- check_single(model)
  likelihood <- check_choice(likelihood, "likelihood", c("reml", "ml"))
  if (!is.null(neighbours) && !identical(neighbours, Inf)) {
    neighbours <- check_count(neighbours, "neighbours", 1, 128)
  }
  asked <- data_arguments(
    coords, if (!missing(values)) values, error_variance, columns
  )
  observations <- read_alone(
    asked, with_unit_variances(form), check_geometry(geometry)
  )
  estimation <- stated_estimation(
    form, observations, fixed, neighbours, likelihood == "reml"
  )
  peak <- best_peak(estimation)
  fitted <- with_parameters(form, estimation$p, peak$values)
  if (any_trait(fitted, "user")) {
    check_model_at(fitted, observations)
  }
  record <- new_fit_record(estimation, peak, observations, match.call())
  warn_of_parameters(estimation$p, peak, record$vcov)
  fitted$fit <- record
  structure(fitted, class = c("cov_fit", "cov_model"))
}

#' What is to be estimated from some observations, if it can be
#' @param form A `cov_model`.
#' @param observations Observations with an outline.
#' @param fixed The user's argument, checked here.
#' @param neighbours `NULL`, an integer or `Inf`: the user's argument.
#' @param restricted Logical.
#' @noRd
stated_estimation <- function(form, observations, fixed, neighbours,
                              restricted) {
  outline <- observations$outline
  residuals <- least_squares_departures(observations)
  p <- model_parameters(form, outline, mean(residuals^2), fixed)
  check_fittable(observations, residuals, p)
  choice <- if (is.null(neighbours)) {
    "auto"
  } else if (is.finite(neighbours)) {
    "iterative"
  } else {
    "dense"
  }
  system <- kriging_system(
    kriging_frame(round_model(form, p), outline), observations,
    known_means(observations), choice, keep_copies = TRUE
  )
  # A large mean would cost the likelihood its last digits.
  system <- update_system(system, values = residuals[system$data$index])
  new_estimation(
    form, p, system, neighbours %||% likelihood_neighbours, restricted
  )
}

#' A model with the terms that a fit may come to have, and no preferred
#' direction. The data are first ordered under it.
#' @param form A `cov_model`.
#' @param p List, from model_parameters().
#' @noRd
round_model <- function(form, p) {
  possible <- (p$free | p$value > 0)[p$factor == 0]
  model <- keep_terms(with_unit_variances(form), possible)
  map_factors(model, function(factor) {
    factor$scale <- 1
    factor["anisotropy"] <- list(NULL)
    factor
  })
}

#' Refuse data from which the parameters cannot be estimated
#' @param residuals Double vector: what least squares leaves of them.
#' @inheritParams stated_estimation
#' @inheritParams round_model
#' @noRd
check_fittable <- function(observations, residuals, p) {
  values <- observations$values
  terms <- ncol(observations$design)
  if (length(values) < max(sum(p$free), 1) + terms) {
    abort(
      "data", "There are ", length(values), " data, too few for ", sum(p$free),
      " parameters of the model and ", terms, " of the drift."
    )
  }
  if (max(abs(residuals)) <= 1e-13 * max(abs(values)) ||
    all(values == values[1])) {
    abort(
      "data", "The values are constant, or the drift explains them exactly, ",
      "so there is no variation to fit a model to."
    )
  }
  if (place_diameter(observations$outline) == 0) {
    abort("data", "All the data lie at one place.")
  }
}

#' Warn of estimates that are not to be taken as they stand
#' @inheritParams parameter_vcov
#' @param vcov Double matrix, from parameter_vcov().
#' @noRd
warn_of_parameters <- function(p, peak, vcov) {
  say <- function(which, before, after) {
    if (any(which)) {
      warn(before, toString(paste0(
        "`", p$name[which], "` = ", format_number(peak$values[which], 3)
      )), after)
    }
  }
  sd <- sqrt(diag(vcov))
  loose <- p$kind == "scale" & p$free & (is.na(sd) | sd >= peak$values)
  say(loose, "The data cannot determine the range: ", paste0(
    ", but a very different one would fit about as well. Hold it with ",
    "`fixed`, or try another drift or model."
  ))
  say(
    is.na(sd) & !loose, "The fit ended on a bound, with ",
    ". That has no standard error; hold it with `fixed`, or drop its term."
  )
  if (isTRUE(peak[["stalled"]]) && max(peak$step) > 0.3) {
    say(
      p$name == p$name[p$free][which.max(peak$step)],
      "The fit did not converge: ", paste0(
        " was still moving. A very smooth model may need a cov_nugget(); or ",
        "hold that parameter with `fixed`."
      )
    )
  }
}
