# What the vignettes share: their set-up, the tables, and the style of their
# figures. None of the code that they show uses it.

library(circembed)
options(cli.progress_show_after = Inf)
has_ggplot <- requireNamespace("ggplot2", quietly = TRUE)
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 80,
  out.width = "100%", out.extra = "style='border: none'", dev = "png",
  # Maps ask for JPEG, or the installed package would be too large for CRAN.
  dev.args = list(jpeg = list(quality = 80)), margins = TRUE
)
knitr::knit_hooks$set(margins = function(before) {
  if (before) graphics::par(mar = c(3.2, 3.2, 1.6, 0.5), mgp = c(2, 0.7, 0))
  NULL
})
# A hidden chunk with `figure = TRUE` draws with ggplot2.
knitr::opts_hooks$set(figure = function(options) {
  utils::modifyList(options, list(
    echo = FALSE, eval = options$eval && has_ggplot
  ))
})

sweep_table <- function(name) {
  utils::read.csv(
    system.file("figures", paste0(name, ".csv"), package = "circembed")
  )
}

# A factor whose levels are `labels`, which are named for the values.
labelled <- function(x, labels) factor(x, names(labels), labels)

if (has_ggplot) {
  library(ggplot2)
  theme_set(theme_bw(11) + theme(
    legend.position = "bottom", panel.grid.minor = element_blank(),
    strip.background = element_blank(), legend.margin = margin(0, 0, 0, 0),
    panel.spacing.x = unit(1.5, "lines"), plot.margin = margin(6, 12, 6, 6)
  ))
}

# Colours that readers with any colour vision can tell apart.
line_colours <- c("#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7")

# The scales for a curve per method, with one legend.
method_scales <- function(rows = 1) {
  list(
    scale_colour_manual(NULL, values = line_colours, drop = FALSE),
    scale_shape_manual(NULL, values = c(16, 17, 15, 4, 1), drop = FALSE),
    scale_linetype_manual(NULL, values = c(1, 2, 4, 5, 3), drop = FALSE),
    guides(colour = guide_legend(nrow = rows))
  )
}

# A curve with points for each `method` of a table.
method_curves <- function(table, mapping, rows = 1) {
  ggplot(table, mapping) +
    aes(colour = method, shape = method, linetype = method) +
    geom_line(na.rm = TRUE) +
    geom_point(size = 1.4, na.rm = TRUE) +
    method_scales(rows)
}

# Facets titled "alpha = 0.5" and so on, in Greek.
alpha_strips <- function(alpha) paste("alpha ==", alpha)

# Plain numbers on a logarithmic axis.
plain <- function(x) {
  format(x, scientific = FALSE, drop0trailing = TRUE, trim = TRUE)
}

# The maps of a table with `x`, `y`, `value` and `panel`, under one colour bar.
maps <- function(table, name, columns, xlab = "x coordinate",
                 ylab = "y coordinate", ...) {
  ggplot(table, aes(x, y, fill = value)) +
    geom_raster() +
    facet_wrap(~panel, ncol = columns) +
    coord_equal(expand = FALSE) +
    scale_fill_viridis_c(name, ...) +
    labs(x = xlab, y = ylab) +
    theme(legend.position = "right", panel.grid = element_blank())
}

# Such a table for some named embeddings, at every `step`-th lag.
embedding_table <- function(embeddings, step) {
  do.call(rbind, Map(function(embedding, name) {
    table <- as.data.frame(embedding)
    table <- table[table$x %% step == 0 & table$y %% step == 0, ]
    panel <- factor(name, names(embeddings))
    data.frame(table[c("x", "y")], value = table$covariance, panel)
  }, embeddings, names(embeddings)))
}

# And for some named fields.
field_table <- function(fields) {
  do.call(rbind, Map(function(field, name) {
    table <- stats::setNames(as.data.frame(field), c("x", "y", "value"))
    data.frame(table, panel = factor(name, names(fields)))
  }, fields, names(fields)))
}

# Gneiting et al.'s radius over the plane of theta and shape. It is `NA` where
# the embedding fails.
radius_map <- function(table, breaks, labels) {
  families <- c(
    powered_exponential = "Powered~exponential~(alpha)", matern = "Matern~(nu)"
  )
  table$family <- labelled(table$family, families)
  table$x <- round(log10(table$theta), 1)
  table$class <- addNA(cut(table$radius, breaks, labels))
  levels(table$class)[length(labels) + 1] <- "fails"
  colours <- grDevices::hcl.colors(length(labels), "YlGnBu", rev = TRUE)
  theta <- c(0.1, 0.3, 1, 3, 10)
  ggplot(table, aes(x, shape)) +
    geom_tile(aes(fill = class), colour = "grey80", linewidth = 0.1) +
    facet_wrap(~family, labeller = label_parsed) +
    scale_fill_manual("Radius", values = c(colours, "grey55"), drop = FALSE) +
    scale_x_continuous(breaks = log10(theta), labels = theta) +
    coord_cartesian(expand = FALSE) +
    labs(x = expression("Inverse scale," ~ theta), y = "Shape parameter") +
    theme(legend.position = "right")
}
