# A nugget belongs to a sample; see src/kriging/samples.h. A kernel cannot tell
# two samples of one place apart, so what it gives is corrected here.
#
# "Samples" are any list with `points`, in the kernel's coordinates, and the
# number of each one's `sample`. That is `NULL` if all are the field's own.

#' Which terms of a kernel vanish between any two places or times?
#' @param kernel A kernel, which may have several variables.
#' @noRd
is_nugget <- function(kernel) {
  if (!is.null(kernel$sd)) {
    kernel <- change_basis(kernel, diag(1, kernel$axes, kernel$axes - 1))
    kernel$sd <- NULL
  }
  is_white(kernel)
}

#' The covariance matrix of the variables' nuggets
#' @param kernel A kernel.
#' @noRd
nugget_matrix <- function(kernel) {
  count <- max(length(kernel$sd), 1)
  origins <- matrix(0, count, kernel$axes)
  origins[, kernel$axes] <- seq_len(count) - 1
  kernel_matrix(keep_terms(kernel, is_nugget(kernel)), origins)
}

#' Some points, without the axis that numbers variables
#' @param kernel A kernel.
#' @param points Double matrix, in its coordinates.
#' @noRd
sites_of <- function(kernel, points) {
  if (is.null(kernel$sd)) points else points[, -ncol(points), drop = FALSE]
}

#' The number of each point's variable, from 1
#' @inheritParams sites_of
#' @noRd
variables_of <- function(kernel, points) {
  if (is.null(kernel$sd)) rep(1, nrow(points)) else points[, ncol(points)] + 1
}

#' The covariance matrix of some samples
#' @param kernel A kernel.
#' @param samples Samples.
#' @noRd
sample_matrix <- function(kernel, samples) {
  .Call(C_sample_matrix, list(
    kernel = kernel, data = samples$points, data_sample = samples$sample,
    places = samples$points, place_sample = samples$sample
  ))
}

#' What the covariance between two sets of samples has less than the kernel
#' between their points, as an operator with a minus sign; or `NULL` if nothing
#' @param kernel A kernel.
#' @param from,to Samples.
#' @noRd
unsharing_operator <- function(kernel, from, to) {
  if (is.null(from$sample) && is.null(to$sample)) {
    return(NULL)
  }
  points <- rbind(from$points, to$points)
  sites <- sites_of(kernel, points)
  sample <- c(
    from$sample %||% integer(nrow(from$points)),
    to$sample %||% integer(nrow(to$points))
  )
  nugget <- nugget_matrix(kernel)
  is_from <- seq_len(nrow(points)) <= nrow(from$points)
  between_equal <- function(keys, covariance) {
    group <- distinct_points(keys)$position
    count <- max(group)
    index <- group + count * (variables_of(kernel, points) - 1)
    size <- count * nrow(covariance)
    chain_operator(
      transpose_operator(pick_operator(size, index[is_from])),
      mix_operator(covariance, count), pick_operator(size, index[!is_from])
    )
  }
  sum_operator(list(
    between_equal(cbind(sites, sample), nugget), between_equal(sites, -nugget)
  ))
}

#' Weighted sums of a kernel, as those of the covariance between samples
#' @param sums Double vector: the kernel's sums at `to`.
#' @param weights Double vector: a weight for each of `from`.
#' @inheritParams unsharing_operator
#' @noRd
unshared_sums <- function(sums, kernel, from, weights, to) {
  correction <- unsharing_operator(kernel, from, to)
  if (is.null(correction)) {
    return(sums)
  }
  sums + c(apply_operator(correction, weights))
}
