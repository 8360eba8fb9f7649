# Lists of axes and other packages' rasters, as sources; see read-source.R.

#' The source of a raster, masked where its first layer is `NA`
#' @param axes List of numeric vectors: x, y and z, each in the object's order.
#' @param layers Named list, as in a source.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @param order,array_order Integer vectors: the axes from fastest to slowest,
#'   in the object's vector of cells and in its matrix or array.
#' @param masked Logical: does the first layer mask it?
#' @noRd
raster_source <- function(axes, layers, crs = NULL, spacing = 1,
                          order = seq_along(axes), array_order = order,
                          masked = length(layers) > 0) {
  grid <- grid_from_axes(axes, crs, spacing)
  reversed <- vapply(axes, function(at) at[length(at)] < at[1], NA)
  if (any(reversed) || is.unsorted(order) || is.unsorted(array_order)) {
    grid$layout <- list(
      order = order, array_order = array_order, reversed = unname(reversed)
    )
  }
  source <- list(places = grid, layers = layers)
  if (masked) {
    check_grid_memory(grid$dim)
    present <- !is.na(source_layer(source, 1))
    # A template is often all NA.
    if (any(present)) {
      source$places <- with_mask(
        grid, replace(present, cell_order(grid), present)
      )
    }
  }
  source
}

#' The source of a list of axes, with any matrices of values, as for [image()]
#' @param x List.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
axes_source <- function(x, name, hints) {
  names(x) <- list_names(x)
  planes <- vapply(x, function(v) length(dim(v)) > 1, NA)
  table <- structure(x[!planes], axes = TRUE)
  choice <- if (length(table) > 0) choose_axes(table, name, hints)
  axes <- table[choice$index]
  if (length(axes) == 0 || !all(vapply(axes, is.numeric, NA))) {
    abort_argument(name, "a list of 1 to 3 numeric axes, named x, y and z", x)
  }
  unit <- coordinate_unit(axes, name, hints$like)
  image <- planes & (tolower(names(x)) == "z" | !any(c("x", "X") %in% names(x)))
  layers <- c(x[image], x[planes & !image])
  order <- choice$positions %||% seq_along(axes)
  if (any(image) && !has_shape(layers[[1]], lengths(axes)[order])) {
    abort(
      "argument", "The matrix in `", name, "` must be ",
      format_size(lengths(axes)[order]), ", like its axes, not ",
      format_size(dim(layers[[1]])), "."
    )
  }
  source <- raster_source(
    lapply(axes, plain_numbers, unit), lapply(layers, `dim<-`, NULL),
    order = order, masked = any(image)
  )
  source$places$positions <- choice$positions
  source$places$unit <- unit
  source
}

#' The source of a terra raster, whose cells run along x from the top row down
#' @param x A `SpatRaster`.
#' @param name String.
#' @noRd
terra_source <- function(x, name) {
  check_installed("terra")
  axes <- list(
    terra::xFromCol(x, seq_len(terra::ncol(x))),
    terra::yFromRow(x, seq_len(terra::nrow(x)))
  )
  layers <- if (terra::hasValues(x)) {
    lazy_layers(names(x), function(i) {
      layer <- x[[i]]
      if (terra::is.factor(layer)) {
        terra::values(layer, dataframe = TRUE)[[1]]
      } else {
        terra::values(layer, mat = FALSE)
      }
    })
  }
  raster_source(
    axes, layers, check_crs(terra::crs(x)), terra::res(x),
    array_order = 2:1
  )
}

#' The same for package raster
#' @param x A `RasterLayer`, `RasterStack` or `RasterBrick`.
#' @param name String.
#' @noRd
raster_package_source <- function(x, name) {
  check_installed("raster")
  if (raster::rotated(x)) {
    abort_irregular(name)
  }
  axes <- list(
    raster::xFromCol(x, seq_len(raster::ncol(x))),
    raster::yFromRow(x, seq_len(raster::nrow(x)))
  )
  layers <- if (raster::hasValues(x)) {
    lazy_layers(names(x), function(i) raster::getValues(x[[i]]))
  }
  raster_source(
    axes, layers, check_crs(raster::crs(x)), raster::res(x),
    array_order = 2:1
  )
}

#' Refuse a raster whose cells do not lie along the axes
#' @param name String.
#' @noRd
abort_irregular <- function(name) {
  abort(
    "data", "`", name, "` must be a regular raster, not rotated or curvilinear."
  )
}

