# The colour bar beside a block of maps; see new_map_block().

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
  # The bar's left and right edges, and the ends of its ticks.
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
