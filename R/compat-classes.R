# The classes of RandomFields' results, and their methods. They extend sp's, so
# they can only be defined once that is loaded.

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

#' How many times a result has, or `NULL` if it has no axis of time
#' @param x An `RFsp`.
#' @noRd
rf_time_count <- function(x) {
  triple <- x@.RFparams[["T"]] # the start, the step and the length
  if (length(triple) > 0) triple[3]
}

#' @export
as.array.RFsp <- function(x, ...) {
  gridded <- methods::.hasSlot(x, "grid")
  times <- rf_time_count(x)
  shape <- if (gridded) {
    x@grid@cells.dim
  } else {
    c(nrow(x@data) / (times %||% 1), times)
  }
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
  where <- rf_plotted_places(x)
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

#' The places of a result as our `where`: up to three axes of a grid, or the
#' points without their times
#' @param x An `RFsp`.
#' @noRd
rf_plotted_places <- function(x) {
  if (methods::.hasSlot(x, "grid")) {
    axes <- utils::head(rf_object_axes(x@grid), 3)
    return(rf_where(new_rf_places(axes = axes), times = TRUE))
  }
  times <- rf_time_count(x)
  sites <- seq_len(nrow(x@data) / (times %||% 1))
  space <- if (is.null(times)) ncol(x@coords) else ncol(x@coords) - 1
  unname(x@coords[sites, seq_len(space), drop = FALSE])
}
