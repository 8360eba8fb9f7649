# Which columns of a table are its coordinates. A table is a named list of
# columns, and a choice is their `index` in the order x, y, z, with a `doubt` if
# it was a guess.

#' The coordinate columns of a table; warns if they were a guess
#' @param table Named list.
#' @param name String: the argument's name.
#' @param hints List: any of the user's `columns`, the arguments whose columns
#'   are set `aside` as values, the places that the table is to be `like`, and
#'   the user's `geometry`.
#' @return A list with `index`, and `positions` if the columns were reordered.
#' @noRd
choose_axes <- function(table, name, hints) {
  labels <- names(table)
  sphere <- identical(hints[["geometry"]], "sphere")
  like <- hints$like %||% if (sphere && is_table(table)) {
    replace(new_grid(c(1, 1)), "geometry", "sphere")
  }
  axes <- if (!is.null(like)) place_axes(like)
  if (!is.null(hints$columns)) {
    choice <- list(index = given_axes(hints$columns, labels, name, axes))
  } else {
    free <- which(!set_aside(table, hints$aside))
    choice <- if (is.null(axes)) {
      guess_axes(table, name, free)
    } else {
      match_axes(table, name, free, like)
    }
  }
  if (is.null(hints[["geometry"]])) {
    check_degrees(table[choice$index], name)
  }
  if (!is.null(choice$doubt)) {
    warn(
      "The coordinates of `", name, "` were taken to be ",
      describe_columns(labels, choice$index), ", but ", choice$doubt,
      ". To choose, name them with `columns`."
    )
  }
  choice
}

#' The position of the column that the user named
#' @param column String.
#' @param labels Character vector.
#' @param argument,owner Strings: the arguments that name it and that hold it.
#' @noRd
find_column <- function(column, labels, argument, owner) {
  if (column %in% labels[nzchar(labels)]) {
    return(match(column, labels))
  }
  apart <- c(utils::adist(column, labels, ignore.case = TRUE))
  near <- which(nzchar(labels) & apart <= min(2, nchar(column) / 3))
  abort(
    "argument", "`", argument, "` is ", describe(column), ", and `", owner,
    "` has no column or layer of that name.",
    if (length(near) > 0) {
      paste0(
        " Did you mean ", describe(labels[near[which.min(apart[near])]]), "?"
      )
    } else if (any(nzchar(labels))) {
      paste0(" It has ", describe_columns(labels), ".")
    },
    data = list(argument = argument)
  )
}

#' Check the user's `columns`, and return their positions
#' @param columns Any R object.
#' @param labels Character vector.
#' @param name String: the table's argument.
#' @param axes `NULL`, or the number of coordinates to expect.
#' @noRd
given_axes <- function(columns, labels, name, axes) {
  named <- if (inherits(columns, "formula")) summed_names(columns) else columns
  if (is.character(named) && !anyNA(named)) {
    named <- vapply(named, find_column, 0L, labels, "columns", name)
  }
  if (!is.numeric(named) || !length(named) %in% (axes %||% 1:3) ||
    !all(named %in% seq_along(labels)) || anyDuplicated(named)) {
    abort_argument("columns", paste0(
      "the names or numbers of ", axes %||% "1 to 3", " different columns of `",
      name, "`, or a formula such as ~ x + y"
    ), columns)
  }
  as.integer(named)
}

#' The names in a formula such as `~ x + y`, or `NULL` if it is more than that
#' @param formula A formula.
#' @noRd
summed_names <- function(formula) {
  operators <- setdiff(all.names(formula), all.vars(formula))
  if (length(formula) == 2 && all(operators %in% c("~", "+"))) all.vars(formula)
}

#' Which columns are named or held by other arguments, as values?
#' @param table Named list.
#' @param aside List of arguments.
#' @noRd
set_aside <- function(table, aside) {
  vapply(seq_along(table), function(i) {
    any(vapply(aside, function(argument) {
      identical(argument, names(table)[i]) || identical(argument, table[[i]])
    }, NA))
  }, NA)
}

