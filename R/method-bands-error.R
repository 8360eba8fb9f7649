# The error of turning bands. It has two sources. Rounding to the lines' nodes
# spoils pairs that are about a node apart or less, and a band that lies across
# a pair adds its whole variance to their covariance, however far apart they
# are. Where all pairs are too many, both kinds are sought out.

# Pairs times bands that are looked up to cover every pair: a quarter second.
most_lookups <- 2.5e8
# Otherwise: places whose every pair is probed; close pairs per octave of
# distance; and pairs that lie across each of some bands.
band_probes <- c(spread = 60, per_octave = 150, bands = 6, per_band = 200)
# The largest error of all pairs is a rare coincidence of several bands, and in
# trials was up to 1.8 times that of the probes.
probe_margin <- 1.5

#' The largest `error` of the bands, and the `count` of pairs probed, or `NULL`
#' if that was all of them
#' @param kernel A kernel.
#' @param points Double matrix.
#' @param among Integer vector: the rows that count.
#' @param sets List, from band_set().
#' @noRd
bands_error <- function(kernel, points, among, sets) {
  nugget <- kernel_origin(white_terms(kernel))
  errors <- function(pairs) {
    lags <- points[pairs[, 1], , drop = FALSE] -
      points[pairs[, 2], , drop = FALSE]
    drawn <- Reduce(
      `+`, lapply(sets, bands_covariance, pairs),
      nugget * (pairs[, 1] == pairs[, 2])
    )
    abs(drawn - kernel_values(kernel, lags))
  }
  bands <- sum(vapply(sets, function(set) ncol(set$part$directions), 0))
  if (length(among)^2 / 2 * max(bands, 200) <= most_lookups ||
    length(among) <= 2 * band_probes[["spread"]]) {
    return(list(error = max(errors(all_pairs(among)))))
  }
  pairs <- do.call(rbind, c(
    list(all_pairs(spread_over(among, band_probes[["spread"]]))),
    if (length(sets) == 0) list(repeated_pair(points, among)),
    lapply(sets, close_pairs, among), lapply(sets, banded_pairs, among)
  ))
  list(error = probe_margin * max(errors(pairs)), count = nrow(pairs))
}

#' Every pair of some places, a place with itself included, in two columns
#' @param index Integer vector.
#' @noRd
all_pairs <- function(index) {
  counts <- seq_along(index)
  cbind(rep(index, counts), index[sequence(counts)])
}

#' A pair of places that coincide, or else of one place with itself
#' @param points Double matrix.
#' @param among Integer vector.
#' @noRd
repeated_pair <- function(points, among) {
  first <- first_equal_row(points[among, , drop = FALSE])
  i <- which.max(first != seq_along(first))
  cbind(among[first[i]], among[i])
}

#' Close pairs, some at every scale down to places that coincide
#' @param set List, from band_set().
#' @param among Integer vector.
#' @noRd
close_pairs <- function(set, among) {
  pairs <- .Call(C_close_pairs, request(
    points = set$part$points, among = as.integer(among),
    per_octave = band_probes[["per_octave"]]
  ))
  matrix(pairs, ncol = 2, byrow = TRUE)
}

#' Pairs that share a node on one line, and are as near as can be on another
#' @param set List, from band_set().
#' @param among Integer vector.
#' @noRd
banded_pairs <- function(set, among) {
  some <- spread_over(among, 10 * band_probes[["per_band"]])
  directions <- set$part$directions
  lines <- spread_over(seq_len(ncol(directions)), band_probes[["bands"]] + 1)
  at <- cbind(set$part$points[some, , drop = FALSE], 1) %*% directions[, lines]
  do.call(rbind, lapply(seq_along(lines), function(j) {
    other <- at[, j %% length(lines) + 1]
    sorted <- order(floor(at[, j]), other)
    apart <- abs(diff(at[sorted, j])) + abs(diff(other[sorted]))
    best <- utils::head(order(apart), band_probes[["per_band"]] / 2)
    best <- union(
      best, spread_over(seq_along(apart), band_probes[["per_band"]] / 2)
    )
    cbind(some[sorted[best]], some[sorted[best + 1]])
  }))
}

#' The covariance that some bands give to pairs of places
#' @param set List, from band_set().
#' @param pairs Numeric matrix of two columns.
#' @noRd
bands_covariance <- function(set, pairs) {
  probes <- unique(c(pairs))
  .Call(C_bands_covariance, request(
    table = set$values, points = set$part$points[probes, , drop = FALSE],
    directions = set$part$directions, pairs = match(t(pairs), probes)
  ))
}
