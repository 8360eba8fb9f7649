# The law of data that are simulated from blocks of a grid's nodes.

#' How the data are simulated, and the `covariance` that they then have
#' @param box List, from conditioning_box().
#' @param error_variance Double vector.
#' @param unbiased Logical: must each datum's weights sum to 1?
#' @return A list with the arguments of observed_sums(), and the `nodes` of the
#'   sums. Unless all data are on nodes, also what neighbourhoods() returns, and
#'   the kernel's `table` on lag_box().
#' @noRd
data_law <- function(box, error_variance, unbiased) {
  points <- box$points
  count <- nrow(points)
  if (all(box$on_node)) {
    return(list(
      nodes = points,
      sums = node_sums(grid_index(points, box$dim), rep(1, count), 1),
      nugget = 0, scatter = error_root(error_variance)
    ))
  }
  law <- neighbourhoods(box, unbiased)
  e <- box$embedding
  law$table <- torus_array(e$values, e$torus, e$even, lag_box(box$dim))
  among <- lookup_covariance(law$table, law$sums)
  cross <- kernel_sums(
    box$kernel, law$nodes, law$sums$weight, points, law$sums$width
  )
  nugget <- kernel_matrix(box$white, points)
  left <- (kernel_matrix(box$kernel, points) - cross - t(cross) + among +
    nugget) * tcrossprod(!box$on_node) + diag(error_variance, count)
  law$scatter <- pivoted_root(left, rounding * max(abs(among)))$factor
  law$covariance <- among + left + nugget * tcrossprod(box$on_node)
  law$nugget <- kernel_origin(box$white)
  law
}

# The nodes a side in a datum's block, by number of axes. The set-up takes
# (data * nodes)^2 / 2 operations, so more than a few data get smaller blocks.
block_sides <- list(few = c(32, 10, 6), many = c(32, 6, 4))
few_data <- 200

#' The `nodes` from which each datum is predicted, and its weighted `sums` of
#' them
#'
#' A datum takes the block of nodes around it. One that is far outside takes
#' nodes from all over the grid, across which its covariance is smooth. The
#' data off the nodes form a group for each of the two patterns.
#' @param box List, from conditioning_box().
#' @param unbiased Logical: must each datum's weights sum to 1?
#' @noRd
neighbourhoods <- function(box, unbiased) {
  dim <- box$dim
  points <- box$points
  on_node <- box$on_node
  sides <- block_sides[[if (nrow(points) > few_data) "many" else "few"]]
  side <- pmin(dim, sides[length(dim)])
  width <- prod(side)
  near <- lattice_points(lapply(side, function(s) seq_len(s) - 1))
  spread <- lattice_points(Map(function(s, n) {
    round((n - 1) * sinpi((seq_len(s) - 1) / (2 * max(s - 1, 1)))^2)
  }, side, dim))
  far <- colSums(t(points) < 0 | t(points) > dim - 1) > 0
  corner <- t(pmin(pmax(round(t(points) - (side - 1) / 2), 0), dim - side))
  corner[far, ] <- 0
  datum <- rep(seq_len(nrow(points)), each = width)
  within <- rep_len(seq_len(width), length(datum)) + width * far[datum]
  nodes <- corner[datum, , drop = FALSE] +
    rbind(near, spread)[within, , drop = FALSE]
  weights <- matrix(0, width, nrow(points))
  groups <- lapply(unique(far[!on_node]), function(outside) {
    rows <- which(far == outside & !on_node)
    pattern <- if (outside) spread else near
    list(
      rows = rows, far = outside, pattern = pattern,
      corner = corner[rows, , drop = FALSE], weights = local_weights(
        box$kernel, pattern, (points - corner)[rows, , drop = FALSE],
        unbiased
      )
    )
  })
  for (group in groups) {
    weights[, group$rows] <- group$weights
  }
  weights[, on_node] <- c(1, numeric(width - 1))
  nodes[on_node[datum], ] <- points[datum[on_node[datum]], ]
  sums <- node_sums(grid_index(nodes, dim), weights, width)
  list(nodes = nodes, sums = sums, groups = groups)
}

#' Kriging weights that leave out the directions lost to rounding
#' @param kernel A kernel.
#' @param nodes,points Double matrices with one point per row.
#' @param unbiased Logical: must the weights sum to 1?
#' @noRd
local_weights <- function(kernel, nodes, points, unbiased) {
  among <- kernel_matrix(kernel, nodes)
  cross <- kernel_matrix(kernel, nodes, points)
  lost <- rounding * nrow(nodes) * max(abs(among))
  centred <- function(x) if (unbiased) t(t(x) - colMeans(x)) else x
  found <- eigen(centred(t(centred(among))), symmetric = TRUE)
  kept <- found$values > lost
  vectors <- centred(found$vectors[, kept, drop = FALSE])
  projected <- crossprod(vectors, cross - unbiased * rowMeans(among))
  unbiased / nrow(nodes) + vectors %*% (projected / found$values[kept])
}
