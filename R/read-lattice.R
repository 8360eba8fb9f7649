# Finding the regular lattice that coordinates lie on.

uneven_advice <- ". For uneven places, give field_sampler() a matrix of points."

#' A grid from its axes, each in increasing or decreasing order
#' @param axes List of numeric vectors.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @noRd
grid_from_axes <- function(axes, crs = NULL, spacing = 1) {
  dim <- unname(lengths(axes))
  check_count(dim, "the length of each axis", lengths = 1:3)
  fits <- Map(function(values, name) {
    fit <- find_axis(values, name, listed = TRUE)
    last <- fit$start + fit$step * (length(values) - 1)
    c(fit, lowest = if (fit$moved > 0) min(fit$start, last) else min(values))
  }, axes, axis_names[seq_along(axes)])
  each <- function(name) unname(vapply(fits, `[[`, 0, name))
  warn_moved(each("moved"))
  new_grid(
    dim, ifelse(dim > 1, abs(each("step")), spacing), each("lowest"), crs
  )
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
      ". To keep them as they are, give field_sampler() a matrix of points."
    )
  }
}

#' The evenly spaced nodes that some coordinates lie on; see
#' src/points/lattice.h
#' @param values Numeric vector.
#' @param axis String: its name.
#' @param listed Logical: are the values the nodes in turn?
#' @return A list with their `start` and `step`, the `node` of each value from
#'   0, and how far rounding had `moved` any.
#' @noRd
find_axis <- function(values, axis, listed = FALSE) {
  label <- paste("Axis", axis, "is")
  abort_unusable(
    values, seq_along(values), -largest_scale, label, " missing or infinite in "
  )
  fit <- .Call(C_find_axis, list(values = as.double(values), listed = listed))
  abort_rows(
    which(fit$off), paste(label, "not evenly spaced, in "), uneven_advice
  )
  fit
}

#' The `grid` whose nodes some points are, and how far they `moved`
#' @param points A `field_points`.
#' @param name String: the argument's name.
#' @noRd
find_lattice <- function(points, name) {
  fits <- lapply(seq_len(ncol(points$coords)), function(a) {
    find_axis(points$coords[, a], axis_names[a])
  })
  each <- function(name) vapply(fits, `[[`, 0, name)
  nodes <- do.call(cbind, lapply(fits, `[[`, "node"))
  dim <- apply(nodes, 2, max) + 1
  rows <- grid_index(nodes, dim)
  abort_rows(which(duplicated(rows)), paste0("`", name, "` repeats a node in "))
  check_memory(8 * prod(dim), paste("A grid of", format_size(dim), "nodes"))
  grid <- new_grid(dim, each("step"), each("start"), points$crs)
  grid <- like_places(grid, points)
  grid <- if (is_sphere(grid)) closed_grid(grid, name) else grid
  list(grid = with_rows(grid, rows), moved = each("moved"))
}

#' The lattice that some points lie on, or `NULL` if there is none
#' @param points A `field_points`.
#' @noRd
lattice_or_null <- function(points) {
  tryCatch(find_lattice(points, "x"), circembed_error = function(e) NULL)
}

#' The lattice of points that plainly are a grid, or else `NULL`
#'
#' They are a whole lattice, or at least 100 nodes of one, mostly adjacent.
#' On a line it must be in order too, as a field then looks the same either way.
#' @param points A `field_points`.
#' @noRd
plain_lattice <- function(points) {
  found <- lattice_or_null(points)
  grid <- found$grid
  rows <- grid$rows
  plain <- if (sum(grid$dim > 1) < 2) {
    length(grid$dim) == 1 && is.null(grid$mask) && !is.unsorted(rows)
  } else {
    is.null(grid$mask) ||
      (length(rows) >= 100 && mean((rows + 1) %in% rows) > 0.7)
  }
  if (plain) found
}

#' The grid whose `rows` are some points, if they are its nodes but for rounding
#' @param points A `field_points`, which may have components.
#' @noRd
exact_lattice <- function(points) {
  grid <- plain_lattice(points)$grid
  if (!is.null(grid)) {
    nodes <- grid_index(node_coordinates(points$coords, grid), grid$dim)
    kept <- intersect(c("variables", "times", "tick"), names(points))
    if (identical(nodes, grid$rows)) replace(grid, kept, points[kept])
  }
}
