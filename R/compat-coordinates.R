# Reading the coordinates of a call to RandomFields.

#' Read RandomFields' coordinates
#' @param x,y,z,times,grid The user's arguments, checked here.
#' @param options List, from rf_options().
#' @noRd
rf_places <- function(x, y = NULL, z = NULL, times = NULL, grid = NULL,
                      options) {
  check_given(x, "x")
  if (!is.null(y %||% z)) {
    rf_check_vector(x)
  }
  if (is.list(x) && !is.object(x)) {
    return(rf_listed_places(x, times, grid, options))
  }
  rf_check_flat(x, options)
  times <- if (!is.null(times)) rf_times(times, options)
  axes <- rf_object_axes(x)
  if (!is.null(axes)) {
    return(new_rf_places(axes = axes, times = times))
  }
  if (inherits(x, c("Spatial", "RFsp"))) {
    x <- sp::coordinates(x)
  }
  places <- rf_numeric_places(x, y, z, grid, options)
  new_rf_places(places$axes, places$coords, times)
}

#' Refuse an `x` that holds all the coordinates, when there is a `y` or a `z`
#' @inheritParams rf_places
#' @noRd
rf_check_vector <- function(x) {
  if (is.list(x) || is.object(x) || NCOL(x) > 1) {
    abort_about(
      "y", "and `z` go with a vector `x`, not with ", describe(x), "."
    )
  }
}

#' Read coordinates that come as a list of the arguments
#' @param x List.
#' @inheritParams rf_places
#' @noRd
rf_listed_places <- function(x, times, grid, options) {
  if (!all(list_names(x) %in% c("x", "y", "z", "T", "grid"))) {
    abort_argument("x", "a list of no more than x, y, z, T and grid", x)
  }
  rf_places(
    x[["x"]], x[["y"]], x[["z"]], x[["T"]] %||% times, x[["grid"]] %||% grid,
    options
  )
}

#' Read places in space from vectors, or from one table
#' @inheritParams rf_places
#' @noRd
rf_numeric_places <- function(x, y, z, grid, options) {
  table <- length(dim(x)) == 2 && is.null(y)
  columns <- rf_columns(x, y, z, table)
  guess <- if (table) rf_table_is_grid else rf_vectors_are_grid
  if (is.null(grid)) {
    grid <- guess(columns, options)
  } else if (check_flag(grid, "grid") && table && nrow(x) == 3) {
    return(new_rf_places(axes = lapply(columns, rf_triple_axis)))
  }
  possible <- if (grid) {
    all(vapply(columns, rf_is_axis, NA, options))
  } else {
    length(unique(lengths(columns))) == 1
  }
  if (!possible) {
    abort_about(
      "x", "and the other coordinates must be evenly spaced for a grid, and ",
      "equally long for points."
    )
  }
  if (grid) {
    new_rf_places(axes = lapply(columns, unique))
  } else {
    new_rf_places(coords = do.call(cbind, columns))
  }
}

#' Does RandomFields take some vectors as the axes of a grid?
#' @param columns List of double vectors.
#' @inheritParams rf_places
#' @noRd
rf_vectors_are_grid <- function(columns, options) {
  if (length(unique(lengths(columns))) > 1) {
    return(TRUE)
  }
  first <- columns[[1]]
  one_place_repeated <- length(first) > 1 &&
    !any(vapply(columns, rf_varies, NA))
  falling_line <- length(columns) == 1 && length(first) > 2 &&
    is.unsorted(first)
  !one_place_repeated && !falling_line &&
    all(vapply(columns, rf_is_axis, NA, options))
}

#' Are the columns of a table the axes of a grid? Warns if they might as well be
#' points, or the reverse.
#' @inheritParams rf_vectors_are_grid
#' @noRd
rf_table_is_grid <- function(columns, options) {
  rows <- length(columns[[1]])
  even <- rf_vectors_are_grid(columns, options)
  if (even && rows == 3 && all(vapply(columns, `[`, 0, 3) >= 1)) {
    warn(
      "The three rows of `x` were taken as places. RandomFields takes them as ",
      "each axis's start, step and length. Choose with grid = FALSE or TRUE."
    )
  }
  if (length(columns) == 1) {
    return(even)
  }
  if (!even || rows <= 3) {
    return(FALSE)
  }
  if (sum(vapply(columns, rf_varies, NA)) > 1) {
    warn(
      "The columns of `x` are evenly spaced, so they were taken as the axes ",
      "of a grid, as RandomFields takes them. Give grid = FALSE for ", rows,
      " points, or grid = TRUE to confirm."
    )
  }
  TRUE
}

