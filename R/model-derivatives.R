#' A group's values and first two derivatives, in three columns
#' @param group List with a `kernel` and a `map`.
#' @param t Double vector of positive distances, in the units of the map.
#' @noRd
radial_profile <- function(group, t) {
  terms <- lapply(group$kernel$terms, function(term) {
    factors <- lapply(term$factors, function(factor) {
      rate <- sqrt(sum(factor$map^2) / sum(group$map^2))
      if (rate == 0) {
        return(cbind(factor_values(factor, 0 * t), 0, 0))
      }
      factor_profile(factor, rate * t) * rep(rate^(0:2), each = length(t))
    })
    term$variance * Reduce(function(f, g) {
      cbind(
        f[, 1] * g[, 1], f[, 2] * g[, 1] + f[, 1] * g[, 2],
        f[, 3] * g[, 1] + 2 * f[, 2] * g[, 2] + f[, 1] * g[, 3]
      )
    }, factors)
  })
  unname(Reduce(`+`, terms))
}

#' One factor's values and first two derivatives, in three columns
#' @param factor A factor of a kernel.
#' @param t Double vector, positive.
#' @noRd
factor_profile <- function(factor, t) {
  value <- factor_values(factor, t)
  derivatives <- trait(factor, "derivatives")
  cbind(value, if (is.null(derivatives)) {
    slope_derivatives(factor, t)
  } else {
    derivatives(t, value, factor$parameters, function(t, parameters) {
      factor$parameters <- parameters
      factor_values(factor, t)
    })
  })
}

#' Two derivatives of a family, from the slope in its traits
#' @param factor A factor of a kernel.
#' @param t Double vector, positive.
#' @noRd
slope_derivatives <- function(factor, t) {
  slope <- trait(factor, "slope")
  if (is.expression(slope)) {
    slope <- slope[[factor$parameters[[1]] + 1]]
  }
  beyond <- trait(factor, "compact") & t >= 1
  values <- c(list(t = replace(t, beyond, 1)), as.list(factor$parameters))
  both <- cbind(
    eval(slope, values) + 0 * t, eval(stats::D(slope, "t"), values) + 0 * t
  )
  both[beyond, ] <- 0
  both
}
