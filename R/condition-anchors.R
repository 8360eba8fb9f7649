# Data between the values of a grid that has dense axes. Each is drawn given its
# anchors, the nodes around it at all variables or the nearest times, and given
# its nearest earlier data.

# The values that a datum is drawn from; the fewest and the most nodes among
# them; and the most variables and times.
anchor_counts <- c(
  values = 144, fewest = 12, most = 64, variables = 16, times = 9
)

#' The values of a grid that each of some points is drawn from, in columns
#' @param kernel A kernel.
#' @param grid A `field_grid`.
#' @param points Double matrix, in the kernel's coordinates.
#' @param effort 1 or 2.
#' @noRd
anchor_values <- function(kernel, grid, points, effort) {
  axis <- component_axis(grid) %||% 0
  kind <- if (is.null(grid[["times"]])) "variables" else "times"
  most <- min(anchor_counts[[kind]], length(axis))
  near <- matrix(nrow = most, vapply(points[, ncol(points)], function(at) {
    order(abs(axis - at))[seq_len(most)]
  }, integer(most)))
  width <- anchor_counts[["values"]] %/% nrow(near)
  width <- min(max(width, anchor_counts[["fewest"]]), anchor_counts[["most"]])
  width <- effort * width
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

#' The `map` that draws points from their anchors, which are `width` each
#' @inheritParams anchor_values
#' @param jitter Double vector: that of each point, as for lattice_map().
#' @param task List, from new_task().
#' @noRd
anchor_map <- function(kernel, grid, points, jitter, task) {
  effort <- task$effort
  count <- nrow(points)
  most <- effort * usual_neighbours
  check_memory(
    100 * count * (effort * anchor_counts[["values"]] + most),
    paste("Conditioning on", count, "data between nodes")
  )
  shape <- search_shape(kernel, points, !is.null(grid[["times"]]))
  turns <- shaped_order(points, shape)
  points <- points[turns, , drop = FALSE]
  anchors <- anchor_values(kernel, grid, points, effort)
  width <- nrow(anchors)
  used <- unique(c(anchors))
  earlier <- nearest_rows(points, shape, most)
  counts <- diff(earlier$start)
  is_anchor <- rep(rep(c(TRUE, FALSE), count), c(rbind(width, counts)))
  column <- replace(integer(length(is_anchor)), is_anchor, match(anchors, used))
  column[!is_anchor] <- earlier$column + length(used)
  rows <- neighbour_rows(
    kernel, rbind(kernel_points(grid, used), points), shape, width + most,
    task$unit, wanted = points, jitter = min(jitter),
    error = c(numeric(length(used)), further_jitter(kernel, jitter)[turns]),
    chosen = list(counts = width + counts, column = column)
  )
  earlier[c("values", "variance")] <- list(
    rows$values[!is_anchor], rows$variance
  )
  weights <- rows$values[is_anchor]
  nodes <- sparse_operator(field_size(grid), anchors, weights, width)
  c(sequential_map(earlier, nodes, turns), width = width)
}
