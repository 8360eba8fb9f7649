# The peaks of a likelihood. The tops of some lines of starts are climbed. Where
# there may be many peaks, so are those of lines that lead away from the best.

# How many tops of the first lines are climbed, for a smooth likelihood and for
# a rugged one; how many of each further set of lines; and the most rounds of
# lines from the best peak.
climbs <- c(smooth = 2, rugged = 4, further = 6, rounds = 3)

# How far below the best one may be: a top that is climbed, a peak that is kept
# for the next stage, and one that is the origin of further lines.
hopeless_drops <- c(top = 12, peak = 5, origin = 1.5)

# Peaks whose heights are within this may well be one.
same_height <- 0.1

# Climbs to compare peaks end at this gain, or after so many steps. One that
# needs more is creeping along a flat ridge.
exploring_gain <- 0.01
exploring_steps <- 20

#' The peaks of a surface that are found, the highest first
#' @param surface List, from stage_surface().
#' @param estimation List, from new_estimation().
#' @noRd
explored_peaks <- function(surface, estimation) {
  plan <- start_plan(estimation)
  climbed <- function(lines, count, best) {
    tops <- line_tops(lines, surface, estimation)
    drop <- peak_values(tops) - min(peak_values(tops), best, Inf)
    tops <- utils::head(tops[drop < hopeless_drops[["top"]]], count)
    lapply(tops, function(top) {
      peak <- climb(
        surface, plan$p, top$values, exploring_gain, exploring_steps
      )
      upright_peak(peak, estimation)
    })
  }
  count <- climbs[[if (plan$rugged) "rugged" else "smooth"]]
  given <- list(within_bounds(plan$p, plan$p$value))
  peaks <- climbed(c(list(given), first_lines(plan)), count, Inf)
  peaks <- c(peaks, climbed(shaped_lines(plan), count, peak_values(peaks)))
  scattered <- scattered_lines(plan, length(estimation$system$data$values))
  peaks <- ranked_peaks(c(
    peaks, climbed(scattered, climbs[["further"]], peak_values(peaks))
  ))
  if (length(peaks) == 0) {
    abort_unfittable(estimation)
  }
  left <- numeric()
  for (round in seq_len(if (plan$rugged) climbs[["rounds"]] else 0)) {
    # The best peak that no lines have yet led away from, if it is a contender.
    value <- peak_values(peaks)
    fresh <- rowSums(abs(outer(value, left, `-`)) < same_height) == 0
    k <- which(fresh & value < value[1] + hopeless_drops[["origin"]])[1]
    if (is.na(k)) {
      break
    }
    left <- c(left, value[k])
    lines <- lines_from(peaks[[k]]$values, plan)
    more <- climbed(lines, climbs[["further"]], value[1])
    peaks <- ranked_peaks(c(peaks, more))
  }
  peaks
}

#' Refuse data that are singular under every start
#' @inheritParams explored_peaks
#' @noRd
abort_unfittable <- function(estimation) {
  p <- estimation$p
  abort_singular(if (any(p$kind == "nugget")) {
    " Leave the nugget out of `fixed`, or hold it at a larger value."
  } else {
    " Add a cov_nugget() to the model."
  })
}

#' The `value` of each of some peaks or tops: minus its log-likelihood
#' @param peaks List.
#' @noRd
peak_values <- function(peaks) {
  vapply(peaks, `[[`, 0, "value")
}

#' Those of some peaks that have a likelihood, the highest first
#' @inheritParams peak_values
#' @noRd
ranked_peaks <- function(peaks) {
  value <- peak_values(peaks)
  peaks[order(value)[seq_len(sum(is.finite(value)))]]
}

#' The starts that are likelier than their neighbours on a line, the best first
#' @param lines List of lines; see fit-starts.R.
#' @inheritParams explored_peaks
#' @noRd
line_tops <- function(lines, surface, estimation) {
  tops <- lapply(lines, function(line) {
    tried <- lapply(line, rescaled_start, surface$at, estimation)
    value <- peak_values(tried)
    tried[value < c(Inf, utils::head(value, -1)) & value <= c(value[-1], Inf)]
  })
  ranked_peaks(unlist(tops, FALSE))
}

#' The `values` of a start whose variances suit the data, and its `value`
#' @param values Double vector.
#' @param at Function of all the values, that returns new_likelihood().
#' @inheritParams explored_peaks
#' @noRd
rescaled_start <- function(values, at, estimation) {
  p <- estimation$p
  here <- at(values)
  if (!is.finite(here$value)) {
    return(list(values = values, value = Inf))
  }
  sills <- p$free & p$factor == 0
  size <- sum(here$residuals^2) / here$count
  values[sills] <- pmin(values[sills] * size, p$upper[sills])
  value <- if (estimation$scalable) rescaled_value(here) else at(values)$value
  list(values = values, value = value)
}

#' A peak whose anisotropies have their long axes first, and that says if it was
#' `turned` for that. Its slopes are then those of other parameters.
#' @param peak List, from climb().
#' @inheritParams explored_peaks
#' @noRd
upright_peak <- function(peak, estimation) {
  upright <- upright_values(
    estimation$model, estimation$p, peak$values,
    estimation$system$frame$kernel$axes
  )
  peak$turned <- any(abs(upright - peak$values) > 1e-9 * abs(upright))
  peak$values <- upright
  peak
}

# Two peaks are one model if their semivariograms are within this share of each
# other, between all the pairs of so many data.
same_model <- c(share = 0.05, data = 30)

#' Those of some peaks that are worth another stage: the highest, and a few that
#' are not far below it and have a dip between them and each higher one
#' @param peaks List, from ranked_peaks().
#' @inheritParams explored_peaks
#' @noRd
distinct_peaks <- function(peaks, surface, estimation) {
  kept <- peaks[1]
  drop <- peak_values(peaks) - peaks[[1]]$value
  for (peak in peaks[-1][drop[-1] < hopeless_drops[["peak"]]]) {
    same <- Position(function(higher) {
      !are_apart(higher, peak, surface, estimation)
    }, kept)
    if (is.na(same) && length(kept) < 4) {
      kept <- c(kept, list(peak))
    }
  }
  kept
}

#' Are two peaks different models, with a dip in the likelihood between them?
#' @param higher,lower Lists, from climb().
#' @inheritParams explored_peaks
#' @noRd
are_apart <- function(higher, lower, surface, estimation) {
  points <- estimation$system$data$points
  rows <- c(
    spread_over(seq_len(nrow(points)), same_model[["data"]]), nrow(points)
  )
  gamma <- lapply(list(higher, lower), function(peak) {
    kernel <- trial_kernel(estimation, peak$values)
    values <- kernel_matrix(kernel, points[rows, , drop = FALSE])
    values[1] - values
  })
  if (all(abs(gamma[[1]] - gamma[[2]]) <= same_model[["share"]] * gamma[[1]]) &&
    lower$value - higher$value < same_height) {
    return(FALSE)
  }
  p <- estimation$p
  from <- search_scale(p, higher$values)
  way <- search_scale(p, lower$values) - from
  angles <- is.na(p$offset)
  way[angles] <- (way[angles] + pi / 2) %% pi - pi / 2
  between <- vapply(c(0.5, 0.85), function(share) {
    surface$at(within_bounds(p, natural_scale(p, from + share * way)))$value
  }, 0)
  max(between) > lower$value + exploring_gain
}
