# Sums over the pairs of places, in classes of lags.

#' The sums of one variable's variogram, or of two variables' cross variogram
#' @param x A `random_field`.
#' @param pair Integer vector: the two variables.
#' @param classes List, from variogram_classes().
#' @noRd
pair_sums <- function(x, pair, classes) {
  places <- field_places(x)
  if (is.null(places[["variables"]])) {
    return(lag_sums(x, places, classes))
  }
  sizes <- c(place_count(places), component_count(places), field_count(x))
  a <- array(x, sizes)[, pair[1], ]
  b <- array(x, sizes)[, pair[2], ]
  # Equal sizes, or the smaller would be lost in the rounding of the larger.
  ratio <- stats::sd(a, na.rm = TRUE) / stats::sd(b, na.rm = TRUE)
  ratio <- if (is.finite(log(ratio))) ratio else 1
  sums <- lag_sums(a + ratio * b, places, classes)
  apart <- if (pair[1] != pair[2]) lag_sums(a - ratio * b, places, classes)[3, ]
  sums[3, ] <- (sums[3, ] - (apart %||% 0)) / (4 * ratio)
  sums
}

#' For each class of lags, a column with the number of pairs of places, the sum
#' of their distances, and the sum of their mean squared differences
#' @param x Numeric array: any number of layers on the places.
#' @param places A `field_grid` or `field_points`.
#' @param classes List, from variogram_classes().
#' @noRd
lag_sums <- function(x, places, classes) {
  storage.mode(x) <- "double"
  count <- length(x) / place_count(places)
  request <- c(classes, count = count, progress = new_progress("Variogram"))
  sums <- if (is_flat_grid(places)) {
    torus <- fast_size(2 * places$dim - 1)
    check_memory(8 * 12 * prod(torus), "The variogram of this grid")
    .Call(C_grid_variogram, c(request, list(
      fields = x, dim = places$dim, spacing = places$spacing, torus = torus,
      even = FALSE
    )))
  } else {
    x <- matrix(x, ncol = count)
    known <- which(rowSums(!is.na(x)) > 0)
    points <- kernel_points(in_space(places), known)
    turns <- order(points[, 1])
    if (length(known) > 0 && within_scale(x[known, ])) {
      .Call(C_point_variogram, c(request, list(
        fields = x[known[turns], ], points = points[turns, ],
        axes = ncol(points)
      )))
    }
  }
  matrix(sums %||% abort(
    "data", "`x` must be finite, but for `NA` at the same places in each field."
  ), 3) / c(1, 1, count)
}
