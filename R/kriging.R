# The algebra of kriging. Ordinary kriging is simple kriging of the differences
# from the first datum, which have a covariance under an intrinsic model too.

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

#' Weighted sums of the kernel, with a row per sum and a column per point
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @param weights Double vector, one per row of `from`.
#' @param width Whole number: the rows of `from` in each sum.
#' @noRd
kernel_sums <- function(kernel, from, weights, to, width = nrow(from)) {
  values <- .Call(C_kernel_sums, request(
    kernel = kernel, from = from, weights = weights, to = to, width = width,
    progress = new_progress("Kriging")
  ))
  dim(values) <- c(nrow(from) / width, nrow(to))
  values
}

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
  if (!max(abs(misfit)) <= 1e-7 * max(abs(data$departure))) {
    abort_singular()
  }
  sums(points)
}

#' Kriging mean and variance
#'
#' The mean and variance of the conditional field, from the kriging equations
#' with all the data. They involve no simulation and no approximation.
#'
#' @param object A sampler from [condition_on()].
#' @param variance Flag: compute the variance too? For `n` data it takes `n^2`
#'   operations per place.
#' @param ... Not used.
#' @return The mean, as a [random_field] of one layer. With `variance = TRUE`, a
#'   list of two such, `mean` and `variance`. The variance includes the nugget,
#'   and not the measurement error.
#' @examples
#' sampler <- field_sampler(cov_exponential(scale = 10), field_grid(c(40, 40)))
#' given <- condition_on(sampler, rbind(c(10, 10), c(30, 25)), c(2, -1))
#' plot(predict(given, variance = TRUE)$variance)
#' @export
predict.field_sampler <- function(object, variance = FALSE, ...) {
  check_no_dots(...)
  check_sampler(object, "object")
  if (!inherits(object, "conditional_sampler")) {
    abort(
      "argument", "`object` has no data to predict from: use condition_on()."
    )
  }
  places <- object$where
  mean <- named_field(object$mean[unmasked(places)], places, "mean")
  if (!check_flag(variance, "variance")) {
    return(mean)
  }
  frame <- kriging_frame(object$model, places)
  data <- object$data
  inside <- unmasked(places)
  progress <- new_progress("Kriging variance")
  chunks <- split(
    inside, seq_along(inside) %/% ceiling(2e5 / nrow(data$points))
  )
  taken <- lapply(seq_along(chunks), function(i) {
    progress(i / length(chunks))
    points <- problem_points(frame, chunks[[i]])
    factors <- explained_factors(
      data$system, kernel_matrix(frame$kernel, data$points, points)
    )
    colSums(factors$left * factors$right)
  })
  left <- pmax(kernel_origin(frame$kernel) - unlist(taken), 0)
  list(mean = mean, variance = named_field(left, places, "variance"))
}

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
