# RandomFields' results. Its classes extend sp's, so they can only be defined
# once that is loaded.

rf_classes <- new.env()

#' Define the classes
#' @param ... Not used.
#' @noRd
define_rf_classes <- function(...) {
  define <- function(name, contains, ...) {
    methods::setClass(
      name, methods::representation(...), contains = contains,
      where = rf_classes, package = "circembed"
    )
  }
  define("RFsp", "VIRTUAL", .RFparams = "list")
  define("RFspatialGridDataFrame", c("RFsp", "SpatialGridDataFrame"))
  define("RFspatialPointsDataFrame", c("RFsp", "SpatialPointsDataFrame"))
  define("RFgridDataFrame", "RFsp", data = "data.frame", grid = "GridTopology")
  define("RFpointsDataFrame", "RFsp", data = "data.frame", coords = "matrix")
  set <- function(generic, signature, method) {
    methods::setMethod(generic, signature, method, where = rf_classes)
  }
  set(sp::coordinates, "RFgridDataFrame", function(obj, ...) {
    unname(sp::coordinates(obj@grid))
  })
  set(sp::coordinates, "RFpointsDataFrame", function(obj, ...) obj@coords)
  for (class in c("RFspatialGridDataFrame", "RFspatialPointsDataFrame")) {
    for (y in c("missing", "ANY")) {
      set(sp::plot, c(class, y), function(x, y, ...) {
        plot.RFsp(x, if (!missing(y)) y, ...)
      })
    }
  }
}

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
  `attributes<-`(values, NULL)
}

#' Fields in RandomFields' shape
#' @param fields Numeric array, whose axes all increase.
#' @param places RandomFields' places.
#' @param vdim,n Numbers of variables and of fields.
#' @param names `NULL`, or a character vector: the data's.
#' @param options List, from rf_options().
#' @noRd
rf_result <- function(fields, places, vdim, n, names, options) {
  shape <- rf_dim(places)
  gridded <- !is.null(places$axes)
  axes <- non_empty(c(places$axes, list(places$times)))
  if (!check_flag(options$spConform, "spConform")) {
    falling <- which(vapply(axes, is.unsorted, NA) & gridded)
    values <- rf_reversed(fields, shape, falling)
    return(rf_array(values, if (gridded) shape else prod(shape), vdim, n))
  }
  check_installed("sp")
  count <- rf_axis_count(places)
  labels <- paste0("coords.x", seq_len(count))
  labels[count[!is.null(places$times)]] <- "coords.T"
  values <- rf_reversed(fields, shape, if (gridded && count > 1) 2)
  size <- prod(shape)
  columns <- if (vdim * n == 1) list(values) else lapply(
    size * (seq_len(vdim * n) - 1), function(before) values[before + 1:size]
  )
  names(columns) <- paste0(
    names %||% paste0("variable", seq_len(vdim)),
    if (n > 1) paste0(".n", rep(seq_len(n), each = vdim))
  )
  slots <- c(
    if (gridded) rf_grid_slots(
      axes, labels
    ) else rf_point_slots(places, labels),
    list(data = list2DF(columns), .RFparams = list(
      n = n, vdim = as.integer(vdim), coordunits = NULL, varunits = NULL,
      T = if (is.null(places$times)) numeric() else rf_triple(places$times)
    ))
  )
  class <- paste0("RF", if (count > 1) {
    c("spatialPoints", "spatialGrid")[1 + gridded]
  } else {
    c("points", "grid")[1 + gridded]
  }, "DataFrame")
  rf_filled(class, slots[count > 1 | names(slots) != "bbox"])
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
  `attr<-`(x, "class", definition@className)
}

#' The start, step and length of an axis, taken upwards
#' @param values Double vector.
#' @noRd
rf_triple <- function(values) {
  count <- length(values)
  step <- if (count > 1) abs(values[count] - values[1]) / (count - 1) else 1
  c(min(values), step, count)
}

