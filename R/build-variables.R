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
    fit <- candidate$build(view, candidate$torus)
    list(
      parts = fit_parts(view, fit), error = fit$error,
      details = c(blocks = paste0(label, ", by ", view$variables), fit$details)
    )
  }
  c(label = label, new_candidate(
    candidate$method, NULL, build, candidate$bytes, candidate$cost,
    function(problem) candidate$screen(view)
  ))
}

#' The kernel of each pair of variables, in the order of an upper triangle
#' @param problem A problem on a grid, or from variables_problem().
#' @noRd
pair_kernels <- function(problem) {
  pairs <- upper.tri(diag(problem[["variables"]] %||% 1), diag = TRUE)
  lapply(which(pairs), function(entry) {
    kernel <- problem$kernel
    kernel$terms <- lapply(kernel$terms, function(term) {
      replace(term, "variance", term$variance * (term$sill[entry] %||% 1))
    })
    keep_terms(kernel, vapply(kernel$terms, `[[`, 0, "variance") != 0)
  })
}
