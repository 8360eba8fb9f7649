# Data that the model could hardly have given: their mean, or their spread, is
# another. Kriging goes ahead, but its map and its variance would mislead.

# Each variable is judged on up to so many of its data. Fewer than the least are
# often made up, to see what an extreme value does.
judged_data <- c(least = 5, most = 100)

# Data of the right model are beyond so many standard deviations less than once
# in a million times.
rejecting_score <- 5

# A spread is too small if its variance is under this share of the model's, and
# the model makes that as unlikely.
least_spread_share <- 0.01

#' Warn of each variable whose data reject the known mean or the model's spread
#' @param system A kriging system.
#' @noRd
warn_of_misfit <- function(system) {
  kernel <- system$frame$kernel
  data <- system$data
  observed <- which(!is.na(data$index))
  variable <- variables_of(kernel, data$points)[observed]
  for (k in unique(variable)) {
    rows <- observed[variable == k]
    if (length(rows) < judged_data[["least"]]) {
      next
    }
    if (length(rows) > judged_data[["most"]]) {
      rows <- spread_over(rows, judged_data[["most"]])
    }
    some <- take_rows(data, rows)
    covariance <- sample_matrix(kernel, some) +
      diag(some$error_variance, length(rows))
    name <- system$frame$places[["variables"]][k]
    label <- paste0("The data", if (!is.null(name)) paste0(" of `", name, "`"))
    scale <- kernel$sd[k] %||% 1
    doubt <- spread_doubt(some, covariance, system$frame, scale)
    if (is.null(doubt) && all(some$drift == 0)) {
      doubt <- mean_doubt(some$values, covariance, scale)
    }
    if (!is.null(doubt)) {
      warn(label, doubt, kind = "misfit")
    }
  }
}

#' Why some values reject a mean that is taken as known, or `NULL`
#' @param values Double vector: the data, less that mean.
#' @param covariance Double matrix: theirs.
#' @param scale Number: what they were divided by.
#' @noRd
mean_doubt <- function(values, covariance, scale) {
  off <- mean(values)
  sd <- sqrt(max(mean(covariance), 0))
  # A mean that is off by less than the field's own spread does little harm.
  harmful <- abs(off) > sqrt(mean(diag(covariance))) / 2
  if (harmful && abs(off) > rejecting_score * sd) {
    paste0(
      " reject the mean that simple kriging takes as known, which is the ",
      "sampler's `mean`, or 0. They lie about ",
      format_number(scale * abs(off), 3), if (off > 0) " above" else " below",
      " it, so away from them the map is pulled back to it. To estimate the ",
      "mean, use a formula such as zinc ~ 1, or kriging = \"ordinary\"."
    )
  }
}

#' Why the spread of some data about their own mean and drift is not the
#' model's, or `NULL`
#' @param data The data of a kriging system, of one variable.
#' @param frame A frame.
#' @inheritParams mean_doubt
#' @noRd
spread_doubt <- function(data, covariance, frame, scale) {
  trend <- qr(cbind(1, data$drift))
  freedom <- length(data$values) - trend$rank
  if (freedom < 1) {
    return(NULL)
  }
  seen <- sum(qr.resid(trend, data$values)^2) / freedom
  residual <- qr.resid(trend, t(qr.resid(trend, covariance)))
  expected <- sum(diag(residual)) / freedom
  too_large <- seen >
    rejecting_score^2 * max(expected, frame$unit + mean(data$error_variance))
  # Values that are all alike are often given just to get a kriging variance.
  varies <- seen > rounding * mean(data$values^2)
  if (too_large || (varies && is_too_calm(seen / expected, residual))) {
    paste0(
      " are far from the model's spread: they have a standard deviation of ",
      format_number(scale * sqrt(seen), 3), ", where it expects ",
      format_number(scale * sqrt(max(expected, 0)), 3), ". So the kriging ",
      "variance is wrong for them. Check that they have the unit, and any ",
      "transformation such as log(), that the model was made for."
    )
  }
}

#' Is a sum of squares too small for its model? It is taken as a multiple of a
#' chi-square with the same mean and variance (Satterthwaite 1946).
#' @param share Number: the sum, over its expected value.
#' @param covariance Double matrix: that of the values that were squared.
#' @noRd
is_too_calm <- function(share, covariance) {
  freedom <- sum(diag(covariance))^2 / sum(covariance^2)
  isTRUE(
    share > 0 && share < least_spread_share &&
      stats::pchisq(share * freedom, freedom) < stats::pnorm(-rejecting_score)
  )
}