#' The slots that place a grid
#' @param axes List of double vectors.
#' @param labels Character vector.
#' @noRd
rf_grid_slots <- function(axes, labels) {
  triples <- vapply(axes, rf_triple, numeric(3))
  start <- stats::setNames(triples[1, ], labels)
  step <- stats::setNames(triples[2, ], labels)
  list(
    grid = rf_filled("GridTopology", list(
      cellcentre.offset = start, cellsize = step,
      cells.dim = as.integer(triples[3, ])
    )),
    bbox = cbind(
      min = start - step / 2, max = start + step * (triples[3, ] - 0.5)
    )
  )
}

#' The slots that place some points
#' @inheritParams rf_result
#' @inheritParams rf_grid_slots
#' @noRd
rf_point_slots <- function(places, labels) {
  coords <- `colnames<-`(rf_coords(places), labels)
  bbox <- cbind(min = apply(coords, 2, min), max = apply(coords, 2, max))
  list(coords = coords, bbox = bbox)
}

#' Values as an array of places, any several variables and any several fields
#' @param values Double vector.
#' @param shape Numeric vector: the sizes of the places.
#' @inheritParams rf_result
#' @noRd
rf_array <- function(values, shape, vdim, n) {
  shape <- c(shape, vdim[vdim > 1], n[n > 1])
  `dim<-`(values, if (length(shape) > 1) shape)
}

#' @export
as.array.RFsp <- function(x, ...) {
  gridded <- methods::.hasSlot(x, "grid")
  times <- x@.RFparams[["T"]][-(1:2)]
  shape <- if (gridded) x@grid@cells.dim else c(
    nrow(x@data) / prod(times), times
  )
  values <- unlist(x@data, use.names = FALSE)
  # Columns may have been picked or added since.
  vdim <- x@.RFparams$vdim
  vdim <- if (length(x@data) == vdim * x@.RFparams$n) vdim else 1
  values <- rf_reversed(values, shape, if (gridded && length(shape) > 1) 2)
  rf_array(values, unname(shape), vdim, length(x@data) / vdim)
}

#' @export
as.matrix.RFsp <- function(x, ...) {
  values <- as.array(x)
  if (length(dim(values)) > 2) {
    abort_about("x", "has more than two dimensions. Use as.array().")
  }
  values
}

#' @export
as.vector.RFsp <- function(x, mode = "any") {
  as.vector(as.array(x), mode)
}

#' @export
as.data.frame.RFsp <- function(x, ...) {
  values <- matrix(
    as.array(x), nrow(x@data), dimnames = list(NULL, names(x@data))
  )
  as.data.frame(cbind(values, if (methods::.hasSlot(x, "coords")) x@coords))
}

#' @export
range.RFsp <- function(x, ...) {
  range(x@data, ...)
}

#' @export
plot.RFsp <- function(x, y = NULL, ...) {
  timed <- length(x@.RFparams[["T"]]) > 0
  where <- if (methods::.hasSlot(x, "grid")) {
    axes <- rf_object_axes(x@grid)
    rf_where(list(axes = utils::head(axes, 3)), TRUE)
  } else {
    sites <- seq_len(nrow(x@data) / prod(x@.RFparams[["T"]][-(1:2)]))
    unname(x@coords[sites, seq_len(ncol(x@coords) - timed), drop = FALSE])
  }
  # Fields of ours on the same places lend their shape.
  size <- length(rfield(1, cov_nugget(), where, seed = 1))
  fields <- rfield(prod(dim(x@data)) / size, cov_nugget(), where, seed = 1)
  fields[] <- as.array(x)
  each <- nrow(x@data) / size
  dimnames(fields)[[length(dim(fields))]] <- paste0(
    rep(names(x@data), each = each),
    if (each > 1) paste(", time", seq_len(each))
  )
  plot(fields, ...)
  if (!is.null(y) && prod(dim(x@data)) == size) {
    y <- if (isS4(y)) cbind(sp::coordinates(y), y@data) else y
    graphics::points(y[, 1:2], pch = 21, bg = "white")
  }
  invisible(x)
}