#' The source of a stars object; each band of each attribute is a layer
#' @param x An object of class `stars`.
#' @param name String.
#' @noRd
stars_source <- function(x, name) {
  check_installed("stars")
  raster <- attr(stars::st_dimensions(x), "raster")
  if (anyNA(raster$dimensions) || isTRUE(raster$curvilinear) ||
    any(raster$affine != 0)) {
    abort_irregular(name)
  }
  if (inherits(x, "stars_proxy")) {
    check_grid_memory(dim(x))
    x <- stars::st_as_stars(x)
  }
  dimensions <- stars::st_dimensions(x)
  labels <- c(raster$dimensions, intersect("z", names(dimensions)))
  axes <- lapply(labels, stars_axis, x, name)
  at <- match(labels, names(dimensions))
  cells <- prod(lengths(axes))
  bands <- prod(dim(x)) / cells
  suffix <- if (bands > 1) paste0(".", seq_len(bands))
  layers <- lazy_layers(paste0(
    rep(names(x), each = bands), suffix
  ), function(i) {
    index <- array(seq_len(prod(dim(x))), dim(x))
    index <- aperm(index, union(sort(at), seq_along(dimensions)))
    x[[(i - 1) %/% bands + 1]][index[(i - 1) %% bands * cells + seq_len(cells)]]
  })
  spacing <- vapply(labels, function(l) {
    abs(as.double(dimensions[[l]]$delta))
  }, 0)
  raster_source(
    axes, layers, check_crs(sf::st_crs(x)),
    ifelse(is.na(spacing), 1, spacing), order(at)
  )
}

#' The nodes along one dimension of a stars object
#' @param label String: the dimension.
#' @param x An object of class `stars`.
#' @param name String.
#' @noRd
stars_axis <- function(label, x, name) {
  at <- function(center) {
    as.double(stars::st_get_dimension_values(x, label, center = center))
  }
  if (label == "z" && !identical(at(TRUE), at(FALSE))) {
    if (isTRUE(stars::st_dimensions(x)$z$point)) {
      return(at(FALSE))
    }
    warn(
      "The dimension z of `", name,
      "` was taken as cells, whose centres start ",
      "at ", at(TRUE)[1], ". If its nodes start at ", at(FALSE)[1], ", say so ",
      "with stars::st_set_dimensions(x, \"z\", point = TRUE)."
    )
  }
  at(TRUE)
}

#' The source of an sp grid, whose cells run along x from the top row down
#' @param x A `SpatialGrid` or `SpatialPixels`.
#' @param name String.
#' @noRd
sp_source <- function(x, name) {
  check_installed("sp")
  pixels <- inherits(x, "SpatialPixels")
  layers <- if (methods::.hasSlot(x, "data")) list_columns(x@data)
  source <- raster_source(
    unname(sp::coordinatevalues(x@grid)), layers,
    check_crs(x@proj4string), unname(x@grid@cellsize),
    masked = !pixels && length(layers) > 0
  )
  if (pixels) {
    grid <- source$places
    source$places <- with_rows(grid, cell_order(grid)[x@grid.index])
  }
  source
}

#' The source of a spatstat image or pixel mask, whose cells run along y
#' @param x An `im`, or an `owin` of type "mask".
#' @param name String, not used.
#' @noRd
image_source <- function(x, name) {
  check_installed("spatstat.geom")
  values <- if (inherits(x, "im")) x$v else ifelse(x$m, TRUE, NA)
  source <- raster_source(
    list(x$xcol, x$yrow), list(value = `dim<-`(values, NULL)),
    spacing = c(x$xstep, x$ystep), order = 2:1
  )
  source$places$window <- spatstat.geom::as.owin(x)
  source
}

#' The source of fields
#' @param x A `random_field`.
#' @param name String.
#' @noRd
field_source <- function(x, name) {
  field_places(x, name)
  x <- field_layers(x)
  places <- field_places(x)
  list(places = places, layers = lazy_layers(field_names(x), function(i) {
    field_columns(x, i)[cell_order(places)]
  }))
}

# The reader of each class of raster.
raster_readers <- list(
  SpatRaster = terra_source, Raster = raster_package_source,
  RasterStack = raster_package_source, stars = stars_source,
  SpatialGrid = sp_source, SpatialPixels = sp_source, im = image_source
)
