# What to tell a user for whom no exact sampler was found.

#' Raise the error for a sampler that would not be exact
#' @param problem A problem.
#' @param method A `field_method`.
#' @param fit The best fit found.
#' @noRd
abort_inexact <- function(problem, method, fit) {
  abort(
    "inexact", "Method \"", method$name, "\" found no exact sampler. The best ",
    "error reached is ", format_number(fit$error, 2), ", by \"", fit$method,
    "\"", if (!is.null(fit[["torus"]])) {
      paste(" on a torus of", format_torus(problem, fit))
    },
    " (", fit_outcome(problem, fit), "), and `tol` is ", problem$tol, ". Try:",
    paste0("\n* ", ways_forward(problem, method, fit), collapse = ""),
    data = list(error = fit$error, tried = attempt_table(fit$attempts))
  )
}

#' What would give a sampler where a method found no exact one
#' @param problem A problem.
#' @param method A `field_method`.
#' @param fit The best fit found.
#' @noRd
ways_forward <- function(problem, method, fit) {
  outcomes <- attempt_table(fit$attempts)$outcome
  dense <- method_candidates(as_method("cholesky"), problem)[[1]]
  by_design <- method_has(fit$method, "approximate")
  c(
    lattice_advice(problem$places),
    if (!is.null(method$torus)) "a larger `torus`, or NULL to search",
    if (method$name != "auto") "method = \"auto\"",
    if (method$name == "auto" && !by_design) {
      "fewer places, a shorter scale or a nugget"
    },
    if (isTRUE(fit$left_out)) {
      "method = method_auto(patience = Inf), as the search was cut short"
    },
    if (by_design && dense$bytes <= memory_budget()) {
      "method = \"cholesky\", exact but slow"
    },
    if (any(startsWith(outcomes, "over the memory"))) {
      "a larger options(circembed.memory)"
    },
    "`approximate = TRUE` or a larger `tol`, to accept this error"
  )
}

#' The advice for points that are the nodes of a grid, or `NULL`
#' @param places A `field_grid` or `field_points`.
#' @noRd
lattice_advice <- function(places) {
  grid <- if (!is_grid(places)) plain_lattice(places)$grid
  if (!is.null(grid)) {
    paste0(
      "where = as_field_grid(where), as these points are nodes of a ",
      format_size(grid$dim), " grid"
    )
  }
}

#' Raise an error again with that advice, if there is any
#' @param error A condition.
#' @param places A `field_grid` or `field_points`.
#' @noRd
advise_lattice <- function(error, places) {
  advice <- lattice_advice(places)
  if (!is.null(advice)) {
    error$message <- paste0(error$message, " Better, use ", advice, ".")
    stop(error)
  }
}
