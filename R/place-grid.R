#' A grid with no mask
#' @param dim Numeric vector.
#' @param spacing,origin Any R objects, checked here.
#' @param crs `NULL`, or a string.
#' @noRd
new_grid <- function(dim, spacing = 1, origin = 0, crs = NULL) {
  per_axis <- c(1, length(dim))
  new_object(
    "field_grid",
    dim = as.integer(check_count(dim, "dim", lengths = 1:3)),
    spacing = rep_len(
      check_positive(spacing, "spacing", per_axis), length(dim)
    ),
    origin = rep_len(
      check_number(origin, "origin", lengths = per_axis), length(dim)
    ),
    mask = NULL, crs = crs
  )
}

# Reading or masking a grid takes about four vectors of doubles.
bytes_per_read_node <- 32

#' Refuse a grid that is too large to read or to mask
#' @param dim Numeric vector.
#' @noRd
check_grid_memory <- function(dim) {
  check_memory(
    bytes_per_read_node * prod(dim),
    paste("A grid of", format_size(dim), "nodes")
  )
}

#' Is `x` an array of these dimensions, or a plain vector of that many values?
#' @param x Vector or array.
#' @param dim Numeric vector.
#' @noRd
has_shape <- function(x, dim) {
  long <- function(sizes) as.double(sizes[sizes != 1])
  length(x) == prod(dim) &&
    (is.null(dim(x)) || identical(long(dim(x)), long(dim)))
}

axis_names <- c("x", "y", "z")

#' The coordinates along each axis, named
#' @param grid A `field_grid`.
#' @noRd
grid_axes <- function(grid) {
  axes <- lapply(seq_along(grid$dim), function(a) {
    grid$origin[a] + grid$spacing[a] * (seq_len(grid$dim[a]) - 1)
  })
  stats::setNames(axes, axis_names[seq_along(axes)])
}

#' All combinations of some coordinates, the first varying fastest
#' @param axes List of numeric vectors.
#' @noRd
lattice_points <- function(axes) {
  unname(as.matrix(expand.grid(lapply(axes, as.double))))
}

#' The index of each node in a grid, or `NA` if it is none
#' @param nodes Double matrix with one node per row, counted from 0.
#' @param dim Numeric vector.
#' @noRd
grid_index <- function(nodes, dim) {
  .Call(C_grid_index, list(x = nodes, dim = as.double(dim)))
}

# This share of a cell's side, or of its area, is put down to rounding.
cell_rounding <- 1e-9

#' The index of the node nearest to each point, or `NA` if none is near
#' @param coords Double matrix with one point per row.
#' @param grid A `field_grid`.
#' @param slack Number: how far it may be on each axis, in spacings.
#' @noRd
nearest_node <- function(coords, grid, slack) {
  at <- (t(near_longitudes(coords, grid)) - grid$origin) / grid$spacing
  nodes <- pmin(pmax(floor(at + 0.5), 0), grid$dim - 1)
  nodes[abs(at - nodes) > slack + cell_rounding] <- NA
  grid_index(t(nodes), grid$dim)
}

#' The outer edges of a grid's cells, with a row per axis
#' @param grid A `field_grid`.
#' @noRd
cell_edges <- function(grid) {
  grid$origin + grid$spacing * cbind(-0.5, grid$dim - 0.5)
}

#' @export
format.field_grid <- function(x, ...) {
  steps <- format_number(x$spacing)
  paste0(
    format_size(x$dim), " grid, spacing ",
    if (all(steps == steps[1])) steps[1] else paste(steps, collapse = " x "),
    if (!is.null(x$mask)) paste0(", ", sum(x$mask), " nodes in the mask"),
    format_beyond(x)
  )
}

#' @export
print.field_grid <- function(x, ...) {
  last <- x$origin + x$spacing * (x$dim - 1)
  spans <- paste(format_number(x$origin, 7), "to", format_number(last, 7))
  names(spans) <- axis_names[seq_along(spans)]
  print_fields(paste("<field_grid>", format(x)), as.list(spans))
  invisible(x)
}

#' The step in a grid's index along each of its axes
#' @param dim Numeric vector.
#' @noRd
grid_strides <- function(dim) {
  cumprod(c(1, dim))[seq_along(dim)]
}

#' The numbers of a grid's nodes along each axis, from 0
#' @param dim Numeric vector.
#' @noRd
axis_nodes <- function(dim) {
  lapply(dim, function(n) seq_len(n) - 1)
}

#' The index, from 1, of every combination of some nodes, the first axis fastest
#' @param nodes List of numeric vectors, one per axis.
#' @param strides Numeric vector: the step in the index along each axis.
#' @noRd
strided_index <- function(nodes, strides) {
  index <- 1
  for (offsets in Map(`*`, nodes, strides)) {
    index <- outer(index, offsets, `+`)
  }
  c(index)
}

#' The coordinates of some nodes, a row for each
#' @param index Numeric vector.
#' @param dim,origin,spacing Numeric vectors: a grid, by default in nodes.
#' @noRd
grid_nodes <- function(index, dim, origin = rep(0, length(dim)),
                       spacing = rep(1, length(dim))) {
  .Call(C_grid_nodes, list(
    x = as.double(index), dim = as.double(dim), origin = origin,
    spacing = spacing
  ))
}
