# The field of a separable group is independent copies of a field in space,
# mixed by a factor of the components' covariance; see model-pieces.R.

#' The covariance matrix of a group across some components
#' @param group List, from kernel_pieces().
#' @param axis Double vector: the components, on the kernel's last axis.
#' @noRd
across_matrix <- function(group, axis) {
  kernel_matrix(group$across, cbind(axis))
}

#' A part of standardised variables, in their own units
#' @param part A part.
#' @param sd `NULL` where there are no variables, or a double vector.
#' @noRd
scaled_part <- function(part, sd) {
  if (all(sd == 1)) {
    return(part)
  }
  count <- part_size(part) / length(sd)
  mapped_part(mix_operator(diag(sd, length(sd)), count), part)
}

#' A problem for part of another, which keeps the settings of its search
#' @param problem A problem.
#' @inheritParams kernel_problem
#' @noRd
piece_problem <- function(problem, kernel, places, torus, tol) {
  piece <- kernel_problem(kernel, places, torus, tol, problem$approximate)
  piece$patience <- problem[["patience"]]
  piece$find_recipe <- problem[["find_recipe"]]
  piece
}
