# What the vignettes share: their set-up, the tables, and three kinds of plot.

library(circembed)
options(cli.progress_show_after = Inf)
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 80,
  dev = "jpeg", dev.args = list(quality = 88)
)

sweep_table <- function(name) {
  utils::read.csv(
    system.file("figures", paste0(name, ".csv"), package = "circembed")
  )
}

panels <- function(rows, columns, below = 0) {
  par(
    mfrow = c(rows, columns), mar = c(3.2, 3.2, 2, 0.8), mgp = c(2, 0.7, 0),
    oma = c(below, 0, 0, 0)
  )
}

style_colours <- c("black", "#D55E00", "#0072B2", "#009E73", "#CC79A7")

# A panel per value of the column `by`, with a curve per method. `labels` names
# the methods, for one legend under the panels.
curve_panels <- function(table, x, y, by, labels, xlab, ylab, columns = 3,
                         ...) {
  groups <- split(table, factor(table[[by]], unique(table[[by]])))
  panels(ceiling(length(groups) / columns), columns, below = 3)
  styles <- seq_along(labels)
  for (name in names(groups)) {
    group <- groups[[name]]
    plot(
      table[[x]], table[[y]], type = "n", xlab = xlab, ylab = ylab,
      main = paste(by, "=", name), ...
    )
    for (i in styles) {
      rows <- group[group$method == names(labels)[i], ]
      lines(
        rows[[x]], rows[[y]], type = "o", col = style_colours[i], pch = i,
        lty = i
      )
    }
  }
  par(fig = c(0, 1, 0, 1), oma = rep(0, 4), mar = rep(0, 4), new = TRUE)
  plot.new()
  legend(
    "bottom", labels,
    col = style_colours, pch = styles, lty = styles, ncol = 3, bty = "n",
    text.width = 1.15 * max(strwidth(labels))
  )
}

# Classes of `radius` over the plane of shape and theta; white where it is NA.
radius_map <- function(table, breaks, labels, xlab, main) {
  z <- tapply(table$radius, table[c("shape", "theta")], c)
  colours <- grDevices::hcl.colors(length(labels), "Viridis", rev = TRUE)
  image(
    sort(unique(table$shape)), log10(sort(unique(table$theta))), z,
    breaks = breaks, col = colours, xlab = xlab, ylab = "theta", main = main,
    yaxt = "n", xlim = c(0.05, 2.9)
  )
  axis(2, log10(c(0.1, 0.3, 1, 3, 10)), c(0.1, 0.3, 1, 3, 10))
  legend(
    "right", c(labels, "fails"),
    fill = c(colours, "white"), title = "radius", bty = "n", cex = 0.85
  )
}
