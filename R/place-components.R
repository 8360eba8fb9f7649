# A field may have several values at each place, its components. The places then
# have the names of their `variables`, or their `times` as the user gave them.
# A field's values run through the places first.

#' The number of components
#' @param places A `field_grid` or `field_points`.
#' @noRd
component_count <- function(places) {
  max(1, length(places[["variables"]]), length(places[["times"]]))
}

#' Their names, or `NULL` if there are none
#' @param places A `field_grid` or `field_points`.
#' @noRd
component_names <- function(places) {
  times <- places[["times"]]
  places[["variables"]] %||% if (is.object(times)) {
    make.unique(trimws(format(times)))
  } else if (!is.null(times)) {
    format_number(times, 15)
  }
}

#' Their coordinates on a kernel's last axis, or `NULL`
#' @param places A `field_grid` or `field_points`.
#' @noRd
component_axis <- function(places) {
  if (!is.null(places[["times"]])) {
    as.double(places$times)
  } else if (!is.null(places[["variables"]])) {
    seq_along(places$variables) - 1
  }
}

#' The same places with no components
#' @param places A `field_grid` or `field_points`.
#' @noRd
in_space <- function(places) {
  places$variables <- places$times <- NULL
  places
}

#' The step between times that increase evenly, or else `NULL`
#' @param times `NULL`, or a vector.
#' @noRd
time_step <- function(times) {
  times <- as.double(times)
  count <- length(times)
  step <- (times[count] - times[1]) / (count - 1)
  slack <- 4 * .Machine$double.eps * max(abs(times), 0)
  if (count > 1 && step > 0 &&
    all(abs(times - times[1] - step * (seq_len(count) - 1)) <= slack)) {
    step
  }
}

#' The seconds in a unit of some times, or `NULL` for plain numbers
#' @param times `NULL`, or a vector.
#' @noRd
time_seconds <- function(times) {
  unit <- switch(class(times)[1],
    Date = "days", POSIXct = "secs", difftime = units(times)
  )
  if (!is.null(unit)) unit_seconds[[unit]]
}

#' What some places have beyond their coordinates, to end their description with
#' @param places A `field_grid` or `field_points`.
#' @noRd
format_beyond <- function(places) {
  labels <- component_names(places)
  paste0(
    "", if (is_sphere(places)) ", on the sphere",
    if (!is.null(places[["variables"]])) {
      paste0(", for ", toString(labels, width = 60))
    } else if (length(labels) == 1) {
      paste(", at the time", labels)
    } else if (length(labels) > 1) {
      ends <- labels[order(places$times)[c(1, length(labels))]]
      paste(", at", length(labels), "times from", ends[1], "to", ends[2])
    }
  )
}

#' Are any components still names or finite times, and is any geometry known?
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_sound_beyond <- function(places) {
  times <- unclass(places[["times"]] %||% 0)
  is.character(places[["variables"]] %||% "") && is.numeric(times) &&
    within_scale(times) &&
    isTRUE((places[["geometry"]] %||% "plane") %in% c("plane", "sphere"))
}
