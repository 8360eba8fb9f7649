# Rows of matrices that are equal, or equal but for rounding.

#' For each row of a matrix, the number of the first row that equals it
#' @param points Double matrix.
#' @noRd
first_equal_row <- function(points) {
  storage.mode(points) <- "double"
  .Call(C_first_equal_rows, list(
    x = points, rows = nrow(points), columns = ncol(points)
  ))
}

#' Like [match()], for the rows of two matrices
#' @param rows,table Double matrices.
#' @noRd
match_rows <- function(rows, table) {
  first <- first_equal_row(rbind(table, rows))[-seq_len(nrow(table))]
  replace(first, first > nrow(table), NA)
}

#' The `distinct` rows of a matrix, and the `position` of each row among them
#' @param points Double matrix.
#' @noRd
distinct_points <- function(points) {
  first <- first_equal_row(points)
  is_first <- first == seq_along(first)
  if (all(is_first)) {
    return(list(distinct = points, position = seq_len(nrow(points))))
  }
  list(
    distinct = points[is_first, , drop = FALSE],
    position = cumsum(is_first)[first]
  )
}

#' Numbers, each as the first of those known, or of themselves, that differs
#' from it only by rounding
#' @param x,known Double vectors.
#' @param size Number: they were rounded as numbers of at least this size are.
#' @noRd
snapped <- function(x, known, size = 0) {
  values <- c(known, x)
  sorted <- order(values, method = "radix")
  slack <- 8 * .Machine$double.eps * max(size, abs(c(known, 0)), na.rm = TRUE)
  gaps <- diff(c(NA, values[sorted]))
  starts_group <- is.na(gaps) | gaps > slack
  group <- integer(length(values))
  group[sorted] <- cumsum(starts_group)
  first_of_group <- match(group, group)
  values[first_of_group[length(known) + seq_along(x)]]
}

#' The positions in a list, in groups of members that are the same
#' @param x List.
#' @param same Function of two members.
#' @noRd
same_groups <- function(x, same = identical) {
  first <- vapply(x, function(a) Position(function(b) same(a, b), x), 0)
  unname(split(seq_along(x), first))
}

#' Some rows of each vector and matrix in a list
#' @param x List.
#' @param rows Numeric or logical vector.
#' @noRd
take_rows <- function(x, rows) {
  lapply(x, function(x) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows])
}

#' The rows at which some column is smallest or largest
#' @param x Numeric matrix.
#' @noRd
extreme_rows <- function(x) {
  c(vapply(seq_len(ncol(x)), function(a) {
    c(which.min(x[, a]), which.max(x[, a]))
  }, 1:2))
}
