#' @rdname empirical_variogram
#' @export
plot.empirical_variogram <- function(x, model = NULL, ...) {
  check_count(nrow(x), "the number of bins with pairs")
  ids <- unique(x[["id"]]) %||% ""
  model <- if (!is.null(model)) check_model(model)
  entries <- model_entries(model, x[["id"]])
  with_panels(length(ids), function(i) {
    own <- if (is.null(x[["id"]])) TRUE else x$id == ids[i]
    draw_variogram(x[own, ], attr(x, "axes"), model, entries[i], ids[i], ...)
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
#' @param x Data frame: its rows.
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
  key <- if (length(angles) > 1 || !is.null(curves) || !anyNA(angles)) {
    list(
      legend = c(labels, if (!is.null(curves)) "model"), col = c(col, "black"),
      pch = c(pch, NA), lty = c(rep(0, length(col)), 1)
    )
  }
  open_with_legend(list(
    x = axis_limits(c(x$distance, if (!is.null(curves)) distance), "x", log),
    y = axis_limits(c(x$gamma, curves), "y", log), xlab = "distance",
    ylab = "semivariogram", main = main
  ), key, ...)
  if (!is.null(curves)) {
    graphics::matlines(distance, curves, col = col, lty = 1)
  }
  direction <- match(x$azimuth, angles)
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
