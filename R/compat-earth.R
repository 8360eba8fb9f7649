# RandomFields puts some coordinates on the earth, which this layer refuses.

#' Refuse what RandomFields takes to lie on the earth, and what does by its CRS
#' @inheritParams rf_places
#' @noRd
rf_check_flat <- function(x, options) {
  if (options$coord_system != "auto") {
    return()
  }
  labels <- rf_column_names(x)
  by_name <- !is.null(rf_earth_columns(labels)) ||
    identical(tolower(substr(labels[1:2], 1, 3)), c("lon", "lat"))
  by_crs <- inherits(x, "Spatial") && isFALSE(sp::is.projected(x))
  if (by_name || by_crs) {
    rf_refuse("earth coordinates", paste(
      "field_sampler(geometry = \"sphere\"), or give coord_system =",
      "\"cartesian\" to take degrees as flat"
    ))
  }
}

#' The names of a table's columns or of an object's coordinates, or `NULL`
#' @param x Any R object.
#' @noRd
rf_column_names <- function(x) {
  if (inherits(x, "GridTopology")) {
    names(x@cellcentre.offset)
  } else if (inherits(x, "Spatial")) {
    sp::coordnames(x)
  } else if (!isS4(x)) {
    colnames(x)
  }
}

#' The columns of longitude and of latitude, or `NULL` unless both are there
#'
#' A name counts if its first two to six letters start either word.
#' @param labels `NULL`, or a character vector.
#' @noRd
rf_earth_columns <- function(labels) {
  starts <- tolower(substr(labels, 1, 6))
  columns <- vapply(c("longitude", "latitude"), function(word) {
    which(nchar(starts) >= 2 & startsWith(word, starts))[1]
  }, 0L)
  if (!anyNA(columns)) unname(columns)
}
