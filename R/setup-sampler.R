#' Set up a sampler
#'
#' Does the work that all fields of one model on one set of places share. The
#' result is plain data: it can be saved, or sent to another process.
#'
#' A sampler is **exact** if its [covariance_error()] is at most `tol`.
#' Otherwise it is an error of class `circembed_error_inexact`, unless
#' `approximate = TRUE` or the method is `"neighbours"` or `"bands"`.
#'
#' @section A fit as the model:
#' The geometry and the units of a [fit][fit_cov_model] carry over. A warning
#' names places that have another geometry, unit or number of axes.
#'
#' With `conditional = TRUE`, the fields honour the fit's data, as those of
#' [condition_on()] would, and such places are an error. The fitted parameters
#' are taken as known; only the drift's uncertainty is in the fields.
#' Otherwise the fields vary about `mean`, without the fit's drift, and the
#' sampler holds none of its data.
#'
#' @param model A model of class `cov_model` (see [cov_families]), a
#'   [fit][fit_cov_model], or a gstat variogram model.
#' @param where A [field_grid()], or anything that [as_field_grid()] converts.
#'   Or scattered points: a numeric matrix or data frame with a column per axis,
#'   or points of sf, sp, terra or spatstat. A data frame counts as a grid if it
#'   holds a whole lattice, or at least 100 nodes of one, most of them adjacent.
#'   Such nodes in any other class are drawn as quickly, and stay points in the
#'   result.
#' @param method String: [`"auto"`][method_auto], `"standard"`, `"cutoff"`,
#'   `"intrinsic"`, `"window"`, `"optimal"`, `"split"`, `"multilevel"`,
#'   `"block"`, `"cholesky"`, `"eigen"`, `"neighbours"`, `"bands"`, or any
#'   other that `summary()` has named. Or a constructor such as
#'   [method_standard()], when there is something to set.
#' @param mean A number, a value per place in any form that [user_data] lists,
#'   or a vectorised function of the coordinates. The function's arguments are
#'   matched to the axes by name, as in `function(x, y)`, or else in order. A
#'   function of one argument is given a matrix with the columns `x`, `y` and
#'   `z`. An argument `time` is given the times. For several variables or
#'   times, also: a number for each, a list with any of these for each, a raster
#'   with a layer for each, or an array of a field's dimensions. If it is left
#'   out, a constant `beta` of a `gstat` object is the mean.
#' @param tol Positive number below 1: the relative error that counts as exact.
#' @param approximate Logical: return the best sampler found even if it is not
#'   exact?
#' @param times `NULL`, or for a [model of space and time][cov_space_time],
#'   distinct numbers, dates (`Date` or `POSIXct`) or durations, evenly spaced
#'   or not. If it is left out, those of `where` are taken; see [user_data].
#' @inheritParams as_field_grid
#' @param conditional Logical: are the fields to honour the data of `model`,
#'   which is a fit? The columns or layers of `where` then hold the drift's
#'   covariates.
#' @return An object of class `field_sampler`. Its `summary()` is a list with
#'   the `method`, the `torus` (or `NULL`), the `error`, whether it is `exact`,
#'   its size in `bytes`, the method's `details`, and the data frame `tried`,
#'   which says what became of each attempt.
#' @seealso [simulate.field_sampler()] to draw; [covariance_error()].
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 0.05)
#' sampler <- field_sampler(model, field_grid(c(128, 128), extent = 1))
#' summary(sampler)
#' plot(simulate(sampler, nsim = 4, seed = 1))
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, meuse.grid, package = "sp")
#' form <- cov_spherical() + cov_nugget()
#' fit <- fit_cov_model(form, meuse, log(zinc) ~ sqrt(dist))
#' plot(field_sampler(fit, meuse.grid, conditional = TRUE))
#' @export
field_sampler <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                          approximate = FALSE, columns = NULL, mask = NULL,
                          times = NULL, geometry = NULL, conditional = FALSE) {
  settings <- if (missing(mean)) {
    read_settings(
      model, where, method, tol = tol, approximate = approximate,
      columns = columns, mask = mask, times = times, geometry = geometry,
      conditional = conditional
    )
  } else {
    read_settings(
      model, where, method, mean, tol, approximate, columns, mask, times,
      geometry, conditional
    )
  }
  asked_sampler(settings)
}

#' The sampler that some settings ask for, conditional or not
#' @param settings List, from read_settings().
#' @noRd
asked_sampler <- function(settings) {
  sampler <- build_sampler(settings)
  sampler$kriging <- settings$kriging
  observations <- settings$observations
  if (is.null(observations)) {
    return(sampler)
  }
  places <- sampler$where
  observations$coords <- snapped_points(
    near_longitudes(observations$coords, places), places
  )
  design <- sampler_design(
    observations$drift, places,
    function(wanted, places) table_variables(settings$table, wanted, places)
  )
  conditional_sampler(sampler, observations, design, settings$approximate)
}

#' @rdname simulate.field_sampler
#' @export
rfield <- function(n, model, where, ..., seed = NULL) {
  n <- check_count(n, "n", lower = 0, upper = 1e15)
  given <- list(...)
  arguments <- list(check_given(model, "model"), check_given(where, "where"))
  if (inherits(model, "cov_fit") && !any(vapply(given, isTRUE, NA))) {
    # It cannot be conditional, so it is the same whatever data the fit holds.
    arguments[[1]] <- list(check_model(model), fit_origin(model))
  }
  build <- function() {
    known <- pmatch(names(given), names(formals(field_sampler)))
    do.call(check_no_dots, given[is.na(known) & nzchar(names(given))])
    settings <- read_settings(model, where, ...)
    check_draw_memory(settings$places, n)
    asked_sampler(settings)
  }
  # Turning bands draw their directions at set-up.
  sampler <- with_seed(seed, remembered_sampler(c(arguments, given), build))
  seeded_fields(sampler, n, seed)
}
