#' Plot an embedding
#'
#' Shows the covariance on the torus, with dashed lines at the last lags of the
#' grid, and the size of the eigenvalues, with frequency 0 in the middle and the
#' negative ones in red. On a large torus a cell stands for a few frequencies,
#' and red dots cover the share of them that is negative. In 3-D it shows the
#' plane through the origin.
#'
#' @param x An object of class `circulant_embedding`.
#' @param what Character vector: any of `"covariance"`, `"eigenvalues"` and, for
#'   [method_optimal()], the solver's `"trace"`.
#' @param log Logical: show the covariance's size on a logarithmic scale?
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
  sides <- dim(values)[dim(values) > 1]
  rows <- if (length(sides) > 0) sides[1] else 1
  columns <- if (length(sides) > 1) sides[2] else 1
  matrix(values[seq_len(rows * columns)], rows)
}

#' The covariance panel
#' @param x A `circulant_embedding`.
#' @param log Logical.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_torus <- function(x, log, ...) {
  z <- first_plane(as.array(x))
  z <- if (log) log_size(z) else z
  shown <- if (any(x$torus > 1)) which(x$torus > 1) else 1
  last <- x$grid$dim[shown] - 1
  labels <- list(
    main = "On the torus",
    xlab = paste("lag in", axis_names[shown[1]])
  )
  name <- if (log) "size of covariance" else "covariance"
  if (ncol(z) == 1) {
    labels$ylab <- name
    labels$log <- if (log) "y" else ""
    draw_curves(seq_along(z) - 1, if (log) 10^z else z, labels, ...)
    return(graphics::abline(v = c(last[1], nrow(z) - last[1]), lty = 2))
  }
  labels$ylab <- paste("lag in", axis_names[shown[2]])
  draw_image(
    z, cbind(-0.5, dim(z) - 0.5), c(labels, name = name, log = log), ...
  )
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
  # The frequencies along each axis, with 0 in the middle.
  k <- lapply(dim(z), function(m) seq_len(m) - 1 - m %/% 2)
  z <- z[k[[1]] %% nrow(z) + 1, k[[2]] %% ncol(z) + 1, drop = FALSE]
  percent <- format_number(100 * x$stored$negatives / prod(x$torus), 2)
  main <- paste0(percent, "% negative", if (percent != "0") ", in red")
  name <- "size of eigenvalue"
  if (ncol(z) == 1) {
    size <- 10^log_size(z)
    labels <- list(main = main, xlab = "frequency", ylab = name, log = "y")
    draw_curves(k[[1]], size, labels, ...)
    return(graphics::points(
      k[[1]][z < 0], size[z < 0], pch = 16, cex = 0.7, col = "red"
    ))
  }
  edges <- t(vapply(k, range, numeric(2))) + c(-0.5, -0.5, 0.5, 0.5)
  axes <- paste("frequency in", axis_names[x$torus > 1])
  draw_image(log_size(pooled_cells(abs(z))), edges, list(
    main = main, xlab = axes[1], ylab = axes[2], name = name, log = TRUE
  ), ...)
  share <- pooled_cells(z < 0)
  red <- share > (row(share) * r2_steps[1] + col(share) * r2_steps[2]) %% 1
  if (any(red)) {
    fill <- image_fill(ifelse(red, 1, NA), edges, "red")
    fill(zlim = c(0, 2))
  }
}

# The steps of the R2 sequence: 1 / p and 1 / p^2, for the plastic number p.
# Thresholds from it spread dots evenly, with no pattern.
r2_steps <- c(0.7548777, 0.5698403)

# Up to so many cells a side can be told apart on a page.
distinct_cells <- c(whole = 64, pooled = 200)

#' The mean of each block of a large matrix
#'
#' Neighbouring eigenvalues often differ in sign. Drawn cell by cell, they would
#' beat against the pixels.
#' @param z Numeric or logical matrix.
#' @noRd
pooled_cells <- function(z) {
  storage.mode(z) <- "double"
  # Each pass pools the rows and transposes, so two passes pool both axes.
  for (count in dim(z)) {
    blocks <- if (count > distinct_cells[["whole"]]) {
      min(count %/% 2, distinct_cells[["pooled"]])
    } else {
      count
    }
    block <- ceiling(seq_len(count) * blocks / count)
    z <- t(rowsum(z, block) / tabulate(block))
  }
  unname(z)
}

#' The solver's trace
#' @param x A `circulant_embedding`.
#' @param ... The user's arguments for the plot.
#' @noRd
draw_trace <- function(x, ...) {
  shown <- intersect(c("objective", "penalty", "error"), names(x$trace))
  values <- pmax(as.matrix(x$trace[shown]), log_scale_floor)
  colnames(values)[2] <- "largest error"
  draw_curves(x$trace$iteration, values, list(
    main = paste0("Solver \"", x$details$solver, "\""), xlab = "iteration",
    ylab = paste(shown[1], "and error"), log = "y"
  ), ...)
}
