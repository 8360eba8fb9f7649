#' The automatic choice of method
#'
#' `"auto"` tries methods in stages, cheapest first within each, and returns the
#' first that is exact. Large attempts are first tried on a coarse grid, which
#' rules most failures out for almost nothing. The choice depends on the model,
#' the places, `tol` and the memory budget, and never on timings.
#' `summary(sampler)$tried` lists the attempts.
#'
#' On a grid, the stages are:
#' 1. Cholesky if the grid is tiny, and [standard][method_standard] embedding on
#'    the smallest torus, which is below `2 * N` for a short range.
#' 2. Standard and [window][method_window] embedding on tori up to a quarter
#'    wider.
#' 3. In 1-D and 2-D, [split][method_split] embedding, and whatever else is sure
#'    to work for less.
#' 4. The terms of a sum, each by its own method. Summaries call this `"sum"`.
#' 5. Larger tori; [cut-off][method_cutoff], [optimal][method_optimal] and, in
#'    3-D, split embedding; and [Cholesky][method_cholesky]. Attempts that would
#'    take over half a minute, and a hundred times the first, are left out.
#'
#' A model with a [variogram_fbm()] gets [intrinsic][method_intrinsic]
#' embedding, which a stationary model never does. Up to 10,000 scattered points
#' get Cholesky. More get [turning bands][method_bands], if `approximate =
#' TRUE`.
#'
#' @return An object of class `field_method`, for [field_sampler()].
#' @family methods
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 64)
#' summary(field_sampler(model, field_grid(c(128, 128)), method_auto()))
#' @export
method_auto <- function() {
  new_method("auto")
}

# A Cholesky factor of more scattered points takes many minutes.
most_dense_points <- 10000

#' The candidates of the automatic choice. Later stages are functions, so that
#' easy models do not pay for listing them.
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
auto_candidates <- function(method, problem) {
  dense <- dense_candidates(list(name = "cholesky"), problem)
  if (is.null(problem$dim)) {
    many <- length(unmasked(problem$places)) > most_dense_points &&
      !problem$intrinsic && problem$kernel$axes > 1
    return(if (many) bands_candidates(method_bands(), problem) else dense)
  }
  if (problem$intrinsic) {
    first <- applicable(method_intrinsic(), problem)
    whole <- by_cost(c(first, affordable(dense, first[[1]])))
    return(append(whole, sum_candidates(problem), min(6, length(whole))))
  }
  standard <- standard_candidates(method, problem)
  c(
    cheaper_than(dense, standard[[1]]), standard[1],
    function() later_stages(problem, standard, dense)
  )
}

#' Stages 2 to 5 of the automatic choice
#' @param problem A problem on a grid.
#' @param standard,dense Lists of candidates.
#' @noRd
later_stages <- function(problem, standard, dense) {
  first <- standard[[1]]
  plain <- by_cost(c(standard[-1], applicable(method_window(), problem)))
  widest <- fast_size(2.5 * problem$dim)
  compact <- vapply(plain, function(x) all(x$torus <= widest), NA)
  c(plain[compact], function() {
    split <- affordable(applicable(method_split(), problem), first)
    early <- seq_along(split) <= if (length(problem$dim) < 3) 2 else 0
    # A model of compact support is sure to embed on the last standard torus.
    sure <- c(dense, if (all_compact(problem$kernel)) utils::tail(standard, 1))
    sure <- by_cost(cheaper_than(sure, c(split, list(first))[[1]]))
    c(sure, split[early], sum_candidates(problem), function() {
      optimal <- applicable(method_optimal(max_iterations = 80), problem)
      # On a large torus a failure is dear, and a coarse grid may miss it.
      optimal <- c(optimal[1], cheaper_than(optimal[-1], list(cost = 5e9)))
      rest <- c(
        plain[!compact], split[!early], dense, optimal,
        applicable(method_cutoff(), problem)
      )
      by_cost(affordable(rest, first))
    })
  })
}

#' Does every term vanish beyond some distance?
#' @param kernel A kernel.
#' @noRd
all_compact <- function(kernel) {
  all(is_white(kernel) | vapply(kernel$terms, function(term) {
    any(vapply(term$factors, is_compact, NA))
  }, NA))
}

#' A method's candidates, or one that records why it has none
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
applicable <- function(method, problem) {
  tryCatch(
    method_candidates(method, problem),
    circembed_error_method = function(e) {
      refused <- new_candidate(method$name, NULL, NULL, bytes = Inf, cost = 0)
      list(c(refused, list(refusal = e)))
    }
  )
}

#' The candidates that cost less than another
#' @param candidates List of candidates.
#' @param other A candidate.
#' @noRd
cheaper_than <- function(candidates, other) {
  Filter(function(candidate) candidate$cost < other$cost, candidates)
}

#' The candidates that would not keep the user waiting unduly
#' @param candidates List of candidates.
#' @param first A candidate: the simplest.
#' @noRd
affordable <- function(candidates, first) {
  cheaper_than(candidates, list(cost = max(3e10, 100 * first$cost)))
}

#' The candidate that gives each term its own method, if there are several
#' @param problem A problem on a grid.
#' @noRd
sum_candidates <- function(problem) {
  white <- is_white(problem$kernel)
  if (length(white) < 2 || all(white)) {
    return(list())
  }
  build <- function(problem, torus) sum_fit(problem)
  list(new_candidate("sum", NULL, build, bytes = 0, cost = 0))
}

#' Draw each term by itself. Their errors add up to a bound for the sum's.
#' @param problem A problem on a grid.
#' @noRd
sum_fit <- function(problem) {
  kernel <- problem$kernel
  white <- is_white(kernel)
  piece <- problem
  piece$tol <- problem$tol / sum(!white)
  if (problem$intrinsic) {
    # An error in a covariance can count twice in the semivariogram.
    piece$variance <- error_unit(problem) / 2
  }
  fits <- lapply(which(!white), function(i) {
    piece <- with_kernel(piece, keep_terms(kernel, i))
    fit <- search_candidates(piece, auto_candidates(method_auto(), piece))
    list(
      parts = fit_parts(piece, fit), error = fit$error,
      probes = fit$details$probes,
      label = paste(c(fit$method, format_torus(piece, fit)), collapse = " ")
    )
  })
  list(
    parts = c(
      unlist(lapply(fits, `[[`, "parts"), recursive = FALSE),
      nugget_parts(kernel)
    ),
    error = sum(vapply(fits, `[[`, 0, "error")), anchored = problem$intrinsic,
    details = list(
      terms = vapply(fits, `[[`, "", "label"),
      probes = unique(unlist(lapply(fits, `[[`, "probes")))
    )
  )
}
