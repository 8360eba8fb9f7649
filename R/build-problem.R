# A problem is what a method sees of a request. On a grid, its kernel counts
# lags in nodes, and has no axis on which both grid and torus have one node.
# Only such a problem has a `dim`; see problem_grid().
#
# Every problem has its `places`, `kernel` and `tol`; the `variance` that errors
# are relative to; whether an `approximate` result is accepted; whether the
# kernel is `even` and `intrinsic`; and a `memo`, for remember(). On a grid it
# also has the `active` axes, their `dim`, their last lags as `extent`, and any
# `given_torus`.
#
# The search lends it two functions, so that methods need to know neither the
# search nor R's generator: `find_recipe`, of another problem and a method, and
# `normals`, of a number.

# The default of field_sampler().
default_tol <- 1e-10

#' State a problem
#' @param model A `cov_model`.
#' @param places A `field_grid` or `field_points`.
#' @param torus `NULL`, or the numeric vector that the user gave.
#' @param tol Number.
#' @param approximate Logical.
#' @param trusted Logical: take a user's function to be a covariance?
#' @noRd
new_problem <- function(model, places, torus = NULL, tol = default_tol,
                        approximate = FALSE, trusted = FALSE) {
  kernel <- place_kernel(model, places)
  check_memory(
    8 * field_size(places), paste("One field on a", format(places))
  )
  problem <- kernel_problem(kernel, places, torus, tol, approximate)
  if (!trusted && any_trait(model, "user")) {
    check_covariance(problem$kernel, trial_points(problem))
  }
  if (!problem$intrinsic && !problem$variance >= smallest_scale) {
    abort_argument("model", "of positive variance", problem$variance)
  }
  problem
}

#' The problem of a kernel that is bound to the places already
#' @param kernel A kernel, from place_kernel().
#' @inheritParams new_problem
#' @noRd
kernel_problem <- function(kernel, places, torus = NULL, tol = default_tol,
                           approximate = FALSE) {
  problem <- list(places = places, tol = tol, approximate = approximate)
  # The kernel with all its axes, until its separable terms have been drawn.
  problem$unmixed <- if (has_components(places)) kernel
  grid <- problem_grid(places)
  if (!is.null(grid)) {
    axes <- length(grid$dim)
    if (!is.null(torus)) {
      check_count(torus, "torus", lengths = c(1, place_axes(places), axes))
      torus <- if (length(torus) %in% c(1, axes)) rep_len(torus, axes)
    }
    active <- which(grid$dim > 1 | (torus %||% 1) > 1)
    active <- if (length(active) > 0) active else 1
    basis <- diag(grid$spacing, axes)[, active, drop = FALSE]
    kernel <- change_basis(kernel, basis)
    problem$active <- active
    problem$dim <- as.double(grid$dim[active])
    problem$extent <- problem$dim - 1
    problem$given_torus <- torus[active]
  }
  problem$variance <- kernel_origin(kernel)
  with_kernel(problem, kernel)
}

#' The grid that a field's values are, in its kernel's coordinates, or `NULL`
#'
#' Even times are a further axis, where there is room for one.
#' @param places A `field_grid` or `field_points`.
#' @noRd
problem_grid <- function(places) {
  if (!is_flat_grid(places)) {
    return(NULL)
  }
  axes <- length(places$dim)
  grid <- list(dim = places$dim, spacing = rep(1, axes), origin = rep(0, axes))
  step <- time_step(places[["times"]])
  if (!is.null(step) && axes < 3) {
    list(
      dim = c(grid$dim, length(places$times)), spacing = c(grid$spacing, step),
      origin = c(grid$origin, as.double(places$times[1]))
    )
  } else if (!has_components(places)) {
    grid
  }
}

#' A problem with another kernel
#' @param problem A problem.
#' @param kernel A kernel.
#' @noRd
with_kernel <- function(problem, kernel) {
  problem$kernel <- kernel
  problem$memo <- new.env()
  problem$even <- is_even(kernel)
  problem$intrinsic <- is_intrinsic(kernel)
  problem
}

#' Has the user neither accepted an approximation nor raised `tol`?
#' @param problem A problem.
#' @noRd
wants_exact <- function(problem) {
  !problem$approximate && problem$tol <= default_tol
}

#' A value that several candidates of one problem need, computed once
#' @param problem A problem.
#' @param name String: the slot, which holds one value at a time.
#' @param key Any R object that tells this value from others of that name.
#' @param value Expression.
#' @noRd
remember <- function(problem, name, key, value) {
  memo <- problem$memo
  if (is.null(memo[[name]]) || !identical(memo[[name]]$key, key)) {
    memo[[name]] <- list(key = key, value = value)
  }
  memo[[name]]$value
}

#' The places in the kernel's coordinates
#' @param problem A problem.
#' @param index Numeric vector: which places.
#' @noRd
problem_points <- function(problem, index) {
  if (is.null(problem$dim)) {
    return(kernel_points(problem$places, index))
  }
  grid_nodes(index, problem$dim)
}

#' A few small sets of places, close together and far apart
#' @param problem A problem.
#' @noRd
trial_points <- function(problem) {
  if (is.null(problem$dim)) {
    index <- seq_len(field_size(problem$places))
    return(lapply(
      unique(list(utils::head(index, 100), sort(spread_over(index, 100)))),
      problem_points, problem = problem
    ))
  }
  # About a hundred nodes in all, on 1, 2 or 3 axes.
  side <- c(64, 9, 5)[length(problem$dim)]
  steps <- 2^(0:max(0, ceiling(log2(max(problem$dim) / side))))
  lapply(steps, function(step) {
    lattice_points(lapply(problem$extent, function(extent) {
      step * (0:min(side - 1, extent %/% step))
    }))
  })
}

#' The lags from the origin to each corner of the grid's box of lags
#' @param problem A problem on a grid.
#' @noRd
corner_lags <- function(problem) {
  extent <- problem$extent %||% (problem$dim - 1)
  if (all(extent == 0)) {
    # A grid of one node still needs a diameter.
    extent <- rep(1, length(extent))
  }
  lattice_points(Map(c, -extent, extent))
}

#' What errors are relative to: the variance, or the largest semivariance
#' @param problem A problem, or a frame.
#' @noRd
error_unit <- function(problem) {
  kernel <- problem$kernel
  if (is.null(problem$dim)) {
    index <- seq_len(place_count(problem$places))
    return(points_unit(kernel, kernel_points(problem$places, index)))
  }
  if (!problem$intrinsic) {
    return(kernel_origin(kernel))
  }
  kernel_origin(kernel) - min(kernel_values(kernel, corner_lags(problem)))
}

#' A problem on a lattice, which is solved as a part of another
#' @param problem A problem: the whole.
#' @param kernel A kernel that counts lags in the lattice's nodes.
#' @param dim Double vector.
#' @param tol Number.
#' @noRd
lattice_problem <- function(problem, kernel, dim, tol) {
  with_kernel(kernel = kernel, list(
    places = new_grid(dim), tol = tol, approximate = TRUE, dim = dim,
    active = seq_along(dim), extent = dim - 1, variance = kernel_origin(kernel),
    find_recipe = problem$find_recipe
  ))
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
  values <- kernel_matrix(kernel, points[extreme_rows(points), , drop = FALSE])
  max(values[1] - min(values), smallest_scale)
}
