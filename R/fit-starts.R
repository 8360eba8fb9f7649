# Where the search for the largest likelihood starts.

#' The likeliest starts, of the user's and some that the data suggest
#' @param at Function of all the values, that returns new_likelihood().
#' @param estimation List, from new_estimation().
#' @return A list of double vectors: one, or several where the likelihood may
#'   well have several peaks.
#' @noRd
best_starts <- function(at, estimation) {
  p <- estimation$p
  system <- estimation$system
  factors <- Filter(
    function(x) !trait(x, "white"), all_factors(estimation$model)
  )
  rugged <- length(factors) > 1 || !all(vapply(factors, trait, NA, "mixture"))
  ends <- log(c(
    data_spacing(system$data$points), place_diameter(system$frame$places)
  ) / 2)
  scales <- exp(seq(ends[1], ends[2], by = if (rugged) 0.3 else 1))
  choices <- expand.grid(scale = scales, azimuth = c(0, 60, 120))
  starts <- Map(
    data_start, choices$scale, choices$azimuth, list(p), list(system$data)
  )
  starts <- unique(lapply(c(list(p$value), starts), function(values) {
    ifelse(p$free, pmin(pmax(values, p$lower), p$upper), p$value)
  }))
  tried <- lapply(starts, rescaled_start, at, p, is_scalable(p, system))
  value <- vapply(tried, `[[`, 0, "value")
  if (!any(is.finite(value))) {
    abort_singular(" Add a cov_nugget() to the model.")
  }
  ranked <- order(value)
  count <- if (rugged) 3 else 1
  if (ranked[1] == 1) {
    count <- count + 1 # the user's may lie where the likelihood is flat
  }
  lapply(tried[utils::head(ranked, count)], `[[`, "values")
}

#' The `values` of a start whose variances suit the data, and its `value`
#' @inheritParams climb
#' @inheritParams best_starts
#' @param scalable Logical, from is_scalable().
#' @noRd
rescaled_start <- function(values, at, p, scalable) {
  here <- at(values)
  if (!is.finite(here$value)) {
    return(list(values = values, value = Inf))
  }
  sills <- p$free & p$factor == 0
  size <- sum(here$residuals^2) / here$count
  values[sills] <- pmin(values[sills] * size, p$upper[sills])
  value <- if (scalable) rescaled_value(here) else at(values)$value
  list(values = values, value = value)
}

#' A distance at which a fair share of the data have a neighbour
#' @param points Double matrix: the data.
#' @noRd
data_spacing <- function(points) {
  points <- distinct_points(points)$distinct
  some <- points[spread_over(seq_len(nrow(points)), 200), , drop = FALSE]
  near <- nearest_rows(points, diag(ncol(points)), 2, some)$column
  lags <- points[near[c(FALSE, TRUE)], , drop = FALSE] - some
  stats::quantile(sqrt(rowSums(lags^2)), 0.25, names = FALSE)
}

#' A start that owes nothing to the user's values, but for the order of scales
#' @param scale,azimuth Numbers.
#' @param data The data of a kriging system.
#' @inheritParams climb
#' @noRd
data_start <- function(scale, azimuth, p, data) {
  spread <- mean(data$values^2)
  sides <- diff(apply(data$points, 2, range))
  usual <- c(
    variance = spread / sum(p$kind == "variance"), nugget = spread / 5,
    azimuth = azimuth, ratio = 0.6, dip = 0, roll = 0,
    ratio2 = min(0.5, max(sides[3] / max(sides), 1e-3)), hurst = 0.5
  )
  values <- ifelse(p$kind %in% names(usual), usual[p$kind], 1)
  nested <- p$kind == "scale"
  rank <- rank(p$value[nested], ties.method = "first")
  values[nested] <- scale * 6^(rank - (sum(nested) + 1) / 2)
  powers <- p$factor == 0 & p$offset == 0
  values[powers] <- values[powers] / scale
  values
}
