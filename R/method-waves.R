# A hole effect has no frequency above that of its waves, so a Gauss rule for
# its spectrum makes it a finite sum of waves, to rounding. Each is given a
# normal amplitude, and a non-uniform FFT adds them up.

# A wave is spread over so many frequencies of a torus of twice the grid, with a
# kernel of this shape, which leaves an error of about 1e-14.
wave_spread <- c(width = 16, shape = 2.3)

#' The candidate, if the kernel is one such factor and any nugget
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
waves_candidates <- function(method, problem) {
  kernel <- keep_terms(problem$kernel, !is_white(problem$kernel))
  factors <- all_factors(kernel)
  if (length(factors) != 1 || is.null(trait(factors[[1]], "waves"))) {
    return(list())
  }
  root <- qr.R(qr(factors[[1]]$map, tol = 0))
  squares <- tcrossprod(corner_lags(problem), root)^2
  sizes <- vapply(seq_len(nrow(root)), function(a) {
    half_rule_size(sqrt(max(rowSums(squares[, a:nrow(root), drop = FALSE]))))
  }, 0)
  power <- trait(factors[[1]], "waves")(factors[[1]]$parameters, nrow(root))
  sizes[length(sizes)] <- if (power <= -1) 1 else sizes[length(sizes)]
  count <- prod(2 * sizes) / 2
  width <- wave_spread[["width"]]
  nodes <- prod(wave_torus(problem$dim))
  list(new_candidate(
    "waves", NULL,
    function(problem, torus) {
      rule <- ball_rule(sizes, power)
      waves_fit(problem, kernel, rule$at %*% root, rule$weight)
    },
    bytes = 8 * (4 * nodes + 6 * count * width * kernel$axes),
    cost = unit_costs[["multilevel"]] + unit_costs[["wave_node"]] * nodes +
      unit_costs[["wave_entry"]] * count * width^kernel$axes +
      unit_costs[["wave_weight"]] * count * width * kernel$axes
  ))
}

#' The torus that waves are spread on
#' @param dim Numeric vector.
#' @noRd
wave_torus <- function(dim) {
  fast_size(2 * pmax(dim, wave_spread[["width"]]))
}

#' The weight of a frequency that lies so many steps from a wave's
#' @param steps Numeric vector or matrix.
#' @noRd
spread_weight <- function(steps) {
  width <- wave_spread[["width"]]
  arc <- sqrt(pmax(1 - (2 * steps / width)^2, 0))
  exp(wave_spread[["shape"]] * width * (arc - 1))
}

#' How waves are spread along one axis
#' @param frequency Double vector, in radians per node.
#' @param nodes,torus Integers.
#' @return A list with `first`, `weights` and `gain`, as `waves` in src/part.h,
#'   and the largest relative `error` of a wave.
#' @noRd
spread_axis <- function(frequency, nodes, torus) {
  width <- wave_spread[["width"]]
  around <- function(position) {
    outer(seq_len(width) - width / 2, position - floor(position), `-`)
  }
  gain_at <- function(angle) {
    steps <- seq_len(width) / 2
    1 / (1 / 2 + c(cos(angle %o% steps) %*% spread_weight(steps)))
  }
  angle <- 2 * pi * (0:(nodes %/% 2)) / torus
  tried <- spread_over(angle, 40)
  errors <- apply(around(0:15 / 16), 2, function(steps) {
    Mod(gain_at(tried) * exp(1i * tried %o% steps) %*% spread_weight(steps) - 1)
  })
  position <- frequency * torus / (2 * pi)
  list(
    first = (floor(position) + 1 - width / 2) %% torus + 1,
    weights = spread_weight(around(position)), error = 2 * max(errors),
    gain = gain_at(angle)[abs(seq_len(nodes) - 1 - nodes %/% 2) + 1]
  )
}

#' Build the waves, and compare their covariance with the kernel at every lag
#' @param problem A problem on a grid.
#' @param kernel A kernel: the problem's, without its nugget.
#' @param frequency Double matrix with a row per wave.
#' @param weight Double vector.
#' @noRd
waves_fit <- function(problem, kernel, frequency, weight) {
  dim <- problem$dim
  torus <- wave_torus(dim)
  variance <- kernel_origin(kernel)
  axes <- lapply(seq_along(dim), function(a) {
    spread_axis(frequency[, a], dim[a], torus[a])
  })
  gather <- function(name) unlist(lapply(axes, `[[`, name))
  part <- waves_part(
    dim, torus, sqrt(variance * weight), gather("first"), gather("weights"),
    gather("gain")
  )
  # With the right noise, a field is the covariance with one corner.
  corners <- box_corners(0 * dim, dim - 1)
  corners <- corners[corners[, 1] == 0, , drop = FALSE]
  nodes <- lattice_points(lapply(dim, function(n) seq_len(n) - 1))
  errors <- apply(corners, 1, function(corner) {
    phase <- c(frequency %*% (dim %/% 2 - corner))
    noise <- rbind(cos(phase), sin(phase)) * rep(part$amplitude, each = 2)
    drawn <- draw_tree(part, list(noise = noise), 1)
    max(abs(drawn - kernel_matrix(kernel, nodes, rbind(corner))))
  })
  list(
    parts = c(list(part), nugget_parts(problem)),
    error = (max(errors) + 3 * variance * sum(gather("error"))) /
      problem$variance,
    details = list(waves = length(weight))
  )
}
