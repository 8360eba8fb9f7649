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
  ranks <- list(below = floor(position), above = ceiling(position))
  # No value of that rank can lie further from the mean.
  sd <- sqrt(squares / n)
  low <- mean - sd %o% sqrt((n - ranks$below) / ranks$below)
  high <- mean + sd %o% sqrt((ranks$above - 1) / (n - ranks$above + 1))
  bins <- bin_count(job$sampler$where, probs)
  for (pass in seq_len(counting_passes)) {
    width <- (high - low) / bins
    job$ranges <- list(
      places = length(mean), bins = bins, low = low, width = width
    )
    counts <- Reduce(`+`, share_tasks(n, count_run, job))
    # The start of the bin that holds the value of each rank.
    starts <- lapply(ranks, function(rank) {
      low + width * .Call(
        C_locate_in_bins, c(job$ranges, list(counts = counts, rank = rank))
      )
    })
    low <- starts$below
    high <- starts$above + width
  }
  share <- rep(position - ranks$below, each = length(mean))
  list(
    values = starts$below + share * (starts$above - starts$below) + width / 2,
    error = max(0, width / 2 / sqrt(squares / (n - 1)), na.rm = TRUE)
  )
}

#' The counts of some consecutive fields; see src/summary/quantiles.h
#' @param job List, from new_ensemble_job(), with the `ranges` of the bins.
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
