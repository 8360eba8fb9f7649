# The layers of a source; see read-source.R.

#' The values of one layer of a source
#' @param source A source.
#' @param i Integer.
#' @noRd
source_layer <- function(source, i) {
  layer <- source$layers[[i]]
  if (is.function(layer)) layer() else layer
}

#' The layers of a source that are not its coordinates, nor labels beside
#' numbers
#' @param source A source.
#' @noRd
value_layers <- function(source) {
  layers <- setdiff(seq_along(source$layers), source$axes)
  labels <- vapply(source$layers[layers], is.character, NA)
  if (all(labels)) layers else layers[!labels]
}

#' Layers that are read only when they are needed
#' @param labels Character vector.
#' @param read Function of a layer's number.
#' @noRd
lazy_layers <- function(labels, read) {
  layers <- lapply(seq_along(labels), function(i) function() read(i))
  stats::setNames(layers, labels)
}

#' Is this a list with no class?
#' @param x Any R object.
#' @noRd
is_plain_list <- function(x) {
  is.list(x) && !is.object(x)
}

#' The names of a list or vector, with "" where it has none
#' @param x List or vector.
#' @noRd
list_names <- function(x) {
  labels <- names(x) %||% character(length(x))
  replace(labels, is.na(labels), "")
}

#' The columns of a matrix, as a named list
#' @param x Matrix.
#' @noRd
matrix_columns <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(a) unname(x[, a]))
  names(columns) <- colnames(x)
  stats::setNames(columns, list_names(columns))
}

#' The columns of a data frame, with those of any matrix in it spread out
#' @param x Data frame or list.
#' @noRd
list_columns <- function(x) {
  do.call(c, unname(Map(function(column, label) {
    if (!is.matrix(column) || ncol(column) == 1) {
      flat <- if (is.data.frame(column)) rep(NA, nrow(column)) else column
      return(stats::setNames(list(flat), label))
    }
    columns <- matrix_columns(column)
    own <- nzchar(names(columns))
    names(columns)[!own] <- paste0(label, which(!own))
    columns
  }, as.list(x), list_names(x))))
}
