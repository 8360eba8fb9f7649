# The times of some places: their class, their unit, and whether they are even.

#' The times that some places share or that each has, or `NULL`
#' @param places `NULL`, a `field_grid` or `field_points`.
#' @noRd
place_times <- function(places) {
  places[["times"]] %||% places[["when"]]
}

#' Numbers as times of the same class as some others
#' @param x Double vector.
#' @param like Vector.
#' @noRd
as_times <- function(x, like) {
  attributes(x) <- attributes(unname(like))
  x
}

#' The seconds in a unit of some times, or `NULL` for plain numbers
#' @param times `NULL`, or a vector.
#' @noRd
time_seconds <- function(times) {
  switch(class(times)[1],
    Date = unit_seconds[["days"]],
    POSIXct = 1,
    difftime = unit_seconds[[units(times)]],
    units = column_numbers(as_times(1, times), "A time", "s")
  )
}

#' The step between times that increase evenly, or else `NULL`
#' @param times `NULL`, or a vector.
#' @noRd
time_step <- function(times) {
  cover <- if (length(times) > 1) even_cover(as.double(times))
  if (!is.null(cover) && all(cover$position == seq_along(times))) {
    diff(range(as.double(times))) / (length(times) - 1)
  }
}

# An even series may have so many times as many values as are wanted of it.
sparse_series <- 8

#' Even `times` that hold some others, and the `position` of each; or `NULL`
#' @param times Double vector.
#' @noRd
even_cover <- function(times) {
  sorted <- sort(unique(times))
  span <- sorted[length(sorted)] - sorted[1]
  steps <- round(span / min(diff(sorted), Inf))
  # A single time makes no steps, and so has no series.
  if (!steps %in% seq_len(sparse_series * length(sorted))) {
    return(NULL)
  }
  even <- sorted[1] + span * (0:steps) / steps
  position <- round((times - sorted[1]) / span * steps) + 1
  slack <- 4 * .Machine$double.eps * max(abs(sorted))
  if (all(abs(even[position] - times) <= slack)) {
    list(times = even, position = position)
  }
}
