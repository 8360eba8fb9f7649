# Laws with several variables, times or the sphere. A formula here takes two
# matrices with a row per pair: coordinates, and then a variable's number or a
# time.

values_of <- function(where, components = NULL) {
  nodes <- nodes_of(where)
  if (is.null(components)) {
    return(nodes)
  }
  rows <- rep(seq_len(nrow(nodes)), length(components))
  cbind(nodes[rows, , drop = FALSE], rep(components, each = nrow(nodes)))
}

among <- function(formula, from, to = from) {
  pairs <- expand.grid(i = seq_len(nrow(from)), j = seq_len(nrow(to)))
  values <- formula(from[pairs$i, , drop = FALSE], to[pairs$j, , drop = FALSE])
  matrix(values, nrow(from))
}

space_lag <- function(a, b) (a - b)[, -ncol(a), drop = FALSE]
space_distance <- function(a, b) lag_length(space_lag(a, b))
time_lag <- function(a, b) abs(a - b)[, ncol(a)]
pair_of <- function(a, b) cbind(a[, ncol(a)], b[, ncol(b)])

# By the haversine.
chord <- function(a, b) {
  half <- sinpi((a - b)[, 1:2, drop = FALSE] / 360)^2
  across <- cospi(a[, 2] / 180) * cospi(b[, 2] / 180)
  2 * 6371 * sqrt(half[, 2] + across * half[, 1])
}

# Each covariance is compared against its own two standard deviations.
expect_values_law <- function(sampler, formula, values, method = NULL) {
  wanted <- among(formula, values)
  error <- max(
    abs(drawn_covariance(sampler) - wanted) / tcrossprod(sqrt(diag(wanted)))
  )
  about <- summary(sampler)
  label <- paste(about$model, "by", about$method, "on", about$places)
  testthat::expect_true(about$exact, label = label)
  testthat::expect_lt(error, min(1e-10, stated_limit(sampler)), label = label)
  if (!is.null(method)) {
    testthat::expect_equal(about$method, method)
  }
}

two_names <- list(c("a", "b"), c("a", "b"))

# Of very different sizes, and one structure of rank 1.
coregionalised_case <- function(distance = space_distance, scale = 1) {
  sills <- list(
    diag(c(0.1, 2e6)), matrix(c(1, -2e3, -2e3, 9e6), 2, dimnames = two_names),
    tcrossprod(c(1, 3e3))
  )
  models <- list(
    cov_nugget(), cov_spherical(4 * scale), cov_exponential(300 * scale)
  )
  list(
    model = cov_coregionalised(models, sills),
    formula = function(a, b) {
      h <- distance(a, b) / scale
      pair <- pair_of(a, b)
      sills[[1]][pair] * (h == 0) + sills[[3]][pair] * exp(-h / 300) +
        sills[[2]][pair] * correlations$spherical(h / 4)
    }
  )
}

multi_matern_case <- function(scale = 1, distance = space_distance, ...) {
  nu <- matrix(c(0.5, 1.2, 1.2, 1.5), 2)
  scales <- scale * matrix(c(1, 0.9, 0.9, 0.7), 2)
  sill <- matrix(c(2, -0.4 * sqrt(60), -0.4 * sqrt(60), 30), 2)
  list(
    model = cov_multi_matern(nu, scales, c(a = 2, b = 30), -0.4, ...),
    formula = function(a, b) {
      pair <- pair_of(a, b)
      sill[pair] * matern_formula(distance(a, b) / scales[pair], nu[pair])
    }
  )
}

gneiting_case <- function(scale = 1, distance = space_distance) {
  list(
    model = cov_gneiting(cov_exponential(scale, 2), 1.5, 0.8, 0.6, 1.1) +
      cov_nugget(0.1),
    formula = function(a, b) {
      psi <- 1 + (time_lag(a, b) / 1.5)^0.8
      h <- distance(a, b)
      2 * psi^-1.1 * exp(-h / scale / psi^0.3) + 0.1 * (h == 0 & psi == 1)
    }
  )
}

product_sum_case <- function(scale = 1, distance = space_distance) {
  list(
    model = 2 * cov_space_time(
      cov_exponential(20 * scale) + cov_nugget(0.2), cov_gaussian(3)
    ) + cov_spherical(5 * scale) + cov_space_time(time = cov_exponential(2)),
    formula = function(a, b) {
      h <- distance(a, b) / scale
      u <- time_lag(a, b)
      2 * (exp(-h / 20) + 0.2 * (h == 0)) * exp(-(u / 3)^2) +
        correlations$spherical(h / 5) + exp(-u / 2)
    }
  )
}

# The conditional mean and covariance, from the bordered kriging equations.
bordered_kriging <- function(formula, values, data, observed, error = 0,
                             drift = function(x) matrix(0, nrow(x), 0)) {
  border <- drift(data)
  system <- rbind(
    cbind(among(formula, data) + diag(error, nrow(data)), border),
    cbind(t(border), 0 * crossprod(border))
  )
  cross <- rbind(among(formula, data, values), t(drift(values)))
  weights <- solve(system, cross, tol = 0)
  list(
    mean = c(c(observed, numeric(ncol(border))) %*% weights),
    covariance = among(formula, values) - crossprod(cross, weights),
    sd = sqrt(formula(values, values)),
    weights = weights[seq_len(nrow(data)), , drop = FALSE]
  )
}

# The mean and variance are exact. The law is, or else within its stated error.
expect_conditional <- function(sampler, wanted, exact = TRUE) {
  kriged <- predict(sampler, variance = TRUE)
  sd <- wanted$sd
  testthat::expect_lt(max(abs(c(kriged$mean) - wanted$mean) / sd), 1e-8)
  testthat::expect_lt(
    max(abs(c(kriged$variance) - diag(wanted$covariance)) / sd^2), 1e-8
  )
  error <- max(
    abs(drawn_covariance(sampler) - wanted$covariance) / tcrossprod(sd)
  )
  testthat::expect_equal(is_exact(sampler), exact)
  testthat::expect_lt(error, if (exact) 1e-10 else stated_limit(sampler))
  if (!exact) {
    testthat::expect_lt(covariance_error(sampler), 5 * error)
  }
}

# The `solver` of condition_on() that takes small cases down the routes of large
# ones.
routes <- function(...) circembed:::conditioning_routes(...)

# No places count as few.
as_if_large <- routes(joint_places = 0)

# Data between nodes are drawn as on a large grid, however small this one is.
from_stencils <- routes(joint_places = 0, factored_places = 0)

with_constants <- function(values, code) {
  space <- asNamespace("circembed")
  set <- function(values) {
    for (name in names(values)) {
      unlockBinding(name, space)
      assign(name, values[[name]], envir = space)
      lockBinding(name, space)
    }
  }
  saved <- mget(names(values), space)
  on.exit(set(saved))
  set(values)
  code
}

gstat_time_models <- function(unit) {
  space <- gstat::vgm(0.8, "Exp", 3, 0.2)
  time <- gstat::vgm(0.9, "Sph", 4, 0.1)
  joint <- gstat::vgm(0.5, "Exp", 2, 0.1)
  plain <- gstat::vgm(1, "Exp", 3)
  make <- function(...) gstat::vgmST(..., temporalUnit = unit)
  list(
    make("separable", space = space, time = time, sill = 2),
    make("productSum", space = space, time = time, k = 0.7),
    make("metric", joint = joint, stAni = 0.4),
    make("sumMetric", space = space, time = time, joint = joint, stAni = 2),
    make(
      "simpleSumMetric", space = plain, time = plain, joint = plain,
      nugget = 0.1, stAni = 2
    )
  )
}
