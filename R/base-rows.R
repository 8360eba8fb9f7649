# Rows of matrices that are equal, or equal but for rounding.

#' For each row of a matrix, the number of the first row that equals it
#' @param points Double matrix.
#' @noRd
first_equal_row <- function(points) {
  storage.mode(points) <- "double"
  .Call(C_first_equal_rows, serial_request(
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
  own <- first == seq_along(first)
  if (all(own)) {
    return(list(distinct = points, position = seq_len(nrow(points))))
  }
  list(distinct = points[own, , drop = FALSE], position = cumsum(own)[first])
}

#' Numbers, each as the first of those known, or of themselves, that differs
#' from it only by rounding
#' @param x,known Double vectors.
#' @param size Number: they were rounded as numbers of at least this size are.
#' @noRd
snapped <- function(x, known, size = 0) {
  all <- c(known, x)
  sorted <- order(all, method = "radix")
  slack <- 8 * .Machine$double.eps * max(size, abs(c(known, 0)), na.rm = TRUE)
  same <- diff(c(NA, all[sorted])) <= slack
  group <- replace(sorted, sorted, cumsum(!same %in% TRUE))
  all[match(group, group)[length(known) + seq_along(x)]]
}
