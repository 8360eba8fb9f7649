# The kriging variance. It is exact where a dense system makes that cheap, and
# otherwise from nearby data and boxes of the rest; see src/kriging/nearby.h.

# The most places, times the square of the data, for an exact variance: about
# half a second's work.
most_exact_variance <- 2e10

# The data and boxes that a place is first kriged from, and the most. Each try
# doubles them, until three times as many hardly change so many probes.
variance_search <- c(first = 128, most = 2048, probes = 24)

#' The kriging variance at some targets
#' @param system A kriging system with its solution.
#' @param targets List, from new_targets(). The variance of a datum that is left
#'   out includes its error.
#' @return A list with the `values` and their relative `error`. Unless they are
#'   exact, it also says how the `estimate` was made.
#' @noRd
kriging_variance <- function(system, targets) {
  most <- variance_search[["first"]]
  values <- NULL
  repeat {
    if (exact_variance_serves(system, targets, most)) {
      return(list(values = exact_variance(system, targets), error = 0))
    }
    before <- values %||% nearby_variance(system, targets, most / 2)
    values <- nearby_variance(system, targets, most)
    error <- probed_variance(system, targets, most, values, before)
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

#' Is the exact variance at hand, and cheap beside that from nearby data?
#' @inheritParams nearby_variance
#' @noRd
exact_variance_serves <- function(system, targets, most) {
  count <- nrow(system$data$points)
  cheap <- count <= 2 * most ||
    count^2 * nrow(targets$points) <= most_exact_variance
  # Samplers of format 1 have their dense factor, and no solution.
  system$back_end == "dense" && (cheap || is.null(system$solution))
}

#' The kriging variance from a dense factor
#' @inheritParams kriging_variance
#' @noRd
exact_variance <- function(system, targets) {
  .Call(C_exact_variance, list(
    kernel = system$frame$kernel, system = system$factor,
    data = system$data$points, data_sample = system$data$sample,
    places = targets$points, place_sample = targets$sample,
    drift = t(targets$drift), progress = new_progress("Kriging variance")
  ))
}

#' Some of some targets
#' @param targets List, from new_targets().
#' @param rows Integer vector.
#' @noRd
some_targets <- function(targets, rows) {
  targets["places"] <- list(NULL)
  take_rows(targets, rows)
}

#' The relative error of a variance, from more data at a few probes. Those go
#' where the last doubling of the data changed it most.
#' @inheritParams nearby_variance
#' @param values,before Double vectors: the variance, and that from half as
#'   many.
#' @noRd
probed_variance <- function(system, targets, most, values, before) {
  least <- least_variance * system$frame$unit
  ranked <- order(abs(before - values) / pmax(values, least), decreasing = TRUE)
  probes <- ranked[unique(round(
    length(ranked)^seq(0, 1, length.out = variance_search[["probes"]])
  ))]
  count <- nrow(system$data$points)
  # One factor of all the data may be cheaper than one for each probe.
  more <- if (count^3 < length(probes) * (3 * most)^3) count else 3 * most
  better <- nearby_variance(
    system, some_targets(targets, probes), max(more, most)
  )
  max(abs(values[probes] - better) / pmax(better, least))
}

#' The kriging variance with nearby data and boxes of the others, plus that of
#' the drift as fitted to all
#' @inheritParams kriging_variance
#' @param most Number: about how many data and boxes.
#' @noRd
nearby_variance <- function(system, targets, most) {
  frame <- system$frame
  data <- system$data
  values <- .Call(C_nearby_variance, list(
    kernel = frame$kernel, smooth = list(kernel = smooth_terms(frame$kernel)),
    data = data$points, data_sample = data$sample, error = data$error_variance,
    places = targets$points, place_sample = targets$sample,
    left_out = targets$datum, shape = system$shape, most = most,
    unbiased = frame$intrinsic, unit = frame$unit, drift = data$drift,
    wanted = t(targets$drift), vcov = system$solution$vcov,
    progress = new_progress("Kriging variance")
  ))
  boxed <- which(is.na(values))
  if (!is.null(targets$datum) && length(boxed) > 0) {
    # Such a datum is one of very many at its place, so it hardly matters to the
    # variance of a further sample there.
    further <- data_targets(system, targets$datum[boxed])
    further$sample <- rep(max(data$sample, 0L) + 1L, length(boxed))
    values[boxed] <- nearby_variance(system, further, most) +
      data$error_variance[targets$datum[boxed]]
  }
  values
}
