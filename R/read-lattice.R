# Finding the regular lattice that coordinates lie on.

uneven_advice <- ". Uneven places are no grid, but a matrix of points."

#' A grid from its axes, each in increasing or decreasing order
#' @param axes List of numeric vectors.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @noRd
grid_from_axes <- function(axes, crs = NULL, spacing = 1) {
  dim <- unname(lengths(axes))
  check_count(dim, "the length of each axis", lengths = 1:3)
  even_axes <- lapply(seq_along(axes), function(a) {
    values <- axes[[a]]
    even <- find_axis(values, axis_names[a], listed = TRUE)
    last <- even$start + even$step * (length(values) - 1)
    even$lowest <- if (even$moved > 0) min(even$start, last) else min(values)
    even
  })
  per_axis <- function(name) vapply(even_axes, `[[`, 0, name)
  warn_moved(per_axis("moved"))
  spacing <- ifelse(dim > 1, abs(per_axis("step")), spacing)
  grid <- new_grid(dim, spacing, per_axis("lowest"), crs)
  with_rounding(grid, per_axis("rounding"))
}

# Coordinates that are nearer to their nodes than this share of the spacing were
# only rounded by arithmetic.
least_rounding <- 1e-9

#' A grid that remembers how far the coordinates that it was made of were off
#' its nodes, so that data with those coordinates can be put on them too
#' @param grid A `field_grid`.
#' @param rounding Double vector: the largest such distance on each axis.
#' @noRd
with_rounding <- function(grid, rounding) {
  arithmetic <- least_rounding * grid$spacing +
    8 * .Machine$double.eps * rowSums(abs(cell_edges(grid)))
  if (any(rounding > arithmetic)) {
    grid$rounding <- rounding + arithmetic
  }
  grid
}

#' Warn if nodes had to move to make a grid
#' @param moved Numeric vector: the largest move on each axis.
#' @noRd
warn_moved <- function(moved) {
  if (any(moved > 0)) {
    warn(
      "The coordinates were taken as a regular grid that was rounded to ",
      "single precision, which moved nodes by up to ",
      format_number(max(moved), 2),
      ". To keep them as they are, give them as a matrix of points."
    )
  }
}

#' The evenly spaced nodes that some coordinates lie on; see
#' src/points/lattice.h
#' @param values Numeric vector.
#' @param axis String: its name.
#' @param listed Logical: are the values the nodes in turn?
#' @return A list with their `start` and `step`, the `node` of each value from
#'   0, the `rounding` by which any is off its node, and how far any `moved` if
#'   that is more than may pass unremarked.
#' @noRd
find_axis <- function(values, axis, listed = FALSE) {
  label <- paste("Axis", axis, "is")
  abort_unusable(
    values, seq_along(values), -largest_scale, label, " missing or infinite in "
  )
  even <- .Call(C_find_axis, list(values = as.double(values), listed = listed))
  abort_rows(
    which(even$off), paste(label, "not evenly spaced, in "), uneven_advice
  )
  even$rounding <- max(abs(values - even$start - even$step * even$node))
  even
}

#' The lattice that some points are nodes of, without making it
#' @param points A `field_points`.
#' @param name String: the argument's name.
#' @return A list with its `dim`, `spacing` and `origin`; the node of each point
#'   as its `rows`; and each axis's `rounding` and how far it `moved`.
#' @noRd
lattice_nodes <- function(points, name) {
  even_axes <- lapply(seq_len(ncol(points$coords)), function(a) {
    find_axis(points$coords[, a], axis_names[a])
  })
  per_axis <- function(name) vapply(even_axes, `[[`, 0, name)
  nodes <- do.call(cbind, lapply(even_axes, `[[`, "node"))
  dim <- apply(nodes, 2, max) + 1
  rows <- grid_index(nodes, dim)
  abort_rows(which(duplicated(rows)), paste0("`", name, "` repeats a node in "))
  list(
    dim = dim, spacing = per_axis("step"), origin = per_axis("start"),
    rows = rows, rounding = per_axis("rounding"), moved = per_axis("moved")
  )
}

#' The `grid` whose nodes some points are, and how far they `moved`
#' @inheritParams lattice_nodes
#' @param nodes List, from lattice_nodes().
#' @noRd
find_lattice <- function(points, name, nodes = lattice_nodes(points, name)) {
  dim <- nodes$dim
  check_memory(8 * prod(dim), paste("A grid of", format_size(dim), "nodes"))
  grid <- new_grid(dim, nodes$spacing, nodes$origin, points$crs)
  grid <- like_places(grid, points)
  grid <- if (is_sphere(grid)) closed_grid(grid, name) else grid
  grid <- with_rounding(grid, nodes$rounding)
  list(grid = with_rows(grid, nodes$rows), moved = nodes$moved)
}

#' The nodes of the lattice that some points lie on, or `NULL` if there is none
#' @param points A `field_points`.
#' @noRd
nodes_or_null <- function(points) {
  tryCatch(lattice_nodes(points, "x"), circembed_error = function(e) NULL)
}

# Points with gaps between them are plainly a grid if there are this many, and
# more than this share of them have a neighbour at the next node. Fewer or
# sparser ones may be scattered points whose coordinates were rounded.
fewest_lattice_points <- 100
adjacent_lattice_share <- 0.7

#' The lattice of points that plainly are a grid, or else `NULL`
#'
#' They are a whole lattice, or many nodes of one, mostly adjacent. On a line
#' it must be whole and in order, as a field then looks the same either way.
#' @param points A `field_points`.
#' @return `NULL`, or a list from find_lattice().
#' @noRd
plain_lattice <- function(points) {
  # Rounded coordinates are nodes of a vast lattice, so it is judged unmade.
  nodes <- nodes_or_null(points)
  if (is.null(nodes)) {
    return(NULL)
  }
  rows <- nodes$rows
  whole <- length(rows) == prod(nodes$dim)
  plain <- if (sum(nodes$dim > 1) < 2) {
    length(nodes$dim) == 1 && whole && !is.unsorted(rows)
  } else if (whole) {
    TRUE
  } else {
    length(rows) >= fewest_lattice_points &&
      mean((rows + 1) %in% rows) > adjacent_lattice_share
  }
  if (plain) {
    tryCatch(
      find_lattice(points, "x", nodes), circembed_error = function(e) NULL
    )
  }
}

#' The grid whose `rows` are some points, if they are its nodes but for rounding
#' @param points A `field_points`, which may have components.
#' @noRd
exact_lattice <- function(points) {
  grid <- plain_lattice(points)$grid
  if (is.null(grid)) {
    return(NULL)
  }
  nodes <- grid_index(node_coordinates(points$coords, grid), grid$dim)
  if (!identical(nodes, grid$rows)) {
    return(NULL)
  }
  kept <- intersect(c("variables", "times", "tick"), names(points))
  grid[kept] <- points[kept]
  grid
}
