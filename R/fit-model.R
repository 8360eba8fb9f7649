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
#' zonal anisotropy stay as they are. A shape may be left out, as in
#' `cov_matern()`, and a gstat model may have `NA` or 0, as in `vgm("Sph")`.
#'
#' The search tries many scales, shares of the nugget and directions, so it
#' needs no start, and the units do not matter. The likelihood of a spherical,
#' Bessel, nested or anisotropic model often has several peaks. A message says
#' so if another is nearly as high.
#'
#' @section Many data:
#' With data at up to 6000 places, the likelihood is exact. Near that many a fit
#' takes some seconds, and `neighbours = 30` is several times quicker. Beyond,
#' it is Vecchia's approximation, in which each place is predicted from its
#' nearest earlier ones, in an order from coarse to fine. Time and memory then
#' grow as the data do.
#'
#' Vecchia's `logLik()` has an attribute `"error"`, which is printed: about how
#' far it may be from the exact one. [AIC()], [BIC()] and [anova()] warn if two
#' fits are closer than their errors. More `neighbours` make the error smaller.
#'
#' For a [variogram_fbm()], the likelihood is that of the data's differences.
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
  form <- check_form(model)
  likelihood <- check_choice(likelihood, "likelihood", c("reml", "ml"))
  if (!is.null(neighbours) && !identical(neighbours, Inf)) {
    neighbours <- check_count(neighbours, "neighbours", 1, 128)
  }
  asked <- data_arguments(
    coords, if (!missing(values)) values, error_variance, columns
  )
  observations <- read_alone(
    asked, with_unit_variances(form$model), check_geometry(geometry)
  )
  estimation <- stated_estimation(
    form, observations, fixed, neighbours, likelihood == "reml"
  )
  peak <- best_peak(estimation)
  fitted <- with_parameters(form$model, estimation$p, peak$values)
  if (any_trait(fitted, "user")) {
    check_model_at(fitted, observations)
  }
  record <- new_fit_record(estimation, peak, observations, match.call())
  warn_of_parameters(estimation$p, peak, record$vcov)
  if (!is.null(record$rival)) {
    inform(
      "The likelihood has another peak, ", format_rival(record$rival),
      ". To fit that one, hold such a value with `fixed`."
    )
  }
  fitted$fit <- record
  structure(fitted, class = c("cov_fit", "cov_model"))
}

#' What is to be estimated from some observations, if it can be
#' @param form List, from check_form().
#' @param observations Observations with an outline.
#' @param fixed The user's argument, checked here.
#' @param neighbours `NULL`, an integer or `Inf`: the user's argument.
#' @param restricted Logical.
#' @noRd
stated_estimation <- function(form, observations, fixed, neighbours,
                              restricted) {
  outline <- observations$outline
  if (place_diameter(outline) == 0) {
    abort("data", "All the data lie at one place.")
  }
  departures <- weighted_departures(observations)
  check_variation(observations$values, departures)
  spacing <- data_spacing(kernel_coordinates(observations$coords, outline))
  p <- model_parameters(form$model, outline, departures$spread, fixed, spacing)
  check_fittable(observations, p, form$unknown)
  choice <- if (is.null(neighbours)) {
    "auto"
  } else if (is.finite(neighbours)) {
    "iterative"
  } else {
    "dense"
  }
  system <- kriging_system(
    kriging_frame(round_model(form$model, p), outline), observations,
    known_means(observations), "iterative", keep_copies = TRUE
  )
  # A large mean would cost the likelihood its last digits.
  residuals <- departures$residuals[system$data$index]
  system <- update_system(system, values = residuals)
  if (length(residuals) > few_fitted) {
    system <- pooled_system(system)
  }
  system$choice <- choice
  new_estimation(
    form$model, p, system, neighbours %||% likelihood_neighbours, restricted,
    departures$spread, spacing
  )
}

#' What least squares leaves of some data, as `residuals`, and the `spread` of
#' those. A datum counts for less if its error variance is large beside that.
#' @inheritParams stated_estimation
#' @noRd
weighted_departures <- function(observations) {
  residuals <- least_squares_departures(observations)
  spread <- mean(residuals^2)
  error <- observations$error_variance
  # Each round takes a wild datum's share of the spread down many times.
  rounds <- if (all(error == error[1]) || spread == 0) 0 else 12
  for (round in seq_len(rounds)) {
    weight <- spread / (spread + error)
    root <- sqrt(weight)
    trend <- qr(root * observations$design, tol = collinear_share)
    residuals <- qr.resid(trend, root * residuals) / root
    spread <- sum(weight * residuals^2) / sum(weight)
  }
  list(residuals = residuals, spread = spread)
}

# A model's variances can be of any size within these, with room for a search.
workable_spreads <- c(1e-50, 1e50)

#' Refuse values that do not vary, or that vary on too extreme a scale
#' @param values Double vector.
#' @param departures List, from weighted_departures().
#' @noRd
check_variation <- function(values, departures) {
  largest <- max(abs(departures$residuals))
  if (largest <= 1e-13 * max(abs(values)) || all(values == values[1])) {
    abort(
      "data", "The values are constant, or the drift explains them exactly, ",
      "so there is no variation to fit a model to."
    )
  }
  spread <- departures$spread
  if (spread < workable_spreads[1] || spread > workable_spreads[2]) {
    abort(
      "data", "The values vary by about ", format_number(largest, 1),
      ", which is too ", if (spread < 1) "little" else "much", " for a ",
      "model's variance to be held. Divide them by that, or give them in ",
      "another unit."
    )
  }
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

#' Refuse parameters that cannot be estimated, or cannot be held
#' @param unknown Character vector, from check_form().
#' @inheritParams stated_estimation
#' @inheritParams round_model
#' @noRd
check_fittable <- function(observations, p, unknown) {
  count <- length(observations$values)
  terms <- ncol(observations$design)
  if (count < max(sum(p$free), 1) + terms) {
    abort(
      "data", "There are ", count, " data, too few for ", sum(p$free),
      " parameters of the model and ", terms, " of the drift."
    )
  }
  held <- !p$free & paste(p$term, p$kind) %in% unknown
  if (any(held)) {
    abort_about(
      "fixed", "holds ", describe_columns(p$name[held]), ", and `model` gives ",
      "no value for that. Give it one, or leave it to be fitted."
    )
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
        " was still moving. ", if (any(p$kind == "nugget")) {
          "Hold"
        } else {
          "A very smooth model may need a cov_nugget(); or hold"
        }, " that parameter with `fixed`."
      )
    )
  }
}
