#' Check a coordinate reference system, and return it as a string or `NULL`
#' @param crs Any R object.
#' @param name String: the argument to blame.
#' @noRd
check_crs <- function(crs, name = "crs") {
  if (inherits(crs, "crs")) {
    crs <- crs$wkt
  }
  if (is.null(crs) || (is.atomic(crs) && isTRUE(crs %in% c(NA, "")))) {
    return(NULL)
  }
  if (!is.character(crs) || length(crs) != 1) {
    abort_argument("crs", "NULL or a string such as \"EPSG:28992\"", crs)
  }
  if (is_geographic(crs)) {
    abort_geographic(name, "a geographic coordinate reference system")
  }
  crs
}

#' Is a reference system one of longitude and latitude?
#' @param crs String: WKT, a PROJ string, or a code.
#' @noRd
is_geographic <- function(crs) {
  if (grepl("[", crs, fixed = TRUE)) {
    return(grepl("GEO[GD]CR?S\\[", crs) && !grepl("PROJCR?S\\[", crs))
  }
  grepl("longlat|latlong|lonlat|CRS84|:4326$", crs) ||
    (requireNamespace("sf", quietly = TRUE) && isTRUE(sf_crs(crs)$IsGeographic))
}

#' A reference system as sf reads it
#' @param crs String.
#' @noRd
sf_crs <- function(crs) {
  tryCatch(suppressWarnings(sf::st_crs(crs)), error = function(e) {
    abort_argument("crs", "a reference system that PROJ knows", crs)
  })
}

#' Refuse longitude and latitude
#' @param name,evidence Strings: the argument, and what gives it away.
#' @noRd
abort_geographic <- function(name, evidence) {
  abort(
    "data", "`", name, "` is in longitude and latitude (it has ", evidence,
    "), in all rows, and degrees are not distances in a plane. Project it, ",
    "with sf::st_transform() or terra::project(). If the coordinates are ",
    "planar after all, remove what says otherwise."
  )
}

#' Refuse data in another reference system than the sampler's
#' @param data,places Strings, or `NULL` where the system is not known.
#' @noRd
check_same_crs <- function(data, places) {
  if (is.null(data) || is.null(places) || identical(data, places)) {
    return(invisible())
  }
  check_installed("sf")
  if (sf_crs(data) != sf_crs(places)) {
    abort(
      "data", "All rows of `coords` are in the CRS \"", sf_crs(data)$Name,
      "\", and the sampler's places in \"", sf_crs(places)$Name, "\". Bring ",
      "them together with sf::st_transform()."
    )
  }
}
