# The coordinates of a table that has no other places to be like.

#' A choice of coordinate columns
#' @param index Integer vector: the columns, in the order x, y, z.
#' @param doubt `NULL`, or a string: why the choice may be wrong.
#' @param positions `NULL`, or an integer vector if the table has them in
#'   another order: the axis that each of its columns is.
#' @noRd
new_axis_choice <- function(index, doubt = NULL, positions = NULL) {
  list(index = index, doubt = doubt, positions = positions)
}

#' The choice for places, whose number of axes is open
#' @param table Named list.
#' @param name String.
#' @param free Integer vector: the columns that are not set aside.
#' @param measured `NULL` for places. For data, a character vector: the columns
#'   of their values.
#' @noRd
guess_axes <- function(table, name, free, measured) {
  labels <- names(table)
  roles <- name_roles(replace(labels, labels %in% measured, ""))
  free <- setdiff(free, which(labels %in% measured))
  pair <- named_pair(roles)
  if (is.null(pair)) {
    line <- if (!is.null(measured)) line_axis(table, roles, free)
    if (!is.null(line)) {
      return(new_axis_choice(line))
    }
    return(unnamed_axes(table, name, roles, free))
  }
  index <- c(pair, third_axis(table, roles, pair, free))
  lettered <- all(roles$kind[pair] == "letter")
  reordered <- !lettered && length(index) == length(table) && is.unsorted(index)
  new_axis_choice(
    index,
    doubt = third_doubt(labels, roles, index) %||%
      row_name_doubt(table, index) %||%
      left_out_doubt(table, roles, index, free),
    positions = if (reordered) order(index)
  )
}

#' The column `x` of data that plainly lie on a line, or else `NULL`
#'
#' No other column is named as an axis, nor tells apart rows that share an `x`.
#' @param table Named list.
#' @param roles List, from name_roles().
#' @param free Integer vector.
#' @noRd
line_axis <- function(table, roles, free) {
  x <- column_of_axis(roles, 1, "letter", free)
  others <- setdiff(free, x)
  # write.csv() puts the names of the rows first, and read.csv() calls them X.
  row_names <- isTRUE(x == 1) && names(table)[1] == "X" &&
    !is.double(table[[1]])
  named <- !is.na(roles$axis[others]) & roles$kind[others] != "shadowed" &
    !roles$kind[others] %in% c("covariate", "initial")
  if (is.na(x) || row_names || any(named)) {
    return(NULL)
  }
  numbers <- Filter(function(i) is.numeric(table[[i]]), others)
  if (length(stacking_columns(table, x, numbers, NULL)) == 0) x
}

#' The column that is a third axis, or `NULL`
#'
#' Beside x and y, any column but z is a value. Beside other spellings, a lone
#' third column may be either, and is an axis.
#' @param table Named list.
#' @param roles List, from name_roles().
#' @param pair,free Integer vectors: the columns of the first two axes, and
#'   those that are not set aside.
#' @noRd
third_axis <- function(table, roles, pair, free) {
  others <- setdiff(free, pair)
  lettered <- all(roles$kind[pair] == "letter")
  lone <- length(table) == 3 && length(others) == 1
  if (!lettered && lone && is.numeric(table[[others]])) {
    return(others)
  }
  z <- column_of_axis(roles, 3, "letter")
  if (!is.na(z)) z
}

#' The choice where no columns are named as x and y: all of them, in order
#' @param table Named list.
#' @param name String.
#' @param roles List, from name_roles().
#' @param free Integer vector.
#' @noRd
unnamed_axes <- function(table, name, roles, free) {
  labels <- names(table)
  index <- if (length(free) > 0) free else seq_along(table)
  lone_x <- length(index) > 1 && !is.na(column_of_axis(roles, 1, "letter"))
  if (lone_x || length(index) > 3) {
    abort_about(
      name, "has ", if (lone_x) "an x but no y" else "no x and y",
      ", so it is unclear which of ", describe_columns(labels),
      " are coordinates. Name them with `columns`."
    )
  }
  doubt <- if (is_table(table)) unnamed_doubt(table[index])
  new_axis_choice(index, doubt)
}
