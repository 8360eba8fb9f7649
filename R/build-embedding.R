# The steps that all embedding methods share.

#' Add up the weighted periodic images of a kernel
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param profiles List of double vectors: per axis, the weights of lags 0, 1,
#'   and so on.
#' @param kernel A kernel.
#' @param tail `NULL`, or a list as `radial_tail` in src/embed/embed.h.
#' @param weights `NULL`, or a double array of further weights.
#' @noRd
sum_images <- function(problem, torus, profiles, kernel = problem$kernel,
                       tail = NULL, weights = NULL) {
  .Call(C_embed_images, list(
    kernel = kernel, torus = torus, even = problem$even, profiles = profiles,
    tail = tail, weights = weights
  ))
}

#' Weights that keep the nearest image. On an even torus two are equally near,
#' and their mean keeps the embedding symmetric.
#' @param size Integer: the nodes of the torus on this axis.
#' @noRd
nearest_profile <- function(size) {
  c(rep(1, ceiling(size / 2)), if (size %% 2 == 0) 0.5)
}

#' Weights that keep every image within reach
#' @param reach Integer.
#' @noRd
flat_profile <- function(reach) {
  rep(1, reach + 1)
}

#' A torus covariance with its spectrum
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param values,spectrum Double vectors in the stored layout.
#' @noRd
new_embedding <- function(problem, torus, values,
                          spectrum = torus_dft(values, torus, even)) {
  even <- problem$even
  summary <- .Call(
    C_spectrum_summary, list(spectrum = spectrum, torus = torus, even = even)
  )
  c(
    list(torus = torus, even = even, values = values, spectrum = spectrum),
    as.list(summary)
  )
}

#' Compare a torus covariance with the kernel; see embed_compare() in C
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param values Double vector in the stored layout.
#' @param drift `NULL`, or a double matrix.
#' @param offset Number.
#' @noRd
compare_lags <- function(problem, torus, values, drift = NULL, offset = 0) {
  .Call(C_embed_compare, list(
    kernel = problem$kernel, torus = torus, even = problem$even,
    values = values, dim = problem$dim, drift = drift, offset = offset
  ))
}

#' The recipe of some values on a torus, with its embedding and its error
#' @inheritParams new_embedding
#' @param details Named list, for summaries.
#' @param copied Logical: are the values the model's own at the grid's lags?
#' @param ... Passed to new_embedding().
#' @noRd
stationary_recipe <- function(problem, torus, values, details = list(),
                              copied = FALSE, ...) {
  embedding <- new_embedding(problem, torus, values, ...)
  mismatch <- if (copied) 0 else compare_lags(problem, torus, values)[["error"]]
  error <- (mismatch + embedding$clipped) / problem$variance
  new_recipe(error, embedding, details = details)
}

#' The kernel at the shortest image of each lag of a torus
#' @inheritParams sum_images
#' @noRd
nearest_images <- function(problem, torus, kernel = problem$kernel) {
  sum_images(problem, torus, lapply(torus, nearest_profile), kernel)
}
