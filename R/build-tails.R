# Cut-off and intrinsic embedding both give the model a tail that reaches zero.

#' Groups in the units of Gneiting et al., where the grid's diameter is 1
#' @param problem A problem on a grid.
#' @param method String: the method to blame.
#' @return The groups, each with `edge`: its value and two derivatives at 1.
#' @noRd
diameter_groups <- function(problem, method) {
  corners <- corner_lags(problem)
  in_diameters <- function(group) {
    group$map <- group$map / sqrt(max(rowSums((corners %*% t(group$map))^2)))
    group$edge <- .Call(C_line_slopes, list(kernel = radial_line(group), t = 1))
    group$widths <- .Call(C_half_widths, c(group, axes = ncol(group$map)))
    group
  }
  remember(
    problem, "groups", NULL,
    lapply(radial_groups(problem$kernel, method), in_diameters)
  )
}

#' A group with a tail, as `radial_tail` in src/embed/embed.h
#' @param group List, from diameter_groups().
#' @param kind String: "sqrt", "square" or "cubic", the shape of the tail.
#' @param radius Number: where it reaches zero, in diameters of the grid.
#' @param b Number: what that shape is multiplied by.
#' @param a0,a2 Numbers: `a0 + a2 * t^2` is added to the model up to t = 1.
#' @noRd
new_tail <- function(group, kind, radius, b, a0 = 0, a2 = 0) {
  list(
    kernel = group$kernel, map = group$map, widths = group$widths, kind = kind,
    radius = radius, b = b, a0 = a0, a2 = a2
  )
}

#' Per axis, the last lag at which any tail is not zero
#' @param problem A problem on a grid.
#' @param tails List of tails.
#' @noRd
tails_reach <- function(problem, tails) {
  reaches <- lapply(tails, function(tail) tail$radius * tail$widths)
  floor(Reduce(pmax, reaches, problem$dim - 1))
}

#' The torus covariance of some tailed kernels, and the nugget
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param tails List of tails.
#' @param nearest Logical: take the nearest image instead of the sum?
#' @noRd
tailed_values <- function(problem, torus, tails, nearest = FALSE) {
  pieces <- lapply(tails, function(tail) {
    profiles <- if (nearest) {
      lapply(torus, nearest_profile)
    } else {
      lapply(tails_reach(problem, list(tail)), flat_profile)
    }
    sum_images(problem, torus, profiles, tail$kernel, tail)
  })
  values <- Reduce(`+`, pieces) %||%
    numeric(stored_length(torus, problem$even))
  nugget <- kernel_nugget(problem$kernel)
  if (nugget > 0) {
    values[1] <- values[1] + nugget
  }
  values
}
