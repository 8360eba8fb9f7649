# From a kriging system to maps of its mean and variance, on the user's places.

#' Refuse places that are too many for their coordinates and four fields
#' @param places Places.
#' @param where String: what to call them.
#' @noRd
check_kriging_memory <- function(places, where) {
  bytes <- 8 * field_size(places, 4 + 2 * place_axes(places))
  check_memory(bytes, paste("Kriging", where))
}

#' The drift's columns at all of a field's values, in a system's basis
#' @param system A kriging system.
#' @param design Double matrix, from place_design().
#' @param places A `field_grid` or `field_points`.
#' @noRd
field_drift <- function(system, design, places) {
  design %*% system$basis / field_scale(system$frame$kernel, places)
}

#' A field's unmasked values, as targets
#' @param design `NULL` if the drift is at most a constant, or a double matrix
#'   from place_design().
#' @param points Double matrix: those values, in the kernel's coordinates.
#' @inheritParams field_drift
#' @noRd
field_targets <- function(system, design, places, points) {
  drift <- if (is.null(design)) {
    matrix(1, nrow(points), ncol(system$basis))
  } else {
    field_drift(system, design, places)[unmasked_values(places), , drop = FALSE]
  }
  new_targets(points, drift, places = places)
}

#' What predict() returns at other places than a sampler's own
#' @param system A kriging system.
#' @param observations Observations: its own.
#' @param known_mean Function of a list with the `coords` of some places and
#'   their `rows` in `newdata`, which gives the known part of the mean there.
#' @param newdata List, from read_newdata().
#' @param variance Logical.
#' @noRd
predict_newdata <- function(system, observations, known_mean, newdata,
                            variance) {
  like <- system$frame$places
  places <- newdata$places
  check_kriging_memory(places, "at `newdata`")
  design <- place_design(
    observations$drift, places,
    function(wanted, places) table_variables(newdata$table, wanted, places),
    like, "Mend that, or leave them out of `newdata`."
  )
  inside <- unmasked_values(places)
  coords <- snapped_points(
    near_longitudes(value_coordinates(places, inside), like), like,
    observations$coords
  )
  rows <- index_of(cell_order(places), places)[unmasked(places)]
  mean <- known_mean(list(coords = coords, rows = rep_len(rows, nrow(coords))))
  targets <- field_targets(
    system, design, places, kernel_coordinates(coords, like)
  )
  kriged <- system_predict(system, targets, variance)
  scale <- field_scale(system$frame$kernel, places, inside)
  kriging_maps(
    mean + scale * kriged$mean, kriged$variance, scale, newdata$shown
  )
}

#' The mean as a field, or the mean and the variance as `kriging_maps`
#' @param mean Double vector, at the unmasked values.
#' @param variance `NULL`, or a list from kriging_variance().
#' @param scale Double vector, from field_scale().
#' @param places A `field_grid` or `field_points`.
#' @noRd
kriging_maps <- function(mean, variance, scale, places) {
  mean <- named_field(mean, places, "mean")
  if (is.null(variance)) {
    return(mean)
  }
  map <- named_field(scale^2 * variance$values, places, "variance")
  if (!is.null(variance$estimate)) {
    warn_of_variance(variance$error, variance$estimate)
    attr(map, "estimate") <- variance$estimate
    attr(map, "error") <- variance$error
  }
  structure(
    list(mean = mean, variance = map),
    class = c("kriging_maps", "listof", "list")
  )
}

#' Warn of a kriging variance that is further off than is promised
#' @param error Number: its relative error.
#' @param estimate String: how it was made, and how good it is.
#' @noRd
warn_of_variance <- function(error, estimate) {
  if (error > largest_spread) {
    warn("The kriging variance is only an estimate: ", estimate, ".")
  }
}
