true_error <- function(this, points, method) {
  sampler <- field_sampler(this$model, points, method)
  error <- law_error(sampler, this$formula, points)
  testthat::expect_false(is_exact(sampler))
  testthat::expect_lt(error, 2 * covariance_error(sampler))
  error
}

# Vecchia's method in maximin order, by the book.
vecchia_error <- function(this, points, most = 30) {
  wanted <- between(this$formula, points)
  gaps <- as.matrix(dist(points))
  turns <- which.min(rowSums(gaps))
  nearest <- gaps[turns, ]
  steps <- diag(nrow(points))
  variance <- diag(wanted)
  while (length(turns) < nrow(points)) {
    i <- which.max(nearest)
    near <- turns[utils::head(order(gaps[i, turns]), most)]
    weights <- solve(wanted[near, near], wanted[near, i])
    steps[i, near] <- -weights
    variance[i] <- wanted[i, i] - sum(weights * wanted[near, i])
    turns <- c(turns, i)
    nearest <- pmin(nearest, gaps[i, ])
  }
  max(abs(tcrossprod(solve(steps, diag(sqrt(variance)))) - wanted))
}

test_that("the error of all pairs is honest, and a tenth of Vecchia's", {
  skip_on_cran()
  set.seed(1)
  for (points in point_sets(300, 2)) {
    for (this in list(
      case("exponential", scale = 0.1), case("spherical", scale = 0.3)
    )) {
      error <- true_error(this, points, method_neighbours(nodes = 4000))
      expect_lt(error, vecchia_error(this, points) / 10)
    }
  }
})

test_that("any model and any points get an honest error", {
  set.seed(2)
  for (trial in 1:18) {
    axes <- trial %% 3 + 1
    points <- sample(point_sets(150, axes), 1)[[1]]
    families <- setdiff(names(correlations), c("bessel", "cauchy"))
    this <- random_case(axes, log_uniform(0.03, 0.15), families)
    other <- list(nugget_case(0.2), case("spherical", scale = 0.2), NULL)
    this <- do.call(combine_cases, c(`+`, list(this), Filter(
      Negate(is.null), sample(other, 1)
    )))
    method <- method_neighbours(nodes = sample(c(0, 700, 1000), 1))
    expect_lt(true_error(this, points, method), 0.2)
  }
})

test_that("with every earlier place as a neighbour, the law is the model's", {
  set.seed(3)
  this <- combine_cases(
    `*`, case("exponential", metric = w1), case("wendland", 1, scale = 2)
  )
  points <- matrix(runif(80), 40)[c(1:40, 7), ]
  sampler <- field_sampler(this$model, points, method_neighbours(40, nodes = 0))
  expect_lt(law_error(sampler, this$formula, points), 1e-7)
})

test_that("fractional Brownian motion is anchored, with its semivariogram", {
  set.seed(4)
  points <- point_sets(200, 2)$clustered
  for (hurst in c(0.3, 0.8)) {
    model <- variogram_fbm(hurst)
    wanted <- between(function(h) {
      semivariogram(model, cbind(1, 0)) * lag_length(h)^(2 * hurst)
    }, points)
    for (nodes in c(0, 1000)) {
      sampler <- field_sampler(model, points, method_neighbours(nodes = nodes))
      drawn <- drawn_covariance(sampler)
      expect_equal(drawn[1, 1], 0)
      drawn <- outer(diag(drawn), diag(drawn), `+`) / 2 - drawn
      error <- max(abs(drawn - wanted)) / max(wanted)
      expect_lt(error, min(2 * covariance_error(sampler), 0.05))
    }
  }
})

test_that("a mask is kept, and a user's function will do", {
  grid <- square(9, mask = 1:81 %% 7 != 1)
  model <- cov_function(function(t) exp(-t), scale = 3)
  sampler <- field_sampler(model, grid, method_neighbours(nodes = 900))
  wanted <- between(case("exponential", scale = 3)$formula, nodes_of(grid))
  error <- abs(drawn_covariance(sampler) - wanted)
  expect_equal(is.na(diag(error)), !c(grid$mask))
  expect_lt(max(error, na.rm = TRUE), 2 * covariance_error(sampler))
})

test_that("`tol` chooses the effort", {
  set.seed(5)
  points <- matrix(runif(4000), ncol = 2)
  sizes <- vapply(c(1e-2, 1e-3, 1e-4), function(tol) {
    sampler <- field_sampler(
      cov_exponential(0.1), points, "neighbours", tol = tol
    )
    expect_lte(covariance_error(sampler), tol)
    noise_length(sampler)
  }, 0)
  expect_false(is.unsorted(sizes))
  expect_gt(sizes[3], 10 * sizes[1])
})
