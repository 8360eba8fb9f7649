#' Put measurements in the kernel's coordinates
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param given List, from read_data(), with the drift's `design`.
#' @param drift A drift.
#' @param dense Logical: are the data to have a dense system, however many?
#' @return A list with `points` and their `coords`, the `place` that each lies
#'   on or `NA`, its `departure` from the mean, its `error_variance`, the
#'   `drift`'s columns, and the user's `rows`.
#' @noRd
conditioning_data <- function(sampler, frame, given, drift, dense) {
  places <- sampler$where
  # Data that differ in x are distinct, which is quick to count.
  check_data_memory(length(unique(given$coords[, 1])), dense)
  points <- kernel_coordinates(given$coords, places)
  keep <- distinct_data(points, given, !is.null(places[["times"]]))
  check_data_memory(sum(keep), dense)
  departure <- given$values - mean_at_data(sampler, given)
  scale <- frame$kernel$sd[points[, ncol(points)] + 1] %||% 1
  data <- take_rows(rows = keep, list(
    points = points, departure = departure / scale, coords = given$coords,
    error_variance = given$error_variance / scale^2, rows = given$rows,
    drift = given$design / scale
  ))
  if (sampler$anchored && drift$kriging == "simple") {
    data <- with_anchor(data, places)
  }
  data$place <- matching_value(data$coords, places)
  data
}

# What the data take: matrices of data by data that are alive at once, or bytes
# per datum for its neighbours, its block and the solver.
data_memory <- c(matrices = 12, bytes = 2000)

#' Refuse more data than the budget holds
#' @param count Number of distinct data, or fewer.
#' @param dense Logical: are they to have a dense system, however many?
#' @noRd
check_data_memory <- function(count, dense) {
  bytes <- if (dense || count <= most_dense_data) {
    8 * data_memory[["matrices"]] * count^2
  } else {
    data_memory[["bytes"]] * count
  }
  check_memory(bytes, paste("Conditioning on", count, "or more data"))
}

#' The value of a field that each point is, or `NA`
#' @param coords Double matrix: the points' coordinates, and any component.
#' @param places A `field_grid` or `field_points`.
#' @noRd
matching_value <- function(coords, places) {
  at <- coords[, seq_len(place_axes(places)), drop = FALSE]
  place <- if (is_grid(places)) {
    if (is_sphere(places)) {
      at[abs(at[, 2]) > 90 - pole_slack, 1] <- places$origin[1]
    }
    grid_index(node_coordinates(at, places), places$dim)
  } else {
    own <- kernel_points(in_space(places), seq_len(place_count(places)))
    match_rows(kernel_coordinates(at, places), own)
  }
  axis <- component_axis(places)
  if (is.null(axis)) {
    return(place)
  }
  place + place_count(places) * (match(coords[, ncol(coords)], axis) - 1)
}

#' Which data to keep: error-free repeats must agree, and then count once
#' @param points Double matrix.
#' @param given List, from read_data().
#' @param timed Logical: have they times?
#' @noRd
distinct_data <- function(points, given, timed) {
  first <- seq_len(nrow(points))
  sure <- which(given$error_variance == 0)
  first[sure] <- sure[first_equal_row(points[sure, , drop = FALSE])]
  clashing <- first[given$values != given$values[first]]
  abort_rows(
    given$rows[first %in% clashing & !is.na(given$rows)],
    paste0(
      "The data have different values at the same place",
      if (timed) " and time", ", in "
    ),
    ". Give an `error_variance`, or average them."
  )
  first == seq_along(first)
}

#' Add the first place, where an intrinsic field equals its mean, to the data
#' @param data List, as in conditioning_data().
#' @param places A `field_grid` or `field_points`.
#' @noRd
with_anchor <- function(data, places) {
  first <- c(kernel_points(places, 1))
  there <- colSums(t(data$points) != first) == 0 & data$error_variance == 0
  if (any(data$departure[there] != 0)) {
    abort(
      "data", "An intrinsic field equals its `mean` at the first place, and a ",
      "datum there does not. Use kriging = \"ordinary\"."
    )
  }
  data <- take_rows(data, c(NA, which(!there)))
  data$points[1, ] <- first
  data$coords[1, ] <- place_coordinates(places, 1)
  data$departure[1] <- data$error_variance[1] <- 0
  replace(data, "drift", list(matrix(1, nrow(data$points))))
}
