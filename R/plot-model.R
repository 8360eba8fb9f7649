#' Plot a model
#'
#' Draws the covariance against distance, or the semivariogram if there is no
#' covariance. A model that depends on direction gets a curve per direction.
#'
#' @param x A model of class `cov_model`.
#' @param to `NULL`, or a positive number: the longest distance.
#' @param what String: `"covariance"` or `"semivariogram"`.
#' @param ... Graphical parameters for [plot()].
#' @return `x`, invisibly.
#' @examples
#' plot(cov_spherical(scale = 3) + cov_nugget(0.2), what = "semivariogram")
#' plot(cov_matern(1.5, anisotropy = anisotropy(30, 0.4)))
#' @export
plot.cov_model <- function(x, to = NULL,
                           what = c("covariance", "semivariogram"), ...) {
  what <- check_choice(what, "what", c("covariance", "semivariogram"))
  what <- if (is_intrinsic(check_model(x, "x"))) "semivariogram" else what
  to <- check_positive(to %||% plot_range(x), "to")
  distance <- to * c(1e-9, seq_len(400) / 400)
  directions <- model_directions(x)
  value <- if (what == "covariance") covariance else semivariogram
  curves <- apply(directions, 1, function(unit) value(x, distance %o% unit))
  origin <- value(x, 0 * directions[1, , drop = FALSE])
  draw_curves(
    distance, curves,
    list(xlab = "distance", ylab = what, ylim = range(0, origin, curves)),
    legend = if (what == "covariance") "topright" else "bottomright", ...
  )
  graphics::points(0, origin, pch = 16)
  invisible(x)
}

#' A distance by which a model has shown its shape
#' @param model A `cov_model`.
#' @noRd
plot_range <- function(model) {
  kernel <- bind_model(model, c(model_dims(model), 1)[1])
  factors <- all_factors(keep_terms(kernel, !is_white(kernel)))
  reaches <- vapply(factors, function(factor) {
    widths <- half_widths(factor$map)
    t <- if (trait(factor, "intrinsic")) 1 else min(
      factor_reach(factor, 0.02), 20
    )
    1.2 * t * max(widths[is.finite(widths)])
  }, 0)
  if (any(reaches > 0)) max(reaches) else 1
}

#' Unit vectors that show how a model depends on direction, in named rows
#' @param model A `cov_model`.
#' @noRd
model_directions <- function(model) {
  tilted <- unlist(lapply(all_factors(model), function(f) f$anisotropy$dims[1]))
  dims <- model_dims(model)
  axes <- c(dims[dims >= max(tilted, 1)], dims, 1)[1]
  if (axes == 1) {
    return(matrix(1))
  }
  turned <- unlist(
    lapply(all_factors(model), function(f) f$anisotropy$settings[1])
  )
  angles <- sort((c(turned, 0)[1] + c(0, 45, 90, 135)) %% 180)
  directions <- t(vapply(angles, azimuth_vector, numeric(axes), axes))
  rownames(directions) <- paste("azimuth", format_number(angles))
  if (axes == 3) rbind(directions, vertical = c(0, 0, 1)) else directions
}

#' @rdname empirical_variogram
#' @export
plot.empirical_variogram <- function(x, model = NULL, ...) {
  check_count(nrow(x), "the number of bins with pairs")
  angles <- unique(x$azimuth)
  col <- line_colours(length(angles))
  distance <- max(x$distance) * c(1e-9, seq_len(200) / 200)
  curves <- if (!is.null(model)) {
    vapply(
      angles, mean_semivariogram, distance, model, distance, attr(x, "axes")
    )
  }
  open_plot(list(
    x = c(0, max(distance)), y = range(0, x$gamma, curves), xlab = "distance",
    ylab = "semivariogram"
  ), ...)
  if (!is.null(curves)) {
    graphics::matlines(distance, curves, col = col, lty = 1)
  }
  graphics::points(
    x$distance, x$gamma, pch = 16, col = col[match(x$azimuth, angles)]
  )
  labels <- ifelse(is.na(angles), "all directions", paste("azimuth", angles))
  graphics::legend(
    "bottomright", c(labels, if (!is.null(curves)) "model"),
    col = c(col, "black"), pch = c(rep(16, length(col)), NA),
    lty = c(rep(NA, length(col)), 1), bg = "white", cex = 0.85
  )
  invisible(x)
}

#' A semivariogram in one direction, or averaged over all
#' @param angle Number, or `NA` for all directions.
#' @param model A `cov_model`.
#' @param distance Double vector.
#' @param axes Whole number.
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
