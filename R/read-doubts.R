# Why a choice of coordinate columns may be wrong, in words, or `NULL`.

#' The doubt about columns that were all taken, for want of names
#' @param columns Named list.
#' @noRd
unnamed_doubt <- function(columns) {
  if (length(columns) > 1 && all(nzchar(names(columns))) &&
    any(vapply(columns, counts_rows, NA))) {
    "one of them counts the rows"
  } else if (!names_are_ordinal(names(columns))) {
    "their names do not say so, and one may hold values"
  }
}

#' Are these the columns of a table, and not the axes of a grid?
#' @param table Named list.
#' @noRd
is_table <- function(table) {
  !isTRUE(attr(table, "axes"))
}

#' Is a column the numbers of the rows, from 0 or 1?
#' @param column Vector.
#' @noRd
counts_rows <- function(column) {
  is.numeric(column) && !is.object(column) && length(column) > 2 &&
    column[1] %in% 0:1 && isTRUE(all(diff(column) == 1))
}

#' The doubt if "X" looks like the row names that write.csv() wrote
#' @param table Named list.
#' @param index Integer vector.
#' @noRd
row_name_doubt <- function(table, index) {
  labels <- names(table)
  if (is_table(table) && labels[index[1]] == "X" &&
    counts_rows(table[[index[1]]]) && !identical(labels, c("X", "Y"))) {
    "`X` counts the rows"
  }
}

#' The doubt if a third axis is not named as one
#' @param labels Character vector.
#' @param roles List, from name_roles().
#' @param index Integer vector.
#' @noRd
third_doubt <- function(labels, roles, index) {
  if (length(index) == 3 && !roles$axis[index[3]] %in% 3) {
    paste(describe_columns(labels, index[3]), "may hold values or row numbers")
  }
}

#' The doubt if a column that was left out looks like an axis
#' @param table Named list.
#' @param roles List, from name_roles().
#' @param index,free Integer vectors.
#' @param open Logical: could there be a further axis?
#' @noRd
left_out_doubt <- function(table, roles, index, free, open = TRUE) {
  others <- Filter(function(i) is.numeric(table[[i]]), setdiff(free, index))
  rival <- named_pair(roles, others)
  suspects <- if (!is.null(rival) && roles$kind[rival[1]] != "degree" &&
    !identical(unname(table[rival]), unname(table[index[1:2]]))) {
    rival
  } else if (length(index) == 2 && length(others) > 0) {
    vertical <- others[roles$axis[others] %in% 3]
    c(
      if (open) likely_third_axes(roles, others, vertical),
      stacking_columns(table, index, others, vertical)
    )
  }
  if (length(suspects) > 0) {
    paste(describe_columns(names(table), unique(suspects)), "may be meant too")
  }
}

#' The columns whose names alone suggest a third axis. A name such as "depth"
#' does; one such as "elevation" does only if there is no other column.
#' @param roles List, from name_roles().
#' @param others,vertical Integer vectors: the numeric columns that were left
#'   out, and those of them that are named as a third axis.
#' @noRd
likely_third_axes <- function(roles, others, vertical) {
  if (length(others) == 1) {
    return(vertical)
  }
  vertical[roles$kind[vertical] == "word"]
}

#' The columns that stack the rows in layers, where places and times repeat
#' @param table Named list.
#' @param index,others,vertical Integer vectors: the coordinates, the other
#'   numeric columns, and those of them that are named as a third axis.
#' @noRd
stacking_columns <- function(table, index, others, vertical) {
  keys <- lapply(table[c(index, attr(table, "time"))], unclass)
  if (!is_table(table) || !all(vapply(keys, is.numeric, NA))) {
    return(NULL)
  }
  first <- first_equal_row(do.call(cbind, keys))
  layers <- length(first) / sum(first == seq_along(first))
  if (layers > 1) {
    levels <- vapply(table[others], function(x) length(unique(x)), 0)
    c(vertical, others[levels == layers])
  }
}

#' Refuse coordinates that are degrees, and warn of those that look it
#' @param columns Named list: the coordinate columns.
#' @param name String.
#' @noRd
check_degrees <- function(columns, name) {
  labels <- names(columns)
  certain <- tolower(labels) %in% geographic_names
  if (sum(certain) >= 2) {
    abort_geographic(name, paste("the columns", toString(labels[certain])))
  }
  likely <- which(name_roles(labels)$kind == "degree")
  small <- vapply(columns[likely], function(x) {
    is.numeric(x) && all(abs(plain_numbers(x)) <= 360, na.rm = TRUE)
  }, NA)
  if (length(likely) >= 2 && all(small)) {
    warn(
      "The columns ", describe_columns(labels, likely), " of `", name, "` ",
      "look like degrees, and were taken as distances in a plane. To choose, ",
      "give ", if (!name %in% place_arguments) "the sampler's places ",
      "geometry = \"sphere\" or geometry = \"plane\"."
    )
  }
}
