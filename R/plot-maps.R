# Maps at true aspect. A figure is some blocks, each of some panels.

#' A panel: one map
#' @param title String.
#' @param fill Function of the colour bar's limits, which draws the values.
#' @noRd
new_map_panel <- function(title, fill) {
  list(title = title, fill = fill)
}

#' A block: some panels that share a colour bar
#' @param panels List of panels.
#' @param zlim Numeric vector: the bar's limits.
#' @param name String: the bar's name.
#' @param log `NULL`, or a logical: are the values logarithms?
#' @noRd
new_map_block <- function(panels, zlim, name, log = NULL) {
  list(panels = panels, zlim = zlim, name = name, log = log)
}

#' Draw some blocks of equally many maps in one figure
#'
#' A single map changes no parameter, so the user can go on to add points.
#' @param blocks List of blocks.
#' @param edges Numeric matrix: the limits of x and y, in its rows.
#' @param col Character vector of colours.
#' @param labels List with `xlab` and `ylab`.
#' @param ... The user's titles and limits, and parameters for the axes.
#' @noRd
draw_maps <- function(blocks, edges, col, labels, ...) {
  given <- utils::modifyList(labels, list(...))
  edges <- rbind(
    map_limits(given[["xlim"]], "xlim") %||% edges[1, ],
    map_limits(given[["ylim"]], "ylim") %||% edges[2, ]
  )
  several <- length(blocks) * length(blocks[[1]]$panels) > 1
  if (several) {
    saved <- graphics::par("mar", "mgp", "cex")
    on.exit(graphics::par(saved))
    graphics::par(
      mar = rep(0.2, 4), mgp = c(1.8, 0.6, 0), cex = 0.8 * saved$cex
    )
  }
  graphics::plot.new()
  plan <- map_layout(blocks, abs(edges[, 2] - edges[, 1]))
  cells <- panel_cells(length(blocks[[1]]$panels), plan$columns)
  for (b in seq_along(blocks)) {
    block <- blocks[[b]]
    corner <- plan$corners[b, ]
    for (i in seq_along(block$panels)) {
      steps <- c(cells$column[i], max(cells$row) - cells$row[i])
      place_map(edges, corner + steps * plan$step, plan$size)
      block$panels[[i]]$fill(block$zlim)
      in_last_row <- steps[2] == 0
      starts_row <- (i - 1) %% plan$columns == 0
      draw_frame(
        edges, block$panels[[i]]$title, c(in_last_row, starts_row), given,
        crowded = plan$columns > 1
      )
    }
    lower_right <- corner + c(plan$extent[1], 0)
    draw_colour_bar(block, col, lower_right, plan$extent[2])
  }
  graphics::title(sub = given[["sub"]])
  graphics::clip(edges[1, 1], edges[1, 2], edges[2, 1], edges[2, 2])
}

#' The user's limits for an axis, which may decrease
#' @param limits `NULL`, or any R object.
#' @param name String: the argument.
#' @noRd
map_limits <- function(limits, name) {
  if (!is.null(limits) && diff(check_number(limits, name, lengths = 2)) == 0) {
    abort_argument(name, "two different numbers", limits)
  }
  limits
}

#' Set the coordinates of the plot region so that a map lies in a box of it
#' @param edges Numeric matrix: the limits of x and y, in its rows.
#' @param corner,size Numeric vectors: the box, in inches.
#' @noRd
place_map <- function(edges, corner, size) {
  inches <- cbind(-corner, graphics::par("pin") - corner)
  limits <- edges[, 1] + inches * (edges[, 2] - edges[, 1]) / size
  graphics::plot.window(limits[1, ], limits[2, ], xaxs = "i", yaxs = "i")
  graphics::clip(edges[1, 1], edges[1, 2], edges[2, 1], edges[2, 2])
}

#' The frame, axes and titles of a map
#' @inheritParams place_map
#' @param title String.
#' @param outer Logical vector: has it an x axis, and a y axis?
#' @param given List with `xlab`, `ylab`, and any other arguments of
#'   [graphics::plot.default()].
#' @param crowded Logical: may another map follow at its right edge?
#' @noRd
draw_frame <- function(edges, title, outer, given, crowded) {
  axes <- given[["axes"]] %||% TRUE
  if (given[["frame.plot"]] %||% axes) {
    graphics::rect(edges[1, 1], edges[2, 1], edges[1, 2], edges[2, 2], xpd = NA)
  }
  style <- given[intersect(names(given), names(graphics::par()))]
  line <- graphics::xyinch(rep(line_inches(), 2))
  middle <- rowMeans(edges)
  # An axis's name lies where `mgp` puts it, but within the room for the axis.
  lines_out <- min(graphics::par("mgp")[1] + 0.5, map_margins[["axis"]] - 0.4)
  outside <- edges[, 1] - lines_out * line
  if (outer[1]) {
    if (axes) draw_map_axis(1, edges, line, style, crowded)
    draw_title(c(middle[1], outside[2]), given[["xlab"]], "lab", style)
  }
  if (outer[2]) {
    if (axes) draw_map_axis(2, edges, line, style, crowded = FALSE)
    draw_title(c(outside[1], middle[2]), given[["ylab"]], "lab", style, 90)
  }
  draw_title(c(middle[1], edges[2, 2] + 0.7 * line[2]), title, "main", style)
}

