# Conditioning on a large grid. Each datum is simulated as a weighted sum of
# nodes, plus independent scatter for what the sum leaves out. That joint law of
# grid and data is then conditioned exactly, so the only error is the difference
# between it and the model's, and it vanishes for data on nodes.

#' The route on a grid; see residual_fit()
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @param drift A drift that is fixed.
#' @noRd
grid_route <- function(sampler, frame, data, drift) {
  box <- conditioning_box(frame, data$points)
  law <- data_law(box, data$error_variance, sampler$anchored)
  exact <- all(box$on_node)
  system <- if (exact) {
    data$system
  } else {
    kriging_system(law$covariance, data$drift)
  }
  observed <- observed_sums(
    prod(box$dim), law$sums, law$scatter, law$nugget, box$on_node
  )
  trend <- drift_operator(drift, field_size(frame$places))
  if (!is.null(trend)) {
    trend <- chain_operator(matrix_operator(t(drift_weights(system))), trend)
  }
  predictor <- grid_predictor(
    observed, convolution_operator(box$dim, box$embedding),
    dual_operator(system), trend, box$keep
  )
  drawn_cross <- function(index) {
    nodes <- t(t(problem_points(frame, index)) + box$before)
    kernel_matrix(box$white, box$points, nodes) +
      kernel_sums(box$kernel, law$nodes, law$sums$weight, nodes, law$sums$width)
  }
  weighty <- weighty_nodes(frame, data$points)
  route <- list(
    inner = function(tol) inner_sampler(sampler, box, tol),
    tree = function(field) residual_part(field, observed, predictor, box$keep),
    gain = box$gain * magnification(
      kriging_weights(system, drawn_cross(weighty), drift_at(drift, weighty))
    ),
    probes = "kriging's effect on the error is found at some nodes"
  )
  if (exact) {
    return(route)
  }
  probes <- union(weighty, suspect_nodes(frame, box, law, data$points))
  found <- climb_error(frame, probes, function(index) {
    wanted <- kernel_matrix(
      frame$kernel, data$points, problem_points(frame, index)
    )
    drawn <- explained_factors(
      system, drawn_cross(index), drift_at(drift, index)
    )
    wanted <- explained_factors(data$system, wanted, drift_at(drift, index))
    list(
      left = rbind(drawn$left, wanted$left),
      right = rbind(drawn$right, -wanted$right)
    )
  })
  utils::modifyList(route, list(
    error = found$error / frame$unit,
    approximation = paste(
      sum(!box$on_node), "data lie between nodes or outside the grid, and are",
      "drawn from", law$sums$width, "nodes each"
    ),
    probes = paste("the error is measured among", found$count, "nodes")
  ))
}

#' The grid on which the field is drawn and convolved
#' @param frame List, from kriging_frame().
#' @param points Double matrix: the data, counted in the frame's nodes.
#' @param margin Number: the nodes that are wanted beyond data between nodes.
#' @return A problem with `dim` and the `kernel` on the nodes. Also: the nodes
#'   added `before` the frame's, and which of all to `keep`; the data's `points`
#'   in these nodes, and which are `on_node`; the terms set `apart` as `white`;
#'   the kernel's `embedding`; and the `gain` from its errors to the frame's.
#' @noRd
conditioning_box <- function(frame, points, margin = 0) {
  box <- extended_box(frame$dim, points, margin)
  box$points <- t(t(points) + box$before)
  box$on_node <- !is.na(grid_index(box$points, box$dim))
  # A nugget on the nodes would hide the values between them, so it comes last.
  box$apart <- is_white(frame$kernel) & !all(box$on_node)
  box <- with_kernel(box, keep_terms(frame$kernel, !box$apart))
  box$white <- keep_terms(frame$kernel, box$apart)
  torus <- fast_size(minimal_torus(box))
  copies <- torus_copies[["set_up"]] + torus_copies[["thread"]] * thread_count()
  check_memory(8 * prod(torus) * copies, "Conditioning on this grid")
  box$embedding <- padded_embedding(box)
  if (any(box$dim != frame$dim)) {
    box$keep <- grid_index(lattice_points(Map(
      function(n, before) before + seq_len(n) - 1, frame$dim, box$before
    )), box$dim)
  }
  # An intrinsic sampler's error is relative to its own, wider grid.
  box$gain <- max(1, if (frame$intrinsic) error_unit(box) / frame$unit)
  box
}

# The arrays of the torus's size that are alive at set-up, and in each thread.
torus_copies <- c(set_up = 6, thread = 4)

# The grid grows towards data that lie within half its size of it, or so many
# nodes.
least_room <- 16

#' The grid, extended to hold the data that lie within half its size of it
#' @param dim Numeric vector.
#' @param points Double matrix, counted in nodes.
#' @param margin Number, as for conditioning_box().
#' @return A list with `dim`, and the nodes added `before` the first.
#' @noRd
extended_box <- function(dim, points, margin) {
  room <- pmax(dim / 2, least_room)
  near <- colSums(t(points) < -room | t(points) > dim - 1 + room) == 0
  spans <- vapply(seq_along(dim), function(a) {
    x <- points[near, a]
    between <- x[x != round(x)]
    range(x, between - margin, between + margin, 0, dim[a] - 1)
  }, numeric(2))
  before <- ceiling(-spans[1, ])
  list(dim = before + ceiling(spans[2, ]) + 1, before = before)
}

#' The unconditional sampler on the extended grid
#' @param sampler A `field_sampler`.
#' @param box List, from conditioning_box().
#' @param tol Number.
#' @noRd
inner_sampler <- function(sampler, box, tol) {
  grid <- sampler$where
  # Dense methods leave masked nodes out, and the data may need them.
  # A sampler that is conditioned again has not kept its tree.
  partial <- is.null(sampler$tree) ||
    (!is.null(grid$mask) && is.null(sampler$torus))
  if (all(box$dim == grid$dim) && !any(box$apart, partial) &&
    tol == sampler$tol) {
    return(sampler)
  }
  if (all(box$apart)) {
    sampler$tree <- white_part(prod(box$dim), 0)
    return(sampler)
  }
  model <- new_model(sampler$model$terms[!box$apart])
  sampler_like(sampler, model, new_grid(box$dim, grid$spacing), tol)
}
