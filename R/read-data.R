#' Read measurements for some places
#' @param coords,values,error_variance,columns The user's arguments, checked
#'   here. `values` may be `NULL`.
#' @param like A `field_grid` or `field_points`.
#' @param unit `NULL`, or a string: the unit of the field.
#' @param drift `NULL`, or a formula: further variables to read.
#' @param aside `NULL` for data of one variable without time. Or a list of other
#'   columns' names, that are no coordinates either; `NA` then means that
#'   nothing was measured.
#' @return A list with `coords`, `values`, `error_variance`, any formula's
#'   `variables`, and the user's numbers for these `rows`.
#' @noRd
read_data <- function(coords, values, error_variance, columns, like, unit,
                      drift = NULL, aside = NULL) {
  if (inherits(coords, "SpatialPixels")) {
    coords <- as_features(coords)
  }
  formula <- if (inherits(values, "formula")) check_formula(values)
  own <- if (is.null(formula)) list(values) else as.list(all.vars(formula[[2]]))
  source <- source_like(coords, "coords", list(
    columns = columns, aside = c(own, list(error_variance), aside), like = like
  ))
  raster <- is_grid(source$places)
  order <- cell_order(source$places)
  at <- place_coordinates(source$places, order)
  placed <- placed_rows(at)
  source$places <- if (raster) source$places else with_mask(
    source$places, placed
  )

  variables <- data_variables(formula, source, at, like)
  found <- if (is.null(formula)) {
    locate_values(values %||% sole_layer(source), source, "values", "coords")
  } else {
    locate_response(formula, variables, source)
  }
  variables <- c(variables, data_variables(drift, source, at, like))
  unit <- unit %||% unit_of(found$values)
  numbers <- column_numbers(found$values, found$label, unit)[found$index[order]]
  rows <- data_rows(numbers, placed & !raster, !is.null(aside), found$label)
  check_coordinates(at[rows, , drop = FALSE], "coords", rows)
  abort_rows(
    rows[is.na(numbers[rows]) | abs(numbers[rows]) > largest_scale],
    paste(found$label, "is missing or infinite in ")
  )
  list(
    coords = at[rows, , drop = FALSE], values = numbers[rows], rows = rows,
    variables = lapply(variables, variable_rows, rows, nrow(at)),
    error_variance = read_error_variance(error_variance, source, rows, unit),
    source = if (!is.null(aside)) source
  )
}

#' The rows or cells that are data
#' @param numbers Double vector: their values.
#' @param placed Logical vector: which are rows of a table, and not empty.
#' @param gaps Logical: does `NA` mean that nothing was measured?
#' @param label String: what to call the values in a message.
#' @noRd
data_rows <- function(numbers, placed, gaps, label) {
  rows <- which(!is.na(numbers) | (placed & (!gaps | is.nan(numbers))))
  if (length(rows) == 0 && !gaps) {
    abort("data", label, " is NA in every cell.")
  }
  rows
}

#' Which rows have any coordinate? Refuses a table where none has.
#' @param at Double matrix.
#' @noRd
placed_rows <- function(at) {
  placed <- rowSums(!is.na(at)) > 0
  if (!any(placed)) {
    abort("data", "`coords` has no row with coordinates.")
  }
  placed
}

#' The name of a raster's only layer, which `values` may be left to mean
#' @param source A source.
#' @noRd
sole_layer <- function(source) {
  labels <- names(source$layers)[value_layers(source)]
  if (length(labels) != 1 || !is_grid(source$places)) {
    abort(
      "argument", "`values` is missing.",
      if (length(labels) > 0) {
        paste0(" Name one of ", describe_columns(labels), ".")
      },
      data = list(argument = "values")
    )
  }
  labels
}

#' The variance of each datum's measurement error
#' @param x Any R object.
#' @param source A source.
#' @param rows Integer vector: the rows or cells that are data.
#' @param unit `NULL`, or a string: the unit of the values.
#' @noRd
read_error_variance <- function(x, source, rows, unit) {
  squared <- if (!is.null(unit)) paste0("(", unit, ")^2")
  if (is.numeric(x) && length(x) == 1) {
    x <- check_number(plain_numbers(x, squared), "error_variance", 0)
    return(rep(x, length(rows)))
  }
  found <- locate_values(x, source, "error_variance", "coords")
  x <- column_numbers(found$values, found$label, squared)
  x <- x[found$index[cell_order(source$places)[rows]]]
  abort_rows(
    rows[is.na(x) | x < 0 | x > largest_scale],
    paste(found$label, "is missing, negative or infinite in "),
    kind = "argument"
  )
  x
}

#' The user's gridded values, as fields
#' @param x,values,columns The user's arguments, checked here.
#' @noRd
read_fields <- function(x, values, columns) {
  if (missing(x)) {
    abort("argument", "`x` is missing.")
  }
  if (inherits(x, "random_field") && is.null(values %||% columns)) {
    return(x)
  }
  entries <- if (is.character(values)) as.list(values) else list(values)
  source <- tryCatch(
    grid_source(x, "x", list(columns = columns, aside = entries), TRUE),
    circembed_error_data = function(e) {
      advice <- ". For scattered data, use gstat::variogram()."
      e$message <- sub(uneven_advice, advice, e$message, fixed = TRUE)
      stop(e)
    }
  )
  layers <- value_layers(source)
  # A raster's layers are several fields, but a table's columns need not be.
  found <- if (is.null(values) && length(layers) > 0 && !is.data.frame(x)) {
    lapply(layers, locate_layer, source, "x")
  } else {
    lapply(entries, function(entry) {
      locate_values(entry %||% sole_layer(source), source, "values", "x")
    })
  }
  # The nodes that count are those with a value, whatever the first layer's.
  grid <- replace(source$places, "mask", list(NULL))
  grid$variables <- if (length(entries) > 1) variable_names(list(values))
  new_field(unlist(lapply(found, function(layer) {
    column_numbers(layer$values, layer$label)[layer$index]
  })), grid)
}
