# A frame is a model on some places, as kriging sees it.

#' A frame
#'
#' It is like a problem, but has every axis: data may lie off a grid of one row.
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`: a sampler's, or the outline
#'   of some observations.
#' @return A list with the `places`; their `dim`, if they are a plain grid; the
#'   `kernel`, and whether it is `intrinsic`; and the `unit` of its errors.
#' @noRd
kriging_frame <- function(model, places) {
  frame <- list(places = places)
  if (is_flat_grid(places) && !has_components(places)) {
    frame$dim <- as.double(places$dim)
  }
  frame_with(with_kernel(frame, place_kernel(model, places)))
}

#' A frame with another kernel on the same places
#' @param frame A frame.
#' @param kernel A kernel.
#' @noRd
frame_with <- function(frame, kernel = frame$kernel) {
  frame$kernel <- kernel
  frame$intrinsic <- is_intrinsic(kernel)
  frame$unit <- max(smallest_scale, error_unit(frame))
  frame
}

#' The standard deviation that each of some of a field's values was divided by
#' @param kernel A kernel.
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector.
#' @noRd
field_scale <- function(kernel, places, index = seq_len(field_size(places))) {
  if (is.null(kernel$sd)) {
    return(1)
  }
  kernel$sd[(index - 1) %/% place_count(places) + 1]
}

#' The same for some points
#' @param kernel A kernel.
#' @param points Double matrix, in its coordinates.
#' @noRd
point_scale <- function(kernel, points) {
  if (is.null(kernel$sd)) 1 else kernel$sd[points[, ncol(points)] + 1]
}

#' The metric in which the data near a place are sought
#' @param frame A frame.
#' @param points Double matrix: the data, in the kernel's coordinates.
#' @noRd
data_shape <- function(frame, points) {
  search_shape(frame$kernel, points, !is.null(frame$places[["times"]]))
}

# The relative size of what rounding leaves in a covariance.
rounding <- 1e-15

# The most by which a variance may differ from the kriging variance, as a share
# of it.
largest_spread <- 0.05

# A conditional law gets more effort if its errors on probes are beyond these.
law_aims <- c(error = 0.01, spread = largest_spread / 3)

# A variance below this share of the field's is not judged by its own size.
least_variance <- 1e-8

# The largest error of all pairs is up to about this many times the largest that
# is found.
unfound_error <- 2
