# The route for many data. Places and data are linear maps of the same latent
# values; see fit-laws.R. Conjugate gradients condition those values exactly, so
# the only error is that of the joint law, and it vanishes for data on nodes.

# The nodes a side in the block of a datum between nodes, by number of axes. The
# larger blocks cost too much memory for very many data.
stencil_sides <- list(some = c(16, 8, 6), very_many = c(16, 6, 4))
very_many_data <- 20000
# A datum at the very edge of the nodes is drawn about six times worse.
stencil_margin <- 2

# The solver leaves at most this share of an error that is there anyway.
solver_share <- 1 / 8

#' The route through latent values; see residual_fit()
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from ordered_data().
#' @param drift A drift that is fixed.
#' @return Also the data's `solver`, and their law: `observe` and `covariance`.
#' @noRd
latent_route <- function(sampler, frame, data, drift) {
  joint <- if (is_grid(frame$places)) grid_law else points_law
  route <- joint(sampler, frame, data)
  count <- nrow(data$points)
  errors <- if (any(data$error_variance > 0)) {
    white_law(count, diagonal_operator(sqrt(data$error_variance)))
  }
  law <- add_laws(list(route$law, errors))
  route$solver <- new_solver(frame, data)
  route$observe <- law$map
  route$covariance <- latent_covariance(law)
  route$drift <- if (is.null(data$system)) {
    solve_drift(route$solver, route$observe, route$covariance)
  } else {
    list(level = drift_weights(data$system))
  }
  gain <- local_magnification(frame, data, drift, route$drift$level)
  error <- gain * route$law_error
  tolerance <- solver_share * max(sampler$tol, error)
  # What the solver leaves is independent of the exact residual, so only its
  # square enters the law. But it is not linear in the noise; where that is
  # cheap, it is itself made as small as the tolerance.
  kriging <- kriging_operator(
    route$solver, route$observe, route$covariance, tolerance,
    aim = if (count > very_many_data) tolerance else min(tolerance, tolerance^2)
  )
  trend <- drift_operator(drift, field_size(frame$places))
  finish <- blocks_operator(
    route$places$rows, kriging$rows, block(route$places),
    if (!is.null(trend)) {
      negated <- pick_operator(trend$columns, gain = -1)
      block(chain_operator(negated, trend), column = kriging$columns)
    }
  )
  route$tree <- function(field) {
    parts <- c(if (is_grid(frame$places)) list(field), law$parts)
    mapped_part(chain_operator(kriging, finish), stack_part(parts))
  }
  # The preconditioner's norm may understate the residual a few times.
  route$error <- error + 4 * tolerance
  route$gain <- route$gain * gain
  route
}

#' How much kriging can magnify an error, from the weights of the nearest data
#' at some places
#' @param frame List, from kriging_frame().
#' @param data List, from ordered_data().
#' @param drift A drift that is fixed.
#' @param level Double matrix: the weights of the data in its coefficients.
#' @noRd
local_magnification <- function(frame, data, drift, level) {
  inside <- unmasked(frame$places)
  # Weights are largest at the edge of the places, and of the covariates.
  extremes <- if (!is.null(drift$places)) {
    apply(drift$places[inside, , drop = FALSE], 2, function(column) {
      inside[c(which.min(column), which.max(column))]
    })
  }
  corners <- if (is_grid(frame$places)) {
    nodes_around(frame, box_corners(0, frame$dim - 1), 0)
  }
  index <- unique(c(spread_over(inside, weighed_places), extremes, corners))
  local <- local_kriging(frame, data, drift, index)
  sizes <- apply_operator(
    replace(local$weights, "values", list(abs(local$weights$values))),
    rep(1, nrow(data$points))
  )
  (1 + max(sizes + c(colSums(abs(level)) %*% abs(local$shortfall))))^2
}

weighed_places <- 200

