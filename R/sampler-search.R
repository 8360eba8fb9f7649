# The search builds candidates in turn until one is exact, and keeps a record of
# what happened to each.

#' The first exact fit of a method, or else the best, with its `attempts`
#' @param problem A problem.
#' @param method A `field_method`, or its name.
#' @noRd
find_fit <- function(problem, method) {
  if (is.character(method)) method <- as_method(method)
  problem <- with_search(problem)
  # The searches that this one starts inherit it.
  problem$patience <- method[["patience"]] %||% problem[["patience"]] %||% 1
  queue <- search_queue(method, problem)
  searching <- is_search(method)
  screen <- any(searching, length(queue) > 1)
  progress <- new_progress("Setting up")
  search <- list(best = list(error = Inf), work = 0)
  while (length(queue) > 0 && search$best$error > problem$tol) {
    first <- which.min(vapply(queue, `[[`, 0, "rank"))
    entry <- queue[[first]]
    queue <- queue[-first]
    if (is.null(entry[["build"]])) {
      built <- unlist(lapply(search$tried, `[[`, "id"))
      more <- expand_entry(entry, problem)
      queue <- c(queue, Filter(function(x) !any(x[["id"]] %in% built), more))
    } else if (searching && over_limit(search, entry, problem, method)) {
      search$left_out <- TRUE
    } else {
      done <- length(search$tried)
      if (done > 0) progress(done / (done + length(queue) + 1))
      search <- attempt(search, problem, entry, screen)
    }
  }
  if (search$best$error <= problem$tol) {
    return(c(search$best, search["attempts"]))
  }
  c(settle(search, problem), search["left_out"])
}

#' What a search starts from: candidates, and methods that are yet to list
#' theirs, each with a `rank`
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
search_queue <- function(method, problem) {
  # A torus with an axis for time is for the whole field.
  mixed <- if (!method_has(method$name, "whole") &&
    length(method$torus) <= place_axes(problem$places)) {
    method_table$mixed$candidates(method, problem)
  }
  if (length(mixed) == 0 && is_search(method)) {
    auto <- method$name == "auto"
    return(if (auto) auto_queue(problem) else fixed_list(method, problem))
  }
  own <- if (length(mixed) > 0) mixed else method_candidates(method, problem)
  Map(replace, own, "rank", seq_along(own))
}

#' Would a candidate take a search past its limit of work?
#' @param search List, as for attempt().
#' @param candidate A candidate.
#' @param problem A problem.
#' @param method A `field_method`: "auto", or from fixed_method().
#' @noRd
over_limit <- function(search, candidate, problem, method) {
  if (length(search$tried) == 0 || isTRUE(candidate[["last_resort"]])) {
    return(FALSE)
  }
  limit <- if (method$name == "auto") auto_work_limit else work_limit
  allowed <- problem$patience * allowed_work(search$tried[[1]], limit)
  search$work + candidate$cost > allowed
}

#' A search with one more candidate
#' @param search List: the `best` fit so far; the candidates that were `tried`,
#'   each with the `estimate` that ruled it out or `NA`; the record of
#'   `attempts`; and the `work` of those that were built.
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Logical: may a coarse grid rule it out?
#' @noRd
attempt <- function(search, problem, candidate, screen) {
  result <- try_candidate(problem, candidate, screen)
  candidate$estimate <- if (is.null(result$fit)) result$error else NA_real_
  search$tried <- c(search$tried, list(candidate))
  search$attempts <- c(search$attempts, list(list(
    method = candidate$method, error = result$error, outcome = result$outcome,
    torus = format_torus(problem, candidate) %||% candidate[["label"]] %||% ""
  )))
  if (!is.null(result$fit)) {
    slower <- if (any_trait(problem$kernel, "user")) user_slowdown else 1
    search$work <- search$work + slower * candidate$cost
  }
  if (!is.null(result$fit) && result$error <= search$best$error) {
    search$best <- result$fit
  }
  search
}

#' A problem with the functions that the search lends it
#' @param problem A problem.
#' @noRd
with_search <- function(problem) {
  replace(problem, c("find_fit", "normals"), list(find_fit, stats::rnorm))
}

#' Build a candidate, or rule it out
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Logical: may a coarse grid rule it out?
#' @return A list with `error`, `outcome`, and the `fit` if there is one.
#' @noRd
try_candidate <- function(problem, candidate, screen) {
  if (candidate$bytes > memory_budget() || any(candidate$torus > 2^30)) {
    outcome <- paste("over the memory budget:", format_bytes(candidate$bytes))
    return(list(error = NA_real_, outcome = outcome))
  }
  if (screen && !is.null(candidate$screen)) {
    estimate <- candidate$screen(problem)
    if (isTRUE(estimate > screening_margin * problem$tol)) {
      return(list(error = estimate, outcome = "not exact on a coarser grid"))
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
  negatives <- fit$embedding$negatives %||% 0
  c(
    if (fit$error <= problem$tol) "exact", fit[["failure"]],
    if (negatives > 0) sprintf("%.0f negative eigenvalues", negatives),
    "differs from the model"
  )[1]
}

#' The best fit of a search that found no exact one
#'
#' Of the cheap candidates that a coarse grid ruled out, the one nearest to
#' exact is built after all, if it may beat the best.
#' @param search List, from attempt().
#' @param problem A problem.
#' @noRd
settle <- function(search, problem) {
  estimates <- vapply(search$tried, `[[`, 0, "estimate")
  costs <- ifelse(is.na(estimates), Inf, vapply(search$tried, `[[`, 0, "cost"))
  limit <- max(fallback_cost[["any"]], fallback_cost[["times"]] * min(costs))
  hopeful <- which(estimates <= search$best$error & costs <= limit)
  if (length(hopeful) > 0) {
    chosen <- search$tried[[hopeful[which.min(estimates[hopeful])]]]
    search <- attempt(search, problem, chosen, screen = FALSE)
  }
  if (is.null(search$best$method)) {
    refuse_memory(problem, search$tried)
  }
  c(search$best, search["attempts"])
}

#' Raise the memory error for the smallest of some candidates
#' @param problem A problem.
#' @param candidates List of candidates, none of which can be built.
#' @noRd
refuse_memory <- function(problem, candidates) {
  smallest <- candidates[[which.min(vapply(candidates, `[[`, 0, "bytes"))]]
  what <- paste0(
    "Method \"", smallest$method, "\" on ", format(problem$places),
    if (!is.null(smallest$torus)) {
      paste(", with a torus of", format_size(smallest$torus), "nodes,")
    }
  )
  check_memory(smallest$bytes, what)
  abort("memory", what, " is past FFTW's limit of 2^30 nodes on an axis.")
}

#' The search's record as a data frame
#' @param attempts List of lists, one per attempt.
#' @noRd
attempt_table <- function(attempts) {
  column <- function(name, type) vapply(attempts, `[[`, type, name)
  data.frame(
    method = column("method", ""), torus = column("torus", ""),
    error = column("error", 0), outcome = column("outcome", "")
  )
}
