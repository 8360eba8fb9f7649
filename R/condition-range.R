# Data that tell nothing about the places are nearly always in other units, or
# have their axes swapped.

# A datum is in range of a place if their correlation is at least this.
least_correlation <- 0.01
# An intrinsic model has no range; there, so many diameters of the places.
farthest_diameters <- 3

#' Warn if the data would leave the map flat
#' @param frame List, from kriging_frame().
#' @param coords Double matrix: the data's coordinates.
#' @noRd
check_data_range <- function(frame, coords) {
  places <- frame$places
  if (all(is_white(frame$kernel))) {
    return(invisible()) # a pure nugget has no range, in any unit
  }
  box <- place_box(places)
  points <- kernel_coordinates(coords, places)
  coords <- coords[, seq_len(ncol(box)), drop = FALSE]
  spans <- apply(coords, 2, range)
  sides <- box[2, ] - box[1, ]
  gaps <- pmax(box[1, ] - spans[2, ], spans[1, ] - box[2, ], 0)
  remote <- if (frame$intrinsic) {
    !is_sphere(places) && sum(gaps^2) > farthest_diameters^2 * sum(sides^2)
  } else {
    !any_in_range(frame, points)
  }
  # Kilometres near the origin lie in a corner of the same map in metres.
  shrunk <- all(
    nrow(coords) > 2, !is_sphere(places), gaps <= sides / 100,
    t(1000 * spans) >= box[1, ] & t(1000 * spans) <= box[2, ],
    any(1000 * (spans[2, ] - spans[1, ]) > sides / 4)
  )
  if (remote || shrunk) {
    warn(
      if (remote) {
        "No datum is within range of any place"
      } else {
        "The data lie within a thousandth of the places' extent"
      },
      ", so the map will be flat. The data span ", describe_box(spans),
      ", and the places ", describe_box(box), ". Check that both have the ",
      "same unit and order of axes; `columns` names the data's.",
      if (!is.null(places[["times"]])) " Check their times too."
    )
  }
}

#' Is any datum correlated with any unmasked place?
#' @param frame List, from kriging_frame(), of a stationary model.
#' @param points Double matrix, in the kernel's coordinates.
#' @noRd
any_in_range <- function(frame, points) {
  kernel <- frame$kernel
  smooth <- kernel_origin(kernel) - kernel_nugget(kernel)
  reaches <- function(values) any(abs(values) > least_correlation * smooth)
  if (!is.null(frame$dim)) {
    nodes <- t(pmin(pmax(t(round(points)), 0), frame$dim - 1))
    open <- frame$places$mask[grid_index(nodes, frame$dim)] %||% TRUE
    if (reaches(kernel_values(kernel, points - nodes)[open])) {
      return(TRUE)
    }
  }
  inside <- unmasked_values(frame$places)
  step <- ceiling(1e5 / nrow(points))
  # A sample from all over is likelier to succeed than the first rows.
  inside <- c(spread_over(inside, 10 * step), inside)
  for (first in seq(1, length(inside), by = step)) {
    some <- inside[first:min(length(inside), first + step - 1)]
    if (reaches(kernel_matrix(kernel, points, problem_points(frame, some)))) {
      return(TRUE)
    }
  }
  FALSE
}
