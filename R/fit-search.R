# The search for the largest likelihood. It goes from several starts on a cheap
# approximation, and then on through ever better ones.

# Up to so many data, the exact likelihood is as cheap as any.
few_fitted <- 300

# The neighbours of a datum, in the first approximation and in the last.
fit_neighbours <- c(first = 15, last = 30)

#' The best values of some parameters
#' @param model A `cov_model`.
#' @param p A list of parameters.
#' @param data List, from own_data().
#' @param neighbours Number, or `Inf` for the exact likelihood.
#' @param restricted Logical.
#' @return What climb() returns.
#' @noRd
best_parameters <- function(model, p, data, neighbours, restricted) {
  count <- nrow(data$points)
  axes <- ncol(data$points)
  sizes <- 2000 * 10^(0:6)
  sizes <- c(if (count > few_fitted) sizes[c(TRUE, sizes[-1] < count / 2)], Inf)
  progress <- new_progress("Fitting")
  found <- NULL
  for (stage in seq_along(sizes)) {
    last <- stage == length(sizes)
    most <- min(neighbours, if (!last) fit_neighbours[[min(stage, 2)]])
    whiten <- if (is.finite(most)) {
      so_far <- if (stage > 1) with_parameters(model, p, found$values)
      shape <- main_shape(place_kernel(so_far %||% cov_nugget(), data$places))
      neighbour_whitener(data, shape, most, min(sizes[stage], count))
    } else {
      dense_whitener(data)
    }
    passes <- 0
    at <- function(values) {
      passes <<- passes + 1
      progress((stage - 20 / (20 + passes)) / length(sizes))
      law <- signal_and_noise(with_parameters(model, p, values), data)
      profile_drift(whiten(law), restricted)
    }
    # A step of a tenth of a standard error gains 0.005.
    gain <- if (!last) 0.05 else if (is.finite(most)) 0.005 else 1e-8
    found <- if (stage > 1) climb(at, p, found$values, gain)
    if (!isTRUE(is.finite(found$value))) {
      starts <- best_starts(at, model, p, data)
      tried <- lapply(starts, climb, at = at, p = p, gain = gain)
      found <- tried[[which.min(vapply(tried, `[[`, 0, "value"))]]
    }
    upright <- upright_values(model, p, found$values, axes)
    moved <- any(abs(upright - found$values) > 1e-9 * abs(upright))
    found <- if (last && moved) climb(at, p, upright, Inf) else found
    found$values <- upright
  }
  found
}

#' Fisher's scoring within a trust region, which is [stats::nlminb()]'s
#' @param at Function of all the values, that returns profile_drift().
#' @param p A list of parameters.
#' @param values Double vector: the start.
#' @param gain Number: it stops where a step would gain less likelihood.
#' @return What `at` gave at the end, with the `values`. For the free ones: the
#'   `information`, which are `bounded`, and the `step` that is left, in
#'   standard errors; and whether the search `stalled`.
#' @noRd
climb <- function(at, p, values, gain) {
  lower <- search_scale(p, p$lower)[p$free]
  upper <- search_scale(p, p$upper)[p$free]
  searched <- function(u) at(natural_scale(p, u))
  here <- list()
  visit <- function(u, sloped = FALSE) {
    if (!identical(here[["u"]], u)) {
      here <<- c(searched(u), list(u = u, values = natural_scale(p, u)))
    }
    if (sloped && is.null(here[["gradient"]])) {
      here <<- c(here, likelihood_slopes(searched, here, u, upper))
      here <<- c(here, scoring_step(here, u <= lower, u >= upper))
    }
    here
  }
  start <- pmin(pmax(search_scale(p, values)[p$free], lower), upper)
  if (!is.finite(visit(start)$value) || length(start) == 0) {
    return(here)
  }
  callCC(function(finish) {
    found <- stats::nlminb(
      start, function(u) visit(u)$value, function(u) {
        if (visit(u, TRUE)$gain < gain) finish(here) else here$gradient
      },
      function(u) visit(u, TRUE)$information, lower = lower, upper = upper,
      control = list(iter.max = 100, rel.tol = 1e-11, sing.tol = 1e-14)
    )
    stalled <- found$convergence != 0 && !startsWith(found$message, "singular")
    c(visit(found$par, TRUE), stalled = stalled)
  })
}

