# The one way in for users' objects; see read-table.R for what they become.

#' Read any object that has places
#' @param x Any R object.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
read_table <- function(x, name, hints = list()) {
  hints$geometry <- hints[["geometry"]] %||% hints$like[["geometry"]]
  hints$timed <- hints$timed %||% !is.null(place_times(hints$like))
  table <- bare_table(x, name, hints)
  places <- in_space(table$places)
  if (identical(hints$geometry, "sphere") && !is_grid(places) &&
    is.null(table$axes) && place_axes(places) == 3) {
    places$coords <- places$coords[, 1:2, drop = FALSE] # heights play no part
  }
  table$places <- with_geometry(
    places, hints$geometry, name, geometry_taker(hints)
  )
  table$name <- name
  # Without a model of time, times are values like any others.
  table$stamps <- if (hints$timed) table$stamps
  table$time <- if (hints$timed) {
    table[["time"]] %||% time_column(names(table$columns))
  }
  table
}

#' The table of an object, with no regard to its geometry or its times
#' @inheritParams read_table
#' @noRd
bare_table <- function(x, name, hints) {
  # Data may be a list of columns, where places would be a list of axes.
  of_axes <- is_plain_list(x) &&
    (is.null(hints$like) || any(vapply(x, is.matrix, NA)))
  if (of_axes) {
    return(axes_table(x, name, hints))
  }
  table <- object_table(x, name, isTRUE(hints[["of_data"]]))
  if (!is.null(table) && !is.null(hints$columns)) {
    abort_about(
      "columns", "is for tables, and `", name, "` is ", describe(x),
      ", which knows its own coordinates. Leave `columns` out."
    )
  }
  table %||% frame_table(x, name, hints)
}

#' The table of an object that knows its own coordinates, or else `NULL`
#' @param x Any R object.
#' @param name String.
#' @param of_data Logical: does it hold observations?
#' @noRd
object_table <- function(x, name, of_data = FALSE) {
  raster <- Find(function(class) inherits(x, class), names(raster_readers))
  if (inherits(x, "SpatialPixels") && of_data) {
    feature_table(x, name) # data may repeat a pixel
  } else if (!is.null(raster)) {
    raster_readers[[raster]](x, name)
  } else if (inherits(x, c("field_grid", "field_points"))) {
    places <- check_places(x, name)
    table <- new_table(places, stamps = places[["times"]])
    table$converted <- TRUE # the object that they came from is not at hand
    table
  } else if (inherits(x, "random_field")) {
    if (!could_be_coordinates(x, name)) field_table(x, name)
  } else if (inherits(x, "ST")) {
    space_time_table(x, name)
  } else if (is_region(x)) {
    region_table(x, name)
  } else if (is_geometry(x)) {
    feature_table(x, name)
  } else if (inherits(x, "ppp")) {
    pattern_table(x, name)
  }
}

#' The table of an object of package spacetime, whose places and times may have
#' columns of their own. Polygons count as their centres, as in gstat.
#' @param x An object of class `ST`.
#' @param name String.
#' @noRd
space_time_table <- function(x, name) {
  check_installed("spacetime")
  sites <- x@sp
  table <- if (inherits(sites, "SpatialPolygons")) {
    new_table(
      new_points(sp::coordinates(sites), check_crs(sites@proj4string)),
      if (methods::.hasSlot(sites, "data")) list_columns(sites@data)
    )
  } else {
    object_table(sites, name)
  }
  times <- stats::time(x@time)
  # For each row of the data, the number of its site and that of its time.
  index <- if (inherits(x, "STS")) {
    x@index
  } else if (inherits(x, "STF")) {
    lattice_points(list(seq_len(length(sites)), seq_along(times)))
  } else {
    cbind(seq_along(times), seq_along(times))
  }
  of_time <- matrix_columns(unclass(x@time))
  of_time <- of_time[grepl("^[^.]", names(of_time))]
  new_table(table$places, site = index[, 1], columns = c(
    list(time = times[index[, 2]]),
    if (methods::.hasSlot(x, "data")) list_columns(x@data),
    lapply(table$columns, `[`, index[, 1]),
    lapply(of_time[names(of_time) != "timeIndex"], `[`, index[, 2])
  ))
}

#' Are fields a matrix of coordinates, such as a random path? Warns if so.
#' @param x A `random_field`.
#' @param name String.
#' @noRd
could_be_coordinates <- function(x, name) {
  path <- name %in% c("where", "coords") && is.matrix(x) && ncol(x) <= 3
  if (path) {
    warn(
      "The values of the fields in `", name, "` were taken as coordinates. ",
      "For their places, give as.data.frame() of them; for this, give x[, ]."
    )
  }
  path
}

#' Refuse rows of a table whose coordinates cannot be used
#' @param table A table.
#' @param rows Integer vector: the points that count.
#' @noRd
check_coordinates <- function(table, rows = seq_len(nrow(coords))) {
  coords <- table$places[["coords"]]
  if (!within_scale(coords)) {
    counted <- unname(coords[rows, , drop = FALSE])
    bad <- is.na(counted) | abs(counted) > largest_scale
    labels <- c(names(table$columns)[table$axes], colnames(coords))
    abort_rows(rows[rowSums(bad) > 0], paste0(
      "`", table$name, "` has missing or infinite coordinates in ",
      describe_columns(labels, which(colSums(bad) > 0)), ", in "
    ))
  }
}

#' A table for some places, with their axes and reference system
#' @param x Any R object.
#' @param name String.
#' @param hints List, as for choose_axes(), with the places to be `like`.
#' @noRd
table_like <- function(x, name, hints) {
  table <- read_table(x, name, hints)
  axes <- place_axes(hints$like)
  count <- place_axes(table$places)
  if (count > axes && !is_grid(table$places)) {
    table$places$coords <- table$places$coords[, seq_len(axes), drop = FALSE]
  } else if (count > axes || (count < axes && !isTRUE(hints$fewer))) {
    abort_axes(name, hints$like, describe_columns(axis_names, seq_len(count)))
  }
  check_same_crs(table$places$crs, hints$like, name)
  table
}
