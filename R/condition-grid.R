# Conditioning on a large grid. Each datum is simulated as a weighted sum of
# nodes, plus independent scatter for what the sum leaves out. That joint law of
# grid and data is then conditioned exactly, so the only error is the difference
# between it and the model's, and it vanishes for data on nodes.

#' The residual part on a grid; see residual_fit()
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @param tol Number.
#' @noRd
grid_residual <- function(sampler, frame, data, tol) {
  box <- extended_box(frame$dim, data$points)
  shift <- function(points) points + rep(box$before, each = nrow(points))
  points <- shift(data$points)
  on_node <- !is.na(grid_index(points, box$dim))
  # A nugget on the nodes would hide the values between them, so it comes last.
  apart <- is_white(frame$kernel) & !all(on_node)
  smooth <- with_kernel(list(dim = box$dim), keep_terms(frame$kernel, !apart))
  white <- keep_terms(frame$kernel, apart)
  inner <- inner_sampler(sampler, box$dim, apart, tol)
  torus <- fast_size(minimal_torus(smooth))
  check_memory(
    8 * prod(torus) * (6 + 4 * request()$threads), "Conditioning on this grid"
  )
  values <- sum_images(smooth, torus, lapply(torus, nearest_profile))
  law <- data_law(
    smooth, white, points, on_node, data$error_variance, sampler$anchored,
    torus_array(values, torus, smooth$even, lag_box(box$dim))
  )
  system <- if (all(on_node)) {
    data$system
  } else {
    kriging_system(law$covariance, data$system$ordinary)
  }
  root <- unwhiten(system, diag(nrow(system$upper)))
  kept <- if (any(box$dim != frame$dim)) {
    grid_index(shift(problem_points(frame, seq_len(prod(frame$dim)))), box$dim)
  }
  part <- list(
    kind = "residual", parts = inner$parts, nodes = prod(box$dim),
    keep = if (!is.null(kept)) as.integer(kept), nugget = law$nugget,
    data = node_sums(grid_index(law$nodes, box$dim), law$weights, law$width),
    on_node = as.double(on_node), scatter = law$scatter,
    grid = list(
      dim = box$dim, torus = torus, even = smooth$even,
      spectrum = symmetric_dft(values, torus, smooth$even),
      root = root, root_transposed = t(root),
      level = c(kriging_weights(system, matrix(0, nrow(points))))
    )
  )
  probes <- shift(probe_nodes(frame, data$points))
  wanted <- kernel_matrix(frame$kernel, points, probes)
  drawn <- kernel_matrix(white, points, probes) +
    kernel_sums(smooth$kernel, law$nodes, law$weights, probes, law$width)
  difference <- explained(system, drawn) - explained(data$system, wanted)
  list(
    part = part, sampler = inner, exact = all(on_node),
    error = inner$error * magnification(kriging_weights(system, drawn)) +
      if (all(on_node)) 0 else max(abs(difference)) / error_unit(frame),
    approximation = paste(
      sum(!on_node), "data lie between nodes or outside the grid, and are",
      "drawn from", law$width, "nodes each; the error is measured on",
      nrow(probes), "nodes"
    )
  )
}

#' The grid, extended to hold the data that lie within half its size of it
#' @param dim Numeric vector.
#' @param points Double matrix, counted in nodes.
#' @return A list with `dim`, and the nodes added `before` the first.
#' @noRd
extended_box <- function(dim, points) {
  room <- pmax(dim / 2, 16)
  near <- colSums(t(points) < -room | t(points) > dim - 1 + room) == 0
  spans <- vapply(seq_along(dim), function(a) {
    range(points[near, a], 0, dim[a] - 1)
  }, numeric(2))
  before <- ceiling(-spans[1, ])
  list(dim = before + ceiling(spans[2, ]) + 1, before = before)
}

#' The unconditional sampler on the extended grid
#' @param sampler A `field_sampler`.
#' @param dim Numeric vector.
#' @param apart Logical vector: the terms to leave out.
#' @param tol Number.
#' @noRd
inner_sampler <- function(sampler, dim, apart, tol) {
  grid <- sampler$where
  # Dense methods leave masked nodes out, and the data may need them.
  partial <- !is.null(grid$mask) && is.null(sampler$torus)
  if (all(dim == grid$dim) && !any(apart, partial) && tol == sampler$tol) {
    return(sampler)
  }
  if (all(apart)) {
    sampler$parts <- list(list(kind = "white", sd = 0))
    return(sampler)
  }
  model <- new_model(sampler$model$terms[!apart])
  sampler_like(sampler, model, field_grid(dim, grid$spacing), tol)
}

