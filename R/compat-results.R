# Fields in the shapes that RandomFields returns: bare arrays, or objects of the
# classes in compat-classes.R.

#' An array with some of its axes reversed
#' @param values Numeric vector or array.
#' @param shape Numeric vector: the sizes of its first dimensions.
#' @param axes Integer vector: some of those.
#' @noRd
rf_reversed <- function(values, shape, axes) {
  for (a in axes) {
    rows <- prod(shape[seq_len(a - 1)])
    attributes(values) <- list(dim = c(rows, length(values) / rows))
    columns <- matrix(seq_len(ncol(values)), shape[a])
    values <- values[, c(columns[rev(seq_len(shape[a])), ])]
  }
  attributes(values) <- NULL
  values
}

#' Fields in RandomFields' shape
#' @param fields Numeric array, whose axes all increase.
#' @param places RandomFields' places.
#' @param vdim,n Numbers of variables and of fields.
#' @param data `NULL`, or a list from rf_data(), whose names the result takes.
#' @param options List, from rf_options().
#' @noRd
rf_result <- function(fields, places, vdim, n, data, options) {
  if (check_flag(options$spConform, "spConform")) {
    return(rf_sp_result(fields, places, vdim, n, data, options))
  }
  shape <- rf_dim(places)
  # An array runs along each axis as the user listed it.
  values <- rf_reversed(fields, shape, rf_falling_axes(places))
  rf_array(values, if (is.null(places$axes)) prod(shape) else shape, vdim, n)
}

#' Fields as an object of one of RandomFields' classes
#' @inheritParams rf_result
#' @noRd
rf_sp_result <- function(fields, places, vdim, n, data, options) {
  check_installed("sp")
  gridded <- !is.null(places$axes)
  timed <- !is.null(places$times)
  count <- rf_axis_count(places)
  labels <- data[["coordinate_names"]] %||% rf_axis_names(count, timed, options)
  slots <- if (gridded) {
    rf_grid_slots(rf_all_axes(places), labels)
  } else {
    rf_point_slots(places, labels)
  }
  if (count == 1) {
    slots$bbox <- NULL # the classes for a line do not extend sp's
  }
  # sp lists a grid's second axis from its end, and the others from their start.
  reversed <- rf_falling_axes(places)
  if (gridded && count > 1) {
    reversed <- if (2 %in% reversed) setdiff(reversed, 2) else c(reversed, 2)
  }
  values <- rf_reversed(fields, rf_dim(places), reversed)
  slots$data <- rf_data_slot(values, vdim, n, data[["names"]])
  slots$.RFparams <- list(
    n = n, vdim = as.integer(vdim), coordunits = NULL, varunits = NULL,
    T = if (timed) rf_triple(places$times) else numeric()
  )
  rf_filled(rf_class_name(gridded, count), slots)
}

#' The names of a result's coordinates, unless data give them
#' @param count Number of coordinates.
#' @param timed Logical: is the last of them time?
#' @inheritParams rf_result
#' @noRd
rf_axis_names <- function(count, timed, options) {
  space <- seq_len(if (timed) count - 1 else count)
  if (options$coord_system == "cartesian") {
    c(c("x", "y", "z")[space], if (timed) "T")
  } else {
    c(paste0("coords.x", space), if (timed) "coords.T")
  }
}

#' The name of the class for some places
#' @param gridded Logical: are they a grid?
#' @param axes Number of their coordinates.
#' @noRd
rf_class_name <- function(gridded, axes) {
  if (axes == 1) {
    if (gridded) "RFgridDataFrame" else "RFpointsDataFrame"
  } else {
    if (gridded) "RFspatialGridDataFrame" else "RFspatialPointsDataFrame"
  }
}

#' Fields as a data frame, with a column for each variable of each
#' @param values Double vector.
#' @param names `NULL`, or a character vector: those of the variables.
#' @inheritParams rf_result
#' @noRd
rf_data_slot <- function(values, vdim, n, names) {
  count <- vdim * n
  size <- length(values) / count
  columns <- if (count == 1) {
    list(values) # with no copy
  } else {
    lapply(seq_len(count), function(i) values[(i - 1) * size + seq_len(size)])
  }
  names(columns) <- paste0(
    names %||% paste0("variable", seq_len(vdim)),
    if (n > 1) paste0(".n", rep(seq_len(n), each = vdim))
  )
  list2DF(columns)
}

#' An S4 object. `new()` would take longer than a small field does.
#' @param class String.
#' @param slots Named list.
#' @noRd
rf_filled <- function(class, slots) {
  definition <- methods::getClassDef(class)
  x <- definition@prototype
  for (name in names(slots)) {
    methods::slot(x, name, check = FALSE) <- slots[[name]]
  }
  attr(x, "class") <- definition@className
  x
}

#' The start, step and length of an axis
#' @param values Double vector.
#' @noRd
rf_triple <- function(values) {
  count <- length(values)
  step <- if (count > 1) (values[count] - values[1]) / (count - 1) else 1
  c(values[1], step, count)
}

#' The slots that place a grid
#' @param axes List of double vectors.
#' @param labels Character vector.
#' @noRd
rf_grid_slots <- function(axes, labels) {
  triples <- vapply(axes, rf_triple, numeric(3))
  start <- stats::setNames(triples[1, ], labels)
  step <- stats::setNames(triples[2, ], labels)
  first_edge <- start - step / 2
  last_edge <- first_edge + step * triples[3, ]
  list(
    grid = rf_filled("GridTopology", list(
      cellcentre.offset = start, cellsize = step,
      cells.dim = as.integer(triples[3, ])
    )),
    bbox = cbind(
      min = pmin(first_edge, last_edge), max = pmax(first_edge, last_edge)
    )
  )
}

#' The slots that place some points
#' @inheritParams rf_result
#' @inheritParams rf_grid_slots
#' @noRd
rf_point_slots <- function(places, labels) {
  coords <- rf_coords(places)
  colnames(coords) <- labels
  bbox <- cbind(min = apply(coords, 2, min), max = apply(coords, 2, max))
  list(coords = coords, bbox = bbox)
}

#' Values as an array of places, any several variables and any several fields
#' @param values Double vector.
#' @param shape Numeric vector: the sizes of the places.
#' @inheritParams rf_result
#' @noRd
rf_array <- function(values, shape, vdim, n) {
  shape <- c(shape, if (vdim > 1) vdim, if (n > 1) n)
  dim(values) <- if (length(shape) > 1) shape
  values
}

#' How many times a result has, or `NULL` if it has no axis of time
#' @param x An `RFsp`.
#' @noRd
rf_time_count <- function(x) {
  triple <- x@.RFparams[["T"]] # the start, the step and the length
  if (length(triple) > 0) triple[3]
}
