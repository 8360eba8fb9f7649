# A method offers candidates, cheapest first. Building one gives a recipe: what
# to draw, and the error of the covariance that results.

#' A method with its settings
#' @param name String.
#' @param torus Any R object, checked here.
#' @param ... Further named settings.
#' @noRd
new_method <- function(name, torus = NULL, ...) {
  if (!is.null(torus)) {
    torus <- check_count(torus, "torus", lengths = 1:3)
  }
  new_object("field_method", name = name, torus = torus, ...)
}

#' @export
print.field_method <- function(x, ...) {
  settings <- Filter(Negate(is.null), x[setdiff(names(x), c("format", "name"))])
  text <- paste(names(settings), vapply(settings, describe, ""), sep = " = ")
  cat("<field_method> ", x$name, "(", toString(text), ")\n", sep = "")
  invisible(x)
}

#' The search that a named method runs inside itself; see sampler-fixed.R
#' @param rivals Logical: may it take the rivals of a single torus, which are
#'   "zonal", "waves", "layers", "multilevel" and "block"?
#' @noRd
fixed_method <- function(rivals = TRUE) {
  new_method("fixed", rivals = rivals)
}

#' Does a method choose among the others?
#' @param method A `field_method`.
#' @noRd
is_search <- function(method) {
  method$name %in% c("auto", "fixed")
}

#' One way to build a sampler
#' @param method String: the method's name.
#' @param torus `NULL`, or a numeric vector.
#' @param build Function of a problem and a torus that returns a recipe.
#' @param bytes Number: its peak memory.
#' @param cost Number: its expected time, from unit_costs.
#' @param screen `NULL`, or a function of a problem that cheaply estimates the
#'   error from below.
#' @param label `NULL`, or a string for summaries, in place of a torus.
#' @noRd
new_candidate <- function(method, torus, build, bytes, cost, screen = NULL,
                          label = NULL) {
  list(
    method = method, torus = torus, build = build, bytes = bytes, cost = cost,
    screen = screen, label = label
  )
}

#' A candidate that has been built. The search adds its `method` and `torus`.
#' @param error Number: the error of its covariance, relative to error_unit().
#' @param embedding `NULL`, or a list from new_embedding(): a field on a torus.
#' @param parts `NULL`, or a list of parts to add to that field.
#' @param anchored Logical: is the value at the first place to be subtracted?
#' @param details `NULL`, or a named list that summaries show.
#' @param failure `NULL`, or a string: what to blame if it is not exact.
#' @param trace `NULL`, or a data frame: the course of a solver.
#' @noRd
new_recipe <- function(error, embedding = NULL, parts = NULL, anchored = FALSE,
                       details = NULL, failure = NULL, trace = NULL) {
  list(
    error = error, embedding = embedding, parts = parts, anchored = anchored,
    details = details, failure = failure, trace = trace
  )
}

#' A candidate whose cost follows from its torus
#' @param problem A problem on a grid.
#' @param method String.
#' @param torus Numeric vector.
#' @param build Function of a problem and a torus that returns a recipe.
#' @param effort String: the unit cost of a node of the torus.
#' @param screen Logical: does a failure on a coarser grid rule it out?
#' @param arrays Number of stored arrays that are alive at once.
#' @noRd
torus_candidate <- function(problem, method, torus, build,
                            effort = "torus_node", screen = TRUE, arrays = 5) {
  new_candidate(
    method, torus, build, torus_bytes(problem, torus, arrays),
    cost = unit_costs[["embedding"]] + unit_costs[[effort]] * prod(torus),
    screen = if (screen) function(problem) coarse_error(problem, torus, build)
  )
}

#' Candidates in order of cost
#' @param candidates List of candidates.
#' @noRd
by_cost <- function(candidates) {
  candidates[order(vapply(candidates, `[[`, 0, "cost"))]
}

#' The candidates that cost less than so much
#' @param candidates List of candidates.
#' @param cost Number.
#' @noRd
cheaper_than <- function(candidates, cost) {
  Filter(function(candidate) candidate$cost < cost, candidates)
}

