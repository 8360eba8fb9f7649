# A model with a short range along one axis only is periodic along it, on a
# short torus. Each wave along that axis then has an independent field on the
# other axes, whose covariance is a sum over the layers.

# The most nodes of that torus.
most_layers <- 128

#' The candidate, if there is such an axis and the kernel is even along it
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
layers_candidates <- function(method, problem) {
  if (length(problem$dim) < 3) {
    return(list())
  }
  reach <- kernel_reach(problem)
  # Per axis: does no factor's metric tie it to another?
  upright <- Reduce(`&`, lapply(all_factors(problem$kernel), function(factor) {
    factor$of == "distance" & colSums(crossprod(factor$map) != 0) <= 1
  }))
  period <- ifelse(upright, problem$dim + reach, Inf)
  axis <- which.min(period)
  if (period[axis] > most_layers) {
    return(list())
  }
  nodes <- prod(problem$dim[-axis])
  list(new_candidate(
    "layers", NULL,
    function(problem, torus) layers_recipe(problem, axis, reach[axis]),
    bytes = 8 * 20 * period[axis] * nodes,
    cost = period[axis] *
      (unit_costs[["split"]] + unit_costs[["layer_node"]] * nodes)
  ))
}

#' The kernel of one wave along an axis
#' @param kernel A kernel.
#' @param axis Integer.
#' @param weights Double vector: those of the layers 0, 1, ...
#' @noRd
wave_kernel <- function(kernel, axis, weights) {
  layers <- matrix(0, length(weights), kernel$axes)
  layers[, axis] <- seq_along(weights) - 1
  values <- function(lags) {
    at <- matrix(0, nrow(lags), kernel$axes)
    at[, -axis] <- lags
    c(weights %*% kernel_matrix(kernel, layers, at))
  }
  product_kernel(list(list(
    family = "function", parameters = numeric(), map = diag(kernel$axes - 1),
    of = "lag", call = values
  )))
}

#' Draw each wave's field by its own method
#' @param problem A problem on a grid.
#' @param axis Integer.
#' @param reach Integer: the last lag on it that is not negligible.
#' @noRd
layers_recipe <- function(problem, axis, reach) {
  dim <- problem$dim
  period <- dim[axis] + reach
  turns <- 0:(period %/% 2)
  copies <- ifelse(turns == 0 | 2 * turns == period, 1, 2)
  # Each error counts with its wave's share, and the shares add up to 1.
  inners <- lapply(turns, function(k) {
    weights <- cospi(2 * k * (0:reach) / period) * c(1, rep(2, reach))
    kernel <- wave_kernel(problem$kernel, axis, weights)
    piece <- lattice_problem(problem, kernel, dim[-axis], problem$tol / 2)
    piece[c("even", "variance")] <- problem[c("even", "variance")]
    inner_sampler(piece, "split")
  })
  waves <- rep(seq_along(turns), copies)
  # The second copy of a wave is its sine: a cosine that is a quarter turn late.
  delay <- ifelse(duplicated(waves), 0.5, 0)
  angles <- 2 * outer(turns[waves], seq_len(dim[axis]) - 1) / period - delay
  amplitudes <- sqrt(copies[waves] / period)
  basis <- cospi(t(angles)) * rep(amplitudes, each = dim[axis])
  part <- mapped_part(
    axes_operator(list(NULL, basis), prod(dim[-axis])),
    stack_part(lapply(inners, `[[`, "part")[waves])
  )
  # Longer lags were left out.
  lags <- Map(seq, 1 - dim, dim - 1)
  lags[[axis]] <- reach + 1
  beyond <- lattice_points(lags)
  lost <- max(abs(kernel_values(problem$kernel, beyond))) / problem$variance
  drawn <- c(setdiff(1:3, axis), axis)
  new_recipe(
    parts = list(picked_part(part, layout_order(dim[drawn], order(drawn)))),
    error = sum(copies * vapply(inners, `[[`, 0, "error")) / period + lost,
    details = c(
      waves = paste(period, "along axis", problem$active[axis]),
      inner_details(inners)
    )
  )
}
