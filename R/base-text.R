# Numbers that a file's reader left as text, and how to mend them.

# What a cell holds if it is empty.
empty_cells <- c(NA, "", "NA")

#' Is this a column of text, as strings or as a factor?
#' @param x Any R object.
#' @noRd
is_text <- function(x) {
  is.character(x) || is.factor(x)
}

#' The cells of a column of text, without the spaces around them
#' @param x Character vector or factor.
#' @noRd
cell_text <- function(x) {
  text <- as.character(x)
  # A file read in the wrong encoding must not stop a search.
  invalid <- which(!validEnc(text))
  text[invalid] <- iconv(text[invalid], "", "ASCII", sub = "byte")
  trimws(text)
}

#' The number in each cell, or `NA`
#' @param text Character vector, from cell_text().
#' @noRd
cell_numbers <- function(text) {
  suppressWarnings(as.double(text))
}

#' Would a person read each cell as a number? It may have any separators, a sign
#' such as "<" or "$" before it, and a short unit after it.
#' @inheritParams cell_numbers
#' @noRd
looks_like_number <- function(text) {
  ascii <- iconv(enc2utf8(text), "UTF-8", "ASCII", sub = "")
  written <- "^[-+<>=~$(' ]*[.,]?[0-9][0-9.,' ]*([eE][-+]?[0-9]+)?[-)%*]?"
  unit <- "( [a-zA-Z/]{1,6})?$"
  !is.na(cell_numbers(text)) | grepl(paste0(written, unit), ascii)
}

#' A sentence that says how to make numbers of some cells
#' @param bad Character vector: cells that are no numbers to R.
#' @noRd
text_advice <- function(bad) {
  has <- function(pattern) any(grepl(pattern, bad))
  if (has("^[-+]?[0-9]{1,3}([.][0-9]{3})+,[0-9]+$")) {
    paste(
      "If points part the thousands and commas are decimal, convert it with",
      "as.numeric(chartr(\",\", \".\", gsub(\".\", \"\", v, fixed = TRUE)))."
    )
  } else if (has("^[-+]?[0-9]{1,3}(,[0-9]{3})+([.][0-9]*|,[0-9]{3})$")) {
    "If commas part the thousands, use as.numeric(gsub(\",\", \"\", v))."
  } else if (has("^[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$")) {
    paste0(
      "If those are decimal commas, read the file with dec = \",\".",
      if (all(grepl(",[0-9]{3}$", bad))) {
        " If they part the thousands, use as.numeric(gsub(\",\", \"\", v))."
      }
    )
  } else if (has("^[<>]")) {
    "Replace each limit with a number, such as half a limit of detection."
  } else if (all(grepl("^#|^[ -/:-~]+$", bad, perl = TRUE, useBytes = TRUE))) {
    # These are a spreadsheet's errors, or words with no digit in any script.
    paste0(
      "If that means a missing value, read the file with na.strings = ",
      describe(utils::head(unique(c("NA", bad)), 4)), "."
    )
  } else {
    "Replace it with numbers."
  }
}

#' A column of text as doubles, with `NA` where it is empty
#' @param x Character vector or factor.
#' @param label String: what to call it in a message.
#' @param ... Strings: further advice, if some cells are no numbers.
#' @noRd
text_numbers <- function(x, label, ...) {
  text <- cell_text(x)
  numbers <- cell_numbers(text)
  bad <- which(is.na(numbers) & !text %in% empty_cells)
  abort_rows(
    bad, paste0(label, " has text such as ", describe(text[bad[1]]), " in "),
    paste0(". ", text_advice(unique(text[bad])), ...)
  )
  numbers
}

#' A sentence that says how to make dates of some text
#' @param x Character vector or factor.
#' @noRd
date_advice <- function(x) {
  text <- setdiff(cell_text(x), empty_cells)
  example <- paste0("It has text such as ", describe(text[1]), ". ")
  clock <- if (any(grepl(":", text, fixed = TRUE))) " %H:%M"
  convert <- function(format) {
    paste0(
      if (is.null(clock)) "as.Date" else "as.POSIXct", "(v, format = \"",
      format, clock, if (any(grepl(":.*:", text))) ":%S", "\")"
    )
  }
  parts <- "^([0-9]{1,2})([-./])([0-9]{1,2})[-./]([0-9]{4}|[0-9]{2})( .*)?$"
  if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T].*)?$", text))) {
    gap <- if (any(grepl("T", text, fixed = TRUE))) "T" else " "
    return(paste0(example, "Convert it with ", if (is.null(clock)) {
      "as.Date()"
    } else {
      sub(" %H", paste0(gap, "%H"), convert("%Y-%m-%d"), fixed = TRUE)
    }, "."))
  }
  if (!grepl(parts, text[1])) {
    return(paste0(
      example, "Convert it with as.numeric(), or with as.Date() and a `format`."
    ))
  }
  # Without a format, as.Date() takes the day of such a date for its year.
  year <- if (nchar(sub(parts, "\\4", text[1])) == 4) "%Y" else "%y"
  mark <- sub(parts, "\\2", text[1])
  paste0(
    example, "Convert it with ", convert(paste("%d", "%m", year, sep = mark)),
    " if the day comes first, or with ",
    convert(paste("%m", "%d", year, sep = mark)), " if the month does."
  )
}
