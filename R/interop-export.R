#' Fields as other packages' objects
#'
#' Fields on a grid of two axes convert with each package's own function, and
#' keep their orientation, cell centres, mask and reference system:
#' * `terra::rast(z)`, or `as_spatraster(z)`, has a layer per field.
#' * `raster::stack(z)` and `raster::brick(z)` have too, and `raster::raster(z,
#'   layer = 1)` is one field.
#' * `stars::st_as_stars(z)` has the dimensions `x`, `y` and `sim`. It takes
#'   three axes too.
#' * `spatstat.geom::as.im(z)` is an image, or a list of them for several
#'   fields. A window `W` and spatstat's other arguments apply to each.
#'
#' `sf::st_as_sf(z)` gives points, from grids and scattered places alike.
#'
#' Several variables or times give a layer or an image for each, with names such
#' as `zinc.sim1`; the layers of terra and raster also have their times. Those
#' of terra must be whole numbers or seconds, or a warning says that they are
#' left out. In stars they are a dimension `variable` or `time`. Fields on the
#' sphere that have no reference system get longitude and latitude on WGS 84.
#'
#' All but `as.im()` take `crs`, and refuse other arguments.
#'
#' @param x An object of class `random_field`.
#' @param crs `NULL`, or a reference system as for [field_grid()], for fields
#'   whose places have none. Nothing is projected.
#' @return `as_spatraster()` returns a terra `SpatRaster`.
#' @examples
#' grid <- field_grid(c(60, 40), 50, c(155000, 463000), crs = "EPSG:28992")
#' z <- rfield(2, cov_spherical(scale = 800), grid)
#' \donttest{
#' # Loading terra takes some seconds.
#' if (requireNamespace("terra", quietly = TRUE)) as_spatraster(z)
#' }
#' @name field_export
#' @export
as_spatraster <- function(x, crs = NULL) {
  raster <- terra_layers(x, crs)
  times <- rep(field_places(x)[["times"]], field_count(x))
  if (is.null(times)) raster else with_terra_times(raster, times)
}

#' Fields as the layers of a raster of terra, without their times
#' @inheritParams as_spatraster
#' @noRd
terra_layers <- function(x, crs) {
  grid <- check_planar_grid(field_places(x), "x")
  check_installed("terra")
  check_count(field_count(x), "the number of fields")
  crs <- export_crs(grid, crs)
  x <- field_layers(x)
  raster <- terra::rast(
    ncols = grid$dim[1], nrows = grid$dim[2], nlyrs = field_count(x),
    extent = terra::ext(c(t(cell_edges(grid)))), crs = crs %||% "",
    vals = matrix(x[, rev(seq_len(grid$dim[2])), ], ncol = field_count(x))
  )
  names(raster) <- field_names(x)
  raster
}

#' A raster of terra with some times, if it can hold them
#' @param raster A `SpatRaster`.
#' @param times Vector: the time of each layer.
#' @noRd
with_terra_times <- function(raster, times) {
  # terra's dates are whole days.
  if (inherits(times, "Date") && any(unclass(times) %% 1 != 0)) {
    times <- .POSIXct(round(unit_seconds[["days"]] * unclass(times), 3), "UTC")
  }
  if (any(as.double(times) %% 1 != 0)) {
    warn(
      "terra holds only whole numbers or seconds as times, so the raster has ",
      "none: the layers' names have them (", describe_times(times), "). To ",
      "keep them, use stars::st_as_stars(), or times in a smaller unit.",
      kind = "times"
    )
    return(raster)
  }
  dated <- inherits(times, c("Date", "POSIXct"))
  terra::time(raster) <- if (dated) times else as.double(times)
  raster
}

#' Fields as a brick of package raster, which builds on terra
#' @param x A `random_field`.
#' @param crs The user's argument, checked here.
#' @noRd
as_brick <- function(x, crs) {
  layers <- terra_layers(x, crs)
  # raster's own conversion collects garbage, which takes far longer.
  brick <- raster::brick(
    raster::extent(as.vector(terra::ext(layers))), terra::nrow(layers),
    terra::ncol(layers), nl = terra::nlyr(layers),
    crs = terra::crs(layers, proj = TRUE)
  )
  brick <- raster::setValues(brick, terra::values(layers))
  names(brick) <- names(layers)
  times <- rep(field_places(x)[["times"]], field_count(x))
  if (is.null(times)) brick else raster::setZ(brick, times)
}

