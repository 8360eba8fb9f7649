# Covariances between weighted sums of nodes; see src/lookup.h.

#' Weighted sums of `width` nodes each
#' @param node Numeric vector or matrix: indices in a grid, sum by sum.
#' @param weight Double vector or matrix, likewise.
#' @param width Integer.
#' @noRd
node_sums <- function(node, weight, width) {
  list(node = as.integer(node), weight = as.double(weight), width = width)
}

#' Every lag of a grid, per axis, from the most negative up
#' @param dim Numeric vector.
#' @noRd
lag_box <- function(dim) {
  lapply(dim, function(n) (1 - n):(n - 1))
}

#' The covariance matrix of two sets of sums
#' @param table Double array: the covariance on lag_box().
#' @param rows,columns Lists, from node_sums().
#' @param symmetric Logical: is the result known to be?
#' @noRd
lookup_covariance <- function(table, rows, columns = rows,
                              symmetric = missing(columns)) {
  values <- .Call(C_lookup_covariance, request(
    table = table, dim = (dim(table) + 1) / 2, rows = rows, columns = columns,
    symmetric = symmetric
  ))
  matrix(values, length(rows$node) / rows$width)
}
