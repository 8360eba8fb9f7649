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
  torus <- fast_size(minimal_torus(smooth))
  check_memory(
    8 * prod(torus) * (6 + 4 * request()$threads), "Conditioning on this grid"
  )
  inner <- inner_sampler(sampler, box$dim, apart, tol)
  values <- sum_images(smooth, torus, lapply(torus, nearest_profile))
  table <- if (!all(on_node)) {
    torus_array(values, torus, smooth$even, lag_box(box$dim))
  }
  law <- data_law(
    smooth, white, points, on_node, data$error_variance, sampler$anchored, table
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
  drawn_cross <- function(index) {
    probes <- shift(problem_points(frame, index))
    kernel_matrix(white, points, probes) +
      kernel_sums(smooth$kernel, law$nodes, law$weights, probes, law$width)
  }
  weighty <- weighty_nodes(frame, data$points)
  # An intrinsic sampler's error is relative to its own, wider grid.
  error <- inner$error * max(
    1, if (frame$intrinsic) error_unit(smooth) / error_unit(frame)
  ) *
    magnification(kriging_weights(system, drawn_cross(weighty)))
  fit <- list(
    part = part, sampler = inner, exact = all(on_node), error = error,
    probes = if (error > 0) "the kriging weights are sized on some nodes"
  )
  if (all(on_node)) {
    return(fit)
  }
  groups <- lapply(law$groups, function(group) {
    group$corner <- t(t(group$corner) - box$before)
    group
  })
  suspects <- suspect_nodes(
    frame, smooth$kernel, data$points, groups, table,
    probe_count(nrow(points), law$width)
  )
  found <- climb_error(frame, union(weighty, suspects), function(index) {
    wanted <- kernel_matrix(
      frame$kernel, data$points, problem_points(frame, index)
    )
    drawn <- explained_factors(system, drawn_cross(index))
    wanted <- explained_factors(data$system, wanted)
    list(
      left = rbind(drawn$left, wanted$left),
      right = rbind(drawn$right, -wanted$right)
    )
  })
  fit$error <- fit$error + found$error / error_unit(frame)
  fit$approximation <- paste(
    sum(!on_node), "data lie between nodes or outside the grid, and are drawn",
    "from", law$width, "nodes each"
  )
  fit$probes <- paste("the error is measured among", found$count, "nodes")
  fit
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
  sampler_like(sampler, model, new_grid(dim, grid$spacing), tol)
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
#' nodes from all over the grid, across which its covariance is smooth. The
#' data off the nodes form a group for each of the two patterns.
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
  groups <- lapply(unique(far[!on_node]), function(outside) {
    rows <- which(far == outside & !on_node)
    pattern <- if (outside) spread else block
    list(
      rows = rows, far = outside, pattern = pattern,
      corner = corner[rows, , drop = FALSE], weights = local_weights(
        smooth$kernel, pattern, (points - corner)[rows, , drop = FALSE],
        unbiased
      )
    )
  })
  for (group in groups) {
    weights[, group$rows] <- group$weights
  }
  weights[, on_node] <- c(1, numeric(width - 1))
  nodes[on_node[datum], ] <- points[datum[on_node[datum]], ]
  list(nodes = nodes, weights = c(weights), width = width, groups = groups)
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
