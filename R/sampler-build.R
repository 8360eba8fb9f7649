# From the arguments of field_sampler() to an unconditional sampler.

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