#' Which parameters are `bounded`; the `step` that the others would take, in
#' standard errors; and its `gain`
#' @param here List with the `gradient` and the `information`.
#' @param low,high Logical vectors: which are at a bound.
#' @noRd
scoring_step <- function(here, low, high) {
  bounded <- (low & here$gradient >= 0) | (high & here$gradient <= 0)
  gradient <- here$gradient[!bounded]
  inverse <- information_inverse(
    here$information[!bounded, !bounded, drop = FALSE]
  )
  step <- c(inverse %*% gradient)
  list(
    bounded = bounded, gain = sum(step * gradient) / 2,
    step = replace(0 * low, !bounded, abs(step) / sqrt(diag(inverse)))
  )
}

#' The likeliest starts, of the user's and some that the data suggest
#' @inheritParams climb
#' @inheritParams best_parameters
#' @return A list of double vectors: one, or several where the likelihood may
#'   well have several peaks.
#' @noRd
best_starts <- function(at, model, p, data) {
  factors <- Filter(function(x) !trait(x, "white"), all_factors(model))
  peaks <- length(factors) > 1 || !all(vapply(factors, trait, NA, "mixture"))
  ends <- log(c(data_spacing(data) / 2, data$diameter / 2))
  scales <- exp(seq(ends[1], ends[2], by = if (peaks) 0.3 else 1))
  choices <- expand.grid(scale = scales, azimuth = c(0, 60, 120))
  starts <- Map(data_start, choices$scale, choices$azimuth, list(p), list(data))
  starts <- unique(lapply(c(list(p$value), starts), function(values) {
    ifelse(p$free, pmin(pmax(values, p$lower), p$upper), p$value)
  }))
  sills <- p$free & p$factor == 0
  tried <- lapply(starts, function(values) {
    here <- at(values)
    if (is.finite(here$value)) {
      size <- sum(here$residuals^2) / here$count
      values[sills] <- pmin(values[sills] * size, p$upper[sills])
    }
    list(values = values, value = at(values)$value)
  })
  value <- vapply(tried, `[[`, 0, "value")
  if (!any(is.finite(value))) {
    abort_singular(" Add a cov_nugget() to the model.")
  }
  # The user's may lie where the likelihood is flat, so it never comes alone.
  ranked <- order(value)
  best <- utils::head(ranked, 1 + 2 * peaks + (ranked[1] == 1))
  lapply(tried[best], `[[`, "values")
}

#' A distance at which a fair share of the data have a neighbour
#' @inheritParams best_parameters
#' @noRd
data_spacing <- function(data) {
  points <- distinct_points(data$points)$distinct
  some <- points[spread_over(seq_len(nrow(points)), 200), , drop = FALSE]
  near <- nearest_rows(points, diag(ncol(points)), 2, some)$column
  lags <- points[near[c(FALSE, TRUE)], , drop = FALSE] - some
  stats::quantile(sqrt(rowSums(lags^2)), 0.25, names = FALSE)
}

#' A start that owes nothing to the user's values, but for the order of scales
#' @param scale,azimuth Numbers.
#' @inheritParams best_parameters
#' @noRd
data_start <- function(scale, azimuth, p, data) {
  spread <- mean(data$departure^2)
  sides <- diff(apply(data$points, 2, range))
  usual <- c(
    variance = spread / sum(p$kind == "variance"), nugget = spread / 5,
    azimuth = azimuth, ratio = 0.6, dip = 0, roll = 0,
    ratio2 = min(0.5, max(sides[3] / max(sides), 1e-3)), hurst = 0.5
  )
  values <- unname(c(usual, 1)[match(p$kind, names(usual), length(usual) + 1)])
  nested <- p$kind == "scale"
  rank <- rank(p$value[nested], ties.method = "first")
  values[nested] <- scale * 6^(rank - (sum(nested) + 1) / 2)
  powers <- p$factor == 0 & p$offset == 0
  replace(values, powers, values[powers] / scale)
}