#' The reference system of some places or, if they have none, the user's
#' @param places A `field_grid` or `field_points`.
#' @param crs The user's argument, checked here.
#' @noRd
export_crs <- function(places, crs) {
  crs <- check_crs(crs)
  check_same_crs(crs, places, "crs")
  # This refuses a system that does not suit the places' geometry.
  relabelled <- places
  relabelled$crs <- crs
  with_geometry(relabelled, NULL, "crs")
  crs %||% places$crs %||% if (is_sphere(places)) "OGC:CRS84"
}

#' Check that places are a grid of two axes
#' @param places A `field_grid` or `field_points`.
#' @param name String: whose places they are.
#' @noRd
check_planar_grid <- function(places, name) {
  if (!is_grid(places) || length(places$dim) != 2) {
    abort_about(name, "needs a grid of two axes, not ", format(places), ".")
  }
  places
}

#' @exportS3Method stars::st_as_stars
st_as_stars.random_field <- function(.x, ..., # nolint: object_name.
                                     crs = NULL) {
  check_no_dots(...)
  grid <- field_places(.x)
  crs <- export_crs(grid, crs)
  if (!is_grid(grid) || length(grid$dim) == 1) {
    check_planar_grid(grid, "x")
  }
  # Rasters run from the top row down.
  rows <- lapply(dim(.x), seq_len)
  rows[[2]] <- rev(rows[[2]])
  values <- do.call(`[`, c(list(.x), rows, drop = FALSE))
  along <- c(
    stats::setNames(rows[seq_along(grid$dim)], names(grid_axes(grid))),
    non_empty(list(variable = grid[["variables"]], time = grid[["times"]])),
    list(sim = field_names(.x))
  )
  dim(values) <- lengths(along)
  dimensions <- stars_dimensions(along, grid)
  out <- stars::st_as_stars(list(value = values), dimensions = dimensions)
  if (is.null(crs)) out else sf::st_set_crs(out, sf_crs(crs))
}

#' The dimensions of a stars object, placed on a grid and its times
#' @param along Named list of vectors: one per dimension, with x and y first.
#' @param grid A `field_grid` of two or three axes.
#' @noRd
stars_dimensions <- function(along, grid) {
  dimensions <- do.call(stars::st_dimensions, along)
  placing <- c("offset", "delta", "point", "values")
  edges <- cell_edges(grid)
  left <- edges[1, 1]
  top <- edges[2, 2]
  dimensions[[1]][placing] <- list(left, grid$spacing[1], FALSE, NULL)
  dimensions[[2]][placing] <- list(top, -grid$spacing[2], FALSE, NULL)
  if (length(grid$dim) == 3) {
    # Given as cells, z would show as their centres or their edges by turns.
    dimensions$z[placing] <- list(NA_real_, NA_real_, TRUE, grid_axes(grid)$z)
  }
  if (!is.null(grid[["times"]])) {
    dimensions$time[placing] <- list(NA, NA, TRUE, grid$times)
  }
  dimensions
}

#' @exportS3Method sf::st_as_sf
st_as_sf.random_field <- function(x, ..., crs = NULL) { # nolint: object_name.
  check_no_dots(...)
  places <- field_places(x)
  axes <- check_count(place_axes(places), "the number of axes", lower = 2)
  crs <- export_crs(places, crs) %||% NA
  sf::st_as_sf(as.data.frame(x), coords = seq_len(axes), crs = sf_crs(crs))
}

#' @exportS3Method spatstat.geom::as.im
as.im.random_field <- function(X, W = NULL, ..., # nolint: object_name.
                               eps = NULL, dimyx = NULL, xy = NULL,
                               na.replace = NULL) { # nolint: object_name.
  check_no_dots(...)
  grid <- check_planar_grid(field_places(X), "X")
  layers <- field_layers(X)
  images <- lapply(seq_len(field_count(layers)), function(i) {
    values <- field_columns(layers, i)
    values[-unmasked(grid)] <- NA
    image <- spatstat.geom::as.im(
      as_image(values, grid), W,
      eps = eps, dimyx = dimyx, xy = xy, na.replace = na.replace
    )
    # spatstat may take only the pixels from a window, and not its outline.
    if (is.null(W)) image else image[spatstat.geom::as.owin(W), drop = FALSE]
  })
  if (length(images) == 1) {
    return(images[[1]])
  }
  spatstat.geom::as.solist(stats::setNames(images, field_names(layers)))
}

#' A spatstat image
#' @param values Numeric vector with a value per node.
#' @param grid A `field_grid` of two axes.
#' @noRd
as_image <- function(values, grid) {
  edges <- cell_edges(grid)
  spatstat.geom::im(
    t(matrix(values, grid$dim[1])),
    xrange = edges[1, ], yrange = edges[2, ], unitname = grid[["window"]]$units
  )
}
