#' @rdname empirical_variogram
#' @export
plot.empirical_variogram <- function(x, model = NULL, ...) {
  check_count(nrow(x), "the number of bins with pairs")
  ids <- unique(x[["id"]]) %||% ""
  model <- if (!is.null(model)) check_model(model)
  entries <- model_entries(model, x[["id"]])
  rows <- x
  rows$band <- attr(x, "band")[rownames(x), ]
  with_panels(length(ids), function(i) {
    bins <- if (is.null(x[["id"]])) rows else rows[x[["id"]] == ids[i], ]
    draw_variogram(bins, attr(x, "axes"), model, entries[i], ids[i], ...)
  })
  invisible(x)
}

#' Which entry of a model's matrix each pair of variables is
#' @param model `NULL`, or a `cov_model`.
#' @param ids `NULL` for one variable, or a character vector.
#' @noRd
model_entries <- function(model, ids) {
  variables <- model[["variables"]]
  if (is.null(variables) && (is.null(ids) || is.null(model))) {
    return(rep(1, max(1, length(ids))))
  }
  labels <- outer(variables, variables, paste, sep = ".")
  diag(labels) <- variables
  entries <- match(unique(ids), labels)
  if (is.null(ids) || anyNA(entries)) {
    abort_about("model", "must have the same variables as `x`.")
  }
  entries
}

#' One panel of an empirical semivariogram
#' @param x Data frame: its rows, with any `band`.
#' @param axes Integer.
#' @param model `NULL`, or a `cov_model`.
#' @param entry Integer, from model_entries().
#' @param main String.
#' @param ... The user's arguments for the plot.
#' @param col,pch Vectors: the colour and symbol of each direction.
#' @noRd
draw_variogram <- function(x, axes, model, entry, main, ..., col = NULL,
                           pch = 16) {
  angles <- unique(x$azimuth)
  col <- rep_len(col %||% line_colours(length(angles)), length(angles))
  pch <- rep_len(pch, length(angles))
  log <- list(...)[["log"]]
  distance <- curve_distances(max(x$distance), log)
  curves <- if (!is.null(model)) {
    vapply(angles, function(angle) {
      values <- mean_semivariogram(angle, model, distance, axes)
      matrix(values, length(distance))[, entry]
    }, distance)
  }
  band <- x[["band"]]
  key <- variogram_key(angles, col, pch, !is.null(curves), !is.null(band))
  open_with_legend(list(
    x = axis_limits(c(x$distance, if (!is.null(curves)) distance), "x", log),
    y = axis_limits(c(x$gamma, curves, unlist(band)), "y", log),
    xlab = "distance", ylab = "semivariogram", main = main
  ), key, ...)
  direction <- match(x$azimuth, angles)
  if (!is.null(band)) {
    draw_variogram_bands(x$distance, band, direction, col)
  }
  if (!is.null(curves)) {
    graphics::matlines(distance, curves, col = col, lty = 1)
  }
  graphics::points(
    x$distance, x$gamma, pch = pch[direction], col = col[direction]
  )
}

#' The arguments for a panel's legend, or `NULL` if it needs none
#' @param angles Numeric vector: the azimuths, or `NA` for all directions.
#' @param col,pch Vectors: the colour and symbol of each.
#' @param has_model,has_band Logicals: does the panel show those too?
#' @noRd
variogram_key <- function(angles, col, pch, has_model, has_band) {
  shown <- c(rep(TRUE, length(angles)), has_model, has_band)
  if (sum(shown) == 1 && anyNA(angles)) {
    return(NULL)
  }
  labels <- ifelse(is.na(angles), "empirical", paste("azimuth", angles))
  entries <- list(
    legend = c(labels, "model", "90% of fields"), pch = c(pch, NA, 15),
    col = c(col, "black", "grey80"), lty = c(rep(0, length(angles)), 1, 0)
  )
  take_rows(entries, shown)
}

#' Shade the band of each direction
#' @param distance Double vector: that of each bin.
#' @param band Data frame with each bin's `lower` and `upper` limit.
#' @param direction Integer vector: the number of each bin's direction.
#' @param col Vector: the colour of each direction.
#' @noRd
draw_variogram_bands <- function(distance, band, direction, col) {
  for (bins in split(seq_along(direction), direction)) {
    shade <- grDevices::adjustcolor(col[direction[bins[1]]], alpha.f = 0.2)
    graphics::polygon(
      distance[c(bins, rev(bins))], c(band$lower[bins], band$upper[rev(bins)]),
      col = shade, border = NA
    )
  }
}

#' A semivariogram in one direction, or averaged over all
#' @param angle Number, or `NA` for all directions.
#' @param model A `cov_model`.
#' @param distance Double vector.
#' @param axes Integer.
#' @noRd
mean_semivariogram <- function(angle, model, distance, axes) {
  directions <- if (axes == 1) {
    matrix(1)
  } else if (is.na(angle)) {
    even_directions(90, planar = axes == 2)[seq_len(axes), ]
  } else {
    cbind(azimuth_vector(angle, axes))
  }
  rowMeans(
    apply(directions, 2, function(u) semivariogram(model, distance %o% u))
  )
}
