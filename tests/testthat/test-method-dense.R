test_that("dense methods are exact on points and grids, singular or not", {
  set.seed(1)
  for (method in c("cholesky", "eigen")) {
    for (axes in 1:3) {
      points <- matrix(runif(40 * axes), 40)
      expect_law(random_case(axes, 0.5), points, method)
      expect_law(
        case("gaussian", scale = 5), points[c(1:40, 3, 3), , drop = FALSE],
        method
      )
      expect_law(random_case(axes, 4), field_grid(c(5, 1, 4)[1:axes]), method)
    }
    expect_law(case("exponential"), cbind(1, 2), method)
  }
})

test_that("a mask leaves nodes out of the factor", {
  mask <- outer(1:6, 1:5, `>`)
  this <- case("matern", 1, scale = 4)
  sampler <- field_sampler(
    this$model, field_grid(c(6, 5), mask = mask), "cholesky"
  )
  expect_equal(noise_length(sampler), sum(mask))
  expect_equal(
    drawn_covariance(sampler)[c(mask), c(mask)],
    between(this$formula, which(mask, arr.ind = TRUE))
  )
})

test_that("separable models are factored by axis", {
  separable <- list(
    model = 2 * cov_separable(cov_matern(1.5, 30), cov_exponential(9)),
    formula = function(h) {
      2 * matern_formula(abs(h[, 1]) / 30, 1.5) * exp(-abs(h[, 2]) / 9)
    }
  )
  expect_law(separable, field_grid(c(9, 7)), "cholesky")
  expect_law(
    case("gaussian", scale = 9, variance = 3), field_grid(7:5), "eigen"
  )
  expect_true(
    is_exact(
      field_sampler(cov_gaussian(90), field_grid(rep(99, 3)), "cholesky")
    )
  )
})

test_that("intrinsic models are drawn on scattered points, 0 at the first", {
  set.seed(2)
  points <- matrix(runif(60), 30)
  sampler <- field_sampler(variogram_fbm(0.8, 2, 3), points)
  expect_semivariogram(
    sampler, function(h) 1.5 * (lag_length(h) / 2)^1.6, points
  )
  expect_equal(simulate(sampler, 3)[1, ], numeric(3))
})

test_that("methods that need a grid or a covariance say so", {
  expect_refused(
    field_sampler(cov_gaussian(), cbind(1:3, 1), "window"), "method", "grid"
  )
  expect_refused(
    field_sampler(variogram_fbm(0.5), square(4), "standard"), "method"
  )
  expect_refused(
    circulant_embedding(cov_gaussian(), square(4), "eigen"), "method"
  )
  expect_refused(
    field_sampler(cov_gaussian(), square(4), "fft"), "argument", "`method`"
  )
})

test_that("the error of a factor that drops eigenvalues is the true one", {
  values <- stats::toeplitz(c(1, 0.7, 0, 0, 0, 0))
  found <- asNamespace("circembed")$eigen_root(values, 0)
  expect_gt(found$error, 1e-2)
  expect_equal(found$error, max(abs(tcrossprod(found$factor) - values)))
})

test_that("a pivoted factor has LAPACK's pivots, over several panels", {
  set.seed(1)
  points <- matrix(runif(600), 300)
  values <- between(case("gaussian", scale = 0.3)$formula, points)
  ours <- circembed:::cholesky_root(values, 1e-9)
  theirs <- suppressWarnings(chol(values, pivot = TRUE, tol = 1e-9))
  rank <- attr(theirs, "rank")
  expect_gt(rank, 2 * 64)
  expect_equal(
    ours$factor, t(theirs[seq_len(rank), order(attr(theirs, "pivot"))]),
    tolerance = 1e-6
  )
  expect_equal(
    ours$error / max(abs(tcrossprod(ours$factor) - values)), 1, tolerance = 1e-4
  )
})
