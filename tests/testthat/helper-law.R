# A sampler's law is read off by feeding it the identity.

nodes_of <- function(where) {
  if (is.matrix(where)) {
    return(where)
  }
  axes <- Map(
    function(n, step, start) start + step * (seq_len(n) - 1),
    where$dim, where$spacing, where$origin
  )
  unname(as.matrix(expand.grid(axes)))
}

# The covariance between the places `rows` and all places, or all variances.
drawn_covariance <- function(sampler, rows = NULL, diagonal = FALSE) {
  n <- noise_length(sampler)
  centre <- as.vector(simulate(sampler, noise = numeric(n)))
  total <- 0
  width <- min(n, ceiling(1e6 / n))
  noise <- matrix(0, n, width)
  for (columns in split(seq_len(n), (seq_len(n) - 1) %/% width)) {
    ones <- cbind(columns, seq_along(columns))
    noise[ones] <- 1
    map <- as.vector(simulate(sampler, noise = noise)) - centre
    dim(map) <- c(length(centre), width)
    noise[ones] <- 0
    total <- total + if (diagonal) {
      rowSums(map^2)
    } else if (is.null(rows)) {
      tcrossprod(map)
    } else {
      tcrossprod(map[rows, , drop = FALSE], map)
    }
  }
  total
}

# `formula` takes a matrix with one lag per row.
between <- function(formula, from, to = from) {
  pairs <- expand.grid(i = seq_len(nrow(from)), j = seq_len(nrow(to)))
  lags <- from[pairs$i, , drop = FALSE] - to[pairs$j, , drop = FALSE]
  matrix(formula(lags), nrow(from))
}

# The time that the identity takes grows as the square of the noise.
most_identity <- 1000

law_error <- function(sampler, formula, where, rows = NULL) {
  nodes <- nodes_of(where)
  from <- if (is.null(rows)) nodes else nodes[rows, , drop = FALSE]
  wanted <- between(formula, from, nodes)
  drawn <- if (noise_length(sampler) > max(most_identity, 4 * nrow(from)) &&
    has_rows(sampler$tree)) {
    proved_rows(sampler, rows %||% seq_len(nrow(nodes)))
  } else {
    drawn_covariance(sampler, rows)
  }
  max(abs(drawn - wanted)) / max(wanted)
}

# The stated error is a bound, but for rounding, unless it comes from probes.
stated_limit <- function(sampler) {
  probed <- !is.null(summary(sampler)$details$probes)
  (1 + probed) * covariance_error(sampler) + 1e-13
}

expect_law <- function(case, where, method = "auto", rows = NULL) {
  sampler <- field_sampler(case$model, where, method)
  error <- law_error(sampler, case$formula, where, rows)
  label <- paste(format(case$model), "by", summary(sampler)$method)
  testthat::expect_lt(error, 1e-10, label = label)
  testthat::expect_lt(error, stated_limit(sampler), label = label)
  invisible(sampler)
}

expect_semivariogram <- function(sampler, formula, where) {
  drawn <- drawn_covariance(sampler)
  drawn <- outer(diag(drawn), diag(drawn), `+`) / 2 - drawn
  wanted <- between(formula, nodes_of(where))
  testthat::expect_lt(max(abs(drawn - wanted)) / max(wanted), 1e-10)
}

# The conditional mean and covariance, from the bordered kriging equations.
# `drift` gives its columns at some coordinates.
dense_kriging <- function(formula, nodes, coords, values, error = 0,
                          ordinary = FALSE, drift = NULL) {
  drift <- if (ordinary) function(x) matrix(1, nrow(x)) else drift
  among <- between(formula, coords) + diag(error, nrow(coords))
  cross <- between(formula, coords, nodes)
  if (!is.null(drift)) {
    border <- drift(coords)
    among <- rbind(
      cbind(among, border), cbind(t(border), 0 * crossprod(border))
    )
    cross <- rbind(cross, t(drift(nodes)))
    values <- c(values, numeric(ncol(border)))
  }
  weights <- solve(among, cross)
  list(
    mean = c(values %*% weights),
    covariance = between(formula, nodes) - crossprod(cross, weights)
  )
}

# Uniform, clustered and graded points in the unit box, or near it.
point_sets <- function(n, axes) {
  uniform <- function(n) matrix(stats::runif(n * axes), n)
  spread <- stats::rnorm(n * axes) * rep_len(c(0.002, 0.02, 0.05), n)
  list(
    uniform = uniform(n),
    clustered = uniform(12)[sample(12, n, TRUE), , drop = FALSE] + spread,
    graded = uniform(n) * stats::runif(n)^3
  )
}
