# Which of a data frame's columns, in a named list, are its coordinates.

#' The coordinate columns of a table; warns if they were a guess
#' @param table Named list.
#' @param name String: the argument's name.
#' @param hints List, with any of:
#'   * `columns`, `geometry`: the user's arguments.
#'   * `like`: places, whose axes the table must have.
#'   * `fewer`: `TRUE` if it may lack the last of those axes.
#'   * `timed`: `TRUE` if one column may hold times.
#'   * `aside`: the names of columns that hold values, and are no coordinates.
#'   * `spare`: a list of the names or values of columns that are coordinates
#'     only if they are named so.
#'   * `measured`: for data that set their own axes, the names of the columns
#'     that are no coordinates however they are named.
#'   * `of_data`: `TRUE` if the table holds observations.
#'   * `taker`: what geometry_taker() is to say.
#' @return A list, from new_axis_choice().
#' @noRd
choose_axes <- function(table, name, hints) {
  labels <- names(table)
  sphere <- identical(hints[["geometry"]], "sphere")
  like <- hints$like
  if (is.null(like) && sphere && is_table(table)) {
    # Any places on the sphere will do: they ask for longitude and latitude.
    like <- new_grid(c(1, 1))
    like$geometry <- "sphere"
  }
  axes <- if (!is.null(like)) place_axes(like)
  attr(table, "time") <- if (isTRUE(hints$timed)) time_column(labels)
  choice <- if (!is.null(hints$columns)) {
    index <- given_axes(hints$columns, labels, name, axes)
    new_axis_choice(if (sphere) longitude_first(index, labels) else index)
  } else if (is.null(like)) {
    guess_axes(table, name, free_columns(table, hints), hints[["measured"]])
  } else {
    match_axes(table, name, free_columns(table, hints), like, hints)
  }
  if (is.null(hints[["geometry"]])) {
    check_degrees(table[choice$index], name, geometry_taker(hints))
  }
  warn_of_axes(choice, labels, name)
  choice
}

#' Warn of a choice of coordinates, if there is a doubt about it
#' @param choice List, from new_axis_choice().
#' @param labels Character vector: the names of the table's columns.
#' @param name String.
#' @noRd
warn_of_axes <- function(choice, labels, name) {
  if (!is.null(choice$doubt)) {
    warn(
      "The coordinates of `", name, "` were taken to be ",
      describe_columns(labels, choice$index), ", but ", choice$doubt,
      ". To choose, name them ", naming_advice(name), ".", kind = "axes"
    )
  }
}

#' How the user can name the coordinates of an argument
#' @param name String.
#' @noRd
naming_advice <- function(name) {
  if (name %in% c("where", "coords", "x")) "with `columns`" else "x, y and z"
}

#' Refuse a table that lacks a coordinate of some places
#' @param name,columns Strings: its argument, and its columns in words.
#' @param like A `field_grid` or `field_points`.
#' @noRd
abort_axes <- function(name, like, columns) {
  axes <- place_axes(like)
  abort_about(
    name, "must have ", axes, " coordinate", if (axes > 1) "s",
    ", like the places (", describe_box(place_box(like)), "), and has ",
    columns, "."
  )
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
    # A column that is clearly named as an axis stays one.
    unsure <- (is.na(roles$axis) | roles$kind %in% c("covariate", "initial")) &
      !tolower(labels) %in% tolower(hints$like[["columns"]])
    unsure[named_pair(roles)] <- FALSE
    spare_by_name <- unsure & labels %in% Filter(is_column_name, hints$spare)
    taken <- taken | spare_by_name
    # A column may also be handed in by itself, as `values = d$zinc`.
    spare_by_value <- unsure & vapply(table, function(column) {
      any(vapply(hints$spare, identical, NA, column))
    }, NA)
    enough_left <- sum(!taken & !spare_by_value) >= place_axes(hints$like)
    taken <- taken | (spare_by_value & enough_left)
  }
  which(!taken)
}

#' The choice for data, which must have the axes of some places
#' @param table Named list.
#' @param name String.
#' @param free Integer vector.
#' @param like A `field_grid` or `field_points`.
#' @param hints List, as for choose_axes().
#' @noRd
match_axes <- function(table, name, free, like, hints) {
  labels <- names(table)
  roles <- name_roles(labels)
  namesakes <- namesake_axes(labels, free, like)
  index <- namesakes %||% spelled_axes_like(roles, free, like, hints$fewer)
  if (is.null(index)) {
    return(positional_axes(table, name, free, like, hints))
  }
  doubt <- row_name_doubt(table, index)
  if (is.null(doubt) && place_axes(like) > 1) {
    doubt <- left_out_doubt(table, roles, index, free, open = FALSE)
  }
  if (is.null(doubt) && is.null(namesakes)) {
    doubt <- third_doubt(labels, roles, index)
  }
  new_axis_choice(index, doubt)
}

#' The columns that have the names of some places' coordinates, or `NULL`
#' @param labels Character vector.
#' @inheritParams match_axes
#' @noRd
namesake_axes <- function(labels, free, like) {
  index <- match(like[["columns"]], labels)
  in_any_case <- match(tolower(like[["columns"]]), tolower(labels))
  index[is.na(index)] <- in_any_case[is.na(index)]
  if (length(index) == place_axes(like) && all(index %in% free)) index
}

#' The columns that are spelled as the axes of some places, or `NULL`
#' @param roles List, from name_roles().
#' @param fewer `NULL`, or `TRUE` if the table may lack a third axis.
#' @inheritParams match_axes
#' @noRd
spelled_axes_like <- function(roles, free, like, fewer) {
  axes <- place_axes(like)
  # Beside projected x and y, degrees are the ones that are meant on the sphere.
  in_degrees <- if (is_sphere(like)) {
    spelled_axes(roles, axes, intersect(free, which(roles$kind == "degree")))
  }
  index <- in_degrees %||% spelled_axes(roles, axes, free)
  if (is.null(index) && isTRUE(fewer) && axes == 3) {
    index <- spelled_axes(roles, 2, free)
  }
  index
}

#' Columns that are taken in their order, as those of the places were given
#' @inheritParams match_axes
#' @param index Integer vector: the columns that have no other role.
#' @noRd
positional_axes <- function(table, name, index, like, hints) {
  labels <- names(table)
  if (length(index) != place_axes(like)) {
    if (is.null(like[["geometry"]])) {
      degrees <- table[name_roles(labels)$kind == "degree"]
      check_degrees(degrees, name, geometry_taker(hints))
    }
    taken <- describe_columns(labels, setdiff(seq_along(table), index))
    abort_axes(name, like, paste0(
      describe_columns(labels),
      if (nzchar(taken)) paste0(", of which ", taken, " cannot be one"),
      if (length(index) == 2 && place_axes(like) == 3) {
        ". There is no third coordinate"
      }, ". Name them ", naming_advice(name)
    ))
  }
  positions <- like[["positions"]]
  if (!is.null(positions)) {
    doubt <- "only because the places' columns came in that order"
    return(new_axis_choice(index[order(positions)], doubt))
  }
  doubt <- if (!names_are_ordinal(labels[index])) "only their order says so"
  new_axis_choice(index, doubt)
}