#' The work that a search may do
#' @param first The first candidate that it tries.
#' @param limit Named double vector, such as `work_limit`.
#' @noRd
allowed_work <- function(first, limit) {
  max(limit[["any"]], limit[["times"]] * first$cost)
}

#' The error of a trial on ever finer grids, until one rules a candidate out
#' @param problem A problem.
#' @param torus Numeric vector.
#' @param trial Function of a coarser torus that gives the error there.
#' @param saving Number: how many times cheaper a trial is at equal size.
#' @return `NULL` if no trial would be cheap enough.
#' @noRd
trial_error <- function(problem, torus, trial, saving = 1) {
  error <- NULL
  for (sides in coarse_sides) {
    coarse <- pmin.int(torus, sides[length(torus)])
    ruled_out <- isTRUE(error > screening_margin * problem$tol)
    cheap_enough <- coarse_saving * prod(coarse) < saving * prod(torus)
    if (!ruled_out && cheap_enough) {
      error <- trial(coarse)
    }
  }
  error
}

#' The error of an embedding on a coarser grid, or `NULL` if the grid is small
#' @inheritParams trial_error
#' @param build Function of a problem and a torus that gives a recipe.
#' @noRd
coarse_error <- function(problem, torus, build) {
  trial_error(problem, torus, function(coarse) {
    step <- torus / coarse
    problem$kernel <- change_basis(problem$kernel, diag(step, length(step)))
    problem$memo <- new.env()
    problem$extent <- problem$extent / step # which may be fractional
    problem$dim <- floor(problem$extent) + 1
    build(problem, coarse)$error
  })
}

#' The parts of a recipe, whose sum is the field
#' @param problem A problem.
#' @param recipe A recipe.
#' @noRd
recipe_parts <- function(problem, recipe) {
  if (is.null(recipe$embedding)) {
    return(recipe$parts)
  }
  c(list(torus_part(problem$dim, recipe$embedding)), recipe$parts)
}

#' What some samplers inside another have to say in its `details`
#' @param inners List of lists, from new_inner_sampler().
#' @noRd
inner_details <- function(inners) {
  gather <- function(name) {
    unique(unlist(lapply(inners, function(inner) inner$details[[name]])))
  }
  non_empty(list(
    approximation = gather("approximation"), probes = gather("probes")
  ))
}

#' A sampler that goes inside another
#' @param part A part: its field.
#' @param error Number: its relative error.
#' @param label String: what summaries call it.
#' @param details,method,attempts,torus `NULL`, or those of its recipe.
#' @noRd
new_inner_sampler <- function(part, error, label, details = NULL, method = NULL,
                              attempts = NULL, torus = NULL) {
  list(
    part = part, error = error, details = details, method = method,
    attempts = attempts, torus = torus, label = label
  )
}

#' Search for a sampler that goes inside another; see new_inner_sampler()
#' @param problem A problem.
#' @param method A `field_method`, or its name.
#' @noRd
inner_sampler <- function(problem, method) {
  recipe <- problem$find_recipe(problem, method)
  words <- c(recipe$method, format_torus(problem, recipe))
  new_inner_sampler(
    sum_part(recipe_parts(problem, recipe)), recipe$error,
    label = paste(words, collapse = " "), details = recipe$details,
    method = recipe$method, attempts = recipe$attempts,
    torus = full_torus(problem, recipe[["torus"]])
  )
}

#' The part that draws a problem's nugget, in a list, or `NULL` if it has none
#' @param problem A problem.
#' @noRd
nugget_parts <- function(problem) {
  nugget <- kernel_nugget(problem$kernel)
  if (nugget > 0) list(white_part(field_size(problem$places), sqrt(nugget)))
}

#' The recipe that is the sum of some inner samplers
#' @param inners List of lists, from new_inner_sampler().
#' @param ... Passed to new_recipe().
#' @noRd
summed_recipe <- function(inners, ...) {
  labels <- vapply(inners, `[[`, "", "label")
  new_recipe(
    error = sum(vapply(inners, `[[`, 0, "error")),
    parts = lapply(inners, `[[`, "part"),
    details = c(list(terms = labels), inner_details(inners)), ...
  )
}
