# Which of a data frame's columns, in a named list, are its coordinates. A
# choice is their `index` in the order x, y, z, with a `doubt` if it was a
# guess.

#' The coordinate columns of a table; warns if they were a guess
#' @param table Named list.
#' @param name String: the argument's name.
#' @param hints List, with any of: the user's `columns` and `geometry`; the
#'   places that the table is to be `like`, and whether it may have `fewer`
#'   axes; whether it is `timed`; the names of columns that are set `aside` as
#'   values; and the names or values of `spare` ones, which are coordinates only
#'   if they are named so.
#' @return A list with `index`, and `positions` if the columns were reordered.
#' @noRd
choose_axes <- function(table, name, hints) {
  labels <- names(table)
  sphere <- identical(hints[["geometry"]], "sphere")
  like <- hints$like %||% if (sphere && is_table(table)) {
    replace(new_grid(c(1, 1)), "geometry", "sphere")
  }
  axes <- if (!is.null(like)) place_axes(like)
  attr(table, "time") <- if (isTRUE(hints$timed)) time_column(labels)
  choice <- if (!is.null(hints$columns)) {
    list(index = given_axes(hints$columns, labels, name, axes))
  } else if (is.null(like)) {
    guess_axes(table, name, free_columns(table, hints))
  } else {
    match_axes(table, name, free_columns(table, hints), like, hints$fewer)
  }
  if (is.null(hints[["geometry"]])) {
    check_degrees(table[choice$index], name)
  }
  if (!is.null(choice$doubt)) {
    warn(
      "The coordinates of `", name, "` were taken to be ",
      describe_columns(labels, choice$index), ", but ", choice$doubt,
      ". To choose, name them ", naming_advice(name), "."
    )
  }
  choice
}

#' How the user can name the coordinates of an argument
#' @param name String.
#' @noRd
naming_advice <- function(name) {
  if (name %in% c("where", "coords", "x")) "with `columns`" else "x, y and z"
}

#' Refuse a table that lacks a coordinate of some places
#' @param name,found Strings: its argument, and its columns in words.
#' @param like A `field_grid` or `field_points`.
#' @noRd
abort_axes <- function(name, like, found) {
  axes <- place_axes(like)
  abort_about(
    name, "must have ", axes, " coordinate", if (axes > 1) "s",
    ", like the places (", describe_box(place_box(like)), "), and has ", found,
    "."
  )
}

#' The position of the column that the user named
#' @param column String.
#' @param labels Character vector.
#' @param argument,owner Strings: the arguments that name it and that hold it.
#'   The first is `NULL` for a formula.
#' @noRd
find_column <- function(column, labels, argument, owner) {
  if (column %in% labels[nzchar(labels)]) {
    return(match(column, labels))
  }
  apart <- c(utils::adist(column, labels, ignore.case = TRUE))
  near <- which(nzchar(labels) & apart <= min(2, nchar(column) / 3))
  abort(
    "argument", c(sprintf("`%s` is ", argument), "The formula has ")[1],
    describe(column), ", and `", owner,
    "` has no column or layer of that name.",
    if (length(near) > 0) {
      paste0(
        " Did you mean ", describe(labels[near[which.min(apart[near])]]), "?"
      )
    } else if (any(nzchar(labels))) {
      paste0(" It has ", describe_columns(labels), ".")
    },
    data = list(argument = argument %||% "values")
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

#' The columns that have no other role, and so may be coordinates
#' @inheritParams choose_axes
#' @noRd
free_columns <- function(table, hints) {
  labels <- names(table)
  taken <- labels %in% unlist(Filter(is.character, hints$aside))
  taken[attr(table, "time")] <- TRUE
  if (length(hints$spare) > 0) {
    roles <- name_roles(labels)
    open <- (is.na(roles$axis) | roles$kind %in% c("covariate", "initial")) &
      !tolower(labels) %in% tolower(hints$like[["columns"]])
    open[named_pair(roles)] <- FALSE
    taken <- taken | open & labels %in% Filter(is_column_name, hints$spare)
    # A column may also be handed in by itself, as `values = d$zinc`.
    held <- open & vapply(table, function(column) {
      any(vapply(hints$spare, identical, NA, column))
    }, NA)
    taken <- taken | held & sum(!taken & !held) >= place_axes(hints$like)
  }
  which(!taken)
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
    doubt = third_doubt(labels, roles, index) %||%
      row_name_doubt(table, index) %||%
      left_out_doubt(table, roles, index, free)
  )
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
  list(index = index, doubt = if (is_table(table)) unnamed_doubt(table[index]))
}

#' The choice for data, which must have the axes of some places
#' @param table Named list.
#' @param name String.
#' @param free Integer vector.
#' @param like A `field_grid` or `field_points`.
#' @param fewer `NULL`, or `TRUE` if it may lack a third axis.
#' @noRd
match_axes <- function(table, name, free, like, fewer) {
  labels <- names(table)
  axes <- place_axes(like)
  roles <- name_roles(labels)
  same <- match(like[["columns"]], labels)
  same[is.na(same)] <-
    match(tolower(like[["columns"]]), tolower(labels))[is.na(same)]
  known <- if (length(same) == axes && all(same %in% free)) same
  # Beside projected x and y, degrees are the ones that are meant on the sphere.
  degrees <- intersect(free, which(roles$kind == "degree" & is_sphere(like)))
  index <- known %||% spelled_axes(roles, axes, degrees) %||%
    spelled_axes(roles, axes, free) %||%
    if (isTRUE(fewer) && axes == 3) spelled_axes(roles, 2, free)
  if (is.null(index)) {
    return(positional_axes(table, name, free, like))
  }
  doubt <- row_name_doubt(table, index) %||%
    if (axes > 1) left_out_doubt(table, roles, index, free, open = FALSE)
  doubt <- doubt %||% if (is.null(known)) third_doubt(labels, roles, index)
  list(index = index, doubt = doubt)
}

#' Columns that are taken in their order, as those of the places were given
#' @inheritParams match_axes
#' @param index Integer vector: the columns that have no other role.
#' @noRd
positional_axes <- function(table, name, index, like) {
  labels <- names(table)
  if (length(index) != place_axes(like)) {
    if (is.null(like[["geometry"]])) {
      check_degrees(table[name_roles(labels)$kind == "degree"], name)
    }
    taken <- describe_columns(labels, setdiff(seq_along(table), index))
    abort_axes(name, like, paste0(
      describe_columns(labels),
      if (nzchar(taken)) paste0(", of which ", taken, " cannot be one"),
      if (all(length(index) == 2, place_axes(like) == 3)) {
        ". There is no third coordinate"
      }, ". Name them ", naming_advice(name)
    ))
  }
  positions <- like[["positions"]]
  if (!is.null(positions)) {
    doubt <- "only because the places' columns came in that order"
    return(list(index = index[order(positions)], doubt = doubt))
  }
  list(index = index, doubt = if (!names_are_ordinal(labels[index])) {
    "only their order says so"
  })
}