#' The axes of a `GridTopology` or a raster, or else `NULL`
#' @param x Any R object.
#' @noRd
rf_object_axes <- function(x) {
  if (inherits(x, "GridTopology")) {
    unname(Map(rf_steps, x@cellcentre.offset, x@cellsize, x@cells.dim))
  } else if (inherits(x, c("BasicRaster", "SpatRaster"))) {
    grid <- as_field_grid(x, geometry = "plane")
    Map(rf_steps, grid$origin, grid$spacing, grid$dim)
  }
}

#' Evenly spaced numbers
#' @param start,step,count Numbers.
#' @noRd
rf_steps <- function(start, step, count) {
  start + step * (seq_len(check_count(count, "the length of an axis")) - 1)
}

#' The axis of a start, a step and a length
#' @param triple Double vector.
#' @noRd
rf_triple_axis <- function(triple) {
  axis <- rf_steps(triple[1], triple[2], triple[3])
  if (anyDuplicated(axis) > 0) {
    abort_argument("x", "a start, a step other than 0, and a length", triple)
  }
  axis
}

#' A double vector for each coordinate
#' @inheritParams rf_places
#' @param table Logical: does `x` hold them all?
#' @noRd
rf_columns <- function(x, y, z, table) {
  columns <- if (table) {
    unname(as.list(as.data.frame(x)))
  } else {
    Filter(Negate(is.null), list(x, y, z))
  }
  if (!length(columns) %in% 1:3 || !all(vapply(columns, rf_is_usable, NA))) {
    abort_argument("x", "finite coordinates on 1 to 3 axes", x)
  }
  lapply(columns, as.double)
}

#' Can this be one coordinate of some places?
#' @param values Any R object.
#' @noRd
rf_is_usable <- function(values) {
  is.numeric(values) && length(values) > 0 && within_scale(values)
}

#' Are some numbers evenly spaced?
#' @param values Double vector.
#' @inheritParams rf_places
#' @noRd
rf_is_even <- function(values, options) {
  steps <- values[-1] - values[-length(values)]
  all(steps != 0 & abs(steps / steps[1] - 1) <= options$gridtolerance)
}

#' Do some numbers differ?
#' @param values Double vector.
#' @noRd
rf_varies <- function(values) {
  any(values != values[1])
}

#' Can some numbers be an axis? One that is repeated is an axis of one node.
#' @inheritParams rf_is_even
#' @noRd
rf_is_axis <- function(values, options) {
  !rf_varies(values) || rf_is_even(values, options)
}

#' The times that `T` lists, or gives as a start, a step and a length
#' @inheritParams rf_places
#' @noRd
rf_times <- function(times, options) {
  given <- check_number(times, "T", lengths = max(1, length(times)))
  times <- if (rf_times_are_triple(given, options)) {
    rf_steps(given[1], given[2], given[3])
  } else {
    given
  }
  if (is.unsorted(times, strictly = TRUE) || !rf_is_even(times, options)) {
    abort_argument("T", "times that rise, evenly spaced", given)
  }
  times
}

#' Is `T` a start, a step and a length? Refuses if that cannot be told.
#' @param times Double vector.
#' @inheritParams rf_places
#' @noRd
rf_times_are_triple <- function(times, options) {
  if (length(times) != 3) {
    return(FALSE)
  }
  if (!is.na(options$Ttriple)) {
    return(options$Ttriple)
  }
  ends_in_length <- times[3] >= 1 && times[3] %% 1 == 0
  if (ends_in_length && rf_is_even(times, options)) {
    abort_about(
      "T", "could be three times, or a start, a step and a length. Say which ",
      "with Ttriple = FALSE or TRUE."
    )
  }
  ends_in_length
}
