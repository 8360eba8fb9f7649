# Block-circulant embedding; see src/embed/block.h. A block spectrum is a list
# with the `torus`, whether it is `even`, the grid's `dim`, the number of
# `sites`, and the `matrices`, which may be `real`.

#' How many numbers hold a block spectrum
#' @param shape A block spectrum, which needs no `matrices`.
#' @noRd
block_length <- function(shape) {
  halved <- shape$even | seq_along(shape$torus) == 1
  frequencies <- prod(ifelse(halved, shape$torus %/% 2 + 1, shape$torus))
  width <- block_width(shape)
  frequencies * width * (width + 1) / 2
}

#' The rows of each matrix. A complex one is stored as a real one twice as wide.
#' @inheritParams block_length
#' @noRd
block_width <- function(shape) {
  if (shape$real) shape$sites else 2 * shape$sites
}

#' The `part` that draws from a block spectrum, and its absolute `error`
#' @param request List whose `shape` is a block spectrum, or from
#'   block_request().
#' @param least Positive number: the least that is added to each diagonal.
#' @param slot Integer vector: where each site comes among the part's values.
#' @noRd
block_part <- function(request, least, slot = seq_len(request$shape$sites)) {
  factored <- .Call(C_block_factor, c(
    request, least = least, progress = new_progress("Factoring")
  ))
  part <- c(list(kind = "block", slot = slot), request$shape)
  part$size <- prod(part$dim, part$sites)
  fields <- c("matrices", "start", "group")
  part[fields] <- factored[fields]
  list(part = part, error = factored$error)
}

#' The covariance that has a block spectrum of real matrices
#' @param request List, from block_request().
#' @noRd
block_operator <- function(request) {
  size <- prod(request$shape$dim, request$shape$sites)
  request$progress <- new_progress("Embedding")
  matrices <- .Call(C_block_embed, request)
  c(new_operator("block", size, size, matrices = matrices), request$shape)
}
