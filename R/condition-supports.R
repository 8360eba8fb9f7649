# The laws of single pieces; see condition-pieces.R. Each takes a `kernel`, and
# a `task` as for mixed_law().

#' The operators to the data and the places, from values that hold both
#' @param map An operator from the latent values to those values.
#' @param index Numeric vector: which each unmasked value is, and then each
#'   datum.
#' @param places A `field_grid` or `field_points`.
#' @noRd
picked_maps <- function(map, index, places) {
  inside <- unmasked_values(places)
  some <- function(index) chain_operator(map, pick_operator(map$rows, index))
  own <- seq_along(inside)
  list(
    map = some(index[-own]),
    places = some(replace(rep(1, field_size(places)), inside, index[own]))
  )
}

#' The points of the unmasked values, and then of the data
#' @param task List, as for mixed_law().
#' @noRd
joint_points <- function(task) {
  rbind(kernel_points(task$places, unmasked_values(task$places)), task$points)
}

#' The `draw` of a law whose first latent values are a field
#' @param kernel A kernel, from place_kernel().
#' @param places A `field_grid` or `field_points`: the field's.
#' @param task List, as for mixed_law().
#' @param others List of parts: the latent values that follow.
#' @param method String.
#' @noRd
field_drawer <- function(kernel, places, task, others = list(),
                         method = "auto") {
  function(tol) {
    problem <- kernel_problem(kernel, places, tol = tol, approximate = TRUE)
    problem$patience <- task$sampler$asked[["patience"]]
    fit <- inner_fit(problem, find_fit(problem, method))
    fit$part <- stack_part(c(list(fit$part), others))
    unit <- if (problem$intrinsic) task$unit else problem$variance
    replace(fit, "error", unit * fit$error)
  }
}

#' The law of a nugget, or of a constant
#' @param kernel A kernel.
#' @param task List, as for mixed_law().
#' @noRd
white_piece <- function(kernel, task) {
  points <- joint_points(task)
  constant <- is_constant(kernel)
  index <- distinct_points(if (constant) 0 * points else points)$position
  count <- max(index)
  map <- pick_operator(count, gain = sqrt(kernel_origin(kernel)))
  fit <- list(
    part = white_part(count), error = 0,
    label = if (constant) "a constant" else "white noise"
  )
  c(picked_maps(map, index, task$places), list(
    covariance = pick_operator(count), draw = function(tol) fit
  ))
}

#' The law of places and data that are drawn together, as points
#' @inheritParams white_piece
#' @noRd
points_piece <- function(kernel, task) {
  support <- point_support(joint_points(task), !is.null(task$places[["times"]]))
  places <- support$places
  count <- field_size(places)
  series <- has_components(places)
  added <- count - length(unmasked_values(task$places))
  exact <- is.null(task$sampler$details$approximation) &&
    added <= most_dense_data && count <= most_dense_points + most_dense_data
  if (series || exact || count <= most_joint_places) {
    maps <- picked_maps(pick_operator(count), support$index, task$places)
    return(c(maps, list(
      covariance = covariance_operator(kernel, places),
      draw = field_drawer(
        kernel, places, task, method = if (series) "auto" else "cholesky"
      )
    )))
  }
  sampler <- task$sampler
  problem <- with_search(
    list(kernel = kernel, places = task$places, tol = sampler$tol)
  )
  law <- scattered_law(problem, places$coords, sampler$asked)
  fit <- list(part = stack_part(law$parts), error = 0, label = "neighbours")
  c(picked_maps(law$map, support$index, task$places), list(
    covariance = latent_covariance(law), draw = function(tol) fit,
    approximation = law$details$approximation, measure = function() {
      error <- law$error * points_unit(kernel, places$coords)
      list(error = error, probes = law$details$probes)
    }
  ))
}

#' The law on a grid of up to three axes, of which the last may be time
#' @inheritParams white_piece
#' @noRd
box_piece <- function(kernel, task) {
  grid <- problem_grid(task$places)
  kernel <- change_basis(kernel, diag(grid$spacing, kernel$axes))
  frame <- kernel_frame(kernel, new_grid(grid$dim))
  route <- box_law(frame, node_coordinates(task$points, grid))
  law <- route$law
  list(
    covariance = latent_covariance(law), map = law$map,
    places = blocks_operator(
      route$places$rows, law$map$columns, block(route$places)
    ),
    draw = field_drawer(kernel, new_grid(route$box$dim), task, law$parts),
    approximation = route$approximation, measure = function() {
      found <- route$measure()
      replace(found, "error", found$error * frame$unit)
    }
  )
}
