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
    own <- rows[(x[["id"]] %||% "") == ids[i], ]
    draw_variogram(own, attr(x, "axes"), model, entries[i], ids[i], ...)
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
  all <- outer(variables, variables, paste, sep = ".")
  diag(all) <- variables
  entries <- match(unique(ids), all)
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
  labels <- ifelse(is.na(angles), "empirical", paste("azimuth", angles))
  band <- x[["band"]]
  shown <- c(!logical(length(col)), !is.null(curves), !is.null(band))
  key <- if (sum(shown) > 1 || !anyNA(angles)) {
    take_rows(rows = shown, list(
      legend = c(labels, "model", "90% of fields"), pch = c(pch, NA, 15),
      col = c(col, "black", "grey80"), lty = c(0 * seq_along(col), 1, 0)
    ))
  }
  open_with_legend(list(
    x = axis_limits(c(x$distance, if (!is.null(curves)) distance), "x", log),
    y = axis_limits(c(x$gamma, curves, unlist(band)), "y", log),
    xlab = "distance", ylab = "semivariogram", main = main
  ), key, ...)
  direction <- match(x$azimuth, angles)
  for (own in if (!is.null(band)) split(seq_along(direction), direction)) {
    graphics::polygon(
      x$distance[c(own, rev(own))], c(band$lower[own], band$upper[rev(own)]),
      col = grDevices::adjustcolor(col[direction[own[1]]], 0.2), border = NA
    )
  }
  if (!is.null(curves)) {
    graphics::matlines(distance, curves, col = col, lty = 1)
  }
  graphics::points(
    x$distance, x$gamma, pch = pch[direction], col = col[direction]
  )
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
