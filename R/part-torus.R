# Symmetric functions on a torus. R holds one as a vector, "stored", of which it
# knows only that lag 0 comes first and that it may be added and scaled.

#' The next sizes that FFTW's estimated plans transform quickly
#' @param n Numeric vector or matrix.
#' @noRd
fast_size <- function(n) {
  n[] <- .Call(C_fast_size, list(n = as.double(n)))
  n
}

#' How many numbers hold a symmetric function on a torus
#' @param torus Numeric vector.
#' @param even Logical.
#' @noRd
stored_length <- function(torus, even) {
  .Call(C_stored_length, list(torus = as.double(torus), even = even))
}

#' A stored function at every combination of some lags, as an array
#' @param values Double vector, stored.
#' @param torus Numeric vector.
#' @param even Logical.
#' @param lags List of numeric vectors, one per axis. By default all.
#' @param spectrum Logical: is the function a spectrum, and are these
#'   frequencies?
#' @noRd
torus_array <- function(values, torus, even,
                        lags = lapply(torus, function(m) seq_len(m) - 1),
                        spectrum = FALSE) {
  out <- .Call(C_torus_gather, list(
    values = values, torus = torus, even = even,
    lags = lapply(lags, as.double), spectrum = spectrum
  ))
  dim(out) <- lengths(lags)
  out
}

#' The spectrum of a stored function or, inversely, the function of a spectrum
#' @inheritParams torus_array
#' @param inverse Logical.
#' @noRd
torus_dft <- function(values, torus, even, inverse = FALSE) {
  .Call(C_torus_dft, list(
    values = values, torus = torus, even = even, inverse = inverse
  ))
}
