#' Plot a model
#'
#' Draws the covariance against distance, or the semivariogram if there is no
#' covariance. A model that depends on direction gets a curve per direction, and
#' one of space and time a curve per time lag. Each pair of variables has a
#' panel.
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
  distance <- to * c(0, 1e-9, seq_len(400) / 400)
  value <- if (what == "covariance") covariance else semivariogram
  directions <- model_directions(x)
  times <- if (has_time(x)) plot_lags(x) else 0
  shown <- expand.grid(
    direction = if (has_time(x)) 1 else seq_len(nrow(directions)), time = times
  )
  curves <- do.call(cbind, Map(function(direction, time) {
    c(value(x, distance %o% directions[direction, ], time))
  }, shown$direction, shown$time))
  colnames(curves) <- if (has_time(x)) paste(
    "time lag", times
  ) else rownames(directions)
  pairs <- variable_pairs(x[["variables"]])
  with_panels(nrow(pairs), function(i) {
    own <- curves[(pairs$entry[i] - 1) * length(distance) + seq_along(distance),
      , drop = FALSE]
    draw_curves(
      distance[-1], own[-1, , drop = FALSE],
      list(
        xlab = "distance", ylab = what, ylim = range(0, own), main = pairs$id[i]
      ),
      legend = if (what == "covariance") "topright" else "bottomright", ...
    )
    graphics::points(0, own[1], pch = 16)
  })
  invisible(x)
}

#' Round time lags, over which a model shows its shape
#' @param model A `cov_model` of space and time.
#' @noRd
plot_lags <- function(model) {
  kernel <- bind_model(model, model_dims(model)[1])
  scale <- axis_ranges(kernel, least = 0)[kernel$axes]
  unique(signif(scale, 1) * c(0, 0.5, 1, 2))
}

#' A distance by which a model has shown its shape
#' @param model A `cov_model`.
#' @noRd
plot_range <- function(model) {
  axes <- c(model_dims(model), 1)[1]
  kernel <- bind_model(model, axes)
  kernel <- change_basis(kernel, diag(1, kernel$axes, axes))
  factors <- varying_factors(list(
    factors = all_factors(keep_terms(kernel, !is_white(kernel)))
  ))
  reaches <- vapply(factors, function(factor) {
    widths <- half_widths(factor$map)
    if (factor$of == "stretched") {
      factor$of <- "distance"
    }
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
