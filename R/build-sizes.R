# The sizes of tori.

#' The smallest torus that holds every lag of the grid
#' @param problem A problem on a grid.
#' @noRd
minimal_torus <- function(problem) {
  # The lags run from 1 - dim to dim - 1, and an even kernel's two ends agree.
  lags <- if (problem$even) 2 * problem$dim - 2 else 2 * problem$dim - 1
  pmax.int(lags, 1)
}

#' Refuse a torus that is too small
#' @param torus,needed Numeric vectors.
#' @param purpose String: what needs the room.
#' @noRd
require_torus <- function(torus, needed, purpose = "the lags of the grid") {
  if (any(torus < needed)) {
    abort(
      "torus", "`torus` is ", format_size(torus), ", too small for ", purpose,
      ". Use at least ", format_size(needed), ", or NULL to search.",
      data = list(needed = needed)
    )
  }
}

#' Ever larger tori, rounder and rounder in the kernel's metric
#' @param problem A problem on a grid.
#' @param smallest,largest Numeric vectors: bounds on each axis.
#' @param rungs `NULL` for all, or the most beyond the first.
#' @noRd
torus_ladder <- function(problem, smallest, largest = Inf, rungs = NULL) {
  ranges <- axis_ranges(problem$kernel)
  rungs <- 0:(rungs %||% ladder[["rungs"]])
  sides <- min(smallest / ranges) * ladder[["growth"]]^rungs
  cap <- max(ladder[["nodes"]], ladder[["times_smallest"]] * prod(smallest))
  wanted <- floor(tcrossprod(ranges, sides))
  wanted[] <- pmin.int(pmax.int(wanted, smallest), largest)
  nodes <- Reduce(`*`, lapply(seq_along(ranges), function(a) wanted[a, ]))
  sizes <- fast_size(wanted)
  # The first rung is offered however large it is.
  offered <- union(1, which(nodes <= cap))
  unique(lapply(offered, function(i) sizes[, i]))
}

# The grid's lags take twice its side, and a transition region takes the rest.
least_transition_torus <- 2.4

#' The user's torus, or ever larger ones that leave a transition region
#' @param problem A problem on a grid.
#' @noRd
transition_tori <- function(problem) {
  if (is.null(problem$given_torus)) {
    return(torus_ladder(problem, ceiling(least_transition_torus * problem$dim)))
  }
  require_torus(problem$given_torus, minimal_torus(problem))
  list(problem$given_torus)
}

#' The peak memory of embedding on a torus and drawing one field
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param arrays Number of stored arrays that are alive at once.
#' @noRd
torus_bytes <- function(problem, torus, arrays = 5) {
  lines <- if (length(torus) == 1) 4 else prod(problem$dim[-1])
  stored <- stored_length(torus, problem$even)
  8 * (arrays * stored + torus[1] * lines + prod(problem$dim))
}

#' A torus on all the axes of the user's grid
#' @param problem A problem on a grid.
#' @param torus `NULL`, or a numeric vector on the problem's axes.
#' @noRd
full_torus <- function(problem, torus) {
  if (!is.null(torus)) {
    axes <- length(problem_grid(problem$places)$dim)
    replace(rep(1, axes), problem$active, torus)
  }
}

#' The torus of a recipe or candidate, as a string, or `NULL`
#' @param problem A problem.
#' @param x A recipe or a candidate.
#' @noRd
format_torus <- function(problem, x) {
  if (!is.null(x[["torus"]])) format_size(full_torus(problem, x$torus))
}

#' Per axis, the last lag at which the kernel is not negligible, or `Inf`
#'
#' This only suggests sizes: the error of what is built on them is computed.
#' @param problem A problem on a grid.
#' @noRd
kernel_reach <- function(problem) {
  # Together, the terms may lose a hundredth of the tolerance.
  level <- 0.01 * problem$tol * problem$variance / length(problem$kernel$terms)
  floor(terms_reach(problem$kernel, level))
}
