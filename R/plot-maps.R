# Maps at true aspect. A panel is a list with its `title`, and a function that
# will `fill` it. A block is some `panels` that share a colour bar: its `zlim`,
# its `name`, and whether the values are on a `log` scale.

# In lines of text: the room for an axis, for a title, between panels, and for a
# colour bar with its name but without its labels.
map_margins <- c(axis = 3, title = 1.5, gap = 0.5, bar = 3.5)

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
      outer <- c(steps[2] == 0, (i - 1) %% plan$columns == 0)
      title <- block$panels[[i]]$title
      draw_frame(edges, title, outer, given, plan$columns > 1)
    }
    draw_colour_bar(block, col, corner + plan$extent * 1:0, plan$extent[2])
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

#' The inches in a line of text
#' @noRd
line_inches <- function() {
  graphics::par("cin")[2] * graphics::par("cex")
}

#' The arrangement that makes the maps largest, in inches within the plot region
#' @param blocks List of blocks.
#' @param sides Numeric vector: a map's width and height, in its own units.
#' @return A list with the `size` of a map, the `step` to the next, the
#'   `columns` and the `extent` of a block's maps, and the blocks' lower left
#'   `corners`.
#' @noRd
map_layout <- function(blocks, sides) {
  line <- as.list(map_margins * line_inches())
  titles <- unlist(lapply(blocks, function(block) {
    lapply(block$panels, `[[`, "title")
  }))
  top <- if (any(nzchar(titles))) line$title else 2 * line$gap
  labels <- unlist(lapply(blocks, function(block) bar_ticks(block, 5)$labels))
  bar <- line$bar + max(graphics::strwidth(labels, "inches"))
  between <- c(line$gap, top + line$gap / 2)
  before <- c(line$axis, line$axis)
  after <- c(bar, top)
  # The margins of the figure take what they can of that.
  spare <- graphics::par("mai")
  start <- pmax(before - spare[2:1], 0)
  room <- graphics::par("pin") - start - pmax(after - spare[4:3], 0)
  choices <- merge(
    panel_grids(length(blocks[[1]]$panels)), panel_grids(length(blocks)),
    by = NULL
  )
  inner <- t(choices[c("columns.x", "rows.x")])
  outer <- t(choices[c("columns.y", "rows.y")])
  free <- room - (outer - 1) * (before + after) - outer * (inner - 1) * between
  scales <- apply(pmax(free, abs(room) / 20) / (inner * outer * sides), 2, min)
  best <- which.max(scales * choices$weight.x * choices$weight.y)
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
  away <- graphics::par("mgp")[1] + 0.5
  away <- edges[, 1] - min(away, map_margins[["axis"]] - 0.4) * line
  for (a in which(outer)) {
    ticks <- ticks_within(range(edges[a, ]), diff(edges[a, ]) / (3 * line[a]))
    text <- format(ticks, trim = TRUE)
    if (crowded && a == 1) {
      room <- (edges[1, 2] - ticks) / graphics::xinch()
      text[graphics::strwidth(text, "inches") / 2 > room] <- ""
    }
    if (axes) {
      placed <- list(a, ticks, text, pos = edges[3 - a, 1])
      do.call(graphics::axis, c(placed, style))
    }
    name <- given[[c("xlab", "ylab")[a]]]
    draw_title(replace(away, a, middle[a]), name, "lab", style, 90 * (a - 1))
  }
  draw_title(c(middle[1], edges[2, 2] + 0.7 * line[2]), title, "main", style)
}

#' Write a title as the user's parameters ask
#' @param at Numeric vector: its middle.
#' @param text String or expression.
#' @param kind String: "main" or "lab".
#' @param style List of graphical parameters.
#' @param angle Number of degrees.
#' @noRd
draw_title <- function(at, text, kind, style, angle = 0) {
  own <- function(name) style[[paste0(name, ".", kind)]]
  if (style[["ann"]] %||% TRUE) {
    graphics::text(
      at[1], at[2], text, srt = angle, xpd = NA, cex = own("cex"),
      col = own("col"), font = own("font") %||% (1 + (kind == "main"))
    )
  }
}

#' The values `at` which a colour bar has its `labels`
#' @param block A block.
#' @param room Number: about how many would fit.
#' @noRd
bar_ticks <- function(block, room) {
  at <- ticks_within(block$zlim, room)
  if (!isTRUE(block$log)) {
    return(list(at = at, labels = format(at, trim = TRUE)))
  }
  list(at = at, labels = format_number(signif(10^at, 2)))
}

#' A colour bar, with its name
#' @param block A block.
#' @param col Character vector of colours.
#' @param corner Numeric vector: the lower right of its maps, in inches.
#' @param height Number: theirs, in inches.
#' @noRd
draw_colour_bar <- function(block, col, corner, height) {
  line <- line_inches()
  usr <- graphics::par("usr")
  across <- function(inches) usr[1] + graphics::xinch(corner[1] + inches)
  tall <- max(height, 4 * line)
  y <- usr[3] + graphics::yinch(corner[2] + (height + c(-1, 1) * tall) / 2)
  x <- across(c(0.5, 1.3, 1.5) * line)
  steps <- seq(y[1], y[2], length.out = length(col) + 1)[seq_along(col)]
  graphics::rect(x[1], steps, x[2], y[2], col = col, border = NA, xpd = NA)
  graphics::rect(x[1], y[1], x[2], y[2], xpd = NA)
  ticks <- bar_ticks(block, tall / (2 * line))
  at <- y[1] + (ticks$at - block$zlim[1]) / diff(block$zlim) * diff(y)
  graphics::segments(x[2], at, x[3], xpd = NA)
  graphics::text(x[3], at, ticks$labels, pos = 4, offset = 0.2, xpd = NA)
  widest <- max(graphics::strwidth(ticks$labels, "inches"))
  graphics::text(
    across(widest + 2.5 * line), mean(y), block$name, srt = 90, xpd = NA
  )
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
  panel <- list(title = main %||% labels$main, fill = image_fill(z, edges, col))
  block <- list(
    panels = list(panel), zlim = zlim %||% value_range(z), name = labels$name,
    log = labels$log
  )
  draw_maps(list(block), edges, col, labels[c("xlab", "ylab")], ...)
}

#' Sizes on a log10 scale, down to rounding
#' @param z Numeric matrix.
#' @noRd
log_size <- function(z) {
  log10(pmax(abs(z), 1e-17 * max(abs(z))))
}
