#' The empirical semivariogram of fields on a grid
#'
#' Half the mean squared difference over every pair of unmasked nodes, and over
#' all the fields, in bins of distance. The sums come from Fourier transforms,
#' so a grid of a million nodes takes a fraction of a second.
#'
#' Several variables also give their cross-semivariograms: half the mean product
#' of two variables' differences. Fields in time give the semivariogram in
#' space, over all their times.
#'
#' @param x A [random_field] on a grid, or your own gridded values: a raster,
#'   an image, or a table with a row per node; see [user_data]. For scattered
#'   data, use `gstat::variogram()`. For the plot, an `empirical_variogram`.
#' @param values `NULL` for every layer of a raster, or for a table's only
#'   column of values. Or the name of one, or a value per node. Several names
#'   are several variables.
#' @inheritParams as_field_grid
#' @param cutoff `NULL` for a third of the grid's diagonal, or a positive
#'   number: the longest distance.
#' @param bins Integer: how many bins of equal width.
#' @param azimuth `NULL` for all directions together, or a numeric vector:
#'   horizontal directions, in degrees clockwise from +y.
#' @param tolerance Number in (0, 90]: how many degrees a lag may be off its
#'   direction.
#' @param model `NULL`, or a `cov_model` whose curve is drawn under the points.
#' @param ... Graphical parameters for [plot()].
#' @return A data frame of class `empirical_variogram`, with the columns
#'   `azimuth` (`NA` for all directions), `pairs` (in one field), their mean
#'   `distance`, and `gamma`. With several variables, `id` names the variable or
#'   the pair, as in gstat. The plot returns `x`, invisibly.
#' @examples
#' model <- cov_exponential(scale = 12, anisotropy = anisotropy(90, 0.4))
#' z <- rfield(10, model, field_grid(c(128, 128)))
#' v <- empirical_variogram(z, cutoff = 40, azimuth = c(0, 90), tolerance = 5)
#' head(v)
#' plot(v, model)
#' @export
empirical_variogram <- function(x, cutoff = NULL, bins = 15, azimuth = NULL,
                                tolerance = 22.5, values = NULL,
                                columns = NULL) {
  x <- read_fields(x, values, columns)
  grid <- field_places(x)
  if (!is_grid(grid) || field_count(x) == 0 || all(grid$dim == 1)) {
    abort_about(
      "x", "must hold fields on a grid of several nodes. For ",
      "scattered places, use gstat::variogram()."
    )
  }
  if (is_sphere(grid)) {
    abort_about(
      "x", "is on the sphere, where the lags of a grid are no ",
      "distances. Use gstat::variogram() on sf::st_as_sf(x)."
    )
  }
  diagonal <- sqrt(sum((grid$spacing * (grid$dim - 1))^2))
  cutoff <- check_positive(
    cutoff %||% max(diagonal / 3, grid$spacing), "cutoff"
  )
  bins <- check_count(bins, "bins")
  tolerance <- check_number(tolerance, "tolerance", 0, 90, open = "lower")
  if (!is.null(azimuth)) {
    azimuth <- check_number(
      azimuth, "azimuth", lengths = max(1, length(azimuth))
    )
    if (length(grid$dim) == 1) {
      abort_argument("azimuth", "NULL on a grid of one axis", azimuth)
    }
  }
  classes <- variogram_classes(cutoff, bins, azimuth, tolerance)
  pairs <- variable_pairs(grid[["variables"]])
  table <- do.call(rbind, lapply(seq_len(nrow(pairs)), function(i) {
    sums <- pair_sums(x, c(pairs$a[i], pairs$b[i]), classes)
    used <- sums[1, ] > 0
    table <- data.frame(
      azimuth = rep(azimuth %||% NA_real_, each = bins), pairs = sums[1, ],
      distance = sums[2, ] / sums[1, ], gamma = sums[3, ] / (2 * sums[1, ])
    )
    table$id <- if (!is.null(grid[["variables"]])) pairs$id[i]
    table[used, ]
  }))
  rownames(table) <- NULL
  structure(
    table, axes = length(grid$dim),
    class = c("empirical_variogram", "data.frame")
  )
}

#' The classes of lags, as C takes them; see src/variogram.h
#' @inheritParams empirical_variogram
#' @noRd
variogram_classes <- function(cutoff, bins, azimuth, tolerance) {
  check_memory(100 * bins * max(length(azimuth), 1), "So many bins")
  list(
    cutoff = cutoff, bins = bins,
    directions = t(vapply(azimuth %||% 0, azimuth_vector, numeric(3), 3)),
    cosine = if (is.null(azimuth)) -1 else cospi(tolerance / 180)
  )
}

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

#' For each class of lags, a column with the number of pairs of nodes, the sum
#' of their distances, and the sum of their mean squared differences
#' @param x Numeric array: any number of layers on the grid.
#' @param grid A `field_grid`.
#' @param classes List, from variogram_classes().
#' @noRd
lag_sums <- function(x, grid, classes) {
  torus <- fast_size(2 * grid$dim - 1)
  check_memory(8 * 12 * prod(torus), "The variogram of this grid")
  storage.mode(x) <- "double"
  count <- length(x) / place_count(grid)
  sums <- .Call(C_grid_variogram, c(classes, list(
    fields = x, count = count, dim = grid$dim, spacing = grid$spacing,
    torus = torus, even = FALSE, progress = new_progress("Variogram")
  ))) %||% abort(
    "data", "`x` must be finite, but for `NA` at the same nodes in each field."
  )
  matrix(sums, 3) / c(1, 1, count)
}
