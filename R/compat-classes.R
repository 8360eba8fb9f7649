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
  # RandomFields leaves out an axis of one node here.
  rf_array(values, unname(shape[shape > 1]), vdim, length(x@data) / vdim)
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

# sp has methods of its own for these two, so they serve the results on a line.
#' @export
`[.RFsp` <- function(x, i, j, ...) {
  if (nargs() == 2) {
    x@data <- x@data[i]
  } else if (missing(i)) {
    x@data <- x@data[j]
  } else {
    rf_refuse("choice of rows from a result on a line", "its `@data`")
  }
  x
}

#' @export
`[<-.RFsp` <- function(x, ..., value) {
  x@data[...] <- value
  x
}