#' How the data are simulated, and the `covariance` that they then have
#' @param smooth List with the `kernel` and `dim` of the field on the nodes.
#' @param white A kernel: the nugget that is added afterwards.
#' @param points Double matrix, counted in nodes.
#' @param on_node Logical vector.
#' @param error_variance Double vector.
#' @param unbiased Flag: must each datum's weights sum to 1?
#' @param table Double array: the kernel on lag_box(). Only used off the nodes.
#' @noRd
data_law <- function(smooth, white, points, on_node, error_variance, unbiased,
                     table) {
  count <- nrow(points)
  if (all(on_node)) {
    return(list(
      nodes = points, weights = rep(1, count), width = 1, nugget = 0,
      scatter = error_root(error_variance)
    ))
  }
  law <- neighbourhoods(smooth, points, on_node, unbiased)
  sums <- node_sums(
    node_positions(law$nodes, smooth$dim), law$weights, law$width
  )
  among <- lookup_covariance(table, sums)
  cross <- kernel_sums(smooth$kernel, law$nodes, law$weights, points, law$width)
  nugget <- kernel_matrix(white, points)
  left <- (kernel_matrix(smooth$kernel, points) - cross - t(cross) + among +
    nugget) * tcrossprod(!on_node) + diag(error_variance, count)
  law$scatter <- pivoted_root(left, 1e-15 * max(abs(among)))$factor
  law$covariance <- among + left + nugget * tcrossprod(on_node)
  law$nugget <- kernel_origin(white)
  law
}

#' The `nodes` and `weights` from which each datum is predicted, `width` each
#'
#' A datum takes the block of nodes around it. One that is far outside takes
#' nodes from all over the grid, across which its covariance is smooth.
#' @param smooth List with the `kernel` and `dim` of the field on the nodes.
#' @param points Double matrix, counted in nodes.
#' @param on_node Logical vector.
#' @param unbiased Flag: must each datum's weights sum to 1?
#' @noRd
neighbourhoods <- function(smooth, points, on_node, unbiased) {
  dim <- smooth$dim
  # The set-up takes (data * width)^2 / 2 operations.
  sides <- list(c(32, 32), c(10, 6), c(6, 4))[[length(dim)]]
  side <- pmin(dim, sides[1 + (nrow(points) > 200)])
  width <- prod(side)
  block <- lattice_points(lapply(side, function(s) seq_len(s) - 1))
  spread <- lattice_points(Map(function(s, n) {
    round((n - 1) * sinpi((seq_len(s) - 1) / (2 * max(s - 1, 1)))^2)
  }, side, dim))
  far <- colSums(t(points) < 0 | t(points) > dim - 1) > 0
  corner <- t(pmin(pmax(round(t(points) - (side - 1) / 2), 0), dim - side))
  corner[far, ] <- 0
  datum <- rep(seq_len(nrow(points)), each = width)
  within <- rep_len(seq_len(width), length(datum)) + width * far[datum]
  nodes <- corner[datum, , drop = FALSE] +
    rbind(block, spread)[within, , drop = FALSE]
  weights <- matrix(0, width, nrow(points))
  for (pattern in unique(far)) {
    rows <- far == pattern
    weights[, rows] <- local_weights(
      smooth$kernel, if (pattern) spread else block,
      (points - corner)[rows, , drop = FALSE], unbiased
    )
  }
  weights[, on_node] <- c(1, numeric(width - 1))
  nodes[on_node[datum], ] <- points[datum[on_node[datum]], ]
  list(nodes = nodes, weights = c(weights), width = width)
}

#' Kriging weights that leave out the directions lost to rounding
#' @param kernel A kernel.
#' @param nodes,points Double matrices with one point per row.
#' @param unbiased Flag: must the weights sum to 1?
#' @noRd
local_weights <- function(kernel, nodes, points, unbiased) {
  among <- kernel_matrix(kernel, nodes)
  cross <- kernel_matrix(kernel, nodes, points)
  rounding <- 1e-15 * nrow(nodes) * max(abs(among))
  centre <- diag(nrow(nodes)) - unbiased / nrow(nodes)
  parts <- eigen(centre %*% among %*% centre, symmetric = TRUE)
  kept <- parts$values > rounding
  vectors <- centre %*% parts$vectors[, kept, drop = FALSE]
  projected <- crossprod(vectors, cross - unbiased * rowMeans(among))
  unbiased / nrow(nodes) + vectors %*% (projected / parts$values[kept])
}

#' Unmasked nodes at which a conditional covariance is most likely to be off
#'
#' These are nodes next to the data that have the closest neighbours, nodes just
#' beyond their blocks, and others across the grid.
#' @param frame List, from kriging_frame(), on a grid.
#' @param points Double matrix, counted in nodes.
#' @noRd
probe_nodes <- function(frame, points) {
  gaps <- as.matrix(stats::dist(points)) + diag(Inf, nrow(points))
  crowded <- utils::head(order(apply(gaps, 1, min)), 12)
  steps <- rbind(
    lattice_points(rep(list(0:1), ncol(points))),
    c(-6, -5, -3, 4, 6, 7) %x% diag(ncol(points))
  )
  around <- floor(points)[rep(crowded, each = nrow(steps)), , drop = FALSE] +
    steps[rep(seq_len(nrow(steps)), length(crowded)), , drop = FALSE]
  clamped <- t(
    pmin(pmax(t(rbind(around, corner_nodes(frame$dim))), 0), frame$dim - 1)
  )
  index <- grid_index(clamped, frame$dim)
  index <- index[frame$places$mask[index] %||% TRUE]
  problem_points(
    frame, unique(c(index, spread_over(unmasked(frame$places), 40)))
  )
}

#' The corners of a grid, counted in nodes
#' @param dim Numeric vector.
#' @noRd
corner_nodes <- function(dim) {
  lattice_points(lapply(dim, function(n) c(0, n - 1)))
}
