# Kriging each of many points from a few others; see src/kriging/neighbours.h.

#' A kernel's terms in groups that each have one metric, without the nugget
#' @param kernel A kernel.
#' @return A list of lists, each with a `kernel` and the square `shape` under
#'   which it is round, or as round as it can be. The largest come first.
#' @noRd
metric_groups <- function(kernel) {
  smooth <- smooth_terms(kernel)
  radial <- vapply(smooth$terms, is_radial, NA, kernel$axes)
  groups <- c(
    radial_groups(keep_terms(smooth, radial), "neighbours"),
    lapply(which(!radial), function(i) {
      term <- keep_terms(smooth, i)
      ranges <- axis_ranges(term, least = smallest_scale)
      ranges[ranges == smallest_scale] <- max(ranges)
      list(kernel = term, map = diag(1 / ranges, kernel$axes))
    })
  )
  sizes <- vapply(groups, function(group) {
    sum(vapply(group$kernel$terms, `[[`, 0, "variance"))
  }, 0)
  lapply(groups[order(-sizes)], function(group) {
    # Rounded, so that the last place of a scale cannot break a tie.
    unit <- group$map / max(abs(group$map))
    unit[abs(unit) < 1e-12 * max(abs(unit)) & upper.tri(unit)] <- 0
    list(kernel = group$kernel, shape = signif(unit, shape_digits))
  })
}

# The significant digits to which a shape is rounded.
shape_digits <- 6

#' The shape of a kernel's largest group, or a round one if it is all nugget
#' @param kernel A kernel.
#' @noRd
main_shape <- function(kernel) {
  groups <- metric_groups(kernel)
  if (length(groups) > 0) groups[[1]]$shape else diag(kernel$axes)
}

#' The shape of a kernel's main metric, in space alone
#' @param kernel A kernel, which may have a further axis.
#' @param axes Integer: the axes of space.
#' @noRd
space_shape <- function(kernel, axes) {
  main_shape(change_basis(kernel, diag(1, kernel$axes, axes)))
}

#' Could a lattice be laid out in this kernel's metric?
#' @param kernel A kernel.
#' @noRd
has_lattice <- function(kernel) {
  is.null(kernel$sd) && kernel$axes <= 3 &&
    !any(vapply(all_factors(kernel), `[[`, "", "of") == "stretched")
}

#' The map under which the neighbours of any kernel are near, with up to 3 rows
#' @param kernel A kernel.
#' @param points Double matrix: those that are to be searched.
#' @param timed Logical: is the last axis time?
#' @noRd
search_shape <- function(kernel, points, timed = FALSE) {
  if (!is.null(kernel$sd)) {
    return(cbind(space_shape(kernel, kernel$axes - 1), 0))
  }
  if (has_lattice(kernel) && !timed) {
    return(main_shape(kernel))
  }
  ranges <- axis_ranges(kernel, least = 0)
  # Along an axis with no range, points are apart by any distance or by none.
  spans <- pmax(apply(points, 2, function(x) diff(range(x))), smallest_scale)
  shape <- diag(1 / signif(ifelse(ranges > 0, ranges, spans), shape_digits))
  if (kernel$axes <= 3) {
    return(shape)
  }
  # The search has three axes, so the one that matters least is left out.
  shape[-which.min(spans * diag(shape)), ]
}

#' Points under a linear map. Equal points stay equal, which the BLAS does not
#' promise.
#' @param points Double matrix with one point per row.
#' @param shape Double matrix with a column per axis.
#' @noRd
shaped_points <- function(points, shape) {
  .Call(
    C_shaped_points, list(points = points, shape = shape, axes = ncol(shape))
  )
}

#' An order in which the points before any one lie all around it
#' @param points Double matrix with one point per row.
#' @noRd
coarse_to_fine <- function(points) {
  .Call(C_coarse_to_fine, list(points = points, axes = ncol(points)))
}

#' Points from coarse to fine in a shape. Where that leaves an axis out, the
#' points that it makes equal come together.
#' @inheritParams shaped_points
#' @noRd
shaped_order <- function(points, shape) {
  shaped <- shaped_points(points, shape)
  if (nrow(shape) == ncol(shape)) {
    return(coarse_to_fine(shaped))
  }
  sites <- distinct_points(shaped)
  turn_of_site <- order(coarse_to_fine(sites$distinct))
  order(turn_of_site[sites$position])
}

