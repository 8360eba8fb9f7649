# The kriging variance. It is exact where a dense system makes that cheap, and
# otherwise from nearby data and boxes of the rest; see src/kriging/nearby.h.

# The most places, times the square of the data, for an exact variance: about
# half a second's work.
most_exact_variance <- 2e10

# The data and boxes that a place is first kriged from, and the most. Each try
# doubles them, until three times as many hardly change so many probes.
variance_search <- c(first = 128, most = 2048, probes = 24)

#' The kriging variance at some unmasked places
#' @param frame List, from kriging_frame().
#' @param data List: a conditional sampler's.
#' @param points Double matrix: the places, in the kernel's coordinates.
#' @param drift Double matrix: the drift's columns, with a column per point.
#' @return A list with the `values` and, unless they are exact, their relative
#'   `error` and how the `estimate` was made.
#' @noRd
kriging_variance <- function(frame, data, points, drift) {
  count <- nrow(data$points)
  most <- variance_search[["first"]]
  values <- NULL
  repeat {
    # Samplers of format 1 have their dense system, and nothing else.
    cheap <- count <= 2 * most || is.null(data$dual) ||
      count^2 * nrow(points) <= most_exact_variance
    if (cheap && !is.null(data$system)) {
      return(list(values = .Call(C_exact_variance, list(
        kernel = frame$kernel, data = data$points, system = data$system,
        places = points, drift = drift,
        progress = new_progress("Kriging variance")
      ))))
    }
    before <- values %||% nearby_variance(frame, data, points, drift, most / 2)
    values <- nearby_variance(frame, data, points, drift, most)
    error <- probed_variance(frame, data, points, drift, most, values, before)
    if (error <= largest_spread / 3 || most >= variance_search[["most"]]) {
      break
    }
    most <- 2 * most
  }
  error <- unfound_error * error
  list(values = values, error = error, estimate = paste0(
    "from ", most, " nearby data and averages of the others, to within ",
    format_number(100 * error, 2), "% on probes"
  ))
}

#' The relative error of a variance, from more data at a few probes. Those go
#' where the last doubling of the data changed it most.
#' @inheritParams nearby_variance
#' @param values,before Double vectors: the variance, and that from half as
#'   many.
#' @noRd
probed_variance <- function(frame, data, points, drift, most, values, before) {
  least <- least_variance * frame$unit
  ranked <- order(abs(before - values) / pmax(values, least), decreasing = TRUE)
  probes <- ranked[unique(round(
    length(ranked)^seq(0, 1, length.out = variance_search[["probes"]])
  ))]
  count <- nrow(data$points)
  # One factor of all the data may be cheaper than one for each probe.
  more <- if (count^3 < length(probes) * (3 * most)^3) count else 3 * most
  better <- nearby_variance(
    frame, data, points[probes, , drop = FALSE], drift[, probes, drop = FALSE],
    max(more, most)
  )
  max(abs(values[probes] - better) / pmax(better, least))
}

#' The kriging variance with nearby data and boxes of the others, plus that of
#' the drift as fitted to all
#' @inheritParams kriging_variance
#' @param most Number: about how many data and boxes.
#' @noRd
nearby_variance <- function(frame, data, points, drift, most) {
  kernel <- frame$kernel
  .Call(C_nearby_variance, list(
    kernel = kernel, smooth = list(kernel = smooth_terms(kernel)),
    data = data$points, places = points, error = data$error_variance,
    shape = data_shape(frame, data), most = most, unbiased = frame$intrinsic,
    unit = frame$unit, drift = data$drift, wanted = drift, vcov = data$vcov,
    progress = new_progress("Kriging variance")
  ))
}
