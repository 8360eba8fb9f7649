# Data frames that show that their file was read in the wrong way.

# The first rows of a table are enough to tell.
telling_rows <- 20

# What may part the fields of a file, and how to read it then.
field_separators <- list(
  list(mark = ";", words = "semicolons", cure = paste(
    "read.csv2(), or read.csv(sep = \";\") if its numbers have decimal points"
  )),
  list(mark = "\t", words = "tabs", cure = "read.delim()"),
  list(mark = "|", words = "bars", cure = "read.csv(sep = \"|\")"),
  list(mark = ",.*[,.]", words = "commas", cure = "read.csv()"),
  list(mark = "[0-9] +[-0-9]", words = "spaces", cure = paste(
    "read.table(header = TRUE)"
  ))
)

#' Refuse a data frame that has no rows, or whose file was misread
#' @param x Data frame.
#' @param name String: its argument.
#' @noRd
check_file_reading <- function(x, name) {
  if (nrow(x) == 0 && ncol(x) > 0) {
    abort_about(
      name, "has no rows. Check the file that it was read from, and any ",
      "subset that was taken of it."
    )
  }
  first <- seq_len(min(nrow(x), telling_rows))
  texts <- lapply(Filter(is_text, as.list(x)), `[`, first)
  if (ncol(x) == 1) {
    # Decimal commas may have cut off the start of each line, as its name.
    for (lines in c(list(attr(x, "row.names")[first]), texts)) {
      check_separators(lines, name)
    }
  }
  check_header(texts, names(x), name)
}

#' Refuse a lone column that holds whole lines of a file
#' @param lines Any R object: its first cells.
#' @param name String.
#' @noRd
check_separators <- function(lines, name) {
  if (!is_text(lines)) {
    return(invisible())
  }
  lines <- cell_text(lines)
  for (separator in field_separators) {
    parted <- grepl(separator$mark, lines, fixed = nchar(separator$mark) == 1)
    if (mean(parted) > 0.5) {
      abort_about(
        name, "has one column, with whole lines such as ",
        describe(lines[parted][1]), ". The fields of its file are parted by ",
        separator$words, ": read it with ", separator$cure, ".", kind = "data"
      )
    }
  }
}

#' Refuse a table whose header is one of its rows
#' @param columns List: the first cells of its columns of text.
#' @param labels Character vector: the names of all its columns.
#' @param name String.
#' @noRd
check_header <- function(columns, labels, name) {
  if (length(columns) < 2 || !is.null(named_pair(name_roles(labels)))) {
    return(invisible())
  }
  cells <- do.call(cbind, lapply(columns, cell_text))
  for (row in seq_len(nrow(cells))) {
    if (!is.null(named_pair(name_roles(cells[row, !is.na(cells[row, ])])))) {
      abort_about(
        name, "has the names of its columns in row ", row, ". Read its file ",
        "with header = TRUE, and with `skip` for any lines above those names.",
        kind = "data"
      )
    }
  }
}
