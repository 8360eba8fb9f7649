#' Fields as other packages' objects
#'
#' Fields on a grid of two axes convert with each package's own function, and
#' keep their orientation, cell centres, mask and reference system:
#' * `terra::rast(z)`, or `as_spatraster(z)`, has a layer per field.
#' * `stars::st_as_stars(z)` has the dimensions `x`, `y` and `sim`. It takes
#'   three axes too.
#' * `spatstat.geom::as.im(z)` is an image, or a list of them for several
#'   fields.
#'
#' `sf::st_as_sf(z)` gives points, from grids and scattered places alike.
#'
#' @param x An object of class `random_field`.
#' @return `as_spatraster()` returns a terra `SpatRaster`.
#' @examplesIf requireNamespace("terra", quietly = TRUE)
#' grid <- field_grid(c(60, 40), spacing = 50, origin = c(155000, 463000),
#'   crs = "EPSG:28992"
#' )
#' as_spatraster(rfield(2, cov_spherical(scale = 800), grid))
#' @name field_export
#' @export
as_spatraster <- function(x) {
  grid <- check_planar_grid(field_places(x), "`x`")
  check_installed("terra")
  check_count(field_count(x), "the number of fields")
  edges <- cell_edges(grid)
  raster <- terra::rast(
    ncols = grid$dim[1], nrows = grid$dim[2], nlyrs = field_count(x),
    xmin = edges[1, 1], xmax = edges[1, 2], ymin = edges[2, 1],
    ymax = edges[2, 2], crs = grid$crs %||% "",
    vals = matrix(x[, rev(seq_len(grid$dim[2])), ], ncol = field_count(x))
  )
  names(raster) <- field_names(x)
  raster
}

#' The outer edges of a grid's cells, with a row per axis
#' @param grid A `field_grid`.
#' @noRd
cell_edges <- function(grid) {
  grid$origin + grid$spacing * cbind(-0.5, grid$dim - 0.5)
}

#' Check that places are a grid of two axes
#' @param places A `field_grid` or `field_points`.
#' @param name String: whose places they are.
#' @noRd
check_planar_grid <- function(places, name) {
  if (!is_grid(places) || length(places$dim) != 2) {
    abort(
      "argument", name, " must be on a grid of two axes, not on ",
      format(places), "."
    )
  }
  places
}

#' @exportS3Method stars::st_as_stars
st_as_stars.random_field <- function(.x, ...) { # nolint: object_name.
  grid <- field_places(.x)
  if (!is_grid(grid) || length(grid$dim) == 1) {
    check_planar_grid(grid, "`x`")
  }
  edges <- cell_edges(grid)
  # Rasters run from the top row down.
  rows <- lapply(dim(.x), seq_len)
  rows[[2]] <- rev(rows[[2]])
  values <- do.call(`[`, c(list(.x), rows, drop = FALSE))
  labels <- c(axis_names[seq_along(grid$dim)], "sim")
  dim(values) <- stats::setNames(dim(values), labels)
  dimensions <- do.call(
    stars::st_dimensions,
    stats::setNames(c(rows[-length(rows)], list(field_names(.x))), labels)
  )
  for (a in seq_along(grid$dim)) {
    dimensions[[a]][c("offset", "delta", "point", "values")] <- list(
      edges[a, 1 + (a == 2)], grid$spacing[a] * if (a == 2) -1 else 1, FALSE,
      NULL
    )
  }
  out <- stars::st_as_stars(list(value = values), dimensions = dimensions)
  if (is.null(grid$crs)) out else sf::st_set_crs(out, sf_crs(grid$crs))
}

#' @exportS3Method sf::st_as_sf
st_as_sf.random_field <- function(x, ...) { # nolint: object_name.
  places <- field_places(x)
  axes <- check_count(place_axes(places), "the number of axes", lower = 2)
  sf::st_as_sf(
    as.data.frame(x),
    coords = seq_len(axes), crs = sf_crs(places$crs %||% NA)
  )
}

#' @exportS3Method spatstat.geom::as.im
as.im.random_field <- function(X, ...) { # nolint: object_name.
  grid <- check_planar_grid(field_places(X), "`X`")
  images <- lapply(seq_len(field_count(X)), function(i) {
    as_image(field_columns(X, i), grid)
  })
  if (length(images) == 1) {
    return(images[[1]])
  }
  spatstat.geom::as.solist(stats::setNames(images, field_names(X)))
}

#' A spatstat image
#' @param values Numeric vector with a value per node.
#' @param grid A `field_grid` of two axes.
#' @noRd
as_image <- function(values, grid) {
  values[-unmasked(grid)] <- NA
  edges <- cell_edges(grid)
  spatstat.geom::im(
    t(matrix(values, grid$dim[1])),
    xrange = edges[1, ], yrange = edges[2, ], unitname = grid[["window"]]$units
  )
}

# terra's rast() is an S4 generic, so its method can only be set once terra is
# loaded, and only in an environment that is not yet sealed.
terra_methods <- new.env()

#' Teach terra::rast() about fields
#' @param ... Not used: what R passes to a load hook.
#' @noRd
register_terra <- function(...) {
  methods::setOldClass("random_field", where = terra_methods)
  methods::setMethod(
    terra::rast, "random_field", function(x, ...) as_spatraster(x),
    where = terra_methods
  )
}

#' Runs when the package is loaded
#' @param libname,pkgname Strings, not used.
#' @noRd
.onLoad <- function(libname, pkgname) {
  setHook(packageEvent("terra", "onLoad"), register_terra)
  if (isNamespaceLoaded("terra")) {
    register_terra()
  }
}
