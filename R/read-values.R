# Arguments with a value per place: `values`, `error_variance`, `mean`, `mask`
# and `covariates`.

#' An argument at each of a field's values, which it may give one component at a
#' time
#' @inheritParams place_values
#' @return A vector that recycles to a value for each.
#' @noRd
field_values <- function(x, table, places, name, convert, lone) {
  entries <- split_components(x, places, name)
  if (length(entries) == 1) {
    return(place_values(entries[[1]], table, places, name, convert, lone))
  }
  do.call(c, lapply(seq_along(entries), function(k) {
    at <- one_component(places, k)
    values <- place_values(entries[[k]], table, at, name, convert, lone)
    rep(values, length.out = place_count(places))
  }))
}

#' A column's name, a vector, an array or an object with coordinates, at some
#' places
#' @param x Any R object.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the argument.
#' @param convert Function of a column and its label; see read-numbers.R.
#' @param lone Logical: may one value stand for all?
#' @noRd
place_values <- function(x, table, places, name, convert, lone = FALSE) {
  if (is_column_name(x)) {
    index <- named_columns(x, table, places, name)
    return(join_table(table, index, places, convert))
  }
  if (is.data.frame(x) && ncol(x) == 1 && !inherits(x, "sf")) {
    x <- x[[1]]
  }
  if (inherits(x, "random_field") && matches_its_places(x)) {
    x <- field_or_array(x, places, name)
  }
  if (is_bare_array(x, places)) {
    return(array_values(x, table, places, name, convert, lone))
  }
  given <- value_table(x, places, name)
  join_table(given, sole_variable(given, places), places, convert)
}

#' A vector or array at some places, by position
#' @inheritParams place_values
#' @noRd
array_values <- function(x, table, places, name, convert, lone) {
  if (length(x) > place_count(places) && length(x) == length(table$site)) {
    # It lists the rows of a table that has each place at several times.
    table$columns <- c(table$columns, stats::setNames(list(x), name))
    return(join_table(table, length(table$columns), places, convert))
  }
  one_for_all <- lone && length(x) == 1
  index <- if (one_for_all) 1 else array_index(x, table, places, name)
  convert(x, paste0("`", name, "`"))[index]
}

#' The columns of a table that a name stands for. For places with times, those
#' are all the layers that share it, but for a number at its end.
#' @param column String.
#' @inheritParams place_values
#' @noRd
named_columns <- function(column, table, places, name) {
  labels <- names(table$columns)
  index <- which(labels == column & nzchar(column))
  if (is_stack(table, places)) {
    if (length(index) == 0 || !is.null(table$stamps)) {
      index <- union(index, which(sub("[._][0-9]+$", "", labels) == column))
    }
  } else if (length(index) > 1) {
    warn(
      "`", table$name, "` has ", length(index), " columns or layers called `",
      column, "`, and the first was taken. To choose, name them apart."
    )
    index <- index[1]
  }
  if (length(index) == 0) {
    find_column(column, labels, name, table$name) # refuses it, with advice
  }
  index
}

#' Can the columns of a table be the times of some places?
#' @inheritParams place_values
#' @noRd
is_stack <- function(table, places) {
  !is.null(table$stamps) || (is_grid(table$places) &&
    is.null(table[["time"]]) && !is.null(places[["times"]]))
}

#' The columns of a table that must hold one variable
#' @inheritParams place_values
#' @noRd
sole_variable <- function(table, places) {
  index <- value_columns(table)
  if (length(index) == 0 || (length(index) > 1 && !is_stack(table, places))) {
    has <- if (length(index) == 0) {
      "none."
    } else {
      columns <- describe_columns(names(table$columns), index)
      paste0(columns, ". Give only one of them.")
    }
    abort_about(
      table$name, "must have one column or layer of values, and has ", has
    )
  }
  index
}

#' Fields as a table, to go by their coordinates; or as an array in the grid's
#' order, if they have the right shape and no times
#' @param x A `random_field`.
#' @inheritParams place_values
#' @noRd
field_or_array <- function(x, places, name) {
  its_places <- field_places(x, name)
  could_be_array <- has_shape(x, place_dim(places)) &&
    is.null(place_times(its_places))
  if (!could_be_array || same_places(its_places, places) ||
    has_all_points(its_places, places)) {
    return(value_table(x, places, name))
  }
  warn(
    "`", name, "` is a field on other places, and was read as an array, ",
    "without regard to them. To go by its coordinates, give as.data.frame() ",
    "of it; for this reading, give unclass() of it."
  )
  values <- list(value = as.vector(x)[cell_order(places)])
  table <- new_table(places, values)
  table$name <- name
  table
}

#' Are both sets of places equally many points, and all of the second among the
#' first?
#' @param places,wanted Objects of class `field_grid` or `field_points`.
#' @noRd
has_all_points <- function(places, wanted) {
  !is_grid(wanted) &&
    identical(dim(places[["coords"]]), dim(wanted$coords)) &&
    !anyNA(match_rows(wanted$coords, places$coords))
}

#' The user's `covariates` at each of a field's values, in a named list
#' @param x Any R object.
#' @param converters Named list of functions: one for each covariate wanted.
#' @param places A `field_grid` or `field_points`.
#' @noRd
read_covariates <- function(x, converters, places) {
  wanted <- names(converters)
  if (is.null(x)) {
    abort(
      "argument", "The formula needs ", describe_columns(wanted), " at the ",
      "sampler's places. Give `covariates`: a table, a raster or a list.",
      data = list(argument = "covariates")
    )
  }
  x <- unpacked_covariates(x)
  if (lacks_coordinates(x, places) && !is_series(x, places)) {
    return(listed_covariates(x, converters, places))
  }
  table <- value_table(x, places, "covariates", wanted)
  unnamed <- identical(names(table$columns), "value")
  if (unnamed && length(wanted) == 1 && is_grid(table$places)) {
    names(table$columns) <- wanted # an image has no name to give
  }
  table_variables(table, converters, places)
}

#' A matrix with named columns as a data frame, and a dataset of terra as a list
#' of rasters. Anything else stays as it is.
#' @param x Any R object.
#' @noRd
unpacked_covariates <- function(x) {
  if (is.matrix(x) && !is.null(colnames(x))) {
    as.data.frame(x)
  } else if (inherits(x, "SpatRasterDataset")) {
    stats::setNames(lapply(seq_len(length(x)), function(i) x[i]), names(x))
  } else {
    x
  }
}

#' Covariates that are the entries of a list, each in a form of its own
#' @param x List or data frame, with no coordinates.
#' @inheritParams read_covariates
#' @noRd
listed_covariates <- function(x, converters, places) {
  table <- new_table(places)
  table$name <- "covariates"
  Map(function(name, convert) {
    i <- find_column(name, list_names(x), NULL, "covariates")
    field_values(x[[i]], table, places, name, convert, lone = TRUE)
  }, names(converters), converters)
}

#' Some named variables of a table, at each of a field's values
#' @inheritParams place_values
#' @inheritParams read_covariates
#' @noRd
table_variables <- function(table, converters, places) {
  Map(function(name, convert) {
    place_values(name, table, places, NULL, convert)
  }, names(converters), converters)
}
