#' Intrinsic embedding
#'
#' Draws a field with the model's semivariogram, which is **not stationary**: it
#' equals its `mean` at the first node. A constant and a quadratic are added to
#' the model, so that it can fall to zero soon after the grid's diameter. The
#' result is embedded, and a random linear trend makes up for the quadratic.
#'
#' This is how [variogram_fbm()] is drawn on grids. For a stationary model it is
#' used only when asked for by name.
#'
#' @inheritParams method_standard
#' @param radius `NULL`, or a number of at least 1: where the modified model
#'   reaches zero, in diameters of the grid. `NULL` tries values from 1 to 4.
#' @inherit method_cutoff return
#' @references Stein (2002), Fast and exact simulation of fractional Brownian
#'   surfaces. \doi{10.1198/106186002466} See also [method_cutoff()].
#' @family methods
#' @examples
#' grid <- field_grid(c(129, 129), extent = 1)
#' sampler <- field_sampler(cov_powered_exponential(1.75), grid, "intrinsic")
#' sampler
#' plot(simulate(sampler))
#' @export
method_intrinsic <- function(torus = NULL, radius = NULL) {
  if (!is.null(radius)) {
    radius <- check_number(radius, "radius", lower = 1, upper = 1e6)
  }
  new_method("intrinsic", torus, radius = radius)
}

#' The candidates of intrinsic embedding
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
intrinsic_candidates <- function(method, problem) {
  groups <- diameter_groups(problem, "intrinsic")
  radii <- method$radius %||% c(1, 1.1, 1.25, 1.5, 1.75, 2, 3, 4)
  needed <- lapply(radii, function(radius) {
    problem$dim + tails_reach(problem, lapply(groups, intrinsic_tail, radius))
  })
  given <- problem$given_torus
  if (!is.null(given)) {
    require_torus(given, needed[[1]], paste("a radius of", radii[1]))
    radii <- radii[vapply(needed, function(torus) all(given >= torus), NA)]
  }
  lapply(seq_along(radii), function(i) {
    torus_candidate(
      problem, "intrinsic", given %||% fast_size(needed[[i]]),
      function(problem, torus) intrinsic_recipe(problem, torus, radii[i])
    )
  })
}

#' Equations (3.9) and (3.10) of Gneiting et al.
#' @param group List, from diameter_groups().
#' @param radius Number.
#' @noRd
intrinsic_tail <- function(group, radius) {
  if (!all(is.finite(group$edge))) {
    abort_method(
      "intrinsic", "a model with two derivatives at ",
      "the grid's diameter. Use \"auto\" or \"cholesky\"."
    )
  }
  value <- group$edge[1]
  slope <- group$edge[2]
  bend <- group$edge[3]
  shared <- (bend - slope) / (3 * radius * (radius + 1))
  new_tail(
    group, "cubic", radius,
    a0 = ((radius - 1) * bend / 2 + slope) / (radius + 1) - value,
    a2 = shared - slope / 3 - bend / 6,
    b = if (radius > 1) shared / (radius - 1) else 0
  )
}

#' Build an intrinsic embedding
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param radius Number.
#' @noRd
intrinsic_recipe <- function(problem, torus, radius) {
  tails <- lapply(diameter_groups(problem, "intrinsic"), intrinsic_tail, radius)
  values <- tailed_values(problem, torus, tails)
  embedding <- new_embedding(problem, torus, values)
  drawn <- if (embedding$negatives > 0) {
    torus_dft(pmax(embedding$spectrum, 0), torus, problem$even, inverse = TRUE)
  } else {
    values
  }
  # A negative a2 has no trend to make up for it, and shows in the error.
  trends <- lapply(tails, function(tail) sqrt(max(tail$a2, 0)) * tail$map)
  none <- diag(0, length(torus))
  drift <- qr.R(qr(do.call(rbind, c(trends, list(none))), tol = 0))
  compared <- compare_lags(
    problem, torus, drawn, drift, drawn[1] - kernel_origin(problem$kernel)
  )
  unit <- max(compared[["semivariogram"]], .Machine$double.xmin)
  new_recipe(
    compared[["error"]] / unit, embedding,
    parts = list(trend_part(problem$dim, sqrt(2) * drift)),
    anchored = TRUE, details = list(radius = radius)
  )
}

#' The part whose value at node h is `sum(map %*% h * normals)`
#' @param dim Numeric vector.
#' @param map Square numeric matrix.
#' @noRd
trend_part <- function(dim, map) {
  bases <- lapply(dim, function(n) if (n > 1) cbind(1, 0:(n - 1)) else cbind(1))
  long <- which(dim > 1)
  block <- list(
    index = as.integer(c(1, 1 + 2^(seq_along(long) - 1))),
    factor = rbind(0, t(map)[long, , drop = FALSE])
  )
  size <- 2^length(long)
  expanded_part(list(bases = bases, size = size, blocks = list(block)))
}
