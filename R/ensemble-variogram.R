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
#' @section Tables:
#' A table is read as for a fit: see [user_data]. Rows whose value or covariate
#' is `NA` are dropped and counted. More than 5,000 rows that lie on a grid, but
#' for the rounding that [as_field_grid()] allows, are taken as its nodes.
#'
#' If the table has a column `time`, `date` or `datetime`, and most of its rows
#' are at places that it has at other times too, only rows of the same time are
#' paired. A survey that visits each place once has all its rows paired; a
#' warning says if its times then account for most of the variance.
#'
#' @section Differences from gstat:
#' Pairs at the same place are left out. gstat puts them in its first bin, whose
#' distance and semivariance they pull down, though they say nothing of how the
#' field changes with distance. [fit_cov_model()] does use them, for the nugget.
#'
#' `tolerance` is 22.5 degrees however many directions there are, so that a
#' direction's points do not depend on which others are asked for. gstat's is 90
#' degrees divided by their number: for its result, give `tolerance = 45` with
#' two directions, and 30 with three.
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
  input <- without_repeats(
    variogram_input(x, values, columns, check_geometry(geometry))
  )
  places <- input$places
  if (field_count(input$fields[[1]]) == 0 || place_diameter(places) == 0) {
    abort_about("x", "must hold fields at several places.")
  }
  step <- if (is_flat_grid(places)) places$spacing
  classes <- variogram_classes(
    cutoff %||% max(place_diameter(places) / 3, step), bins, azimuth, tolerance,
    places
  )
  pairs <- variable_pairs(places[["variables"]])
  table <- do.call(rbind, lapply(seq_len(nrow(pairs)), function(i) {
    table <- variogram_rows(input$fields, c(pairs$a[i], pairs$b[i]), classes)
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

# The band of a variogram comes from up to so many fields.
band_fields <- 100

#' A row for each class of lags
#' @param fields List, as in new_variogram_input().
#' @inheritParams pair_sums
#' @noRd
variogram_rows <- function(fields, pair, classes) {
  gamma <- function(sums) sums[3, ] / (2 * sums[1, ])
  x <- fields[[1]]
  if (length(fields) > 1) {
    # A variable need not have been measured at every time.
    fields <- Filter(function(one) {
      values <- matrix(one, ncol = component_count(field_places(one)))
      !all(is.na(values[, pair[1]] + values[, pair[2]]))
    }, fields)
  }
  none <- matrix(0, 3, classes$bins * length(classes$azimuth))
  sums <- Reduce(`+`, lapply(fields, pair_sums, pair, classes), none)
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
