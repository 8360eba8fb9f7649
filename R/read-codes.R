# Numbers that stand for a missing value, such as -9999. They are data like any
# others until the user says otherwise, so they are only pointed out.

# What loggers, laboratories and file formats write for a missing value.
missing_codes <- c(
  -9, -(10^(2:9) - 1), 10^(2:9) - 1, -99.9, -99.99, -999.9, -999.99, -999.25,
  -9999.9, -9999.99, 999.9, 999.99, 9999.9, -777, -888, -7777, -8888,
  -32768, -32767, 32767, 65535, -2147483648, -2147483647, 2147483647
)

# From here on, any number may be a code: 1e20, 1e31, or the largest float.
least_huge_code <- 1e20

# Fewer values than this do not say what is far from them.
fewest_beside_code <- 5

#' Could each number be a code?
#' @param x Double vector.
#' @noRd
could_be_code <- function(x) {
  # A raster in single precision has rounded the codes with decimals.
  x %in% missing_codes | (abs(x) < 1e4 & signif(x, 7) %in% missing_codes) |
    (is.finite(x) & abs(x) >= least_huge_code)
}

#' The positions of the codes that lie far from all other values: by more than
#' those span, or well below 0 where no other is negative
#' @param x Any R object: a column.
#' @noRd
code_positions <- function(x) {
  if (!is.numeric(x)) {
    return(integer())
  }
  x <- as.double(plain_numbers(x))
  # A code that is far from the rest is an extreme, so a clean column ends here.
  if (!any(could_be_code(x[c(which.min(x), which.max(x))]))) {
    return(integer())
  }
  suspects <- which(could_be_code(x))
  others <- x[-suspects]
  others <- others[is.finite(others)]
  if (length(others) < fewest_beside_code || all(others == others[1])) {
    return(integer())
  }
  codes <- x[suspects]
  ends <- range(others)
  gap <- pmax(ends[1] - codes, codes - ends[2])
  lowest_tenth <- stats::quantile(others, 0.1, names = FALSE) - ends[1]
  far <- gap > diff(ends) | (codes < 0 & ends[1] >= 0 & gap > lowest_tenth)
  # Data may be huge themselves, and a huge code then dwarfs them.
  dwarfs <- abs(codes) < least_huge_code | abs(codes) > 1e6 * max(abs(ends))
  suspects[far & dwarfs]
}

#' Warn of codes in a column
#' @param x Any R object: the column.
#' @param label String: what to call it.
#' @param where Function of some positions in `x`, which says in words where
#'   they are.
#' @param advice String: how to mend them.
#' @noRd
warn_of_codes <- function(x, label, where, advice = "Set those to NA") {
  positions <- code_positions(x)
  if (length(positions) > 0) {
    numbers <- as.double(plain_numbers(x))
    codes <- utils::head(unique(numbers[positions]), 3)
    ends <- format_number(range(numbers[-positions], finite = TRUE))
    warn_of_doubt(
      "code", label, " has ", toString(format_number(codes, 10)), " ",
      where(positions), ", far from its other values (", ends[1], " to ",
      ends[2], "). That looks like a code for a missing value, and was taken ",
      "as a number. ", advice, "."
    )
  }
}

#' Warn of codes in some variables of the data
#' @param values Named list of columns.
#' @param data List, from data_rows().
#' @param index Integer vector: which of its rows they are at.
#' @noRd
warn_of_variable_codes <- function(values, data, index) {
  for (name in names(values)) {
    warn_of_codes(
      values[[name]], variable_label(name, data$table), in_rows(data, index)
    )
  }
}

#' Warn of codes among the coordinates of the data
#' @param table A table.
#' @param rows Integer vector: the points that count.
#' @noRd
warn_of_coordinate_codes <- function(table, rows) {
  coords <- table$places[["coords"]]
  labels <- c(names(table$columns)[table$axes], colnames(coords))
  for (a in seq_along(colnames(coords))) {
    label <- paste0(
      "The coordinate ", describe_columns(labels, a), " of `", table$name, "`"
    )
    warn_of_codes(
      coords[rows, a], label, function(i) paste("in", format_rows(rows[i])),
      "Mend those rows, or drop them"
    )
  }
}

#' The user's numbers for some rows of the data, of which there may be one for
#' each row of the table and each time
#' @inheritParams warn_of_variable_codes
#' @noRd
user_rows <- function(data, index) {
  (index - 1L) %% data$count + 1L
}

#' A function that says where some entries of a column are, as "in rows 1, 5"
#' @inheritParams warn_of_variable_codes
#' @noRd
in_rows <- function(data, index) {
  function(positions) {
    rows <- unique(user_rows(data, index[positions]))
    paste("in", format_rows(rows, if (is_grid(data$places)) "cell" else "row"))
  }
}
