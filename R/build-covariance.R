# A kernel's covariance among all of a field's values, as an operator.

#' The covariance as a convolution, with or without blocks, or else a matrix
#' @param kernel A kernel, from place_kernel().
#' @param places A `field_grid` or `field_points`.
#' @noRd
covariance_operator <- function(kernel, places) {
  problem <- kernel_problem(kernel, places)
  size <- field_size(places)
  what <- paste("The covariance on a", format(places))
  if (!is.null(problem$dim)) {
    check_memory(8 * 6 * prod(2 * problem$dim), what)
    return(grid_covariance(problem))
  }
  if (!has_even_axis(problem)) {
    check_memory(8 * size^2, what)
    points <- problem_points(problem, seq_len(size))
    return(matrix_operator(kernel_matrix(kernel, points)))
  }
  # Where there are four axes, time is the one whose matrices are always real.
  along <- utils::head(which(!is.na(block_axes(problem)$column)), 3)
  layout <- block_layout(problem, along)
  torus <- least_block_torus(layout)
  check_memory(8 * block_length(block_shape(layout, torus)), what)
  operator <- block_operator(
    block_request(layout, torus, site_points(problem, layout))
  )
  picked_covariance(operator, block_order(problem, layout))
}

#' The covariance of some of the values that have another
#' @param operator An operator.
#' @param index `NULL` for all of them, or a numeric vector.
#' @noRd
picked_covariance <- function(operator, index) {
  if (is.null(index)) {
    return(operator)
  }
  mapped_covariance(pick_operator(operator$rows, index), operator)
}

# Up to so many values, a dense matrix is as good as any structure.
small_support <- 1500

#' Some `places` among whose values some points are, and the `index` of each
#'
#' They are stations at even times if that pays, or else the distinct points.
#' @param points Double matrix, in a kernel's coordinates.
#' @param timed Logical: is their last axis time?
#' @noRd
point_support <- function(points, timed) {
  last <- ncol(points)
  cover <- if (timed && nrow(points) > small_support) even_cover(points[, last])
  if (!is.null(cover)) {
    sites <- distinct_points(points[, -last, drop = FALSE])
    count <- nrow(sites$distinct)
    if (count * length(cover$times) <= sparse_series * nrow(points)) {
      places <- new_points(sites$distinct)
      places$times <- cover$times
      index <- sites$position + count * (cover$position - 1)
      return(list(places = places, index = index))
    }
  }
  sites <- distinct_points(points)
  list(places = new_points(sites$distinct), index = sites$position)
}

#' A kernel's covariance among the nodes of a grid, as an operator
#' @param problem A problem on a grid.
#' @noRd
grid_covariance <- function(problem) {
  torus <- fast_size(minimal_torus(problem))
  embedding <- new_embedding(problem, torus, nearest_images(problem, torus))
  convolution_operator(problem$dim, embedding)
}
