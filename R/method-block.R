#' Block-circulant embedding
#'
#' Uses Fourier transforms along some axes only. That leaves, for each
#' frequency, a covariance matrix across the other axes and any variables, which
#' is factored as by [method_cholesky()]. It serves:
#' * several variables that are not a [cov_coregionalised()] model, such as a
#'   [cov_multi_matern()];
#' * models of space and time that are not separable, at uneven times on a grid,
#'   or at even times at stations;
#' * thin grids, where the range far exceeds one short axis;
#' * grids on the sphere, whose parallels are circles already. That is exact for
#'   any range if the spacing in longitude divides 360 degrees.
#'
#' With `n` values across the dense axes, each frequency takes memory in
#' proportion to at most `n^2`, and set-up time to `n^3`. A few hundred are
#' quick.
#'
#' The error is a bound for every pair of values. A small change in the model
#' makes only a small change in the field of a seed.
#'
#' @param torus `NULL` to search, or integers, one or one per axis that is
#'   transformed: the nodes of the torus.
#' @param dense `NULL` to choose, or the axes that are not transformed: numbers,
#'   or any of `"x"`, `"y"`, `"z"` and `"time"`. Variables, uneven times,
#'   scattered places and latitudes never are, and need not be named.
#' @return An object of class `field_method`, for [field_sampler()].
#' @references Chan and Wood (1999), Simulation of stationary Gaussian vector
#'   fields. \doi{10.1023/A:1008903804954}
#'
#'   Cuevas, Allard and Porcu (2020), Fast and exact simulation of Gaussian
#'   random fields defined on the sphere cross time.
#' @family methods
#' @examples
#' reservoir <- field_grid(c(60, 60, 12), spacing = c(50, 50, 1))
#' field_sampler(cov_spherical(900), reservoir, method_block(dense = "z"))
#' @export
method_block <- function(torus = NULL, dense = NULL) {
  if (is.character(dense)) {
    dense <- vapply(dense, check_choice, "", "dense", c(axis_names, "time"))
  } else if (!is.null(dense)) {
    dense <- check_count(dense, "dense", 1, 4, lengths = 0:4)
  }
  new_method("block", torus, dense = unname(dense))
}

#' The candidates of block embedding, cheapest first
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
block_candidates <- function(method, problem) {
  choices <- transformed_axes(problem, method[["dense"]], method$torus)
  candidates <- lapply(choices, function(along) {
    layout <- block_layout(problem, along)
    lapply(block_tori(layout, method$torus), block_candidate, layout)
  })
  candidates <- by_cost(unlist(candidates, recursive = FALSE))
  cheaper_than(candidates, allowed_work(candidates[[1]], work_limit))
}

#' The sets of axes that may be transformed
#' @param problem A problem.
#' @param dense,torus The method's settings.
#' @noRd
transformed_axes <- function(problem, dense, torus) {
  axes <- block_axes(problem)
  places <- problem$places
  all_names <- c(
    axis_names[seq_len(place_axes(places))],
    if (!is.null(places[["times"]])) "time"
  )
  named <- if (is.character(dense)) dense else all_names[dense]
  if (!all(named %in% all_names)) {
    abort_argument("dense", paste("among the axes", toString(all_names)), dense)
  }
  free <- which(!is.na(axes$column) & !axes$names %in% named)
  sizes <- if (is.null(dense)) seq_along(free) else length(free)
  sizes <- sizes[sizes %in% 1:3]
  if (length(sizes) == 0) {
    abort_method(
      "block", "1 to 3 axes to transform, of a grid or ",
      "of even times, and has ", length(free), ". Use \"auto\"",
      if (!is.null(dense)) ", or change `dense`", "."
    )
  }
  if (length(torus) > 1) {
    sizes <- length(check_count(torus, "torus", lengths = c(1, sizes)))
  }
  unlist(recursive = FALSE, lapply(sizes, function(size) {
    utils::combn(length(free), size, function(i) free[i], simplify = FALSE)
  }))
}

#' The user's torus, or ever larger ones
#' @param layout List, from block_layout().
#' @param given `NULL`, or a numeric vector.
#' @noRd
block_tori <- function(layout, given) {
  if (!is.null(given)) {
    return(list(given_block_torus(layout, given)))
  }
  stationary <- list(kernel = change_basis(layout$kernel, layout$steps))
  tori <- torus_ladder(stationary, minimal_torus(layout))
  tori <- lapply(tori, closed_torus, layout = layout)
  least <- least_block_torus(layout)
  if (!is.null(layout[["turn"]])) {
    # Lags beyond the far side of the sphere come closer again.
    tori <- Filter(function(torus) {
      torus[1] * layout$turn < 2 * pi || isTRUE(torus[1] == layout$period)
    }, tori)
  }
  if (!is.null(layout[["period"]])) {
    whole_circle <- c(layout$period, least[-1])
    tori <- c(tori, list(whole_circle))
  }
  unique(c(list(least), tori))
}

