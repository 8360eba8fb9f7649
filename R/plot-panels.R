# Base graphics that all the plots share.

#' Draw panels side by side, and restore the layout
#' @param count Number of panels.
#' @param draw Function of a panel's number.
#' @noRd
with_panels <- function(count, draw) {
  if (count > 1) {
    size <- graphics::par("din")
    columns <- seq_len(count)
    side <- pmin(size[1] / columns, 1.2 * size[2] / ceiling(count / columns))
    columns <- which.max(side)
    saved <- graphics::par(
      mfrow = c(ceiling(count / columns), columns), mar = c(3.2, 3.2, 2, 0.5),
      mgp = c(2, 0.7, 0)
    )
    on.exit(graphics::par(saved))
  }
  lapply(seq_len(count), draw)
  invisible()
}

#' Start an empty plot, letting the user's arguments win
#' @param defaults Named list of arguments for [graphics::plot.default()].
#' @param ... The user's arguments.
#' @noRd
open_plot <- function(defaults, ...) {
  arguments <- utils::modifyList(c(defaults, type = "n"), list(...))
  do.call(graphics::plot.default, arguments, quote = TRUE)
}

#' A range of values that is never empty
#' @param values Numeric vector or array.
#' @noRd
value_range <- function(values) {
  finite <- values[is.finite(values)]
  limits <- if (length(finite) > 0) range(finite) else c(0, 0)
  limits + (limits[1] == limits[2]) * c(-0.5, 0.5) * max(1, abs(limits))
}

#' Colours that tell lines apart
#' @param count Whole number.
#' @noRd
line_colours <- function(count) {
  if (count == 1) "black" else grDevices::hcl.colors(count, "Dark 3")
}

#' A map at true aspect, with a colour bar
#' @param edges Numeric matrix: the limits of x and y, in its rows.
#' @param fill Function of no arguments that draws the contents.
#' @param zlim Numeric vector of two.
#' @param col Character vector of colours.
#' @param labels List with `main`, `xlab` and `ylab`.
#' @param ... The user's titles and limits, and parameters for the axes.
#' @noRd
draw_map <- function(edges, fill, zlim, col, labels, ...) {
  given <- utils::modifyList(labels, list(...))
  edges <- rbind(given$xlim %||% edges[1, ], given$ylim %||% edges[2, ])
  style <- given[setdiff(names(given), c(names(labels), "xlim", "ylim", "asp"))]
  # The map and its bar are laid out inside the plot region. No parameter
  # changes, so the user can go on to add points, or to another plot.
  graphics::plot.new()
  line <- graphics::par("csi") * graphics::par("mex")
  region <- graphics::par("pin")
  room <- pmax(region - c(4 * line - graphics::par("mai")[4], 0), region / 4)
  sides <- edges[, 2] - edges[, 1]
  inches <- min(pmin(room, region) / sides)
  gap <- (pmin(room, region) - inches * sides) / 2
  limits <- edges[, 1] + cbind(-gap, region - gap) / inches
  graphics::plot.window(limits[1, ], limits[2, ], xaxs = "i", yaxs = "i")
  graphics::clip(edges[1, 1], edges[1, 2], edges[2, 1], edges[2, 2])
  fill()
  graphics::rect(edges[1, 1], edges[2, 1], edges[1, 2], edges[2, 2], xpd = NA)
  for (a in 1:2) {
    ticks <- ticks_within(edges[a, ], inches * sides[a] / (2.5 * line))
    do.call(graphics::axis, c(list(a, ticks, pos = edges[3 - a, 1]), style))
  }
  graphics::mtext(
    unlist(given[c("xlab", "ylab", "main")]), 1:3,
    line = c(rep(graphics::par("mgp")[1], 2), 0.6) - gap[c(2, 1, 2)] / line,
    at = rowMeans(edges)[c(1, 2, 1)], font = c(1, 1, 2),
    cex = graphics::par("cex")
  )
  draw_colour_bar(edges, zlim, col, line)
  graphics::clip(edges[1, 1], edges[1, 2], edges[2, 1], edges[2, 2])
}

#' Round numbers within some limits
#' @param limits Numeric vector of two.
#' @param room Number: about how many would fit.
#' @noRd
ticks_within <- function(limits, room) {
  ticks <- pretty(limits, max(2, min(5, room)))
  ticks <- ticks[ticks >= limits[1] & ticks <= limits[2]]
  if (length(ticks) > 0) ticks else signif(mean(limits), 4)
}

#' A colour bar to the right of a map
#' @param edges Numeric matrix: the limits of x and y, in its rows.
#' @param zlim Numeric vector of two.
#' @param col Character vector of colours.
#' @param line Number: the inches in a line of text.
#' @noRd
draw_colour_bar <- function(edges, zlim, col, line) {
  x <- edges[1, 2] + graphics::xinch(c(0.5, 1.3, 1.5) * line)
  tall <- max(diff(edges[2, ]), graphics::yinch(5 * line))
  y <- mean(edges[2, ]) + c(-0.5, 0.5) * tall
  steps <- seq(y[1], y[2], length.out = length(col) + 1)[seq_along(col)]
  graphics::rect(x[1], steps, x[2], y[2], col = col, border = NA, xpd = NA)
  graphics::rect(x[1], y[1], x[2], y[2], xpd = NA)
  ticks <- ticks_within(zlim, tall / graphics::yinch(2 * line))
  at <- y[1] + (ticks - zlim[1]) / diff(zlim) * tall
  graphics::segments(x[2], at, x[3], xpd = NA)
  graphics::text(x[3], at, format(ticks), pos = 4, offset = 0.2, xpd = NA)
}

#' An image at true aspect, with a colour bar
#' @param z Numeric matrix, with x along its rows.
#' @param edges Numeric matrix: the outer edges in x and y, in its rows.
#' @param labels List with `main`, `xlab` and `ylab`.
#' @param zlim `NULL`, or a numeric vector of two. Values beyond it are clamped.
#' @param col `NULL`, or a character vector of colours.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_image <- function(z, edges, labels, zlim = NULL, col = NULL, ...) {
  zlim <- zlim %||% value_range(z)
  col <- col %||% grDevices::hcl.colors(128)
  raster <- grDevices::dev.capabilities("rasterImage")$rasterImage
  draw_map(edges, function() {
    graphics::image(
      seq(edges[1, 1], edges[1, 2], length.out = nrow(z) + 1),
      seq(edges[2, 1], edges[2, 2], length.out = ncol(z) + 1),
      pmin(pmax(z, zlim[1]), zlim[2]),
      zlim = zlim, col = col, add = TRUE, useRaster = identical(raster, "yes")
    )
  }, zlim, col, labels, ...)
}

#' Curves with a legend if there are several
#' @param x Numeric vector.
#' @param y Numeric matrix with a named column per curve.
#' @param labels List with `xlab` and `ylab`, and any other plot arguments.
#' @param col `NULL`, or a character vector of colours.
#' @param legend String: where the legend goes.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_curves <- function(x, y, labels, col = NULL, legend = "topright", ...) {
  col <- rep_len(col %||% line_colours(ncol(y)), ncol(y))
  open_plot(c(labels, list(x = range(x), y = value_range(y))), ...)
  graphics::matlines(
    x, y, col = col, lty = 1, type = if (length(x) > 1) "l" else "p"
  )
  if (ncol(y) > 1) {
    graphics::legend(
      legend, colnames(y), col = col, lty = 1, bg = "white", cex = 0.85
    )
  }
}