#' The ticks and numbers along one edge of a map
#' @param side 1 for the x axis, or 2 for the y axis.
#' @inheritParams place_map
#' @param line Numeric vector: a line of text, in the units of x and of y.
#' @param style List of graphical parameters.
#' @param crowded Logical: leave out numbers that would pass the right edge?
#' @noRd
draw_map_axis <- function(side, edges, line, style, crowded) {
  limits <- edges[side, ]
  lines_per_tick <- 3
  room <- diff(limits) / (lines_per_tick * line[side])
  ticks <- ticks_within(range(limits), room)
  text <- format(ticks, trim = TRUE)
  if (crowded) {
    inches_left <- (limits[2] - ticks) / graphics::xinch()
    text[graphics::strwidth(text, "inches") / 2 > inches_left] <- ""
  }
  position <- if (side == 1) edges[2, 1] else edges[1, 1]
  do.call(graphics::axis, c(list(side, ticks, text, pos = position), style))
}

#' Write a title as the user's parameters ask
#' @param at Numeric vector: its middle.
#' @param text String or expression.
#' @param kind String: "main" or "lab".
#' @param style List of graphical parameters.
#' @param angle Number of degrees.
#' @noRd
draw_title <- function(at, text, kind, style, angle = 0) {
  setting <- function(name) style[[paste0(name, ".", kind)]]
  usual_font <- if (kind == "main") 2 else 1 # bold, or plain
  if (style[["ann"]] %||% TRUE) {
    graphics::text(
      at[1], at[2], text, srt = angle, xpd = NA, cex = setting("cex"),
      col = setting("col"), font = setting("font") %||% usual_font
    )
  }
}

# Viridis, by van der Walt and Smith. R's own approximation of it has a bright
# band, which looks like a contour.
map_colours <- grDevices::colorRampPalette(space = "Lab", c(
  "#440154", "#472D7B", "#3B528B", "#2C728E", "#21908C", "#27AD81", "#5DC863",
  "#AADC32", "#FDE725"
))(128)

#' The `fill` of an image. Values beyond its `zlim` are clamped.
#' @param z Numeric matrix, with x along its rows.
#' @param edges Numeric matrix: the outer edges in x and y, in its rows.
#' @param col Character vector of colours.
#' @noRd
image_fill <- function(z, edges, col) {
  force(z)
  function(zlim) {
    raster <- grDevices::dev.capabilities("rasterImage")$rasterImage
    graphics::image(
      seq(edges[1, 1], edges[1, 2], length.out = nrow(z) + 1),
      seq(edges[2, 1], edges[2, 2], length.out = ncol(z) + 1),
      pmin(pmax(z, zlim[1]), zlim[2]),
      zlim = zlim, col = col, add = TRUE, useRaster = identical(raster, "yes")
    )
  }
}

#' One image, with its colour bar
#' @inheritParams image_fill
#' @param labels List with `xlab`, `ylab`, `main`, the bar's `name`, and any
#'   logical `log`, which says that `z` holds logarithms.
#' @param zlim,col,main The user's arguments, or `NULL`.
#' @param ... The user's other arguments for the plot.
#' @noRd
draw_image <- function(z, edges, labels, zlim = NULL, col = NULL, main = NULL,
                       ...) {
  col <- col %||% map_colours
  panel <- new_map_panel(main %||% labels$main, image_fill(z, edges, col))
  block <- new_map_block(
    list(panel), zlim %||% value_range(z), labels$name, labels$log
  )
  draw_maps(list(block), edges, col, labels[c("xlab", "ylab")], ...)
}

# A logarithmic scale cannot show 0, so it ends here, just below the rounding of
# a number of size 1.
log_scale_floor <- 1e-17

#' Sizes on a log10 scale, down to rounding
#' @param z Numeric matrix.
#' @noRd
log_size <- function(z) {
  log10(pmax(abs(z), log_scale_floor * max(abs(z))))
}
