# Calling a user's function of the coordinates, and perhaps of time.

#' Call a mean function with one vector per axis, or with their matrix
#' @param f Function.
#' @param coords Double matrix with named columns.
#' @param places A `field_grid` or `field_points`.
#' @param convert A converter, for a result that has a unit.
#' @noRd
call_mean <- function(f, coords, places, convert = column_numbers) {
  formal <- formals(args(f))
  time <- time_argument(formal, coords, places)
  run <- function(arguments) {
    with_user_errors(
      "The function `mean`", do.call(function(...) f(...), c(arguments, time))
    )
  }
  coords <- coords[, seq_len(place_axes(places)), drop = FALSE]
  formal <- formal[setdiff(names(formal), names(time))]
  axes <- if (length(formal) > 0 || is.null(time)) argument_axes(formal, places)
  columns <- lapply(axes, function(a) coords[, a])
  if (length(formal) == 1 && ncol(coords) > 1) {
    # One argument is the matrix, unless it is named for an axis and used as
    # one.
    values <- run(list(coords))
    if (length(values) == length(coords) && length(axes) == 1) {
      values <- run(columns)
    }
  } else {
    values <- run(columns)
  }
  check_mean_values(values, nrow(coords))
  convert(values, "The function `mean`")
}

#' Check what a mean function returned
#' @param values Any R object.
#' @param count Number of places.
#' @noRd
check_mean_values <- function(values, count) {
  if (!is.numeric(values) || !length(values) %in% c(1, count) ||
    !within_scale(plain_numbers(values))) {
    abort(
      "function", "The function `mean` must return a finite number for each ",
      "of the ", count, " places, not ", describe(values), ". It is ",
      "called with one vector per axis or, if it has one argument, with their ",
      "matrix."
    )
  }
}

#' The times to pass to a function, in a list named for its argument, or `NULL`
#' @param formal The function's formal arguments.
#' @param coords Double matrix, with any times in a further column.
#' @param places A `field_grid` or `field_points`.
#' @noRd
time_argument <- function(formal, coords, places) {
  name <- intersect(c("time", "t"), names(formal))[1]
  if (!is.null(places[["times"]]) && !is.na(name)) {
    times <- as_times(coords[, ncol(coords)], places$times)
    stats::setNames(list(times), name)
  }
}

#' The axes to pass to a function: by name if its arguments name them, and
#' otherwise in order
#' @param formal The function's formal arguments.
#' @param places A `field_grid` or `field_points`.
#' @return Integer vector, with the names of the arguments if it goes by name.
#' @noRd
argument_axes <- function(formal, places) {
  in_order <- places[["positions"]] %||% seq_len(place_axes(places))
  labels <- setdiff(names(formal), "...")
  axis <- match(labels, places[["columns"]])
  axis[is.na(axis)] <- name_roles(labels)$axis[is.na(axis)]
  axis[!axis %in% in_order | duplicated(axis)] <- NA
  # An argument with no default has the empty name in place of one.
  needed <- vapply(formal[labels], identical, NA, quote(expr = )) # nolint
  named <- stats::setNames(axis, labels)[!is.na(axis)]
  if (length(named) > 0 && !anyNA(axis[needed])) {
    # Arguments that follow in order, or `...`, take any axes that are left.
    follows <- all(utils::head(axis, length(named)) %in% named) &&
      length(formal) > length(named) && !is.unsorted(named) && named[1] == 1
    return(c(named, if (follows) setdiff(in_order, named)))
  }
  misplaced <- which(axis != in_order[seq_along(axis)])
  if (length(misplaced) > 0) {
    warn(
      "The function `mean` was given the coordinates in order, so its `",
      labels[misplaced[1]], "` is not that axis. To go by name, call its ",
      "arguments x, y and z."
    )
  }
  in_order
}
