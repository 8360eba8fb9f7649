# Base graphics that all the plots share.

# A layout whose last row is short must make the panels this much larger.
ragged_gain <- 1.2

#' For each number of columns, the `rows` that some panels take, and the
#' `weight` of that layout
#' @param count Number of panels.
#' @noRd
panel_grids <- function(count) {
  columns <- unique(ceiling(count / seq_len(count)))
  data.frame(
    columns = columns, rows = ceiling(count / columns),
    weight = ifelse(count %% columns == 0, 1, 1 / ragged_gain)
  )
}

#' The `column` and `row` of each panel, from 0. A short last row is centred.
#' @param count,columns Integers.
#' @noRd
panel_cells <- function(count, columns) {
  row <- (seq_len(count) - 1) %/% columns
  column <- (seq_len(count) - 1) %% columns
  last <- row == max(row)
  empty_cells <- columns - sum(last)
  column[last] <- column[last] + empty_cells / 2
  list(column = column, row = row)
}

# Panels of curves are laid out as if they were this much wider than high.
panel_aspect <- 1.2

#' Draw panels side by side, and restore the layout
#' @param count Number of panels.
#' @param draw Function of a panel's number.
#' @noRd
with_panels <- function(count, draw) {
  if (count > 1) {
    size <- graphics::par("din")
    grids <- panel_grids(count)
    side <- pmin(size[1] / grids$columns, panel_aspect * size[2] / grids$rows)
    grid <- grids[which.max(side * grids$weight), ]
    cells <- panel_cells(count, grid$columns)
    # Each panel spans two half columns, so that a short row can be centred.
    halves <- matrix(0, grid$rows, 2 * grid$columns)
    for (half in 1:2) {
      halves[cbind(cells$row + 1, 2 * cells$column + half)] <- seq_len(count)
    }
    saved <- graphics::par("mfrow", "cex", "mar", "mgp")
    on.exit(graphics::par(saved))
    graphics::layout(halves)
    graphics::par(mar = c(3.2, 3.2, 2, 0.8), mgp = c(2, 0.7, 0), cex = 0.8)
  }
  lapply(seq_len(count), draw)
  invisible()
}

#' A range of values that is never empty
#' @param values Numeric vector or array.
#' @noRd
value_range <- function(values) {
  finite <- values[is.finite(values)]
  limits <- if (length(finite) > 0) range(finite) else c(0, 0)
  margin <- if (limits[1] == limits[2]) max(1, abs(limits)) / 2 else 0
  limits + c(-margin, margin)
}

#' The limits of an axis that shows some values, and 0 if it can
#' @param values Numeric vector or array.
#' @param axis String: `"x"` or `"y"`.
#' @param log `NULL`, or a string: the axes that are logarithmic.
#' @param zero Logical: include 0 on a linear axis?
#' @noRd
axis_limits <- function(values, axis, log, zero = TRUE) {
  if (any(grepl(axis, log))) {
    exp(value_range(base::log(values[which(values > 0)])))
  } else {
    value_range(c(if (zero) 0, values))
  }
}

#' Colours that tell lines apart
#' @param count Integer.
#' @noRd
line_colours <- function(count) {
  if (count == 1) "black" else grDevices::hcl.colors(count, "Dark 3")
}

#' Start an empty plot, letting the user's arguments win
#' @param defaults Named list of arguments for [graphics::plot.default()].
#' @param ... The user's arguments.
#' @noRd
open_plot <- function(defaults, ...) {
  arguments <- utils::modifyList(list(type = "n"), defaults)
  arguments <- utils::modifyList(arguments, list(...))
  if (any(nzchar(arguments[["log"]]))) {
    check_choice(arguments[["log"]], "log", c("x", "y", "xy", "yx"))
  }
  do.call(graphics::plot.default, arguments, quote = TRUE)
}

#' Round numbers within some limits
#' @param limits Numeric vector of two.
#' @param room Number: about how many would fit.
#' @noRd
ticks_within <- function(limits, room) {
  # One tick alone would not show the scale, so ask for more until two are in.
  fewest <- max(2, min(5, floor(room)))
  for (count in fewest:6) {
    ticks <- pretty(limits, count)
    ticks <- ticks[ticks >= limits[1] & ticks <= limits[2]]
    if (length(ticks) > 1) {
      return(ticks)
    }
  }
  signif(mean(limits), 4)
}

# The size of a legend's text, the characters that its symbols take, the lines
# of padding in its band, and the largest share of the plot that the band takes.
legend_style <- c(cex = 0.85, symbol = 4.5, padding = 0.6, largest_band = 0.6)

#' Start an empty plot, with any legend in a band above the data
#' @param defaults Named list, as for open_plot(), with the ranges `x` and `y`.
#' @param key `NULL`, or a list of arguments for [graphics::legend()].
#' @param ... The user's arguments.
#' @noRd
open_with_legend <- function(defaults, key, ...) {
  if (is.null(key)) {
    return(open_plot(defaults, ...))
  }
  given <- utils::modifyList(defaults, list(...))
  cex <- legend_style[["cex"]]
  character <- cex * graphics::par("cex") * graphics::par("cin")
  text <- max(graphics::strwidth(key$legend, "inches", cex)) + character[1]
  width <- text + legend_style[["symbol"]] * character[1]
  region <- graphics::par("pin")
  rows <- ceiling(length(key$legend) / max(1, region[1] %/% width))
  height <- (rows + legend_style[["padding"]]) * character[2]
  band <- min(height / region[2], legend_style[["largest_band"]])
  logged <- grepl("y", given[["log"]] %||% "")
  limits <- given[["ylim"]] %||% given$y
  if (logged) {
    limits <- log(limits)
  }
  limits[2] <- limits[1] + diff(limits) / (1 - band)
  given$ylim <- if (logged) exp(limits) else limits
  open_plot(given)
  do.call(graphics::legend, c(key, list(
    x = "top", ncol = ceiling(length(key$legend) / rows), bty = "n", cex = cex,
    text.width = text * diff(graphics::par("usr")[1:2]) / region[1]
  )))
}

#' Curves, with a legend if there are several
#' @param x Numeric vector.
#' @param y Numeric matrix with a column per curve.
#' @param labels List with `xlab` and `ylab`, and any other plot arguments.
#' @param col `NULL`, or a character vector of colours.
#' @param ... The user's arguments for the plot.
#' @param lty,lwd Vectors: the lines' types and widths.
#' @noRd
draw_curves <- function(x, y, labels, col = NULL, ..., lty = 1, lwd = 1) {
  col <- rep_len(col %||% line_colours(ncol(y)), ncol(y))
  key <- if (ncol(y) > 1) {
    list(legend = colnames(y), col = col, lty = lty, lwd = lwd)
  }
  log <- list(...)[["log"]] %||% labels[["log"]]
  limits <- axis_limits(y, "y", log, zero = FALSE)
  open_with_legend(c(labels, list(x = range(x), y = limits)), key, ...)
  graphics::matlines(
    x, y, col = col, lty = lty, lwd = lwd,
    type = if (length(x) > 1) "l" else "p"
  )
}

#' The inches in a line of text
#' @noRd
line_inches <- function() {
  graphics::par("cin")[2] * graphics::par("cex")
}
