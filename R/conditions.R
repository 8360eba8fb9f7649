#' Raise a classed error. The C code calls this too.
#' @param kind String: the class, less "circembed_error_".
#' @param ... Strings, pasted into the message.
#' @param data Named list of further fields for the condition.
#' @noRd
abort <- function(kind, ..., data = list()) {
  stop(structure(
    c(list(message = paste0(...), call = NULL), data),
    class = c(
      paste0("circembed_error_", kind), "circembed_error", "error", "condition"
    )
  ))
}

#' Warn that a reading was a guess
#' @param ... Strings, pasted into the message: what was taken, and how to
#'   choose.
#' @noRd
warn <- function(...) {
  warning(warningCondition(paste0(...), class = "circembed_warning"))
}

#' Refuse an argument, naming it, its bound and its value
#' @param name,expected Strings: the argument, and what it must be.
#' @param value Any R object: what was given.
#' @noRd
abort_argument <- function(name, expected, value) {
  abort(
    "argument", "`", name, "` must be ", expected, ", not ", describe(value),
    ".",
    data = list(argument = name)
  )
}

#' A short description of a value, for messages
#' @param x Any R object.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.object(x) || !is.atomic(x)) {
    return(paste0("an object of class <", class(x)[1], ">"))
  }
  if (length(dim(x)) > 1) {
    return(paste("a", format_size(dim(x)), mode(x), class(x)[1]))
  }
  if (!length(x) %in% 1:4) {
    return(paste("a", mode(x), "vector of length", length(x)))
  }
  text <- if (is.character(x)) encodeString(x, quote = '"') else paste(x)
  if (length(x) == 1) text else paste0("c(", toString(text), ")")
}

#' Sizes as "3 x 4"
#' @param sizes Numeric vector.
#' @noRd
format_size <- function(sizes) {
  paste(sprintf("%.15g", as.double(sizes)), collapse = " x ")
}

#' Numbers to a few significant digits
#' @param x Numeric vector.
#' @param digits Whole number.
#' @noRd
format_number <- function(x, digits = 4) {
  sprintf("%.*g", digits, as.double(x))
}

#' Refuse some rows of the user's data, if there are any, and name them
#' @param rows Integer vector.
#' @param before,after Strings: the message around "rows 1, 5 and 3 more".
#' @param kind String, as for abort().
#' @noRd
abort_rows <- function(rows, before, after = ".", kind = "data") {
  if (length(rows) > 0) {
    abort(
      kind, before, if (length(rows) == 1) "row " else "rows ",
      toString(utils::head(rows, 6)),
      if (length(rows) > 6) paste(" and", length(rows) - 6, "more"), after,
      data = list(rows = unname(rows))
    )
  }
}

#' Print a title and aligned "name: value" lines
#' @param title String.
#' @param fields Named list of strings; `NULL` entries are left out.
#' @noRd
print_fields <- function(title, fields) {
  fields <- unlist(fields)
  labels <- format(paste0(names(fields), ":"))
  indent <- strrep(" ", nchar(labels[1]) + 3)
  width <- max(getOption("width") - nchar(indent), 30)
  wrapped <- vapply(fields, function(text) {
    paste(strwrap(text, width), collapse = paste0("\n", indent))
  }, "")
  cat(title, paste0("  ", labels, " ", wrapped), sep = "\n")
}

#' Run a user's function, turning its errors into ours
#' @param name String: what to call the function in a message.
#' @param expr Expression that calls it.
#' @noRd
with_user_errors <- function(name, expr) {
  withCallingHandlers(expr, error = function(e) {
    if (!inherits(e, "circembed_error")) {
      abort(
        "function", name, " failed: ", conditionMessage(e),
        data = list(parent = e)
      )
    }
  })
}

#' Check that a suggested package is there
#' @param package String.
#' @noRd
check_installed <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "package", "This needs the package ", package,
      ": run install.packages(\"", package, "\")."
    )
  }
}
