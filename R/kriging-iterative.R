# The iterative back end, whose time and memory grow as the data do. Each datum
# is predicted from its nearest earlier ones (Vecchia 1988). That approximates
# the likelihood, and preconditions conjugate gradients on the whole system. The
# solver itself is in src/operator/operator-kriging.c.

# With half as many neighbours, a solve takes more than twice the steps.
preconditioner_neighbours <- 40

# The bytes per datum of a solve: its neighbours, its block and the solver.
solver_bytes <- 2000

# A solver that needs more steps is as good as singular.
most_steps <- 500

#' A system that knows the nearest earlier data of those that are predicted
#' @param system A kriging system.
#' @param most Integer: the neighbours of each.
#' @param count Number of data to predict. A quarter of them are the coarsest,
#'   which say most about the range.
#' @noRd
with_neighbours <- function(system, most, count = Inf) {
  points <- system$data$points
  predicted <- seq_len(nrow(points))
  if (count < length(predicted)) {
    predicted <- sort(
      union(seq_len(count / 4), spread_over(predicted, 0.75 * count))
    )
  }
  if (system$frame$intrinsic) {
    predicted <- predicted[-1] # the first datum only sets the level
  }
  check_memory(
    50 * most * length(predicted),
    paste("Finding the neighbours of", length(predicted), "data")
  )
  wanted <- points[predicted, , drop = FALSE]
  before <- as.integer(predicted)
  near <- nearest_rows(points, system$shape, most, wanted, before)
  system$neighbours <- list(
    most = most, predicted = before, points = wanted,
    chosen = list(counts = diff(near$start), column = near$column)
  )
  system
}

# The neighbours of a datum in a likelihood, unless others are asked for.
likelihood_neighbours <- 30

#' system_whiten() of an iterative system
#' @inheritParams system_whiten
#' @noRd
iterative_whiten <- function(system, columns) {
  near <- system$neighbours %||%
    with_neighbours(system, likelihood_neighbours)$neighbours
  data <- system$data
  rows <- neighbour_rows(
    system$frame$kernel, data$points, system$shape, near$most,
    system$frame$unit, wanted = near$points, before = near$predicted,
    chosen = near$chosen, error = data$error_variance, sample = data$sample
  )
  weights <- rows_operator("sparse", rows, nrow(columns))
  errors <- columns[near$predicted, , drop = FALSE] -
    apply_operator(weights, columns)
  sd <- sqrt(rows$variance)
  if (all(sd > 0)) list(white = errors / sd, sd = sd)
}

# A relative nugget that keeps the preconditioner positive.
preconditioner_jitter <- 1e-12

#' The factor of an iterative system: Vecchia's approximation of its inverse
#' @param system A kriging system.
#' @return A list with that `preconditioner`; the `fitter`, which has the
#'   weights of the data in the drift's coefficients under it; and each datum's
#'   `innovation`, which is the variance that the earlier ones leave it.
#' @noRd
iterative_factor <- function(system) {
  data <- system$data
  unit <- system$frame$unit
  count <- nrow(data$points)
  check_memory(solver_bytes * count, paste("Kriging with", count, "data"))
  rows <- neighbour_rows(
    system$frame$kernel, data$points, system$shape, preconditioner_neighbours,
    unit, error = data$error_variance, sample = data$sample,
    chosen = system$earlier, jitter = preconditioner_jitter
  )
  innovation <- pmax(rows$variance, preconditioner_jitter * unit)
  preconditioner <- precision_operator(rows, innovation)
  fitter <- apply_operator(preconditioner, data$drift)
  if (ncol(fitter) > 0) {
    fitter <- fitter %*% solve(crossprod(data$drift, fitter), tol = 0)
  }
  list(
    preconditioner = preconditioner, fitter = fitter, innovation = innovation
  )
}

#' A way to multiply by the covariance of the data, errors included
#' @param to_data An operator from some latent values to the data.
#' @param covariance An operator: that of the latent values.
#' @param exact Logical: is the result the model's, up to rounding?
#' @noRd
data_product <- function(to_data, covariance, exact) {
  list(to_data = to_data, covariance = covariance, exact = exact)
}

#' The operator that solves the kriging equations by conjugate gradients; see
#' `kriging` in src/operator/operator.h
#' @param system A kriging system.
#' @param inverse List with a `preconditioner` and its `fitter`.
#' @param product List, from data_product().
#' @param tolerance Number: about the largest error that is left in the variance
#'   of a prediction, relative to the field's.
#' @param dual Logical: does it take data to dual weights, and not latent values
#'   to their kriging residuals?
#' @param aim Number: a smaller tolerance to go on to, if it can be reached.
#' @param misfit Number: the most that may be left at any datum.
#' @noRd
kriging_operator <- function(system, inverse, product, tolerance, dual,
                             aim = tolerance, misfit = largest_scale) {
  drift <- system$data$drift
  size <- if (dual) product$to_data$rows else product$to_data$columns
  new_operator(
    "kriging", size + ncol(drift), size, observe = product$to_data,
    covariance = product$covariance, tolerance = tolerance, dual = dual,
    aim = aim, limit = most_steps, preconditioner = inverse$preconditioner,
    drift = drift, fitter = inverse$fitter, misfit = misfit
  )
}

