# Sizes and scales stay within these, so that their products remain finite.
smallest_scale <- 1e-60
largest_scale <- 1e60

#' Check finite numbers in a range, and return them as bare doubles
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param lower,upper Numbers: the bounds.
#' @param open Character vector: which of "lower" and "upper" are excluded.
#' @param whole Logical: must they be whole?
#' @param lengths Integer vector of the allowed lengths.
#' @noRd
check_number <- function(x, name, lower = -largest_scale, upper = largest_scale,
                         open = character(), whole = FALSE, lengths = 1) {
  if (missing(x)) check_given(x, name)
  if (is.object(x)) {
    if (inherits(x, "units")) {
      abort_argument(name, "a bare number, in the unit of your data", x)
    }
    x <- plain_numbers(x)
  }
  are_numbers <- is.numeric(x) && any(length(x) == lengths) && !anyNA(x)
  if (!are_numbers || !all_in_range(x, lower, upper, open, whole)) {
    limits <- plain_limits(c(lower, upper), x)
    open <- union(open, if (limits[1] != lower) "lower")
    abort_argument(name, describe_range(limits, open, whole, lengths), x)
  }
  as.double(x)
}

#' Are all of some numbers in a range, and whole if they must be?
#' @param x Numeric vector with no missing values.
#' @inheritParams check_number
#' @noRd
all_in_range <- function(x, lower, upper, open, whole) {
  above <- if (any(open == "lower")) x > lower else x >= lower
  below <- if (any(open == "upper")) x < upper else x <= upper
  all(above & below) && (!whole || all(x == round(x)))
}

# Bounds beyond these only keep the arithmetic safe.
ordinary_limits <- c(small = 1e-20, large = 1e9)

#' Some limits as a user needs to hear them: 0 or infinite in place of one that
#' only keeps the arithmetic safe, unless that is the one at fault
#' @param limits Two numbers.
#' @param x Any R object: the value that was refused.
#' @noRd
plain_limits <- function(limits, x) {
  x <- if (is.numeric(x)) x[is.finite(x)] else numeric()
  plain <- limits
  plain[abs(limits) < ordinary_limits[["small"]]] <- 0
  large <- abs(limits) > ordinary_limits[["large"]]
  plain[large] <- Inf * limits[large]
  at_fault <- c(any(x < limits[1] & x > plain[1]), any(x > limits[2]))
  ifelse(at_fault, limits, plain)
}

#' What check_number() expects, in words
#' @param limits Two numbers.
#' @param open Character vector.
#' @param whole Logical.
#' @param lengths Integer vector.
#' @noRd
describe_range <- function(limits, open, whole, lengths) {
  lengths <- unique(lengths)
  excluded <- c("lower", "upper") %in% open
  relations <- ifelse(excluded, c("above", "below"), c("at least", "at most"))
  finite <- is.finite(limits)
  bounds <- paste(relations[finite], limits[finite])
  noun <- if (whole) "whole number" else "number"
  if (length(bounds) == 0 || identical(bounds, "above 0")) {
    noun <- paste(if (length(bounds) == 0) "finite" else "positive", noun)
    bounds <- NULL
  }
  what <- if (all(lengths == 1)) {
    paste("a", noun)
  } else {
    paste0(sub(", ([0-9]+)$", " or \\1", toString(lengths)), " ", noun, "s")
  }
  if (length(bounds) == 2 && !any(excluded)) {
    return(paste(what, "from", limits[1], "to", limits[2]))
  }
  bounds <- sub("^at", "of at", paste(bounds, collapse = " and "))
  trimws(paste(what, bounds))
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

#' Check integers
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

#' An argument that has no default
#' @param x Any object.
#' @param name String: the argument.
#' @noRd
check_given <- function(x, name) {
  if (missing(x)) abort_about(name, "is missing.") else x
}

#' Refuse the rows of some numbers that are missing or out of range
#' @param x Double vector.
#' @param rows Integer vector: the user's row for each.
#' @param lower Number.
#' @param label,fault Strings: the message, up to its rows.
#' @param kind String, as for abort().
#' @noRd
abort_unusable <- function(x, rows, lower, label, fault, kind = "data") {
  if (!within_scale(x) || min(x, 0) < lower) {
    bad <- is.na(x) | x < lower | x > largest_scale
    abort_rows(unique(rows[bad]), paste0(label, fault), kind = kind)
  }
}
