# Where the search for the largest likelihood starts. Starts come in lines:
# lists of vectors of all the values, along which one thing changes step by
# step. The tops of each line are climbed.

# The step between scales, in their logarithm. The likelihood of a mixture of
# Gaussians is smooth in its scale. A compact family has a peak wherever its
# range passes many pairs of data, and the peaks of waves are narrower still.
scale_steps <- c(mixture = 0.8, other = 0.15, waves = 0.07)

# Scales run from where the correlation at the data's spacing is this, to where
# that across all the data is.
ladder_correlations <- c(first = 0.05, last = 0.5)

# The nugget's shares of the variance that starts have.
start_shares <- c(0.03, 0.3, 0.8)

# Nested terms start with scales that are this many times each other's.
nested_ratio <- 6

#' What starts are made from
#' @param estimation List, from new_estimation().
#' @return A list with the parameters `p`; the data's `spread`; the `usual`
#'   values, which owe nothing to the user's but what is fixed; for each free
#'   scale, its place in `p` as `scales` and its `ladders`; the places of the
#'   free `azimuths`; and whether the likelihood may well be `rugged`.
#' @noRd
start_plan <- function(estimation) {
  p <- estimation$p
  points <- estimation$system$data$points
  diameter <- place_diameter(estimation$system$frame$places)
  usual <- usual_values(estimation, diameter)
  model <- with_parameters(estimation$model, p, usual)
  scales <- which(p$kind == "scale" & p$free)
  factors <- lapply(scales, parameter_factor, model, p)
  azimuths <- which(p$kind == "azimuth" & p$free)
  smooth <- all(vapply(factors, trait, NA, "mixture"))
  list(
    p = p, spread = estimation$spread, usual = usual, scales = scales,
    ladders = lapply(
      factors, scale_ladder, ncol(points), estimation$spacing, diameter
    ),
    azimuths = azimuths,
    rugged = !smooth || sum(p$kind == "variance") > 1 || length(azimuths) > 0
  )
}

#' The values of the parameters that a start has unless it is given others
#' @param diameter Number: that of the data.
#' @inheritParams start_plan
#' @noRd
usual_values <- function(estimation, diameter) {
  p <- estimation$p
  spread <- estimation$spread
  sides <- diff(apply(estimation$system$data$points, 2, range))
  usual <- c(
    variance = spread / sum(p$kind == "variance"), nugget = spread / 5,
    azimuth = 0, ratio = 0.6, dip = 0, roll = 0, hurst = 0.6,
    ratio2 = min(0.5, max(sides[3] / max(sides), 1e-3))
  )
  values <- ifelse(p$kind %in% names(usual), usual[p$kind], 1)
  # A Bessel family starts near its least nu, where its waves die away slowest.
  waves <- Filter(function(i) {
    !is.null(trait(parameter_factor(i, estimation$model, p), "waves"))
  }, which(p$kind == "nu"))
  values[waves] <- p$lower[waves] + 0.5
  powers <- p$factor == 0 & p$offset == 0
  values[powers] <- values[powers] / (diameter / 4)^(2 * usual[["hurst"]])
  within_bounds(p, values)
}

#' Values within their bounds, and as they were given where they are fixed
#' @param p List, from model_parameters().
#' @param values Double vector.
#' @noRd
within_bounds <- function(p, values) {
  ifelse(p$free, pmin(pmax(values, p$lower), p$upper), p$value)
}

#' The scales at which a factor is tried
#' @param factor List, from new_factor().
#' @param axes Integer: those of the kernel.
#' @param spacing,diameter Numbers: those of the data.
#' @noRd
scale_ladder <- function(factor, axes, spacing, diameter) {
  factor$scale <- 1
  factor["anisotropy"] <- list(NULL)
  lengths <- 2^seq(-6, 6, by = 0.25)
  lags <- outer(c(0, lengths), seq_len(axes) == (factor[["axis"]] %||% 1))
  values <- kernel_values(product_kernel(list(bind_factor(factor, axes))), lags)
  correlation <- values[-1] / values[1]
  reach <- max(lengths[1], lengths[
    which(abs(correlation) > ladder_correlations[["first"]])
  ])
  half <- min(reach, lengths[
    which(correlation < ladder_correlations[["last"]])
  ])
  kind <- if (!is.null(trait(factor, "waves"))) {
    "waves"
  } else if (trait(factor, "mixture")) {
    "mixture"
  } else {
    "other"
  }
  exp(seq(log(spacing / reach), log(diameter / half), scale_steps[[kind]]))
}

