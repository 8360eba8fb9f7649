# Reading the coordinates of a call to RandomFields.

#' RandomFields' places
#' @param axes `NULL` for points, or a list of double vectors: a grid's axes.
#' @param coords `NULL` for a grid, or a double matrix with a row per point.
#' @param times `NULL`, or a double vector.
#' @noRd
new_rf_places <- function(axes = NULL, coords = NULL, times = NULL) {
  list(axes = axes, coords = coords, times = times)
}

#' Read RandomFields' coordinates
#' @param x,y,z,times,grid The user's arguments, checked here.
#' @param options List, from rf_options().
#' @noRd
rf_places <- function(x, y = NULL, z = NULL, times = NULL, grid = NULL,
                      options) {
  if (is.list(check_given(x, "x")) && !is.object(x)) {
    return(rf_places(
      x[["x"]], x[["y"]], x[["z"]], x[["T"]] %||% times, x[["grid"]] %||% grid,
      options
    ))
  }
  if (!is.null(y %||% z) && (is.object(x) || NCOL(x) > 1)) {
    abort_about(
      "y", "and `z` go with a vector `x`, not with ", describe(x), "."
    )
  }
  rf_check_flat(x, options)
  columns <- rf_object_axes(x)
  if (is.null(columns)) {
    columns <- rf_columns(x, y, z, isTRUE(grid))
  } else {
    grid <- TRUE
  }
  grid <- rf_is_grid(columns, grid, NCOL(x) == 1, options)
  times <- if (!is.null(times)) rf_times(times, options)
  if (grid) {
    new_rf_places(axes = columns, times = times)
  } else {
    new_rf_places(coords = do.call(cbind, columns), times = times)
  }
}

#' Are some coordinates the axes of a grid? Refuses those that can be neither
#' that nor points.
#' @param columns List of double vectors.
#' @param grid The user's argument, checked here: `NULL` to guess.
#' @param separate Logical: did they come as vectors, and not as one table?
#' @param options List, from rf_options().
#' @noRd
rf_is_grid <- function(columns, grid, separate, options) {
  even <- all(vapply(columns, rf_is_even, NA, options))
  ragged <- length(unique(lengths(columns))) > 1
  guess <- ragged || (even && separate)
  grid <- check_flag(grid %||% guess, "grid")
  possible <- if (grid) even else !ragged
  if (!possible) {
    abort_about(
      "x", "and the other coordinates must be evenly spaced for a grid, and ",
      "equally long for points."
    )
  }
  grid
}

#' Refuse what RandomFields takes to lie on the earth
#' @inheritParams rf_places
#' @noRd
rf_check_flat <- function(x, options) {
  degrees <- if (inherits(x, "Spatial")) {
    isFALSE(sp::is.projected(x))
  } else {
    labels <- if (!isS4(x)) tolower(colnames(x))
    identical(substr(labels[1:2], 1, 3), c("lon", "lat"))
  }
  if (degrees && options$coord_system == "auto") {
    rf_refuse("earth coordinates", paste(
      "field_sampler(geometry = \"sphere\"), or give coord_system =",
      "\"cartesian\" to take degrees as flat"
    ))
  }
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

#' A vector for each coordinate
#' @inheritParams rf_places
#' @noRd
rf_columns <- function(x, y, z, grid) {
  if (inherits(x, "Spatial")) {
    x <- sp::coordinates(x)
  }
  table <- length(dim(x)) == 2 && is.null(y)
  columns <- if (table) {
    unname(as.list(as.data.frame(x)))
  } else {
    Filter(Negate(is.null), list(x, y, z))
  }
  if (!length(columns) %in% 1:3 || !all(vapply(columns, rf_is_usable, NA))) {
    abort_argument("x", "finite coordinates on 1 to 3 axes", x)
  }
  lapply(columns, function(values) {
    triple <- table && grid && length(values) == 3
    if (triple) rf_steps(values[1], values[2], values[3]) else as.double(values)
  })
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
  all(abs(steps - steps[1]) < options$gridtolerance * abs(steps[1]))
}

#' The times that `T` lists, or gives as a start, a step and a length
#' @inheritParams rf_places
#' @noRd
rf_times <- function(times, options) {
  times <- check_number(times, "T", lengths = max(1, length(times)))
  even <- rf_is_even(times, options)
  triple <- length(times) == 3 && times[3] >= 1 && times[3] %% 1 == 0
  if (triple && even && is.na(options$Ttriple)) {
    abort_about(
      "T", "could be three times, or a start, a step and a length. Say which ",
      "with Ttriple = FALSE or TRUE."
    )
  }
  if (triple && !isFALSE(options$Ttriple)) {
    return(rf_steps(times[1], times[2], times[3]))
  }
  if (even) times else abort_argument("T", "evenly spaced", times)
}

#' The sizes of some places
#' @param places RandomFields' places.
#' @noRd
rf_dim <- function(places) {
  space <- if (is.null(places$axes)) {
    nrow(places$coords)
  } else {
    lengths(places$axes)
  }
  if (is.null(places$times)) space else c(space, length(places$times))
}

#' The coordinates of some places, with any time last
#' @inheritParams rf_dim
#' @noRd
rf_coords <- function(places) {
  coords <- places$coords %||% as.matrix(expand.grid(places$axes))
  rows <- rep(seq_len(nrow(coords)), max(1, length(places$times)))
  unname(cbind(
    coords[rows, , drop = FALSE], rep(places$times, each = nrow(coords))
  ))
}

#' The number of coordinates, time included
#' @inheritParams rf_dim
#' @noRd
rf_axis_count <- function(places) {
  space <- ncol(places$coords) %||% length(places$axes)
  if (is.null(places$times)) space else space + 1L
}

#' Some places as our `where`
#' @inheritParams rf_dim
#' @param times Logical: are the times left to the sampler's own argument?
#' @noRd
rf_where <- function(places, times) {
  if (times) {
    places$times <- NULL
  }
  if (rf_axis_count(places) > 3) {
    rf_refuse("models of one distance in four dimensions", paste(
      "RMnsst() with an RMfbm() in time, or a product of models with",
      "proj = \"space\" and \"time\""
    ))
  }
  if (is.null(places$axes)) {
    return(rf_coords(places))
  }
  axes <- non_empty(c(places$axes, list(places$times)))
  stats::setNames(axes, c("x", "y", "z")[seq_along(axes)])
}
