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
    abort(
      "argument", "`x` must hold fields on a grid of several nodes. For ",
      "scattered places, use gstat::variogram()."
    )
  }
  if (is_sphere(grid)) {
    abort(
      "argument", "`x` is on the sphere, where the lags of a grid are no ",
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
  pairs <- variable_pairs(grid[["variables"]])
  table <- do.call(rbind, lapply(seq_len(nrow(pairs)), function(i) {
    sums <- pair_sums(x, c(pairs$a[i], pairs$b[i]), cutoff)
    table <- binned_sums(sums, cutoff, bins, azimuth, tolerance)
    table$id <- if (!is.null(grid[["variables"]])) rep(pairs$id[i], nrow(table))
    table
  }))
  structure(
    table, axes = length(grid$dim),
    class = c("empirical_variogram", "data.frame")
  )
}

#' As lag_sums(), for the products of two variables' differences
#' @param x A `random_field`.
#' @param pair Two integers: the variables, if there are several.
#' @param cutoff Number.
#' @noRd
pair_sums <- function(x, pair, cutoff) {
  places <- field_places(x)
  grid <- in_space(places)
  if (is.null(places[["variables"]])) {
    return(lag_sums(field_layers(x), grid, cutoff))
  }
  values <- array(
    x, c(place_count(grid), component_count(places), field_count(x))
  )
  sums_of <- function(z) lag_sums(new_field(z, grid), grid, cutoff)
  a <- values[, pair[1], ]
  b <- values[, pair[2], ]
  if (pair[1] == pair[2]) {
    return(sums_of(a))
  }
  # Equal sizes, or the smaller would be lost in the rounding of the larger.
  ratio <- stats::sd(a, na.rm = TRUE) / stats::sd(b, na.rm = TRUE)
  ratio <- if (is.finite(log(ratio))) ratio else 1
  sums <- sums_of(a + ratio * b)
  sums$totals[, 3] <-
    (sums$totals[, 3] - sums_of(a - ratio * b)$totals[, 3]) / (4 * ratio)
  sums
}

#' The table of a semivariogram
#' @param sums List, from lag_sums().
#' @inheritParams empirical_variogram
#' @noRd
binned_sums <- function(sums, cutoff, bins, azimuth, tolerance) {
  bin <- ceiling(sums$distance / cutoff * bins - 1e-9)
  tables <- lapply(azimuth %||% NA_real_, function(angle) {
    along <- if (is.na(angle)) {
      sums$distance
    } else {
      abs(sums$lags %*% azimuth_vector(angle, ncol(sums$lags)))
    }
    use <- which(along >= sums$distance * (cospi(tolerance / 180) - 1e-12))
    totals <- rowsum(sums$totals[use, , drop = FALSE], bin[use])
    data.frame(
      azimuth = rep(angle, nrow(totals)), pairs = totals[, 1],
      distance = totals[, 2] / totals[, 1],
      gamma = totals[, 3] / (2 * sums$count * totals[, 1]), row.names = NULL
    )
  })
  do.call(rbind, tables)
}

#' For each lag within a cutoff: the pairs, and their distances and squared
#' differences summed over the `count` of fields, in `totals`
#' @param x A `random_field`.
#' @param grid Its `field_grid`.
#' @param cutoff Number.
#' @noRd
lag_sums <- function(x, grid, cutoff) {
  dim <- as.double(grid$dim)
  torus <- fast_size(2 * dim - 1)
  check_memory(8 * 12 * prod(torus), "The variogram of this grid")
  storage.mode(x) <- "double"
  sums <- matrix(ncol = 2, .Call(C_lag_sums, request(
    fields = x, count = field_count(x), dim = dim, torus = torus, even = FALSE,
    progress = new_progress("Variogram")
  )))
  if (!all(is.finite(sums))) {
    abort(
      "data",
      "`x` must be finite, but for `NA` at the same nodes in each field."
    )
  }
  steps <- lag_box(pmin(dim, floor(cutoff / grid$spacing + 1e-9) + 1))
  last <- length(dim)
  steps[[last]] <- steps[[last]][steps[[last]] >= 0]
  lags <- lattice_points(Map(`*`, steps, grid$spacing))
  distance <- sqrt(rowSums(lags^2))
  # Lags that are 0 on the last axis are listed with their opposites.
  share <- ifelse(lags[, last] == 0, 0.5, 1)
  pairs <- share * round(c(torus_array(sums[, 1], torus, FALSE, steps)))
  squares <- share * pmax(c(torus_array(sums[, 2], torus, FALSE, steps)), 0)
  use <- pairs > 0 & distance > 0 & distance <= cutoff * (1 + 1e-12)
  list(
    count = field_count(x), lags = lags[use, , drop = FALSE],
    distance = distance[use],
    totals = cbind(pairs, pairs * distance, squares)[use, , drop = FALSE]
  )
}
