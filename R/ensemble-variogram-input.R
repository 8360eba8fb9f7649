# The user's fields, rasters and tables, as the fields of a variogram.

#' What a variogram is taken of
#' @param fields List of objects of class `random_field`, whose pairs are
#'   pooled: one, or one for each time of a table.
#' @param places A `field_grid` or `field_points` that spans them all.
#' @noRd
new_variogram_input <- function(fields, places = field_places(fields[[1]])) {
  list(fields = fields, places = places)
}

#' Read what the user asks for the variogram of
#' @param x,values,columns The user's arguments, checked here.
#' @param geometry `NULL`, or a string.
#' @noRd
variogram_input <- function(x, values, columns, geometry) {
  if (inherits(check_given(x, "x"), "cov_fit")) {
    check_left_out(c(
      values = !is.null(values), columns = !is.null(columns),
      geometry = !is.null(geometry)
    ))
    return(observed_input(list(fit_observations(x, "give their variogram"))))
  }
  if (inherits(x, "random_field") && is.null(values %||% columns)) {
    return(new_variogram_input(list(x)))
  }
  asked <- data_arguments(x, values, columns = columns, name = "x")
  # Beside named coordinates, a column of times is none.
  asked$by_time <- 1 %in% name_roles(as.character(colnames(x)))$axis
  if (inherits(values, "formula")) {
    return(observed_input(list(read_alone(asked, NULL, geometry))))
  }
  table <- variogram_table(asked, geometry)
  if (is_grid(table$places)) {
    return(new_variogram_input(list(raster_fields(table, values))))
  }
  columns_input(asked, table, geometry)
}

#' The same for some columns of a table of points
#' @inheritParams variogram_table
#' @param table A table, from variogram_table().
#' @noRd
columns_input <- function(asked, table, geometry) {
  values <- asked$values
  # A third column with one value for each cell of a grid is no axis.
  if (is.null(asked$columns) && length(table$axes) == 3 &&
    is_surface(table$places)) {
    table$axes <- asked$columns <- table$axes[1:2]
  }
  asked$values <- values %||% sole_column(table)
  several <- is.character(values) && length(values) > 1
  if (several) {
    asked$columns <- table$axes
  }
  each <- if (several) as.list(values) else list(asked$values)
  observed_input(
    lapply(each, function(one) {
      read_alone(replace(asked, "values", list(one)), NULL, geometry)
    }),
    variables = if (several) variable_names(list(values))
  )
}

#' The table of the user's `x`: of a grid, or of points
#' @param asked List, from data_arguments().
#' @param geometry `NULL`, or a string.
#' @noRd
variogram_table <- function(asked, geometry) {
  x <- asked$coords
  hints <- list(columns = asked$columns, geometry = geometry)
  as_points <- function(...) own_table(asked, c(hints, timed = asked$by_time))
  # A list may be axes or columns, and pixels may repeat.
  may_be_grid <- is_plain_list(x) || inherits(x, "SpatialPixels") ||
    length(dim(asked$values)) > 1
  if (may_be_grid) {
    tryCatch(grid_table(x, "x", hints, TRUE), circembed_error = as_points)
  } else {
    as_points()
  }
}

#' A table's only column of values: its name, if it has one
#' @param table A table of points.
#' @noRd
sole_column <- function(table) {
  index <- value_columns(table)
  labels <- names(table$columns)[index]
  if (length(index) != 1) {
    abort_about("values", "is missing.", if (length(index) > 0) {
      paste0(" Name one of ", describe_columns(labels), ".")
    })
  }
  if (nzchar(labels)) labels else table_column(table, index)
}

#' Some layers of a raster, as fields
#' @param table A table of a grid.
#' @param values The user's argument, checked here.
#' @noRd
raster_fields <- function(table, values) {
  entries <- if (is.character(values)) as.list(values) else list(values)
  # The nodes that count are those with a value, whatever the first layer's.
  grid <- replace(table$places, "mask", list(NULL))
  grid$variables <- if (length(entries) > 1) variable_names(list(values))
  if (is.null(values)) {
    entries <- table_components(table) %||% list(whole_table(table, grid))
  }
  numbers <- unlist(use.names = FALSE, lapply(
    entries, place_values, table, table$places, "values",
    measurement_converter(column_numbers)
  ))
  warn_of_codes(numbers, "`x`", function(positions) {
    nodes <- (positions - 1) %% place_count(grid) + 1
    cells <- sort(unique(match(nodes, cell_order(grid))))
    paste("in", format_rows(cells, "cell"))
  })
  new_field(numbers, grid)
}

