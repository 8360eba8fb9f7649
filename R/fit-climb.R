# The way from one start to the peak above it.

# The step of a difference, on the scale of the search.
slope_step <- 1e-5

#' A surface in terms of the free parameters, on the scale of the search
#' @param surface List, from stage_surface().
#' @param p List, from model_parameters().
#' @return A list with their `lower` and `upper` bounds, and two functions. `at`
#'   gives the likelihood at some `u`, with that and all the `values`. `slopes`
#'   takes such a likelihood.
#' @noRd
searched_surface <- function(surface, p) {
  free <- take_rows(p, p$free)
  upper <- search_scale(free, free$upper)
  all_values <- function(u) replace(p$value, p$free, natural_scale(free, u))
  at <- function(u) {
    values <- all_values(u)
    c(surface$at(values), list(u = u, values = values))
  }
  slopes <- function(here) {
    u <- here$u
    steps <- ifelse(u + slope_step <= upper, slope_step, -slope_step)
    moved <- all_values(u + steps)
    stepped <- lapply(which(p$free), function(i) {
      replace(here$values, i, moved[i])
    })
    surface$slopes(here, stepped, steps)
  }
  list(
    lower = search_scale(free, free$lower), upper = upper, at = at,
    slopes = slopes
  )
}

#' Fisher's scoring within a trust region, which is [stats::nlminb()]'s
#' @inheritParams searched_surface
#' @param values Double vector: the start.
#' @param gain Number: it stops where a step would gain less likelihood.
#' @param steps Integer: the most that it takes.
#' @return A peak: the likelihood at the end, with the `values`. For the free
#'   ones it has the `information`, which are `bounded`, and the `step` that is
#'   left, in standard errors. It may say that the search `stalled`.
#' @noRd
climb <- function(surface, p, values, gain, steps = 100) {
  searched <- searched_surface(surface, p)
  lower <- searched$lower
  upper <- searched$upper
  here <- list()
  trail <- list()
  visit <- function(u) {
    if (!identical(here[["u"]], u)) {
      here <<- searched$at(u)
    }
    here
  }
  survey <- function(u) {
    if (is.null(visit(u)[["gradient"]])) {
      here <<- c(here, searched$slopes(here))
      here <<- c(here, scoring_step(here, u <= lower, u >= upper))
      trail <<- c(trail, list(here[c("u", "gradient")]))
    }
    here
  }
  start <- pmin(pmax(search_scale(p, values)[p$free], lower), upper)
  if (!is.finite(visit(start)$value) || length(start) == 0) {
    return(here)
  }
  callCC(function(finish) {
    gradient <- function(u) {
      if (survey(u)$gain < gain) finish(here) else here$gradient
    }
    result <- stats::nlminb(
      start, function(u) visit(u)$value, gradient,
      function(u) corrected_information(survey(u)$information, trail),
      lower = lower, upper = upper,
      control = list(iter.max = steps, rel.tol = 1e-11, sing.tol = 1e-14)
    )
    stalled <- result$convergence != 0 &&
      !startsWith(result$message, "singular")
    c(survey(result$par), stalled = stalled)
  })
}

#' A peak that has reached the bound towards which its climb stalled, if the
#' likelihood is higher there. On a log scale, a nugget only creeps towards 0.
#' @param peak List, from climb().
#' @inheritParams climb
#' @noRd
landed_peak <- function(peak, surface, p, gain) {
  if (!isTRUE(peak[["stalled"]])) {
    return(peak)
  }
  j <- which.max(peak$step)
  i <- which(p$free)[j]
  bound <- if (peak$gradient[j] > 0) p$lower[i] else p$upper[i]
  values <- replace(peak$values, i, bound)
  if (is.finite(bound) && surface$at(values)$value <= peak$value) {
    return(climb(surface, p, values, gain))
  }
  peak
}

# The information is corrected by so many of the last steps, if they are shorter
# than so many standard errors.
correcting_steps <- c(count = 4, length = 3)

#' An information that agrees with how the gradient changed over the last steps,
#' by the update of Broyden, Fletcher, Goldfarb and Shanno. Where the model is
#' not the data's, plain scoring overshoots or creeps.
#' @param information Symmetric double matrix.
#' @param trail List: the `u` and the `gradient` of each point so far.
#' @noRd
corrected_information <- function(information, trail) {
  for (i in utils::tail(seq_along(trail)[-1], correcting_steps[["count"]])) {
    step <- trail[[i]]$u - trail[[i - 1]]$u
    seen <- trail[[i]]$gradient - trail[[i - 1]]$gradient
    expected <- c(information %*% step)
    length <- sum(step * expected)
    curved <- sum(step * seen) > length / 100
    if (curved && length > 0 && length < correcting_steps[["length"]]^2) {
      information <- information - tcrossprod(expected) / length +
        tcrossprod(seen) / sum(step * seen)
    }
  }
  information
}

# The step over which the gradient is differenced, in standard errors.
curvature_step <- 0.002

#' A peak whose information is the curvature of the likelihood itself, if that
#' is positive. With few data, the two differ.
#' @param peak List, from climb().
#' @inheritParams searched_surface
#' @noRd
with_curvature <- function(peak, surface, p) {
  inner <- if (any(p$free)) which(!peak$bounded)
  if (length(inner) == 0) {
    return(peak)
  }
  searched <- searched_surface(surface, p)
  curvature <- vapply(inner, function(j) {
    step <- curvature_step / sqrt(max(peak$information[j, j], 1))
    if (peak$u[j] + step > searched$upper[j]) {
      step <- -step
    }
    there <- searched$at(replace(peak$u, j, peak$u[j] + step))
    gradient <- if (is.finite(there$value)) searched$slopes(there)$gradient
    (((gradient %||% NA) - peak$gradient) / step)[inner]
  }, numeric(length(inner)))
  curvature <- (curvature + t(curvature)) / 2
  if (all(is.finite(curvature)) && lowest_eigenvalue(curvature) > 0) {
    peak$information[inner, inner] <- curvature
  }
  peak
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
