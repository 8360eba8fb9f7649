#' Plot fields
#'
#' One axis gives lines, two give images at true aspect, and three give slices
#' at fixed z. Scattered points are coloured by value. Several fields share one
#' colour scale. The plot of a sampler shows one field drawn from it, and leaves
#' R's random number stream as it was.
#'
#' @param x A [random_field], a `field_sampler`, or a [field_summary()].
#' @param which Whole numbers: the fields to show. By default the first 9, or in
#'   3-D the first 3.
#' @param slices Whole numbers: in 3-D, the nodes on the z axis to show. By
#'   default three, evenly spread.
#' @param zlim `NULL`, or two increasing numbers: the range of the colours.
#' @param col `NULL`, or a character vector of colours.
#' @param main `NULL`, or a character vector: a title per field.
#' @param ... Graphical parameters for [plot()].
#' @return `x`, invisibly. After a single panel, [points()] and the like add to
#'   it.
#' @examples
#' model <- cov_matern(nu = 1, scale = 0.1)
#' plot(rfield(3, model, field_grid(500, extent = 1)))
#' plot(rfield(4, model, field_grid(c(100, 60), spacing = 0.01)))
#' plot(rfield(1, model, field_grid(c(32, 32, 32), extent = 1)))
#' @export
plot.random_field <- function(x, which = NULL, slices = NULL, zlim = NULL,
                              col = NULL, main = NULL, ...) {
  places <- field_places(x)
  axes <- place_axes(places)
  count <- check_count(field_count(x), "the number of fields")
  which <- which %||% seq_len(min(count, if (axes == 3) 3 else 9))
  which <- check_count(which, "which", 1, count, max(1, length(which)))
  values <- field_columns(x, which)
  if (axes == 1) {
    at <- place_coordinates(places)[, 1]
    labels <- list(xlab = "x", ylab = "value", main = main[1], ylim = zlim)
    draw_curves(sort(at), values[order(at), , drop = FALSE], labels, col, ...)
    return(invisible(x))
  }
  titled <- length(which) > 1 || !is.null(dimnames(x))
  main <- rep_len(main %||% if (titled) colnames(values) else "", length(which))
  zlim <- check_number(zlim %||% value_range(values), "zlim", lengths = 2)
  check_positive(diff(zlim), "diff(zlim)")
  if (is_grid(places)) {
    draw_slices(values, places, slices, main, zlim, col, ...)
  } else {
    with_panels(length(which), function(i) {
      draw_points(values[, i], places$coords, main[i], zlim, col, ...)
    })
  }
  invisible(x)
}

#' One image per field and slice
#' @param values Double matrix with a column per field.
#' @param grid A `field_grid` of two or three axes.
#' @param slices The user's argument, checked here.
#' @param main Character vector.
#' @param zlim,col,... As for draw_image().
#' @noRd
draw_slices <- function(values, grid, slices, main, zlim, col, ...) {
  depth <- c(grid$dim, 1)[3]
  slices <- slices %||% unique(round(seq(1, depth, length.out = 3)))
  slices <- check_count(slices, "slices", 1, depth, max(1, length(slices)))
  dim(values) <- c(grid$dim[1:2], depth, ncol(values))
  panels <- expand.grid(slice = slices, field = seq_along(main))
  with_panels(nrow(panels), function(i) {
    slice <- panels$slice[i]
    title <- c(main[panels$field[i]], if (length(grid$dim) == 3) {
      paste("z =", format_number(grid_axes(grid)$z[slice], 3))
    })
    draw_image(
      matrix(values[, , slice, panels$field[i]], grid$dim[1]),
      cell_edges(grid)[1:2, ],
      list(main = toString(title[nzchar(title)]), xlab = "x", ylab = "y"),
      zlim, col, ...
    )
  })
}

#' Points coloured by value; in 3-D, as seen from above
#' @param values Double vector.
#' @param coords Double matrix.
#' @param main String.
#' @param zlim,col,... As for draw_image().
#' @noRd
draw_points <- function(values, coords, main, zlim, col, ...) {
  col <- col %||% grDevices::hcl.colors(128)
  edges <- rbind(value_range(coords[, 1]), value_range(coords[, 2]))
  edges <- edges + rep(c(-0.03, 0.03), each = 2) * max(edges[, 2] - edges[, 1])
  shade <- findInterval(
    values, seq(zlim[1], zlim[2], length.out = length(col) + 1),
    all.inside = TRUE
  )
  upward <- order(coords[, ncol(coords)])
  draw_map(edges, function() {
    graphics::points(
      coords[upward, 1:2, drop = FALSE],
      pch = 16, col = col[shade[upward]],
      cex = max(0.3, min(1.3, 40 / sqrt(length(values))))
    )
  }, zlim, col, list(main = main, xlab = "x", ylab = "y"), ...)
}

#' @rdname plot.random_field
#' @export
plot.field_sampler <- function(x, main = NULL, ...) {
  sampler <- check_sampler(x, "x")
  main <- main %||% paste0(
    "Method \"", sampler$method, "\", error ", format_number(sampler$error, 2)
  )
  plot(simulate(sampler, seed = 1), main = main, ...)
  invisible(x)
}

#' @rdname plot.random_field
#' @export
plot.field_summary <- function(x, ...) {
  layers <- summary_layers(x)
  grid <- field_places(layers)
  middle <- if (length(grid[["dim"]]) == 3) ceiling(grid$dim[3] / 2)
  with_panels(field_count(layers), function(i) {
    plot(layers, which = i, slices = middle, main = field_names(layers)[i], ...)
  })
  invisible(x)
}
