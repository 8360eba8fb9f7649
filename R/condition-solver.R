# Each field is conditioned by conjugate gradients on the law that it was drawn
# from. They are preconditioned by an inverse of the data's covariance: a dense
# one, which leaves one step or a few, or Vecchia's, which leaves one per digit.

#' A dense inverse
#' @param factor List, from dense_factor().
#' @param unit Number: the variance, or the largest semivariance.
#' @return A list like that of iterative_factor(), which says that it is
#'   `direct`.
#' @noRd
dense_inverse <- function(factor, unit) {
  innovation <- rep(unit, nrow(factor$first))
  innovation[factor$rest] <- diag(factor$upper)^2
  list(
    preconditioner = dual_operator(factor), fitter = factor$fitter,
    innovation = innovation, direct = TRUE
  )
}

#' Vecchia's inverse
#' @param system A kriging system with its factor.
#' @noRd
neighbour_inverse <- function(system) {
  dense <- system$back_end == "dense"
  c(if (dense) iterative_factor(system) else system$factor, direct = FALSE)
}

#' The inverse to take if the law of the fields is the model's
#' @inheritParams neighbour_inverse
#' @param routes List, from conditioning_routes().
#' @noRd
first_inverse <- function(system, routes) {
  if (system$back_end == "dense" && !routes$iterative) {
    dense_inverse(system$factor, system$frame$unit)
  } else {
    neighbour_inverse(system)
  }
}

#' The inverse for an approximate law of few data. With its own covariance of
#' them, the law is solved in one step.
#' @param job List, from conditioning_job().
#' @param law List, from chosen_law().
#' @noRd
drawn_inverse <- function(job, law) {
  system <- job$system
  covariance <- drawn_data_covariance(law$pieces, system$data)
  factor <- if (!is.null(covariance)) dense_factor(system, covariance)
  if (is.null(factor) && model_inverse_pays(system)) {
    factor <- system$factor
  }
  if (is.null(factor)) {
    return(neighbour_inverse(system))
  }
  dense_inverse(factor, system$frame$unit)
}

#' The covariance matrix of the data as some pieces draw them, or `NULL` if that
#' is not known
#' @param pieces List of pieces.
#' @param data The data of a kriging system.
#' @noRd
drawn_data_covariance <- function(pieces, data) {
  unknown <- vapply(pieces, function(piece) {
    !is.null(piece$approximation) && is.null(piece$among)
  }, NA)
  if (any(unknown)) {
    return(NULL)
  }
  Reduce(`+`, lapply(pieces, function(piece) {
    exact <- is.null(piece$among)
    if (exact) sample_matrix(piece$kernel, data) else piece$among()
  }))
}

# On a grid of fewer nodes than this, a step costs little either way.
least_costed_nodes <- 2^14

#' Is the model's own dense inverse a better preconditioner of an approximate
#' law than Vecchia's? It saves a third of the steps, and more among components.
#' @param system A dense kriging system.
#' @noRd
model_inverse_pays <- function(system) {
  places <- system$frame$places
  nodes <- max(field_size(places), least_costed_nodes)
  step <- unit_costs[["solver_node"]] * nodes
  inverse <- 2 * unit_costs[["solver_pair"]] * nrow(system$data$points)^2
  system$choice == "dense" || has_components(places) || step > inverse
}

# What the solver leaves adds its square to the variance. This share per datum
# keeps that under a hundredth of any variance above `least_variance`.
solver_share <- 1e-10

# What it leaves is not linear in the noise, though, so fewer data, which are
# cheap, go further. The aim falls as the ninth power of their number, from 1
# at 50,000 down to the square of what a solve can reach.
thorough_solves <- c(count = 5e4, power = 9, aim = 1e-18)

# No draw fails for being short of a tolerance below this.
least_solver_tolerance <- 1e-9

# The preconditioner's norm may understate the residual so many times.
understated_residual <- 4

# The many steps of an iterative solve leave up to so many times the rounding.
steps_rounding <- 1e3

#' How far each field's equations are solved: the `tolerance` and the `aim` of
#' kriging_operator(), and the `error` that this leaves
#' @inheritParams drawn_inverse
#' @param inverse List, as from dense_inverse().
#' @noRd
solver_limits <- function(job, law, inverse) {
  count <- nrow(job$system$data$points)
  if (law$product$exact) {
    tolerance <- min(job$prior$tol, default_tol) / (2 * understated_residual)
    aim <- if (count > very_many_data) tolerance else tolerance^2
    error <- understated_residual * tolerance
  } else {
    aim <- (count / thorough_solves[["count"]])^thorough_solves[["power"]]
    aim <- min(max(aim, thorough_solves[["aim"]]), solver_share * count)
    tolerance <- max(aim, least_solver_tolerance)
    error <- understated_residual * aim
  }
  if (!inverse$direct) {
    error <- error + steps_rounding * rounding
  }
  list(tolerance = tolerance, aim = aim, error = error)
}

# The misfit that is left at a datum that fields must pass through, as a share
# of the standard deviation.
passing_misfit <- 3e-7

#' The operator from latent values to the kriging residual at the places
#' @inheritParams solver_limits
#' @param limits List, from solver_limits().
#' @noRd
residual_operator <- function(job, law, inverse, limits) {
  system <- job$system
  misfit <- if (all(is.na(job$value))) {
    largest_scale
  } else {
    passing_misfit * sqrt(system$frame$unit)
  }
  kriging <- kriging_operator(
    system, inverse, law$product, limits$tolerance, dual = FALSE,
    aim = limits$aim, misfit = misfit
  )
  trend <- NULL
  if (!is.null(job$design)) {
    trend <- matrix_operator(-field_drift(system, job$design, job$prior$where))
  } else if (ncol(system$basis) > 0) {
    trend <- repeat_operator(law$to_places$rows)
    trend$gain <- -1
  }
  both <- bound_operators(list(law$to_places, trend), down = FALSE)
  chain_operator(kriging, both)
}

# A datum is crowded if others leave it less than this share of its variance.
crowded_share <- 1e-6

#' Refuse now, and not at some draw, equations that steps cannot solve
#' @param tree A part: the conditional sampler's.
#' @param shares Double vector: what earlier data leave of each one's variance.
#' @noRd
check_solvable <- function(tree, shares) {
  if (min(shares) < crowded_share) {
    draw_tree(tree, list(key = 1:8, first = 1), 4)
  }
}
