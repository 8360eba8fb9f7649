# The algebra of kriging. Ordinary kriging is simple kriging of the differences
# from the first datum, which have a covariance under an intrinsic model too.

#' Like a problem, but with every axis: data may lie off a grid of one row
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @noRd
kriging_frame <- function(model, places) {
  frame <- list(places = places)
  kernel <- bind_model(model, place_axes(places))
  if (is_grid(places)) {
    frame$dim <- as.double(places$dim)
    kernel <- change_basis(kernel, diag(places$spacing, kernel$axes))
  }
  with_kernel(frame, kernel)
}

#' Factor the covariance matrix of some data
#' @param values Symmetric double matrix, with measurement error included.
#' @param ordinary Flag.
#' @noRd
kriging_system <- function(values, ordinary) {
  system <- list(ordinary = ordinary, first = if (ordinary) values[, 1] else 0)
  if (ordinary) {
    values <- differences(system, t(differences(system, values)))
  }
  system$upper <- if (nrow(values) == 0) {
    values
  } else {
    tryCatch(chol(values), error = function(e) abort_singular())
  }
  system
}

#' Refuse data that a smooth model cannot tell apart
#' @noRd
abort_singular <- function() {
  abort(
    "data", "The data lie too close together for so smooth a model: their ",
    "covariance matrix is singular to rounding. Give a small ",
    "`error_variance`, or add a cov_nugget() to the model."
  )
}

#' Each row less the first, if the system is ordinary
#' @param system List, from kriging_system().
#' @param x Double matrix with a row per datum.
#' @noRd
differences <- function(system, x) {
  if (!system$ordinary) {
    return(x)
  }
  x[-1, , drop = FALSE] - rep(x[1, ], each = nrow(x) - 1)
}

#' Map data to uncorrelated variables of variance 1
#' @param system List, from kriging_system().
#' @param x Double matrix with a row per datum.
#' @noRd
whiten <- function(system, x) {
  x <- differences(system, x)
  if (nrow(x) == 0) x else backsolve(system$upper, x, transpose = TRUE)
}

#' The transpose of whiten()
#' @param system List, from kriging_system().
#' @param y Double matrix.
#' @noRd
unwhiten <- function(system, y) {
  x <- if (nrow(y) == 0) y else backsolve(system$upper, y)
  if (system$ordinary) rbind(-colSums(x), x) else x
}

#' The kriging weights, with a column per place
#' @param system List, from kriging_system().
#' @param cross Double matrix: the covariance of the data with the places.
#' @noRd
kriging_weights <- function(system, cross) {
  weights <- unwhiten(system, whiten(system, cross - system$first))
  weights[1, ] <- weights[1, ] + system$ordinary
  weights
}

#' Matrices `left` and `right`, whose [crossprod()] is what kriging takes off
#' the covariance of some places
#' @param system List, from kriging_system().
#' @param cross Double matrix: the covariance of the data with the places.
#' @noRd
explained_factors <- function(system, cross) {
  white <- whiten(system, cross - system$first)
  if (!system$ordinary) {
    return(list(left = white, right = white))
  }
  shift <- cross[1, ] - system$first[1] / 2
  list(left = rbind(white, shift, 1), right = rbind(white, 1, shift))
}

#' How much kriging can magnify an error in the covariance
#' @param weights Double matrix with a column of kriging weights per place.
#' @noRd
magnification <- function(weights) {
  (1 + max(colSums(abs(weights))))^2
}

#' A factor of the covariance of the measurement errors
#' @param variance Double vector.
#' @noRd
error_root <- function(variance) {
  diag(sqrt(variance), length(variance))[, variance > 0, drop = FALSE]
}

# A mean that misses the data by more than this, relative to them, has lost too
# many digits to be trusted between them.
largest_misfit <- 1e-7

#' The kriging mean of the data's departures from the prior mean
#' @param kernel A kernel.
#' @param data List, from conditioning_data(), with its `system`.
#' @param points Double matrix with one point per row.
#' @noRd
kriging_mean <- function(kernel, data, points) {
  system <- data$system
  dual <- c(unwhiten(system, whiten(system, cbind(data$departure))))
  level <- system$ordinary * (data$departure[1] - sum(system$first * dual))
  sums <- function(to) c(kernel_sums(kernel, data$points, dual, to)) + level
  misfit <- sums(data$points) + data$error_variance * dual - data$departure
  if (!max(abs(misfit)) <= largest_misfit * max(abs(data$departure))) {
    abort_singular()
  }
  sums(points)
}
