# Lists of axes and other packages' rasters, as tables; see read-table.R.

#' The table of a raster, masked where its first layer is `NA`
#' @param axes List of numeric vectors: x, y and z, each in the object's order.
#' @param layers Named list, as in a table.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @param order,array_order Integer vectors: the axes from fastest to slowest,
#'   in the object's vector of cells and in its matrix or array.
#' @param masked Logical: does the first layer mask it?
#' @param stamps `NULL`, or the time of each layer.
#' @noRd
raster_table <- function(axes, layers, crs = NULL, spacing = 1,
                          order = seq_along(axes), array_order = order,
                          masked = length(layers) > 0, stamps = NULL) {
  grid <- grid_from_axes(axes, crs, spacing)
  reversed <- vapply(axes, function(at) at[length(at)] < at[1], NA)
  if (any(reversed) || is.unsorted(order) || is.unsorted(array_order)) {
    grid$layout <- list(
      order = order, array_order = array_order, reversed = unname(reversed)
    )
  }
  table <- new_table(grid, layers, stamps = stamps)
  if (masked) {
    check_grid_memory(grid$dim)
    present <- !is.na(table_column(table, 1))
    # A template is often all NA.
    if (any(present)) {
      by_node <- present
      by_node[cell_order(grid)] <- present
      table$places <- with_mask(grid, by_node)
    }
  }
  table
}

#' The table of a list of axes, with any matrices of values, as for [image()]
#' @param x List.
#' @param name String: the argument's name.
#' @param hints List, as for choose_axes().
#' @noRd
axes_table <- function(x, name, hints) {
  names(x) <- list_names(x)
  planes <- vapply(x, function(v) length(dim(v)) > 1, NA)
  vectors <- structure(x[!planes], axes = TRUE)
  choice <- if (length(vectors) > 0) choose_axes(vectors, name, hints)
  axes <- vectors[choice$index]
  if (length(axes) == 0 || !all(vapply(axes, is.numeric, NA))) {
    abort_argument(name, "a list of 1 to 3 numeric axes, named x, y and z", x)
  }
  units <- coordinate_units(axes, name, hints$like)
  # Beside an axis x, only a matrix z is the image. Otherwise any matrix is.
  has_x <- any(c("x", "X") %in% names(x))
  image <- if (has_x) planes & tolower(names(x)) == "z" else planes
  layers <- c(x[image], x[planes & !image])
  order <- choice$positions %||% seq_along(axes)
  if (any(image) && !has_shape(layers[[1]], lengths(axes)[order])) {
    abort(
      "argument", "The matrix in `", name, "` must be ",
      format_size(lengths(axes)[order]), ", like its axes, not ",
      format_size(dim(layers[[1]])), "."
    )
  }
  table <- raster_table(
    coordinate_numbers(axes, name, units), lapply(layers, `dim<-`, NULL),
    order = order, masked = any(image)
  )
  table$places$positions <- choice$positions
  table$places$unit <- units
  table
}

#' A raster of terra or of the package raster, which has terra's generics
#' @param x A `SpatRaster` or a `Raster`.
#' @param name String: the argument.
#' @noRd
terra_table <- function(x, name) {
  older <- !inherits(x, "SpatRaster")
  check_installed(if (older) "raster" else "terra")
  if (older && raster::rotated(x)) {
    abort_irregular(name)
  }
  axes <- list(
    terra::xFromCol(x, seq_len(terra::ncol(x))),
    terra::yFromRow(x, seq_len(terra::nrow(x)))
  )
  layers <- if (terra::hasValues(x)) {
    lazy_columns(names(x), function(i) layer_values(x[[i]], older))
  }
  times <- if (older) raster::getZ(x) else terra::time(x)
  raster_table(
    axes, layers, check_crs(terra::crs(x)), terra::res(x), array_order = 2:1,
    stamps = if (is.character(times)) as.Date(times, optional = TRUE) else times
  )
}

#' The cells of one layer, with their categories or their unit
#' @param layer A `SpatRaster` or a `RasterLayer`.
#' @param older Logical: is it the second?
#' @noRd
layer_values <- function(layer, older) {
  if (terra::is.factor(layer)) {
    if (older) {
      return(raster_categories(layer))
    }
    return(terra::values(layer, dataframe = TRUE)[[1]])
  }
  values <- as.vector(terra::values(layer))
  unit <- if (!older) terra::units(layer)
  if (any(nzchar(unit)) && requireNamespace("units", quietly = TRUE)) {
    return(in_unit(values, unit) %||% values)
  }
  values
}

#' The cells of a layer of categories, as a factor that keeps their `codes`
#' @param layer A `RasterLayer`.
#' @noRd
raster_categories <- function(layer) {
  key <- raster::levels(layer)[[1]]
  codes <- key[[1]]
  labels <- if (ncol(key) > 1) key[[2]] else codes
  if (is.numeric(labels) || anyDuplicated(labels)) {
    labels <- codes
  }
  values <- factor(terra::values(layer), codes, as.character(labels))
  structure(values, codes = codes)
}

#' Refuse a raster whose cells do not lie along the axes
#' @param name String.
#' @noRd
abort_irregular <- function(name) {
  abort(
    "data", "`", name, "` must be a regular raster, not rotated or curvilinear."
  )
}

