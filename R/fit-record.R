# What a fit keeps of its search and of its data.

# The plot of a fit shows the variogram of up to so many of its data.
plotted_residuals <- 5000

#' The record of a fit
#' @param estimation List, from new_estimation().
#' @param peak List, from best_peak().
#' @param observations Observations with an outline.
#' @param call The user's call.
#' @return A list with:
#'   * the `coefficients`, their `vcov`, and which were `free`;
#'   * the table of the `drift`;
#'   * the kind of `likelihood`, its `value`, the `count` of data, how many
#'     numbers it took as `observed`, and its `neighbours` or `Inf`;
#'   * for the plot, the mean `error_variance` and some `residuals`.
#'
#'   A fit of format 2 has no more. A later one has the `observations` and the
#'   `call`; the `bounds` of the parameters; the drift's `trend`, as from
#'   drift_estimate(); the `value` and `observed` of the `other` likelihood; the
#'   `error` of both; and any nearest_rival(), as its `rival`.
#' @noRd
new_fit_record <- function(estimation, peak, observations, call) {
  p <- estimation$p
  system <- peak$system
  restricted <- estimation$restricted
  trend <- drift_estimate(system, observations, peak)
  maximum <- reported_likelihood(system, peak, restricted, FALSE)
  everyone <- seq_along(observations$values)
  list(
    coefficients = stats::setNames(peak$values, p$name),
    vcov = parameter_vcov(p, peak), free = p$free,
    drift = data.frame(
      estimate = ifelse(trend$determined, trend$coefficients, NA_real_),
      std_error = ifelse(trend$determined, sqrt(diag(trend$vcov)), NA_real_),
      row.names = observations$drift$names
    ),
    likelihood = if (restricted) "reml" else "ml", value = maximum$value,
    count = length(all_data(system)$values), observed = maximum$observed,
    neighbours = if (system$back_end == "dense") Inf else estimation$neighbours,
    error_variance = mean(observations$error_variance),
    residuals = residual_field(
      observations, sort(spread_over(everyone, plotted_residuals))
    ),
    observations = without_readers(observations), call = call,
    bounds = p[c("lower", "upper", "offset")], trend = trend,
    other = reported_likelihood(system, peak, !restricted, estimation$scalable),
    error = likelihood_error(system, estimation$neighbours),
    rival = nearest_rival(p, peak)
  )
}

# Vecchia's log-likelihood is short of the exact one by what its predictions
# lose, on average, and has twice that as its variance. Those are so many times
# what a comparison with more neighbours shows.
unseen_loss <- 1.5

#' About how far the likelihood at a peak may be from the exact one
#' @param system A kriging system: the peak's.
#' @param neighbours Integer: those of each datum, if that is iterative.
#' @noRd
likelihood_error <- function(system, neighbours) {
  count <- length(system$data$values)
  if (system$back_end == "dense" || neighbours >= count - 1) {
    return(0)
  }
  loss <- unseen_loss * count * screening_loss(system, neighbours)
  loss + 2 * sqrt(2 * loss)
}

# A peak this close to the highest is inside a 95% region of confidence.
rival_drop <- 2

#' The next peak, if it is nearly as high; or else `NULL`
#' @inheritParams parameter_vcov
#' @return A list with its `drop`, and those `values` that differ most.
#' @noRd
nearest_rival <- function(p, peak) {
  rival <- Find(function(x) x$value - peak$value < rival_drop, peak$rivals)
  if (!is.null(rival)) {
    apart <- abs(search_scale(p, rival$values) - search_scale(p, peak$values))
    telling <- p$free & p$kind %in% c("scale", "azimuth") & apart > 0.05
    shown <- if (any(telling)) telling else p$free
    list(
      drop = max(rival$value - peak$value, 0),
      values = stats::setNames(rival$values, p$name)[shown]
    )
  }
}

#' Observations whose tables have only plain columns, which can be saved
#' @param observations Observations.
#' @noRd
without_readers <- function(observations) {
  observations$tables <- lapply(observations$tables, function(table) {
    table$columns <- Filter(is.atomic, table$columns)
    table
  })
  observations
}

#' A log-likelihood with the constants of `nlme::gls()`, as its `value`, and how
#' many numbers it took as `observed`
#' @param system A kriging system.
#' @param peak List, from climb().
#' @param restricted Logical.
#' @param rescaled Logical: are all variances to be multiplied by the factor
#'   that suits it best?
#' @noRd
reported_likelihood <- function(system, peak, restricted, rescaled) {
  peak[c("value", "count")] <- likelihood_value(peak, restricted)
  value <- if (rescaled) -rescaled_value(peak) else -peak$value
  if (restricted) {
    # The contrasts are those of the user's columns, not of their basis.
    value <- value + sum(log(abs(diag(system$basis)[determined_terms(system)])))
  }
  list(value = value, observed = peak$count)
}

#' The covariance matrix of the estimates
#' @param p List, from model_parameters().
#' @param peak List, from climb().
#' @noRd
parameter_vcov <- function(p, peak) {
  vcov <- diag(0, length(p$name))
  dimnames(vcov) <- list(p$name, p$name)
  if (any(p$free)) {
    inner <- which(p$free)[!peak$bounded]
    slopes <- search_slopes(p, peak$values)[inner]
    vcov[p$free, p$free] <- NA
    vcov[inner, inner] <- tcrossprod(slopes) * information_inverse(
      peak$information[!peak$bounded, !peak$bounded, drop = FALSE]
    )
  }
  vcov
}

#' The drift's `coefficients` and their `vcov`, and which are `determined`.
#' Under an intrinsic model, those that make up the level are not.
#' @inheritParams reported_likelihood
#' @param observations Observations: the system's.
#' @noRd
drift_estimate <- function(system, observations, peak) {
  design <- observations$design
  terms <- determined_terms(system)
  basis <- system$basis[, terms, drop = FALSE]
  # The likelihood was that of what least squares had left.
  data <- all_data(system)
  removed <- (observations$values - known_means(observations))[data$index] -
    data$values
  first <- crossprod(data$drift, removed) / length(removed)
  spread <- if (length(terms) > 0) basis %*% solve(qr.R(peak$qr)) else basis
  determined <- rep(TRUE, ncol(design))
  if (system$frame$intrinsic) {
    determined <- !in_level(design, system$basis)
  }
  list(
    coefficients = c(system$basis %*% first + basis %*% peak$coefficients),
    vcov = tcrossprod(spread), determined = determined
  )
}
