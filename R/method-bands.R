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
#' compares with the model's on a sample of the places.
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
  probes <- probe_places(points, unmasked(problem$places))
  sets <- lapply(groups, band_set, points, probes, method)
  nugget <- kernel_origin(white_terms(problem$kernel))
  drawn <- Reduce(
    `+`, lapply(sets, `[[`, "covariance"), diag(nugget, length(probes))
  )
  wanted <- kernel_matrix(problem$kernel, points[probes, , drop = FALSE])
  line_error <- sum(vapply(sets, `[[`, 0, "error"))
  list(
    parts = c(lapply(sets, `[[`, "part"), nugget_parts(problem$kernel)),
    error = (max(abs(drawn - wanted)) + line_error) / problem$variance,
    failure = "approximate by design",
    details = list(approximation = paste0(
      method$n, " bands in ", method$directions, " directions, on lines of ",
      toString(vapply(sets, function(set) set$part$nodes, 0)), " nodes; the ",
      "error is measured on ", length(probes), " of the places"
    ))
  )
}

#' Some places far apart and some close together
#' @param points Double matrix.
#' @param among Integer vector: the rows to choose from.
#' @noRd
probe_places <- function(points, among) {
  if (length(among) <= 140) {
    return(among)
  }
  spread <- spread_over(among, 80)
  squares <- colSums((t(points) - points[spread[1], ])^2)[among]
  near <- which(squares <= sort(squares, partial = 60)[60])
  union(spread, among[utils::head(near, 60)])
}

#' The bands of one group: their `part`, `covariance` at the probes, and `error`
#' @param group List, from radial_groups().
#' @param points Double matrix.
#' @param probes Integer vector.
#' @param method A `field_method`.
#' @noRd
band_set <- function(group, points, probes, method) {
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
  line_model <- cov_function(
    function(t) line_covariance(group, t, planar) / method$n
  )
  line <- field_sampler(
    line_model, field_grid(nodes, step), if (planar) "split" else "auto",
    tol = 1e-5, approximate = TRUE
  )
  part <- list(
    kind = "bands", nodes = nodes, parts = line$parts,
    points = points, directions = rbind(directions / step, nodes / 2)
  )
  values <- covariance(line_model, step * (seq_len(nodes) - 1))
  list(
    part = part, error = line$error * method$n * values[1],
    covariance = bands_covariance(part, probes, values)
  )
}

#' The covariance that some bands give to the probes
#' @param part A part of kind "bands".
#' @param probes Integer vector.
#' @param values Double vector: the lines' covariance at lags 0, 1, and so on.
#' @noRd
bands_covariance <- function(part, probes, values) {
  at <- t(cbind(part$points[probes, , drop = FALSE], 1) %*% part$directions)
  sums <- .Call(C_lookup_lines, request(
    table = values, lines = nrow(at), node = as.integer(at) + 1L
  ))
  matrix(sums, length(probes))
}

#' Is a planar group a covariance in three dimensions too?
#' @param group List, from radial_groups().
#' @noRd
valid_in_space <- function(group) {
  factors <- all_factors(group$kernel)
  all(vapply(factors, function(factor) {
    factor$family != "function" &&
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

#' The covariance of the lines
#'
#' In the plane it is C(0) + t times the integral of C'(t sin(a)) up to a right
#' angle, with the nodes crowded at 0, where C' may be singular.
#' @param group List, from radial_groups().
#' @param t Double vector.
#' @param planar Flag.
#' @noRd
line_covariance <- function(group, t, planar) {
  values <- rep(kernel_origin(group$kernel), length(t))
  away <- t > 0
  t <- t[away]
  if (length(t) > 0 && planar) {
    rule <- gauss_legendre(64 * 2^min(4, ceiling(log2(1 + max(t) / 64))))
    slopes <- radial_profile(group, c(outer(t, sinpi(rule$node^3 / 2))))[, 2]
    weights <- 1.5 * pi * rule$node^2 * rule$weight
    values[away] <- values[away] + t * (matrix(slopes, length(t)) %*% weights)
  } else if (length(t) > 0) {
    profile <- radial_profile(group, t)
    values[away] <- profile[, 1] + t * profile[, 2]
  }
  values
}

#' The nodes and weights of Gauss and Legendre's rule on (0, 1), by Newton
#' @param n Whole number.
#' @noRd
gauss_legendre <- function(n) {
  x <- cospi((seq_len(n) - 0.25) / (n + 0.5))
  for (round in 1:4) {
    before <- 1
    value <- x
    for (k in 2:n) {
      following <- ((2 * k - 1) * x * value - (k - 1) * before) / k
      before <- value
      value <- following
    }
    slope <- n * (x * value - before) / (x^2 - 1)
    x <- x - value / slope
  }
  list(node = (x + 1) / 2, weight = 1 / ((1 - x^2) * slope^2))
}
