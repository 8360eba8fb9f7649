#' Plot fields
#'
#' One axis gives lines, two give images at true aspect, and three give slices
#' at fixed z. Scattered points are coloured by value. Several fields share one
#' colour scale. Each variable or time has a panel, and each variable its own
#' scale. The plot of a sampler shows one field drawn from it, and leaves
#' R's random number stream as it was.
#'
#' @param x A [random_field], a `field_sampler`, or a [field_summary()].
#' @param which Whole numbers: the fields to show. By default as many as fit
#'   in 9 panels.
#' @param slices Whole numbers: in 3-D, the nodes on the z axis to show. By
#'   default three, evenly spread.
#' @param zlim `NULL`, or two increasing numbers: the range of the colours.
#' @param col `NULL`, or a character vector of colours.
#' @param main `NULL`, or a character vector: a title per field.
#' @param ... Graphical parameters for [plot()].
#' @param components Whole numbers or names: the variables or times to show. By
#'   default up to 9, evenly spread, or 3 for a summary.
#' @return `x`, invisibly. After a single panel, [points()] and the like add to
#'   it.
#' @examples
#' model <- cov_matern(nu = 1, scale = 0.1)
#' plot(rfield(3, model, field_grid(500, extent = 1)))
#' plot(rfield(4, model, field_grid(c(100, 60), spacing = 0.01)))
#' plot(rfield(1, model, field_grid(c(32, 32, 32), extent = 1)))
#' @export
plot.random_field <- function(x, which = NULL, slices = NULL, zlim = NULL,
                              col = NULL, main = NULL, ..., components = NULL) {
  places <- field_places(x)
  panels <- field_panels(x, which, components)
  if (place_axes(places) == 1) {
    draw_profiles(panels, places, list(main = main[1], ylim = zlim), col, ...)
    return(invisible(x))
  }
  titles <- rep_len(main %||% panels$titles, length(panels$titles))
  limits <- lapply(panels$scale, function(scale) {
    own <- zlim %||% value_range(panels$values[, panels$scale == scale])
    check_positive(diff(check_number(own, "zlim", lengths = 2)), "diff(zlim)")
    own
  })
  if (is_grid(places)) {
    draw_slices(panels$values, places, slices, titles, limits, col, ...)
  } else {
    with_panels(length(titles), function(i) {
      draw_points(panels$values[, i], places, titles[i], limits[[i]], col, ...)
    })
  }
  invisible(x)
}

# The panels that a plot shows unless asked for more.
usual_panels <- 9

#' The `values` to show, in columns, with their `titles`, their `component`, and
#' the `scale` that they share
#' @param x A `random_field`.
#' @param which,components The user's arguments, checked here.
#' @noRd
field_panels <- function(x, which, components) {
  places <- field_places(x)
  room <- if (place_axes(places) == 3) usual_panels / 3 else usual_panels
  labels <- component_names(places)
  total <- component_count(places)
  if (is.character(components)) {
    components <- match(
      vapply(components, check_choice, "", "components", labels), labels
    )
  }
  components <- components %||% unique(round(seq(1, total, length.out = room)))
  components <- check_count(
    components, "components", 1, total, max(1, length(components))
  )
  count <- check_count(field_count(x), "the number of fields")
  which <- which %||% seq_len(min(count, max(room %/% length(components), 1)))
  which <- check_count(which, "which", 1, count, max(1, length(which)))
  shown <- expand.grid(component = components, field = seq_along(which))
  titled <- length(which) > 1 || !is.null(dimnames(x)[[length(dim(x))]])
  titles <- list(
    if (is.numeric(places[["times"]])) paste("time", labels) else labels,
    if (titled) field_names(x)[which]
  )
  titles <- Filter(length, Map(`[`, titles, shown))
  values <- matrix(field_columns(x, which), place_count(places))
  list(
    values = values[, shown$component + total * (shown$field - 1),
      drop = FALSE],
    titles = rep_len(c(do.call(paste, c(titles, sep = ", ")), ""), nrow(shown)),
    component = labels[shown$component],
    scale = shown$component * !is.null(places[["variables"]])
  )
}

#' Curves along one axis, with a panel for each variable
#' @param panels List, from field_panels().
#' @param places A `field_grid` or `field_points` with one axis.
#' @param labels List with any `main` and `ylim`.
#' @param col,... As for draw_curves().
#' @noRd
draw_profiles <- function(panels, places, labels, col, ...) {
  at <- place_coordinates(places)[, 1]
  colnames(panels$values) <- panels$titles
  scales <- unique(panels$scale)
  with_panels(length(scales), function(i) {
    own <- panels$scale == scales[i]
    what <- if (scales[i] > 0) panels$component[own][1] else "value"
    draw_curves(
      sort(at), panels$values[order(at), own, drop = FALSE],
      c(labels, xlab = "x", ylab = what), col, ...
    )
  })
}

#' The titles of a map
#' @param places A `field_grid` or `field_points`.
#' @param main String.
#' @noRd
map_labels <- function(places, main) {
  axes <- if (is_sphere(places)) c("longitude", "latitude") else axis_names
  list(main = main, xlab = axes[1], ylab = axes[2])
}

#' One image per field and slice
#' @param values Double matrix with a column per field.
#' @param grid A `field_grid` of two or three axes.
#' @param slices The user's argument, checked here.
#' @param main Character vector.
#' @param zlim List: the range of each field's colours.
#' @param col,... As for draw_image().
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
      cell_edges(grid)[1:2, ], map_labels(grid, toString(title[nzchar(title)])),
      zlim[[panels$field[i]]], col, ...
    )
  })
}

#' Points coloured by value; in 3-D, as seen from above
#' @param values Double vector.
#' @param places A `field_points`.
#' @param main String.
#' @param zlim,col,... As for draw_image().
#' @noRd
draw_points <- function(values, places, main, zlim, col, ...) {
  coords <- places$coords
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
  }, zlim, col, map_labels(places, main), ...)
}

#' @rdname plot.random_field
#' @export
plot.field_sampler <- function(x, main = NULL, ...) {
  sampler <- check_sampler(x, "x")
  main <- main %||% if (!has_components(sampler$where)) {
    paste0(
      "Method \"", sampler$method, "\", error ", format_number(sampler$error, 2)
    )
  }
  plot(simulate(sampler, seed = 1), main = main, ...)
  invisible(x)
}

#' @rdname plot.random_field
#' @export
plot.field_summary <- function(x, ..., components = NULL) {
  layers <- summary_layers(x)
  places <- field_places(layers)
  middle <- if (length(places[["dim"]]) == 3) ceiling(places$dim[3] / 2)
  components <- components %||%
    unique(round(seq(1, component_count(places), length.out = 3)))
  count <- length(components)
  with_panels(field_count(layers) * count, function(i) {
    plot(
      layers, which = (i - 1) %/% count + 1, slices = middle, ...,
      components = components[(i - 1) %% count + 1]
    )
  })
  invisible(x)
}
