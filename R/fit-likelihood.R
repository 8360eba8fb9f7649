# The likelihood is a product of each datum's density given those before it: all
# of them or, in Vecchia's approximation, the nearest. Under an intrinsic model
# the first datum only sets the level.
#
# A whitener is a function of what signal_and_noise() returns. It gives the `sd`
# of each prediction, and the errors over those, which are `white`: of the data,
# and then of each of the drift's columns. It is `NULL` where they are singular.

#' The data, and then the columns of the drift that they can determine
#' @param data List, from own_data().
#' @noRd
whitened_columns <- function(data) {
  cbind(data$departure, data$drift[, determined_terms(data), drop = FALSE])
}

#' Which of the drift's columns are left beside an intrinsic model's level?
#' @inheritParams whitened_columns
#' @noRd
determined_terms <- function(data) {
  level <- if (data$intrinsic) which.max(abs(colMeans(data$drift)))
  setdiff(seq_len(ncol(data$drift)), level)
}

#' The exact whitener
#' @inheritParams whitened_columns
#' @noRd
dense_whitener <- function(data) {
  check_data_memory(nrow(data$points), TRUE)
  columns <- whitened_columns(data)
  level <- matrix(1, nrow(columns), data$intrinsic)
  function(law) {
    system <- kriging_system(
      list(error_variance = law$noise, drift = level),
      kernel_matrix(law$kernel, data$points)
    )
    if (!is.null(system)) {
      white <- apply_operator(whitening_operator(system), columns)
      list(white = white, sd = diag(system$upper))
    }
  }
}

#' Vecchia's whitener, of all the data or of a sample of them
#' @inheritParams whitened_columns
#' @param shape Double matrix: the metric in which neighbours are near.
#' @param most Integer: the neighbours of each.
#' @param count Number of data that are predicted. The coarsest are among them,
#'   as they say most about the range.
#' @noRd
neighbour_whitener <- function(data, shape, most, count) {
  check_memory(50 * most * count, paste("Fitting", count, "data"))
  turns <- shaped_order(data$points, shape)
  points <- data$points[turns, , drop = FALSE]
  columns <- whitened_columns(data)[turns, , drop = FALSE]
  own <- seq_along(turns)
  if (count < length(own)) {
    own <- sort(union(seq_len(count / 4), spread_over(own, 0.75 * count)))
  }
  own <- own[own > data$intrinsic]
  wanted <- points[own, , drop = FALSE]
  near <- nearest_rows(points, shape, most, wanted, before = as.integer(own))
  near <- list(counts = diff(near$start), column = near$column)
  function(law) {
    noise <- law$noise[turns]
    rows <- neighbour_rows(
      law$kernel, points, shape, most, 1, wanted = wanted, chosen = near,
      error = noise
    )
    weights <- rows_operator("sparse", rows, nrow(points))
    errors <- columns[own, , drop = FALSE] - apply_operator(weights, columns)
    sd <- sqrt(rows$variance + noise[own])
    if (all(sd > 0)) list(white = errors / sd, sd = sd)
  }
}

#' Minus the log-likelihood, with the drift that suits the model best
#' @param found What a whitener returned.
#' @param restricted Logical.
#' @return A list with that `value`, and the `count` of numbers that it is the
#'   density of; the `sd` of each prediction and its standardised error, among
#'   the `residuals`; and the drift's `coefficients` and their `qr`.
#' @noRd
profile_drift <- function(found, restricted) {
  if (is.null(found)) {
    return(list(value = Inf))
  }
  qr <- qr(found$white[, -1, drop = FALSE], tol = collinear_share)
  residuals <- qr.resid(qr, found$white[, 1])
  lost <- seq_len(restricted * qr$rank)
  count <- length(residuals) - length(lost)
  list(
    value = sum(log(found$sd), log(abs(diag(qr$qr)[lost]))) +
      (sum(residuals^2) + count * log(2 * pi)) / 2,
    count = count, sd = found$sd, residuals = residuals, qr = qr,
    coefficients = qr.coef(qr, found$white[, 1])
  )
}

# The step of a difference, on the scale of the search.
slope_step <- 1e-5

#' The `gradient` of minus the log-likelihood, and the `information`
#'
#' Given the data before it, a datum's information is that of a normal's mean
#' and variance. So both come from the slopes of the predictions.
#' @param at Function of the free parameters, that returns profile_drift().
#' @param here List: what it gave at `u`.
#' @param u,upper Double vectors: those parameters, and their upper bounds.
#' @noRd
likelihood_slopes <- function(at, here, u, upper) {
  count <- length(here$sd)
  # What the drift takes of a datum tells nothing about its variance.
  kept <- 1 - if (here$count < count) rowSums(qr.Q(here$qr)^2) else 0
  slopes <- vapply(seq_along(u), function(j) {
    step <- if (u[j] + slope_step <= upper[j]) slope_step else -slope_step
    there <- at(replace(u, j, u[j] + step))
    there <- if (is.finite(there$value)) there else here
    growth <- there$sd / here$sd
    c(
      there$value - here$value, growth * there$residuals - here$residuals,
      sqrt(2) * kept * (growth - 1)
    ) / step
  }, numeric(2 * count + 1))
  list(
    gradient = slopes[1, ], information = crossprod(slopes[-1, , drop = FALSE])
  )
}

#' The inverse of an information, which is huge where that is singular
#' @param information Symmetric double matrix.
#' @noRd
information_inverse <- function(information) {
  if (length(information) == 0) {
    return(information)
  }
  sd <- sqrt(diag(information)) + 1e-10
  solve(information / tcrossprod(sd) + diag(1e-10, length(sd))) / tcrossprod(sd)
}