#' The joint law of a grid and data
#' @inheritParams latent_route
#' @return The start of a route, with the data's `law`, whose first latent
#'   values are the nodes but whose `parts` leave those out; the `law_error`;
#'   the operator from latent values to the `places`; and if all data are on
#'   nodes, a function to `convolve` their weights.
#' @noRd
grid_law <- function(sampler, frame, data) {
  box <- conditioning_box(frame, data$points, stencil_margin)
  nodes <- prod(box$dim)
  count <- nrow(data$points)
  on <- which(box$on_node)
  at_nodes <- chain_operator(
    pick_operator(nodes, grid_index(box$points[on, , drop = FALSE], box$dim)),
    if (length(on) < count) transpose_operator(pick_operator(count, on))
  )
  convolution <- convolution_operator(box$dim, box$embedding)
  places <- pick_operator(nodes, box$keep)
  route <- list(
    inner = function(tol) inner_sampler(sampler, box, tol), gain = box$gain,
    law = list(covariances = list(convolution), map = at_nodes), law_error = 0,
    places = places, probes = "the kriging weights are sized on some nodes"
  )
  if (length(on) < count) {
    return(with_data_between(route, frame, box))
  }
  route$convolve <- function(dual) {
    spread <- chain_operator(transpose_operator(at_nodes), convolution, places)
    c(apply_operator(spread, dual))
  }
  route
}

#' The same route, with the data that lie between nodes or outside the grid
#' @param route List, as in grid_law(), for the data on nodes.
#' @param frame,box Lists, from kriging_frame() and conditioning_box().
#' @noRd
with_data_between <- function(route, frame, box) {
  nodes <- prod(box$dim)
  count <- nrow(box$points)
  off <- which(!box$on_node)
  found <- distinct_points(box$points[off, , drop = FALSE])
  distinct <- nrow(found$distinct)
  sides <- stencil_sides[[1 + (distinct > very_many_data)]]
  shape <- main_shape(box$kernel)
  lattice <- list(dim = box$dim, side = pmin(box$dim, sides[length(box$dim)]))
  lattice$radius <- max(sqrt(colSums(shape^2)) * sides[length(box$dim)]) / 2
  between <- lattice_map(
    box$kernel, found$distinct, lattice, shape, usual_neighbours, frame$unit
  )
  law <- list(
    parts = list(white_part(distinct)), map = between$map,
    covariances = c(route$law$covariances, list(pick_operator(distinct)))
  )
  measured <- law_error(
    law, box$kernel, found$distinct, between$suspects,
    lattice_points(lapply(box$dim, function(n) seq_len(n) - 1))
  )
  to_data <- chain_operator(
    pick_operator(distinct, found$position),
    transpose_operator(pick_operator(count, off))
  )
  # Nodes and then distinct points: the form of the field and of its nugget.
  both <- function(points) {
    blocks_operator(count, nodes + distinct, block(route$law$map), points)
  }
  law$map <- both(block(chain_operator(between$map, to_data)))
  sd <- sqrt(kernel_origin(box$white))
  if (sd > 0) {
    nugget <- chain_operator(
      both(block(to_data, column = nodes)), pick_operator(count, gain = sd)
    )
    route$places <- blocks_operator(
      route$places$rows, 2 * (nodes + distinct), block(route$places),
      block(replace(route$places, "gain", sd), column = nodes + distinct)
    )
    law <- add_laws(list(law, white_law(nodes + distinct, nugget)))
  }
  route[c("law", "law_error", "approximation", "probes")] <- list(
    law, measured$error / frame$unit,
    paste(
      length(off), "data lie between nodes or outside the grid, and are drawn",
      "from", prod(lattice$side), "nodes each and their neighbours"
    ),
    paste("the error is measured between", measured$count, "data and all nodes")
  )
  route
}

#' The joint law of scattered places and data, as in grid_law()
#' @inheritParams latent_route
#' @noRd
points_law <- function(sampler, frame, data) {
  inside <- unmasked(frame$places)
  found <- distinct_points(rbind(problem_points(frame, inside), data$points))
  problem <- with_search(c(frame, tol = sampler$tol))
  law <- scattered_law(problem, found$distinct, sampler$asked)
  some <- function(position) {
    chain_operator(law$map, pick_operator(law$map$rows, position))
  }
  size <- field_size(frame$places)
  places <- some(
    replace(rep(1, size), inside, found$position[seq_along(inside)])
  )
  law$map <- some(found$position[-seq_along(inside)])
  c(law$details, list(
    inner = function(tol) without_tree(sampler, "neighbours"), gain = 0,
    law = law, law_error = law$error, places = places
  ))
}

#' The record of a method whose field is drawn by a route itself
#' @param sampler A `field_sampler`.
#' @param method String.
#' @noRd
without_tree <- function(sampler, method) {
  list(method = method, error = 0, attempts = sampler$attempts)
}
