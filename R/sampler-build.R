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
  may_use_grid <- method$name == "auto" || !method_has(method$name, "points")
  grid <- if (may_use_grid && !is_grid(places)) exact_lattice(places)
  torus <- if (!method_has(method$name, "whole")) method$torus
  problem <- new_problem(
    settings$model, grid %||% places, torus, settings$tol, settings$approximate
  )
  mean <- read_mean(settings$mean, settings$table, places, settings$units)
  recipe <- find_recipe(problem, method)
  accepted <- settings$approximate && is.finite(recipe$error)
  if (!(recipe$error <= settings$tol || accepted)) {
    abort_inexact(problem, method, recipe)
  }
  tree <- sum_part(recipe_parts(problem, recipe))
  tree <- scaled_part(tree, problem$kernel$sd)
  if (!is.null(grid)) {
    tree <- picked_part(tree, in_each_component(grid$rows, grid))
  }
  new_object(
    "field_sampler",
    model = settings$model, where = places, mean = mean$values,
    unit = mean$unit, mean_function = mean$functions,
    asked = method, method = recipe$method,
    torus = if (is.null(grid)) full_torus(problem, recipe[["torus"]]),
    error = recipe$error, tol = settings$tol, anchored = recipe$anchored,
    tree = tree, details = recipe$details, attempts = recipe$attempts
  )
}
