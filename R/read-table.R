# Whatever a user hands in is read once, into a table: a row per place and time,
# and a column per variable. Columns keep their classes, and the order of the
# object's own rows or cells (see cell_order()).

#' A table
#' @param places A `field_grid` or `field_points` with no components.
#' @param columns Named list. Each is a vector, or a function that reads one.
#' @param axes Integer vector: the columns that are the coordinates.
#' @param site `NULL` if each row has a place of its own. Or an integer vector:
#'   which of the object's places each row is at.
#' @param stamps `NULL`, or a time for each column. A stack of rasters keeps the
#'   rows of each time in a layer apart, which is read only if it is needed.
#' @return A list of those. read_table() adds the `name` of the argument and, if
#'   times are wanted, which column is the `time`.
#' @noRd
new_table <- function(places, columns = NULL, axes = NULL, site = NULL,
                      stamps = NULL) {
  structure(class = "long_table", list(
    places = places, columns = columns, axes = axes, site = site,
    stamps = if (!all(is.na(stamps))) stamps
  ))
}

#' The values of one column of a table
#' @param table A table.
#' @param i Integer.
#' @noRd
table_column <- function(table, i) {
  column <- table$columns[[i]]
  if (is.function(column)) column() else column
}

#' What to call some columns of a table in a message
#' @param table A table.
#' @param index Integer vector.
#' @noRd
column_label <- function(table, index) {
  paste0(
    "The column ", describe_columns(names(table$columns), index[1]), " of `",
    table$name, "`"
  )
}

#' What to call a variable of a formula in a message
#' @param name String.
#' @param table A table: that of the data.
#' @noRd
variable_label <- function(name, table) {
  if (name %in% names(table$columns)) {
    column_label(table, match(name, names(table$columns)))
  } else {
    paste0("`", name, "`")
  }
}

#' The columns that are no coordinates or times, nor labels beside numbers
#' @param table A table.
#' @noRd
value_columns <- function(table) {
  index <- setdiff(seq_along(table$columns), c(table$axes, table[["time"]]))
  labels <- vapply(table$columns[index], is.character, NA)
  if (all(labels)) index else index[!labels]
}

#' The column that is named as the time, or `NULL`
#' @param labels Character vector.
#' @noRd
time_column <- function(labels) {
  by_preference <- c(
    match("time", labels), match(c("time", "date", "datetime"), tolower(labels))
  )
  present <- by_preference[!is.na(by_preference)]
  if (length(present) > 0) present[1]
}

#' The distinct times of some columns of a table, or `NULL` if it has none
#' @param table A table.
#' @param index Integer vector.
#' @noRd
table_times <- function(table, index = TRUE) {
  if (is.null(table[["time"]])) {
    return(table$stamps[index][!duplicated(table$stamps[index])])
  }
  times <- table_column(table, table$time)
  times[!duplicated(times)]
}

#' A table whose rows each have a place of their own
#' @param table A table.
#' @noRd
place_per_row <- function(table) {
  if (!is.null(table$site)) {
    places <- table$places
    at <- place_coordinates(places, cell_order(places)[table$site])
    table$places <- like_places(new_points(at, places$crs), places)
    table$site <- NULL
  }
  table
}

#' A table that lists each of its places once, however many times it has
#' @param table A table.
#' @noRd
place_per_site <- function(table) {
  if (!is_grid(table$places)) {
    sites <- distinct_points(table$places$coords)
    table$places$coords <- sites$distinct
    table$site <- if (is.null(table$site)) {
      sites$position
    } else {
      sites$position[table$site]
    }
  }
  table
}

#' Columns that are read only when they are needed
#' @param labels Character vector.
#' @param read Function of a column's number.
#' @noRd
lazy_columns <- function(labels, read) {
  columns <- lapply(seq_along(labels), function(i) function() read(i))
  stats::setNames(columns, labels)
}

#' The columns of a matrix, as a named list
#' @param x Matrix.
#' @noRd
matrix_columns <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(a) unname(x[, a]))
  names(columns) <- colnames(x)
  stats::setNames(columns, list_names(columns))
}

#' The columns of a data frame, with those of any matrix in it spread out
#' @param x Data frame or list.
#' @noRd
list_columns <- function(x) {
  do.call(c, unname(Map(spread_column, as.list(x), list_names(x))))
}

#' One column of a data frame, as a named list of one or more vectors
#' @param column Any R object.
#' @param label String: its name.
#' @noRd
spread_column <- function(column, label) {
  if (is.matrix(column) && ncol(column) != 1) {
    columns <- matrix_columns(column)
    unnamed <- which(!nzchar(names(columns)))
    names(columns)[unnamed] <- paste0(label, unnamed)
    return(columns)
  }
  if (is.data.frame(column)) {
    column <- rep(NA, nrow(column))
  } else if (inherits(column, "POSIXlt")) {
    column <- as.POSIXct(column)
  }
  stats::setNames(list(column), label)
}

#' Is this a list with no class?
#' @param x Any R object.
#' @noRd
is_plain_list <- function(x) {
  is.list(x) && !is.object(x)
}

#' Is this one string?
#' @param x Any R object.
#' @noRd
is_column_name <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

#' An argument that may be a list with an entry per variable, as a list
#' @param x Any R object.
#' @noRd
as_entries <- function(x) {
  if (is_plain_list(x)) x else list(x)
}