#' What least squares leaves of some observations, for their variogram
#' @param each List of observations from one table: those of each variable.
#' @param variables `NULL` for one, or a character vector: their names.
#' @noRd
observed_input <- function(each, variables = NULL) {
  rows <- sort(unique(unlist(lapply(each, `[[`, "rows"))))
  coords <- matrix(0, length(rows), ncol(each[[1]]$coords))
  values <- matrix(NA_real_, length(rows), length(each))
  for (k in seq_along(each)) {
    index <- match(each[[k]]$rows, rows)
    coords[index, ] <- each[[k]]$coords
    values[index, k] <- least_squares_departures(each[[k]])
  }
  field_at <- function(index) {
    points <- points_like(coords[index, , drop = FALSE], each[[1]]$outline)
    points$variables <- variables
    on_lattice(values[index, , drop = FALSE], points)
  }
  groups <- time_groups(each[[1]], rows, coords, values[, 1])
  if (is.null(groups)) {
    return(new_variogram_input(list(field_at(seq_along(rows)))))
  }
  places <- data_outline(coords, each[[1]]$outline)
  places$variables <- variables
  new_variogram_input(lapply(groups, field_at), places)
}

#' The data of each time, in a list, if the table follows its places through
#' time; or else `NULL`
#' @param observations Observations, for their table.
#' @param rows Integer vector: the rows of that table that are data.
#' @param coords Double matrix: their places.
#' @param values Double vector.
#' @noRd
time_groups <- function(observations, rows, coords, values) {
  table <- observations$tables[[1]]
  column <- time_column(names(table$columns))
  label <- names(table$columns)[column]
  other_roles <- c(
    observations$outline[["columns"]], all.vars(observations$formula[[2]])
  )
  if (is.null(column) || label %in% other_roles) {
    return(NULL)
  }
  times <- table_column(table, column)[rows]
  time <- match(unclass(times), unclass(times))
  place <- first_equal_row(coords)
  revisited <- place %in% place[time != time[place]]
  if (mean(revisited) <= 0.5) {
    warn_of_survey_times(values, time, label)
    return(NULL)
  }
  blank <- is.na(times)
  if (is_text(times)) {
    blank <- cell_text(times) %in% empty_cells
  }
  abort_rows(
    rows[blank], paste0("The column `", label, "` of `x` is missing in ")
  )
  if (!anyDuplicated(time)) {
    warn_of_doubt(
      "times", "No two rows of `x` have the same `", label, "`, so rows of ",
      "all times were paired. For pairs within a time, round that column."
    )
    return(NULL)
  }
  inform("Paired only rows of the same `", label, "`.")
  unname(split(seq_along(rows), time))
}

#' Warn if data that are paired across times differ mostly by their times
#' @param values Double vector.
#' @param time Integer vector: a number that the data of a time share.
#' @param label String: the name of the column of times.
#' @noRd
warn_of_survey_times <- function(values, time, label) {
  time <- time[!is.na(values)]
  values <- values[!is.na(values)]
  freedom <- length(values) - length(unique(time))
  within <- sum((values - stats::ave(values, time))^2) / freedom
  # With fewer degrees of freedom, the variance within times is too uncertain.
  if (freedom >= 20 && within < stats::var(values) / 2) {
    warn_of_doubt(
      "times", "The column `", label, "` of `x` accounts for most of the ",
      "variance, and rows of all times were paired, as few places recur. To ",
      "take off each time's mean, add factor(", label, ") to a formula in ",
      "`values`."
    )
  }
}

# Pairing more points than this takes longer than a grid's transforms, unless
# that has more than so many nodes for each point.
most_paired_points <- 5000
most_nodes_per_point <- 50

#' Values at some points as a field: on a grid, if they are nodes of one
#' @param values Double matrix, with a column for each variable.
#' @param points A `field_points`.
#' @noRd
on_lattice <- function(values, points) {
  grid <- if (nrow(values) <= most_paired_points) {
    exact_lattice(points)
  } else {
    nodes <- nodes_or_null(points)
    if (!is.null(nodes) &&
      prod(nodes$dim) <= most_nodes_per_point * nrow(values)) {
      find_lattice(points, "x", nodes)$grid
    }
  }
  if (is.null(grid)) {
    return(new_field(c(values), points))
  }
  grid$variables <- points[["variables"]]
  everywhere <- matrix(NA_real_, place_count(grid), ncol(values))
  everywhere[grid$rows, ] <- values
  new_field(c(everywhere), grid)
}
