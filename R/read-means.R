# The mean of a sampler, which may have several variables or times.

#' The user's `mean`: its `values`, one or one per value of a field; their
#' `unit`; and any `functions`, one or a list with one or `NULL` per component
#' @param mean Any R object.
#' @param source A source.
#' @param places Its places, with any components.
#' @noRd
read_means <- function(mean, source, places) {
  if (is.function(mean) && !is.null(places[["times"]])) {
    return(list(values = timed_mean(mean, places), functions = mean))
  }
  lone <- all(is.atomic(mean), length(mean) == 1, is.null(names(mean)))
  entries <- if (has_components(places) && !lone) {
    split_components(mean, source, places, "mean")
  }
  if (is.null(entries)) {
    found <- read_mean(mean, source)
    if (length(found$values) > 1) {
      found$values <- rep_len(found$values, field_size(places))
    }
    return(c(found, list(functions = if (is.function(mean)) mean)))
  }
  values <- lapply(entries, function(entry) {
    rep_len(read_mean(entry, source)$values, place_count(places))
  })
  list(
    values = unlist(values),
    functions = lapply(entries, function(entry) if (is.function(entry)) entry)
  )
}

#' A function's values at every place and time, and 0 where masked
#' @param f Function.
#' @param places A `field_grid` or `field_points` with times.
#' @noRd
timed_mean <- function(f, places) {
  check_memory(8 * 10 * field_size(places), "A `mean` at these times")
  inside <- unmasked_values(places)
  values <- call_mean(f, value_coordinates(places, inside), places)
  replace(numeric(field_size(places)), inside, values)
}
