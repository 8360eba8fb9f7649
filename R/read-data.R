# Measurements of one variable.

#' Read measurements for some places
#' @param entry List: the user's `coords`, `values` and `error_variance`.
#' @param hints List, as for choose_axes(), with the places to be `like` and
#'   the `name` of the table's argument.
#' @param converter List, from unit_converter(), for the values.
#' @param drift `NULL`, or the drift of earlier data.
#' @return A list with `coords`, with any time in a further column; `values`;
#'   `error_variance`; the drift's `variables`, as from formula_variables(); the
#'   user's numbers for these `rows`; how many were `dropped` for want of a
#'   value, and the rows that are `lacking` each covariate; whether the
#'   coordinates were `converted`; and the `table`'s `columns` and `count` of
#'   rows.
#' @noRd
read_data <- function(entry, hints, converter, drift) {
  values <- entry$values
  formula <- if (inherits(values, "formula")) check_formula(values)
  data <- data_rows(entry, hints)
  convert <- measurement_converter(converter$read)
  numbers <- if (is.null(formula)) {
    read_measured(values, data, convert)
  } else {
    read_response(formula, data, convert)
  }
  # A raster's NaN is its way to say that a cell is empty.
  raster <- is_grid(data$places)
  empty <- if (raster) is.na(numbers) else is.na(numbers) & !is.nan(numbers)
  measured <- which(!empty)
  variables <- drift_variables(formula, drift, data)
  covariates <- without_axes(variables)
  lacking <- non_empty(lapply(covariates, function(x) {
    measured[is.na(x[measured])]
  }))
  kept <- measured[!measured %in% unlist(lacking)]
  rows <- user_rows(data, kept)
  check_data(numbers[kept], values_label(values, data$table), data, kept)
  check_covariates(covariates, if (is.null(drift)) formula, data, kept)
  variables$values <- lapply(variables$values, `[`, kept)
  list(
    coords = data$at[kept, , drop = FALSE], values = numbers[kept], rows = rows,
    error_variance = read_error_variance(
      entry$error_variance, data, kept, rows, converter$unit()
    ),
    variables = variables, converted = data$converted,
    dropped = if (raster) 0 else sum(empty),
    lacking = lapply(lacking, user_rows, data = data),
    table = list(columns = data$table$columns, count = data$count)
  )
}

#' Refuse data whose value, place or time cannot be used, and warn of doubtful
#' places and of copies
#' @param numbers Double vector: their values.
#' @param label String: what to call those.
#' @param data List, from data_rows().
#' @param kept Integer vector: the rows that are data.
#' @noRd
check_data <- function(numbers, label, data, kept) {
  rows <- user_rows(data, kept)
  distinct <- if (nrow(data$at) > data$count) unique(rows) else rows
  check_coordinates(data$table, distinct)
  fault <- if (all(is.finite(numbers))) {
    " is too large to compute with, and needs another unit, in "
  } else {
    " is not a finite number in "
  }
  abort_unusable(numbers, rows, -largest_scale, label, fault)
  abort_unusable(
    data$at[kept, ncol(data$at)], rows, -largest_scale, data$time_label,
    " is missing or infinite in "
  )
  # The cells of a raster repeat a place only at the poles and the seam.
  if (!is_grid(data$places) && length(kept) > 0) {
    warn_of_coordinate_codes(data$table, distinct)
    given <- value_coordinates(data$places, data$order[kept])
    warn_of_copies(given, numbers, rows, data$table)
  }
}

#' Refuse covariates that are spoilt numbers, and warn of doubtful ones
#' @param covariates Named list: each at all the rows of the data.
#' @param formula A formula, or `NULL` if earlier data have settled which of
#'   them are categories.
#' @inheritParams check_data
#' @noRd
check_covariates <- function(covariates, formula, data, kept) {
  warn_of_variable_codes(lapply(covariates, `[`, kept), data, kept)
  texts <- names(Filter(is_text, covariates))
  for (name in intersect(texts, plain_names(formula[[3]]))) {
    check_text_covariate(covariates[[name]], name, data, kept)
  }
}

#' The rows of the data
#' @inheritParams read_data
#' @return A list with their `table`; their `places`, with any times; the
#'   `order` in which the rows list those; where each row is `at`; the `count`
#'   of the user's rows or cells; the places that they are `like`; the column of
#'   the `time`, and its `time_label`; and whether the coordinates were
#'   `converted` to other units or longitudes.
#' @noRd
data_rows <- function(entry, hints) {
  like <- hints$like
  table <- place_per_row(table_like(entry$coords, hints$name, hints))
  places <- table$places
  if (!is_grid(places) && anyNA(places$coords)) {
    placed <- rowSums(!is.na(places$coords)) > 0
    if (!any(placed)) {
      abort("data", "`", table$name, "` has no row with coordinates.")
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
  check_memory(64 * field_size(places), paste0("Reading `", table$name, "`"))
  order <- in_each_component(cell_order(places), places)
  given <- value_coordinates(places, order)
  at <- near_longitudes(given, like)
  list(
    table = table, places = places, order = order, like = like, time = time,
    time_label = label, at = at, count = length(cell_order(places)),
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
#' @param table A table: that of the data.
#' @param name String: the argument.
#' @noRd
values_label <- function(x, table, name = "values") {
  if (is_column_name(x)) {
    return(paste0("The column `", x, "` of `", table$name, "`"))
  }
  paste0("`", if (inherits(x, "formula")) deparse1(x[[2]]) else name, "`")
}

#' The user's `values`, if they are no formula, at each row of the data
#' @param values Any R object.
#' @param data List, from data_rows().
#' @param convert A converter; see read-numbers.R.
#' @noRd
read_measured <- function(values, data, convert) {
  label <- values_label(values, data$table)
  if (is.null(values)) {
    label <- paste0("`", data$table$name, "`")
    values <- whole_table(data$table, data$places)
  }
  numbers <- data_values(values, data, "values", convert, lone = FALSE)
  if (length(numbers) < field_size(data$places)) {
    abort_timeless(data$places)
  }
  numbers <- numbers[data$order]
  warn_of_codes(numbers, label, in_rows(data, seq_along(numbers)))
  numbers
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
    find_column(name, names(data$table$columns), NULL, data$table$name)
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
  label <- values_label(x, data$table, "error_variance")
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
