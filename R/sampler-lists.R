# What a list of methods is made of. "auto" has one list (sampler-auto.R), and
# named methods have another (sampler-fixed.R). Both use this file, so it must
# hold no preference among methods.

#' One method of a list
#' @param method String, or a function of the problem that gives more entries.
#' @param odds Number, or a function of its candidates that gives one for each:
#'   what their cost is multiplied by, to rank them. `NA` leaves one out.
#' @param least Number: no rank is lower. Listing candidates takes time, so it
#'   waits until the search has come so far.
#' @param last_resort Logical: is it tried even past the limit of work?
#' @param settings Named list: the settings that are not the method's defaults.
#' @noRd
listed <- function(method, odds = 1, least = 0, last_resort = FALSE,
                   settings = list()) {
  list(
    method = method, odds = odds, rank = least, last_resort = last_resort,
    settings = settings
  )
}

#' The candidates of a method in a list, each with an `id`; none if it does not
#' apply
#' @param name String: the method.
#' @param problem A problem.
#' @inheritParams listed
#' @noRd
offered_candidates <- function(name, problem, settings = list()) {
  method <- default_method(name)
  method[names(settings)] <- settings
  candidates <- tryCatch(
    if (is.null(method_lack(name, problem))) {
      method_table[[name]]$candidates(method, problem)
    },
    circembed_error_method = function(e) list()
  )
  lapply(seq_along(candidates), function(i) {
    c(candidates[[i]], id = paste(name, i))
  })
}

#' What an entry of a list stands for: its method's candidates, with their
#' ranks, or further entries
#' @param entry List, from listed().
#' @param problem A problem.
#' @noRd
expand_entry <- function(entry, problem) {
  if (is.function(entry$method)) {
    return(entry$method(problem))
  }
  candidates <- offered_candidates(entry$method, problem, entry$settings)
  candidates <- lapply(candidates, c, last_resort = entry$last_resort)
  odds <- if (is.function(entry$odds)) entry$odds(candidates) else entry$odds
  ranks <- odds * vapply(candidates, `[[`, 0, "cost")
  with_ranks(candidates[!is.na(ranks)], ranks[!is.na(ranks)])
}

#' Candidates, each with its `rank`. The search tries the lowest first.
#' @param candidates List of candidates.
#' @param ranks Numeric vector, one per candidate.
#' @noRd
with_ranks <- function(candidates, ranks) {
  for (i in seq_along(candidates)) {
    candidates[[i]]$rank <- ranks[[i]]
  }
  candidates
}
