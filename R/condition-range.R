# Data that tell nothing about the places are nearly always in other units, or
# have their axes swapped.

# A datum is in range of a place if their correlation is at least this.
least_correlation <- 0.01
# An intrinsic model has no range; there, so many diameters of the places.
farthest_diameters <- 3

#' Warn if the data would leave the map flat
#' @param frame A frame.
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
  shrunk <- nrow(coords) > 2 && !is_sphere(places) && is_shrunk(spans, box)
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

#' Would some data fill the places' box if they were in metres, and not in
#' kilometres? Near the origin, they lie in a corner of it.
#' @param spans,box Double matrices: the limits of the data and of the places,
#'   with a column per axis.
#' @noRd
is_shrunk <- function(spans, box) {
  sides <- box[2, ] - box[1, ]
  gaps <- pmax(box[1, ] - spans[2, ], spans[1, ] - box[2, ])
  metres <- 1000 * spans
  inside <- metres[1, ] >= box[1, ] & metres[2, ] <= box[2, ]
  all(gaps <= sides / 100 & inside) &&
    any(metres[2, ] - metres[1, ] > sides / 4)
}

#' Is any datum correlated with any unmasked place?
#' @param frame A frame, of a stationary model.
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
  if (reaches(some, closest_values(frame, coords[some, , drop = FALSE]))) {
    return(TRUE)
  }
  inside <- unmasked_values(frame$places)
  step <- ceiling(1e5 / nrow(coords))
  for (first in seq(1, length(inside), by = step)) {
    if (reaches(TRUE, inside[first:min(length(inside), first + step - 1)])) {
      return(TRUE)
    }
  }
  FALSE
}
