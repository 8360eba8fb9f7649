#' Plot fields
#'
#' One axis gives lines, two give images at true aspect, and three give slices
#' at fixed z. Scattered points are coloured by value. Several fields share one
#' colour bar. Each variable or time has a panel, and each variable its own
#' bar. The plot of a sampler shows one field drawn from it, and leaves
#' R's random number stream as it was.
#'
#' @param x A [random_field], a `field_sampler`, or a [field_summary()].
#' @param which Integers: the fields to show. By default as many as fit
#'   in 9 panels.
#' @param slices Integers: in 3-D, the nodes on the z axis to show. By
#'   default three, evenly spread.
#' @param zlim `NULL`, or two increasing numbers: the range of the colours.
#' @param col `NULL`, or a character vector of colours.
#' @param main `NULL`, or a character vector: a title per field.
#' @param ... Graphical parameters for [plot()].
#' @param components Integers or names: the variables or times to show. By
#'   default up to 9, evenly spread, or 3 for a summary.
#' @param zlab `NULL`, or a character vector: the title of each colour bar.
#' @return `x`, invisibly. After a single panel, [points()] and the like add to
#'   it.
#' @examples
#' model <- cov_matern(nu = 1, scale = 0.1)
#' plot(rfield(3, model, field_grid(500, extent = 1)))
#' plot(rfield(4, model, field_grid(c(100, 60), spacing = 0.01)))
#' plot(rfield(1, model, field_grid(c(32, 32, 32), extent = 1)))
#' @export
plot.random_field <- function(x, which = NULL, slices = NULL, zlim = NULL,
                              col = NULL, main = NULL, ..., components = NULL,
                              zlab = NULL) {
  draw_panels(
    field_panels(x, which, components), field_places(x), slices, zlim, col,
    main, ..., zlab = zlab
  )
  invisible(x)
}

#' Draw some values of fields
#' @param panels List, from field_panels().
#' @param places A `field_grid` or `field_points`.
#' @param slices,zlim,col,main,...,zlab The user's arguments, checked here.
#' @noRd
draw_panels <- function(panels, places, slices = NULL, zlim = NULL, col = NULL,
                        main = NULL, ..., zlab = NULL) {
  if (!is.null(zlab)) {
    panels$names <- rep_len(zlab, max(panels$scale))[panels$scale]
  }
  if (place_axes(places) == 1) {
    return(draw_profiles(
      panels, places, list(main = main[1], ylim = zlim), col, ...
    ))
  }
  main <- if (is.language(main)) as.expression(main) else main
  titles <- rep_len(main %||% panels$titles, length(panels$titles))
  col <- col %||% map_colours()
  edges <- map_edges(places)
  blocks <- lapply(split(seq_along(titles), panels$scale), function(own) {
    limits <- zlim %||% value_range(panels$values[, own])
    check_positive(
      diff(check_number(limits, "zlim", lengths = 2)), "diff(zlim)"
    )
    maps <- lapply(own, function(i) {
      if (is_grid(places)) {
        slice_panels(panels$values[, i], titles[i], places, slices, col)
      } else {
        list(point_panel(panels$values[, i], titles[i], places, col))
      }
    })
    list(
      panels = unlist(maps, recursive = FALSE), zlim = limits,
      name = panels$names[own[1]]
    )
  })
  axes <- if (is_sphere(places)) c("longitude", "latitude") else axis_names
  draw_maps(blocks, edges, col, list(xlab = axes[1], ylab = axes[2]), ...)
}

# The panels that a plot shows unless asked for more.
usual_panels <- 9

#' The `values` to show, in columns, with their `titles`, the number of the
#' `scale` that each shares, and the `names` of those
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
  named <- !is.null(dimnames(x)[[length(dim(x))]])
  several <- !is.null(places[["variables"]])
  # A lone layer's name goes on its colour bar, as a variable's does.
  what <- if (named && length(which) == 1) field_names(x)[which]
  titles <- list(
    if (is.numeric(places[["times"]])) paste("time", labels) else labels,
    if (length(which) > 1) field_names(x)[which]
  )
  titles <- Filter(length, Map(`[`, titles, shown))
  names <- if (several) trimws(paste(labels[shown$component], what)) else what
  columns <- shown$component + total * (shown$field - 1)
  values <- matrix(field_columns(x, which), place_count(places))
  list(
    values = values[, columns, drop = FALSE],
    titles = rep_len(c(do.call(paste, c(titles, sep = ", ")), ""), nrow(shown)),
    names = rep_len(names %||% "value", nrow(shown)),
    scale = if (several) match(shown$component, components) else 1 + 0 * columns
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
    draw_curves(
      sort(at), panels$values[order(at), own, drop = FALSE],
      c(labels, xlab = "x", ylab = panels$names[own][1]), col, ...
    )
  })
}

#' The limits of x and y on a map, in rows
#' @param places A `field_grid` or `field_points`.
#' @noRd
map_edges <- function(places) {
  if (is_grid(places)) {
    return(cell_edges(places)[1:2, ])
  }
  edges <- t(apply(places$coords[, 1:2, drop = FALSE], 2, value_range))
  edges + rep(c(-0.03, 0.03), each = 2) * max(edges[, 2] - edges[, 1])
}

#' The panels of one field: its image, or one for each slice
#' @param values Double vector.
#' @param title String.
#' @param grid A `field_grid` of two or three axes.
#' @param slices The user's argument, checked here.
#' @param col Character vector of colours.
#' @noRd
slice_panels <- function(values, title, grid, slices, col) {
  depth <- c(grid$dim, 1)[3]
  slices <- slices %||% unique(round(seq(1, depth, length.out = 3)))
  slices <- check_count(slices, "slices", 1, depth, max(1, length(slices)))
  dim(values) <- c(grid$dim[1:2], depth)
  lapply(slices, function(slice) {
    height <- if (length(grid$dim) == 3) {
      paste("z =", format_number(grid_axes(grid)$z[slice], 3))
    }
    if (!is.null(height)) {
      title <- toString(c(title[nzchar(title)], height))
    }
    z <- matrix(values[, , slice], grid$dim[1])
    list(title = title, fill = image_fill(z, map_edges(grid), col))
  })
}

#' The panel of points coloured by value; in 3-D, as seen from above
#' @inheritParams slice_panels
#' @param places A `field_points`.
#' @noRd
point_panel <- function(values, title, places, col) {
  force(values)
  coords <- places$coords
  list(title = title, fill = function(zlim) {
    shade <- findInterval(
      values, seq(zlim[1], zlim[2], length.out = length(col) + 1),
      all.inside = TRUE
    )
    upward <- order(coords[, ncol(coords)])
    graphics::points(
      coords[upward, 1:2, drop = FALSE],
      pch = 16, col = col[shade[upward]],
      cex = max(0.3, min(1.3, 40 / sqrt(length(values))))
    )
  })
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
  components <- components %||%
    unique(round(seq(1, component_count(places), length.out = 3)))
  each <- lapply(seq_len(field_count(layers)), function(i) {
    panels <- field_panels(layers, i, components)
    panels$scale <- panels$scale + (i - 1) * max(panels$scale)
    panels
  })
  panels <- do.call(Map, c(list(c), each))
  panels$values <- matrix(panels$values, place_count(places))
  middle <- if (length(places[["dim"]]) == 3) ceiling(places$dim[3] / 2)
  draw_panels(panels, places, middle, ...)
  invisible(x)
}
