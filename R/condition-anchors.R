# The law of a piece on a grid that has dense axes. A datum that is none of its
# values is drawn given the nodes around it, at all variables or the nearest
# times, and given its nearest earlier data.

# The values that a datum is drawn from; the fewest and the most nodes among
# them; and the most variables and times.
anchor_counts <- c(
  values = 144, fewest = 12, most = 64, variables = 16, times = 9
)
# The grid takes on so many of the data's own times, even or not.
most_added_times <- 32

#' That law; see condition-pieces.R
#' @param kernel A kernel.
#' @param task List, as for mixed_law().
#' @noRd
anchored_piece <- function(kernel, task) {
  wide <- widened_places(task$places, task$coords)
  places <- wide$places
  coords <- task$coords
  if (has_components(places)) {
    coords[, ncol(coords)] <- wide$component
  }
  size <- field_size(places)
  index <- matching_value(coords, places)
  off <- which(is.na(index))
  covariance <- covariance_operator(kernel, places)
  if (length(off) == 0) {
    return(list(
      covariance = covariance, map = pick_operator(size, index),
      places = pick_operator(size, wide$keep),
      draw = field_drawer(kernel, places, task)
    ))
  }
  found <- distinct_points(
    kernel_coordinates(coords[off, , drop = FALSE], places)
  )
  distinct <- nrow(found$distinct)
  law <- anchor_map(kernel, places, found$distinct, task$unit)
  law$covariances <- list(covariance, pick_operator(distinct))
  both <- blocks_operator(
    size + distinct, size + distinct, block(pick_operator(size)),
    block(law$map, row = size)
  )
  index[off] <- size + found$position
  list(
    covariance = latent_covariance(law),
    map = chain_operator(both, pick_operator(size + distinct, index)),
    places = pick_operator(size + distinct, wide$keep),
    draw = field_drawer(kernel, places, task, list(white_part(distinct))),
    approximation = between_words(length(off), paste(law$width, "values")),
    measure = node_measure(law, kernel, found$distinct, law$suspects, places, 1)
  )
}

#' A grid that is extended towards the data, in space and in time
#' @param grid A `field_grid`.
#' @param coords Double matrix: the data's coordinates, and any component.
#' @return A list with the new `places`, which of their values to `keep`, and
#'   each datum's `component`, on their own scale.
#' @noRd
widened_places <- function(grid, coords) {
  nodes <- node_coordinates(coords[, seq_along(grid$dim), drop = FALSE], grid)
  box <- extended_box(grid$dim, nodes, stencil_margin)
  after <- box$dim - box$before - grid$dim
  if (is_sphere(grid)) {
    open <- box$dim[1] * grid$spacing[1] < 360
    room <- floor(
      (90 + pole_slack + c(1, -1) * range(grid_axes(grid)$y)) / grid$spacing[2]
    )
    box$before <- pmin(box$before, c(open * box$before[1], room[1]))
    after <- pmin(after, c(open * after[1], room[2]))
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
    all <- union(places$times, component)
    most <- max(2 * length(all), most_added_times)
    if (length(cover$times) %in% seq_len(most)) {
      places$times <- cover$times
      component <- cover$times[cover$position[-kept]]
      kept <- cover$position[kept]
    } else if (length(all) <= length(kept) + most_added_times) {
      places$times <- all
    }
  }
  inner <- grid_index(lattice_points(Map(
    function(n, before) before + seq_len(n) - 1, grid$dim, box$before
  )), places$dim)
  keep <- c(outer(inner, place_count(places) * (kept - 1), `+`))
  list(places = places, keep = keep, component = component)
}

#' The values of a grid that each of some points is drawn from, in columns
#' @param kernel A kernel.
#' @param grid A `field_grid`.
#' @param points Double matrix, in the kernel's coordinates.
#' @noRd
anchor_values <- function(kernel, grid, points) {
  axis <- component_axis(grid) %||% 0
  kind <- if (is.null(grid[["times"]])) "variables" else "times"
  most <- min(anchor_counts[[kind]], length(axis))
  near <- matrix(nrow = most, vapply(points[, ncol(points)], function(at) {
    order(abs(axis - at))[seq_len(most)]
  }, integer(most)))
  width <- anchor_counts[["values"]] %/% nrow(near)
  width <- min(max(width, anchor_counts[["fewest"]]), anchor_counts[["most"]])
  nodes <- unique(first_places(grid) %||% seq_len(place_count(grid)))
  known <- kernel_points(in_space(grid), nodes)
  space <- seq_len(ncol(known))
  shape <- space_shape(kernel, length(space))
  rows <- nearest_rows(known, shape, width, points[, space, drop = FALSE])
  nodes <- matrix(nodes[rows$column], ncol = nrow(points))
  pairs <- expand.grid(node = seq_len(nrow(nodes)), near = seq_len(most))
  nodes[pairs$node, , drop = FALSE] +
    place_count(grid) * (near[pairs$near, , drop = FALSE] - 1)
}

#' As lattice_map(), for a grid that has dense axes; also the `width` of a block
#' @inheritParams anchor_values
#' @param unit Number: what errors are relative to.
#' @noRd
anchor_map <- function(kernel, grid, points, unit) {
  count <- nrow(points)
  check_memory(
    100 * count * (anchor_counts[["values"]] + usual_neighbours),
    paste("Conditioning on", count, "data between nodes")
  )
  shape <- search_shape(kernel, points, !is.null(grid[["times"]]))
  turns <- shaped_order(points, shape)
  points <- points[turns, , drop = FALSE]
  anchors <- anchor_values(kernel, grid, points)
  width <- nrow(anchors)
  used <- unique(c(anchors))
  earlier <- nearest_rows(points, shape, usual_neighbours)
  counts <- diff(earlier$start)
  is_anchor <- rep(rep(c(TRUE, FALSE), count), c(rbind(width, counts)))
  column <- replace(integer(length(is_anchor)), is_anchor, match(anchors, used))
  column[!is_anchor] <- earlier$column + length(used)
  rows <- neighbour_rows(
    kernel, rbind(kernel_points(grid, used), points), shape,
    width + usual_neighbours, unit, wanted = points,
    chosen = list(counts = width + counts, column = column)
  )
  size <- field_size(grid)
  earlier$values <- rows$values[!is_anchor]
  inputs <- blocks_operator(
    count, size + count,
    block(sparse_operator(size, anchors, rows$values[is_anchor], width)),
    block(diagonal_operator(sqrt(rows$variance)), column = size)
  )
  loose <- rows$variance >= kth_largest(rows$variance, suspect_count)
  list(
    map = chain_operator(
      inputs, recursion_operator(earlier), pick_operator(count, order(turns))
    ),
    suspects = turns[utils::head(which(loose), suspect_count)], width = width
  )
}
