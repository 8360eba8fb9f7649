#' A regular grid
#'
#' The first axis is x, and varies fastest in a field.
#'
#' @param dim Whole numbers: the nodes on each of 1 to 3 axes.
#' @param spacing Positive numbers, one or one per axis: the distance between
#'   neighbouring nodes.
#' @param origin Numbers, one or one per axis: the coordinates of the first
#'   node.
#' @param extent Positive numbers, in place of `spacing`: the distance from the
#'   first node to the last.
#' @param mask `NULL`, or a logical array of dimensions `dim`. Fields are `NA`
#'   where it is `FALSE`.
#' @param crs `NULL`, or a string that describes a projected coordinate
#'   reference system, such as `"EPSG:28992"`. It is passed on to other
#'   packages' objects.
#' @return An object of class `field_grid`: a list with the elements `dim`,
#'   `spacing`, `origin`, `mask` and `crs`. `as.data.frame()` lists its nodes.
#' @examples
#' field_grid(c(1024, 512), spacing = 1 / 1024)
#'
#' disc <- outer(-32:32, -32:32, function(x, y) x^2 + y^2 <= 32^2)
#' grid <- field_grid(c(65, 65), extent = 2, origin = -1, mask = disc)
#' plot(rfield(1, cov_matern(1, scale = 0.1), grid))
#' @export
field_grid <- function(dim, spacing = 1, origin = 0, extent = NULL,
                       mask = NULL, crs = NULL) {
  dim <- check_count(dim, "dim", lengths = 1:3)
  per_axis <- c(1, length(dim))
  if (!is.null(extent)) {
    if (!missing(spacing)) {
      abort("argument", "Give either `spacing` or `extent`, not both.")
    }
    spacing <- check_positive(extent, "extent", per_axis) / pmax(dim - 1, 1)
  }
  new_object(
    "field_grid",
    dim = as.integer(dim),
    spacing = rep_len(
      check_positive(spacing, "spacing", per_axis), length(dim)
    ),
    origin = rep_len(
      check_number(origin, "origin", lengths = per_axis), length(dim)
    ),
    mask = check_mask(mask, dim),
    crs = check_crs(crs)
  )
}

#' Check a mask, and return it as a bare array, or `NULL` if it hides nothing
#' @param mask Any R object.
#' @param dim Numeric vector.
#' @noRd
check_mask <- function(mask, dim) {
  if (is.null(mask)) {
    return(NULL)
  }
  if (!is.logical(mask) || !has_shape(mask, dim) || anyNA(mask)) {
    expected <- paste("a", format_size(dim), "logical array without NA")
    abort_argument("mask", expected, mask)
  }
  if (!any(mask)) {
    abort("argument", "`mask` is FALSE everywhere, so it leaves no node.")
  }
  if (!all(mask)) array(as.vector(mask), dim)
}

#' Is `x` an array of these dimensions, or a plain vector of that many values?
#' @param x Vector or array.
#' @param dim Numeric vector.
#' @noRd
has_shape <- function(x, dim) {
  long <- function(sizes) as.double(sizes[sizes != 1])
  length(x) == prod(dim) &&
    (is.null(dim(x)) || identical(long(dim(x)), long(dim)))
}

#' The coordinates along each axis, named
#' @param grid A `field_grid`.
#' @noRd
grid_axes <- function(grid) {
  axes <- lapply(seq_along(grid$dim), function(a) {
    grid$origin[a] + grid$spacing[a] * (seq_len(grid$dim[a]) - 1)
  })
  stats::setNames(axes, axis_names[seq_along(axes)])
}

axis_names <- c("x", "y", "z")

#' All combinations of some coordinates, the first varying fastest
#' @param axes List of numeric vectors.
#' @noRd
lattice_points <- function(axes) {
  sizes <- lengths(axes)
  strides <- cumprod(c(1, sizes))
  points <- matrix(0, prod(sizes), length(axes))
  for (a in seq_along(axes)) {
    points[, a] <- rep_len(rep(axes[[a]], each = strides[a]), prod(sizes))
  }
  colnames(points) <- names(axes)
  points
}

#' @export
format.field_grid <- function(x, ...) {
  paste0(
    format_size(x$dim), " grid, spacing ",
    paste(unique(format_number(x$spacing)), collapse = " x "),
    if (!is.null(x$mask)) paste0(", ", sum(x$mask), " nodes in the mask")
  )
}

#' @export
print.field_grid <- function(x, ...) {
  last <- x$origin + x$spacing * (x$dim - 1)
  spans <- paste(format_number(x$origin, 7), "to", format_number(last, 7))
  names(spans) <- axis_names[seq_along(spans)]
  print_fields(paste("<field_grid>", format(x)), as.list(spans))
  invisible(x)
}

#' @export
as.data.frame.field_grid <- function(x, ...) {
  as.data.frame(place_coordinates(x)[listed_places(x), , drop = FALSE])
}
