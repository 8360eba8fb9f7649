#' Put measurements in the kernel's coordinates
#' @param sampler A `field_sampler`.
#' @param given List, from read_data(), with the drift's `design`.
#' @param drift A drift.
#' @param dense Flag: are the data to have a dense system, however many?
#' @return A list with `points`, the `place` that each lies on or `NA`, its
#'   `departure` from the mean, its `error_variance`, and the `drift`'s columns.
#' @noRd
conditioning_data <- function(sampler, given, drift, dense) {
  places <- sampler$where
  # Data that differ in x are distinct, which is quick to count.
  check_data_memory(length(unique(given$coords[, 1])), dense)
  points <- kernel_coordinates(given$coords, places)
  keep <- distinct_data(points, given)
  check_data_memory(sum(keep), dense)
  departure <- given$values - mean_at_data(sampler, given, points)
  data <- list(
    points = points[keep, , drop = FALSE], departure = departure[keep],
    error_variance = given$error_variance[keep],
    drift = given$design[keep, , drop = FALSE]
  )
  if (sampler$anchored && drift$kriging == "simple") {
    data <- with_anchor(data, places)
  }
  data$place <- matching_place(data$points, places)
  data
}

# What the data take: matrices of data by data that are alive at once, or bytes
# per datum for its neighbours, its block and the solver.
data_memory <- c(matrices = 12, bytes = 2000)

#' Refuse more data than the budget holds
#' @param count Number of distinct data, or fewer.
#' @param dense Flag: are they to have a dense system, however many?
#' @noRd
check_data_memory <- function(count, dense) {
  bytes <- if (dense || count <= most_dense_data) {
    8 * data_memory[["matrices"]] * count^2
  } else {
    data_memory[["bytes"]] * count
  }
  check_memory(bytes, paste("Conditioning on", count, "or more data"))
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
    given$rows[first %in% clashing & !is.na(given$rows)],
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
  data$drift <- matrix(1, nrow(data$points))
  data
}

#' The sampler's mean at the data
#' @param sampler A `field_sampler`.
#' @param given List, from read_data().
#' @param points Double matrix: the data in the kernel's coordinates.
#' @param what String: what to call them in a message.
#' @noRd
mean_at_data <- function(sampler, given, points, what = "the data") {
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
    paste("The sampler's `mean` does not reach", what, "in "),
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
    weight <- known * Reduce(`*`, asplit(1 - abs(points - corner), 2))
    total <- total + weight * ifelse(known, mean[index], 0)
    mass <- mass + weight
  }
  c(total / mass)
}
