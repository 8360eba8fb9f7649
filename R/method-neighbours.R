#' A lattice and neighbours, for very many scattered places
#'
#' Draws an exact field on a fine lattice over the places. Then it takes the
#' places from coarse to fine, and draws each given the block of nodes around it
#' and its nearest earlier places. Time and memory grow in proportion to the
#' number of places. Any model will do, in 1 to 3 dimensions, and the places may
#' be clustered or graded.
#'
#' Fields are Gaussian, and their covariance is **approximate**: ten to a
#' hundred times closer to the model's than with neighbours alone, which is
#' Vecchia's method, or sequential simulation.
#'
#' The `tol` of [field_sampler()] sets the effort: the lattice and the block are
#' chosen to reach it. Left as it is, the aim is an error of 1e-4. A rough model
#' with a short range may not get there, above all in 3-D, as a lattice has at
#' most about eight million nodes. Naming this method accepts the error that is
#' reached.
#'
#' A [cov_multi_matern()], a [cov_gneiting()], and a model of the distance in
#' three axes of space and time have no lattice. They get twice the
#' `neighbours`, or that many per variable, and an error of about 1e-2.
#'
#' @param neighbours Integer from 0 to 128: the most earlier places that a
#'   place is drawn from.
#' @param block `NULL` to choose, or an integer: the nodes on each side of a
#'   block. A block has at most 512 nodes.
#' @param nodes `NULL` to choose, or an integer: about how many nodes the
#'   lattice has. With 0 there is none, which is Vecchia's method.
#' @return An object of class `field_method`, for [field_sampler()].
#' @references Vecchia (1988), Estimation and model identification for
#'   continuous spatial processes. \doi{10.1111/j.2517-6161.1988.tb01729.x}
#' @family methods
#' @examples
#' points <- cbind(x = runif(20000), y = runif(20000))
#' sampler <- field_sampler(cov_exponential(0.1), points, "neighbours")
#' sampler
#' plot(simulate(sampler))
#' @export
method_neighbours <- function(neighbours = 30, block = NULL, nodes = NULL) {
  new_method(
    name = "neighbours",
    neighbours = check_count(neighbours, "neighbours", 0, most_neighbours),
    block = if (!is.null(block)) check_count(block, "block", 2, 512),
    nodes = if (!is.null(nodes)) check_count(nodes, "nodes", 0, 2^27)
  )
}

#' The one candidate, which sets its own effort
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
neighbours_candidates <- function(method, problem) {
  count <- length(unmasked_values(problem$places))
  list(new_candidate(
    "neighbours", NULL,
    function(problem, torus) neighbours_recipe(problem, method),
    bytes = 8 * 4 * field_size(problem$places) + 500 * count,
    cost = unit_costs[["neighbour_place"]] * count
  ))
}

#' Build the law of the unmasked places
#' @param problem A problem.
#' @param method A `field_method`.
#' @noRd
neighbours_recipe <- function(problem, method) {
  # An intrinsic field is anchored at the first place, masked or not.
  index <- unmasked_values(problem$places)
  index <- if (problem$intrinsic && index[1] > 1) c(1, index) else index
  sites <- distinct_points(problem_points(problem, index))
  law <- scattered_law(problem, sites$distinct, method)
  size <- field_size(problem$places)
  spread <- if (nrow(sites$distinct) < size) {
    # A masked place may take any value, so it takes the first site's.
    site_of_place <- rep(1, size)
    site_of_place[index] <- sites$position
    pick_operator(law$map$rows, site_of_place)
  }
  new_recipe(
    parts = list(
      mapped_part(chain_operator(law$map, spread), stack_part(law$parts))
    ),
    error = law$error, anchored = problem$intrinsic, details = law$details,
    failure = "approximate by design"
  )
}
