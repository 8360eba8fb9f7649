test_that("the closed form (2.3) of Gneiting et al.", {
  step <- 1 / (16 * sqrt(2))
  e <- circulant_embedding(
    cov_powered_exponential(0.5), square(17, step), method_cutoff(256, "sqrt")
  )
  t <- step * sqrt(outer((0:128)^2, (0:128)^2, `+`))
  expected <- ifelse(t <= 1, exp(-sqrt(t)), pmax(2 - sqrt(t), 0) / exp(1))
  expect_equal(as.array(e)[1:129, 1:129], expected, tolerance = 1e-13)
  expect_equal(summary(e)$details$radius, 4)
  expect_equal(summary(e)$negatives, 0)
})

test_that("both tails are exact, on rectangles and with anisotropy", {
  grid <- field_grid(c(7, 5), c(1, 0.8))
  rough <- case("powered_exponential", 0.5, scale = 2, metric = w1)
  expect_law(rough, grid, method_cutoff(tail = "sqrt"))
  expect_law(rough, grid, method_cutoff(tail = "square"))
  expect_law(rough, grid, method_cutoff(published = TRUE))
  expect_law(case("matern", 0.4, scale = 8), grid, "cutoff")
  expect_law(case("cauchy", 1, 2, scale = 3), field_grid(c(4, 1, 3)), "cutoff")
  expect_law(case("exponential", scale = 1.5), field_grid(c(4, 3, 3)), "cutoff")
  mixed <- combine_cases(
    `+`, rough, case("exponential", scale = 9), nugget_case(1)
  )
  expect_law(mixed, grid, "cutoff")
})

test_that("the smaller tail is chosen, on a torus of N + R nodes", {
  chosen <- function(scale) {
    look_inside(
      cov_powered_exponential(0.5, scale), field_grid(101, 0.01), "cutoff"
    )
  }
  # The square tail is the shorter if 4 alpha theta^alpha > 1.
  expect_equal(chosen(100)$details$tail, "square")
  expect_equal(chosen(1)$details, list(tail = "sqrt", radius = 4))
  expect_lte(chosen(1)$torus, 512)
})

test_that("derivatives, analytic or numerical, give the radius of (3.7)", {
  set.seed(1)
  radius <- function(model) {
    look_inside(
      model, field_grid(2), method_cutoff(tail = "square")
    )$details$radius
  }
  for (family in rep(names(correlations), 2)) {
    this <- combine_cases(`*`, random_case(1, 1.7, family), case("exponential"))
    at <- this$formula(cbind(1 + c(-1e-5, 0, 1e-5)))
    expected <- 1 - 2 * at[2] / ((at[3] - at[1]) / 2e-5)
    expect_equal(radius(this$model), expected, tolerance = 1e-7)
    by_hand <- cov_function(function(t) this$formula(cbind(t)))
    expect_equal(radius(by_hand), expected, tolerance = 1e-7)
  }
})

test_that("cut-off says why it does not apply", {
  refused <- function(model, method, ...) {
    expect_refused(field_sampler(model, square(20), method), ...)
  }
  refused(cov_bessel(0.5, 5), "cutoff", "method", "decreasing")
  refused(cov_spherical(5), "cutoff", "method", "standard")
  refused(
    cov_separable(cov_gaussian(), cov_gaussian()), "cutoff", "method",
    "separable"
  )
  refused(cov_exponential(30), method_cutoff(50), "torus", "at least 85 x 85")
})

test_that("the fields of a cluster have the sampler's law, and are dependent", {
  this <- case("exponential", scale = 6)
  grid <- field_grid(c(3, 2), mask = c(rep(TRUE, 5), FALSE))
  sampler <- field_sampler(this$model, grid, method_cutoff(20), mean = 2)
  z <- simulate_cluster(sampler, 3000, seed = 1)
  expect_equal(attr(z, "cluster"), rep(1:3000, each = 60))
  expect_output(print(z), "DEPENDENT")
  tiles <- array(z, c(6, 60, 3000))
  expect_equal(tiles[, 1, 1], c(simulate(sampler, seed = 1)))
  wanted <- between(this$formula, nodes_of(grid)[1:5, ])
  expect_lt(max(abs(cov(t(tiles[1:5, 47, ])) - wanted)), 0.1)
  expect_equal(cor(tiles[3, 1, ], tiles[1, 2, ]), exp(-1 / 6), tolerance = 0.03)

  surface <- field_sampler(variogram_fbm(0.7), square(5), "intrinsic")
  z <- simulate_cluster(surface, 3000, seed = 1)
  expect_equal(mean(z[5, 4, ]^2), 5^1.4, tolerance = 0.08)
  expect_refused(
    simulate_cluster(field_sampler(this$model, grid, "eigen")), "method"
  )
})
