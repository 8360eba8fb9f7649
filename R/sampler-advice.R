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
    if (!is_grid(problem$places) && !is.null(plain_lattice(problem$places))) {
      "where = as_field_grid(where), as these points are nearly a grid's nodes"
    },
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
