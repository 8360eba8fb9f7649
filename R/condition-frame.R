# A frame is what conditioning sees of a sampler.

#' Like a problem, but with every axis: data may lie off a grid of one row
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @noRd
kriging_frame <- function(model, places) {
  kernel_frame(place_kernel(model, places), places)
}

#' The same for a kernel. With components or on the sphere it has no `dim`, and
#' is conditioned `in_pieces`.
#' @param kernel A kernel, from place_kernel().
#' @param places A `field_grid` or `field_points`.
#' @noRd
kernel_frame <- function(kernel, places) {
  frame <- list(
    places = places, in_pieces = has_components(places) || is_sphere(places)
  )
  if (is_grid(places) && !frame$in_pieces) {
    frame$dim <- as.double(places$dim)
  }
  frame <- with_kernel(frame, kernel)
  frame$unit <- max(smallest_scale, if (!is.null(frame$dim)) {
    error_unit(frame)
  } else {
    points_unit(kernel, kernel_points(places, seq_len(place_count(places))))
  })
  frame
}

#' What a frame's kernel counts as one unit of some values: their variable's
#' standard deviation, or 1
#' @param kernel A kernel.
#' @param points Double matrix: the values' points or coordinates.
#' @noRd
value_scale <- function(kernel, points) {
  kernel$sd[points[, ncol(points)] + 1] %||% 1
}

#' The same for some of a field's values
#' @param kernel A kernel.
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector.
#' @noRd
field_scale <- function(kernel, places, index = seq_len(field_size(places))) {
  if (is.null(kernel$sd)) {
    return(1)
  }
  kernel$sd[(index - 1) %/% place_count(places) + 1]
}

#' The metric in which the data near a place are sought
#' @param frame List, from kriging_frame().
#' @param data List with the data's `points`.
#' @noRd
data_shape <- function(frame, data) {
  search_shape(frame$kernel, data$points, !is.null(frame$places[["times"]]))
}

#' The indices of the unmasked nodes at some steps from others, within the grid
#' @param frame List, from kriging_frame(), on a grid.
#' @param nodes Double matrix, counted in nodes.
#' @param steps Integer vector: the steps on each axis.
#' @noRd
nodes_around <- function(frame, nodes, steps) {
  steps <- lattice_points(rep(list(steps), ncol(nodes)))
  each <- rep(seq_len(nrow(nodes)), each = nrow(steps))
  around <- nodes[each, , drop = FALSE] +
    steps[rep(seq_len(nrow(steps)), nrow(nodes)), , drop = FALSE]
  index <- grid_index(t(pmin(pmax(t(around), 0), frame$dim - 1)), frame$dim)
  unique(index[frame$places$mask[index] %||% TRUE])
}

# Up to this many places and data in all, one dense factor draws them together
# in about a second, and exactly wherever the data lie.
most_joint_places <- 1500
# Beyond so many weights of data at places, a matrix of them is slower than
# conjugate gradients.
most_weights <- 5e7
# Up to this many data between nodes, the dense route is set up in about a
# second. Twice as many take five, which its faster draws repay on so many
# nodes.
most_dense_between <- 1000
large_grid <- 2^19
