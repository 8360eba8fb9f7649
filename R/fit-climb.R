# The way from one start to the peak above it.

#' Fisher's scoring within a trust region, which is [stats::nlminb()]'s
#' @param at Function of all the values, that returns new_likelihood().
#' @param p List, from model_parameters().
#' @param values Double vector: the start.
#' @param gain Number: it stops where a step would gain less likelihood.
#' @return A peak: what `at` gave at the end, with the `values`. For the free
#'   ones it has the `information`, which are `bounded`, and the `step` that is
#'   left, in standard errors. It may say that the search `stalled`.
#' @noRd
climb <- function(at, p, values, gain) {
  free <- take_rows(p, p$free)
  lower <- search_scale(free, free$lower)
  upper <- search_scale(free, free$upper)
  all_values <- function(u) replace(p$value, p$free, natural_scale(free, u))
  searched <- function(u) at(all_values(u))
  here <- list()
  visit <- function(u) {
    if (!identical(here[["u"]], u)) {
      here <<- c(searched(u), list(u = u, values = all_values(u)))
    }
    here
  }
  survey <- function(u) {
    if (is.null(visit(u)[["gradient"]])) {
      here <<- c(here, likelihood_slopes(searched, here, u, upper))
      here <<- c(here, scoring_step(here, u <= lower, u >= upper))
    }
    here
  }
  start <- pmin(pmax(search_scale(free, values[p$free]), lower), upper)
  if (!is.finite(visit(start)$value) || length(start) == 0) {
    return(here)
  }
  callCC(function(finish) {
    gradient <- function(u) {
      if (survey(u)$gain < gain) finish(here) else here$gradient
    }
    result <- stats::nlminb(
      start, function(u) visit(u)$value, gradient,
      function(u) survey(u)$information, lower = lower, upper = upper,
      control = list(iter.max = 100, rel.tol = 1e-11, sing.tol = 1e-14)
    )
    stalled <- result$convergence != 0 &&
      !startsWith(result$message, "singular")
    c(survey(result$par), stalled = stalled)
  })
}

# The step of a second difference, as a share of a standard error.
curvature_step <- 0.01

#' A peak whose information is the curvature of the likelihood itself, if that
#' can be had. With few data, that of the predictions depends on their order.
#' @param peak List, from climb().
#' @inheritParams climb
#' @noRd
with_curvature <- function(peak, at, p) {
  inner <- if (any(p$free)) which(!peak$bounded)
  if (length(inner) == 0) {
    return(peak)
  }
  free <- take_rows(p, p$free)
  steps <- curvature_step / sqrt(pmax(diag(peak$information)[inner], 1))
  value_at <- function(move) {
    u <- peak$u
    u[inner] <- u[inner] + move
    inside <- all(u >= search_scale(free, free$lower)) &&
      all(u <= search_scale(free, free$upper))
    values <- replace(p$value, p$free, natural_scale(free, u))
    if (inside) at(values)$value else NA
  }
  curvature <- second_differences(value_at, peak$value, steps)
  if (all(is.finite(curvature)) && lowest_eigenvalue(curvature) > 0) {
    peak$information[inner, inner] <- curvature
  }
  peak
}

#' The matrix of a function's second derivatives at 0
#' @param f Function of a double vector.
#' @param centre Number: its value at 0.
#' @param steps Double vector: a step for each entry.
#' @noRd
second_differences <- function(f, centre, steps) {
  moves <- diag(steps, length(steps))
  along <- seq_along(steps)
  up <- vapply(along, function(i) f(moves[, i]), 0)
  down <- vapply(along, function(i) f(-moves[, i]), 0)
  differences <- diag(up + down - 2 * centre, length(steps))
  for (i in along) {
    for (j in seq_len(i - 1)) {
      both <- f(moves[, i] + moves[, j]) - up[i] - up[j] + centre
      differences[i, j] <- differences[j, i] <- both
    }
  }
  differences / tcrossprod(steps)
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
  move <- c(inverse %*% gradient)
  step <- numeric(length(bounded))
  step[!bounded] <- abs(move) / sqrt(diag(inverse))
  list(bounded = bounded, gain = sum(move * gradient) / 2, step = step)
}
