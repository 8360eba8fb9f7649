# What form an argument with a value per place has, and how it divides among
# several variables or times.

#' An argument as a list: of itself if it is one for all components, or else
#' with an entry for each
#' @param x Any R object.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the argument.
#' @noRd
split_components <- function(x, places, name) {
  if (!has_components(places) || is.function(x)) {
    return(list(x))
  }
  entries <- if (is_bare_array(x, places)) {
    array_components(x, places)
  } else if (is_plain_list(x) &&
    !any(c("x", "y") %in% setdiff(names(x), places[["variables"]]))) {
    x
  } else if (!is.null(places[["variables"]]) && !identical(ncol(x), 1L)) {
    x <- value_table(x, places, name)
    table_components(x)
  }
  if (is.null(entries)) {
    return(list(x))
  }
  entries <- match_components(entries, places, name)
  absent <- vapply(entries, is.null, NA)
  if (any(absent)) {
    abort_about(
      name, "has nothing for ", component_names(places)[absent][1], "."
    )
  }
  entries
}

#' The entries of a vector with a value per component, or of an array of a
#' field's shape; or `NULL`
#' @param x Vector or array.
#' @param places A `field_grid` or `field_points` with components.
#' @noRd
array_components <- function(x, places) {
  count <- component_count(places)
  dim <- place_dim(places)
  if (is.null(dim(x))) {
    return(if (is_per_component(x, places, prod(dim))) vector_entries(x))
  }
  if (count == 1 || has_shape(x, dim)) {
    return(NULL)
  }
  if (has_shape(x, c(dim, count))) {
    # The last dimension with a name for each component is theirs.
    labels <- Find(
      function(names) length(names) == count, dimnames(x), right = TRUE
    )
    x <- if (inherits(x, "random_field")) as.vector(x) else x
    dim(x) <- c(prod(dim), count)
    entries <- stats::setNames(matrix_columns(x), labels)
    return(lapply(entries, `dim<-`, dim))
  }
  if (identical(dim(x)[-1], as.integer(count))) matrix_columns(x)
}

#' The values of a vector in a list, each with its name and its class
#' @param x Vector.
#' @noRd
vector_entries <- function(x) {
  lapply(stats::setNames(seq_along(x), names(x)), function(i) unname(x[i]))
}

#' Does a vector have a value per component, and not per place?
#' @inheritParams array_components
#' @param rows Number of places.
#' @noRd
is_per_component <- function(x, places, rows) {
  count <- component_count(places)
  any(names(x) %in% places[["variables"]]) ||
    (length(x) == count && count != rows)
}

#' A table for each of several columns of values, or `NULL` if there is one
#' @param table A table.
#' @noRd
table_components <- function(table) {
  index <- value_columns(table)
  if (length(index) > 1) {
    lapply(stats::setNames(index, names(table$columns)[index]), function(i) {
      single <- table
      single$columns <- table$columns[i]
      single$axes <- NULL
      single
    })
  }
}

#' Is this a vector or array of values alone, with no coordinates or times?
#' @param x Any R object.
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_bare_array <- function(x, places) {
  if (inherits(x, "random_field")) {
    return(is.null(place_times(attr(x, "where"))))
  }
  atomic <- is.atomic(x) || is.null(x)
  atomic && !is_geometry(x) && !has_coordinate_columns(x, places)
}

#' Is this a matrix with columns named as coordinates, and others beside them?
#' @param x `NULL`, or a vector or array.
#' @param places A `field_grid` or `field_points`.
#' @noRd
has_coordinate_columns <- function(x, places) {
  if (!is.matrix(x) || has_shape(x, place_dim(places))) {
    return(FALSE)
  }
  axes <- place_axes(places)
  labels <- setdiff(colnames(x), places[["variables"]])
  length(labels) >= axes && ncol(x) > axes &&
    !is.null(spelled_axes(name_roles(labels), axes, seq_along(labels)))
}

#' Is this a list of covariates, or a data frame of them with no coordinates?
#' @inheritParams is_bare_array
#' @noRd
lacks_coordinates <- function(x, places) {
  if (!is.data.frame(x) || inherits(x, "sf")) {
    return(is_plain_list(x) || inherits(x, "anylist"))
  }
  axes <- min(place_axes(places), 2)
  spelled <- spelled_axes(name_roles(names(x)), axes, seq_along(x))
  named_as_places <- all((places[["columns"]] %||% NA) %in% names(x))
  is.null(spelled) && !named_as_places
}

#' Is this a data frame with a row for each time, and not for each place?
#' @inheritParams is_bare_array
#' @noRd
is_series <- function(x, places) {
  is.data.frame(x) && !is.null(places[["times"]]) &&
    !is.null(time_column(names(x))) && lacks_coordinates(x, places) &&
    (nrow(x) == length(places$times) || nrow(x) != length(cell_order(places)))
}

#' The table of an object with values for some places. It may lack their last
#' axes, or all of them, and is then the same along those.
#' @inheritParams split_components
#' @param wanted `NULL`, or the names of the columns that hold the values.
#' @noRd
value_table <- function(x, places, name, wanted = NULL) {
  if (inherits(x, "long_table")) {
    return(x)
  }
  if (!could_be_table(x)) {
    abort_argument(name, describe_per_place(places), x)
  }
  if (is_series(x, places) && (ncol(x) == 2 || !is.null(wanted))) {
    return(series_table(x, name))
  }
  if (is.null(wanted) && is.data.frame(x)) {
    # Where no names say otherwise, the value follows the coordinates.
    time <- names(x)[time_column(names(x))]
    wanted <- utils::tail(setdiff(names(x), time), 1)
  }
  spare <- as.list(c(wanted, places[["variables"]]))
  table_like(x, name, list(like = places, spare = spare, fewer = TRUE))
}

#' Is this of a type that can hold coordinates beside its values?
#' @param x Any R object.
#' @noRd
could_be_table <- function(x) {
  is.list(x) || isS4(x) || is.array(x)
}

#' The table of a series in time, which holds at every place
#' @param x Data frame, for which is_series() holds.
#' @param name String: the argument.
#' @noRd
series_table <- function(x, name) {
  # One cell, so wide that every place lies in it.
  everywhere <- new_grid(1, spacing = largest_scale)
  table <- new_table(everywhere, list_columns(x), site = rep(1L, nrow(x)))
  table$name <- name
  table$time <- time_column(names(table$columns))
  table
}
