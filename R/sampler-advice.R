# What to tell a user for whom no exact sampler was found.

#' Raise the error for a sampler that would not be exact
#' @param problem A problem.
#' @param method A `field_method`.
#' @param recipe The best recipe found.
#' @noRd
abort_inexact <- function(problem, method, recipe) {
  torus <- format_torus(problem, recipe)
  abort(
    "inexact", "Method \"", method$name, "\" found no exact sampler. The best ",
    "error reached is ", format_number(recipe$error, 2), ", by \"",
    recipe$method, "\"", if (!is.null(torus)) paste(" on a torus of", torus),
    " (", recipe_outcome(problem, recipe), "), and `tol` is ", problem$tol,
    ". Try:",
    paste0("\n* ", ways_forward(problem, method, recipe), collapse = ""),
    data = list(error = recipe$error, tried = attempt_table(recipe$attempts))
  )
}

#' What would give a sampler where a method found no exact one
#' @param problem A problem.
#' @param method A `field_method`.
#' @param recipe The best recipe found.
#' @noRd
ways_forward <- function(problem, method, recipe) {
  outcomes <- attempt_table(recipe$attempts)$outcome
  dense <- method_candidates(as_method("cholesky"), problem)[[1]]
  by_design <- method_has(recipe$method, "approximate")
  c(
    if (!is_grid(problem$places) && !is.null(plain_lattice(problem$places))) {
      "where = as_field_grid(where), as these points are nearly a grid's nodes"
    },
    if (!is.null(method$torus)) "a larger `torus`, or NULL to search",
    if (method$name != "auto") "method = \"auto\"",
    if (method$name == "auto" && !by_design) {
      "fewer places, a shorter scale or a nugget"
    },
    if (isTRUE(recipe$left_out)) {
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
