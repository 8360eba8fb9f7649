# The levels of a multilevel embedding. Each has a lattice, a band of the
# Gaussians that is drawn on it, and the factors by which the next is coarser.

# The shares of the tolerance.
level_shares <- c(
  mixture = 0.1, images = 0.15, taps = 0.4, dropped = 0.005, polynomial = 0.1
)

# The factors by which the smoothest axis may be coarsened.
level_factors <- c(2, 3, 4, 5, 6, 8, 12, 16, 32, 64)

# Each level halves the random streams of the one before.
most_levels <- 24

# A dense factor ends the levels where that is cheaper, up to so many nodes.
most_top_nodes <- 2000

#' The lengths of a metric's columns, `rate`, and its half widths, `span`
#' @param root Square numeric matrix.
#' @noRd
axis_measures <- function(root) {
  rate <- sqrt(colSums(root^2))
  even <- is_even_factor(list(map = root, of = "distance"))
  list(
    rate = rate, span = if (even) 1 / rate else half_widths(root), even = even
  )
}

#' The basis in which a metric's levels should cost least, from sheared_box()
#' @param dim Numeric vector.
#' @param map Numeric matrix.
#' @noRd
best_box <- function(dim, map) {
  if (is_even_factor(list(map = map, of = "distance"))) {
    return(sheared_box(dim, map, diag(length(dim))))
  }
  boxes <- lapply(reduced_bases(map), sheared_box, dim = dim, map = map)
  costs <- vapply(boxes, function(box) {
    axes <- axis_measures(map %*% box$basis)
    # About the least margin of a level, and the number of coarse ones.
    margin <- 60 * pmin(axes$rate * axes$span, 1e3)
    prod(box$dim + margin) + 3 * prod(margin)
  }, 0)
  boxes[[which.min(costs)]]
}

#' Plan the levels of one metric
#' @param group List, from shared_metrics().
#' @param dim Numeric vector: the grid.
#' @param allowed Number: the absolute error.
#' @param unit Number: what that is a share of.
#' @param factor `NULL`, or the user's whole number.
#' @return A list with the `box`; the `root` of the metric on it, and from
#'   axis_measures(); the Gaussians, as `mixture`; the `levels`; the width from
#'   which on they are a polynomial, `top`; and the `cost`.
#' @noRd
plan_levels <- function(group, dim, allowed, unit, factor) {
  box <- best_box(dim, group$map)
  map <- group$map %*% box$basis
  root <- qr.R(qr(map, tol = 0))
  root <- root * ifelse(diag(root) < 0, -1, 1) / sqrt(max(colSums(map^2)))
  plan <- c(axis_measures(root), list(box = box, root = root, given = factor))
  radius <- box_radius(root, box$dim)
  plan$intrinsic <- is_intrinsic(group$kernel)
  plan$allowed <- allowed * level_shares
  plan$mixture <- without_specks(gaussian_mixture(
    change_basis(group$kernel, box$basis), c(1 / max(plan$span), 2 * radius),
    plan$allowed[["mixture"]]
  ), plan$allowed[["dropped"]], plan$intrinsic)
  # The weights of an intrinsic model grow past the unit.
  plan$accuracy <- allowed / unit / if (plan$intrinsic) 30 else 1
  plan$top <- polynomial_width * radius
  plan$cost <- 0
  level <- list(dim = box$dim, step = rep(1, length(box$dim)), from = 0)
  while (!is.null(level) && length(plan$levels) < most_levels) {
    level <- plan_level(plan, level)
    plan$levels <- c(plan$levels, list(level))
    plan$cost <- plan$cost + level$cost
    level <- next_level(level)
    if (length(plan$levels) == 1 && !is.null(level)) {
      # The polynomial is drawn on the second lattice, which reaches further.
      wider <- box_radius(t(t(root) * level$step), level$dim)
      plan$top <- max(polynomial_width * wider, level$from)
    }
  }
  plan$cost <- if (is.null(level)) plan$cost else Inf
  plan
}

#' A mixture without the Gaussians at its ends that weigh next to nothing
#' @param mixture List, from gaussian_mixture().
#' @param allowed Number.
#' @param intrinsic Logical.
#' @noRd
without_specks <- function(mixture, allowed, intrinsic) {
  weight <- c(mixture$nugget, mixture$weight, mixture$constant)
  speck <- cumsum(weight) <= allowed |
    (rev(cumsum(rev(weight))) <= allowed & !intrinsic)
  kept <- !speck[-c(1, length(weight))]
  list(
    width = mixture$width[kept], weight = mixture$weight[kept],
    nugget = mixture$nugget * !speck[1],
    constant = mixture$constant * !speck[length(weight)],
    error = mixture$error + sum(weight[speck])
  )
}

