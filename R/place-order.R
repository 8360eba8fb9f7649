# A grid remembers the order of the object that it came from: as `rows`, the
# node of each row of a table, or as a `layout`, the order and direction in
# which a raster runs through its axes.

#' The nodes of a grid, as an array with other axes would list them
#' @param dim Numeric vector.
#' @param order Integer vector: the axes, from fastest to slowest. Any that are
#'   left out stay at their first node.
#' @param reversed Logical vector: which axes of the grid run downwards.
#' @noRd
layout_order <- function(dim, order, reversed = FALSE) {
  if (!any(reversed) && identical(as.integer(order), seq_along(dim))) {
    return(seq_len(prod(dim)))
  }
  nodes <- axis_nodes(dim)
  nodes[reversed] <- lapply(nodes[reversed], rev)
  strided_index(nodes[order], grid_strides(dim)[order])
}

#' The place of each row or cell of the object that the places came from
#' @param places A `field_grid` or `field_points`.
#' @noRd
cell_order <- function(places) {
  layout <- places[["layout"]]
  if (!is.null(places[["rows"]])) {
    places[["rows"]]
  } else if (is.null(layout)) {
    seq_len(place_count(places))
  } else {
    layout_order(places$dim, layout$order, layout$reversed)
  }
}

#' The unmasked places, in the order of the object that they came from
#' @param places A `field_grid` or `field_points`.
#' @noRd
listed_places <- function(places) {
  order <- cell_order(places)
  if (is.null(places[["mask"]])) order else order[places$mask[order]]
}

#' A grid that has only the nodes of a table's rows
#' @param grid A `field_grid`.
#' @param rows Numeric vector: the node of each row.
#' @noRd
with_rows <- function(grid, rows) {
  kept <- logical(place_count(grid))
  kept[rows] <- TRUE
  grid <- with_mask(grid, kept)
  grid$rows <- rows
  grid
}

#' @export
as.data.frame.field_grid <- function(x, ...) {
  place_table(x, listed_places(x))
}

#' The coordinates of some places, as a data frame
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector.
#' @noRd
place_table <- function(places, index) {
  table <- as.data.frame(place_coordinates(places, index))
  if (is_sphere(places)) {
    names(table) <- c("lon", "lat")
  }
  table$time <- places[["when"]][index]
  table
}
