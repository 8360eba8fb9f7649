# The search builds candidates in turn until one is exact, and keeps a record of
# what happened to each.

#' The first exact fit of a method, or else the best, with its `attempts`
#' @param problem A problem.
#' @param method A `field_method`, or its name.
#' @noRd
find_fit <- function(problem, method) {
  method <- as_method(method)
  problem <- with_search(problem)
  mixed <- mixing_candidates(method, problem)
  auto <- method$name == "auto" && length(mixed) == 0
  stages <- if (auto) {
    kind <- problem_kind(problem)
    Filter(function(stage) stage$kind == kind, auto_stages)
  } else {
    list(stage(NULL, function(...) {
      if (length(mixed) > 0) mixed else method_candidates(method, problem)
    }))
  }
  # The searches that this one starts inherit these.
  problem$settled <- any(problem$settled, method[["settled"]])
  problem$patience <- method[["patience"]] %||% problem$patience %||% 1
  offer <- new_offers(problem)
  progress <- new_progress("Setting up")
  search <- list(best = list(error = Inf), wasted = 0)
  for (i in seq_along(stages)) {
    candidates <- stages[[i]]$candidates(offer, problem)
    for (j in seq_along(candidates)) {
      if (length(search$tried) > 0) {
        progress((i - 1 + j / (length(candidates) + 1)) / length(stages))
      }
      search <- if (auto) {
        auto_attempt(search, problem, candidates[[j]], offer)
      } else {
        attempt(search, problem, candidates[[j]], length(candidates) > 1)
      }
      if (search$best$error <= problem$tol) {
        return(c(search$best, search["attempts"]))
      }
    }
  }
  c(settle(search, problem), search["left_out"])
}

#' The ways to draw a problem's separable terms by a method, if it has any
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
mixing_candidates <- function(method, problem) {
  # A torus with an axis for time is for the whole field.
  if (!is.null(problem[["unmixed"]]) && !method_has(method$name, "whole") &&
    length(method$torus) <= place_axes(problem$places)) {
    method_traits("mixed")$candidates(method, problem)
  }
}

#' A search with one more candidate of "auto", after any that go ahead of it
#' @inheritParams attempt
#' @param offer Function, from new_offers().
#' @noRd
auto_attempt <- function(search, problem, candidate, offer) {
  ahead <- challengers(offer, problem, candidate$cost / challenge_margin)
  for (one in untried(c(ahead, list(candidate)), search)) {
    limit <- problem$patience * max(
      patience[["failures"]],
      patience[["failures_times_simplest"]] * search$tried[[1]]$cost
    )
    if (search$wasted > limit && !isTRUE(one[["last_resort"]])) {
      return(replace(search, "left_out", TRUE))
    }
    search <- attempt(search, problem, one, screen = TRUE)
    if (search$best$error <= problem$tol) {
      break
    }
  }
  search
}

#' A problem with the functions that the search lends it
#' @param problem A problem.
#' @noRd
with_search <- function(problem) {
  replace(problem, c("find_fit", "normals"), list(find_fit, stats::rnorm))
}

#' A function of a method's name and settings that lists its candidates
#'
#' It asks each method once, and only when a stage needs it. A method that does
#' not apply gives one candidate, which records why.
#' @param problem A problem.
#' @noRd
new_offers <- function(problem) {
  offers <- new.env()
  function(name, ...) {
    if (is.null(offers[[name]])) {
      constructor <- method_traits(name)$constructor %||%
        function() new_method(name)
      candidates <- tryCatch(
        method_candidates(constructor(...), problem),
        circembed_error_method = function(e) {
          refused <- new_candidate(name, NULL, NULL, bytes = Inf, cost = 0)
          list(c(refused, list(refusal = e)))
        }
      )
      assign(name, envir = offers, lapply(seq_along(candidates), function(i) {
        c(candidates[[i]], id = paste(name, i))
      }))
    }
    offers[[name]]
  }
}

#' The candidates that a search has not yet tried
#' @param candidates List of candidates.
#' @param search List, from attempt().
#' @noRd
untried <- function(candidates, search) {
  tried <- unlist(lapply(search$tried, `[[`, "id"))
  Filter(function(candidate) !isTRUE(candidate[["id"]] %in% tried), candidates)
}

#' A search with one more candidate
#' @param search List: the `best` fit so far, the candidates `tried`, each with
#'   the `estimate` that ruled it out or `NA`, the record of `attempts`, and the
#'   cost that was `wasted` on those that were built.
#' @inheritParams try_candidate
#' @noRd
attempt <- function(search, problem, candidate, screen) {
  result <- try_candidate(problem, candidate, screen)
  candidate$estimate <- if (is.null(result$fit)) result$error else NA_real_
  search$tried <- c(search$tried, list(candidate))
  if (!is.null(result$fit)) {
    slower <- if (any_trait(problem$kernel, "user")) user_slowdown else 1
    search$wasted <- search$wasted + slower * candidate$cost
  }
  search$attempts <- c(search$attempts, list(list(
    method = candidate$method, error = result$error, outcome = result$outcome,
    torus = format_torus(problem, candidate) %||% candidate[["label"]] %||% ""
  )))
  if (!is.null(result$fit) && result$error <= search$best$error) {
    search$best <- result$fit
  }
  search
}

#' Build a candidate, or rule it out
#' @param problem A problem.
#' @param candidate A candidate.
#' @param screen Logical: may a coarse grid rule it out?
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
  limit <- max(
    patience[["fallback"]], patience[["times_cheapest"]] * min(costs)
  )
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
