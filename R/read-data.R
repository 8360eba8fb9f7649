# Measurements of one variable, and the user's own fields.

#' Read measurements for some places
#' @param entry List: the user's `coords`, `values` and `error_variance`.
#' @param hints List, as for choose_axes(), with the places to be `like`.
#' @param converter List, from unit_converter(), for the values.
#' @param drift `NULL`, or the drift of earlier data.
#' @return A list with `coords`, with any time in a further column; `values`;
#'   `error_variance`; the drift's `variables`, as from formula_variables(); the
#'   user's numbers for these `rows`; how many were `dropped`; whether the
#'   coordinates were `converted`; and the `table`'s `columns` and `count` of
#'   rows.
#' @noRd
read_data <- function(entry, hints, converter, drift) {
  values <- entry$values
  formula <- if (inherits(values, "formula")) check_formula(values)
  data <- data_rows(entry, hints)
  numbers <- if (is.null(formula)) {
    read_measured(values, data, converter$read)
  } else {
    read_response(formula, data, converter$read)
  }
  # A raster's NaN is its way to say that a cell is empty.
  raster <- is_grid(data$places)
  empty <- if (raster) is.na(numbers) else is.na(numbers) & !is.nan(numbers)
  kept <- which(!empty)
  count <- length(cell_order(data$places))
  rows <- (kept - 1L) %% count + 1L
  check_coordinates(data$table, unique(rows))
  abort_unusable(
    numbers[kept], rows, -largest_scale, values_label(values, "values"),
    " is not a finite number in "
  )
  abort_unusable(
    data$at[kept, ncol(data$at)], rows, -largest_scale, data$time_label,
    " is missing or infinite in "
  )
  variables <- drift_variables(formula, drift, data)
  variables$values <- lapply(variables$values, `[`, kept)
  listed <- length(unmasked_values(data$places))
  list(
    coords = data$at[kept, , drop = FALSE], values = numbers[kept], rows = rows,
    error_variance = read_error_variance(
      entry$error_variance, data, kept, rows, converter$unit()
    ),
    variables = variables, converted = data$converted,
    dropped = if (raster) 0 else listed - length(kept),
    table = list(columns = data$table$columns, count = count)
  )
}

#' The rows of the data
#' @inheritParams read_data
#' @return A list with their `table`; their `places`, with any times; the
#'   `order` in which the rows list those; where each row is `at`; the places
#'   that they are `like`; the column of the `time`, and its `time_label`; and
#'   whether the coordinates were `converted` to other units or longitudes.
#' @noRd
data_rows <- function(entry, hints) {
  like <- hints$like
  table <- place_per_row(table_like(entry$coords, "coords", hints))
  places <- table$places
  if (!is_grid(places) && anyNA(places$coords)) {
    placed <- rowSums(!is.na(places$coords)) > 0
    if (!any(placed)) {
      abort("data", "`coords` has no row with coordinates.")
    }
    places <- with_mask(places, placed)
  }
  label <- times_label(table)
  on_scale <- function(times) {
    as_times(place_time_numbers(times, like, label), like$times)
  }
  places$tick <- like[["tick"]]
  time <- table[["time"]]
  if (!is.null(time)) {
    places$when <- on_scale(table_column(table, time))[
      index_of(cell_order(places), places)
    ]
    table$time <- NULL # its rows are those of the places now
  } else if (!is.null(table$stamps)) {
    named <- intersect(measured_names(entry$values), names(table$columns))
    layers <- unlist(lapply(named, named_columns, table, like, "values"))
    places$times <- on_scale(table_times(table, layers %||% TRUE))
  } else {
    places$times <- like[["times"]]
  }
  check_memory(64 * field_size(places), "Reading `coords`")
  order <- in_each_component(cell_order(places), places)
  given <- value_coordinates(places, order)
  at <- near_longitudes(given, like)
  list(
    table = table, places = places, order = order, like = like, time = time,
    time_label = label, at = at,
    converted = !is.null(places[["unit"]]) || !identical(at, given)
  )
}

#' The names of the columns that an argument may take its values from
#' @param x Any R object: `values` or `error_variance`.
#' @noRd
measured_names <- function(x) {
  if (inherits(x, "formula")) {
    value_names(check_formula(x)[[2]])
  } else if (is.character(x) && is.null(dim(x)) && !anyNA(x)) {
    unname(x)
  }
}

#' What to call the values of an argument in a message
#' @param x Any R object.
#' @param name String: the argument.
#' @noRd
values_label <- function(x, name) {
  if (is_column_name(x)) {
    return(paste0("The column `", x, "` of `coords`"))
  }
  paste0("`", if (inherits(x, "formula")) deparse1(x[[2]]) else name, "`")
}

#' The user's `values`, if they are no formula, at each row of the data
#' @param values Any R object.
#' @param data List, from data_rows().
#' @param convert A converter; see read-numbers.R.
#' @noRd
read_measured <- function(values, data, convert) {
  values <- values %||% whole_table(data$table, data$places)
  numbers <- data_values(values, data, "values", convert, lone = FALSE)
  if (length(numbers) < field_size(data$places)) {
    abort_timeless(data$places)
  }
  numbers[data$order]
}