#' The request to krige each of some points from its neighbours
#' @param kernel A kernel.
#' @param known Double matrix: the points that may be neighbours.
#' @param shape Double matrix: the metric of nearness.
#' @param most Integer: the most neighbours.
#' @param unit Number: the variance, or the largest semivariance.
#' @param ... Any of: the points that are `wanted`, by default the known ones in
#'   turn; the variance of the known ones' `error`; and a `lattice`, with its
#'   `dim`, the `side` of a block and the `radius` of the neighbours; or the
#'   neighbours that are `chosen`, as their `counts` and their `column`.
#' @param jitter Number: a relative nugget that keeps the equations solvable.
#' @noRd
neighbour_request <- function(kernel, known, shape, most, unit, ...,
                              jitter = least_jitter(kernel)) {
  list(
    kernel = kernel, known = known, shape = shape, most = most, jitter = jitter,
    unbiased = is_intrinsic(kernel), variance = unit, ...
  )
}

#' The weights of each point's neighbours, as `neighbour_rows` in C
#' @param ... Passed to neighbour_request().
#' @noRd
neighbour_rows <- function(...) {
  progress <- new_progress("Finding neighbours")
  .Call(C_neighbour_rows, neighbour_request(..., progress = progress))
}

#' The map that draws each of some points given the nodes of a lattice around
#' it, and its nearest earlier points
#' @param kernel A kernel that counts lags in nodes.
#' @param points Double matrix, counted in nodes: distinct points.
#' @param lattice `NULL`, or a list as for neighbour_rows().
#' @param jitter Double vector: a relative nugget for all the points, or for
#'   each. The nodes have the least of them.
#' @inheritParams neighbour_request
#' @return A list as from sequential_map(), with the points that are likeliest
#'   to be off, as `suspects`.
#' @noRd
lattice_map <- function(kernel, points, lattice, shape, most, unit, jitter) {
  turns <- shaped_order(points, shape)
  rows <- neighbour_rows(
    kernel, points[turns, , drop = FALSE], shape, most, unit,
    lattice = lattice, jitter = min(jitter),
    error = if (length(jitter) > 1) further_jitter(kernel, jitter)[turns]
  )
  nodes <- if (!is.null(lattice)) {
    stencil_operator(lattice, rows$corner, rows$weights)
  }
  suspects <- turns[riskiest_rows(rows, most)]
  c(sequential_map(rows, nodes, turns), list(suspects = suspects))
}

#' What the jitter of each point has beyond the least, as an error variance
#' @param kernel A kernel.
#' @param jitter Double vector, relative to the kernel's variance.
#' @noRd
further_jitter <- function(kernel, jitter) {
  (jitter - min(jitter)) * kernel_origin(kernel)
}

# So many of the points that are likeliest to be off are offered as probes.
suspect_count <- 256

#' The points that are likeliest to be off. They leave much to chance, and have
#' had to leave neighbours out.
#' @param rows List, from neighbour_rows().
#' @param most Integer: the most neighbours that a point may have.
#' @noRd
riskiest_rows <- function(rows, most) {
  is_full <- diff(rows$start) == most
  risk <- rows$variance * ifelse(is_full, 1, 0.1)
  rank <- max(length(risk) - suspect_count + 1, 1)
  threshold <- sort(risk, partial = rank)[rank]
  utils::head(which(risk >= threshold), suspect_count)
}

#' Points that are drawn in turn, each given some nodes and earlier points
#' @param rows List, from neighbour_rows(): the weights of the earlier points,
#'   and the `variance` that is left.
#' @param nodes `NULL`, or an operator from the nodes to the points.
#' @param turns Integer vector: the points, in the order of those rows.
#' @return A list with the `map` from the nodes and a normal per point to the
#'   points; the `nodes` and the `variance`; and the operator to `finish` with,
#'   once their shares have been added up.
#' @noRd
sequential_map <- function(rows, nodes, turns) {
  count <- length(turns)
  scatter <- diagonal_operator(sqrt(rows$variance))
  inputs <- bound_operators(list(nodes, scatter), down = FALSE)
  turn_of_point <- integer(count)
  turn_of_point[turns] <- seq_len(count)
  back <- pick_operator(count, turn_of_point)
  finish <- chain_operator(rows_operator("recursion", rows), back)
  list(
    map = chain_operator(inputs, finish), nodes = nodes,
    variance = rows$variance, finish = finish
  )
}

#' The smallest jitter with which a kernel's neighbours can be solved for. An
#' intrinsic one loses six digits to its unknown level.
#' @param kernel A kernel.
#' @noRd
least_jitter <- function(kernel) {
  if (is_intrinsic(kernel)) 1e-9 else 1e-14
}

#' The nearest of some points to others, as compressed rows
#' @param known Double matrix.
#' @param shape Double matrix: the metric of nearness.
#' @param most Integer.
#' @param wanted `NULL` for the earlier ones of each, or a double matrix.
#' @param before `NULL`, or an integer vector: for each that is wanted, the
#'   first of the known points that it may not use.
#' @noRd
nearest_rows <- function(known, shape, most, wanted = NULL, before = NULL) {
  .Call(C_nearest_rows, neighbour_request(
    list(axes = ncol(known), terms = list()), known, shape, most, 1,
    wanted = wanted, before = before
  ))
}
