`%||%` <- function(x, y) if (is.null(x)) y else x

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
#' @param digits Integer.
#' @noRd
format_number <- function(x, digits = 4) {
  sprintf("%.*g", digits, as.double(x))
}

#' Bytes in binary units
#' @param bytes Number.
#' @noRd
format_bytes <- function(bytes) {
  units <- c("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
  power <- min(floor(log(max(bytes, 1), 1024)), length(units) - 1)
  paste(signif(bytes / 1024^power, 3), units[power + 1])
}

#' A method's details as strings
#' @param details Named list of strings and numeric vectors.
#' @noRd
format_details <- function(details) {
  lapply(Filter(length, details), function(value) {
    toString(if (is.numeric(value)) format_number(value, 6) else value)
  })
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

#' A matrix as `[1 0; 0 1]`
#' @param x Numeric matrix.
#' @noRd
format_matrix <- function(x) {
  rows <- apply(matrix(format_number(x), nrow(x)), 1, paste, collapse = " ")
  paste0("[", paste(rows, collapse = "; "), "]")
}

#' Some columns, for a message
#' @param labels Character vector: the names of all.
#' @param index Integer vector.
#' @noRd
describe_columns <- function(labels, index = seq_along(labels)) {
  toString(width = 200, ifelse(
    nzchar(labels[index]), paste0("`", labels[index], "`"),
    paste("column", index)
  ))
}

#' Some times, for a message
#' @param times Vector.
#' @noRd
describe_times <- function(times) {
  times <- times[!duplicated(times) & !is.na(times)]
  count <- length(times)
  sorted <- times[order(times)]
  shown <- if (count > 3) sorted[c(1, count)] else sorted
  text <- trimws(format(shown))
  if (inherits(times, "POSIXt")) {
    text <- paste(text, format(shown, "%Z"))
  }
  if (count <= 3) {
    return(toString(text))
  }
  paste(count, "times from", text[1], "to", text[2])
}

#' The names of a list or vector, with "" where it has none
#' @param x List or vector.
#' @noRd
list_names <- function(x) {
  labels <- names(x) %||% character(length(x))
  replace(labels, is.na(labels), "")
}

#' The entries of a list that are not empty. It is quicker than [Filter()].
#' @param x List.
#' @noRd
non_empty <- function(x) {
  x[lengths(x) > 0]
}

#' The first entry of a list that is not empty, or `NULL`
#' @param x List.
#' @noRd
first_non_empty <- function(x) {
  x <- non_empty(x)
  if (length(x) > 0) x[[1]]
}
