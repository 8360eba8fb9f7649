# A frame is what conditioning sees of a sampler.

#' Like a problem, but with every axis: data may lie off a grid of one row
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @noRd
kriging_frame <- function(model, places) {
  frame <- list(places = places)
  if (is_flat_grid(places) && !has_components(places)) {
    frame$dim <- as.double(places$dim)
  }
  frame <- with_kernel(frame, place_kernel(model, places))
  c(frame, unit = max(smallest_scale, error_unit(frame)))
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

#' The metric in which the data near a place are sought
#' @param frame List, from kriging_frame().
#' @param data List with the data's `points`.
#' @noRd
data_shape <- function(frame, data) {
  search_shape(frame$kernel, data$points, !is.null(frame$places[["times"]]))
}

# The most by which the variance of the fields may differ from the kriging
# variance, as a share of it.
largest_spread <- 0.05

# A law whose errors on the probes are beyond these gets more effort.
law_aims <- c(error = 0.01, spread = largest_spread / 3)

# A variance below this share of the field's is not judged by its own size.
least_variance <- 1e-8

# The largest error of all pairs is up to about this many times the largest that
# is found.
unfound_error <- 2
