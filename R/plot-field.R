#' Plot fields
#'
#' One axis gives lines, two give images at true aspect, and three give slices
#' at fixed z. Scattered points are coloured by value. Several fields share one
#' colour bar. Each variable or time has a panel, and each variable its own
#' bar. A message says if some are left out. The plot of a sampler shows one
#' field, with up to 5000 data as circles on the same scale, and leaves R's
#' random numbers as they were. [image()], [contour()] and [persp()] show the
#' first field of a grid.
#'
#' @param x A [random_field], a `field_sampler`, a [field_summary()], or the
#'   mean and variance from [predict()][predict.field_sampler].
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
#' contour(rfield(1, model, field_grid(c(50, 50), extent = 1)))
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

#' Draw some values of fields. Bars of the same name have the same limits.
#' @param panels List, from field_panels().
#' @param places A `field_grid` or `field_points`.
#' @param slices,zlim,col,main,...,zlab The user's arguments, checked here.
#' @noRd
draw_panels <- function(panels, places, slices = NULL, zlim = NULL, col = NULL,
                        main = NULL, ..., zlab = NULL) {
  alike <- panels$names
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
  col <- col %||% map_colours
  maps_of <- if (is_grid(places)) slice_panels else point_panels
  blocks <- lapply(split(seq_along(titles), panels$scale), function(block) {
    limits <- zlim %||% value_range(panels$values[, alike == alike[block[1]]])
    check_positive(
      diff(check_number(limits, "zlim", lengths = 2)), "diff(zlim)"
    )
    maps <- lapply(block, function(i) {
      maps_of(
        panels$values[, i], panels$data[[i]], titles[i], places, slices, col
      )
    })
    list(
      panels = do.call(c, maps), zlim = limits, name = panels$names[block[1]]
    )
  })
  draw_maps(blocks, map_edges(places), col, axis_labels(places), ...)
}

#' The `xlab` and `ylab` of a map
#' @param places A `field_grid` or `field_points`.
#' @noRd
axis_labels <- function(places) {
  if (is_sphere(places)) {
    return(list(xlab = "longitude", ylab = "latitude"))
  }
  list(xlab = "x coordinate", ylab = "y coordinate")
}

# The panels that a plot shows unless asked for more.
usual_panels <- 9

#' The `values` to show, in columns, with their `titles` and `data`, the number
#' of the `scale` that each shares, and the `names` of those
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
  components <- chosen_panels(components, "components", total, room)
  count <- check_count(field_count(x), "the number of fields")
  room <- max(room %/% length(components), 1)
  which <- chosen_panels(which, "which", count, room, min(count, room))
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
    data = lapply(shown$component, data_marks, attr(x, "data"), places),
    scale = if (several) {
      match(shown$component, components)
    } else {
      rep(1, length(columns))
    }
  )
}

#' The user's choice of panels; or else some, and a message if that is not all
#' @param chosen `NULL`, or any R object.
#' @param name String: the argument.
#' @param total,room,last Integers: how many there are, how many fit, and the
#'   last to show.
#' @noRd
chosen_panels <- function(chosen, name, total, room, last = total) {
  if (is.null(chosen)) {
    chosen <- unique(round(seq(1, last, length.out = room)))
    if (length(chosen) < total) {
      what <- c(which = "fields", components = "times or variables")[name]
      inform(
        "Showing ", length(chosen), " of ", total, " ", what, ". Choose with `",
        name, "`."
      )
    }
  }
  check_count(chosen, name, 1, total, max(1, length(chosen)))
}

# More data than this would hide the map.
most_marks <- 5000

#' The coordinates and the value of the data that are nearest to a component
#' @param component Integer.
#' @param given `NULL`, or observations.
#' @param places A `field_grid` or `field_points`.
#' @noRd
data_marks <- function(component, given, places) {
  if (!is.null(given) && length(given$values) <= most_marks) {
    shown <- nearest_component(given$coords, places) == component
    at <- given$coords[shown, seq_len(place_axes(places)), drop = FALSE]
    cbind(at, given$values[shown])
  }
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
      c(labels, xlab = "x coordinate", ylab = panels$names[own][1]), col, ...
    )
    graphics::points(do.call(rbind, panels$data[own]), pch = 21, bg = "white")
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
#' @param data `NULL`, or a matrix from data_marks().
#' @param title String.
#' @param places A `field_grid` of two or three axes.
#' @param slices The user's argument, checked here.
#' @param col Character vector of colours.
#' @noRd
slice_panels <- function(values, data, title, places, slices, col) {
  depth <- c(places$dim, 1)[3]
  slices <- slices %||% unique(round(seq(1, depth, length.out = 3)))
  slices <- check_count(slices, "slices", 1, depth, max(1, length(slices)))
  dim(values) <- c(places$dim[1:2], depth)
  lapply(slices, function(slice) {
    if (length(places$dim) == 3) {
      height <- grid_axes(places)$z[slice]
      title <- c(title[nzchar(title)], paste("z =", format_number(height, 3)))
      title <- toString(title)
      near <- abs(data[, 3] - height) <= places$spacing[3] / 2
      data <- data[near, , drop = FALSE]
    }
    z <- matrix(values[, , slice], places$dim[1])
    list(title = title, fill = function(zlim) {
      image_fill(z, map_edges(places), col)(zlim)
      draw_dots(data, zlim, col, TRUE)
    })
  })
}

#' The panel of points coloured by value; in 3-D, as seen from above
#' @inheritParams slice_panels
#' @param places A `field_points`.
#' @noRd
point_panels <- function(values, data, title, places, slices, col) {
  upward <- order(places$coords[, place_axes(places)])
  dots <- cbind(places$coords, values)[upward, , drop = FALSE]
  force(data)
  list(list(title = title, fill = function(zlim) {
    draw_dots(dots, zlim, col, FALSE)
    draw_dots(data, zlim, col, TRUE)
  }))
}

#' Dots in the colours of their values
#' @param dots `NULL`, or a matrix with x and y first, and the value last.
#' @param zlim,col The range of the colours, and the colours.
#' @param ringed Logical: draw a ring around each?
#' @noRd
draw_dots <- function(dots, zlim, col, ringed) {
  if (length(dots) > 0) {
    breaks <- seq(zlim[1], zlim[2], length.out = length(col) + 1)
    shade <- col[findInterval(dots[, ncol(dots)], breaks, all.inside = TRUE)]
    graphics::points(
      dots[, 1:2, drop = FALSE], pch = if (ringed) 21 else 16, bg = shade,
      col = if (ringed) "black" else shade,
      cex = max(0.3, min(1.3, (40 - 28 * ringed) / sqrt(nrow(dots))))
    )
  }
}
