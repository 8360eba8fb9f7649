test_that("the error falls as bands are added, and is the one reported", {
  for (axes in 2:3) {
    set.seed(axes)
    this <- case(
      "exponential", scale = 0.6, variance = 2, metric = random_metric(axes)
    )
    points <- matrix(runif(25 * axes), 25)
    errors <- vapply(c(2, 10, 60), function(n) {
      sampler <- field_sampler(
        this$model, points, method_bands(n, resolution = 20)
      )
      error <- law_error(sampler, this$formula, points)
      expect_equal(covariance_error(sampler), error, tolerance = 1e-3)
      error
    }, 0)
    expect_true(all(errors[-1] < errors[-3] / 2))
    expect_lt(errors[3], 0.05)
  }
})

test_that("every family converges, on grids too", {
  set.seed(1)
  cases <- c(
    lapply(names(correlations), random_case, axes = 2, scale = 6),
    list(case("bessel", 0, scale = 2))
  )
  cases[[1]]$model <- cases[[1]]$model + cov_gaussian(3) + cov_nugget(0.5)
  cases[[2]]$model <- cov_function(function(t) exp(-t^0.8), scale = 5)
  for (this in cases) {
    sampler <- field_sampler(
      this$model, field_grid(c(20, 15)), method_bands(1000)
    )
    expect_lt(covariance_error(sampler), 0.02, label = format(this$model))
  }
})

test_that("evenly spread directions beat independent ones", {
  set.seed(1)
  points <- matrix(runif(150), 50)
  error <- function(directions) {
    method <- method_bands(200, directions)
    covariance_error(field_sampler(cov_gaussian(0.5), points, method))
  }
  expect_lt(error("even"), error("random") / 5)
})

test_that("turning bands are always marked approximate, and say how", {
  model <- cov_exponential() + cov_nugget(3)
  sampler <- field_sampler(model, square(30), "bands", tol = 0.9)
  expect_false(is_exact(sampler))
  expect_output(print(summary(sampler)), "500 bands in even directions")
  expect_equal(var(c(simulate(sampler, 20, seed = 1))), 4, tolerance = 0.05)
  draw <- function() rfield(1, model, square(5), "bands", seed = 1)
  expect_identical(draw(), draw())
  expect_refused(field_sampler(model, field_grid(9), "bands"), "method")
})
