#' Check the user's data, and put them in the kernel's coordinates
#' @param sampler A `field_sampler`.
#' @param coords,values,error_variance The user's arguments, checked here.
#' @param kriging String.
#' @return A list with `points`, the `place` that each lies on or `NA`, its
#'   `departure` from the mean, its `error_variance`, and the number `given`.
#' @noRd
conditioning_data <- function(sampler, coords, values, error_variance,
                              kriging) {
  if (missing(coords) || missing(values)) {
    abort("argument", "`coords` and `values` are both needed.")
  }
  places <- sampler$where
  where <- as_points(coords, "coords", place_axes(places))
  check_same_crs(where$crs, places$crs)
  count <- nrow(where$coords)
  values <- check_values(values, coords, count)
  error_variance <- rep_len(check_number(
    error_variance, "error_variance", 0,
    lengths = c(1, count)
  ), count)
  points <- where$coords
  if (is_grid(places)) {
    points <- node_coordinates(points, places)
  }
  departure <- values - mean_at_data(sampler, where$coords, points)
  keep <- distinct_data(points, values, error_variance)
  data <- list(
    points = points[keep, , drop = FALSE], departure = departure[keep],
    error_variance = error_variance[keep], given = count
  )
  if (sampler$anchored && kriging == "simple") {
    data <- with_anchor(data, places)
  }
  data$place <- matching_place(data$points, places)
  data
}

#' Check the data's values
#' @param values,coords The user's arguments.
#' @param count Number of data.
#' @noRd
check_values <- function(values, coords, count) {
  if (is.character(values) && isTRUE(values %in% names(coords))) {
    values <- coords[[values]]
  }
  if (is.data.frame(values) && ncol(values) == 1) {
    values <- values[[1]]
  }
  if (!(is.numeric(values) || is.logical(values)) || length(values) != count) {
    expected <- paste(
      count, "numbers, one per row of `coords`, or a column's name"
    )
    abort_argument("values", expected, values)
  }
  abort_rows(
    which(is.na(values) | abs(values) > largest_scale),
    "`values` is missing or infinite in "
  )
  as.double(values)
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

#' Strings that are equal where rows are
#' @param points Double matrix.
#' @noRd
row_keys <- function(points) {
  columns <- lapply(seq_len(ncol(points)), function(a) points[, a] + 0)
  do.call(paste, lapply(columns, sprintf, fmt = "%a"))
}

#' The place that each point is, or `NA`
#' @param points Double matrix, in the kernel's coordinates.
#' @param places A `field_grid` or `field_points`.
#' @noRd
matching_place <- function(points, places) {
  if (!is_grid(places)) {
    return(match(row_keys(points), row_keys(places$coords)))
  }
  grid_index(points, places$dim)
}

#' The index of each node in a grid, or `NA` if it is none
#' @param nodes Double matrix with one node per row, counted from 0.
#' @param dim Numeric vector.
#' @noRd
grid_index <- function(nodes, dim) {
  valid <- colSums(t(nodes) %% 1 == 0 & t(nodes) >= 0 & t(nodes) < dim)
  index <- 1 + drop(nodes %*% cumprod(c(1, dim))[seq_along(dim)])
  ifelse(valid == length(dim), index, NA)
}

#' Which data to keep: error-free repeats must agree, and then count once
#' @param points Double matrix.
#' @param values,error_variance Double vectors.
#' @noRd
distinct_data <- function(points, values, error_variance) {
  key <- ifelse(error_variance > 0, seq_along(values), row_keys(points))
  clashing <- key[values != values[match(key, key)]]
  abort_rows(
    which(key %in% clashing),
    "The data have different values at the same place, in ",
    ". Give an `error_variance`, or average them."
  )
  !duplicated(key)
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
#' @param coords,points Double matrices: the user's coordinates and the
#'   kernel's.
#' @noRd
mean_at_data <- function(sampler, coords, points) {
  if (!is.null(sampler$mean_function)) {
    return(call_mean(sampler$mean_function, coords))
  }
  if (length(sampler$mean) == 1) {
    return(sampler$mean)
  }
  places <- sampler$where
  values <- if (is_grid(places)) {
    interpolate_mean(sampler$mean, places, points)
  } else {
    sampler$mean[matching_place(points, places)]
  }
  abort_rows(
    which(is.na(values)), "The sampler's `mean` does not reach the data in ",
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
