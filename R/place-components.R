# A field may have several values at each place, its components. The places then
# have the names of their `variables`, or their `times` as the user gave them.
# A field's values run through the places first. Points may instead each have a
# time of their own, `when`. A `tick` is the unit of times that are plain
# numbers.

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
  if (!is.null(places[["variables"]])) {
    places[["variables"]]
  } else if (is.object(times)) {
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

#' Places without their components
#' @param places A `field_grid` or `field_points`.
#' @noRd
in_space <- function(places) {
  places[c("variables", "times", "when", "tick")] <- NULL
  places
}

#' Places with one of their components alone
#' @param places A `field_grid` or `field_points`.
#' @param k Integer.
#' @noRd
one_component <- function(places, k) {
  places$times <- places[["times"]][k]
  places$variables <- NULL
  places
}

#' A list with an entry, or `NULL`, for each component: by their names, or else
#' in order
#' @param entries List or vector.
#' @param places A `field_grid` or `field_points` with components.
#' @param name String: their argument.
#' @noRd
match_components <- function(entries, places, name) {
  known <- component_names(places)
  labels <- list_names(entries)
  variables <- !is.null(places[["variables"]])
  stray <- !labels %in% known | duplicated(labels)
  if (variables && any(nzchar(labels)) && any(stray)) {
    abort_about(
      name, "has ", describe_columns(labels, which(stray)),
      ", which matches no variable of the model, or one twice. Those are ",
      describe_columns(known), ". To pair them, give names, as in c(", known[1],
      " = ", describe(labels[stray][1]), ").", kind = "data"
    )
  }
  if (!any(stray) && (variables || length(entries) == length(known))) {
    return(unname(as.list(entries))[match(known, labels)])
  }
  if (length(entries) != length(known)) {
    abort_about(
      name, "has ", length(entries), " entries or columns, and there are ",
      length(known), if (variables) " variables." else " times.", kind = "data"
    )
  }
  unname(as.list(entries))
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
    } else if (!is.null(places[["when"]])) {
      paste(", each at its own time:", describe_times(places$when))
    } else if (length(labels) == 1) {
      paste(", at the time", labels)
    } else if (length(labels) > 1) {
      ends <- labels[order(places$times)[c(1, length(labels))]]
      paste(", at", length(labels), "times from", ends[1], "to", ends[2])
    }
  )
}

#' The number of the variable or time that is nearest to each of some data
#' @param coords Double matrix: their coordinates, and any component.
#' @param places A `field_grid` or `field_points`.
#' @noRd
nearest_component <- function(coords, places) {
  axis <- component_axis(places) %||% 0
  max.col(-abs(outer(coords[, ncol(coords)], axis, `-`)), "first")
}
