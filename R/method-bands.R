#' Turning bands
#'
#' Adds up independent one-dimensional processes along `n` lines, each place
#' taking the value at its projection. The cost grows only with the number of
#' places, so it can draw large sets of scattered points in 2-D and 3-D;
#' [method_neighbours()] does so far more accurately.
#'
#' The result is **always approximate**: a finite set of directions leaves
#' streaks in the covariance, and projections are rounded to the lines' nodes.
#' The directions are drawn from R's random number stream at set-up and then
#' kept, so fields are Gaussian, with a covariance that [covariance_error()]
#' compares with the model's: over every pair of up to about 1000 places, and
#' beyond that on the pairs where it is largest, which are the closest and those
#' that lie across a band.
#'
#' In space the lines have the covariance \eqn{(t C(t))'}. A plane is treated as
#' a slice of space, unless the model is invalid there.
#'
#' @param n Integer: the number of bands.
#' @param directions String: `"even"` for directions spread evenly and turned at
#'   random, or `"random"` for independent ones, which give a larger error.
#' @param resolution Integer: the nodes of a line per `scale` of the model.
#'   `NULL` means 100, or more if that leaves under 1024 nodes across the
#'   places, or fewer if it leaves over 65536.
#' @return An object of class `field_method`, for [field_sampler()].
#' @references Matheron (1973), The intrinsic random functions and their
#'   applications. \doi{10.2307/1425829}
#'
#'   Reutelsterz (2024), Circulant embedding in 2D, turning bands method.
#' @family methods
#' @examples
#' points <- matrix(runif(30000), ncol = 3)
#' field_sampler(cov_exponential(scale = 0.2), points, method_bands(200))
#' @export
method_bands <- function(n = 500, directions = c("even", "random"),
                         resolution = NULL) {
  new_method(
    name = "bands",
    n = check_count(n, "n", upper = 1e6),
    directions = check_choice(directions, "directions", c("even", "random")),
    resolution = if (!is.null(resolution)) check_count(resolution, "resolution")
  )
}

#' The candidate of turning bands
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
bands_candidates <- function(method, problem) {
  if (place_axes(problem$places) == 1) {
    abort_method("bands", "2 or 3 dimensions. Use \"auto\".")
  }
  if (has_components(problem$places)) {
    abort_method("bands", "a separable model. Use \"auto\".")
  }
  groups <- radial_groups(problem$kernel, "bands")
  places <- place_count(problem$places)
  list(new_candidate(
    "bands", NULL,
    function(problem, torus) bands_recipe(problem, groups, method),
    bytes = 8 * places * (10 + 3 * length(groups)) + 8 * 600 * method$n,
    cost = unit_costs[["band_lookup"]] * places * method$n
  ))
}

#' Build turning bands
#' @param problem A problem.
#' @param groups List, from radial_groups().
#' @param method A `field_method`.
#' @noRd
bands_recipe <- function(problem, groups, method) {
  points <- problem_points(problem, seq_len(place_count(problem$places)))
  sets <- lapply(groups, band_set, points, method, problem)
  measured <- .Call(C_bands_error, list(
    kernel = problem$kernel, axes = ncol(points), points = points, sets = sets,
    among = unmasked(problem$places), nugget = kernel_nugget(problem$kernel)
  ))
  line_error <- sum(vapply(sets, `[[`, 0, "error"))
  pairs <- measured[["probed"]]
  new_recipe(
    error = (measured[["error"]] + line_error) / problem$variance,
    parts = c(lapply(sets, `[[`, "part"), nugget_parts(problem)),
    failure = "approximate by design",
    details = list(
      approximation = paste0(
        method$n, " bands in ", method$directions, " directions, on lines of ",
        toString(vapply(sets, function(set) length(set$values), 0)), " nodes"
      ),
      probes = if (pairs > 0) {
        paste("the error is measured on", pairs, "pairs of places")
      }
    )
  )
}

#' The bands of one group: their `part`, and the `values` and `error` of their
#' lines' covariance
#' @param group List, from radial_groups().
#' @param points Double matrix.
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
band_set <- function(group, points, method, problem) {
  rates <- vapply(all_factors(group$kernel), function(f) sum(f$map^2), 0)
  if (max(rates) > 0) {
    group$map <- group$map * sqrt(max(rates) / sum(group$map^2))
  }
  planar <- ncol(points) == 2 && !valid_in_space(group)
  into_space <- t(group$map) %*% diag(1, ncol(points), 3)
  points <- (points - rep(colMeans(points), each = nrow(points))) %*% into_space
  width <- max(2 * sqrt(max(points^2 %*% c(1, 1, 1))), smallest_scale)
  step <- 1 / (method$resolution %||% line_resolution(width))
  nodes <- check_count(
    ceiling(width / step) + 2, "the nodes of a line", upper = 2^28
  )
  directions <- band_directions(
    method$n, method$directions, planar, problem$normals
  )
  request <- list(
    kernel = radial_line(group), planar = planar, cache = numeric(5e4),
    step = if (nodes > most_integrated_nodes) step else 0
  )
  profile <- function(t) {
    .Call(C_band_covariance, c(request, list(t = t))) / method$n
  }
  # The model has been checked, and any flaw in its lines counts in their error.
  line <- new_problem(
    cov_function(profile), new_grid(nodes, step),
    tol = line_tol, approximate = TRUE, trusted = TRUE
  )
  line_method <- if (planar) "split" else fixed_method(rivals = FALSE)
  recipe <- problem$find_recipe(line, line_method)
  part <- bands_part(
    sum_part(recipe_parts(line, recipe)), points,
    rbind(directions / step, nodes / 2)
  )
  values <- kernel_values(line$kernel, seq_len(nodes) - 1)
  error <- recipe$error * method$n * values[1]
  list(part = part, error = error, values = values)
}

# By default a line has so many nodes per scale, within these limits in all.
line_nodes <- c(per_scale = 100, fewest = 1024, most = 65536)

#' The default nodes of a line per scale of the model
#' @param width Number: the width of the places, in scales.
#' @noRd
line_resolution <- function(width) {
  # A line has two nodes more than it has steps across the places.
  lowest <- (line_nodes[["fewest"]] - 2) / width
  highest <- (line_nodes[["most"]] - 2) / width
  min(max(line_nodes[["per_scale"]], lowest), highest)
}

# The lines need only be much better than the bands.
line_tol <- 1e-5
# On longer lines, an integral for every lag would take many seconds.
most_integrated_nodes <- 4096

#' Is a planar group a covariance in three dimensions too?
#' @param group List, from radial_groups().
#' @noRd
valid_in_space <- function(group) {
  factors <- all_factors(group$kernel)
  all(vapply(factors, function(factor) {
    !trait(factor, "user") && trait(factor, "dims")(factor$parameters) >= 3
  }, NA))
}

#' Unit vectors, in the columns of a matrix with three rows
#' @param n Integer.
#' @param kind String: "even" or "random".
#' @param planar Logical: keep to the plane?
#' @param normals Function that draws so many.
#' @noRd
band_directions <- function(n, kind, planar, normals) {
  axes <- if (planar) 2 else 3
  if (kind == "random") {
    arrows <- matrix(normals(3 * n), 3)
    if (planar) {
      arrows[3, ] <- 0
    }
    return(arrows / rep(sqrt(colSums(arrows^2)), each = 3))
  }
  turn <- diag(3)
  turn[1:axes, 1:axes] <- qr.Q(qr(matrix(normals(axes^2), axes)))
  turn %*% even_directions(n, planar)
}
