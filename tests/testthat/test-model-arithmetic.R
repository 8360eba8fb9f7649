test_that("models add, multiply and scale", {
  t <- c(0, 0.3, 2)
  a <- cov_exponential(2) + cov_nugget(0.5)
  b <- cov_gaussian(3, variance = 4)
  expected <- (exp(-t / 2) + 0.5 * (t == 0)) * 4 * exp(-(t / 3)^2)
  expect_equal(covariance(a * b, t), expected)
  expect_equal(covariance(3 * (a * b) / 2 * 2, t), 3 * expected)
  expect_equal(semivariogram(a * b, t), expected[1] - expected)
  expect_equal(
    summary(a * b)[c("variance", "nugget")], list(variance = 6, nugget = 2)
  )
  expect_output(print(a), "exponential\\(scale = 2\\) \\+ 0.5 \\* nugget")
  expect_output(print(summary(a)), "dimensions: 1, 2, 3")
})

test_that("arithmetic that gives no covariance is refused", {
  model <- cov_exponential()
  expect_refused(model - model, "argument")
  expect_refused(-model, "argument")
  expect_refused(model + 1, "argument")
  expect_refused(-2 * model, "argument")
  expect_refused(1 / model, "argument")
  expect_refused(model * variogram_fbm(0.5), "argument", "no covariance")
  expect_refused(covariance(variogram_fbm(0.5), 1), "argument", "semivariogram")
})

test_that("a separable model is a product over the axes", {
  model <- cov_separable(
    cov_exponential(2) + cov_nugget(1), cov_gaussian(3), cov_fgn(0.5)
  )
  lags <- rbind(c(0, 1, 0), c(1, -2, 0.5), 0)
  expect_equal(covariance(model, lags), c(
    2 * exp(-1 / 9), exp(-1 / 2 - 4 / 9) / 2, 2
  ))
  expect_refused(rfield(1, model, square(3)), "dimension")
  expect_refused(cov_separable(model, model), "dimension")
})

test_that("the long axis points clockwise from +y, and up by the dip", {
  model <- cov_exponential(10, anisotropy = anisotropy(30, 0.25))
  long <- c(sinpi(1 / 6), cospi(1 / 6))
  across <- c(long[2], -long[1])
  expect_equal(
    covariance(model, rbind(10 * long, 2.5 * across)), exp(c(-1, -1))
  )
  solid <- cov_exponential(10, anisotropy = anisotropy(90, 0.5, 45, 0, 0.1))
  lags <- rbind(c(1, 0, 1) * sqrt(50), c(0, 5, 0), c(1, 0, -1) / sqrt(2))
  expect_equal(covariance(solid, lags), exp(rep(-1, 3)))
  expect_refused(anisotropy(0, 2), "argument", "`ratio`")
  expect_refused(anisotropy(metric = matrix(c(1, 2, 2, 1), 2)), "argument")
  expect_refused(anisotropy(10, metric = w1), "argument")
})

test_that("a term of variance 0 adds nothing", {
  this <- case("exponential", scale = 2)
  grid <- field_grid(c(6, 5))
  for (void in list(
    cov_gaussian(99, 0), 0 * cov_spherical(), variogram_fbm(0.5, variance = 0)
  )) {
    for (method in c("auto", "standard", "cholesky")) {
      expect_law(replace(this, "model", list(this$model + void)), grid, method)
    }
    expect_equal(covariance(this$model + void, 2), exp(-1))
    expect_refused(field_sampler(void, grid), "argument", "positive variance")
  }
})
