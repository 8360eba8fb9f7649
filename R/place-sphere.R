# Places whose `geometry` is "sphere" are in degrees of longitude and latitude.
# Kernels see them as points in space, so that distance is the chord.

earth_radius <- 6371 # km

#' Are the places on the sphere?
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_sphere <- function(places) {
  identical(places[["geometry"]], "sphere")
}

# A latitude this close to 90 degrees is the pole, but for rounding.
pole_slack <- 1e-9

#' Points in space, in km
#' @param coords Double matrix of longitudes and latitudes.
#' @noRd
sphere_points <- function(coords) {
  .Call(C_sphere_points, list(
    x = coords, radius = earth_radius, pole = 90 - pole_slack
  ))
}

#' Refuse latitudes beyond the poles
#' @param lat Double vector.
#' @param name String: their argument.
#' @param rows `NULL` for a grid, or an integer vector: the user's rows.
#' @noRd
check_latitudes <- function(lat, name, rows = NULL) {
  beyond <- which(abs(lat) > 90 + pole_slack)
  if (length(beyond) > 0) {
    abort_geometry(
      paste0(
        "`", name, "` has the latitude ", format_number(lat[beyond[1]], 7),
        ", beyond a pole",
        if (!is.null(rows)) paste0(", in ", format_rows(rows[beyond])), "."
      ),
      " Latitudes run from -90 to 90, and are the second coordinate, after ",
      "longitude.", rows = rows[beyond]
    )
  }
}

#' Refuse coordinates that do not suit a geometry
#' @param finding String: a sentence that says how. The condition keeps it, so
#'   that a caller who chose the geometry can give other advice.
#' @param ... Strings, pasted after it: the advice.
#' @param kind String, as for abort().
#' @param rows `NULL`, or an integer vector: the rows at fault.
#' @noRd
abort_geometry <- function(finding, ..., kind = "data", rows = NULL) {
  abort(kind, finding, ..., data = list(finding = finding, rows = rows))
}

#' Coordinates whose longitudes, on the sphere, are those nearest to some places
#' @param coords Double matrix with one point per row.
#' @param places A `field_grid` or `field_points`.
#' @noRd
near_longitudes <- function(coords, places) {
  if (is_sphere(places)) {
    ends <- if (is.null(places[["coords"]])) {
      places$origin[1] + places$spacing[1] * c(0, places$dim[1] - 1)
    } else {
      range(places$coords[, 1], na.rm = TRUE)
    }
    outside <- which(coords[, 1] < ends[1] | coords[, 1] > ends[2])
    turns <- round((coords[outside, 1] - mean(ends)) / 360)
    coords[outside, 1] <- coords[outside, 1] - 360 * turns
  }
  coords
}

# A spacing such as 0.7 degrees comes round to its start after several turns.
most_turns <- 16

#' After how many steps the longitudes of a grid repeat, or `NULL`
#' @param grid A `field_grid` on the sphere.
#' @noRd
longitude_period <- function(grid) {
  steps <- 360 * seq_len(most_turns) / grid$spacing[1]
  whole <- abs(steps - round(steps)) <= 4 * .Machine$double.eps * steps
  if (any(whole)) round(steps[whole][1])
}

#' Points in space, turned so that a patch of the sphere lies flat
#' @param points Double matrix with three columns.
#' @noRd
level_points <- function(points) {
  middle <- colMeans(points)
  # Householder's reflection takes the middle to the third axis. Its sign is the
  # one with which nothing cancels.
  radius <- sqrt(sum(middle^2))
  normal <- middle + c(0, 0, if (middle[3] < 0) -radius else radius)
  # Points all round the globe may have their middle at 0, and stay as they are.
  square <- max(sum(normal^2), 1e-300)
  points - 2 * (points %*% normal) %*% normal / square
}
