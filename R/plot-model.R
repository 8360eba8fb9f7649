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
    drawn <- distinct_curves(curves[rows, , drop = FALSE], labels)
    # Lag 0 is a dot apart from the curves, as a nugget makes them jump there.
    draw_curves(distance[-1], drawn[-1, , drop = FALSE], list(
      xlab = "distance", ylab = what, ylim = axis_limits(drawn, "y", log),
      main = pairs$id[i]
    ), ...)
    graphics::points(0, drawn[1], pch = 16)
  })
  invisible(x)
}

# A curve is drawn in so many straight pieces.
curve_pieces <- 400

#' The distances at which a model is drawn
#'
#' On linear axes they start next to 0, to show the jump of a nugget.
#' @param to Number: the longest.
#' @param log `NULL`, or a string: the axes that are logarithmic.
#' @noRd
curve_distances <- function(to, log) {
  shares <- seq_len(curve_pieces) / curve_pieces
  next_to_zero <- 1e-9
  if (any(nzchar(log))) to * shares else to * c(next_to_zero, shares)
}

# Curves that are closer than this share of their height look like one.
visible_gap <- 2e-3

#' The curves that can be told apart, each named for all that it stands for
#' @param curves Double matrix with a column per curve.
#' @param labels `NULL` for a single curve, or a character vector.
#' @noRd
distinct_curves <- function(curves, labels) {
  apart <- as.matrix(stats::dist(t(curves), "maximum"))
  alike <- apart <= visible_gap * diff(range(0, curves))
  # The first curve that each looks like, which may look like an earlier one.
  first <- max.col(alike, "first")
  first <- first[first]
  distinct <- curves[, sort(unique(first)), drop = FALSE]
  colnames(distinct) <- vapply(split(labels %||% "", first), function(group) {
    gsub(", (azimuth|time lag)", ",", toString(group))
  }, "")
  distinct
}

#' @rdname plot.cov_model
#' @export
image.cov_model <- function(x, to = NULL,
                            what = c("covariance", "semivariogram"),
                            log = FALSE, ...) {
  what <- check_choice(what, "what", c("covariance", "semivariogram"))
  what <- if (is_intrinsic(check_single(x, "x"))) "semivariogram" else what
  to <- check_positive(to %||% plot_range(x), "to")
  dims <- model_dims(x)
  needs_third_axis <- 3 %in% dims && !2 %in% dims
  steps <- to * (-map_lags:map_lags) / map_lags
  lags <- lattice_points(list(steps, steps))
  if (needs_third_axis) {
    lags <- cbind(lags, 0)
  }
  value <- if (what == "covariance") covariance else semivariogram
  z <- matrix(value(x, lags), length(steps))
  edge <- to * (1 + 0.5 / map_lags) # half a cell beyond the last lag
  edges <- rbind(c(-edge, edge), c(-edge, edge))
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

# A plot runs a `margin` past the lag at which every factor has fallen to this
# `correlation`. A factor that falls slowly is cut off after so many `scales`.
plot_reach <- c(correlation = 0.02, scales = 20, margin = 1.2)

#' A distance by which a model has shown its shape
#' @param model A `cov_model`.
#' @noRd
plot_range <- function(model) {
  dims <- model_dims(model)
  axes <- if (length(dims) > 0) dims[1] else 1
  kernel <- bind_model(model, axes)
  kernel <- change_basis(kernel, diag(1, kernel$axes, axes))
  reaches <- unlist(lapply(all_factors(smooth_terms(kernel)), function(factor) {
    factor$of <- sub("stretched", "distance", factor$of)
    alone <- product_kernel(list(factor))
    scales <- if (is_intrinsic(alone)) 1 else plot_reach[["scales"]]
    pmin(
      terms_reach(alone, plot_reach[["correlation"]]),
      scales * axis_ranges(alone, 0)
    )
  }))
  if (any(reaches > 0)) plot_reach[["margin"]] * max(reaches) else 1
}

#' The fewest axes on which a model is valid and shows all its anisotropy
#' @param model A `cov_model`.
#' @noRd
shown_axes <- function(model) {
  tilted <- unlist(lapply(all_factors(model), function(f) f$anisotropy$dims[1]))
  dims <- model_dims(model)
  enough <- dims[dims >= max(tilted, 1)]
  if (length(enough) > 0) {
    enough[1]
  } else if (length(dims) > 0) {
    dims[1]
  } else {
    1
  }
}

#' Unit vectors that show how a model depends on direction, in named rows
#' @param model A `cov_model`.
#' @noRd
model_directions <- function(model) {
  axes <- shown_axes(model)
  if (axes == 1) {
    return(matrix(1))
  }
  azimuths <- unlist(
    lapply(all_factors(model), function(f) f$anisotropy$settings[1])
  )
  main_azimuth <- if (length(azimuths) > 0) azimuths[[1]] else 0
  angles <- sort((main_azimuth + c(0, 45, 90, 135)) %% 180)
  directions <- t(vapply(angles, azimuth_vector, numeric(axes), axes))
  rownames(directions) <- paste("azimuth", format_number(angles))
  if (axes == 3) rbind(directions, vertical = c(0, 0, 1)) else directions
}
