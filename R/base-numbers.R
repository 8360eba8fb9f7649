# Numbers as users hold them: in classes of their own, as text, and in rows.

#' The values of a numeric vector or array that may have a class of its own
#' @param x Any R object.
#' @param unit `NULL`, or a string: the unit to convert to, if `x` has one.
#' @return `x` without its class if it is numeric, and otherwise as it is.
#' @noRd
plain_numbers <- function(x, unit = NULL) {
  if (!is.object(x) || !is.numeric(x)) {
    return(x)
  }
  if (inherits(x, "integer64")) {
    # Without its methods, R would read the bits as those of a double.
    check_installed("bit64")
  }
  if (!is.null(unit) && !is.null(unit_of(x))) {
    x <- in_unit(x, unit) %||% abort(
      "data", "Numbers in ", unit_of(x), " cannot be converted to ", unit, "."
    )
  }
  structure(as.double(x), dim = dim(x), dimnames = dimnames(x))
}

#' The unit of some numbers, as a string, or `NULL`
#' @param x Any R object.
#' @noRd
unit_of <- function(x) {
  if (inherits(x, "units")) {
    check_installed("units")
    units::deparse_unit(x)
  }
}

#' Numbers in another unit, or `NULL` if that measures something else
#' @param x An object of class `units`.
#' @param unit String.
#' @noRd
in_unit <- function(x, unit) {
  tryCatch(
    units::set_units(x, unit, mode = "standard"),
    error = function(e) NULL
  )
}

#' A column as doubles, with `NA` where it is empty
#' @param x Any R object.
#' @param label String: what to call it in a message.
#' @param unit `NULL`, or a string, as for plain_numbers().
#' @noRd
column_numbers <- function(x, label, unit = NULL) {
  if (is.numeric(x) || is.logical(x)) {
    return(as.double(plain_numbers(x, unit)))
  }
  if (!is.character(x) && !is.factor(x)) {
    abort(
      "argument", label, " must hold numbers, not ", describe(x), ".",
      if (inherits(x, c("Date", "POSIXt", "difftime"))) {
        " Convert it with as.numeric()."
      }
    )
  }
  text <- trimws(as.character(x))
  numbers <- suppressWarnings(as.double(text))
  bad <- which(is.na(numbers) & !text %in% c(NA, "", "NA"))
  abort_rows(
    bad, paste0(label, " has text such as ", describe(text[bad[1]]), " in "),
    if (any(grepl("^[-+]?[0-9]*,[0-9]+$", text[bad]))) {
      ". If those are decimal commas, read the file with dec = \",\"."
    } else {
      ". Replace it with numbers."
    }
  )
  numbers
}

#' For each row of a matrix, the number of the first row that equals it
#' @param points Double matrix.
#' @noRd
first_equal_row <- function(points) {
  count <- nrow(points)
  columns <- lapply(seq_len(ncol(points)), function(a) points[, a] + 0)
  sorted <- do.call(order, c(columns, method = "radix"))
  differs <- Reduce(`|`, lapply(columns, function(column) {
    column[sorted[-1]] != column[sorted[-count]]
  }))
  starts <- c(TRUE, is.na(differs) | differs)[seq_len(count)]
  replace(sorted, sorted, sorted[starts][cumsum(starts)])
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
  first <- if (anyDuplicated(points[, 1])) first_equal_row(points)
  own <- first == seq_along(first)
  if (all(own)) {
    return(list(distinct = points, position = seq_len(nrow(points))))
  }
  list(distinct = points[own, , drop = FALSE], position = cumsum(own)[first])
}
