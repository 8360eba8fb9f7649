# Where blocks of maps go in a figure; see new_map_block().

# In lines of text: the room for an axis, for a title, between panels, and for a
# colour bar with its name but without its labels.
map_margins <- c(axis = 3, title = 1.5, gap = 0.5, bar = 3.5)

#' The room around maps, in inches across and up
#' @param blocks List of blocks.
#' @return A list with the room `between` two maps of a block, `before` a block
#'   for its axes, and `after` it for its colour bar and its titles.
#' @noRd
map_spacing <- function(blocks) {
  inches <- as.list(map_margins * line_inches())
  titles <- unlist(lapply(blocks, function(block) {
    lapply(block$panels, `[[`, "title")
  }))
  top <- if (any(nzchar(titles))) inches$title else 2 * inches$gap
  labels <- unlist(lapply(blocks, function(block) {
    bar_ticks(block, room = 5)$labels
  }))
  bar <- inches$bar + max(graphics::strwidth(labels, "inches"))
  list(
    between = c(inches$gap, top + inches$gap / 2),
    before = c(inches$axis, inches$axis), after = c(bar, top)
  )
}

#' The arrangement that makes the maps largest, in inches within the plot region
#' @param blocks List of blocks.
#' @param sides Numeric vector: a map's width and height, in its own units.
#' @return A list with the `size` of a map, the `step` to the next, the
#'   `columns` and the `extent` of a block's maps, and the blocks' lower left
#'   `corners`.
#' @noRd
map_layout <- function(blocks, sides) {
  spacing <- map_spacing(blocks)
  between <- spacing$between
  before <- spacing$before
  after <- spacing$after
  # The margins of the figure take what they can of that.
  margins <- graphics::par("mai") # bottom, left, top, right
  start <- pmax(before - margins[2:1], 0)
  room <- graphics::par("pin") - start - pmax(after - margins[4:3], 0)
  # Every arrangement of a block's panels, with every one of the blocks.
  choices <- merge(
    panel_grids(length(blocks[[1]]$panels)), panel_grids(length(blocks)),
    by = NULL, suffixes = c("_inner", "_outer")
  )
  inner <- t(choices[c("columns_inner", "rows_inner")])
  outer <- t(choices[c("columns_outer", "rows_outer")])
  free <- room - (outer - 1) * (before + after) - outer * (inner - 1) * between
  # On a device that is too small, the maps still get a twentieth of the room.
  free <- pmax(free, abs(room) / 20)
  scales <- apply(free / (inner * outer * sides), 2, min)
  best <- which.max(scales * choices$weight_inner * choices$weight_outer)
  size <- scales[best] * sides
  extent <- inner[, best] * (size + between) - between
  step <- extent + before + after
  first <- start + (room - outer[, best] * step + before + after) / 2
  cells <- panel_cells(length(blocks), outer[1, best])
  list(
    size = size, step = size + between, columns = inner[1, best],
    extent = unname(extent),
    corners = t(first + step * rbind(cells$column, max(cells$row) - cells$row))
  )
}
