#' A regular grid
#'
#' The first axis is x, and varies fastest in a field.
#'
#' @param dim Integers: the nodes on each of 1 to 3 axes.
#' @param spacing Positive numbers, one or one per axis: the distance between
#'   neighbouring nodes.
#' @param origin Numbers, one or one per axis: the coordinates of the first
#'   node.
#' @param extent Positive numbers, in place of `spacing`: the distance from the
#'   first node to the last.
#' @param mask `NULL`, or a logical array of dimensions `dim`. Fields are `NA`
#'   where it is `FALSE`. A raster, a table or polygons will do too; see
#'   [user_data].
#' @param crs `NULL`, or a coordinate reference system: a string such
#'   as `"EPSG:28992"`, its number, or an object of sf or sp. It is passed on to
#'   other packages' objects.
#' @inheritParams as_field_grid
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
                       mask = NULL, crs = NULL, geometry = NULL) {
  dim <- check_count(dim, "dim", lengths = 1:3)
  if (!is.null(extent)) {
    if (!missing(spacing)) {
      abort("argument", "Give either `spacing` or `extent`, not both.")
    }
    extent <- check_positive(extent, "extent", c(1, length(dim)))
    spacing <- extent / pmax(dim - 1, 1)
  }
  grid <- with_geometry(
    new_grid(dim, spacing, origin, check_crs(crs)), check_geometry(geometry),
    if (is.null(crs)) "field_grid()" else "crs"
  )
  plain <- is.atomic(mask) && !is.null(mask) && !inherits(mask, "random_field")
  if (plain && !(is.logical(mask) && has_shape(mask, dim) && !anyNA(mask))) {
    expected <- paste("a", format_size(dim), "logical array without NA")
    abort_argument("mask", expected, mask)
  }
  masked_places(new_table(grid), mask)
}
