#' Check a coordinate reference system, and return it as a string or `NULL`
#' @param crs Any R object.
#' @noRd
check_crs <- function(crs) {
  crs <- crs_string(crs)
  if (is.null(crs) || (is.atomic(crs) && isTRUE(crs %in% c(NA, "")))) {
    return(NULL)
  }
  if (!is.character(crs) || length(crs) != 1) {
    abort_argument(
      "crs", "NULL, a string such as \"EPSG:28992\", or its number", crs
    )
  }
  crs
}

#' The string for a reference system of sf or sp, or for an EPSG number
#' @param crs Any R object, which is returned as it is if it is none of those.
#' @noRd
crs_string <- function(crs) {
  if (inherits(crs, "crs")) {
    # The WKT does not say whether the user meant latitude to come first.
    if (isTRUE(grepl("+axis=", crs$input, fixed = TRUE))) crs$input else crs$wkt
  } else if (inherits(crs, "CRS")) {
    comment(crs) %||% crs@projargs
  } else if (is.atomic(crs) && isTRUE(grepl("^[0-9]{4,6}$", crs))) {
    paste0("EPSG:", crs)
  } else {
    crs
  }
}

#' Is a reference system one of longitude and latitude?
#' @param crs String: WKT, a PROJ string, or a code.
#' @noRd
is_geographic <- function(crs) {
  if (grepl("[", crs, fixed = TRUE)) {
    # Geocentric coordinates are in a geodetic system, but Cartesian.
    return(grepl("GEO[GD]CR?S\\[", crs) && !grepl("PROJCS\\[|Cartesian", crs))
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

#' What the user would give a `geometry` to, with a space after it; or "" if
#' that is an argument of the call at hand
#' @param hints List, as for choose_axes().
#' @noRd
geometry_taker <- function(hints) {
  hints[["taker"]] %||% if (is.null(hints$like)) "" else "the sampler's places "
}

#' Refuse longitude and latitude
#' @param name,evidence Strings: the argument, and what gives it away.
#' @param taker String, from geometry_taker().
#' @noRd
abort_geographic <- function(name, evidence, taker) {
  abort_geometry(
    paste0(
      "`", name, "` is in longitude and latitude (it has ", evidence,
      "), in all rows, and degrees are not distances in a plane."
    ),
    " Give ", if (nzchar(taker)) taker else "the places ",
    "geometry = \"sphere\", for distances in km on the globe, or ",
    "geometry = \"plane\" to take the numbers as they are. Or project it, ",
    "with sf::st_transform() or terra::project()."
  )
}

#' Refuse a system that is not longitude, then latitude, in degrees
#' @param crs String.
#' @param name String: its argument.
#' @param taker String, from geometry_taker().
#' @noRd
check_degrees_crs <- function(crs, name, taker) {
  if (!is_geographic(crs)) {
    abort_geometry(
      paste0(
        "`", name, "` has a projected or geocentric reference system, and the ",
        "sphere needs longitude and latitude."
      ),
      " Transform it",
      if (!nzchar(taker)) ", or leave `geometry` out", "."
    )
  }
  known <- if (requireNamespace("sf", quietly = TRUE)) sf_crs(crs)
  unit <- known$units_gdal %||% if (grepl("\"grad", crs)) "grad" else "degree"
  swapped <- grepl("+axis=", gsub("axis=en", "", crs), fixed = TRUE) ||
    (isTRUE(known$yx) && sf::st_axis_order())
  if (swapped || !grepl("^degree", unit, ignore.case = TRUE)) {
    abort(
      "data", "`", name, "` has a reference system ",
      if (swapped) "with latitude first" else paste("in the unit", unit),
      ", and the sphere needs longitude and then latitude, in degrees. ",
      "Transform it to \"OGC:CRS84\"."
    )
  }
}

#' The unit of a reference system, as a string, or `NULL`
#' @param crs `NULL`, or a string.
#' @noRd
crs_unit <- function(crs) {
  if (!is.null(crs) && requireNamespace("sf", quietly = TRUE)) {
    unit_of(sf_crs(crs)$ud_unit)
  }
}

#' Refuse an object in another reference system than some places
#' @param crs String, or `NULL` where the object's system is not known.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the object's argument.
#' @noRd
check_same_crs <- function(crs, places, name) {
  wanted <- places[["crs"]]
  if (is.null(crs) || is.null(wanted) || identical(crs, wanted)) {
    return(invisible())
  }
  check_installed("sf")
  if (sf_crs(crs) != sf_crs(wanted) && !same_map(crs, places)) {
    abort(
      "data", "`", name, "` is in the CRS \"", sf_crs(crs)$Name, "\", in all ",
      "rows, and the places in \"", sf_crs(wanted)$Name, "\". Bring them ",
      "together with sf::st_transform() or terra::project()."
    )
  }
}

#' Does another system give some places the same x and y, to a millimetre?
#'
#' So does one that adds a height, or that is only spelled differently.
#' @param crs String.
#' @param places A `field_grid` or `field_points`.
#' @noRd
same_map <- function(crs, places) {
  first <- c(place_coordinates(places, unmasked(places)[1]))
  first <- if (length(first) == 1) c(first, 0) else first[1:2]
  # A second point, a kilometre along each axis, shows any change of scale.
  at <- rbind(first, first + 1000)
  millimetre <- 1e-3
  moved <- tryCatch(
    suppressWarnings(sf::sf_project(sf_crs(places$crs), sf_crs(crs), at)),
    error = function(e) NA
  )
  isTRUE(all(abs(moved - at) < millimetre))
}
