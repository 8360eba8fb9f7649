# The arguments of field_sampler(), checked and read.

#' The settings of a sampler
#' @inheritParams field_sampler
#' @return A list as from sampler_settings(). From a fit it also has the
#'   `kriging` that is to be the default, and the `observations` if the sampler
#'   is to be conditional.
#' @noRd
read_settings <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                          approximate = FALSE, columns = NULL, mask = NULL,
                          times = NULL, geometry = NULL, conditional = FALSE) {
  bare <- check_model(model)
  origin <- fit_origin(model)
  observations <- if (check_flag(conditional, "conditional")) {
    conditioning_observations(model)
  }
  unknown_mean <- missing(mean) && isTRUE(origin$estimated_mean)
  if (missing(mean)) {
    mean <- observations$known_mean %||% model_mean(model)
  }
  method <- as_method(method)
  tol <- check_number(tol, "tol", 0, 1, open = c("lower", "upper"))
  approximate <- check_flag(approximate, "approximate") ||
    method_has(method$name, "approximate")
  check_given(where, "where")
  geometry <- check_geometry(geometry)
  table <- read_for_fit(origin, where, geometry, function(hints) {
    hints$columns <- columns %||% fit_columns(observations, where)
    hints$aside <- c(list(mask, mean), if (is_plain_list(mean)) mean)
    hints$timed <- has_time(bare)
    most_points <- most_kept_points(method, approximate)
    read_where(where, mask, hints, most_points, is.null(times))
  }, must_agree = conditional)
  if (conditional) {
    check_fit_places(observations$outline, table$places, "where")
  } else {
    warn_of_other_places(origin, table$places, "where")
  }
  places <- with_components(table$places, bare, times %||% listed_times(table))
  settings <- sampler_settings(
    bare, places, method, tol, approximate, mean, table, origin$units
  )
  settings$kriging <- if (unknown_mean) "ordinary"
  settings$observations <- observations
  settings
}

#' The observations that `conditional = TRUE` asks for
#' @param model Any R object.
#' @noRd
conditioning_observations <- function(model) {
  if (!inherits(model, "cov_fit")) {
    abort_about(
      "conditional", "is TRUE, and `model` is no fit_cov_model(), so it has ",
      "no data. Give data to condition_on()."
    )
  }
  fit_observations(model, "be conditional on them")
}

#' Up to how many rows of a rounded lattice can be drawn where they are?
#' @param method A `field_method`.
#' @param approximate Logical.
#' @noRd
most_kept_points <- function(method, approximate) {
  if (method$name == "auto" && !approximate) {
    most_dense_points
  } else if (method_has(method$name, "points")) {
    Inf
  } else {
    0
  }
}

#' The times of a table: those of its rows in order, or those of its layers
#' @param table A table.
#' @noRd
listed_times <- function(table) {
  times <- table_times(table)
  if (is.null(table[["time"]])) times else times[order(times)]
}
