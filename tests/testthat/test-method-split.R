test_that("split embedding has the requested covariance", {
  grid <- field_grid(c(13, 10), c(1, 0.6))
  smooth <- case("matern", 2.5, scale = 30, variance = 3)
  tilted <- case("cauchy", 1.5, 0.3, scale = 12, metric = w1)
  expect_law(smooth, grid, "split")
  expect_law(
    combine_cases(`+`, smooth, tilted, nugget_case(0.1)), grid, "split"
  )
  by_lag <- list(
    model = cov_function(tilted$formula, "lag"), formula = tilted$formula
  )
  expect_law(by_lag, grid, "split")
  expect_law(smooth, field_grid(c(1, 300), 0.1), "split")
  expect_law(smooth, field_grid(4:2), "split")
  expect_law(smooth, square(1), "split")
})

test_that("so it has where the dense part is interpolated", {
  set.seed(1)
  rows <- c(1, 2, 61, sample(61 * 54, 12))
  for (this in list(
    case("powered_exponential", 1.75, scale = 90),
    case("exponential", scale = 200, metric = matrix(c(1, 0.3, 0.3, 0.8), 2))
  )) {
    sampler <- expect_law(
      this, field_grid(c(61, 54)), method_split(c(128, 112)), rows
    )
    expect_match(summary(sampler)$details[["dense nodes"]], "^4. x 4.$")
  }
  expect_law(
    case("bessel", 1, scale = 40), field_grid(1500), "split", c(1, 2, 700)
  )
})

test_that("the reported error is never much below the true one", {
  set.seed(2)
  for (round in 1:12) {
    this <- random_case(1, log_uniform(10, 3000))
    grid <- field_grid(sample(100:300, 1))
    sampler <- field_sampler(
      this$model, grid, method_split(grid$dim + sample(40:200, 1)),
      tol = log_uniform(1e-11, 1e-3), approximate = TRUE
    )
    error <- law_error(sampler, this$formula, grid)
    expect_lt(error, 2 * covariance_error(sampler) + 1e-13)
  }
})

test_that("Figure 6 of Gneiting et al. is drawn as a stationary field", {
  sampler <- field_sampler(
    cov_powered_exponential(1.75), square(513, extent = 1)
  )
  expect_true(is_exact(sampler))
  expect_false(summary(sampler)$intrinsic)
  corners <- t(simplify2array(field_apply(sampler, 300, function(z) {
    c(z[1, 1, 1], z[513, 1, 1])
  }, seed = 1)))
  expect_lt(max(abs(cov(corners) - exp(diag(2) - 1))), 0.25)
})

test_that("a torus that leaves no room is refused", {
  model <- cov_gaussian(500)
  expect_refused(field_sampler(model, square(500), method_split(500)), "torus")
  expect_refused(
    field_sampler(model, square(500), method_split(520)), "torus", "dense"
  )
})

test_that("it is exact in 3-D, where the dense part is interpolated too", {
  set.seed(1)
  for (this in list(
    case("matern", 1.5, scale = 60),
    case("exponential", scale = 90, metric = diag(3) + 0.1)
  )) {
    found <- expect_rows(
      this, field_grid(c(34, 9, 8)), method_split(c(160, 128, 128))
    )
    nodes <- as.numeric(strsplit(found$details[["dense nodes"]], " x ")[[1]])
    expect_lt(nodes[1], 34)
  }
})
