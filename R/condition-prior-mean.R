# A sampler's own mean, away from its places.

#' The sampler's mean at the data
#' @param sampler A `field_sampler`.
#' @param data List with their `coords`, and the user's numbers for its `rows`.
#' @param what String: what to call them in a message.
#' @noRd
mean_at_data <- function(sampler, data, what = "the data") {
  places <- sampler$where
  coords <- data$coords
  functions <- sampler$mean_function
  if (is.function(functions)) {
    return(call_mean(functions, coords, places))
  }
  if (length(sampler$mean) == 1) {
    return(sampler$mean)
  }
  means <- matrix(sampler$mean, place_count(places))
  component <- match(coords[, ncol(coords)], component_axis(places))
  if (length(unlist(functions)) == 0 && all(means == means[, 1])) {
    component[] <- 1
  }
  values <- rep(NA_real_, nrow(coords))
  for (rows in split(seq_along(values), component)) {
    k <- component[rows[1]]
    at <- coords[rows, seq_len(place_axes(places)), drop = FALSE]
    values[rows] <- if (is.function(functions[[k]])) {
      call_mean(functions[[k]], at, in_space(places))
    } else {
      mean_between(means[, k], places, at)
    }
  }
  abort_rows(
    unique(data$rows[is.na(values)]),
    paste("The sampler's `mean` does not reach", what, "in "),
    ". Give it as a function of the coordinates."
  )
  values
}

#' One component's mean at some points, or `NA` where it does not reach
#' @param mean Double vector with a value per place.
#' @param places A `field_grid` or `field_points`.
#' @param at Double matrix of coordinates in space.
#' @noRd
mean_between <- function(mean, places, at) {
  inside <- unmasked(places)
  if (has_components(places) && all(mean[inside] == mean[inside[1]])) {
    return(mean[inside[1]])
  }
  if (is_grid(places)) {
    return(.Call(C_interpolate, list(
      x = node_coordinates(at, places), dim = as.double(places$dim),
      values = replace(mean, -inside, NA)
    )))
  }
  known <- kernel_points(in_space(places), inside)
  mean[inside[match_rows(kernel_coordinates(at, places), known)]]
}
