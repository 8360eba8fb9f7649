#' Optimal embedding
#'
#' Treats the lags of the [torus][method_standard] that the grid does not use as
#' free, and looks for values that leave no
#' eigenvalue negative. It succeeds on smaller tori than [method_window()], at
#' the price of a few hundred transforms.
#'
#' `"lbfgs"` keeps the grid's lags fixed and stops at the first valid embedding,
#' which is exact to rounding. If it finds none and an approximation is allowed,
#' it hands over to the barrier, and the result with the smaller error is kept.
#'
#' `"barrier"` is the paper's primal log-barrier method. It minimises the sum of
#' squared differences from the model over the grid's lags, and every iterate is
#' a valid embedding. The `objective` that it reports is the paper's (3.11):
#' that sum over the lags with \eqn{h_1 \ge 0}{h1 >= 0}, for a variance of 1. So
#' where no exact embedding exists, it finds the best approximation in that
#' sense.
#'
#' If either stalls, it stops with the best error reached. `summary(e)$trace`
#' and `plot(e, "trace")` show its course for a [circulant_embedding()] `e`.
#'
#' @inheritParams method_standard
#' @param solver String: `"lbfgs"` or `"barrier"`.
#' @param ... Not used: the settings that follow must be named.
#' @param max_iterations Integer: the most L-BFGS steps, or conjugate
#'   gradient steps in all. `NULL` means 300 and 1000.
#' @param mu Number above 1: the factor by which the barrier's `t` grows.
#' @param t0 Positive number: the first `t`. `NULL` balances the objective and
#'   the barrier at the start.
#' @param gap Number: the barrier stops when, by the paper's bound (3.14), its
#'   objective is within this of the optimum, or within 1e-8 of itself.
#' @param cg_tolerance Number in (0, 1): the relative residual at which
#'   conjugate gradients stop.
#' @param newton_steps Integer: the most Newton steps for each `t`.
#' @param start String: the embedding to start from. A `"window"` is quicker.
#'   The paper starts from the `"standard"` one, with `t0 = 1e-4` and `gap =
#'   1e-5`.
#' @inherit method_standard return
#' @references Helgason, Kechagias and Pipiras (2014), Convex optimization and
#'   feasible circulant matrix embeddings in synthesis of stationary Gaussian
#'   fields.
#' @family methods
#' @examples
#' tilt <- anisotropy(metric = matrix(c(1, 1, 1, 2), 2))
#' model <- cov_powered_exponential(0.5, scale = 25, anisotropy = tilt)
#' e <- circulant_embedding(model, field_grid(c(50, 50)), method_optimal(120))
#' e
#' plot(e, "trace")
#' @export
method_optimal <- function(torus = NULL, solver = c("lbfgs", "barrier"), ...,
                           max_iterations = NULL, mu = 3, t0 = NULL,
                           gap = 1e-12, cg_tolerance = 0.1, newton_steps = 10,
                           start = c("window", "standard")) {
  check_no_dots(...)
  new_method(
    "optimal", torus,
    solver = check_choice(solver, "solver", c("lbfgs", "barrier")),
    max_iterations = if (!is.null(max_iterations)) {
      check_count(max_iterations, "max_iterations", upper = 1e6)
    },
    mu = check_number(mu, "mu", 1, 1e6, open = "lower"),
    t0 = if (!is.null(t0)) check_positive(t0, "t0"),
    gap = check_number(gap, "gap", lower = 0),
    cg_tolerance = check_number(
      cg_tolerance, "cg_tolerance", 0, 1, c("lower", "upper")
    ),
    newton_steps = check_count(newton_steps, "newton_steps", upper = 1e6),
    start = check_choice(start, "start", c("window", "standard"))
  )
}

# No torus is tried that has more than so many times the nodes of the first.
optimal_growth <- 10

# The barrier is slow, so it gets only the first few tori.
barrier_tori <- 3

#' The candidates of optimal embedding
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
optimal_candidates <- function(method, problem) {
  tori <- transition_tori(problem)
  tori <- tori[vapply(tori, prod, 0) <= optimal_growth * prod(tori[[1]])]
  offer <- function(torus, solver) {
    torus_candidate(
      problem, "optimal", torus,
      function(problem, torus) optimal_recipe(problem, torus, method, solver),
      effort = "optimal_node", screen = solver == "lbfgs", arrays = 26
    )
  }
  if (method$solver == "barrier") {
    return(lapply(utils::head(tori, barrier_tori), offer, "barrier"))
  }
  handover <- if (problem$approximate) tori[min(barrier_tori, length(tori))]
  c(lapply(tori, offer, "lbfgs"), lapply(handover, offer, "barrier"))
}

#' The spectrum to start from, for a variance of 1: the standard embedding's, or
#' the better overlapping window's
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param method A `field_method`.
#' @noRd
optimal_start <- function(problem, torus, method) {
  values <- if (identical(method[["start"]], "standard")) {
    list(nearest_images(problem, torus))
  } else {
    lapply(step_orders, window_values, problem = problem, torus = torus)
  }
  starts <- lapply(values, new_embedding, problem = problem, torus = torus)
  starts[[which.min(vapply(starts, `[[`, 0, "clipped"))]]$spectrum /
    problem$variance
}

#' Run a solver
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param method A `field_method`.
#' @param solver String.
#' @noRd
optimal_recipe <- function(problem, torus, method, solver) {
  barrier <- solver == "barrier"
  limit <- method$max_iterations %||% if (barrier) 1000 else 300
  result <- .Call(C_optimal, list(
    spectrum = optimal_start(problem, torus, method), torus = torus,
    even = problem$even, dim = problem$dim, tolerance = 1e-3 * problem$tol,
    limit = limit, barrier = if (barrier) unclass(method),
    progress = new_progress(paste("Optimal embedding by", solver))
  ))
  names(result) <- c("spectrum", "trace", "status", "objective")
  spectrum <- result$spectrum * problem$variance
  values <- torus_dft(spectrum, torus, problem$even, inverse = TRUE)
  trace <- solver_trace(result$trace, barrier)
  # In the order of `solver_status` in C, which counts from 0.
  reasons <- c(
    "exact", "converged", paste("reached the limit of", limit, "iterations"),
    "stalled"
  )
  stopped <- reasons[result$status + 1]
  details <- list(
    solver = solver, iterations = max(trace$iteration), stopped = stopped
  )
  details$objective <- if (barrier) result$objective
  recipe <- stationary_recipe(
    problem, torus, values, details, spectrum = spectrum
  )
  recipe$trace <- trace
  recipe$failure <- paste(solver, stopped)
  recipe
}

#' The course of a solver, as a data frame
#' @param values Double vector: rows as `trace_row` in C, one after another.
#' @param barrier Logical: is it the barrier's? L-BFGS has no `t`, and what it
#'   minimises is a penalty.
#' @noRd
solver_trace <- function(values, barrier) {
  minimised <- if (barrier) "objective" else "penalty"
  columns <- c("iteration", "t", minimised, "error", "minimum")
  trace <- as.data.frame(matrix(values, ncol = length(columns), byrow = TRUE))
  names(trace) <- columns
  if (barrier) trace else trace[columns != "t"]
}
