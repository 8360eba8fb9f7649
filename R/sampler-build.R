#' Set up a sampler
#'
#' Does the work that all fields of one model on one set of places share. The
#' result is plain data: it can be saved, or sent to another process.
#'
#' A sampler is **exact** if its [covariance_error()] is at most `tol`.
#' Otherwise it is an error of class `circembed_error_inexact`, unless
#' `approximate = TRUE` or the method is `"neighbours"` or `"bands"`.
#'
#' @param model A model of class `cov_model` (see [cov_families]), or a gstat
#'   variogram model.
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
#' @export
field_sampler <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                          approximate = FALSE, columns = NULL, mask = NULL,
                          times = NULL, geometry = NULL) {
  mean <- if (missing(mean)) model_mean(model) else mean
  build_sampler(read_settings(
    model, where, method, mean, tol, approximate, columns, mask, times, geometry
  ))
}

#' Check the arguments of field_sampler(), and read its places
#' @inheritParams field_sampler
#' @noRd
read_settings <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                          approximate = FALSE, columns = NULL, mask = NULL,
                          times = NULL, geometry = NULL) {
  mean <- if (missing(mean)) model_mean(model) else mean
  model <- check_model(model)
  method <- as_method(method)
  tol <- check_number(tol, "tol", 0, 1, open = c("lower", "upper"))
  approximate <- check_flag(approximate, "approximate") ||
    method_has(method$name, "approximate")
  most_points <- if (method$name == "auto" && !approximate) {
    most_dense_points
  } else {
    if (method_has(method$name, "points")) Inf else 0
  }
  hints <- list(
    columns = columns, geometry = check_geometry(geometry),
    aside = c(list(mask, mean), if (is_plain_list(mean)) mean),
    timed = has_time(model)
  )
  table <- read_where(where, mask, hints, most_points, is.null(times))
  if (is.null(times)) {
    times <- table_times(table)
    times <- if (is.null(table[["time"]])) times else times[order(times)]
  }
  list(
    model = model, method = method, mean = mean, tol = tol,
    approximate = approximate, table = table,
    places = with_components(table$places, model, times)
  )
}

#' Set up a sampler
#' @param settings List, from read_settings().
#' @noRd
build_sampler <- function(settings) {
  places <- settings$places
  method <- settings$method
  # A method for points that is named keeps the fields of its seeds.
  free <- method$name == "auto" || !method_has(method$name, "points")
  grid <- if (free && !is_grid(places)) exact_lattice(places)
  problem <- new_problem(
    settings$model, grid %||% places,
    if (!method_has(method$name, "whole")) method$torus, settings$tol,
    settings$approximate
  )
  mean <- read_mean(settings$mean, settings$table, places)
  fit <- find_fit(problem, method)
  accepted <- settings$approximate && is.finite(fit$error)
  if (!(fit$error <= settings$tol || accepted)) {
    abort_inexact(problem, method, fit)
  }
  tree <- scaled_part(sum_part(fit_parts(problem, fit)), problem$kernel$sd)
  if (!is.null(grid)) {
    tree <- picked_part(tree, in_each_component(grid$rows, grid))
  }
  new_object(
    "field_sampler",
    model = settings$model, where = places, mean = mean$values,
    unit = mean$unit, mean_function = mean$functions,
    asked = method, method = fit$method,
    torus = if (is.null(grid)) full_torus(problem, fit[["torus"]]),
    error = fit$error, tol = settings$tol, anchored = isTRUE(fit$anchored),
    tree = tree, details = fit$details, attempts = fit$attempts
  )
}
