# A method offers candidates, cheapest first. The search builds them in turn
# until one is exact, and keeps a record of what happened to each.

#' One way to build a sampler
#' @param method String: the method's name.
#' @param torus `NULL`, or a numeric vector.
#' @param build Function of a problem and a torus that returns a fit.
#' @param bytes Number: its peak memory.
#' @param cost Number: the expected nanoseconds for set-up and ten fields.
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
#' @param effort Number: nanoseconds per node of the torus.
#' @param screen Flag: does a failure on a coarser grid rule it out?
#' @param arrays Number of stored arrays that are alive at once.
#' @noRd
torus_candidate <- function(problem, method, torus, build, effort = 40,
                            screen = TRUE, arrays = 5) {
  new_candidate(
    method, torus, build, torus_bytes(problem, torus, arrays),
    cost = 3e5 + effort * prod(torus),
    screen = if (screen) function(problem) coarse_error(problem, torus, build)
  )
}

#' Candidates in order of cost
#' @param candidates List of candidates.
#' @noRd
by_cost <- function(candidates) {
  candidates[order(vapply(candidates, `[[`, 0, "cost"))]
}

#' The error of an embedding on a coarse grid, or 0 if that would save nothing
#'
#' A circulant matrix on every k-th node is a principal submatrix of the whole,
#' so if it is indefinite, so is the whole.
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param build Function of a problem and a torus that returns a fit.
#' @param small Flag: is `build` worth running on a torus too small to coarsen?
#' @noRd
coarse_error <- function(problem, torus, build, small = FALSE) {
  error <- NULL
  for (side in list(c(2048, 96, 24), c(65536, 512, 64))) {
    coarse <- pmin(torus, side[length(torus)])
    if (!isTRUE(error > 10 * problem$tol) && 12 * prod(coarse) < prod(torus)) {
      error <- build(coarsen(problem, torus / coarse), coarse)$error
    }
  }
  error %||% if (small) build(problem, torus)$error else 0
}

#' Build a candidate, or rule it out
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Flag: may a coarse grid rule it out?
#' @return A list with `error`, `outcome`, and the `fit` if there is one.
#' @noRd
try_candidate <- function(problem, candidate, screen) {
  if (!is.null(candidate$refusal)) {
    return(list(error = NA_real_, outcome = "does not apply to this model"))
  }
  if (candidate$bytes > memory_budget() || any(candidate$torus > 2^30)) {
    outcome <- paste("over the memory budget:", format_bytes(candidate$bytes))
    return(list(error = NA_real_, outcome = outcome))
  }
  if (screen && !is.null(candidate$screen)) {
    estimate <- candidate$screen(problem)
    if (isTRUE(estimate > 10 * problem$tol)) {
      return(list(error = estimate, outcome = "ruled out by a cheap trial"))
    }
  }
  fit <- candidate$build(problem, candidate$torus)
  fit$method <- candidate$method
  fit$torus <- candidate$torus
  if (is.na(fit$error)) {
    fit$error <- Inf
  }
  list(error = fit$error, outcome = fit_outcome(problem, fit), fit = fit)
}

#' Why a fit is, or is not, exact
#' @param problem A problem.
#' @param fit A fit.
#' @noRd
fit_outcome <- function(problem, fit) {
  if (fit$error <= problem$tol) {
    return("exact")
  }
  negatives <- fit$embedding$negatives %||% 0
  fit[["failure"]] %||% if (negatives > 0) {
    sprintf("%.0f negative eigenvalues", negatives)
  } else {
    "differs from the model"
  }
}

#' The torus of a fit or candidate, as a string, or `NULL`
#' @param problem A problem.
#' @param x A fit or a candidate.
#' @noRd
format_torus <- function(problem, x) {
  if (!is.null(x[["torus"]])) format_size(full_torus(problem, x$torus))
}

#' The first exact fit, or else the best, with its `attempts`
#' @param problem A problem.
#' @param candidates List of candidates, and of functions that return more.
#' @noRd
search_candidates <- function(problem, candidates) {
  progress <- new_progress("Setting up")
  best <- list(error = Inf)
  attempts <- list()
  attempt <- function(candidate, screen) {
    result <- try_candidate(problem, candidate, screen)
    attempts <<- c(attempts, list(list(
      method = candidate$method, error = result$error, outcome = result$outcome,
      torus = format_torus(problem, candidate) %||% ""
    )))
    if (!is.null(result$fit) && result$error <= best$error) {
      best <<- result$fit
    }
    if (is.null(result$fit)) result$error else NA_real_
  }
  estimates <- numeric()
  while ((i <- length(estimates) + 1) <= length(candidates)) {
    if (is.function(candidates[[i]])) {
      candidates <- append(candidates[-i], candidates[[i]](), i - 1)
      next
    }
    if (i > 1) {
      progress(i / (length(candidates) + 1))
    }
    estimates[i] <- attempt(candidates[[i]], screen = length(candidates) > 1)
    if (best$error <= problem$tol) {
      return(c(best, list(attempts = attempts)))
    }
  }
  fallback <- most_promising(candidates, estimates, best$error)
  if (!is.null(fallback)) {
    attempt(fallback, screen = FALSE)
  }
  if (is.null(best$method)) {
    refuse_memory(problem, candidates)
  }
  c(best, list(attempts = attempts))
}

#' Of the affordable candidates that were ruled out, the one nearest to exact
#' @param candidates List of candidates.
#' @param estimates Numeric vector: their coarse errors, or `NA`.
#' @param best Number: the error to beat.
#' @noRd
most_promising <- function(candidates, estimates, best) {
  costs <- vapply(candidates, `[[`, 0, "cost")
  costs[is.na(estimates)] <- Inf
  hopeful <- which(estimates <= best & costs <= max(2e8, 4 * min(costs)))
  if (length(hopeful) > 0) candidates[[hopeful[which.min(estimates[hopeful])]]]
}

#' Raise the memory error for the smallest of some candidates
#' @param problem A problem.
#' @param candidates List of candidates, none of which can be built.
#' @noRd
refuse_memory <- function(problem, candidates) {
  smallest <- candidates[[which.min(vapply(candidates, `[[`, 0, "bytes"))]]
  if (!is.null(smallest$refusal)) {
    stop(smallest$refusal)
  }
  what <- paste0(
    "Method \"", smallest$method, "\" on ", format(problem$places),
    if (!is.null(smallest$torus)) {
      paste(", with a torus of", format_size(smallest$torus), "nodes,")
    }
  )
  check_memory(smallest$bytes, what)
  abort("memory", what, " is past FFTW's limit of 2^30 nodes on an axis.")
}
