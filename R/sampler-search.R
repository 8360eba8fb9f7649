# The search builds candidates in turn until one is exact, and keeps a record of
# what happened to each.

#' The first exact recipe of a method, or else the best
#' @param problem A problem.
#' @param method A `field_method`, or its name.
#' @return A recipe with the search's `attempts` and, if it is not exact,
#'   whether any candidate was `left_out`.
#' @noRd
find_recipe <- function(problem, method) {
  if (is.character(method)) method <- as_method(method)
  problem <- with_search(problem)
  # The searches that this one starts inherit it.
  problem$patience <- method[["patience"]] %||% problem[["patience"]] %||% 1
  search <- run_search(problem, method)
  if (search$best$error <= problem$tol) {
    return(c(search$best, search["attempts"]))
  }
  c(settle(search, problem), search["left_out"])
}

#' The state of a search that has tried nothing yet
#' @return A list with:
#'   * `best`: the recipe with the smallest error so far;
#'   * `tried`: the candidates that have had their turn, each with the
#'     `estimate` of its error that ruled it out, or `NA`;
#'   * `attempts`: what became of each, for summaries;
#'   * `work`: the cost of those that were built;
#'   * `left_out`: whether any was passed over for the limit of work.
#' @noRd
new_search <- function() {
  list(
    best = new_recipe(error = Inf), tried = list(), attempts = list(), work = 0,
    left_out = FALSE
  )
}

#' Try a method's candidates in order of rank, until one is exact
#' @param problem A problem, from with_search().
#' @param method A `field_method`.
#' @return A search, as from new_search().
#' @noRd
run_search <- function(problem, method) {
  queue <- search_queue(method, problem)
  searching <- is_search(method)
  screen <- searching || length(queue) > 1
  progress <- new_progress("Setting up")
  search <- new_search()
  while (length(queue) > 0 && search$best$error > problem$tol) {
    first <- which.min(vapply(queue, `[[`, 0, "rank"))
    entry <- queue[[first]]
    queue <- queue[-first]
    is_candidate <- !is.null(entry[["build"]])
    if (!is_candidate) {
      queue <- c(queue, untried(expand_entry(entry, problem), search))
    } else if (searching && over_limit(search, entry, problem, method)) {
      search$left_out <- TRUE
    } else {
      done <- length(search$tried)
      if (done > 0) progress(done / (done + length(queue) + 1))
      search <- attempt(search, problem, entry, screen)
    }
  }
  search
}

#' Some entries of a queue, less the candidates that a search has tried
#' @param entries List of candidates, and of lists from listed().
#' @param search List, from new_search().
#' @noRd
untried <- function(entries, search) {
  tried <- unlist(lapply(search$tried, `[[`, "id"))
  Filter(function(entry) !isTRUE(entry[["id"]] %in% tried), entries)
}

#' What a search starts from: candidates, and methods that are yet to list
#' theirs, each with a `rank`
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
search_queue <- function(method, problem) {
  # A torus with an axis for time is for the whole field.
  may_mix <- !method_has(method$name, "whole") &&
    length(method$torus) <= place_axes(problem$places)
  mixed <- if (may_mix) method_table$mixed$candidates(method, problem)
  if (length(mixed) > 0) {
    with_ranks(mixed, seq_along(mixed))
  } else if (method$name == "auto") {
    auto_queue(problem)
  } else if (method$name == "fixed") {
    fixed_list(method, problem)
  } else {
    candidates <- method_candidates(method, problem)
    with_ranks(candidates, seq_along(candidates))
  }
}

#' Would a candidate take a search past its limit of work?
#' @param search List, from new_search().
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

#' A search that has tried one more candidate
#' @param search List, from new_search().
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Logical: may a coarse grid rule it out?
#' @noRd
attempt <- function(search, problem, candidate, screen) {
  result <- try_candidate(problem, candidate, screen)
  built <- !is.null(result$recipe)
  candidate$estimate <- if (built) NA_real_ else result$error
  search$tried <- c(search$tried, list(candidate))
  search$attempts <- c(search$attempts, list(list(
    method = candidate$method, error = result$error, outcome = result$outcome,
    torus = format_torus(problem, candidate) %||% candidate[["label"]] %||% ""
  )))
  if (built) {
    slowdown <- if (any_trait(problem$kernel, "user")) user_slowdown else 1
    search$work <- search$work + slowdown * candidate$cost
    if (result$error <= search$best$error) {
      search$best <- result$recipe
    }
  }
  search
}

#' A problem with the functions that the search lends it
#' @param problem A problem.
#' @noRd
with_search <- function(problem) {
  problem$find_recipe <- find_recipe
  problem$normals <- stats::rnorm
  problem
}

# FFTW's limit on the nodes of one axis.
longest_axis <- 2^30

#' Build a candidate, or rule it out
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Logical: may a coarse grid rule it out?
#' @return A list with `error`, `outcome`, and the `recipe` if there is one.
#' @noRd
try_candidate <- function(problem, candidate, screen) {
  too_long <- any(candidate$torus > longest_axis)
  if (candidate$bytes > memory_budget() || too_long) {
    outcome <- paste("over the memory budget:", format_bytes(candidate$bytes))
    return(list(error = NA_real_, outcome = outcome))
  }
  if (screen && !is.null(candidate$screen)) {
    estimate <- candidate$screen(problem)
    if (isTRUE(estimate > screening_margin * problem$tol)) {
      return(list(error = estimate, outcome = "not exact on a coarser grid"))
    }
  }
  recipe <- candidate$build(problem, candidate$torus)
  recipe$method <- candidate$method
  recipe$torus <- candidate$torus
  if (is.na(recipe$error)) {
    recipe$error <- Inf
  }
  outcome <- recipe_outcome(problem, recipe)
  list(error = recipe$error, outcome = outcome, recipe = recipe)
}

#' Why a recipe is, or is not, exact
#' @param problem A problem.
#' @param recipe A recipe.
#' @noRd
recipe_outcome <- function(problem, recipe) {
  negatives <- recipe$embedding$negatives %||% 0
  if (recipe$error <= problem$tol) {
    "exact"
  } else if (!is.null(recipe$failure)) {
    recipe$failure
  } else if (negatives > 0) {
    sprintf("%.0f negative eigenvalues", negatives)
  } else {
    "differs from the model"
  }
}

#' The best recipe of a search that found no exact one
#'
#' Of the cheap candidates that a coarse grid ruled out, the one nearest to
#' exact is built after all, if it may beat the best.
#' @param search List, from new_search().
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