#' The choice for places, whose number of axes is open
#' @param table Named list.
#' @param name String.
#' @param free Integer vector: the columns that are not set aside.
#' @noRd
guess_axes <- function(table, name, free) {
  labels <- names(table)
  roles <- name_roles(labels)
  pair <- named_pair(roles)
  if (is.null(pair)) {
    return(unnamed_axes(table, name, roles, free))
  }
  third <- column_of_axis(roles, 3, "letter")
  others <- setdiff(free, pair)
  # Beside x and y, any other column is a value. Beside other spellings, a lone
  # third column may be either, and is an axis.
  lettered <- all(roles$kind[pair] == "letter")
  if (all(!lettered, length(table) == 3, length(others) == 1) &&
    is.numeric(table[[others]])) {
    third <- others
  }
  index <- c(pair, third[!is.na(third)])
  reordered <- all(
    !lettered, length(index) == length(table), is.unsorted(index)
  )
  list(
    index = index, positions = if (reordered) order(index),
    doubt = if (!is.na(third) && !roles$axis[third] %in% 3) {
      paste(describe_columns(labels, third), "may hold values or row numbers")
    } else {
      row_name_doubt(table, index) %||%
        left_out_doubt(table, roles, index, free)
    }
  )
}

#' The same where no columns are named as x and y: all of them, in order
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
    abort(
      "argument", "`", name, "` has ",
      if (lone_x) "an x but no y" else "no x and y",
      ", so it is unclear which of ", describe_columns(labels),
      " are coordinates. Name them with `columns`."
    )
  }
  list(index = index, doubt = if (is_table(table)) unnamed_doubt(table[index]))
}

#' The choice for data, which must have the axes of some places
#' @param table Named list.
#' @param name String.
#' @param free Integer vector.
#' @param like A `field_grid` or `field_points`.
#' @noRd
match_axes <- function(table, name, free, like) {
  labels <- names(table)
  axes <- place_axes(like)
  roles <- name_roles(labels)
  same <- match(like[["columns"]], labels)
  same[is.na(same)] <-
    match(tolower(like[["columns"]]), tolower(labels))[is.na(same)]
  index <- if (length(same) == axes && !anyNA(same)) same
  if (is_sphere(like)) {
    # Beside projected x and y, these are the ones that are meant.
    index <- index %||% spelled_axes(roles, 2, which(roles$kind == "degree"))
  }
  index <- index %||% spelled_axes(roles, axes, free) %||%
    spelled_axes(roles, axes, seq_along(table))
  if (!is.null(index)) {
    doubt <- row_name_doubt(table, index) %||%
      if (axes > 1) left_out_doubt(table, roles, index, free, open = FALSE)
    return(list(index = index, doubt = doubt))
  }
  index <- if (length(table) == axes) seq_along(table) else free
  if (length(index) != axes) {
    if (is.null(like[["geometry"]])) {
      check_degrees(table[roles$kind == "degree"], name)
    }
    abort(
      "argument", "`", name, "` must have ", axes, " coordinate",
      if (axes > 1) "s", ", like the sampler's places, and has ",
      describe_columns(labels), ". Name them with `columns`.",
      data = list(argument = name)
    )
  }
  positional_axes(labels, index, like)
}

#' Columns that are taken in their order, as those of the places were given
#' @param labels Character vector.
#' @param index Integer vector.
#' @param like A `field_grid` or `field_points`.
#' @noRd
positional_axes <- function(labels, index, like) {
  positions <- like[["positions"]]
  if (!is.null(positions)) {
    doubt <- "only because the places' columns came in that order"
    return(list(index = index[order(positions)], doubt = doubt))
  }
  list(index = index, doubt = if (!names_are_ordinal(labels[index])) {
    "only their order says so"
  })
}