#' The product with the model's covariance. The smaller the weights that it is
#' applied to, the rougher and quicker it may be.
#' @param system A kriging system.
#' @param weights Double matrix: about those weights, in columns.
#' @param error Number: the error that is allowed in the result.
#' @noRd
kernel_product <- function(system, weights, error) {
  data <- system$data
  size <- sqrt(max(colSums(weights^2))) + smallest_scale
  covariance <- sum_operator(list(
    diagonal_operator(data$error_variance),
    data_covariance(system$frame, data$points, error / size),
    unsharing_operator(system$frame$kernel, data, data)
  ))
  data_product(pick_operator(nrow(weights)), covariance, exact = FALSE)
}

# How many times more accurate than the mean the products with the model are:
# for a first guess; for what that leaves, in two tries; and the further factor
# for the solve of that remainder.
product_care <- list(guess = 0.01, tries = c(3, 3000), remainder = 10)

#' system_solve() of an iterative system
#' @param system A kriging system with its factor.
#' @inheritParams system_solve
#' @noRd
iterative_solve <- function(system, values, product) {
  weight_rows <- seq_len(nrow(values))
  tolerance <- mean_accuracy[["iterative"]] / 2
  allowed <- tolerance * sqrt(system$frame$unit)
  solve_with <- function(product, x) {
    operator <- kriging_operator(
      system, system$factor, product, tolerance^2, dual = TRUE
    )
    apply_operator(operator, x, new_progress("Kriging"))
  }
  product_for <- function(x, care) {
    weights <- apply_operator(system$factor$preconditioner, x)
    kernel_product(system, weights, allowed / care)
  }
  as_solution <- function(x) {
    list(
      dual = x[weight_rows, , drop = FALSE],
      coefficients = x[-weight_rows, , drop = FALSE]
    )
  }
  # A cheap product does most of the work, and leaves the model's little to do.
  product <- product %||% product_for(values, product_care$guess)
  guess <- as_solution(solve_with(product, values))
  solution <- guess
  model <- product
  for (care in product_care$tries) {
    if (!product$exact) {
      model <- kernel_product(system, guess$dual, allowed / care)
      left <- values - system$data$drift %*% guess$coefficients -
        apply_operator(model$covariance, guess$dual)
      rough <- product_for(left, product_care$remainder * care)
      solution <- Map(`+`, guess, as_solution(solve_with(rough, left)))
    }
    checked <- spread_over(weight_rows, checked_places)
    if (all(data_misfit(system, values, solution, checked) <= allowed)) {
      solution$vcov <- drift_covariance(system, product, model)
      return(solution)
    }
  }
  abort_singular()
}

#' The covariance of the drift's coefficients
#'
#' Their weights are those that are best under the cheap product, and their
#' covariance is the model's. So the error of the first counts only squared.
#' @param system A kriging system with its factor.
#' @param cheap,model Lists, from data_product().
#' @noRd
drift_covariance <- function(system, cheap, model) {
  times <- function(product, x) {
    apply_operator(mapped_covariance(product$to_data, product$covariance), x)
  }
  weights <- system$factor$fitter
  images <- times(cheap, weights)
  # Scaled like data, which is what the tolerance is for.
  sizes <- sqrt(abs(colSums(images * weights))) + smallest_scale
  solved <- apply_operator(
    kriging_operator(system, system$factor, cheap, 1e-6, dual = TRUE),
    t(t(images) / sizes), new_progress("Fitting the drift")
  )
  change <- solved[seq_len(nrow(weights)), , drop = FALSE]
  weights <- weights - t(t(change) * sizes)
  vcov <- crossprod(weights, times(model, weights))
  (vcov + t(vcov)) / 2
}

#' system_leave_out() of an iterative system, for folds of one datum. A datum's
#' residual is its dual weight times its variance (Dubrule 1983).
#' @param system A kriging system with its solution.
#' @noRd
iterative_leave_one_out <- function(system) {
  everyone <- seq_along(system$solution$dual)
  targets <- data_targets(system, everyone)
  targets$datum <- everyone
  variance <- kriging_variance(system, targets)
  if (!all(variance$values > 0)) {
    abort_singular()
  }
  list(
    residual = system$solution$dual * variance$values,
    variance = variance$values, error = variance$error
  )
}
