# The mean of a sampler, which may have several variables or times.

#' The user's `mean`: its `values`, one or one per value of a field; any `unit`,
#' one or one per variable; and any `functions`, one or a list with one or
#' `NULL` per component
#' @param mean Any R object.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @noRd
read_mean <- function(mean, table, places) {
  if (identical(mean, 0)) {
    return(list(values = 0))
  }
  entries <- split_components(mean, places, "mean")
  apart <- any(length(entries) > 1, is_plain_list(mean))
  converters <- replicate(
    if (apart) max(1, length(places[["variables"]])) else 1, unit_converter(),
    simplify = FALSE
  )
  values <- lapply(seq_along(entries), function(k) {
    own <- if (length(entries) > 1) one_component(places, k) else places
    if (is.function(entries[[k]]) && (apart || is.null(own[["times"]]))) {
      own <- in_space(own)
    }
    convert <- converters[[min(k, length(converters))]]$read
    values <- mean_values(entries[[k]], table, own, convert)
    if (apart) rep_len(values, field_size(own)) else values
  })
  values <- unlist(values)
  units <- vapply(converters, function(converter) converter$unit(), "")
  functions <- lapply(entries, function(entry) {
    if (is.function(entry)) detached(entry)
  })
  list(
    values = rep_len(values, if (length(values) > 1) field_size(places) else 1),
    unit = if (!all(is.na(units))) units,
    functions = if (apart) functions else functions[[1]]
  )
}

#' One entry of `mean`: a number, or one per value of a field and 0 where masked
#' @inheritParams read_mean
#' @param convert A converter; see read-numbers.R.
#' @noRd
mean_values <- function(mean, table, places, convert) {
  if (is.numeric(mean) && length(mean) == 1) {
    return(check_number(convert(mean, "`mean`"), "mean"))
  }
  # The coordinates, twice, and a few vectors of values.
  check_memory(
    8 * field_size(places) * (3 + 2 * place_axes(places) * is.function(mean)),
    paste("A `mean` on a", format(places))
  )
  inside <- unmasked_values(places)
  values <- if (is.function(mean)) {
    call_mean(mean, value_coordinates(places, inside), places, convert)
  } else {
    recycled(place_values(mean, table, places, "mean", convert), inside)
  }
  if (!within_scale(values)) {
    bad <- inside[is.na(values) | abs(values) > largest_scale]
    abort_about(
      "mean", "has no finite value at ", length(bad), " of the ",
      "places, such as ", describe_place(places, bad[1]), ". Fill them in, or ",
      "leave them out with `mask`."
    )
  }
  replace(numeric(field_size(places)), inside, values)
}

#' Call a mean function with one vector per axis, or with their matrix
#' @param f Function.
#' @param coords Double matrix with named columns.
#' @param places A `field_grid` or `field_points`.
#' @param convert A converter, for a result that has a unit.
#' @noRd
call_mean <- function(f, coords, places, convert = column_numbers) {
  run <- function(arguments) {
    with_user_errors(
      "The function `mean`", do.call(function(...) f(...), c(arguments, time))
    )
  }
  formal <- formals(args(f))
  time <- time_argument(formal, coords, places)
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
