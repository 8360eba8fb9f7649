# A problem as a block-circulant one. Its values are an array, some of whose
# axes are transformed. The values at the first node of those are the sites.

#' The axes of a problem's values
#' @param problem A problem.
#' @return A list with their `dim` and `names`; and for each, the `column` of
#'   the kernel that it runs along, or `NA` if it cannot be transformed, and its
#'   `step` there. On the sphere the first has the `turn` of a step in radians,
#'   and any `period`.
#' @noRd
block_axes <- function(problem) {
  places <- problem$places
  names <- c(
    if (is_grid(places)) axis_names[seq_along(places$dim)] else "places",
    if (is.null(places[["times"]])) "variables" else "time"
  )
  dim <- problem$dim
  if (!is.null(dim)) {
    return(list(
      dim = dim, names = names[problem$active], column = seq_along(dim),
      step = rep(1, length(dim))
    ))
  }
  step <- time_step(places[["times"]])
  dim <- as.double(c(place_dim(places), component_count(places)))
  in_space <- length(place_dim(places))
  column <- c(
    if (is_flat_grid(places)) seq_len(in_space) else rep(NA_real_, in_space),
    if (is.null(step)) NA else problem$kernel$axes
  )
  axes <- list(
    dim = dim, names = names, column = column,
    step = c(rep(1, in_space), step %||% 1)
  )
  if (is_grid(places) && is_sphere(places)) {
    axes$column[1] <- 1
    axes$turn <- places$spacing[1] * pi / 180
    axes$period <- longitude_period(places)
    # The longest parallel, as a share of the equator. At a pole it is not 0.
    widest <- max(cospi(grid_axes(places)$y / 180), 1e-6)
    axes$step[1] <- earth_radius * axes$turn * widest
  }
  axes$column[dim == 1] <- NA
  axes
}

#' Can some axis of a problem be transformed?
#' @param problem A problem.
#' @noRd
has_even_axis <- function(problem) {
  !all(is.na(block_axes(problem)$column))
}

#' A problem with some of its axes transformed
#' @param problem A problem.
#' @param along Increasing integer vector: up to three of block_axes().
#' @return A list with the transformed `dim`, their `steps` in the `kernel`'s
#'   coordinates, the number of `sites`, and whether the spectrum is `even` and
#'   `real`; also `along`, and the `axes` with any `turn` and `period`.
#' @noRd
block_layout <- function(problem, along) {
  axes <- block_axes(problem)
  kernel <- problem$kernel
  columns <- axes$column[along]
  layout <- list(
    axes = axes, along = along, kernel = kernel, dim = axes$dim[along],
    sites = prod(axes$dim[-along]),
    steps = diag(kernel$axes)[, columns, drop = FALSE] *
      rep(axes$step[along], each = kernel$axes),
    even = all(vapply(columns, is_reversible, NA, kernel = kernel)),
    real = is_reversible(kernel, columns)
  )
  if (along[1] == 1 && !is.null(axes$turn)) {
    layout[c("turn", "period")] <- list(axes$turn, axes$period)
    layout$dim[1] <- min(layout$dim[1], axes$period)
  }
  layout
}

#' Is a candidate of block embedding one that has no dense axis?
#' @param candidate A candidate, with its number of `sites`.
#' @noRd
has_one_site <- function(candidate) {
  identical(candidate[["sites"]], 1)
}

#' The smallest torus of a layout that is quick to transform
#' @param layout List, from block_layout().
#' @noRd
least_block_torus <- function(layout) {
  closed_torus(layout, fast_size(minimal_torus(layout)))
}

#' A torus that goes round the sphere at most until it closes
#' @param layout List, from block_layout().
#' @param torus Numeric vector.
#' @noRd
closed_torus <- function(layout, torus) {
  if (!is.null(layout[["period"]])) {
    torus[1] <- min(torus[1], layout$period)
  }
  torus
}

#' A layout's block spectrum on a torus, without its matrices
#' @inheritParams closed_torus
#' @noRd
block_shape <- function(layout, torus) {
  c(layout[c("dim", "sites", "even", "real")], list(torus = torus))
}

#' The points of a layout's sites
#' @param problem A problem.
#' @param layout List, from block_layout().
#' @noRd
site_points <- function(problem, layout) {
  dim <- layout$axes$dim
  nodes <- axis_nodes(replace(dim, layout$along, 1))
  problem_points(problem, strided_index(nodes, grid_strides(dim)))
}

#' What C needs to find the block spectrum of a layout
#' @inheritParams closed_torus
#' @param points Double matrix: its sites, in any order, or some of them.
#' @noRd
block_request <- function(layout, torus, points) {
  turn <- layout[["turn"]] %||% 0
  steps <- layout$steps
  if (turn != 0) {
    # On the sphere, the first axis turns the sites instead of shifting them.
    steps[, 1] <- 0
  }
  shape <- block_shape(layout, torus)
  shape$sites <- nrow(points)
  list(
    shape = shape, kernel = layout$kernel, points = points, steps = steps,
    turn = turn
  )
}

#' Where each of a field's values is among nodes by sites; `NULL` if just there
#' @param problem A problem.
#' @param layout List, from block_layout().
#' @noRd
block_order <- function(problem, layout) {
  dim <- layout$axes$dim
  # The transformed axes are drawn first, and no more than once round a sphere.
  drawn_axes <- c(layout$along, seq_along(dim)[-layout$along])
  drawn_dim <- replace(dim, layout$along, layout$dim)
  first <- if (is_grid(problem$places)) first_places(problem$places)
  same_order <- !is.unsorted(drawn_axes[dim[drawn_axes] > 1])
  if (same_order && all(drawn_dim == dim) && is.null(first)) {
    return(NULL)
  }
  wrapped_nodes <- Map(`%%`, axis_nodes(dim), drawn_dim)
  strides <- grid_strides(drawn_dim[drawn_axes])[order(drawn_axes)]
  index <- strided_index(wrapped_nodes, strides)
  # A pole is one point, however many nodes it has.
  if (is.null(first)) index else c(matrix(index, length(first))[first, ])
}

#' The least that is added to the diagonal of each frequency's matrix. It counts
#' in the error, so it is a small share of `tol`, and of the default `tol`.
#' @param problem A problem.
#' @param unit Number: what its errors are relative to.
#' @noRd
least_shift <- function(problem, unit = problem$variance) {
  unit * min(0.01 * default_tol, 0.02 * problem$tol)
}
