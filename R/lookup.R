# Covariances between weighted sums of nodes; see src/lookup.h.

#' Weighted sums of `width` nodes each
#' @param position Numeric vector or matrix, from node_positions(); one sum's
#'   nodes are adjacent.
#' @param weight Double vector or matrix, likewise.
#' @param width Whole number.
#' @noRd
node_sums <- function(position, weight, width) {
  list(
    position = as.integer(position), weight = as.double(weight), width = width
  )
}

#' The positions of nodes in the table of a grid's lags
#' @param nodes Numeric matrix with one node per row, counted from 0.
#' @param dim Numeric vector: the size of the grid.
#' @noRd
node_positions <- function(nodes, dim) {
  1 + drop(nodes %*% cumprod(c(1, 2 * dim - 1))[seq_along(dim)])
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
#' @param symmetric Flag: is the result known to be?
#' @noRd
lookup_covariance <- function(table, rows, columns = rows,
                              symmetric = missing(columns)) {
  values <- .Call(C_lookup_covariance, request(
    table = table, rows = rows, columns = columns, symmetric = symmetric
  ))
  matrix(values, length(rows$position) / rows$width)
}
