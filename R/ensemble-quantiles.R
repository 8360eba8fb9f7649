# Quantile maps in bounded memory. A field can be drawn again from its number,
# so none is kept. The mean and variance bound where each quantile can be;
# further passes count the fields in bins of that range, and narrow it to one of
# them.

counting_passes <- 2

# The counts of all places and quantiles, if that leaves these limits on the
# bins of each.
histogram_size <- c(counts = 2^24, fewest_bins = 16, most_bins = 1024)

#' The bins in each range
#' @param places A `field_grid` or `field_points`.
#' @param probs Double vector.
#' @noRd
bin_count <- function(places, probs) {
  bins <- histogram_size[["counts"]] %/% field_size(places, length(probs))
  min(max(bins, histogram_size[["fewest_bins"]]), histogram_size[["most_bins"]])
}

#' The quantiles of type 7 of some fields, as [stats::quantile()] has them
#' @param job List, as for summarise_run().
#' @param probs Double vector.
#' @param mean,squares Double vectors: at each place, the mean and the sum of
#'   squared deviations.
#' @return A list with `values`, a matrix with a column per quantile, and a
#'   bound on their `error`, in standard deviations.
#' @noRd
field_quantiles <- function(job, probs, mean, squares) {
  n <- job$nsim
  position <- 1 + (n - 1) * probs
  ranks <- list(floor(position), ceiling(position))
  # No value of that rank can lie further from the mean.
  sd <- sqrt(squares / n)
  low <- mean - sd %o% sqrt((n - ranks[[1]]) / ranks[[1]])
  high <- mean + sd %o% sqrt((ranks[[2]] - 1) / (n - ranks[[2]] + 1))
  bins <- bin_count(job$sampler$where, probs)
  for (pass in seq_len(counting_passes)) {
    width <- (high - low) / bins
    job$ranges <- list(
      places = length(mean), bins = bins, low = low, width = width
    )
    counts <- Reduce(`+`, share_tasks(n, count_run, job))
    starts <- lapply(ranks, function(rank) {
      low + width * .Call(
        C_locate_in_bins, c(job$ranges, list(counts = counts, rank = rank))
      )
    })
    low <- starts[[1]]
    high <- starts[[2]] + width
  }
  share <- rep(position - ranks[[1]], each = length(mean))
  list(
    values = starts[[1]] + share * (starts[[2]] - starts[[1]]) + width / 2,
    error = max(0, width / 2 / sqrt(squares / (n - 1)), na.rm = TRUE)
  )
}

#' The counts of some consecutive fields; see src/summary/quantiles.h
#' @param job List with `sampler`, `source`, `user` and the `ranges`.
#' @param first,last Integers.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
count_run <- function(job, first, last, progress) {
  fold_batches(job, first, last, NULL, function(counts, fields, before) {
    fields <- transform_fields(job$user$f, fields)
    .Call(
      C_count_in_bins, c(job$ranges, list(fields = fields, counts = counts))
    )
  }, progress)
}
