# Other packages' grids, in.

# The linter only knows the generics of the file in hand.
# nolint start: object_name_linter.

#' @export
as_field_grid.SpatRaster <- function(x, ...) {
  axes <- list(
    terra::xFromCol(x, seq_len(ncol(x))), terra::yFromRow(x, seq_len(nrow(x)))
  )
  mask <- if (terra::hasValues(x)) {
    matrix(!is.na(terra::values(x[[1]])), ncol(x))
  }
  # A template is often all NA.
  grid_from_axes(
    axes, if (any(mask)) mask, check_crs(terra::crs(x), "x"), terra::res(x)
  )
}

#' @export
as_field_grid.stars <- function(x, ...) {
  check_installed("stars")
  dimensions <- stars::st_dimensions(x)
  raster <- attr(dimensions, "raster")
  if (anyNA(raster$dimensions) || isTRUE(raster$curvilinear) ||
    any(raster$affine != 0)) {
    abort("data", "`x` must be a regular raster, not rotated or curvilinear.")
  }
  if (inherits(x, "stars_proxy")) {
    x <- stars::st_as_stars(x)
  }
  labels <- c(raster$dimensions, intersect("z", names(dimensions)))
  axes <- lapply(labels, function(label) {
    as.double(stars::st_get_dimension_values(x, label, center = TRUE))
  })
  mask <- if (length(x) > 0) {
    first <- match(labels, names(dimensions))
    values <- aperm(!is.na(x[[1]]), union(first, seq_along(dimensions)))
    values[seq_len(prod(lengths(axes)))]
  }
  spacing <- vapply(
    labels, function(l) abs(as.double(dimensions[[l]]$delta)), 0
  )
  grid_from_axes(
    axes, if (any(mask)) mask, check_crs(sf::st_crs(x), "x"),
    ifelse(is.na(spacing), 1, spacing)
  )
}

#' @export
as_field_grid.SpatialGrid <- function(x, ...) {
  filled <- inherits(x, "SpatialGridDataFrame") && ncol(x@data) > 0
  sp_grid(x, if (filled) which(!is.na(x@data[[1]])))
}

#' @export
as_field_grid.SpatialPixels <- function(x, ...) {
  sp_grid(x, x@grid.index)
}

#' An sp grid, whose cells run along x from the top row down
#' @param x An sp `SpatialGrid` or `SpatialPixels`.
#' @param cells `NULL` for all, or an integer vector: the cells in the mask.
#' @noRd
sp_grid <- function(x, cells) {
  axes <- unname(sp::coordinatevalues(x@grid))
  mask <- if (length(cells) > 0) {
    replace(logical(prod(lengths(axes))), cells, TRUE)
  }
  crs <- check_crs(comment(x@proj4string) %||% x@proj4string@projargs, "x")
  grid_from_axes(axes, mask, crs, unname(x@grid@cellsize))
}

#' @export
as_field_grid.im <- function(x, ...) {
  check_installed("spatstat.geom")
  as_field_grid(spatstat.geom::as.owin(x))
}

#' @rdname as_field_grid
#' @export
as_field_grid.owin <- function(x, dim = NULL, ...) {
  check_no_dots(...)
  check_installed("spatstat.geom")
  pixels <- x
  if (x$type != "mask" || !is.null(dim)) {
    dim <- rep_len(check_count(dim %||% 128, "dim", lengths = 1:2), 2)
    check_memory(32 * prod(dim), paste("A grid of", format_size(dim), "nodes"))
    pixels <- spatstat.geom::as.mask(x, dimyx = rev(dim))
  }
  grid <- grid_from_axes(
    list(pixels$xcol, pixels$yrow), t(pixels$m),
    spacing = c(pixels$xstep, pixels$ystep)
  )
  grid$window <- x
  grid
}

# nolint end
