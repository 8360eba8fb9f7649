# From settings to an unconditional sampler.

#' The settings of a sampler
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @param method A `field_method`.
#' @param tol Number.
#' @param approximate Logical.
#' @param mean The user's argument, not yet checked.
#' @param table `NULL`, or the table that the places came from.
#' @param units `NULL`, or a character vector: those of the values.
#' @noRd
sampler_settings <- function(model, places, method, tol, approximate, mean = 0,
                             table = NULL, units = NULL) {
  mget(names(formals(sampler_settings)))
}

#' Set up a sampler
#' @param settings List, from sampler_settings().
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
  mean <- read_mean(settings$mean, settings$table, places, settings$units)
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
