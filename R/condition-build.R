# A conditional sampler is the joint law of places and data, less its own
# kriging prediction, plus the kriging mean of the real data.

#' Refuse places that are too many for their coordinates and four fields
#' @param places Places.
#' @param where String: what to call them.
#' @noRd
check_kriging_memory <- function(places, where) {
  bytes <- 8 * field_size(places, 4 + 2 * place_axes(places))
  check_memory(bytes, paste("Kriging", where))
}

# So many places and data have a dense factor in under a minute.
most_factored <- 6000

#' Set up a conditional sampler
#' @param prior An unconditional `field_sampler`.
#' @param given List, from join_data().
#' @param drift A drift.
#' @param design `NULL`, or its columns at the places, from place_design().
#' @param approximate Logical.
#' @param solver String: the user's choice.
#' @noRd
conditional_sampler <- function(prior, given, drift, design, approximate,
                                solver) {
  places <- prior$where
  frame <- kriging_frame(prior$model, places)
  data <- conditioning_data(prior, frame, given, drift, solver == "dense")
  check_kriging_memory(places, paste("on a", format(places)))
  drift$basis <- drift_basis(drift, data$drift, prior$anchored)
  drift$design <- design
  drift <- drift_on(drift, design, frame$kernel, places)
  data$drift <- data$drift %*% drift$basis
  frame$points <- problem_points(frame, unmasked_values(places))
  frame$data <- paste0(length(given$values), ", by ", drift$kriging, " kriging")
  found <- with_crowding_advice(
    frame, data, condition_data(prior, frame, data, drift, approximate, solver)
  )
  mean <- rep_len(prior$mean, field_size(places))
  inside <- unmasked_values(places)
  mean[inside] <- mean[inside] +
    field_scale(frame$kernel, places, inside) * found$kriged
  kept <- setdiff(names(found$data), c("departure", "coords", "rows"))
  sampler <- replace(prior, names(found$residual), found$residual)
  sampler[c("mean", "anchored", "data", "drift", "given", "prior")] <- list(
    mean, FALSE, found$data[kept], drift, given,
    replace(prior, "tree", list(NULL))
  )
  structure(sampler, class = c("conditional_sampler", "field_sampler"))
}

#' The `data` with their solution, what is `kriged` from them, and the fields
#' of a sampler of the `residual`
#' @inheritParams conditional_sampler
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @noRd
condition_data <- function(prior, frame, data, drift, approximate, solver) {
  dense <- nrow(data$points) <= most_dense_data || solver == "dense"
  direct <- all(dense, solver != "iterative")
  data <- take_rows(data, shaped_order(data$points, data_shape(frame, data)))
  if (dense) {
    values <- kernel_matrix(frame$kernel, data$points)
    data$system <- kriging_system(data, values) %||% abort_singular()
    data <- c(data, dense_solution(frame, data))
  }
  choice <- solver
  solver <- new_solver(frame, data, if (direct) data$system)
  probes <- chosen_probes(frame, data, drift, solver)
  law <- chosen_law(prior, frame, data, probes, direct)
  if (!dense) {
    data <- c(data, iterative_solution(frame, data, solver, law))
  }
  if (direct && !law$exact) {
    # With its own covariance of the data, a law is solved in one step.
    system <- drawn_system(law$pieces, data) %||%
      if (choice == "dense" || model_system_pays(frame, data)) data$system
    direct <- !is.null(system)
    solver <- new_solver(frame, data, system)
  }
  limits <- solver_tolerances(nrow(data$points), if (law$exact) prior$tol)
  # Each of many steps leaves some rounding.
  law$error <- law$error + limits$error + 1e3 * rounding * !direct
  law$data <- paste0(frame$data, if (!direct) " and conjugate gradients")
  residual <- latent_sampler(prior, frame, law, approximate)
  residual$tree <- scaled_part(sd = frame$kernel$sd, mapped_part(
    residual_operator(solver, law, drift, limits), residual$tree
  ))
  if (!direct) check_solvable(residual$tree, solver$innovation / frame$unit)
  check_mean_rounding(frame, data, law)
  kriged <- kriging_mean(frame, data, drift, law)
  list(data = data, kriged = kriged, residual = residual)
}

#' The dense system of the data as some pieces draw them; or `NULL` if that is
#' the model's, or not known
#' @param pieces List of pieces.
#' @param data List, from conditioning_data().
#' @noRd
drawn_system <- function(pieces, data) {
  approximate <- Filter(function(x) !is.null(x$approximation), pieces)
  known <- lengths(lapply(approximate, `[[`, "among")) > 0
  if (length(known) > 0 && all(known)) {
    kriging_system(data, Reduce(`+`, lapply(pieces, function(x) {
      if (is.null(x$among)) kernel_matrix(x$kernel, data$points) else x$among()
    })))
  }
}

#' Is the model's own dense system a better preconditioner of an approximate law
#' than Vecchia's? It saves a third of the steps, and more among components.
#' @inheritParams condition_data
#' @noRd
model_system_pays <- function(frame, data) {
  # On small grids a step costs little either way.
  nodes <- max(field_size(frame$places), 2^14)
  has_components(frame$places) || unit_costs[["solver_node"]] * nodes >
    2 * unit_costs[["solver_pair"]] * nrow(data$points)^2
}

#' The joint law of the least effort that meets its aims, or else of the most
#' @inheritParams condition_data
#' @param probes List, from chosen_probes().
#' @param direct Logical: do the fields use a dense system?
#' @return A list as from joined_pieces(), with the measurement errors last; the
#'   model's `pieces`; whether they are `exact`; the `effort`; and what
#'   conditional_error() returns.
#' @noRd
chosen_law <- function(prior, frame, data, probes, direct) {
  count <- nrow(data$points)
  size <- length(unmasked_values(frame$places)) + count
  for (effort in seq_len(2 + (size <= most_factored))) {
    task <- new_task(prior, frame, data, effort, direct)
    pieces <- model_pieces(frame$kernel, task)
    found <- probed_law(pieces, frame, probes)
    if (all(unlist(found[names(law_aims)]) <= law_aims)) {
      break
    }
  }
  errors <- if (any(data$error_variance > 0)) {
    list(list(
      covariance = pick_operator(count),
      to_data = diagonal_operator(sqrt(data$error_variance))
    ))
  }
  c(joined_pieces(c(pieces, errors)), found, list(
    pieces = pieces, effort = effort,
    errors = if (!is.null(errors)) list(white_part(count))
  ))
}
