# The law of very many scattered points. For each metric in the model, an exact
# field is drawn on a lattice that is square in it, and the points are drawn
# given that and their neighbours.

# The error that is aimed at when `tol` is left as it is, which only an exact
# method could reach.
usual_error <- 1e-4

# The default of method_neighbours(), and the most that it allows.
usual_neighbours <- 30
most_neighbours <- 128

# A second plan aims at this share of what the first one's miss suggests.
second_aim <- 0.8

# The lattice's own error is to be this share of the aim, and the weights can
# magnify it about so many times.
lattice_error <- c(share = 1e-3, gain = 10)

#' A law of distinct points that aims at a problem's tolerance
#' @param problem A problem.
#' @param points Double matrix, in its kernel's coordinates.
#' @param settings List: any of the arguments of method_neighbours(), a
#'   `jitter` as for neighbour_rows(), and the `lattice_tol` of its embedding.
#' @return A law with its `error`, and `details` for a summary.
#' @noRd
scattered_law <- function(problem, points, settings) {
  kernel <- problem$kernel
  unit <- points_unit(kernel, points)
  aim <- if (problem$tol <= default_tol) usual_error else problem$tol
  if (is_sphere(problem$places)) {
    points[, 1:3] <- level_points(points[, 1:3, drop = FALSE])
  }
  if (has_lattice(kernel)) {
    groups <- metric_groups(kernel)
  } else {
    smooth <- smooth_terms(kernel)
    groups <- list(list(kernel = smooth, shape = search_shape(smooth, points)))
    # So many places, each with all its variables or with a few times.
    most <- (settings[["neighbours"]] %||% usual_neighbours) *
      max(2, length(kernel$sd))
    settings$nodes <- 0
    settings$neighbours <- min(most, most_neighbours)
  }
  plans_for <- function(aims) {
    Map(function(group, aim) {
      lattice_plan(group, points, aim, settings)
    }, groups, aims)
  }
  build <- function(plans) {
    laws <- Map(function(group, plan) {
      group_law(group, plan, problem, points, unit, aim)
    }, groups, plans)
    measured_law(laws, plans, kernel, points, unit)
  }
  plans <- plans_for(aim * unit / max(length(groups), 1))
  law <- build(plans)
  # One miss shows how far the plan was out, so a second try is the last.
  expected <- vapply(plans, function(plan) plan[["expected"]] %||% 0, 0)
  finer <- if (law$error > aim) {
    plans_for(second_aim * expected * aim / law$error)
  }
  if (length(finer) > 0 && !identical(finer, plans)) {
    law <- NULL # frees its memory for the second try
    law <- build(finer)
  }
  law
}

#' The sum of the groups' laws and the nugget, with its error
#' @param laws,plans Lists, from group_law() and lattice_plan().
#' @param kernel A kernel.
#' @param points Double matrix.
#' @param unit Number, from points_unit().
#' @noRd
measured_law <- function(laws, plans, kernel, points, unit) {
  count <- nrow(points)
  nugget <- kernel_nugget(kernel)
  white <- white_law(count, pick_operator(count, gain = sqrt(nugget)))
  law <- summed_law(c(laws, if (nugget > 0) list(white)))
  # The first point is added so that a pure nugget has a suspect too.
  suspects <- c(unlist(lapply(laws, `[[`, "suspects")), 1)
  probed <- law_error(law, kernel, points, suspects)
  law$lattice_error <- sum(vapply(laws, `[[`, 0, "error"))
  law$error <- probed$error / unit + lattice_error[["gain"]] * law$lattice_error
  law$details <- list(
    approximation = vapply(plans, format_lattice_plan, ""),
    probes = paste(
      "the error is measured between", probed$count, "places and all"
    )
  )
  law
}

#' What a place is drawn from, in words
#' @param plan List, from lattice_plan().
#' @noRd
format_lattice_plan <- function(plan) {
  text <- paste0("each place is drawn from up to ", plan$most, " neighbours")
  if (is.null(plan$dim)) {
    return(text)
  }
  paste(
    text, "and", prod(plan$side), "nodes of a lattice of", format_size(plan$dim)
  )
}

#' The lattice for one group: its `origin` and `step` in the group's shape, its
#' `dim`, the `side` of a block, the `most` neighbours and the `expected` error
#' @param group List, from metric_groups().
#' @param points Double matrix.
#' @param aim Number: the absolute error.
#' @param settings List, as for scattered_law().
#' @noRd
lattice_plan <- function(group, points, aim, settings) {
  plan <- list(
    most = settings[["neighbours"]] %||% usual_neighbours,
    jitter = settings[["jitter"]] %||% 1e-9, tol = settings[["lattice_tol"]]
  )
  if (identical(settings[["nodes"]], 0)) {
    return(plan)
  }
  side <- settings[["block"]] %||% 0
  check_count(side^ncol(points), "the nodes in a block", 0, 512)
  c(plan, .Call(C_lattice_plan, list(
    kernel = change_basis(group$kernel, invert_shape(group$shape)),
    points = shaped_points(points, group$shape), axes = ncol(points), aim = aim,
    side = side, nodes = settings[["nodes"]] %||% 0,
    most = memory_budget() / lattice_bytes
  )))
}

#' The inverse of a shape, however lopsided
#' @param shape Upper triangular double matrix.
#' @noRd
invert_shape <- function(shape) {
  backsolve(shape, diag(nrow(shape)))
}

# What a node of a lattice may take, in its embedding and a convolution.
lattice_bytes <- 1000

#' The law of one group, with its lattice's `error` and its `suspects`
#' @param group,plan Lists, from metric_groups() and lattice_plan().
#' @param problem A problem.
#' @param points Double matrix.
#' @param unit,aim Numbers: what the error is relative to, and its aim.
#' @noRd
group_law <- function(group, plan, problem, points, unit, aim) {
  count <- nrow(points)
  check_memory(
    count * (8 * prod(plan$side) + 16 * plan$most + 200),
    paste("Drawing", count, "places from their neighbours")
  )
  if (is.null(plan$dim)) {
    drawn <- lattice_map(
      group$kernel, points, NULL, group$shape, plan$most, unit, plan$jitter
    )
    law <- white_law(count, drawn$map)
    return(c(law, list(suspects = drawn$suspects, error = 0)))
  }
  kernel <- change_basis(group$kernel, invert_shape(group$shape) * plan$step)
  nodes <- t(t(shaped_points(points, group$shape)) - plan$origin) / plan$step
  drawn <- lattice_map(
    kernel, nodes, plan, diag(kernel$axes), plan$most, unit, plan$jitter
  )
  lattice <- lattice_problem(
    problem, kernel, plan$dim, plan$tol %||% (lattice_error[["share"]] * aim)
  )
  inner <- inner_sampler(lattice, fixed_method())
  law <- new_law(
    parts = list(inner$part, white_part(count)),
    covariances = list(grid_covariance(lattice), pick_operator(count)),
    map = drawn$map
  )
  error <- inner$error * error_unit(lattice) / unit
  c(law, list(suspects = drawn$suspects, error = error))
}