#' Check the user's torus, and give it a size for each transformed axis
#' @param layout List, from block_layout().
#' @param given Numeric vector.
#' @noRd
given_block_torus <- function(layout, given) {
  needed <- minimal_torus(layout)
  given <- rep_len(given, length(needed))
  # A torus that closes round the sphere holds every lag, however small it is.
  if (!is.null(layout[["period"]]) && given[1] %% layout$period == 0) {
    needed[1] <- given[1]
  }
  require_torus(given, needed)
  given
}

#' One block embedding
#' @param torus Numeric vector.
#' @param layout List, from block_layout().
#' @noRd
block_candidate <- function(torus, layout) {
  shape <- block_shape(layout, torus)
  stored <- block_length(shape)
  nodes <- prod(torus)
  work <- c(
    block = 1, torus_node = layout$sites * nodes,
    block_pair_node = layout$sites^2 / 2 * nodes,
    block_cube = stored * block_width(shape)
  )
  arrays <- layout$sites + 8 # four for each of two threads
  # The whole of each parallel is sure to embed, and needs no trial.
  whole_circle <- length(torus) == 1 && identical(torus, layout[["period"]])
  screen <- function(problem) coarse_block_error(problem, layout, torus)
  candidate <- new_candidate(
    "block", NULL, function(problem, ...) block_recipe(problem, layout, torus),
    bytes = 8 * (3 * stored + arrays * nodes + 3 * prod(layout$axes$dim)),
    cost = sum(unit_costs[names(work)] * work),
    screen = if (!whole_circle) screen, label = format_block(layout, torus)
  )
  candidate$sites <- layout$sites
  candidate
}

#' A block embedding in words
#' @inheritParams block_candidate
#' @noRd
format_block <- function(layout, torus) {
  paste0(
    format_size(torus), " along ", toString(layout$axes$names[layout$along]),
    ", by ", format_size(layout$sites)
  )
}

#' The part of a block spectrum, with its `error` relative to the problem's
#' @param problem A problem.
#' @param layout List, from block_layout().
#' @param torus Numeric vector.
#' @param points Double matrix: the sites.
#' @param slot Integer vector, as for block_part().
#' @noRd
factored_block <- function(problem, layout, torus, points,
                           slot = seq_len(nrow(points))) {
  unit <- problem$variance
  if (problem$intrinsic) {
    # On the sphere, a constant as large as any semivariance makes a covariance.
    farthest <- kernel_values(layout$kernel, c(2 * earth_radius, 0, 0))
    level <- list(
      variance = unit - farthest, factors = list(constant_factor(3))
    )
    layout$kernel$terms <- c(layout$kernel$terms, list(level))
    probes <- spread_over(seq_len(field_size(problem$places)), 100)
    unit <- points_unit(problem$kernel, problem_points(problem, probes)) / 2
  }
  least <- least_shift(problem, unit)
  factored <- block_part(block_request(layout, torus, points), least, slot)
  list(part = factored$part, error = factored$error / unit)
}

# A trial takes so many of the sites.
coarse_sites <- 10

#' The error on a coarser torus with fewer sites, or `NULL` if that would save
#' little
#' @inheritParams factored_block
#' @noRd
coarse_block_error <- function(problem, layout, torus) {
  points <- site_points(problem, layout)
  some <- unique(round(seq(1, nrow(points), length.out = coarse_sites)))
  trial <- function(coarse) {
    layout$dim <- rep(1, length(coarse))
    layout$steps <- t(t(layout$steps) * torus / coarse)
    layout$turn <- (layout[["turn"]] %||% 0) * torus[1] / coarse[1]
    factored_block(problem, layout, coarse, points[some, , drop = FALSE])$error
  }
  trial_error(problem, torus, trial, saving = (nrow(points) / length(some))^2)
}

#' Build a block embedding
#' @inheritParams factored_block
#' @noRd
block_recipe <- function(problem, layout, torus) {
  points <- site_points(problem, layout)
  # In this order the later columns of a factor are small wherever rounding
  # matters to them.
  dense <- Filter(function(n) n > 1, layout$axes$dim[-layout$along])
  turns <- coarse_to_fine(
    lattice_points(lapply(if (length(dense) > 0) dense else 1, seq_len))
  )
  factored <- factored_block(
    problem, layout, torus, points[turns, , drop = FALSE], turns
  )
  new_recipe(
    parts = list(picked_part(factored$part, block_order(problem, layout))),
    error = factored$error, anchored = problem$intrinsic,
    failure = "matrices that are not positive",
    details = list(blocks = format_block(layout, torus))
  )
}
