#' Split embedding
#'
#' For long ranges and smooth models. It filters out the lowest frequencies, and
#' draws them from a small dense factor. The rest embeds on a small
#' [torus][method_standard], which [circulant_embedding()] shows. Any model will
#' do, even a [cov_function()] or a [cov_multi_matern()] of a few variables.
#' `vignette("how-it-works")` derives the method and its error.
#'
#' @section Limits:
#' The spectrum must be smooth outside the frequencies that are filtered out.
#' * [cov_bessel()] has an edge in its spectrum at `1 / scale`, which the filter
#'   must take in. In 2-D that stops at a `scale` of about 1/200 of the grid's
#'   side; `"auto"` then adds up waves.
#' * [cov_spherical()] and [cov_wendland()] with a `scale` near the grid's size,
#'   and [cov_separable()] models, have no such spectrum; `"auto"` has other
#'   ways to draw them.
#' * In 3-D the dense step needs a torus of 3 or 4 times the grid's side to stay
#'   small, and set-up takes seconds to minutes. [method_multilevel()] is much
#'   quicker, for the families that it takes.
#'
#' @inheritParams method_standard
#' @inherit method_standard return
#' @family methods
#' @examples
#' model <- cov_matern(nu = 2.5, scale = 2)
#' sampler <- field_sampler(model, field_grid(c(128, 128), extent = 1), "split")
#' sampler
#' plot(simulate(sampler))
#' @export
method_split <- function(torus = NULL) {
  new_method("split", torus)
}

# The most rows of one dense block.
largest_block <- 2500

# The margins of the tori that are tried, as multiples of the narrowest; and the
# fewest nodes in a margin.
margin_steps <- c(1, 1.5, 2, 3, 5, 8)
least_margin <- 8

# On each torus, the filter takes in these multiples of the model's passband.
passband_steps <- c(1, 1.25, 1.7, 2.5)

# Only so many of the cheapest candidates are offered.
most_splits <- 16

#' The candidates of split embedding, cheapest first
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
split_candidates <- function(method, problem) {
  if (!is.null(problem$kernel$sd)) {
    view <- variables_problem(problem, method$torus)
    return(lapply(split_candidates(method, view), viewed_candidate, view))
  }
  given <- problem$given_torus
  if (!is.null(given)) {
    require_torus(given, problem$dim + 1, "a short-range part")
  }
  tori <- if (is.null(given)) split_tori(problem) else list(given)
  candidates <- unlist(recursive = FALSE, lapply(tori, function(torus) {
    width <- .Call(C_passband, list(
      kernel = problem$kernel, margin = torus - problem$dim,
      steepness = filter_steepness(problem)
    ))
    lapply(passband_steps, function(step) {
      split_candidate(problem, torus, step * width)
    })
  }))
  blocks <- vapply(candidates, `[[`, 0, "block")
  if (min(blocks) > largest_block) {
    abort(
      if (is.null(given)) "method" else "torus",
      "Method \"split\" would need a dense block of ", round(min(blocks)),
      " rows for this model and grid, and stops at ", largest_block, ". Use ",
      if (!is.null(given)) "a larger `torus`, or ", "\"auto\"."
    )
  }
  utils::head(by_cost(candidates[blocks <= largest_block]), most_splits)
}

#' Tori whose margins are round in the model's metric, from narrow to wide
#' @param problem A problem on a grid.
#' @noRd
split_tori <- function(problem) {
  ranges <- axis_ranges(problem$kernel)
  sides <- problem$dim / ranges
  middle <- exp(mean(log(sides)))
  # A long, thin grid also gets margins in proportion to its longest side.
  margins <- outer(c(middle, max(sides) / 16), margin_steps)
  # Here and below, a little slack keeps rounding from changing the choice.
  margins <- margins[margins >= 0.999 * middle]
  unique(lapply(sort(margins), function(margin) {
    nodes <- floor(margin * ranges + 1e-6)
    fast_size(problem$dim + pmax(nodes, least_margin))
  }))
}

#' One split embedding, with the rows of its largest dense `block`
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
split_candidate <- function(problem, torus, width) {
  margin <- torus - problem$dim
  periods <- filter_steepness(problem)^2 * (width + 1) / pi *
    problem$dim / margin
  # An estimate of the dense nodes per axis that so many periods will need.
  nodes <- pmin(problem$dim, 0.85 * periods + 12)
  blocks <- if (problem$even) 2^length(torus) else 2
  count <- problem[["variables"]] %||% 1
  block <- count * prod(nodes) / blocks
  wide <- filter_torus(problem, margin)
  stored <- stored_length(wide, problem$even) * count * (count + 1) / 2
  work <- c(
    split = 1, torus_node = count * prod(torus), filtered_value = stored,
    split_block_cube = blocks * block^3
  )
  bases_cost <- sum(problem$dim * nodes * (unit_costs[["basis_entry"]] + nodes))
  candidate <- new_candidate(
    "split", torus,
    function(problem, torus) split_recipe(problem, torus, width),
    bytes = count^2 * torus_bytes(problem, wide, 7) + 8 * 6 * blocks * block^2 +
      8 * 4 * sum(nodes * problem$dim),
    cost = sum(unit_costs[names(work)] * work) + bases_cost,
    screen = function(problem) {
      trial <- function(problem, torus) high_recipe(problem, torus, width)
      coarse_error(problem, torus, trial) %||% trial(problem, torus)$error
    }
  )
  c(candidate, block = block)
}

#' Build a split embedding
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param width Numeric vector, as from passband().
#' @noRd
split_recipe <- function(problem, torus, width) {
  high <- high_recipe(problem, torus, width)
  low <- .Call(C_low_frequencies, list(
    filter = high$filter, low = high$low,
    variables = problem[["variables"]] %||% 1,
    negligible = 1e-4 * problem$tol * problem$variance
  ))
  new_recipe(
    embedding = high$embedding, parts = c(high$parts, list(expanded_part(low))),
    error = high$error + low$error / problem$variance,
    details = list(
      "dense nodes" = format_size(vapply(low$bases, ncol, 0)),
      rank = sum(vapply(low$blocks, function(block) ncol(block$factor), 0)),
      probes = "the smooth part's error is measured on its worst nodes"
    )
  )
}
