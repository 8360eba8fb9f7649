# A model that is constant along some lines of nodes is drawn with fewer axes,
# and spread along those lines.

#' The candidate, if there are such lines
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
zonal_candidates <- function(method, problem) {
  kernel <- smooth_terms(problem$kernel)
  if (!is_zonal(kernel)) {
    return(list())
  }
  maps <- lapply(all_factors(kernel), function(factor) {
    factor$map / max(abs(factor$map), smallest_scale)
  })
  box <- .Call(
    C_reduced_box, list(map = do.call(rbind, maps), dim = problem$dim)
  )
  if (!length(box$dim) %in% seq_len(kernel$axes - 1)) {
    return(list())
  }
  list(new_candidate(
    "zonal", NULL, function(problem, torus) zonal_recipe(problem, kernel, box),
    bytes = 8 * (2 * prod(problem$dim) + 10 * prod(box$dim)),
    cost = unit_costs[["embedding"]] + unit_costs[["torus_node"]] *
      prod(2 * box$dim) + unit_costs[["refined_node"]] * prod(problem$dim)
  ))
}

#' Draw the kernel on its box
#' @param problem A problem on a grid.
#' @param kernel A kernel: the problem's, without its nugget.
#' @param box List, from sheared_box().
#' @noRd
zonal_recipe <- function(problem, kernel, box) {
  piece <- lattice_problem(
    problem, change_basis(kernel, box$basis), box$dim, problem$tol
  )
  unit <- if (problem$intrinsic) error_unit(problem) else problem$variance
  gain <- error_unit(piece) / unit
  piece$tol <- problem$tol / gain
  inner <- inner_sampler(piece, fixed_method())
  part <- unsheared_part(inner$part, box, problem$dim)
  drawn <- paste("on", format_size(box$dim), "by", inner$method)
  new_recipe(
    parts = c(list(part), nugget_parts(problem)), error = gain * inner$error,
    anchored = problem$intrinsic,
    details = c(drawn = drawn, inner_details(list(inner)))
  )
}
