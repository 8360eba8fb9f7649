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
    vertical <- Filter(function(i) {
      roles$axis[i] %in% 3 &&
        !(is_table(table) && is_relief(table[c(index, i)]))
    }, others)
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
    # Replicates at a place have its height too.
    stacks <- vapply(table[vertical], function(z) !identical(z, z[first]), NA)
    c(vertical[stacks], others[levels == layers])
  }
}

#' Refuse coordinates that are degrees, and warn of those that look it
#' @param columns Named list: the coordinate columns.
#' @param name String.
#' @param taker String, from geometry_taker().
#' @noRd
check_degrees <- function(columns, name, taker) {
  labels <- names(columns)
  certain <- tolower(labels) %in% geographic_names
  if (sum(certain) >= 2) {
    evidence <- paste("the columns", toString(labels[certain]))
    abort_geographic(name, evidence, taker)
  }
  likely <- which(name_roles(labels)$kind == "degree")
  small <- vapply(columns[likely], function(x) {
    is.numeric(x) && all(abs(plain_numbers(x)) <= 360, na.rm = TRUE)
  }, NA)
  if (length(likely) >= 2 && all(small)) {
    warn(
      "The columns ", describe_columns(labels, likely), " of `", name, "` ",
      "look like degrees, and were taken as distances in a plane. To choose, ",
      "give ", taker, "geometry = \"sphere\" or geometry = \"plane\".",
      kind = "degrees"
    )
  }
}

# A third coordinate is judged on up to so many data, and on no fewer.
judged_heights <- c(least = 20, most = 300)

#' Some rows, spread over a table, that its heights are judged on
#' @param count Number of rows.
#' @noRd
judged_rows <- function(count) {
  rows <- seq_len(count)
  if (count > judged_heights[["most"]]) {
    rows <- spread_over(rows, judged_heights[["most"]])
  }
  rows
}

#' Is a third column much the same at neighbouring places, as the height of the
#' ground is? The heights of points that fill a volume are not.
#' @param columns List of three vectors: x, y and that column.
#' @noRd
is_relief <- function(columns) {
  if (!all(vapply(columns, is.numeric, NA))) {
    return(FALSE)
  }
  rows <- judged_rows(length(columns[[1]]))
  at <- do.call(cbind, lapply(columns, function(x) plain_numbers(x[rows])))
  at <- at[is.finite(rowSums(at)), , drop = FALSE]
  z <- at[, 3]
  if (length(z) < judged_heights[["least"]] ||
    length(unique(z)) < judged_heights[["least"]] / 2) {
    return(FALSE)
  }
  distance <- as.matrix(stats::dist(at[, 1:2]))
  diag(distance) <- Inf
  nearest <- apply(distance, 1, which.min)
  # Where heights have nothing to do with places, the two are about equal.
  mean((z - z[nearest])^2) / 2 < stats::var(z) / 4
}

#' The doubt if a third coordinate looks like a value
#' @param coords Double matrix: the data's three coordinates.
#' @param values Double vector.
#' @noRd
surface_doubt <- function(coords, values) {
  rows <- judged_rows(length(values))
  z <- coords[rows, 3]
  ranks <- rank(values[rows])
  in_step <- all(ranks == rank(z)) || all(ranks == rank(-z))
  if (in_step && length(unique(z)) >= judged_heights[["least"]] / 2) {
    "rises and falls with the values"
  } else if (is_relief(matrix_columns(coords[rows, 1:3, drop = FALSE]))) {
    "is a surface over the other two"
  }
}
