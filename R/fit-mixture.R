# A kernel of one metric as a finite sum of Gaussians, for multilevel embedding.
# Their widths lie on a ladder that does not move with the model's scale, so the
# weights, and with them the fields, are continuous in it.

# Beyond so many widths a Gaussian is nothing, and one this many times wider
# than every lag is a constant.
width_limits <- c(nothing = 6.3, constant = 3e6)

# The most Gaussians of one term, and the distances at which their sum is
# compared with it. The error is a wave with a slow envelope.
mixture_sizes <- c(gaussians = 36000, distances = 96)

#' Is a term one factor that is a mixture of Gaussians?
#' @param term A term of a kernel.
#' @noRd
is_mixture <- function(term) {
  length(term$factors) == 1 && !is.null(trait(term$factors[[1]], "mixture"))
}

#' The Gaussians of a kernel
#' @param kernel A kernel whose terms are mixtures of one metric.
#' @param lags Two numbers: bounds on the lengths of the lags that are not zero,
#'   where the longest column of a map has length 1.
#' @param allowed Number: the absolute error to aim at.
#' @return A list with their increasing `width` and `weight`, the `nugget` that
#'   the narrower ones amount to, the `constant` of the wider ones, and the
#'   `error` of it all.
#' @noRd
gaussian_mixture <- function(kernel, lags, allowed) {
  terms <- lapply(kernel$terms, function(term) {
    if (!is_mixture(term)) {
      return(fitted_mixture(term, lags))
    }
    factor <- term$factors[[1]]
    scale <- 1 / sqrt(max(colSums(factor$map^2)))
    for (care in c(1, 0.7, 0.5)) {
      found <- term_mixture(factor, lags / scale, log(scale), care)
      if (term$variance * found$error <= allowed / length(kernel$terms)) {
        break
      }
    }
    c(list(width = scale * found$width), lapply(found[-1], `*`, term$variance))
  })
  gather <- function(name) unlist(lapply(terms, `[[`, name))
  turns <- order(gather("width"))
  list(
    width = gather("width")[turns], weight = gather("weight")[turns],
    nugget = sum(gather("nugget")), constant = sum(gather("constant")),
    error = sum(gather("error"))
  )
}

#' The same for one factor, with lengths in its own scale
#' @param factor A factor of a kernel.
#' @param lags Two numbers.
#' @param origin Number: the logarithm of the scale.
#' @param care Number: the share of the family's usual step that is taken.
#' @noRd
term_mixture <- function(factor, lags, origin, care) {
  mixture <- trait(factor, "mixture")(factor$parameters)
  intrinsic <- trait(factor, "intrinsic")
  widest <- width_limits[["constant"]] * lags[2]
  found <- if (!is.null(mixture)) {
    ladder_weights(
      mixture, c(lags[1] / width_limits[["nothing"]], widest), origin, care
    )
  } else if (intrinsic) {
    list(width = widest, weight = widest^2 / 2) # a slope and nothing else
  } else {
    list(width = 1, weight = 1)
  }
  last <- length(found$width)
  if (intrinsic && last > 1) {
    # All wider ones are a slope, and their sum is a geometric series.
    slopes <- found$weight[last - 1:0] / found$width[last - 1:0]^2
    found$weight[last] <- found$weight[last] / (1 - slopes[2] / slopes[1])
  }
  spread <- (seq_len(mixture_sizes[["distances"]]) * golden_ratio) %% 1
  t <- lags[1] * (lags[2] / lags[1])^c(0, 1, spread)
  at <- factor_values(factor, c(0, t))
  misfit <- at[1] - at[-1] +
    c(expm1(-t^2 %o% found$width^-2) %*% found$weight)
  nugget <- max(misfit[1], 0)
  rest <- if (intrinsic) 0 else at[1] - nugget - sum(found$weight)
  c(found, list(
    nugget = nugget, constant = max(rest, 0),
    error = 1.5 * max(abs(misfit - nugget)) + max(-rest, 0)
  ))
}

#' The trapezoid rule on the ladder
#' @param mixture List, from a family's trait.
#' @param widths Two numbers: the narrowest and the widest.
#' @inheritParams term_mixture
#' @noRd
ladder_weights <- function(mixture, widths, origin, care) {
  ends <- 2 * (log(widths) + origin)
  if (diff(ends) / mixture$step > mixture_sizes[["gaussians"]]) {
    abort(
      "method", "Method \"multilevel\" would need too many Gaussians for a ",
      "power so close to 2. Use \"auto\"."
    )
  }
  step <- care * mixture$step
  rungs <- seq(floor(ends[1] / step) - 1, ceiling(ends[2] / step))
  x <- step * (rungs + ladder_offset) - 2 * origin
  weight <- step * mixture$density(x)
  kept <- weight > 0
  list(width = exp(x[kept] / 2), weight = weight[kept])
}

#' The cost of finding a kernel's Gaussians
#' @param kernel A kernel.
#' @noRd
planning_cost <- function(kernel) {
  fits <- fitted_count(kernel)
  unit_costs[["multilevel"]] + unit_costs[["fitted_mixture"]] * fits
}

#' How many of a kernel's terms have no formula for their Gaussians
#' @param kernel A kernel.
#' @noRd
fitted_count <- function(kernel) {
  sum(!is_white(kernel) & !vapply(kernel$terms, is_mixture, NA))
}
