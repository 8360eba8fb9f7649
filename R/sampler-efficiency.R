#' The efficiency of an embedding method
#'
#' For a square [torus][method_standard] of `M` nodes a side, the efficiency is
#' \eqn{\gamma = (2 N^* - 1) / M}{gamma = (2 N* - 1) / M}, where \eqn{N^*}{N*}
#' is the side of the largest square grid of unit spacing that the method embeds
#' exactly. It is 0 if there is none. \eqn{N^*}{N*} is found by bisection, which
#' assumes that a method that succeeds on a grid succeeds on smaller ones.
#'
#' @param model A model of class `cov_model`.
#' @param torus Integer: `M`.
#' @param method String or constructor: `"standard"`, `"cutoff"`, `"window"` or
#'   `"optimal"`. Its own `torus` is not used.
#' @param tol Number in (0, 1): the error that counts as exact.
#' @param axes 1, 2 or 3: the number of axes.
#' @param objective `NULL`, or a positive number: with the barrier solver, count
#'   an objective below this as success, in place of `tol`.
#' @return A number from 0 to 1.
#' @inherit method_window references
#' @examples
#' model <- cov_exponential(scale = 50)
#' embedding_efficiency(model, 201, "standard")
#' embedding_efficiency(model, 201, "window")
#' @export
embedding_efficiency <- function(model, torus, method = "window", tol = 1e-12,
                                 axes = 2, objective = NULL) {
  model <- check_single(model)
  torus <- check_count(torus, "torus")
  method <- as_method(method)
  check_choice(method$name, "method", method_names("efficiency"))
  tol <- check_number(tol, "tol", 0, 1, open = c("lower", "upper"))
  axes <- check_count(axes, "axes", upper = 3)
  if (!is.null(objective)) {
    objective <- check_positive(objective, "objective")
    check_choice(method[["solver"]], "the method's solver", "barrier")
  }
  embeds <- function(n) {
    problem <- new_problem(model, field_grid(rep(n, axes)), torus, tol)
    recipe <- efficiency_recipe(problem, method)
    isTRUE(recipe$error <= tol) || isTRUE(recipe$details$objective <= objective)
  }
  largest <- largest_success(embeds, floor((torus + 1) / 2))
  max(2 * largest - 1, 0) / torus
}

#' The recipe of a method, or `NULL` if it has no room or no tail on this grid
#' @param problem A problem on a grid.
#' @param method A `field_method`.
#' @noRd
efficiency_recipe <- function(problem, method) {
  tryCatch(
    find_recipe(problem, method),
    circembed_error_torus = function(e) NULL,
    circembed_error_method = function(e) if (is.null(e$depends_on_grid)) stop(e)
  )
}

#' By bisection, the largest n up to a limit that succeeds, or 0
#' @param succeeds Function of an integer that returns a logical.
#' @param limit Integer.
#' @noRd
largest_success <- function(succeeds, limit) {
  progress <- new_progress("Bisecting")
  low <- 0
  high <- limit + 1
  n <- limit
  while (high - low > 1) {
    if (succeeds(n)) low <- n else high <- n
    progress(1 - log(high - low) / log(limit + 1))
    n <- (low + high) %/% 2
  }
  low
}
