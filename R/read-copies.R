# Rows that were entered twice, as against samples that agree by chance.

# Rows are named as copies if chance would give so many less often than this.
copy_chance <- 0.01

#' Warn of rows that repeat earlier ones
#' @param coords Double matrix: the place and any time of each datum.
#' @param values Double vector.
#' @param rows Integer vector: their rows in `table`.
#' @param table A table of points.
#' @noRd
warn_of_copies <- function(coords, values, rows, table) {
  place <- first_equal_row(coords)
  repeated <- which(place %in% place[place != seq_along(place)])
  if (length(repeated) == 0) {
    return(invisible())
  }
  original <- seq_along(values)
  original[repeated] <- repeated[first_equal_row(cbind(
    place[repeated], values[repeated], row_contents(table, rows[repeated])
  ))]
  copies <- which(original != seq_along(original))
  if (length(copies) > 0 && !agree_by_chance(place, values, copies)) {
    warn_of_doubt(
      "copies", "`", table$name, "` has exact copies of ",
      format_rows(unique(rows[original[copies]])), " in ",
      format_rows(unique(rows[copies])), ". A fit takes each as a further ",
      "sample, which pulls its nugget towards 0, and a variogram counts its ",
      "pairs again. Kriging counts it once, unless it has an error variance ",
      "or other samples share its place. Drop the rows that were entered twice."
    )
  }
}

#' A matrix whose rows are equal where those of a table are, but for columns
#' that merely number or name its rows
#' @param table A table.
#' @param rows Integer vector.
#' @noRd
row_contents <- function(table, rows) {
  columns <- Filter(function(column) {
    is.atomic(column) && !is_row_key(column)
  }, table$columns[setdiff(seq_along(table$columns), table$axes)])
  do.call(cbind, lapply(unname(columns), function(column) {
    cells <- unclass(column)[rows]
    match(cells, cells)
  }))
}

#' Does a column give each row a name or a number of its own?
#' @param column Vector.
#' @noRd
is_row_key <- function(column) {
  cells <- unclass(column)
  # R names the copy of row 7 as 7.1.
  numbered <- !is.double(cells) || all(cells == round(cells, 1), na.rm = TRUE)
  numbered && !anyDuplicated(cells)
}

#' Could so many data equal an earlier one at their place by chance?
#'
#' Values that are rounded agree between places too. Replicates agree more often
#' than that: about as often as they differ by one step of the rounding.
#' @param place Integer vector: for each datum, the first at its place.
#' @param values Double vector.
#' @param copies Integer vector: the data that equal an earlier one.
#' @noRd
agree_by_chance <- function(place, values, copies) {
  distinct <- sort(unique(values))
  rank <- match(values, distinct)
  counts <- as.double(tabulate(rank[-copies]))
  if (sum(counts) < fewest_beside_code) {
    return(TRUE)
  }
  tied_share <- sum(counts * (counts - 1)) / (sum(counts) * (sum(counts) - 1))
  # Each datum may agree with any of the earlier ones at its place.
  sizes <- as.double(tabulate(place))
  expected <- tied_share * sum(choose(sizes, 2))
  if (tied_share > 0) {
    key <- as.double(place) * (length(distinct) + 1) + rank
    expected <- expected + 2 * sum((key + 1) %in% key)
  }
  stats::ppois(length(copies) - 1, expected, lower.tail = FALSE) >= copy_chance
}
