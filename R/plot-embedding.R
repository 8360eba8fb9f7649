#' Plot an embedding
#'
#' Shows the covariance on the torus, with dashed lines at the last lags of the
#' grid, and the size of the eigenvalues, with frequency 0 in the middle and the
#' negative ones in red. In 3-D it shows the plane through the origin.
#'
#' @param x An object of class `circulant_embedding`.
#' @param what Character vector: any of `"covariance"`, `"eigenvalues"` and, for
#'   [method_optimal()], the solver's `"trace"`.
#' @param log Flag: show the covariance's size on a log10 scale?
#' @param ... Graphical parameters for [plot()].
#' @return `x`, invisibly.
#' @examples
#' model <- cov_exponential(scale = 40, anisotropy = anisotropy(60, 0.5))
#' plot(circulant_embedding(model, field_grid(c(50, 50)), method_window(128)))
#' @export
plot.circulant_embedding <- function(x, what = c("covariance", "eigenvalues"),
                                     log = FALSE, ...) {
  x <- check_embedding(x)
  check_flag(log, "log")
  panels <- list(
    covariance = function(x, ...) draw_torus(x, log, ...),
    eigenvalues = draw_spectrum
  )
  panels$trace <- if (!is.null(x$trace)) draw_trace
  if (!is.character(what) || length(what) == 0 ||
    !all(what %in% names(panels))) {
    abort_argument("what", paste("among", toString(names(panels))), what)
  }
  with_panels(length(what), function(i) panels[[what[i]]](x, ...))
  invisible(x)
}

#' The line or plane of a torus array through lag 0, as a matrix
#' @param values Numeric array.
#' @noRd
first_plane <- function(values) {
  sides <- c(dim(values)[dim(values) > 1], 1, 1)[1:2]
  matrix(values[seq_len(prod(sides))], sides[1])
}

#' Sizes on a log10 scale, down to rounding
#' @param z Numeric matrix.
#' @noRd
log_size <- function(z) {
  log10(pmax(abs(z), 1e-17 * max(abs(z))))
}

#' The covariance panel
#' @param x A `circulant_embedding`.
#' @param log Flag.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_torus <- function(x, log, ...) {
  z <- first_plane(as.array(x))
  z <- if (log) log_size(z) else z
  shown <- c(which(x$torus > 1), 1)
  last <- x$grid$dim[shown] - 1
  labels <- list(
    main = if (log) "log10 |covariance|" else "Covariance",
    xlab = paste("lag in", axis_names[shown[1]])
  )
  if (ncol(z) == 1) {
    draw_curves(seq_along(z) - 1, z, c(labels, ylab = "covariance"), ...)
    return(graphics::abline(v = c(last[1], nrow(z) - last[1]), lty = 2))
  }
  labels$ylab <- paste("lag in", axis_names[shown[2]])
  draw_image(z, cbind(-0.5, dim(z) - 0.5), labels, ...)
  graphics::abline(
    v = c(last[1], nrow(z) - last[1]), h = c(last[2], ncol(z) - last[2]),
    lty = 2, col = "white"
  )
}

#' The eigenvalue panel
#' @param x A `circulant_embedding`.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_spectrum <- function(x, ...) {
  z <- first_plane(eigenvalues(x))
  k <- lapply(dim(z), function(m) seq_len(m) - 1 - m %/% 2)
  z <- z[k[[1]] %% nrow(z) + 1, k[[2]] %% ncol(z) + 1, drop = FALSE]
  size <- log_size(z)
  negative <- which(z < 0, arr.ind = TRUE)
  labels <- list(
    main = "log10 |eigenvalue|", ylab = "frequency",
    xlab = sprintf("frequency (red: %.0f negative)", x$stored$negatives)
  )
  if (ncol(z) == 1) {
    labels[c("main", "ylab")] <- list("Eigenvalues", labels$main)
    draw_curves(k[[1]], size, labels, ...)
  } else {
    draw_image(
      size, t(vapply(k, range, numeric(2))) + c(-0.5, -0.5, 0.5, 0.5), labels,
      ...
    )
  }
  graphics::points(
    k[[1]][negative[, 1]],
    if (ncol(z) == 1) size[negative] else k[[2]][negative[, 2]],
    pch = if (nrow(negative) > 2000) "." else 16, cex = 0.4, col = "red"
  )
}

#' The solver's trace
#' @param x A `circulant_embedding`.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_trace <- function(x, ...) {
  shown <- intersect(c("objective", "penalty", "error"), names(x$trace))
  draw_curves(
    x$trace$iteration, log10(pmax(as.matrix(x$trace[shown]), 1e-17)),
    list(
      main = paste("Solver", x$details$solver), xlab = "iteration",
      ylab = "log10 of value"
    ),
    legend = "bottomleft", ...
  )
}
