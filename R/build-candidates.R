# A method offers candidates, cheapest first. Building one gives a fit: a list
# with `error`, and any of an `embedding`, `parts` to add to it, `anchored`, and
# `details`, a named list that summaries show.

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
#' @param build Function of a problem and a torus that returns a fit.
#' @param bytes Number: its peak memory.
#' @param cost Number: its expected time, from unit_costs.
#' @param screen `NULL`, or a function of a problem that cheaply estimates the
#'   error from below.
#' @noRd
new_candidate <- function(method, torus, build, bytes, cost, screen = NULL) {
  list(
    method = method, torus = torus, build = build, bytes = bytes, cost = cost,
    screen = screen
  )
}

#' A candidate whose cost follows from its torus
#' @param problem A problem on a grid.
#' @param method String.
#' @param torus Numeric vector.
#' @param build Function of a problem and a torus that returns a fit.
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
  for (side in coarse_sides) {
    coarse <- pmin.int(torus, side[length(torus)])
    if (!isTRUE(error > screening_margin * problem$tol) &&
      coarse_saving * prod(coarse) < saving * prod(torus)) {
      error <- trial(coarse)
    }
  }
  error
}

#' The error of an embedding on a coarser grid, or `NULL` if the grid is small
#' @inheritParams trial_error
#' @param build Function of a problem and a torus that gives a fit.
#' @noRd
coarse_error <- function(problem, torus, build) {
  trial_error(problem, torus, function(coarse) {
    step <- torus / coarse
    kernel <- change_basis(problem$kernel, diag(step, length(step)))
    extent <- problem$extent / step # which may be fractional
    problem[c("kernel", "memo", "extent", "dim")] <-
      list(kernel, new.env(), extent, floor(extent) + 1)
    build(problem, coarse)$error
  })
}

#' The parts of a fit, whose sum is the field
#' @param problem A problem.
#' @param fit A fit.
#' @noRd
fit_parts <- function(problem, fit) {
  e <- fit$embedding
  c(if (!is.null(e)) list(torus_part(problem$dim, e)), fit$parts)
}

#' What some fits inside another have to say in its `details`
#' @param fits List of fits, or of lists that have their `details`.
#' @noRd
inner_details <- function(fits) {
  kinds <- stats::setNames(nm = c("approximation", "probes"))
  Filter(length, lapply(kinds, function(name) {
    unique(unlist(lapply(fits, function(fit) fit$details[[name]])))
  }))
}

#' A sampler that goes inside another: its `part`, `error`, `details`, `method`,
#' `torus` and `attempts`, and a `label`
#' @param problem A problem.
#' @param method A `field_method`, or its name.
#' @noRd
inner_sampler <- function(problem, method) {
  fit <- problem$find_fit(problem, method)
  list(
    part = sum_part(fit_parts(problem, fit)), error = fit$error,
    details = fit$details, method = fit$method, attempts = fit$attempts,
    torus = full_torus(problem, fit[["torus"]]),
    label = paste(c(fit$method, format_torus(problem, fit)), collapse = " ")
  )
}

#' The part that draws a problem's nugget, in a list, or `NULL` if it has none
#' @param problem A problem.
#' @noRd
nugget_parts <- function(problem) {
  nugget <- kernel_nugget(problem$kernel)
  if (nugget > 0) list(white_part(field_size(problem$places), sqrt(nugget)))
}

#' The fit that is the sum of some inner samplers
#' @param fits List of lists, from inner_sampler().
#' @param ... Further fields of the fit.
#' @noRd
summed_fit <- function(fits, ...) {
  terms <- list(terms = vapply(fits, `[[`, "", "label"))
  list(
    parts = lapply(fits, `[[`, "part"), details = c(terms, inner_details(fits)),
    error = sum(vapply(fits, `[[`, 0, "error")), ...
  )
}
