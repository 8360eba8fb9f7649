# Places are a `field_grid`, or `field_points`: scattered coordinates.

#' Scattered points
#' @param coords Numeric matrix with one point per row.
#' @param crs `NULL`, or a string.
#' @noRd
new_points <- function(coords, crs = NULL) {
  labels <- list(NULL, axis_names[seq_len(ncol(coords))])
  coords <- matrix(as.double(coords), nrow(coords), dimnames = labels)
  new_object("field_points", coords = coords, crs = crs)
}

#' @export
format.field_points <- function(x, ...) {
  paste0(
    nrow(x$coords), " points",
    if (!is_sphere(x)) paste0(" in ", ncol(x$coords), "-D"),
    if (!is.null(x[["mask"]])) paste0(", ", sum(x$mask), " in the mask"),
    format_beyond(x)
  )
}

#' Check that places are as their constructor left them
#' @param places Any R object.
#' @param name String: the argument that is, or holds, the places.
#' @noRd
check_places <- function(places, name) {
  if (!.Call(C_sound_places, list(places = places))) {
    abort("damaged", "The places of `", name, "` are missing or damaged.")
  }
  check_object(places, name, class(places), "places")
}

#' Are the places a grid?
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_grid <- function(places) {
  inherits(places, "field_grid")
}

#' The dimensions of one field
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_dim <- function(places) {
  if (is_grid(places)) places$dim else nrow(places$coords)
}

#' The number of coordinates
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_axes <- function(places) {
  if (is_grid(places)) length(places$dim) else ncol(places$coords)
}

#' The number of places, masked or not
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_count <- function(places) {
  prod(place_dim(places))
}

#' The coordinates of some places, with a row for each
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector: which places. By default all, masked or not.
#' @noRd
place_coordinates <- function(places, index = seq_len(place_count(places))) {
  if (!is_grid(places)) {
    return(places$coords[index, , drop = FALSE])
  }
  axes <- length(places$dim)
  check_memory(8 * length(index) * (axes + 2), "Listing the grid's nodes")
  coords <- grid_nodes(index, places$dim, places$origin, places$spacing)
  colnames(coords) <- axis_names[seq_len(axes)]
  coords
}

# Two grids are the same if their edges agree to this share of the spacing.
same_grid_slack <- 1e-6

#' Do two sets of places have the same coordinates, in the same order?
#' @param a,b Objects of class `field_grid` or `field_points`.
#' @noRd
same_places <- function(a, b) {
  if (!is_grid(a) || !is_grid(b)) {
    return(identical(a[["coords"]], b[["coords"]]))
  }
  identical(a$dim, b$dim) &&
    all(abs(cell_edges(a) - cell_edges(b)) <= same_grid_slack * a$spacing)
}

#' Places with a further mask
#' @param places A `field_grid` or `field_points`.
#' @param kept Logical vector with a value per place.
#' @noRd
with_mask <- function(places, kept) {
  kept <- as.vector(kept) & (places[["mask"]] %||% TRUE)
  if (!any(kept)) {
    abort_about("mask", "is FALSE everywhere, so it leaves no node.")
  }
  if (!all(kept)) {
    # The cells no longer stand for a spatstat window that they once covered.
    places$window <- NULL
    places$mask <- array(kept, place_dim(places))
  }
  places
}

#' The indices of the places that are not masked
#' @param places A `field_grid` or `field_points`.
#' @noRd
unmasked <- function(places) {
  mask <- places[["mask"]]
  if (is.null(mask)) seq_len(place_count(places)) else which(mask)
}

#' Some of many indices, spread without pattern
#' @param index Integer vector.
#' @param count Integer.
#' @noRd
spread_over <- function(index, count) {
  # The fractional parts of multiples of the golden ratio fill [0, 1) evenly.
  shares <- (seq_len(count) * golden_ratio) %% 1
  unique(index[1 + floor(length(index) * shares)])
}

golden_ratio <- (1 + sqrt(5)) / 2

#' The coordinates of one place, for a message
#' @param places A `field_grid` or `field_points`.
#' @param index Number.
#' @noRd
describe_place <- function(places, index) {
  at <- c(value_coordinates(places, index))
  times <- place_times(places)
  if (is.null(times)) {
    return(describe(signif(at, 10)))
  }
  time <- describe_times(as_times(at[length(at)], times))
  paste(describe(signif(at[-length(at)], 10)), "at the time", time)
}

#' The limits of some places, with a column per axis
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_box <- function(places) {
  if (is_grid(places)) {
    return(t(cell_edges(places)))
  }
  apply(places$coords, 2, range, na.rm = TRUE)
}

#' A box, as "x 0 to 1, y 2 to 3"
#' @param box Numeric matrix: the limits of each axis, in its columns.
#' @noRd
describe_box <- function(box) {
  toString(paste(
    axis_names[seq_len(ncol(box))], format_number(box[1, ], 7), "to",
    format_number(box[2, ], 7)
  ))
}

#' Places with what others remember of how they were read
#' @param places,like Objects of class `field_grid` or `field_points`.
#' @noRd
like_places <- function(places, like) {
  kept <- intersect(c("columns", "positions", "unit", "geometry"), names(like))
  places[kept] <- like[kept]
  places
}

#' The indices of a field's values that are not masked
#' @param places A `field_grid` or `field_points`.
#' @noRd
unmasked_values <- function(places) {
  in_each_component(unmasked(places), places)
}

#' The indices of a field's values at some places
#' @param index Numeric vector: the places.
#' @param places A `field_grid` or `field_points`.
#' @noRd
in_each_component <- function(index, places) {
  count <- component_count(places)
  if (count == 1) {
    return(index)
  }
  index + rep(place_count(places) * (seq_len(count) - 1), each = length(index))
}

#' The coordinates of some of a field's values: in space, and of any component
#' @param places A `field_grid` or `field_points`.
#' @param index Numeric vector.
#' @param locate Function of the places and the indices of some of them.
#' @noRd
value_coordinates <- function(places, index, locate = place_coordinates) {
  axis <- component_axis(places)
  if (is.null(axis)) {
    when <- places[["when"]]
    at <- locate(places, index)
    return(if (is.null(when)) at else cbind(at, time = as.double(when)[index]))
  }
  count <- place_count(places)
  cbind(
    locate(places, (index - 1) %% count + 1),
    time = axis[(index - 1) %/% count + 1]
  )
}

#' Check that places have one variable, no times and no sphere
#' @param places A `field_grid` or `field_points`.
#' @param user String: the function that needs that.
#' @noRd
check_plain <- function(places, user) {
  if (has_components(places) || is_sphere(places)) {
    abort(
      "argument", user, " needs one variable in flat space, without time, not ",
      "a ", format(places), "."
    )
  }
  places
}
