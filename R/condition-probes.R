# Probes are values of the field at which a conditional law is examined. Each
# has kriging weights, and so stands for its residual: itself less its
# prediction.

# Up to so many data a probe has weights for all, and beyond for its nearest.
probe_data <- c(all = 200, nearest = 30)

# The probes beside the data, and those across the places.
probe_counts <- c(beside = 150, extreme = 10, across = 120)

#' Some probes
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with any `system`.
#' @param drift A drift that is fixed.
#' @param index Numeric vector: which of the field's values.
#' @return A list with that `index`, their kriging `variance`, and matrices with
#'   a column for each: which data it weighs, as `datum`, and their `weight`.
#' @noRd
new_probes <- function(frame, data, drift, index) {
  points <- problem_points(frame, index)
  count <- nrow(data$points)
  if (count <= probe_data[["all"]] && !is.null(data$system)) {
    columns <- drift_at(drift, index)
    cross <- kernel_matrix(frame$kernel, data$points, points)
    rows <- list(
      column = rep(seq_len(count), length(index)),
      values = kriging_weights(data$system, cross, columns),
      variance = exact_variance(frame$kernel, data, points, columns)
    )
  } else {
    rows <- neighbour_rows(
      frame$kernel, data$points, data_shape(frame, data),
      probe_data[["nearest"]], frame$unit, wanted = points,
      error = data$error_variance, jitter = least_jitter(frame$kernel)
    )
  }
  list(
    index = index, variance = pmax(rows$variance, least_variance * frame$unit),
    datum = matrix(rows$column, ncol = length(index)),
    weight = matrix(rows$values, ncol = length(index))
  )
}

#' The probes where errors are likeliest to be large: beside the data, at the
#' ends of the coordinates and the covariates, and across the places
#' @inheritParams new_probes
#' @param solver List, from new_solver().
#' @return A list as from new_probes(), with the sum of the `squares` of each
#'   residual's weights, and the `gain` by which any can magnify an error.
#' @noRd
chosen_probes <- function(frame, data, drift, solver) {
  ends <- function(x) c(apply(x, 2, which.min), apply(x, 2, which.max))
  ranked <- order(solver$innovation)
  extreme <- probe_counts[["extreme"]]
  some <- unique(c(
    spread_over(seq_along(ranked), probe_counts[["beside"]]), ends(data$points),
    utils::head(ranked, extreme), utils::tail(ranked, extreme)
  ))
  inside <- unmasked_values(frame$places)
  probes <- new_probes(frame, data, drift, unique(c(
    closest_values(frame, data$coords[some, , drop = FALSE]), range(inside),
    if (!is.null(drift$places)) {
      inside[ends(drift$places[inside, , drop = FALSE])]
    },
    spread_over(inside, probe_counts[["across"]])
  )))
  # What the weights leave of the drift comes from all the data.
  shortfall <- drift_at(drift, probes$index) -
    t(apply_operator(probe_weights(probes, nrow(data$points)), data$drift))
  sizes <- colSums(abs(probes$weight)) +
    c(colSums(abs(solver$fitter)) %*% abs(shortfall))
  c(probes, list(
    squares = 1 + colSums(probes$weight^2), gain = (1 + max(sizes))^2
  ))
}

#' The operator that takes the data to the probes' predictions
#' @param probes List, from new_probes().
#' @param count Integer: the number of data.
#' @noRd
probe_weights <- function(probes, count) {
  sparse_operator(count, probes$datum, probes$weight, nrow(probes$datum))
}

#' The unmasked values that are nearest to some data
#' @param frame List, from kriging_frame().
#' @param coords Double matrix: their coordinates, and any component.
#' @noRd
closest_values <- function(frame, coords) {
  places <- frame$places
  at <- coords[, seq_len(place_axes(places)), drop = FALSE]
  place <- if (is_grid(places)) nearest_node(at, places, Inf)
  if (is.null(place) || !all(places[["mask"]][place])) {
    inside <- unmasked(places)
    known <- kernel_points(in_space(places), inside)
    shape <- space_shape(frame$kernel, ncol(known))
    rows <- nearest_rows(known, shape, 1, kernel_coordinates(at, places))
    place <- inside[rows$column]
  }
  axis <- component_axis(places) %||% 0
  component <- max.col(-abs(outer(coords[, ncol(coords)], axis, `-`)), "first")
  place + place_count(places) * (component - 1)
}

#' The unmasked values that are most correlated with one of them
#' @param frame List, from kriging_frame().
#' @param value,count Numbers: that value, and how many.
#' @noRd
values_near <- function(frame, value, count) {
  places <- frame$places
  index <- unmasked(places)
  if (is_grid(places) && length(index) > 20 * count) {
    node <- c(arrayInd((value - 1) %% place_count(places) + 1, places$dim)) - 1
    reach <- ceiling((20 * count)^(1 / sum(places$dim > 1)) / 2)
    nodes <- Map(seq, pmax(node - reach, 0), pmin(node + reach, places$dim - 1))
    index <- strided_index(nodes, grid_strides(places$dim))
    index <- index[places$mask[index] %||% TRUE]
  }
  index <- in_each_component(index, places)
  closeness <- kernel_matrix(
    frame$kernel, problem_points(frame, index), problem_points(frame, value)
  )
  closeness <- if (frame$intrinsic) closeness else abs(closeness)
  index[utils::head(order(closeness, decreasing = TRUE), count)]
}
