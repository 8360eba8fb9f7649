# A grid in other whole coordinates. A metric that is narrow along a slant is
# much rounder in a basis of short lattice vectors; and one that does not vary
# along such a vector needs an axis less.

#' Ever shorter bases of the lattice of nodes, from the identity on
#' @param map Numeric matrix with a column per axis: the metric.
#' @noRd
reduced_bases <- function(map) {
  bases <- list(diag(ncol(map)))
  while (length(bases) <= most_shears) {
    basis <- bases[[length(bases)]]
    metric <- crossprod(sheared_map(map, basis))
    # Column j less so many times column i. Halves go one way, despite rounding.
    ratio <- metric / pmax(diag(metric), .Machine$double.xmin)
    times <- sign(ratio) * ceiling(abs(ratio) - 0.5001)
    diag(times) <- 0
    gain <- t(t(times * (2 * metric - times * diag(metric))) / diag(metric))
    gain[is.na(gain) | abs(times) > 1e6] <- 0
    if (max(gain) <= 0) {
      break
    }
    best <- arrayInd(which(gain >= 0.9999 * max(gain))[1], dim(gain))
    basis[, best[2]] <- basis[, best[2]] - times[best] * basis[, best[1]]
    bases <- c(bases, list(basis))
  }
  bases
}

most_shears <- 8

#' A map in another basis, with zero for the columns that are only rounding
#' @param map,basis Numeric matrices.
#' @noRd
sheared_map <- function(map, basis) {
  sheared <- map %*% basis
  varies <- colSums(abs(sheared) > 1e-14 * abs(map) %*% abs(basis)) > 0
  sheared * rep(varies, each = nrow(map))
}

#' The box of a grid's nodes in another basis
#' @param dim Numeric vector.
#' @param map Numeric matrix: the metric.
#' @param basis Matrix of integers whose determinant is 1 or -1.
#' @return A list with the `basis` and `dim` of the axes along which the metric
#'   varies, and the matrix that gives a node's `coordinates` on them.
#' @noRd
sheared_box <- function(dim, map, basis) {
  varies <- colSums(sheared_map(map, basis) != 0) > 0
  coordinates <- round(solve(basis, tol = 0))[varies, , drop = FALSE]
  list(
    basis = basis[, varies, drop = FALSE], coordinates = coordinates,
    dim = c(abs(coordinates) %*% (dim - 1)) + 1
  )
}

#' A part on such a box, at the nodes of the grid
#' @param part A part.
#' @param box List, from sheared_box().
#' @param dim Numeric vector: the grid.
#' @noRd
unsheared_part <- function(part, box, dim) {
  if (identical(box$coordinates, diag(length(dim)))) {
    return(part)
  }
  strides <- cumprod(c(1, box$dim))[seq_along(box$dim)]
  steps <- c(strides %*% box$coordinates)
  index <- c(Reduce(function(index, a) {
    outer(index, steps[a] * (seq_len(dim[a]) - 1), `+`)
  }, seq_along(dim), 1))
  before <- c(pmax(-box$coordinates, 0) %*% (dim - 1))
  mapped_part(pick_operator(prod(box$dim), index + sum(strides * before)), part)
}
