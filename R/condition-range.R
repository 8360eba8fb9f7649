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
  spans <- vapply(seq_len(ncol(box)), function(a) range(coords[, a]), c(0, 0))
  sides <- box[2, ] - box[1, ]
  gaps <- pmax(box[1, ] - spans[2, ], spans[1, ] - box[2, ], 0)
  remote <- if (frame$intrinsic) {
    !is_sphere(places) && sum(gaps^2) > farthest_diameters^2 * sum(sides^2)
  } else {
    !any_in_range(frame, coords)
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
#' @param coords Double matrix: the data's coordinates.
#' @noRd
any_in_range <- function(frame, coords) {
  kernel <- frame$kernel
  low <- least_correlation * (kernel_origin(kernel) - kernel_nugget(kernel))
  reaches <- function(rows, index) {
    points <- kernel_coordinates(coords[rows, , drop = FALSE], frame$places)
    max(abs(kernel_matrix(kernel, points, problem_points(frame, index)))) > low
  }
  # A sample of the data nearly always settles it.
  some <- spread_over(seq_len(nrow(coords)), 20)
  inside <- unmasked_values(frame$places)
  step <- ceiling(1e5 / nrow(coords))
  reaches(some, closest_values(frame, coords[some, , drop = FALSE])) ||
    !is.null(Find(function(first) {
      reaches(TRUE, inside[first:min(length(inside), first + step - 1)])
    }, seq(1, length(inside), by = step)))
}
