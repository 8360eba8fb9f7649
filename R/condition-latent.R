# The route for many data. Places and data are linear maps of the same latent
# values; see fit-laws.R. Conjugate gradients condition those values exactly, so
# the only error is that of the joint law, and it vanishes for data on nodes.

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
  joint <- if (frame$in_pieces) {
    pieces_law
  } else if (is_grid(frame$places)) {
    grid_law
  } else {
    points_law
  }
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
  found <- route_error(route, frame, data, drift, gain)
  route$probes <- found$probes
  error <- found$error
  tolerance <- solver_share * max(sampler$tol, error)
  # What the solver leaves is independent of the exact residual, so only its
  # square enters the law. But it is not linear in the noise; where that is
  # cheap, it is itself made as small as the tolerance.
  aim <- if (count > very_many_data) tolerance else min(tolerance, tolerance^2)
  residual <- latent_residual(route, drift, tolerance, aim)
  route$tree <- function(field) {
    parts <- c(if (!is.null(field)) list(field), law$parts)
    mapped_part(residual, stack_part(parts))
  }
  # The preconditioner's norm may understate the residual a few times.
  route$error <- error + 4 * tolerance
  route$gain <- route$gain * gain
  route
}

#' The operator from latent values to the kriging residual at the places
#' @param route List, as in latent_route().
#' @param drift A drift that is fixed.
#' @inheritParams kriging_operator
#' @noRd
latent_residual <- function(route, drift, tolerance, aim = tolerance) {
  kriging <- kriging_operator(
    route$solver, route$observe, route$covariance, tolerance, aim = aim
  )
  trend <- drift_operator(drift, route$places$rows)
  chain_operator(kriging, blocks_operator(
    route$places$rows, kriging$rows, block(route$places),
    if (!is.null(trend)) {
      negated <- pick_operator(trend$columns, gain = -1)
      block(chain_operator(negated, trend), column = kriging$columns)
    }
  ))
}

#' The `error` that a route's law leaves in the conditional covariance, and the
#' `probes` that say so
#' @inheritParams conditional_error
#' @param gain Number, from local_magnification().
#' @noRd
route_error <- function(route, frame, data, drift, gain) {
  if (!frame$in_pieces || is.null(data$system) ||
    is.null(route$approximation)) {
    found <- route$measure()
    return(replace(found, "error", gain * found$error))
  }
  route$solver$misfit <- largest_scale
  residual <- latent_residual(route, drift, probing_tolerance)
  found <- conditional_error(frame, data, drift, route, residual)
  list(error = found$error / frame$unit, probes = paste(
    "the error is measured between", found$count, "values and all"
  ))
}

probing_tolerance <- 1e-10

#' How much kriging can magnify an error, from the weights of the nearest data
#' at some places
#' @param frame List, from kriging_frame().
#' @param data List, from ordered_data().
#' @param drift A drift that is fixed.
#' @param level Double matrix: the weights of the data in its coefficients.
#' @noRd
local_magnification <- function(frame, data, drift, level) {
  inside <- unmasked_values(frame$places)
  # Weights are largest at the edge of the places, and of the covariates.
  extremes <- if (!is.null(drift$places)) {
    apply(drift$places[inside, , drop = FALSE], 2, function(column) {
      inside[c(which.min(column), which.max(column))]
    })
  }
  corners <- if (!is.null(frame$dim)) {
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

#' The joint law of a grid and data, as in box_law()
#' @inheritParams latent_route
#' @noRd
grid_law <- function(sampler, frame, data) {
  route <- box_law(frame, data$points)
  c(route, inner = function(tol) inner_sampler(sampler, route$box, tol))
}

#' The same for scattered places
#' @inheritParams latent_route
#' @noRd
points_law <- function(sampler, frame, data) {
  inside <- unmasked_values(frame$places)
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
  list(
    inner = function(tol) without_tree(sampler, "neighbours"), gain = 0,
    law = law, places = places, approximation = law$details$approximation,
    measure = function() list(error = law$error, probes = law$details$probes)
  )
}

#' The record of a method whose field is drawn by a route itself
#' @param sampler A `field_sampler`.
#' @param method String.
#' @noRd
without_tree <- function(sampler, method) {
  list(method = method, error = 0, attempts = sampler$attempts)
}
