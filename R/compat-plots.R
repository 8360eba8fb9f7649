# Plots of RandomFields' models and results, by way of our own.

#' Our model for a plot of one of RandomFields'
#' @param x An `rf_model`.
#' @noRd
rf_plotted_model <- function(x) {
  rf_shown(x)$model %||% cov_nugget(0)
}

#' @export
plot.rf_model <- function(x, ..., dim = 1) {
  show <- if (dim > 1) image else plot
  show(rf_plotted_model(x), ...)
  invisible(x)
}

#' @export
image.rf_model <- function(x, ...) {
  plot(x, ..., dim = 2)
}

#' @importFrom graphics lines
#' @export
lines.rf_model <- function(x, ...) {
  lines(rf_curve(x, count = 400), ...)
  invisible(x)
}

#' @importFrom graphics points
#' @export
points.rf_model <- function(x, ...) {
  points(rf_curve(x, count = 50), ...)
  invisible(x)
}

#' A model along its first axis, across the current plot, as a list of `x` and
#' `y`. That is the covariance, or the semivariogram if it has none.
#' @param x An `rf_model`.
#' @param count Number of lags.
#' @noRd
rf_curve <- function(x, count) {
  shown <- rf_shown(x)
  if (shown$vdim > 1) {
    rf_refuse("lines() and points() of several variables", "plot()")
  }
  model <- rf_plotted_model(x)
  distances <- graphics::grconvertX(seq(0, 1, length.out = count), "npc")
  distances <- distances[distances > 0]
  axes <- shown[["axes"]] %||% rf_widest_axes(x$tree, least = 1)
  space <- if (shown$times) max(1, axes - 1) else axes
  lags <- cbind(distances, matrix(0, length(distances), space - 1))
  value <- if (rf_is_bounded(model)) covariance else semivariogram
  list(x = distances, y = c(value(model, unname(lags), 0)))
}

#' @export
plot.RFsp <- function(x, y = NULL, ...) {
  fields <- rf_as_fields(x)
  plot(fields, ...)
  if (!is.null(y) && utils::tail(dim(fields), 1) == 1) {
    y <- if (isS4(y)) cbind(sp::coordinates(y), y@data) else y
    graphics::points(y[, 1:2], pch = 21, bg = "white")
  }
  invisible(x)
}

#' @importFrom graphics hist
#' @export
hist.RFsp <- function(x, ...) {
  values <- as.vector(x)
  hist(values, ...)
}

#' @export
persp.RFsp <- function(x, ...) {
  persp(rf_as_surface(x), ...)
}

#' @export
contour.RFsp <- function(x, ...) {
  contour(rf_as_surface(x), ...)
}

#' A result as fields of ours, if it is a grid of two or more axes
#' @param x An `RFsp`.
#' @noRd
rf_as_surface <- function(x) {
  if (!inherits(x, "RFspatialGridDataFrame")) {
    abort_about("x", "must lie on a grid of two axes or more. Use plot().")
  }
  rf_as_fields(x)
}

#' A result as fields of ours, with one for each column and time
#' @param x An `RFsp`.
#' @noRd
rf_as_fields <- function(x) {
  places <- rf_plotted_places(x)
  where <- rf_where(places, times = TRUE)
  # Fields of ours on the same places lend their shape.
  size <- prod(rf_dim(places))
  fields <- rfield(prod(dim(x@data)) / size, cov_nugget(), where, seed = 1)
  fields[] <- rf_reversed(as.array(x), rf_dim(places), rf_falling_axes(places))
  each <- nrow(x@data) / size
  dimnames(fields)[[length(dim(fields))]] <- paste0(
    rep(names(x@data), each = each),
    if (each > 1) paste(", time", seq_len(each))
  )
  fields
}

#' The places of a result: up to three axes of a grid, or the points without
#' their times
#' @param x An `RFsp`.
#' @noRd
rf_plotted_places <- function(x) {
  if (methods::.hasSlot(x, "grid")) {
    return(new_rf_places(axes = utils::head(rf_object_axes(x@grid), 3)))
  }
  times <- rf_time_count(x)
  sites <- seq_len(nrow(x@data) / (times %||% 1))
  space <- if (is.null(times)) ncol(x@coords) else ncol(x@coords) - 1
  new_rf_places(coords = x@coords[sites, seq_len(space), drop = FALSE])
}
