# The arguments of condition_on() as entries, each with the `coords`, `values`
# and `error_variance` that read_data() takes. There is one for each variable,
# or for each time that has a table or a formula of its own; or else one for
# all.

#' The entries, with `NULL` for a component that has no data
#' @param asked List: the user's `coords`, `values` and `error_variance`.
#' @param places A `field_grid` or `field_points`.
#' @noRd
data_entries <- function(asked, places) {
  coords <- asked$coords
  values <- asked$values
  apart <- has_tables(coords)
  if (inherits(values, "formula") && has_components(places)) {
    values <- split_formula(check_formula(values))
  }
  listed <- apart || is_plain_list(values) || !is.null(places[["variables"]])
  if (!listed || !has_components(places)) {
    return(list(asked[c("coords", "values", "error_variance")]))
  }
  tables <- rep(list(coords), component_count(places))
  if (apart) {
    tables <- match_components(coords, places, "coords")
  }
  errors <- error_entries(asked$error_variance, places, NROW(coords))
  each <- component_values(values, coords, places, apart)
  Map(component_entry, tables, each, errors, is.null(values))
}

#' The entry of one component, or `NULL` if it has no data
#' @param coords,values,error_variance Its share of those arguments, or `NULL`.
#' @param left_out Logical: did the user leave `values` out altogether?
#' @noRd
component_entry <- function(coords, values, error_variance, left_out) {
  if (!is.null(coords) && (left_out || !is.null(values))) {
    list(
      coords = coords, values = values, error_variance = error_variance %||% 0
    )
  }
}

#' Is this a list of tables, and not of columns?
#' @param x Any R object.
#' @noRd
has_tables <- function(x) {
  is_plain_list(x) && length(x) > 0 && all(vapply(x, function(entry) {
    is.list(entry) || isS4(entry) || is.matrix(entry)
  }, NA))
}

#' The user's `values` for each component, in a list
#' @param values,coords The user's arguments, checked here.
#' @param places A `field_grid` or `field_points` with components.
#' @param apart Logical: has each component a table of its own?
#' @noRd
component_values <- function(values, coords, places, apart) {
  variables <- places[["variables"]]
  shared <- is.null(values) || is_column_name(values) || is.language(values)
  if (is.null(variables) && shared) {
    return(rep(list(values), component_count(places)))
  }
  if (!is.null(values)) {
    return(match_components(value_entries(values, places), places, "values"))
  }
  labels <- if (is.matrix(coords)) colnames(coords) else names(coords)
  absent <- setdiff(variables, labels)
  if (!apart && length(absent) > 0) {
    abort(
      "data", "`coords` has no column for ", describe_columns(absent),
      "; it has ", describe_columns(labels %||% ""), ". Name each ",
      "variable's column in `values`, as in c(", absent[1], " = \"Zn\")."
    )
  }
  as.list(variables)
}

#' The user's `values` as a list, with any names that it gives its entries
#' @param values Any R object.
#' @param places A `field_grid` or `field_points` with components.
#' @noRd
value_entries <- function(values, places) {
  entries <- if (is.matrix(values)) {
    matrix_columns(values)
  } else if (is.character(values) || is.list(values)) {
    as.list(values)
  } else {
    list(values)
  }
  measured <- vapply(entries, function(entry) {
    names <- measured_names(entry)
    if (length(names) == 1) names else ""
  }, "")
  given <- list_names(entries)
  names(entries) <- ifelse(nzchar(given), given, measured)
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

#' A list with a formula for each column of a cbind() on its left, or else
#' itself
#' @param formula A formula.
#' @noRd
split_formula <- function(formula) {
  left <- formula[[2]]
  if (!is.call(left) || !identical(left[[1]], quote(cbind))) {
    return(formula)
  }
  lapply(as.list(left)[-1], function(response) {
    formula[[2]] <- response
    formula
  })
}

#' The user's `error_variance` for each component
#' @param x Any R object.
#' @param places A `field_grid` or `field_points` with components.
#' @param rows Number: the rows of the data.
#' @noRd
error_entries <- function(x, places, rows) {
  if (is.matrix(x) && ncol(x) > 1) {
    x <- matrix_columns(x)
  } else if (is.atomic(x) && is_per_component(x, places, rows)) {
    x <- vector_entries(x)
  } else if (!is_plain_list(x) && !is.data.frame(x)) {
    return(rep(list(x), component_count(places)))
  }
  match_components(as.list(x), places, "error_variance")
}

#' The hints by which the coordinates of some entries' tables are found
#' @param entries List, from data_entries().
#' @param columns The user's argument.
#' @noRd
entry_hints <- function(entries, columns) {
  given <- unlist(lapply(entries, `[`, c("values", "error_variance")), FALSE)
  names <- lapply(given, measured_names)
  # A response may be computed from several columns, a coordinate among them.
  mixed <- vapply(given, is.language, NA) & lengths(names) > 1
  list(
    columns = columns, aside = as.list(unlist(names[!mixed])),
    spare = c(as.list(unlist(names[mixed])), Filter(is.numeric, given))
  )
}
