# The mean of a sampler, which may have several variables or times.

#' The user's `mean`
#' @param mean Any R object.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @param units `NULL`, or a character vector: the unit that the values of each
#'   variable are to have.
#' @return A list with:
#'   * `values`: one number, or one per value of a field.
#'   * `unit`: `NULL`, or a string for all variables or for each.
#'   * `functions`: `NULL`, the user's function, or a list with a function or
#'     `NULL` per component.
#' @noRd
read_mean <- function(mean, table, places, units = NULL) {
  if (identical(mean, 0)) {
    return(list(values = 0, unit = units))
  }
  entries <- split_components(mean, places, "mean")
  if (length(entries) > 1 || is_plain_list(mean)) {
    mean_per_component(entries, table, places, units)
  } else {
    shared_mean(entries[[1]], table, places, units)
  }
}

#' A mean that was given once, for all components
#' @inheritParams read_mean
#' @return A list, as from read_mean().
#' @noRd
shared_mean <- function(mean, table, places, units) {
  # A function is the same for all variables, but may change with time.
  of_space <- is.function(mean) && is.null(places[["times"]])
  at <- if (of_space) in_space(places) else places
  converter <- unit_converter(units[1] %||% NA_character_)
  values <- mean_values(mean, table, at, converter$read)
  functions <- if (is.function(mean)) detached(mean)
  new_mean(values, places, converter$unit(), functions)
}

#' A mean that was given in a list, or for each variable or time
#' @param entries List, from split_components().
#' @inheritParams read_mean
#' @return A list, as from read_mean().
#' @noRd
mean_per_component <- function(entries, table, places, units) {
  # Each variable has a unit of its own, and all times share one.
  variables <- max(1, length(places[["variables"]]))
  converters <- lapply(
    rep_len(units %||% NA_character_, variables), unit_converter
  )
  values <- lapply(seq_along(entries), function(k) {
    at <- if (length(entries) > 1) one_component(places, k) else places
    if (is.function(entries[[k]])) {
      at <- in_space(at)
    }
    converter <- if (variables > 1) converters[[k]] else converters[[1]]
    values <- mean_values(entries[[k]], table, at, converter$read)
    rep_len(values, field_size(at))
  })
  units <- vapply(converters, function(converter) converter$unit(), "")
  functions <- lapply(entries, function(entry) {
    if (is.function(entry)) detached(entry)
  })
  new_mean(unlist(values), places, units, functions)
}

#' The list that read_mean() returns
#' @param values Double vector, which is recycled unless it is one number.
#' @param places A `field_grid` or `field_points`.
#' @param units Character vector, with `NA` for no unit.
#' @param functions `NULL`, a function, or a list of either.
#' @noRd
new_mean <- function(values, places, units, functions) {
  size <- if (length(values) > 1) field_size(places) else 1
  list(
    values = rep_len(values, size), unit = if (!all(is.na(units))) units,
    functions = functions
  )
}

#' One entry of `mean`: a number, or one per value of a field and 0 where masked
#' @inheritParams read_mean
#' @param convert A converter; see read-numbers.R.
#' @noRd
mean_values <- function(mean, table, places, convert) {
  if (is.numeric(mean) && length(mean) == 1) {
    return(check_number(convert(mean, "`mean`"), "mean"))
  }
  # A few vectors of values and, for a function, the coordinates twice.
  vectors <- if (is.function(mean)) 3 + 2 * place_axes(places) else 3
  check_memory(
    8 * field_size(places) * vectors, paste("A `mean` on a", format(places))
  )
  inside <- unmasked_values(places)
  values <- if (is.function(mean)) {
    call_mean(mean, value_coordinates(places, inside), places, convert)
  } else {
    recycled(place_values(mean, table, places, "mean", convert), inside)
  }
  if (!within_scale(values)) {
    bad <- inside[is.na(values) | abs(values) > largest_scale]
    abort_about(
      "mean", "has no finite value at ", length(bad), " of the ",
      "places, such as ", describe_place(places, bad[1]), ". Fill them in, or ",
      "leave them out with `mask`."
    )
  }
  everywhere <- numeric(field_size(places))
  everywhere[inside] <- values
  everywhere
}