#' A distance at which a fair share of the data have a neighbour
#' @param points Double matrix: the data, at two places or more.
#' @noRd
data_spacing <- function(points) {
  points <- distinct_points(points)$distinct
  some <- points[spread_over(seq_len(nrow(points)), 200), , drop = FALSE]
  near <- nearest_rows(points, diag(ncol(points)), 2, some)$column
  lags <- points[near[c(FALSE, TRUE)], , drop = FALSE] - some
  stats::quantile(sqrt(rowSums(lags^2)), 0.25, names = FALSE)
}

#' The first lines: along the scale, for each share of the nugget and each order
#' of nested terms
#' @param plan List, from start_plan().
#' @noRd
first_lines <- function(plan) {
  shared <- unique(lapply(start_shares, with_share, plan$usual, plan$p))
  if (length(plan$scales) == 0) {
    return(lapply(shared, list))
  }
  ladder <- plan$ladders[[which.max(lengths(plan$ladders))]]
  count <- length(plan$scales)
  rank <- rank(plan$p$value[plan$scales], ties.method = "first")
  orders <- unique(list(rank, count + 1 - rank))
  lines <- list()
  for (values in shared) {
    for (order in orders) {
      apart <- nested_ratio^(order - (count + 1) / 2)
      lines <- c(lines, list(lapply(ladder, function(scale) {
        within_bounds(plan$p, replace(values, plan$scales, scale * apart))
      })))
    }
  }
  lines
}

# The shapes of a rough field and of a smooth one. The first can pass for a
# smooth field with a nugget, so that each has a peak.
start_shapes <- list(
  rough = c(alpha = 0.5, nu = 0.4, hurst = 0.3),
  smooth = c(alpha = 1.9, nu = 4, hurst = 0.85)
)

#' The first lines again under those shapes, if any is free
#' @inheritParams first_lines
#' @noRd
shaped_lines <- function(plan) {
  p <- plan$p
  unlist(recursive = FALSE, lapply(start_shapes, function(shapes) {
    moved <- p$free & p$kind %in% names(shapes)
    plan$usual[moved] <- shapes[p$kind[moved]]
    if (any(moved)) first_lines(plan)
  }))
}

# Scattered starts, times the number of data. The fewer the data, the more peaks
# chance gives their likelihood, and the cheaper it is to look for them.
scatter_work <- 4e4

# Their ratios of anisotropy run from this to 1.
least_start_ratio <- 0.02

#' Lines of one start each, spread evenly over all the scales, directions and
#' ratios at once. There are none if the first lines cover those.
#' @param count Number of data.
#' @inheritParams first_lines
#' @noRd
scattered_lines <- function(plan, count) {
  p <- plan$p
  angles <- which(p$free & p$kind %in% angle_kinds)
  ratios <- which(p$free & startsWith(p$kind, "ratio"))
  moved <- c(plan$scales, angles, ratios)
  if (length(moved) < 2) {
    return(list())
  }
  # Multiples of the roots of primes fill a cube evenly (Richtmyer 1951).
  strides <- sqrt(first_primes(length(moved) + 1))
  ends <- vapply(plan$ladders, range, c(0, 0))
  lapply(seq_len(scatter_work %/% max(count, 80)), function(k) {
    at <- numeric(length(p$kind))
    at[moved] <- (k * strides[-1]) %% 1
    values <- with_share((k * strides[1]) %% 1 * 0.9, plan$usual, p)
    values[angles] <- 180 * at[angles]
    values[ratios] <- least_start_ratio^at[ratios]
    values[plan$scales] <- ends[1, ] * (ends[2, ] / ends[1, ])^at[plan$scales]
    list(within_bounds(p, values))
  })
}

#' The first prime numbers
#' @param count Integer.
#' @noRd
first_primes <- function(count) {
  primes <- 2
  number <- 3
  while (length(primes) < count) {
    if (all(number %% primes != 0)) {
      primes <- c(primes, number)
    }
    number <- number + 2
  }
  primes
}

#' Values whose nugget has some share of the variance
#' @param share Number.
#' @inheritParams within_bounds
#' @noRd
with_share <- function(share, values, p) {
  nuggets <- p$kind == "nugget"
  if (!any(nuggets & p$free)) {
    return(values)
  }
  sill <- 5 * values[nuggets][1]
  values[nuggets] <- share * sill / sum(nuggets)
  values[p$kind == "variance"] <- (1 - share) * values[p$kind == "variance"]
  within_bounds(p, values)
}
