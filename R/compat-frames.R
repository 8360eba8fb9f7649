# What the nodes of a tree of RandomFields' models inherit from those around
# them.

#' A frame: what a node inherits from the nodes around it
#'
#' On the way down the tree, a frame may gain the `map` of the lag, a matrix;
#' the `role` of "space" or "time"; and `product`, `TRUE` within a product.
#' @param var,scale Numbers: the factors on its variance and on its scale.
#' @param axes `NULL` if it is not known, or the number of axes that it sees.
#' @param timed Logical: is the last axis time?
#' @param times Logical: is time the sampler's `times`, so that each node needs
#'   a role? Otherwise it is an axis like the others.
#' @noRd
new_rf_frame <- function(var = 1, scale = 1, axes = NULL, timed = FALSE,
                         times = FALSE) {
  list(var = var, scale = scale, axes = axes, timed = timed, times = times)
}

#' The number of axes that a node sees. If that is not known yet, it signals
#' `rf_needs_axes`, for the caller of rf_translate() to catch.
#' @param frame A frame.
#' @noRd
rf_axes <- function(frame) {
  frame[["axes"]] %||% stop(errorCondition(
    "This model depends on the number of axes, which is not known yet.",
    class = "rf_needs_axes"
  ))
}

#' The frame within a node
#' @param node A node.
#' @param frame A frame: the one around it.
#' @noRd
rf_frame <- function(node, frame) {
  frame$var <- frame$var * node$var
  frame$scale <- frame$scale * node$scale
  proj <- node[["proj"]]
  if (is.character(proj) && frame$times && is.null(frame[["map"]])) {
    frame$role <- proj
    return(frame)
  }
  map <- if (is.null(proj)) node[["Aniso"]] else rf_projection(proj, frame)
  if (is.null(map)) frame else rf_mapped_frame(frame, map)
}

#' The matrix that picks some axes of a lag
#' @param proj Numeric vector of axes, or "space" or "time".
#' @param frame A frame.
#' @noRd
rf_projection <- function(proj, frame) {
  axes <- rf_axes(frame)
  # Time is the last axis, and space is all the others.
  rows <- switch(toString(proj), space = -axes, time = axes, proj)
  lacks_time <- is.character(proj) && !frame$timed
  if (any(rows > axes) || lacks_time) {
    abort_argument("proj", paste("among the", axes, "axes given"), proj)
  }
  diag(axes)[rows, , drop = FALSE]
}

#' A frame whose lags pass through a further matrix
#' @param frame A frame.
#' @param map Numeric matrix with a column per axis.
#' @noRd
rf_mapped_frame <- function(frame, map) {
  axes <- frame[["axes"]]
  if (!frame$times && !is.null(axes) && ncol(map) != axes) {
    abort_argument("Aniso", paste("of", axes, "columns"), map)
  }
  frame$map <- map %*% (frame[["map"]] %||% diag(ncol(map)))
  frame$axes <- nrow(map)
  frame
}