#' The table of a stars raster, or cube of points. Each band of each attribute
#' is a layer.
#' @param x An object of class `stars`.
#' @param name String.
#' @noRd
stars_table <- function(x, name) {
  check_installed("stars")
  dimensions <- stars::st_dimensions(x)
  raster <- attr(dimensions, "raster")
  cube <- Position(function(along) inherits(along$values, "sfc"), dimensions)
  if (!is.na(cube)) {
    places <- feature_table(dimensions[[cube]]$values, name)$places
    layers <- stars_layers(x, cube)
    return(new_table(places, layers$columns, stamps = layers$stamps))
  }
  if (anyNA(raster$dimensions) || isTRUE(raster$curvilinear) ||
    any(raster$affine != 0)) {
    abort_irregular(name)
  }
  if (inherits(x, "stars_proxy")) {
    check_grid_memory(dim(x))
    return(stars_table(stars::st_as_stars(x), name))
  }
  labels <- c(raster$dimensions, intersect("z", names(dimensions)))
  at <- match(labels, names(dimensions))
  spacing <- vapply(at, function(a) abs(as.double(dimensions[[a]]$delta)), 0)
  layers <- stars_layers(x, sort(at))
  raster_table(
    lapply(labels, stars_axis, x, name), layers$columns,
    check_crs(sf::st_crs(x)), ifelse(is.na(spacing), 1, spacing), order(at),
    stamps = layers$stamps
  )
}

#' The `columns` of a stars object, and the `stamps` of any dimension of time
#' @param x An object of class `stars`.
#' @param space Integer vector: the dimensions that are places.
#' @noRd
stars_layers <- function(x, space) {
  dim <- dim(x)
  cells <- layout_order(dim, space, FALSE)
  bands <- layout_order(dim, seq_along(dim)[-space], FALSE)
  labels <- paste0(
    rep(names(x), each = length(bands)),
    if (length(bands) > 1) paste0(".", seq_along(bands))
  )
  is_dated <- function(a) {
    isTRUE(stars::st_dimensions(x)[[a]]$refsys[[1]] %in% c("Date", "POSIXct"))
  }
  time <- time_column(names(dim)) %||% Find(is_dated, seq_along(dim))
  stamps <- if (!is.null(time)) {
    times <- stars::st_get_dimension_values(x, time, center = FALSE)
    times <- if (inherits(times, "intervals")) times$start else times
    rep(times[arrayInd(bands, dim)[, time]], length(x))
  }
  read_layer <- function(i) {
    attribute <- (i - 1) %/% length(bands) + 1
    band_start <- recycled(bands, i)
    x[[attribute]][cells + band_start - 1]
  }
  list(stamps = stamps, columns = lazy_columns(labels, read_layer))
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
  centres <- at(center = TRUE)
  if (label != "z") {
    return(centres)
  }
  starts <- at(center = FALSE)
  if (isTRUE(stars::st_dimensions(x)$z$point)) {
    return(starts)
  }
  if (!identical(centres, starts)) {
    warn(
      "The dimension z of `", name, "` was taken as cells, whose centres ",
      "start at ", centres[1], ". If its nodes start at ", starts[1], ", say ",
      "so with stars::st_set_dimensions(x, \"z\", point = TRUE)."
    )
  }
  centres
}

#' The table of an sp grid, whose cells run along x from the top row down
#' @param x A `GridTopology`, `SpatialGrid` or `SpatialPixels`.
#' @param name String.
#' @noRd
sp_table <- function(x, name) {
  check_installed("sp")
  if (inherits(x, "GridTopology")) {
    x <- sp::SpatialGrid(x)
  }
  pixels <- inherits(x, "SpatialPixels")
  layers <- if (methods::.hasSlot(x, "data")) list_columns(x@data)
  table <- raster_table(
    unname(sp::coordinatevalues(x@grid)), layers,
    check_crs(x@proj4string), unname(x@grid@cellsize),
    masked = !pixels && length(layers) > 0
  )
  if (pixels) {
    grid <- table$places
    table$places <- with_rows(grid, cell_order(grid)[x@grid.index])
  }
  table
}

#' The table of a spatstat image or pixel mask, whose cells run along y
#' @param x An `im`, or an `owin` of type "mask".
#' @param name String, not used.
#' @noRd
image_table <- function(x, name) {
  check_installed("spatstat.geom")
  values <- if (inherits(x, "im")) x$v else ifelse(x$m, TRUE, NA)
  dim(values) <- NULL
  table <- raster_table(
    list(x$xcol, x$yrow), list(value = values),
    spacing = c(x$xstep, x$ystep), order = 2:1
  )
  table$places$window <- spatstat.geom::as.owin(x)
  table
}

#' The table of fields
#' @param x A `random_field`.
#' @param name String.
#' @noRd
field_table <- function(x, name) {
  places <- field_places(x, name)
  layers <- field_layers(x)
  columns <- lazy_columns(field_names(layers), function(i) {
    field_columns(layers, i)[cell_order(places)]
  })
  if (!is.null(places[["when"]])) {
    columns <- c(columns, list(time = places$when))
  }
  new_table(places, columns, stamps = rep(places[["times"]], field_count(x)))
}

# The reader of each class of raster.
raster_readers <- list(
  SpatRaster = terra_table, Raster = terra_table, RasterStack = terra_table,
  stars = stars_table, GridTopology = sp_table, SpatialGrid = sp_table,
  SpatialPixels = sp_table, im = image_table
)
