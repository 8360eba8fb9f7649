# Block-circulant embedding; see src/block.h. A block spectrum is a list with
# the `torus`, whether it is `even`, the grid's `dim`, the number of `sites`,
# and the `matrices`, which may be `real`.

#' How many numbers hold a block spectrum
#' @param shape A block spectrum, which needs no `matrices`.
#' @noRd
block_length <- function(shape) {
  halved <- shape$even | seq_along(shape$torus) == 1
  width <- shape$sites * (2 - shape$real)
  prod(ifelse(halved, shape$torus %/% 2 + 1, shape$torus)) *
    width * (width + 1) / 2
}

#' The `part` that draws from a block spectrum, and its absolute `error`
#' @param spectrum A block spectrum.
#' @param least Positive number: the least that is added to each diagonal.
#' @param slot Integer vector: where each site comes among the part's values.
#' @noRd
block_part <- function(spectrum, least, slot = seq_len(spectrum$sites)) {
  found <- .Call(C_block_factor, list(
    spectrum = spectrum, least = least, progress = new_progress("Factoring")
  ))
  spectrum$matrices <- found$matrices
  size <- prod(spectrum$dim, spectrum$sites)
  list(
    part = c(list(kind = "block", size = size, slot = slot), spectrum),
    error = found$error
  )
}

#' The covariance that has a block spectrum of real matrices
#' @param spectrum A block spectrum.
#' @noRd
block_operator <- function(spectrum) {
  size <- prod(spectrum$dim, spectrum$sites)
  c(new_operator("block", size, size), spectrum)
}
