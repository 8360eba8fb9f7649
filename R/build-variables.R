# Several variables on a grid, as one problem on that grid for each pair.

#' A problem in space, whose terms keep the sills of so many `variables`
#' @param problem A problem of several variables, on a grid.
#' @param torus `NULL`, or the numeric vector that the user gave.
#' @noRd
variables_problem <- function(problem, torus) {
  kernel <- problem$kernel
  space <- change_basis(kernel, diag(1, kernel$axes, kernel$axes - 1))
  space$sd <- NULL
  view <- piece_problem(
    problem, space, in_space(problem$places), torus, problem$tol
  )
  view$variance <- problem$variance
  view$variables <- length(kernel$sd)
  view
}

#' A candidate of such a problem, as one of the problem that it came from
#' @param candidate A candidate.
#' @param view A problem, from variables_problem().
#' @noRd
viewed_candidate <- function(candidate, view) {
  label <- format_torus(view, candidate)
  build <- function(problem, torus) {
    recipe <- candidate$build(view, candidate$torus)
    blocks <- paste0(label, ", by ", view$variables)
    new_recipe(
      recipe$error, parts = recipe_parts(view, recipe),
      details = c(blocks = blocks, recipe$details)
    )
  }
  new_candidate(
    candidate$method, NULL, build, candidate$bytes, candidate$cost,
    screen = function(problem) candidate$screen(view), label = label
  )
}

#' The kernel of each pair of variables, in the order of an upper triangle
#' @param problem A problem on a grid, or from variables_problem().
#' @noRd
pair_kernels <- function(problem) {
  pairs <- upper.tri(diag(problem[["variables"]] %||% 1), diag = TRUE)
  lapply(which(pairs), function(entry) {
    kernel <- problem$kernel
    kernel$terms <- lapply(kernel$terms, function(term) {
      term$variance <- term$variance * (term$sill[entry] %||% 1)
      term
    })
    keep_terms(kernel, vapply(kernel$terms, `[[`, 0, "variance") != 0)
  })
}
