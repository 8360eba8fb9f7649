# Columns that the user names, in an argument or in a formula.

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
  start <- if (is.null(argument)) {
    "The formula has "
  } else {
    paste0("`", argument, "` is ")
  }
  abort(
    "argument", start, describe(column), ", and `", owner,
    "` has no column or layer of that name.", suggest_column(column, labels),
    data = list(argument = argument %||% "values")
  )
}

#' A sentence that names the likeliest column, or else all; `NULL` if none has a
#' name
#' @param column String: the name that was not found.
#' @param labels Character vector.
#' @noRd
suggest_column <- function(column, labels) {
  edits <- c(utils::adist(column, labels, ignore.case = TRUE))
  # A slip of the hand changes two letters at most, and leaves most of a name.
  most_edits <- min(2, nchar(column) / 3)
  near <- which(nzchar(labels) & edits <= most_edits)
  if (length(near) > 0) {
    nearest <- near[which.min(edits[near])]
    paste0(" Did you mean ", describe(labels[nearest]), "?")
  } else if (any(nzchar(labels))) {
    paste0(" It has ", describe_columns(labels), ".")
  }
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

#' The user's two `columns` on the sphere, in the order that their names say
#' @param index Integer vector, from given_axes().
#' @param labels Character vector.
#' @noRd
longitude_first <- function(index, labels) {
  roles <- name_roles(labels[index])
  if (!identical(roles$axis, 2:1) || !all(roles$kind == "degree")) {
    return(index)
  }
  warn(
    "`columns` has the latitude first, so they were taken by their names, as ",
    describe_columns(labels, rev(index)), ". Give the longitude first; if the ",
    "names are wrong, change them.", kind = "axes"
  )
  rev(index)
}
