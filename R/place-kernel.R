# A model on some places. On a flat grid its kernel counts lags in nodes, and on
# the sphere it is a function of points in space.

#' The kernel of a model on some places
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_kernel <- function(model, places) {
  seconds <- time_seconds(places[["times"]])
  if (is_sphere(places)) {
    lapply(all_factors(model), check_on_sphere)
    return(bind_model(model, 3, seconds))
  }
  kernel <- bind_model(model, place_axes(places), seconds)
  if (!is_grid(places)) {
    return(kernel)
  }
  steps <- places$spacing
  if (kernel$axes > length(steps)) {
    steps <- c(steps, 1) # the axis of variables or times keeps its unit
  }
  change_basis(kernel, diag(steps, kernel$axes))
}

#' Refuse a factor that is not valid on the sphere
#' @param factor A factor of a model.
#' @noRd
check_on_sphere <- function(factor) {
  if (identical(factor[["role"]], "time")) {
    return(invisible())
  }
  start <- paste(format_factor(factor), "is not valid on the sphere: ")
  if (length(factor$anisotropy) > 0 || length(factor[["axis"]]) > 0 ||
    identical(factor[["of"]], "lag")) {
    abort(
      "dimension", start, "there a model can depend on distance alone, and ",
      "not on direction."
    )
  }
  if (!3 %in% factor$dims) {
    abort(
      "dimension", start, "distance is the chord, so a model must be valid in ",
      "3 dimensions, and this is in at most ", max(0, factor$dims),
      factor_fault(factor, 3), "."
    )
  }
}

#' Is this a grid in the plane, or on a line or in space?
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_flat_grid <- function(places) {
  is_grid(places) && !is_sphere(places)
}

#' Some of a field's values, as the points of its kernel
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector.
#' @noRd
kernel_points <- function(places, index) {
  value_coordinates(places, index, function(places, index) {
    if (is_flat_grid(places)) {
      return(grid_nodes(index, places$dim))
    }
    coords <- place_coordinates(places, index)
    if (is_sphere(places)) sphere_points(coords) else coords
  })
}

#' Any coordinates, as such points
#' @param coords Double matrix with one point per row: its place, and then any
#'   component.
#' @param places A `field_grid` or `field_points`.
#' @noRd
kernel_coordinates <- function(coords, places) {
  space <- seq_len(place_axes(places))
  at <- coords[, space, drop = FALSE]
  if (is_grid(places)) {
    at <- node_coordinates(at, places)
  }
  if (is_sphere(places)) {
    # By way of the nodes, so that a point on one is just where that is.
    at <- sphere_points(
      if (is_grid(places)) t(places$origin + places$spacing * t(at)) else at
    )
  }
  if (ncol(coords) > length(space)) cbind(at, coords[, -space]) else at
}

#' Coordinates counted in nodes; whole where only rounding says otherwise
#' @param coords Double matrix with one point per row.
#' @param grid A `field_grid`.
#' @noRd
node_coordinates <- function(coords, grid) {
  .Call(C_node_coordinates, list(
    x = near_longitudes(coords, grid), dim = as.double(grid$dim),
    origin = grid$origin, spacing = grid$spacing
  ))
}

#' For each place, the first that is the same point; `NULL` if all differ
#' @param places A `field_grid` or `field_points`.
#' @noRd
first_places <- function(places) {
  if (is_flat_grid(places)) {
    return(NULL)
  }
  index <- seq_len(place_count(places))
  if (!is_grid(places)) {
    first <- first_equal_row(kernel_points(in_space(places), index))
  } else {
    first <- first_sphere_nodes(places)
  }
  if (any(first != index)) first
}

#' For each node of a grid on the sphere, the first that is the same point
#' @param grid A `field_grid` on the sphere.
#' @noRd
first_sphere_nodes <- function(grid) {
  dim <- grid$dim
  # Longitudes repeat after a whole turn, and at a pole all are one point.
  period <- longitude_period(grid) %||% Inf
  along_row <- matrix((seq_len(dim[1]) - 1) %% period, dim[1], dim[2])
  polar <- abs(grid_axes(grid)$y) > 90 - pole_slack
  along_row[, polar] <- 0
  row_start <- 1 + dim[1] * (seq_len(dim[2]) - 1)
  c(along_row) + rep(row_start, each = dim[1])
}

#' The diagonal of the box around some places, in km on the sphere
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_diameter <- function(places) {
  sides <- if (is_flat_grid(places)) {
    places$spacing * (places$dim - 1)
  } else {
    points <- kernel_points(in_space(places), unmasked(places))
    diff(apply(points, 2, range))
  }
  sqrt(sum(sides^2))
}
