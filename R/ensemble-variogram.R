#' The empirical semivariogram of data or of fields
#'
#' Half the mean squared difference over every pair of places, and over all the
#' fields, in bins of distance. On a grid the sums come from Fourier transforms,
#' so a million nodes take a fraction of a second. Scattered places are paired
#' one by one, which for 100,000 takes some seconds unless `cutoff` is short. On
#' the sphere, distances are chords in km.
#'
#' Several variables also give their cross-semivariograms: half the mean product
#' of two variables' differences. Fields in time give the semivariogram in
#' space, over all their times.
#'
#' @param x A [random_field], or your own values: a raster, an image, or a table
#'   of points or nodes; see [user_data]. Or a [fit][fit_cov_model], for the
#'   data and the formula that it was fitted to. For the plot, an
#'   `empirical_variogram`.
#' @param values `NULL` for every layer of a raster, or for a table's only
#'   column of values. Or the name of one, or a value per place. Several names
#'   are several variables. Or a formula such as `log(zinc) ~ sqrt(dist)`, for
#'   its residuals by ordinary least squares.
#' @inheritParams as_field_grid
#' @param cutoff `NULL` for a third of the places' diagonal, or a positive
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
#'   the pair, as in gstat. With several fields, the attribute `"band"` holds
#'   90% of the variograms of the first 100, and the plot shades it. `$np`,
#'   `$dist` and `$dir.hor` work as in gstat, and `gstat::fit.variogram()` takes
#'   it. The plot returns `x`, invisibly.
#' @seealso [fit_cov_model()]
#' @examples
#' model <- cov_exponential(scale = 12, anisotropy = anisotropy(90, 0.4))
#' z <- rfield(10, model, field_grid(c(128, 128)))
#' v <- empirical_variogram(z, cutoff = 40, azimuth = c(0, 90), tolerance = 5)
#' plot(v, model)
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, package = "sp")
#' head(empirical_variogram(meuse, values = log(zinc) ~ sqrt(dist)))
#' @export
empirical_variogram <- function(x, cutoff = NULL, bins = 15, azimuth = NULL,
                                tolerance = 22.5, values = NULL,
                                columns = NULL, geometry = NULL) {
  x <- variogram_fields(x, values, columns, check_geometry(geometry))
  places <- field_places(x)
  if (field_count(x) == 0 || place_diameter(places) == 0) {
    abort_about("x", "must hold fields at several places.")
  }
  step <- if (is_flat_grid(places)) places$spacing
  classes <- variogram_classes(
    cutoff %||% max(place_diameter(places) / 3, step), bins, azimuth, tolerance,
    places
  )
  pairs <- variable_pairs(places[["variables"]])
  table <- do.call(rbind, lapply(seq_len(nrow(pairs)), function(i) {
    table <- variogram_rows(x, c(pairs$a[i], pairs$b[i]), classes)
    table$id <- if (!is.null(places[["variables"]])) pairs$id[i]
    table[table$pairs > 0, ]
  }))
  rownames(table) <- NULL
  band <- names(table) %in% c("lower", "upper")
  structure(
    table[!band], axes = place_axes(places) + is_sphere(places),
    band = if (any(band)) table[band],
    class = c("empirical_variogram", "gstatVariogram", "data.frame")
  )
}

#' @export
`$.empirical_variogram` <- function(x, name) {
  gstat <- list(np = "pairs", dist = "distance", dir.hor = "azimuth")
  x[[name]] %||% x[[gstat[[name]] %||% name, exact = FALSE]]
}

#' The fields whose variogram the user asks for
#' @param x,values,columns The user's arguments, checked here.
#' @param geometry `NULL`, or a string.
#' @noRd
variogram_fields <- function(x, values, columns, geometry) {
  if (inherits(check_given(x, "x"), "cov_fit")) {
    check_left_out(c(
      values = !is.null(values), columns = !is.null(columns),
      geometry = !is.null(geometry)
    ))
    observations <- fit_observations(x, "give their variogram")
  } else if (inherits(values, "formula")) {
    asked <- data_arguments(x, values, columns = columns)
    observations <- read_alone(asked, NULL, geometry)
  } else {
    return(read_fields(x, values, columns, geometry))
  }
  on_lattice(residual_field(observations))
}

#' A field on points, as one on a grid if they are its nodes
#' @param x A `random_field`.
#' @noRd
on_lattice <- function(x) {
  grid <- exact_lattice(field_places(x))
  if (is.null(grid)) {
    return(x)
  }
  values <- rep(NA_real_, place_count(grid))
  values[grid$rows] <- x
  new_field(values, grid)
}

# The band of a variogram comes from up to so many fields.
band_fields <- 100

#' A row for each class of lags
#' @inheritParams pair_sums
#' @noRd
variogram_rows <- function(x, pair, classes) {
  gamma <- function(sums) sums[3, ] / (2 * sums[1, ])
  sums <- pair_sums(x, pair, classes)
  table <- data.frame(
    azimuth = rep(classes$azimuth, each = classes$bins), pairs = sums[1, ],
    distance = sums[2, ] / sums[1, ], gamma = gamma(sums)
  )
  if (field_count(x) > 1) {
    each <- lapply(seq_len(min(field_count(x), band_fields)), function(i) {
      one <- new_field(field_columns(x, i), field_places(x))
      gamma(pair_sums(one, pair, classes))
    })
    table[c("lower", "upper")] <- t(apply(
      do.call(cbind, each), 1, stats::quantile, c(0.05, 0.95), na.rm = TRUE
    ))
  }
  table
}

#' The classes of lags, as C takes them; see src/summary/variogram.h
#' @inheritParams empirical_variogram
#' @param places A `field_grid` or `field_points`.
#' @noRd
variogram_classes <- function(cutoff, bins, azimuth, tolerance, places) {
  if (inherits(cutoff, "formula")) {
    abort_about("cutoff", "is a formula. Give that as `values`, by name.")
  }
  cutoff <- check_positive(cutoff, "cutoff")
  bins <- check_count(bins, "bins")
  tolerance <- check_number(tolerance, "tolerance", 0, 90, open = "lower")
  if (!is.null(azimuth)) {
    azimuth <- check_number(
      azimuth, "azimuth", lengths = max(1, length(azimuth))
    )
    if (place_axes(places) == 1 || is_sphere(places)) {
      abort_argument("azimuth", "NULL on one axis or on the sphere", azimuth)
    }
  }
  check_memory(1000 * bins * max(length(azimuth), 1), "So many bins")
  list(
    cutoff = cutoff, bins = bins, azimuth = azimuth %||% NA_real_,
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
