# The one join: a table's values at some places and times.

#' Some columns of a table, at each of a field's values
#' @param table A table.
#' @param index Integer vector: one column or, for places with times, the layers
#'   of one variable.
#' @param places A `field_grid` or `field_points`.
#' @param convert Function of a column and its label; see read-numbers.R.
#' @return A vector, with `NA` where the table has no row. It has a value per
#'   place if it is the same at all times.
#' @noRd
join_table <- function(table, index, places, convert) {
  times <- if (!is.null(place_times(places))) row_times(table, index, places)
  row_per_place <- is.null(times) && is.null(table$site)
  if (row_per_place && same_places(places, table$places)) {
    values <- convert(table_column(table, index), column_label(table, index))
    return(values[index_of(cell_order(table$places), places)])
  }
  keys <- place_keys(places, table, !is.null(times))
  if (length(index) == 1 && !is.null(times) && !has_repeats(keys)) {
    warn_timeless(table, times, keys, places)
    times <- NULL
  }
  if (!is.null(times)) {
    keys <- time_keys(keys, times, table, index, places)
    index <- keys$layers
  }
  values <- converted_columns(table, index, convert)
  check_repeats(values, keys, table$name, !is.null(times))
  values[match(keys$wanted, keys$held, incomparables = NA)]
}

#' Some columns of a table, converted and put end to end
#' @inheritParams join_table
#' @noRd
converted_columns <- function(table, index, convert) {
  values <- lapply(index, function(i) {
    convert(table_column(table, i), column_label(table, i))
  })
  if (length(values) > 1) do.call(c, values) else values[[1]]
}

#' The keys of a join: numbers that are equal where a row is for a value
#' @param wanted Numeric vector: one for each of a field's values, or `NA`.
#' @param held Numeric vector: one for each row of a table, or `NA`.
#' @param layers `NULL`, or an integer vector: the columns that those rows run
#'   through, if the keys tell times apart.
#' @noRd
new_join_keys <- function(wanted, held, layers = NULL) {
  list(wanted = wanted, held = held, layers = layers)
}

#' Do any two rows have the same key?
#' @param keys List, from new_join_keys().
#' @noRd
has_repeats <- function(keys) {
  anyDuplicated(keys$held, incomparables = NA) > 0
}

#' The times of a table's rows or layers, as they came, or `NULL`. Layers that
#' have none take those of the places, by name or else in order.
#' @inheritParams join_table
#' @noRd
row_times <- function(table, index, places) {
  if (!is.null(table[["time"]])) {
    table_column(table, table$time)
  } else if (!is.null(table$stamps)) {
    table$stamps[index]
  } else if (length(index) > 1) {
    layers <- stats::setNames(seq_along(index), names(table$columns)[index])
    places$times[order(unlist(match_components(layers, places, table$name)))]
  }
}

# How far a table's row may be from the node that it is for, in spacings: more
# than rounding moves it, and well short of the next node.
node_slack <- 0.2

#' The keys that join a table's rows to some places. A place takes the cell of a
#' raster that it lies in, or the point that is at it.
#' @inheritParams join_table
#' @param timed Logical: may times tell rows at one place apart?
#' @noRd
place_keys <- function(places, table, timed) {
  other <- table$places
  axes <- seq_len(place_axes(other))
  wanted <- seq_len(place_count(places))
  if (same_places(places, other) && (is_grid(other) || !timed)) {
    held <- cell_order(other)
  } else if (is_grid(other)) {
    at <- place_coordinates(places)[, axes, drop = FALSE]
    wanted <- nearest_node(at, other, slack = 0.5) # anywhere in the cell
    held <- cell_order(other)
  } else if (is_grid(places) && length(axes) == place_axes(places)) {
    held <- nearest_node(other$coords, places, node_slack)
  } else {
    at <- place_coordinates(places)[, axes, drop = FALSE]
    points <- near_longitudes(other$coords, places)
    first <- first_equal_row(rbind(at, points))
    # A change of unit or of longitude leaves points off by rounding.
    if (!all(first[-wanted] <= nrow(at))) {
      first <- first_equal_row(rbind(at, snapped_points(points, places, at)))
    }
    held <- first[-wanted]
    wanted <- first[wanted]
  }
  held <- if (is.null(table$site)) held else held[table$site]
  new_join_keys(as.integer(wanted), as.integer(held))
}

# A row of a stack takes about this much while it is read: its value and its
# key, and a working copy of each.
bytes_per_stack_row <- 32

#' The keys that join a table's rows to some places and their times
#' @param keys List, from place_keys().
#' @param times Vector, from row_times().
#' @inheritParams join_table
#' @noRd
time_keys <- function(keys, times, table, index, places) {
  wanted <- as.double(place_times(places))
  steps <- unique(wanted)
  held <- match(place_time_numbers(times, places, times_label(table)), steps)
  absent <- which(!steps %in% steps[held])
  if (length(absent) > 0) {
    abort(
      "data", times_label(table), " lacks ",
      describe_times(as_times(steps[absent], place_times(places))),
      ". It has ", describe_times(times), ", and needs ",
      describe_times(place_times(places)), ".",
      data = list(argument = table$name)
    )
  }
  # Each time has a run of keys, long enough for all the places.
  stride <- as.double(max(keys$wanted, keys$held, 0, na.rm = TRUE))
  if (is.null(table[["time"]])) {
    index <- index[!is.na(held)]
    held <- rep(held[!is.na(held)], each = length(keys$held))
    check_memory(
      bytes_per_stack_row * length(held), paste0("Reading `", table$name, "`")
    )
  }
  each <- if (is.null(places[["when"]])) length(keys$wanted) else 1
  new_join_keys(
    wanted = keys$wanted + stride * rep(match(wanted, steps), each = each),
    held = keys$held + stride * held, layers = index
  )
}

#' What to call the times of a table in a message
#' @param table A table.
#' @noRd
times_label <- function(table) {
  if (is.null(table[["time"]])) {
    return(paste0("The `time` of the layers of `", table$name, "`"))
  }
  column_label(table, table$time)
}

#' Warn if a table that has each place once is used at other times than its own
#' @inheritParams time_keys
#' @noRd
warn_timeless <- function(table, times, keys, places) {
  wanted <- as.double(place_times(places))
  held <- tryCatch(
    place_time_numbers(times, places, times_label(table)),
    circembed_error = function(e) Inf # times of another kind equal none
  )
  held <- rep_len(held, length(keys$held))[match(keys$wanted, keys$held)]
  several <- is.null(places[["when"]]) && length(wanted) > 1
  if (several || any(held != wanted, na.rm = TRUE)) {
    warn(
      "`", table$name, "` has one value for each place, at ",
      describe_times(times), ", and it was taken to hold at ",
      describe_times(place_times(places)), ". To choose, give it values at ",
      "those times, or take its time away."
    )
  }
}

#' Refuse rows that disagree about a value that is wanted
#' @param values Vector with a value per row.
#' @param keys List, from new_join_keys().
#' @param name String: the table's argument.
#' @param timed Logical: do the keys tell times apart?
#' @noRd
check_repeats <- function(values, keys, name, timed) {
  if (has_repeats(keys)) {
    first <- match(keys$held, keys$held)
    same <- match(values, values)
    abort_rows(
      which(same != same[first] & keys$held %in% stats::na.omit(keys$wanted)),
      paste0(
        "`", name, "` has different values at the same place",
        if (timed) " and time", ", in "
      ),
      paste0(
        ". Keep one row or layer for each.",
        if (!timed) " Under a model of time, a column `time` tells them apart."
      )
    )
  }
}
