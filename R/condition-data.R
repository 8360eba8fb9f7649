#' Put measurements in the kernel's coordinates
#' @param sampler A `field_sampler`.
#' @param given List, from read_data().
#' @param kriging String.
#' @return A list with `points`, the `place` that each lies on or `NA`, its
#'   `departure` from the mean, and its `error_variance`.
#' @noRd
conditioning_data <- function(sampler, given, kriging) {
  places <- sampler$where
  # Data that differ in x are distinct, which is quick to count.
  check_data_memory(length(unique(given$coords[, 1])))
  points <- kernel_coordinates(given$coords, places)
  keep <- distinct_data(points, given)
  check_data_memory(sum(keep))
  departure <- given$values - mean_at_data(sampler, given, points)
  data <- list(
    points = points[keep, , drop = FALSE], departure = departure[keep],
    error_variance = given$error_variance[keep]
  )
  if (sampler$anchored && kriging == "simple") {
    data <- with_anchor(data, places)
  }
  data$place <- matching_place(data$points, places)
  data
}

# The matrices of data by data that are alive at once.
system_copies <- 12

#' Refuse more data than the budget holds the matrices of
#' @param count Number of distinct data, or fewer.
#' @noRd
check_data_memory <- function(count) {
  check_memory(
    8 * system_copies * count^2, paste("Conditioning on", count, "or more data")
  )
}

#' Coordinates as the kernel of some places takes them
#' @param coords Double matrix with one point per row.
#' @param places A `field_grid` or `field_points`.
#' @noRd
kernel_coordinates <- function(coords, places) {
  if (is_grid(places)) node_coordinates(coords, places) else coords
}

#' Coordinates counted in nodes; whole where only rounding says otherwise
#' @param coords Double matrix with one point per row.
#' @param grid A `field_grid`.
#' @noRd
node_coordinates <- function(coords, grid) {
  nodes <- (t(coords) - grid$origin) / grid$spacing
  rounding <- 1e-11 + 8 * .Machine$double.eps *
    (abs(t(coords)) + abs(grid$origin)) / grid$spacing
  whole <- abs(nodes - round(nodes)) <= rounding
  nodes[whole] <- round(nodes[whole])
  unname(t(nodes))
}

#' The place that each point is, or `NA`
#' @param points Double matrix, in the kernel's coordinates.
#' @param places A `field_grid` or `field_points`.
#' @noRd
matching_place <- function(points, places) {
  if (!is_grid(places)) {
    return(match_rows(points, places$coords))
  }
  grid_index(points, places$dim)
}

#' Which data to keep: error-free repeats must agree, and then count once
#' @param points Double matrix.
#' @param given List, from read_data().
#' @noRd
distinct_data <- function(points, given) {
  first <- seq_len(nrow(points))
  sure <- which(given$error_variance == 0)
  first[sure] <- sure[first_equal_row(points[sure, , drop = FALSE])]
  clashing <- first[given$values != given$values[first]]
  abort_rows(
    given$rows[first %in% clashing],
    "The data have different values at the same place, in ",
    ". Give an `error_variance`, or average them."
  )
  first == seq_along(first)
}

#' Add the first place, where an intrinsic field equals its mean, to the data
#' @param data List, as in conditioning_data().
#' @param places A `field_grid` or `field_points`.
#' @noRd
with_anchor <- function(data, places) {
  first <- if (is_grid(places)) 0 * places$dim else places$coords[1, ]
  there <- colSums(t(data$points) != first) == 0 & data$error_variance == 0
  if (any(data$departure[there] != 0)) {
    abort(
      "data", "An intrinsic field equals its `mean` at the first place, and a ",
      "datum there does not. Use kriging = \"ordinary\"."
    )
  }
  data$points <- unname(rbind(first, data$points[!there, , drop = FALSE]))
  data$departure <- c(0, data$departure[!there])
  data$error_variance <- c(0, data$error_variance[!there])
  data
}

#' The sampler's mean at the data
#' @param sampler A `field_sampler`.
#' @param given List, from read_data().
#' @param points Double matrix: the data in the kernel's coordinates.
#' @noRd
mean_at_data <- function(sampler, given, points) {
  if (!is.null(sampler$mean_function)) {
    return(call_mean(sampler$mean_function, given$coords, sampler$where))
  }
  if (length(sampler$mean) == 1) {
    return(sampler$mean)
  }
  places <- sampler$where
  values <- if (is_grid(places)) {
    interpolate_mean(sampler$mean, places, points)
  } else {
    inside <- unmasked(places)
    sampler$mean[inside[match_rows(points, place_coordinates(places, inside))]]
  }
  abort_rows(
    given$rows[is.na(values)],
    "The sampler's `mean` does not reach the data in ",
    ". Give it as a function of the coordinates."
  )
  values
}

#' Interpolate linearly between unmasked nodes; `NaN` where there is none near
#' @param mean Double vector with a value per node.
#' @param grid A `field_grid`.
#' @param points Double matrix, counted in nodes.
#' @noRd
interpolate_mean <- function(mean, grid, points) {
  corners <- lattice_points(rep(list(0:1), ncol(points)))
  total <- 0
  mass <- 0
  for (i in seq_len(nrow(corners))) {
    corner <- floor(points) + rep(corners[i, ], each = nrow(points))
    index <- grid_index(corner, grid$dim)
    known <- !is.na(index) & (grid$mask[index] %||% TRUE)
    weight <- known * apply(1 - abs(points - corner), 1, prod)
    total <- total + weight * ifelse(known, mean[index], 0)
    mass <- mass + weight
  }
  total / mass
}
