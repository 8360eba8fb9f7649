# Numbers as users hold them: in classes of their own, and as text.

#' The values of a numeric vector or array that may have a class of its own
#' @param x Any R object.
#' @return `x` without its class if it is numeric, and otherwise as it is.
#' @noRd
plain_numbers <- function(x) {
  if (!is.object(x) || !is.numeric(x)) {
    return(x)
  }
  if (inherits(x, "integer64")) {
    # Without its methods, R would read the bits as those of a double.
    check_installed("bit64")
  }
  structure(as.double(x), dim = dim(x), dimnames = dimnames(x))
}

#' The unit of some numbers, as a string, or `NULL`
#' @param x Any R object.
#' @noRd
unit_of <- function(x) {
  if (inherits(x, "units")) {
    check_installed("units")
    # Units counted from an origin, such as days since 1970, have no other form.
    text <- as.character(units(x))
    if (grepl(" since ", text)) text else units::deparse_unit(x)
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
#' @param unit `NULL`, or a string: the unit to convert to, if `x` has one.
#' @noRd
column_numbers <- function(x, label, unit = NULL) {
  if (!is.null(unit) && !is.null(unit_of(x))) {
    x <- in_unit(x, unit) %||% abort(
      "data", label, " is in ", unit_of(x), ", such as ", format(x[1]),
      ", which cannot be converted to ", unit, "."
    )
  }
  x <- attr(x, "codes")[x] %||% x # a raster's categories
  if (is.numeric(x) || is.logical(x)) {
    return(as.double(plain_numbers(x)))
  }
  if (!is_text(x)) {
    abort(
      "argument", label, " must hold numbers, not ", describe(x), ".",
      if (inherits(x, c("Date", "POSIXt", "difftime"))) {
        " Convert it with as.numeric()."
      }
    )
  }
  text_numbers(x, label)
}

#' Some entries of a vector that is recycled
#' @param x Vector.
#' @param index Numeric vector.
#' @noRd
recycled <- function(x, index) {
  if (max(index, 0) > length(x)) {
    index <- (index - 1) %% length(x) + 1
  }
  x[index]
}
