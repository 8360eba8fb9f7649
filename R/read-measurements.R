# Data of several variables, or of space and time. They become one entry per
# variable or time, each read as the data of one variable are; or, with a column
# of times, one entry for all.

#' The name of the column of times, or `NULL`
#' @param coords Any R object.
#' @noRd
time_column <- function(coords) {
  labels <- if (is.matrix(coords)) colnames(coords) else names(coords)
  Find(Negate(is.na), c(
    labels[match("time", labels)],
    labels[match(c("time", "date", "datetime"), tolower(labels))]
  ))
}

#' Data with a column of times, as from read_data(), with those in `coords`
#' @inheritParams read_data
#' @noRd
read_timed_data <- function(coords, values, error_variance, columns, like, unit,
                            drift) {
  name <- time_column(coords)
  given <- read_data(
    coords, values, error_variance, columns, like, unit, drift, list(name)
  )
  label <- paste0("The column `", name, "` of `coords`")
  times <- source_layer(given$source, match(name, names(given$source$layers)))
  times <- times_like(times[given$rows], like$times, label)
  abort_rows(
    given$rows[is.na(times) | abs(times) > largest_scale],
    paste(label, "is missing or infinite in ")
  )
  given$coords <- cbind(given$coords, times)
  if (name %in% names(given$variables)) {
    given$variables[[name]] <- structure(times, axis = ncol(given$coords))
  }
  given
}

#' The objects of package spacetime as points with a column of times; anything
#' else as it is
#' @param x Any R object.
#' @noRd
long_table <- function(x) {
  if (!inherits(x, "ST")) {
    return(x)
  }
  check_installed("spacetime")
  rows <- methods::as(x, "STIDF")
  points <- sf::st_geometry(as_features(methods::as(rows@sp, "SpatialPoints")))
  table <- data.frame(time = stats::time(rows@time), rows@data)
  sf::st_sf(table, geometry = points)
}

#' The `coords`, `values` and `error_variance` of each component, or `NULL` for
#' one that has no data
#' @param coords,values,error_variance The user's arguments, checked here.
#' @param places A `field_grid` or `field_points` with components.
#' @noRd
data_entries <- function(coords, values, error_variance, places) {
  if (inherits(coords, "gstat")) {
    values <- values %||% gstat_formulas(coords)
    coords <- lapply(coords$data, `[[`, "data")
  }
  count <- component_count(places)
  apart <- is_plain_list(coords) && all(vapply(coords, is_table_like, NA))
  tables <- if (apart) {
    match_components(coords, places, "coords")
  } else {
    rep(list(coords), count)
  }
  values <- if (is.null(values)) {
    default_values(tables, places, apart)
  } else {
    match_components(value_entries(values, places), places, "values")
  }
  errors <- error_entries(error_variance, places, NROW(coords))
  Map(function(coords, values, error) {
    if (!is.null(coords) && !is.null(values)) {
      list(coords = coords, values = values, error_variance = error %||% 0)
    }
  }, tables, values, errors)
}

#' Is this more than a column or an axis?
#' @param x Any R object.
#' @noRd
is_table_like <- function(x) {
  is.list(x) || isS4(x) || is.matrix(x)
}

#' The formulas of a gstat object's variables
#' @param x An object of class `gstat`.
#' @noRd
gstat_formulas <- function(x) {
  if (any(lengths(lapply(x$data, `[[`, "beta")) > 0)) {
    abort(
      "argument", "The gstat object has a `beta`. Give the known means as the ",
      "sampler's `mean`, and formulas such as zinc ~ 0 as `values`."
    )
  }
  lapply(x$data, `[[`, "formula")
}

#' What `values` is when left out: the variables' own columns, or a raster's
#' layers in turn
#' @param tables List: the `coords` of each component.
#' @param places A `field_grid` or `field_points` with components.
#' @param apart Logical: were they given apart?
#' @noRd
default_values <- function(tables, places, apart) {
  coords <- tables[[1]]
  labels <- if (is.matrix(coords)) colnames(coords) else names(coords)
  if (!is.null(places[["variables"]])) {
    absent <- setdiff(places$variables, labels)
    if (!apart && length(absent) > 0) {
      abort(
        "data", "`coords` has no column for ", describe_columns(absent),
        "; it has ", describe_columns(labels %||% ""), ". Name each ",
        "variable's column in `values`, as in c(", absent[1], " = \"Zn\")."
      )
    }
    return(as.list(places$variables))
  }
  if (!inherits(coords, c("SpatRaster", "Raster"))) {
    abort("argument", "`values` is missing.", data = list(argument = "values"))
  }
  match_components(as.list(labels), places, "coords")
}

#' The user's `values` as a list, with any names that it gives its entries
#' @param values Any R object.
#' @param places A `field_grid` or `field_points` with components.
#' @noRd
value_entries <- function(values, places) {
  entries <- if (inherits(values, "formula")) {
    split_formula(check_formula(values))
  } else if (is.matrix(values)) {
    matrix_columns(values)
  } else if (is.character(values) || is.list(values)) {
    as.list(values)
  } else {
    list(values)
  }
  own <- vapply(entries, function(entry) {
    if (inherits(entry, "formula")) {
      entry <- all.vars(check_formula(entry)[[2]])
    }
    if (is_column_name(entry)) entry else ""
  }, "")
  names(entries) <- ifelse(
    nzchar(list_names(entries)), list_names(entries), own
  )
  variables <- places[["variables"]]
  if (are_unnamed(variables) && length(entries) == length(variables) &&
    !any(names(entries) %in% variables)) {
    if (any(nzchar(names(entries)))) {
      warn(
        "The model's variables have no names, so ",
        describe_columns(names(entries)),
        " were taken for them in that order. ",
        "To choose, name the variables in the model."
      )
    }
    names(entries) <- NULL
  }
  entries
}

#' A formula for each column of a cbind() on its left, or else itself, in a list
#' @param formula A formula.
#' @noRd
split_formula <- function(formula) {
  left <- formula[[2]]
  if (!is.call(left) || !identical(left[[1]], quote(cbind))) {
    return(list(formula))
  }
  lapply(as.list(left)[-1], function(response) `[[<-`(formula, 2, response))
}

#' The user's `error_variance` for each component
#' @param x Any R object.
#' @param places A `field_grid` or `field_points` with components.
#' @param rows Number: the rows of the data.
#' @noRd
error_entries <- function(x, places, rows) {
  count <- component_count(places)
  each <- is.atomic(x) && (any(names(x) %in% places[["variables"]]) ||
    (length(x) == count && count != rows))
  if (is.matrix(x) && ncol(x) > 1) {
    x <- matrix_columns(x)
  } else if (!each && !is_plain_list(x) && !is.data.frame(x)) {
    return(rep(list(x), count))
  }
  match_components(as.list(x), places, "error_variance")
}
