# A grid grows towards data that lie outside it, in space and in time.

# The grid takes on so many of the data's own times, even or not.
most_added_times <- 32

#' A grid that is extended towards the data, in space and in time
#' @param grid A `field_grid`.
#' @param coords Double matrix: the data's coordinates, and any component.
#' @param margin Number: the nodes that are wanted beyond data between nodes.
#' @return A list with the new `places`, which of their values to `keep` or
#'   `NULL` for all, and the data's `coords`, with times on their scale.
#' @noRd
widened_places <- function(grid, coords, margin) {
  nodes <- node_coordinates(coords[, seq_along(grid$dim), drop = FALSE], grid)
  box <- extended_box(grid$dim, nodes, margin)
  after <- box$dim - box$before - grid$dim
  if (is_sphere(grid)) {
    if (box$dim[1] * grid$spacing[1] >= 360) {
      box$before[1] <- after[1] <- 0 # the longitudes would come round
    }
    room <- floor(
      (90 + pole_slack + c(1, -1) * range(grid_axes(grid)$y)) / grid$spacing[2]
    )
    box$before[2] <- min(box$before[2], room[1])
    after[2] <- min(after[2], room[2])
  }
  places <- new_grid(
    box$before + grid$dim + after, grid$spacing,
    grid$origin - box$before * grid$spacing
  )
  places$geometry <- grid[["geometry"]]
  places$variables <- grid[["variables"]]
  component <- coords[, ncol(coords)]
  kept <- seq_len(component_count(grid))
  if (!is.null(grid[["times"]])) {
    places$times <- as.double(grid$times)
    cover <- even_cover(c(places$times, component))
    times <- union(places$times, component)
    most <- max(2 * length(times), most_added_times)
    if (!is.null(cover) && length(cover$times) <= most) {
      places$times <- cover$times
      component <- cover$times[cover$position[-kept]]
      kept <- cover$position[kept]
    } else if (length(times) <= length(kept) + most_added_times) {
      places$times <- times
    }
  }
  if (has_components(grid)) {
    coords[, ncol(coords)] <- component
  }
  keep <- if (!identical(field_shape(places, 1), field_shape(grid, 1)) ||
    is.unsorted(kept)) {
    nodes <- c(Map(`+`, axis_nodes(grid$dim), box$before), list(kept - 1))
    strided_index(nodes, grid_strides(c(places$dim, 1)))
  }
  list(places = places, keep = keep, coords = coords)
}

# The grid grows towards data that lie within half its size of it, or so many
# nodes.
least_room <- 16

#' The grid, extended to hold the data that lie within half its size of it
#' @param dim Numeric vector.
#' @param points Double matrix, counted in nodes.
#' @param margin Number, as for widened_places().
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
