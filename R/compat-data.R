# Reading the data that a call to RandomFields conditions on.

#' Read the user's data
#' @param data,given The user's arguments, checked here.
#' @param places RandomFields' places, or `NULL` if the data are to give them.
#' @param vdim Number of variables.
#' @inheritParams rf_places
#' @return A list with the matrix `coords` and the data frame `values`; and
#'   their `coordinate_names` and `names`, either of which may be `NULL`.
#' @noRd
rf_data <- function(data, given, places, vdim, options) {
  coords <- rf_given_coords(data, given, options)
  if (is.numeric(data) && !is.null(coords) && NROW(data) != nrow(coords)) {
    data <- matrix(data, ncol = vdim)
  }
  values <- if (rf_has_places(data)) data@data else data
  labels <- if (is.list(values)) names(values) else colnames(values)
  values <- tryCatch(as.data.frame(values), error = function(e) {
    abort_argument("data", "a table, a matrix or points of sp", data)
  })
  axes <- if (!is.null(places)) rf_axis_count(places)
  coordinate_names <- NULL
  if (is.null(coords)) {
    rf_check_flat(values, options)
    axes <- axes %||% max(1, length(values) - vdim)
    rf_check_data_shape(length(values) == axes + vdim, axes, vdim)
    index <- rf_coordinate_columns(labels, axes, !is.null(places$times))
    coords <- as.matrix(values[index])
    coordinate_names <- labels[index]
    labels <- labels[-index]
    values <- values[-index]
  }
  axes <- axes %||% ncol(coords)
  suits <- identical(dim(values), as.integer(c(nrow(coords), vdim)))
  rf_check_data_shape(suits && ncol(coords) == axes, axes, vdim)
  list(
    coords = unname(coords), values = values, names = labels,
    coordinate_names = coordinate_names
  )
}

#' The places of a call that has data and no `x`
#' @param data List, from rf_data().
#' @param others The user's `y`, `z` and `T` in one vector, checked here.
#' @inheritParams rf_places
#' @noRd
rf_data_places <- function(data, others, options) {
  if (length(others) > 0) {
    abort_about("x", "is missing, so `y`, `z` and `T` cannot be given.")
  }
  rf_places(data$coords, grid = FALSE, options = options)
}

#' Are the data an object of sp, or a result, which holds its own places?
#' @param data Any R object.
#' @noRd
rf_has_places <- function(data) {
  inherits(data, c("Spatial", "RFsp")) && methods::.hasSlot(data, "data")
}

#' The coordinates of the data, or `NULL` if they are among its columns
#' @inheritParams rf_data
#' @noRd
rf_given_coords <- function(data, given, options) {
  if (!is.null(given)) {
    # A table has a row for each datum, however its columns are spaced.
    is_table <- length(dim(given)) == 2 || inherits(given, "Spatial")
    rf_coords(rf_places(given, grid = if (is_table) FALSE, options = options))
  } else if (rf_has_places(data)) {
    rf_check_flat(data, options)
    sp::coordinates(data)
  }
}

#' The columns that are coordinates, in the order of the axes: those named so,
#' or else the first ones
#' @param labels `NULL`, or a character vector: the names of all columns.
#' @param axes Number of coordinates.
#' @param timed Logical: is the last of them known to be time?
#' @noRd
rf_coordinate_columns <- function(labels, axes, timed) {
  first <- seq_len(axes)
  if (is.null(labels)) {
    return(first)
  }
  lower <- tolower(labels)
  earth <- rf_earth_columns(labels)
  readings <- list(
    rf_lettered_columns(lower, axes, timed),
    stats::na.omit(match(c("x", "y", "z", "T"), labels))[first],
    if (!is.unsorted(earth)) earth,
    which(startsWith(lower, "coord")),
    which(!grepl("^(data|value|variable)", lower))
  )
  complete <- Filter(function(x) length(x) == axes && !anyNA(x), readings)
  columns <- if (length(complete) > 0) complete[[1]] else first
  rf_doubt_columns(labels, columns)
  columns
}

#' For each axis, the column whose name is its letter, or else the only one
#' whose name starts so, or else `NA`
#' @param labels Character vector, in lower case.
#' @inheritParams rf_coordinate_columns
#' @noRd
rf_lettered_columns <- function(labels, axes, timed) {
  wanted <- c("x", "y", "z", "t")[seq_len(axes)]
  if (timed) {
    wanted[axes] <- "t"
  }
  columns <- pmatch(wanted, labels)
  # Without the places, a third coordinate that is not z may be time.
  if (axes == 3 && !timed && is.na(columns[3])) {
    columns[3] <- pmatch("t", labels)
  }
  columns
}

#' Warn if the names of the data's columns speak against how they were taken
#' @param labels Character vector: the names of all columns.
#' @param columns Integer vector: those taken as the coordinates.
#' @noRd
rf_doubt_columns <- function(labels, columns) {
  axis_names <- c(
    "^(x|x[._]?coord.*|coords.x1)$", "^(y|y[._]?coord.*|coords.x2)$"
  )
  misplaced <- vapply(utils::head(seq_along(columns), 2), function(axis) {
    named <- grep(axis_names[axis], labels, ignore.case = TRUE)
    length(named) > 0 && !columns[axis] %in% named
  }, NA)
  if (any(misplaced)) {
    warn(
      "The coordinates of `data` were taken from its columns ",
      toString(paste0("`", labels[columns], "`")), ", in that order. To ",
      "choose, name them x, y, z and T, or pass them as `given`."
    )
  }
}

#' Refuse data with too many or too few rows or columns
#' @param suits Logical: have they the right shape?
#' @param axes,vdim Numbers of coordinates and of variables.
#' @noRd
rf_check_data_shape <- function(suits, axes, vdim) {
  if (!suits) {
    abort_about(
      "data", "must have a column for each of ", axes,
      " coordinates, unless they are `given`, and then ", vdim, " of values."
    )
  }
}
