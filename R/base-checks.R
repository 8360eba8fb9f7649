# Sizes and scales stay within these, so that their products remain finite.
smallest_scale <- 1e-60
largest_scale <- 1e60

#' Check finite numbers in a range, and return them as bare doubles
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param lower,upper Numbers: the bounds.
#' @param open Character vector: which of "lower" and "upper" are excluded.
#' @param whole Flag: must they be whole?
#' @param lengths Integer vector of the allowed lengths.
#' @noRd
check_number <- function(x, name, lower = -largest_scale, upper = largest_scale,
                         open = character(), whole = FALSE, lengths = 1) {
  if (missing(x)) {
    abort("argument", "`", name, "` is missing.", data = list(argument = name))
  }
  if (is.object(x)) {
    if (inherits(x, "units")) {
      abort_argument(name, "a bare number, in the unit of your data", x)
    }
    x <- plain_numbers(x)
  }
  fits <- is.numeric(x) && any(length(x) == lengths) && all(
    is.finite(x), x >= lower, x <= upper, !whole | x == round(x),
    if (length(open) > 0) !x %in% c(lower = lower, upper = upper)[open]
  )
  if (!fits) {
    abort_argument(name, describe_range(lower, upper, open, whole, lengths), x)
  }
  as.double(x)
}

#' What check_number() expects, in words
#' @param lower,upper Numbers.
#' @param open Character vector.
#' @param whole Flag.
#' @param lengths Integer vector.
#' @noRd
describe_range <- function(lower, upper, open, whole, lengths) {
  lengths <- unique(lengths)
  noun <- if (whole) "whole number" else "number"
  what <- if (all(lengths == 1)) {
    paste("a", noun)
  } else {
    paste0(paste(lengths, collapse = " or "), " ", noun, "s")
  }
  if (lower == smallest_scale) {
    what <- sub("number", "positive number", what)
  }
  paste0(
    what, " in ", if ("lower" %in% open) "(" else "[", lower, ", ", upper,
    if ("upper" %in% open) ")" else "]"
  )
}

#' Are all these numbers finite and of a workable size? Makes no copy.
#' @param x Numeric vector or array.
#' @noRd
within_scale <- function(x) {
  isTRUE(max(-min(x, 0), max(x, 0)) <= largest_scale)
}

#' Check positive numbers
#' @param x Any R object.
#' @param name String.
#' @param lengths Integer vector of the allowed lengths.
#' @noRd
check_positive <- function(x, name, lengths = 1) {
  check_number(x, name, lower = smallest_scale, lengths = lengths)
}

#' Check whole numbers
#' @param x Any R object.
#' @param name String.
#' @param lower,upper Numbers.
#' @param lengths Integer vector of the allowed lengths.
#' @noRd
check_count <- function(x, name, lower = 1, upper = .Machine$integer.max,
                        lengths = 1) {
  check_number(x, name, lower, upper, whole = TRUE, lengths = lengths)
}

#' Check `TRUE` or `FALSE`
#' @param x Any R object.
#' @param name String.
#' @noRd
check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_argument(name, "TRUE or FALSE", x)
  }
  isTRUE(x)
}

#' Check one of some strings; all of them together mean the first
#' @param x Any R object.
#' @param name String.
#' @param choices Character vector.
#' @noRd
check_choice <- function(x, name, choices) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    abort_argument(name, paste("one of", toString(dQuote(choices, FALSE))), x)
  }
  choices[match(x, choices)]
}

#' Refuse arguments that `...` would swallow
#' @param ... Anything; there should be nothing.
#' @noRd
check_no_dots <- function(...) {
  if (...length() > 0) {
    given <- names(list(...)) %||% character(...length())
    given <- ifelse(nzchar(given), paste0("`", given, "`"), "one with no name")
    abort("argument", "Unknown argument: ", toString(given), ".")
  }
}
