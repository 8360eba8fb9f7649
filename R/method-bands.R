#' Turning bands
#'
#' Adds up independent one-dimensional processes along `n` lines, each place
#' taking the value at its projection. The cost grows only with the number of
#' places, so it suits large sets of scattered points in 2-D and 3-D.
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
#' @param n Whole number: the number of bands.
#' @param directions String: `"even"` for directions spread evenly and turned at
#'   random, or `"random"` for independent ones, which give a larger error.
#' @param resolution Whole number: the nodes of a line per `scale` of the model.
#'   `NULL` means 100, or more if that leaves under 1024 nodes across the
#'   places, or fewer if it leaves over 65536.
#' @return An object of class `field_method`, for [field_sampler()].
#' @references Reutelsterz (2024), Circulant embedding in 2D, turning bands
#'   method.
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
  require_stationary(problem, "bands")
  if (place_axes(problem$places) == 1) {
    abort("method", "Method \"bands\" needs 2 or 3 dimensions. Use \"auto\".")
  }
  groups <- radial_groups(problem$kernel, "bands")
  places <- prod(place_dim(problem$places))
  list(new_candidate(
    "bands", NULL, function(problem, torus) bands_fit(problem, groups, method),
    bytes = 8 * places * (10 + 3 * length(groups)) + 8 * 600 * method$n,
    cost = 20 * places * method$n
  ))
}

#' Build turning bands
#' @param problem A problem.
#' @param groups List, from radial_groups().
#' @param method A `field_method`.
#' @noRd
bands_fit <- function(problem, groups, method) {
  points <- problem_points(problem, seq_len(prod(place_dim(problem$places))))
  sets <- lapply(groups, band_set, points, method)
  found <- bands_error(problem$kernel, points, unmasked(problem$places), sets)
  line_error <- sum(vapply(sets, `[[`, 0, "error"))
  list(
    parts = c(lapply(sets, `[[`, "part"), nugget_parts(problem$kernel)),
    error = (found$error + line_error) / problem$variance,
    failure = "approximate by design",
    details = list(
      approximation = paste0(
        method$n, " bands in ", method$directions, " directions, on lines of ",
        toString(vapply(sets, function(set) set$part$nodes, 0)), " nodes"
      ),
      probes = if (!is.null(found$count)) {
        paste("the error is measured on", found$count, "pairs of places")
      }
    )
  )
}

#' The bands of one group: their `part`, and the `values` and `error` of their
#' lines' covariance
#' @param group List, from radial_groups().
#' @param points Double matrix.
#' @param method A `field_method`.
#' @noRd
band_set <- function(group, points, method) {
  rates <- vapply(all_factors(group$kernel), function(f) sum(f$map^2), 0)
  if (max(rates) > 0) {
    group$map <- group$map * sqrt(max(rates) / sum(group$map^2))
  }
  planar <- ncol(points) == 2 && !valid_in_space(group)
  into_space <- t(group$map) %*% diag(1, ncol(points), 3)
  points <- (points - rep(colMeans(points), each = nrow(points))) %*% into_space
  width <- max(2 * sqrt(max(points^2 %*% c(1, 1, 1))), smallest_scale)
  resolution <- min(max(100, 1022 / width), 65534 / width)
  step <- 1 / (method$resolution %||% resolution)
  nodes <- check_count(
    ceiling(width / step) + 2, "the nodes of a line", upper = 2^28
  )
  directions <- band_directions(method$n, method$directions, planar)
  profile <- function(t) line_covariance(group, t, planar) / method$n
  if (planar && nodes > most_integrated_nodes) {
    profile <- tabulated(profile, step)
  }
  # The model has been checked, and any flaw in its lines counts in their error.
  line <- new_problem(
    cov_function(profile), new_grid(nodes, step),
    tol = line_tol, approximate = TRUE, trusted = TRUE
  )
  fit <- search_candidates(
    line, method_candidates(as_method(if (planar) "split" else "auto"), line)
  )
  part <- list(
    kind = "bands", nodes = nodes, parts = fit_parts(line, fit),
    points = points, directions = rbind(directions / step, nodes / 2)
  )
  values <- kernel_values(line$kernel, seq_len(nodes) - 1)
  list(part = part, error = fit$error * method$n * values[1], values = values)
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
    !factor$family %in% c("function", "circular") &&
      (factor$family != "bessel" || factor$parameters[[1]] >= 0.5)
  }, NA))
}

#' Unit vectors, in the columns of a matrix with three rows
#' @param n Whole number.
#' @param kind String: "even" or "random".
#' @param planar Flag: keep to the plane?
#' @noRd
band_directions <- function(n, kind, planar) {
  axes <- if (planar) 2 else 3
  if (kind == "random") {
    normals <- matrix(stats::rnorm(3 * n), 3) * (1:3 <= axes)
    return(normals / rep(sqrt(colSums(normals^2)), each = 3))
  }
  turn <- diag(3)
  turn[1:axes, 1:axes] <- qr.Q(qr(matrix(stats::rnorm(axes^2), axes)))
  turn %*% even_directions(n, planar)
}

#' Directions spread over half a circle, or over a hemisphere as a Fibonacci
#' spiral; opposite directions would give the same band
#' @param n Whole number.
#' @param planar Flag.
#' @noRd
even_directions <- function(n, planar) {
  i <- seq_len(n)
  height <- if (planar) 0 else (i - 0.5) / n
  angle <- if (planar) i / n else 2 * i * golden_ratio
  across <- sqrt(1 - height^2)
  rbind(across * cospi(angle), across * sinpi(angle), height, deparse.level = 0)
}
