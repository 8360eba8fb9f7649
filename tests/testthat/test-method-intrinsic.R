test_that("the closed form (2.4) of Gneiting et al.", {
  step <- 1 / (16 * sqrt(2))
  e <- circulant_embedding(
    cov_powered_exponential(0.5), square(17, step), method_intrinsic(64, 1)
  )
  t <- step * sqrt(outer((0:32)^2, (0:32)^2, `+`))
  expected <- (t <= 1) * (exp(-sqrt(t)) + (t^2 - 5) / (4 * exp(1)))
  expect_equal(as.array(e)[1:33, 1:33], expected, tolerance = 1e-13)
  expect_equal(summary(e)$negatives, 0)
})

test_that("fractional Brownian surfaces are exact for Hurst 0.05 to 0.99", {
  for (hurst in c(0.05, 0.5, 0.8, 0.99)) {
    sampler <- field_sampler(variogram_fbm(hurst), field_grid(c(20, 30)))
    expect_equal(summary(sampler)$method, "intrinsic")
    # With Z = 0 at the first node, the semivariogram fixes the covariance.
    gamma <- function(h) lag_length(h)^(2 * hurst) / 2
    nodes <- nodes_of(field_grid(c(20, 30)))
    rows <- c(1, 20, 317, 600)
    wanted <- outer(gamma(nodes[rows, ]), gamma(nodes), `+`) -
      between(gamma, nodes[rows, ], nodes)
    error <- max(abs(drawn_covariance(sampler, rows) - wanted))
    expect_lt(error / max(gamma(nodes)), 1e-10)
  }
})

test_that("motions, anisotropic surfaces, volumes and sums are exact", {
  set.seed(1)
  for (hurst in c(0.05, 0.3, 0.75, 0.99)) {
    for (dim in list(40, c(8, 5), c(1, 6), c(4, 3, 3))) {
      metric <- random_metric(length(dim), 0.6)
      model <- variogram_fbm(hurst, 2, 3, anisotropy(metric = metric))
      grid <- field_grid(dim, runif(length(dim), 0.8, 1.2))
      expect_semivariogram(
        field_sampler(model, grid, "intrinsic"),
        function(h) 1.5 * (lag_length(h, metric) / 2)^(2 * hurst), grid
      )
    }
  }
  other <- combine_cases(
    `+`, case("matern", 0.8, scale = 9, metric = w1), nugget_case(1)
  )
  grid <- field_grid(c(7, 6))
  expect_semivariogram(
    field_sampler(variogram_fbm(0.4) + other$model, grid, "intrinsic"),
    function(h) lag_length(h)^0.8 / 2 + 2 - other$formula(h), grid
  )
  expect_equal(c(rfield(1, variogram_fbm(0.4), square(1), "intrinsic")), 0)
})

test_that("Figure 6 of Gneiting et al. is drawn by intrinsic embedding", {
  model <- cov_powered_exponential(1.75)
  sampler <- field_sampler(model, square(513, extent = 1), "intrinsic")
  expect_true(is_exact(sampler))
  z <- simulate(sampler, 4, seed = 1)
  bend <- z[1:511, , ] - 2 * z[2:512, , ] + z[3:513, , ]
  gamma <- 1 - exp(-(1:2 / 512)^1.75)
  expect_equal(
    mean(bend^2) / (8 * gamma[1] - 2 * gamma[2]), 1, tolerance = 0.02
  )
})

test_that("intrinsic embedding says why it does not apply", {
  separable <- cov_separable(cov_exponential(), cov_exponential())
  expect_refused(
    field_sampler(separable, square(9), "intrinsic"), "method", "separable"
  )
  model <- variogram_fbm(0.95)
  expect_refused(
    field_sampler(model, square(20), method_intrinsic(40)), "torus"
  )
  expect_refused(
    field_sampler(model, square(40), method_intrinsic(radius = 1)), "inexact"
  )
})

test_that("a Hurst index of 1 gives a random plane", {
  plane <- variogram_fbm(1, 2, 3)
  formula <- function(h) 3 * lag_length(h)^2 / 8
  for (where in list(
    field_grid(9), field_grid(c(7, 5)), field_grid(c(3, 4, 2)),
    cbind(sin(1:9), cos(1:9))
  )) {
    expect_semivariogram(field_sampler(plane, where), formula, where)
  }
  z <- rfield(1, plane, square(400))[, , 1]
  ramp <- 0:399 / 399
  expect_equal(
    z, outer(z[400, 1] * ramp, z[1, 400] * ramp, `+`), tolerance = 1e-5
  )
  grid <- field_grid(c(7, 5))
  expect_semivariogram(
    field_sampler(plane + cov_exponential(), grid),
    function(h) formula(h) + 1 - exp(-lag_length(h)), grid
  )
})