#' The lattice after a level, or `NULL` if that is the last
#' @param level List, from plan_level().
#' @noRd
next_level <- function(level) {
  if (!is.null(level$factor)) {
    padding <- (level$factor > 1) * (level$taps - 1)
    list(
      dim = ceiling(level$dim / level$factor) + padding,
      step = level$step * level$factor, from = level$to
    )
  }
}

#' Choose a level's band, which ends at the width `to`, and its `torus`; and
#' unless it is the last, its `taps`, their least `width`, and each `factor`
#' @param plan List, as in plan_levels().
#' @param level List: its `dim`, its `step` in nodes, and the width it is
#'   `from`.
#' @noRd
plan_level <- function(plan, level) {
  options <- level_options(plan, level)
  total <- options$cost + options$later
  last <- length(total)
  if (!is.null(plan$given) && any(is.finite(total[-last]))) {
    total[last] <- Inf
  }
  best <- which.min(total)
  nodes <- prod(level$dim)
  dense <- unit_costs[["dense_cube"]] * nodes^3 +
    unit_costs[["dense_entry"]] * nodes^2
  small <- nodes <= most_top_nodes && level$from > 0 && is.null(plan$given)
  if (small && dense < total[best]) {
    return(c(level, to = plan$top, dense = TRUE, cost = dense))
  }
  chosen <- lapply(options[c("to", "cost", "taps", "width")], `[`, best)
  c(
    level, chosen,
    if (options$count[best] > 0) list(torus = options$tori[, best]),
    if (best < last) list(factor = options$factor[best, ])
  )
}

#' The ways to go on from a level, with their own `cost` and that of `later`
#' levels. The last draws all that is left.
#' @inheritParams plan_level
#' @noRd
level_options <- function(plan, level) {
  mixture <- plan$mixture
  left <- mixture$width >= level$from & mixture$width < plan$top
  width <- mixture$width[left]
  rate <- plan$rate * level$step
  factors <- plan$given %||% level_factors
  taps <- rep(tap_counts, each = length(factors))
  least <- c(least_width(taps, tap_accuracy(plan, level)), Inf)
  to <- c(least[seq_along(taps)] * factors * min(rate), plan$top)
  taps <- c(taps, 0)
  factor <- pmax(floor((to / least) %o% (1 / rate) + 1e-6), 1)
  count <- findInterval(to, width, left.open = TRUE)
  # A few Gaussians matter at the edge of a torus, on a few levels.
  images <- 8 * length(rate) * if (plan$even) 1 else 3^(length(rate) - 1)
  heavy <- pmax(images * mixture$weight[left] / plan$allowed[["images"]], 3)
  reach <- c(0, cummax(width * sqrt(log(heavy))))[count + 1]
  tori <- cheapest_transform(pmax(
    (plan$box$dim - 1) / level$step + (plan$span / level$step) %o% reach,
    level$dim
  ))
  coarse <- t(ceiling(level$dim / t(factor))) + (factor > 1) * taps
  later <- later_cost(plan, coarse, log(max(width, 0) / to))
  later[to <= level$from | count == length(width)] <- Inf
  drawing <- torus_cost(tori) + unit_costs[["gaussian"]] * count *
    prod(plan$span / level$step) * reach^length(rate)
  refining <- unit_costs[["refined_node"]] + unit_costs[["tap"]] * taps
  list(
    to = to, taps = taps, width = least, factor = factor, count = count,
    tori = tori$size, later = replace(later, length(later), 0),
    cost = ifelse(count > 0, drawing, 0) +
      (taps > 0) * prod(level$dim) * refining
  )
}

#' The relative accuracy of the taps on one axis of a level
#' @inheritParams plan_level
#' @noRd
tap_accuracy <- function(plan, level) {
  # Later levels share their half, and their errors are interpolated in turn.
  share <- if (level$from == 0) 1 / 2 else 1 / 8
  share * level_shares[["taps"]] * plan$accuracy / length(level$dim)
}

#' The cost of some tori
#' @param tori List, from cheapest_transform(), with a column per torus.
#' @noRd
torus_cost <- function(tori) {
  per_axis <- unit_costs[["level_node"]] + unit_costs[["transform"]] * tori$cost
  unit_costs[["level"]] + exp(colSums(log(tori$size))) * colSums(per_axis)
}

#' About what the levels after some options will cost
#' @param plan List, as in plan_levels().
#' @param coarse Numeric matrix: the next lattices, one per row.
#' @param folds Double vector: the logarithm of the range of widths left.
#' @noRd
later_cost <- function(plan, coarse, folds) {
  margin <- 60 * plan$rate * plan$span
  node <- unit_costs[["torus_node"]]
  node * exp(colSums(log(t(coarse) + margin))) +
    pmax(folds, 0) * (unit_costs[["level"]] + node * prod(margin + 10))
}
