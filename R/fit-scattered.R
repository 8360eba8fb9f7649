# The law of very many scattered points. For each metric in the model, an exact
# field is drawn on a lattice that is square in it, and the points are drawn
# given that and their neighbours.

# The error that is aimed at when `tol` is left as it is, which only an exact
# method could reach.
usual_error <- 1e-4

# By number of axes: the sides of a block, and for each the error that it leaves
# as a share of the semivariance of one step, from trials with the exponential.
block_errors <- list(
  c("16" = 1e-3), c("6" = 1e-2, "8" = 3.5e-3, "12" = 1e-3),
  c("4" = 2e-2, "6" = 5e-3)
)

# The nodes of a lattice. With a few per point, most points have hardly any
# neighbours within their block, which is quickest; but in 3-D a long range is
# slow to embed in a large lattice. More are allowed where the error needs them.
lattice_nodes <- c(
  per_point = 4, long_in_3d = 2^16, most_per_point = 16, always = 2^21,
  never = 2^23
)

usual_neighbours <- 30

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
    settings[c("nodes", "neighbours")] <- list(0, min(most, 128))
  }
  plans_for <- function(aims) {
    Map(lattice_plan, groups, list(points), aims, list(settings))
  }
  build <- function(plans) {
    laws <- Map(
      group_law, groups, plans, list(problem), list(points), unit, aim
    )
    measured_law(laws, plans, kernel, points, unit)
  }
  plans <- plans_for(aim * unit / max(length(groups), 1))
  law <- build(plans)
  # One miss shows how far the plan was out, so a second try is the last.
  expected <- vapply(plans, function(plan) plan[["expected"]] %||% 0, 0)
  finer <- if (law$error > aim) plans_for(0.8 * expected * aim / law$error)
  if (length(finer) > 0 && !identical(finer, plans)) {
    law <- NULL
    law <- build(finer)
  }
  law
}

#' What an error among points is relative to: the variance or, for an intrinsic
#' model, the semivariogram across them
#' @param kernel A kernel.
#' @param points Double matrix.
#' @noRd
points_unit <- function(kernel, points) {
  if (!is_intrinsic(kernel)) {
    return(kernel_origin(kernel))
  }
  ends <- c(apply(points, 2, which.min), apply(points, 2, which.max))
  values <- kernel_matrix(kernel, points[ends, , drop = FALSE])
  max(values[1] - min(values), smallest_scale)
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
  white <- if (nugget > 0) {
    white_law(count, pick_operator(count, gain = sqrt(nugget)))
  }
  law <- add_laws(c(laws, list(white)))
  suspects <- c(unlist(lapply(laws, `[[`, "suspects")), 1)
  found <- law_error(law, kernel, points, suspects)
  law$lattice_error <- sum(vapply(laws, `[[`, 0, "error"))
  law$error <- found$error / unit + lattice_error[["gain"]] * law$lattice_error
  law$details <- list(
    approximation = vapply(plans, function(plan) {
      paste0(
        "each place is drawn from up to ", plan$most, " neighbours",
        if (!is.null(plan$dim)) {
          paste(
            " and", prod(plan$side), "nodes of a lattice of",
            format_size(plan$dim)
          )
        }
      )
    }, ""),
    probes = paste(
      "the error is measured between", found$count, "places and all"
    )
  )
  law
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
  box <- apply(shaped_points(points, group$shape), 2, range)
  extent <- box[2, ] - box[1, ]
  # Steps that depend on the places alone, so the lattice seldom moves with the
  # model.
  steps <- max(extent, smallest_scale) * 2^(-(0:100) / 4)
  semivariance <- rev(cummax(rev(step_semivariance(group, steps))))
  shares <- block_shares(length(extent), settings[["block"]])
  limits <- node_limits(group, extent, nrow(points), settings[["nodes"]])
  for (side in as.numeric(names(shares))) {
    dims <- ceiling(outer(extent, steps, `/`)) + side + 1
    nodes <- apply(dims, 2, prod)
    finest <- max(1, which(nodes <= limits[["most"]]))
    enough <- which(shares[[paste(side)]] * semivariance <= aim)[1]
    if (isTRUE(enough <= finest)) {
      break
    }
  }
  rung <- max(
    min(enough, finest, na.rm = TRUE), which(nodes <= limits[["least"]])
  )
  c(plan, list(
    step = steps[rung], origin = box[1, ] - steps[rung] * side / 2,
    dim = dims[, rung], side = rep(side, length(extent)), radius = side / 2,
    expected = shares[[paste(side)]] * semivariance[rung]
  ))
}

#' The largest semivariance of one step along an axis of a group's shape
#' @param group List, from metric_groups().
#' @param steps Double vector.
#' @noRd
step_semivariance <- function(group, steps) {
  kernel <- change_basis(group$kernel, invert_shape(group$shape))
  values <- kernel_values(kernel, diag(kernel$axes) %x% steps)
  kernel_origin(kernel) - apply(matrix(values, length(steps)), 1, min)
}

#' The inverse of a shape, however lopsided
#' @param shape Upper triangular double matrix.
#' @noRd
invert_shape <- function(shape) {
  backsolve(shape, diag(nrow(shape)))
}

#' The rows of block_errors to choose from
#' @param axes Integer.
#' @param side `NULL`, or the user's whole number.
#' @noRd
block_shares <- function(axes, side) {
  shares <- block_errors[[axes]]
  if (is.null(side)) {
    return(shares)
  }
  check_count(side^axes, "the nodes in a block", upper = 512)
  # The error falls about as the cube of the side.
  stats::setNames(shares[1] * (as.numeric(names(shares)[1]) / side)^3, side)
}

#' The `least` and the `most` nodes of a lattice
#' @param group List, from metric_groups().
#' @param extent Double vector: the sides of the points' box, in its shape.
#' @param count Number of points.
#' @param given `NULL`, or the user's number.
#' @noRd
node_limits <- function(group, extent, count, given) {
  n <- as.list(lattice_nodes)
  most <- min(max(n$most_per_point * count, n$always), n$never)
  most <- given %||% min(most, memory_budget() / lattice_bytes)
  least <- given %||% min(n$per_point * count, most)
  if (length(extent) == 3 && is.null(given)) {
    halfway <- step_semivariance(group, max(extent, smallest_scale) / 2)
    long <- halfway < 0.95 * kernel_origin(group$kernel) ||
      is_intrinsic(group$kernel)
    least <- if (long) min(least, n$long_in_3d) else least
  }
  c(least = least, most = most)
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
    found <- lattice_map(
      group$kernel, points, NULL, group$shape, plan$most, unit, plan$jitter
    )
    return(c(white_law(count, found$map), found["suspects"], error = 0))
  }
  kernel <- change_basis(group$kernel, invert_shape(group$shape) * plan$step)
  nodes <- t(t(shaped_points(points, group$shape)) - plan$origin) / plan$step
  found <- lattice_map(
    kernel, nodes, plan, diag(kernel$axes), plan$most, unit, plan$jitter
  )
  lattice <- lattice_problem(
    kernel, plan$dim, plan$tol %||% (lattice_error[["share"]] * aim)
  )
  fit <- problem$find_fit(lattice, fixed_method())
  list(
    parts = list(sum_part(fit_parts(lattice, fit)), white_part(count)),
    covariances = list(
      convolution_operator(plan$dim, padded_embedding(lattice)),
      pick_operator(count)
    ),
    map = found$map, suspects = found$suspects,
    error = fit$error * error_unit(lattice) / unit
  )
}
