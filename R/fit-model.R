#' Fit a model to data
#'
#' Estimates a model's parameters by restricted or full maximum likelihood,
#' together with a drift. The result is a model, and goes wherever one does.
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
#' Data at the same place each have a nugget of their own, as in gstat.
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
#' @param ... Not used. For the plot, arguments of [empirical_variogram()] such
#'   as `cutoff`, and graphical parameters.
#' @param fixed `NULL`, or a character vector: the parameters to hold, named as
#'   by `coef()`. Where terms share a name it gets a number, as in `"scale_2"`,
#'   and without that it means them all.
#' @param likelihood String: `"reml"` or `"ml"`. Use `"ml"` to compare fits of
#'   different drifts.
#' @param neighbours `NULL` to choose, `Inf` for the exact likelihood, or an
#'   integer up to 128: the neighbours of each datum in Vecchia's, which are
#'   otherwise 30.
#' @inheritParams as_field_grid
#' @param x,object A fit.
#' @return An object of classes `cov_fit` and `cov_model`.
#'
#'   `coef()` gives its parameters, and `vcov()` the inverse of their
#'   information. That is 0 for those that are fixed, and `NA` for one on its
#'   bound. `logLik()` has the constants of `nlme::gls()`, and serves [AIC()].
#'   `summary()` is a list with the tables `parameters` and `drift`.
#'
#'   `plot()` draws the model, plus any mean error variance, over the variogram
#'   of the residuals of up to 5000 of the data.
#' @references Vecchia (1988), Estimation and model identification for
#'   continuous spatial processes. \doi{10.1111/j.2517-6161.1988.tb01729.x}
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
  model <- check_single(model)
  likelihood <- check_choice(likelihood, "likelihood", c("reml", "ml"))
  if (!is.null(neighbours) && !identical(neighbours, Inf)) {
    neighbours <- check_count(neighbours, "neighbours", 1, 128)
  }
  data <- own_data(
    coords, if (!missing(values)) values, error_variance, columns, geometry,
    any_trait(model, "intrinsic")
  )
  p <- model_parameters(model, data, fixed)
  check_fittable(data, p)
  neighbours <- neighbours %||%
    if (nrow(data$points) > most_dense_data) fit_neighbours[["last"]] else Inf
  found <- best_parameters(model, p, data, neighbours, likelihood == "reml")
  fit <- with_parameters(model, p, found$values)
  if (any_trait(fit, "user")) {
    new_problem(fit, data$places) # refuses a function that is no covariance
  }
  vcov <- parameter_vcov(p, found)
  warn_of_parameters(p, found, vcov)
  some <- sort(spread_over(seq_along(data$values), 5000))
  places <- replace(data$places, "coords", list(
    data$places$coords[some, , drop = FALSE]
  ))
  basis <- diag(data$basis)[determined_terms(data)]
  fit$fit <- list(
    coefficients = stats::setNames(found$values, p$name), vcov = vcov,
    free = p$free, drift = drift_table(data, found), likelihood = likelihood,
    value = (likelihood == "reml") * sum(log(abs(basis))) - found$value,
    count = length(data$values), observed = found$count,
    neighbours = neighbours, error_variance = mean(data$error_variance),
    residuals = new_field(data$departure[some], places)
  )
  structure(fit, class = c("cov_fit", "cov_model"))
}

#' Refuse data from which the parameters cannot be estimated
#' @param data List, from own_data().
#' @param p A list of parameters.
#' @noRd
check_fittable <- function(data, p) {
  count <- length(data$values)
  if (count < max(sum(p$free), 1) + ncol(data$drift)) {
    abort(
      "data", "There are ", count, " data, too few for ", sum(p$free),
      " parameters of the model and ", ncol(data$drift), " of the drift."
    )
  }
  if (max(abs(data$departure)) <= 1e-13 * max(abs(data$values)) ||
    all(data$values == data$values[1])) {
    abort(
      "data", "The values are constant, or the drift explains them exactly, ",
      "so there is no variation to fit a model to."
    )
  }
  if (data$diameter == 0) {
    abort("data", "All the data lie at one place.")
  }
  check_repeated_places(data, any(p$kind == "nugget" & (p$free | p$value > 0)))
}

#' The covariance matrix of the estimates
#' @param p A list of parameters.
#' @param found List, from climb().
#' @noRd
parameter_vcov <- function(p, found) {
  vcov <- diag(0, length(p$name))
  dimnames(vcov) <- list(p$name, p$name)
  if (any(p$free)) {
    inner <- which(p$free)[!found$bounded]
    slope <- ifelse(is.na(p$offset), 180 / pi, found$values + p$offset)[inner]
    vcov[p$free, p$free] <- NA
    vcov[inner, inner] <- tcrossprod(slope) * information_inverse(
      found$information[!found$bounded, !found$bounded, drop = FALSE]
    )
  }
  vcov
}

#' Warn of estimates that are not to be taken as they stand
#' @inheritParams parameter_vcov
#' @param vcov Double matrix, from parameter_vcov().
#' @noRd
warn_of_parameters <- function(p, found, vcov) {
  say <- function(which, before, after) {
    if (any(which)) {
      warn(before, toString(paste0(
        "`", p$name[which], "` = ", format_number(found$values[which], 3)
      )), after)
    }
  }
  sd <- sqrt(diag(vcov))
  loose <- p$kind == "scale" & p$free & !(sd < found$values) %in% TRUE
  say(loose, "The data cannot determine the range: ", paste0(
    ", but a very different one would fit about as well. Hold it with ",
    "`fixed`, or try another drift or model."
  ))
  say(
    is.na(sd) & !loose, "The fit ended on a bound, with ",
    ". That has no standard error; hold it with `fixed`, or drop its term."
  )
  if (isTRUE(found[["stalled"]]) && max(found$step) > 0.3) {
    say(
      p$name == p$name[p$free][which.max(found$step)],
      "The fit did not converge: ", paste0(
        " was still moving. A very smooth model may need a cov_nugget(); or ",
        "hold that parameter with `fixed`."
      )
    )
  }
}

#' The drift's estimates and their standard errors
#' @param data List, from own_data().
#' @param found List, from climb().
#' @noRd
drift_table <- function(data, found) {
  terms <- determined_terms(data)
  basis <- data$basis[, terms, drop = FALSE]
  estimate <- data$basis %*% data$coefficients + basis %*% found$coefficients
  spread <- if (length(terms) > 0) basis %*% solve(qr.R(found$qr)) else basis
  table <- data.frame(
    estimate = estimate, std_error = sqrt(rowSums(spread^2)),
    row.names = data$names
  )
  table[data$intrinsic & in_level(data$basis, data$drift, data$design), ] <- NA
  table
}
