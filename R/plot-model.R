#' Plot a model
#'
#' Draws the covariance against distance, or the semivariogram if there is no
#' covariance. A model that depends on direction gets a curve per direction, and
#' one of space and time a curve per time lag. Each pair of variables has a
#' panel.
#'
#' `image()` maps a model of one variable over the horizontal lags, which shows
#' its anisotropy at a glance.
#'
#' @param x A model of class `cov_model`.
#' @param to `NULL`, or a positive number: the longest distance.
#' @param what String: `"covariance"` or `"semivariogram"`.
#' @param log Logical: should `image()` colour by the logarithm of the size?
#' @param ... Graphical parameters for [plot()], such as `lwd` or, for curves,
#'   `log = "y"`.
#' @return `x`, invisibly.
#' @examples
#' plot(cov_spherical(scale = 3) + cov_nugget(0.2), what = "semivariogram")
#' plot(cov_matern(1.5, anisotropy = anisotropy(30, 0.4)))
#' image(cov_matern(1.5, anisotropy = anisotropy(30, 0.4)))
#' @export
plot.cov_model <- function(x, to = NULL,
                           what = c("covariance", "semivariogram"), ...) {
  what <- check_choice(what, "what", c("covariance", "semivariogram"))
  what <- if (is_intrinsic(check_model(x, "x"))) "semivariogram" else what
  to <- check_positive(to %||% plot_range(x), "to")
  log <- list(...)[["log"]]
  distance <- c(0, curve_distances(to, log))
  value <- if (what == "covariance") covariance else semivariogram
  directions <- model_directions(x)
  times <- if (has_time(x)) plot_lags(x) else 0
  shown <- expand.grid(
    direction = if (has_time(x)) 1 else seq_len(nrow(directions)), time = times
  )
  curves <- do.call(cbind, Map(function(direction, time) {
    c(value(x, distance %o% directions[direction, ], time))
  }, shown$direction, shown$time))
  labels <- if (has_time(x)) paste("time lag", times) else rownames(directions)
  pairs <- variable_pairs(x[["variables"]])
  with_panels(nrow(pairs), function(i) {
    rows <- (pairs$entry[i] - 1) * length(distance) + seq_along(distance)
    own <- distinct_curves(curves[rows, , drop = FALSE], labels)
    draw_curves(distance[-1], own[-1, , drop = FALSE], list(
      xlab = "distance", ylab = what, ylim = axis_limits(own, "y", log),
      main = pairs$id[i]
    ), ...)
    graphics::points(0, own[1], pch = 16)
  })
  invisible(x)
}

#' The distances at which a model is drawn
#'
#' On linear axes they start next to 0, to show the jump of a nugget.
#' @param to Number: the longest.
#' @param log `NULL`, or a string: the axes that are logarithmic.
#' @noRd
curve_distances <- function(to, log) {
  to * c(if (!any(nzchar(log))) 1e-9, seq_len(400) / 400)
}

# Curves that are closer than this share of their height look like one.
visible_gap <- 2e-3

#' The curves that can be told apart, each named for all that it stands for
#' @param curves Double matrix with a column per curve.
#' @param labels `NULL` for a single curve, or a character vector.
#' @noRd
distinct_curves <- function(curves, labels) {
  apart <- as.matrix(stats::dist(t(curves), "maximum"))
  first <- max.col(apart <= visible_gap * diff(range(0, curves)), "first")
  first <- first[first]
  merged <- vapply(split(labels %||% "", first), function(own) {
    gsub(", (azimuth|time lag)", ",", toString(own))
  }, "")
  `colnames<-`(curves[, sort(unique(first)), drop = FALSE], merged)
}

#' @rdname plot.cov_model
#' @export
image.cov_model <- function(x, to = NULL,
                            what = c("covariance", "semivariogram"),
                            log = FALSE, ...) {
  what <- check_choice(what, "what", c("covariance", "semivariogram"))
  what <- if (is_intrinsic(check_single(x, "x"))) "semivariogram" else what
  to <- check_positive(to %||% plot_range(x), "to")
  axes <- c(intersect(2:3, model_dims(x)), 2)[1]
  steps <- to * (-map_lags:map_lags) / map_lags
  lags <- lattice_points(list(steps, steps, 0)[seq_len(axes)])
  value <- if (what == "covariance") covariance else semivariogram
  z <- matrix(value(x, lags), length(steps))
  edges <- c(1, 1) %o% c(-to, to) * (1 + 0.5 / map_lags)
  draw_image(if (check_flag(log, "log")) log_size(z) else z, edges, list(
    xlab = "lag in x", ylab = "lag in y", main = "", name = what, log = log
  ), ...)
  invisible(x)
}

# The lags on each side of a model's map.
map_lags <- 150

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
  reaches <- lapply(all_factors(smooth_terms(kernel)), function(factor) {
    factor$of <- sub("stretched", "distance", factor$of)
    own <- product_kernel(list(factor))
    most <- if (is_intrinsic(own)) 1 else 20
    pmin(terms_reach(own, 0.02), most * axis_ranges(own, 0))
  })
  if (any(unlist(reaches) > 0)) 1.2 * max(unlist(reaches)) else 1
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