#' An argument at the places and times of the data, for which a data frame with
#' no coordinates has a column per time
#' @inheritParams place_values
#' @param data List, from data_rows().
#' @noRd
data_values <- function(x, data, name, convert, lone) {
  places <- data$places
  if (is.data.frame(x) && ncol(x) > 1 && has_components(places) &&
    lacks_coordinates(x, places)) {
    x <- as.list(x)
  }
  field_values(x, data$table, places, name, convert, lone)
}

#' A raster of one variable, which `values` may be left to mean
#' @param table A table.
#' @param places A `field_grid` or `field_points`.
#' @noRd
whole_table <- function(table, places) {
  labels <- names(table$columns)[value_columns(table)]
  if (!is_stack(table, places) && !(length(labels) == 1 && is_grid(places))) {
    abort_about(
      "values", "is missing.",
      if (length(labels) > 0) {
        paste0(" Name one of ", describe_columns(labels), ".")
      }
    )
  }
  table
}

#' The variables that a new drift, or that of earlier data, needs at these
#' @param formula `NULL`, or a formula.
#' @inheritParams read_data
#' @param data List, from data_rows().
#' @noRd
drift_variables <- function(formula, drift, data) {
  if (is.null(drift)) {
    return(formula_variables(value_names(formula[[3]]), formula, data))
  }
  variables <- formula_variables(
    drift$inputs, drift$terms, data, drift$sample$values
  )
  for (name in setdiff(drift$inputs, names(variables$values))) {
    find_column(name, variables$labels, NULL, "coords")
  }
  variables
}

#' The variance of each datum's measurement error
#' @param x Any R object.
#' @param data List, from data_rows().
#' @param kept,rows Integer vectors: the rows that are data, and the user's
#'   numbers for them.
#' @param unit String, or `NA`: the unit of the values.
#' @noRd
read_error_variance <- function(x, data, kept, rows, unit) {
  convert <- unit_converter(if (is.na(unit)) NA else paste0("(", unit, ")^2"))
  label <- values_label(x, "error_variance")
  if (is.numeric(x) && length(x) == 1) {
    x <- check_number(convert$read(x, label), "error_variance", 0)
    return(rep(x, length(kept)))
  }
  x <- data_values(x, data, "error_variance", convert$read, lone = TRUE)
  x <- recycled(x, data$order[kept])
  abort_unusable(
    x, rows, 0, label, " is missing, negative or infinite in ", "argument"
  )
  x
}

#' The user's values, as fields: on a grid if their places are one
#' @param x,values,columns The user's arguments, checked here.
#' @param geometry `NULL`, or a string.
#' @noRd
read_fields <- function(x, values, columns, geometry) {
  check_given(x, "x")
  if (inherits(x, "random_field") && is.null(values %||% columns)) {
    return(x)
  }
  entries <- if (is.character(values)) as.list(values) else list(values)
  hints <- list(columns = columns, aside = entries, geometry = geometry)
  table <- tryCatch(
    grid_table(x, "x", hints, TRUE), circembed_error = function(e) {
      asked <- list(coords = x, values = values, columns = columns)
      points <- own_table(asked, list(geometry = geometry), "x")
      check_coordinates(points)
      points
    }
  )
  # The nodes that count are those with a value, whatever the first layer's.
  grid <- replace(table$places, "mask", list(NULL))
  grid$variables <- if (length(entries) > 1) variable_names(list(values))
  if (is.null(values)) {
    # A raster's layers are several fields, but a table's columns need not be.
    entries <- if (!is.data.frame(x)) table_components(table)
    entries <- entries %||% list(whole_table(table, grid))
  }
  new_field(unlist(use.names = FALSE, lapply(
    entries, place_values, table, table$places, "values", column_numbers
  )), grid)
}

#' The table of data that have no places to be like. The measured column is no
#' third coordinate.
#' @param asked List: the user's `coords`, `values`, `columns` and any
#'   `error_variance`.
#' @param hints List, as for choose_axes(), with any `geometry`, `unit`, `crs`
#'   and `timed`.
#' @param name String: the table's argument.
#' @noRd
own_table <- function(asked, hints, name = "coords") {
  coords <- asked$coords
  if (is_plain_list(coords) && length(unique(lengths(coords))) == 1) {
    coords <- list2DF(coords)
  }
  measured <- c(as_entries(asked$values), as_entries(asked[["error_variance"]]))
  hints$columns <- asked$columns
  hints$aside <- as.list(unlist(lapply(measured, measured_names)))
  if (is.null(asked$columns) && (is.data.frame(coords) || is.matrix(coords))) {
    first <- suppressWarnings(read_table(coords, name, hints))
    third <- first$columns[first$axes[-(1:2)]]
    handed_in <- vapply(third, identical, NA, asked$values)
    if (any(handed_in | names(third) %in% hints$aside)) {
      hints$columns <- first$axes[1:2]
    }
  }
  read_table(coords, name, hints)
}

#' An argument that may be a list with an entry per variable, as a list
#' @param x Any R object.
#' @noRd
as_entries <- function(x) {
  if (is_plain_list(x)) x else list(x)
}
