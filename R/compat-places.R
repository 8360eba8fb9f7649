# RandomFields' places: a list with the `axes` of a grid, or else `coords`; and
# any `times`.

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
  if (!is.null(y %||% z) && any(is.object(x), NCOL(x) > 1)) {
    abort_about(
      "y", "and `z` go with a vector `x`, not with ", describe(x), "."
    )
  }
  rf_check_flat(x, options)
  own <- rf_object_axes(x)
  columns <- own %||% rf_columns(x, y, z, isTRUE(grid))
  even <- vapply(columns, rf_is_even, NA, options)
  ragged <- length(unique(lengths(columns))) > 1
  grid <- grid %||% any(ragged, all(even, NCOL(x) == 1))
  grid <- !is.null(own) || check_flag(grid, "grid")
  if (any(grid & !even, ragged & !grid)) {
    abort_about(
      "x", "and the other coordinates must be evenly spaced for a grid, and ",
      "equally long for points."
    )
  }
  list(
    axes = if (grid) columns, coords = if (!grid) do.call(cbind, columns),
    times = if (!is.null(times)) rf_times(times, options)
  )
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
  given <- list(x, y, z)[c(!is.null(x), !is.null(y), !is.null(z))]
  columns <- if (table) unname(as.list(as.data.frame(x))) else given
  if (!length(columns) %in% 1:3 || !all(vapply(columns, function(values) {
    is.numeric(values) && length(values) > 0 && within_scale(values)
  }, NA))) {
    abort_argument("x", "finite coordinates on 1 to 3 axes", x)
  }
  lapply(columns, function(values) {
    triple <- table && grid && length(values) == 3
    if (triple) rf_steps(values[1], values[2], values[3]) else as.double(values)
  })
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
  c(lengths(places$axes), nrow(places$coords), length(places$times)[
    !is.null(places$times)
  ])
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
  sum(length(places$axes), ncol(places$coords), !is.null(places$times))
}

#' Some places as our `where`
#' @inheritParams rf_dim
#' @param times Logical: are the times left to the sampler's own argument?
#' @noRd
rf_where <- function(places, times) {
  places$times <- if (!times) places$times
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

#' The `coords` and the `values` of the user's data
#' @param data,given The user's arguments, checked here.
#' @param axes `NULL`, or the number of coordinates.
#' @param vdim Number of variables.
#' @inheritParams rf_places
#' @noRd
rf_data <- function(data, given, axes, vdim, options) {
  coords <- if (!is.null(given)) {
    rf_coords(rf_places(given, options = options))
  } else if (isS4(data) && methods::.hasSlot(data, "data")) {
    rf_check_flat(data, options)
    sp::coordinates(data)
  }
  if (is.numeric(data) && any(NROW(data) != nrow(coords))) {
    data <- matrix(data, ncol = vdim)
  }
  values <- if (isS4(data)) data@data else data
  labels <- if (is.list(values)) names(values) else colnames(values)
  values <- tryCatch(as.data.frame(values), error = function(e) {
    abort_argument("data", "a table, a matrix or points of sp", data)
  })
  if (is.null(coords)) {
    rf_check_flat(values, options)
    axes <- axes %||% (length(values) - vdim)
    own <- stats::na.omit(match(c("x", "y", "z", "T"), labels))[seq_len(axes)]
    own <- if (anyNA(own)) seq_len(min(axes, length(values))) else own
    coords <- as.matrix(values[own])
    labels <- labels[-own]
    values <- values[-own]
  }
  if (any(dim(values) != c(nrow(coords), vdim), ncol(coords) != axes)) {
    abort_about(
      "data", "must have a column for each of ", axes %||% ncol(coords),
      " coordinates, unless they are `given`, and then ", vdim, " of values."
    )
  }
  list(coords = unname(coords), values = values, names = labels)
}
