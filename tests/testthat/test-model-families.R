test_that("every family has its formula", {
  set.seed(1)
  for (family in rep(names(correlations), 4)) {
    this <- random_case(3, scale = 2, family)
    lags <- rbind(0, matrix(rnorm(150), 50) * log_uniform(0.01, 40, 50))
    expect_lt(
      max(abs(covariance(this$model, lags) - this$formula(lags))), 1e-12,
      label = format(this$model)
    )
  }
  expect_equal(covariance(cov_nugget(2), c(0, 1e-200, 1)), c(2, 0, 0))
  for (zero in 0:7) {
    lags <- outer(1:7 != zero, c(0, 1e-200, 0))
    expect_equal(covariance(cov_nugget(2), lags), 2 * (1:7 == zero))
  }
  expect_equal(covariance(cov_bessel(0.5), 1:80), sin(1:80) / 1:80)
  expect_equal(covariance(cov_bessel(-0.5), 0:80), cos(0:80), tolerance = 1e-14)
  expect_equal(
    semivariogram(variogram_fbm(0.3, 2, 5), 0:4), 5 / 2 * (0:4 / 2)^0.6
  )
})

test_that("fractional Gaussian noise is accurate at short and long lags", {
  t <- c(0, 0.5, 1:10)
  direct <- (abs(t + 1)^1.6 - 2 * t^1.6 + abs(t - 1)^1.6) / 2
  expect_equal(covariance(cov_fgn(0.8), t), direct, tolerance = 1e-13)
  expect_equal(covariance(cov_fgn(0.8), 1e9) / 1e9^-0.4, 0.8 * 0.6)
  expect_equal(covariance(cov_fgn(0.5), 0:4), c(1, 0, 0, 0, 0))
})

test_that("the Matern is 1 at lag 0 and accurate near it, for extreme nu", {
  for (nu in c(0.05, 40)) {
    expect_identical(covariance(cov_matern(nu), 0), 1)
    t <- 10^seq(-5, 2, by = 0.25)
    ratio <- covariance(cov_matern(nu), t) / matern_formula(t, nu)
    expect_lt(max(abs(ratio - 1)), 1e-12)
  }
  tiny <- 10^c(-100, -30, -12, -9)
  expect_equal(
    covariance(cov_matern(0.05), tiny), matern_formula(tiny, 0.05),
    tolerance = 1e-14
  )
  expect_equal(covariance(cov_matern(40), c(tiny, 1e-7)), rep(1, 5))
  expect_equal(covariance(cov_matern(1000), 20), exp(-0.1), tolerance = 1e-3)
})

test_that("tables agree with direct evaluation to rounding", {
  t <- c(0, 10^seq(-10, 2.3, length.out = 40000))
  few <- seq(1, length(t), by = 37)
  models <- c(
    lapply(c(0.05, 0.999, 1, 1.3, 7.5, 40), cov_matern),
    lapply(c(-0.5, 0, 1.7, 50), cov_bessel)
  )
  for (model in models) {
    difference <- covariance(model, t)[few] - covariance(model, t[few])
    expect_lt(max(abs(difference)), 1e-14, label = format(model))
  }
})

test_that("vector forms of the exponential and usual Materns are accurate", {
  t <- c(0, 10^seq(-9, 2.8, length.out = 131), 709, 1e99)
  for (nu in c(0.5, 1.5, 2.5)) {
    model <- if (nu == 0.5) cov_exponential() else cov_matern(nu)
    kernel <- bind_model(model, 1)
    values <- function() kernel_sums(kernel, cbind(0), 1, cbind(t))
    expected <- c(1, matern_formula(t[2:132], nu))
    expect_lt(max(abs(values()[1:132] / expected - 1)), 1e-12)
    expect_identical(values()[133:134], c(0, 0))
    expect_identical(
      with_options(list(circembed.simd = FALSE), values()), values()
    )
  }
})

test_that("parameters out of bounds are refused by name", {
  for (bad in list(NA, NaN, Inf, 0, -1, "1", 1:2, NULL)) {
    expect_refused(cov_exponential(scale = bad), "argument", "`scale`")
    below <- if (identical(bad, 0)) -1e-9 else bad
    expect_refused(cov_gaussian(variance = below), "argument", "`variance`")
    expect_refused(cov_matern(bad), "argument", "`nu`")
    expect_refused(cov_cauchy(1, bad), "argument", "`beta`")
  }
  expect_refused(
    cov_powered_exponential(2.5), "argument", "above 0 and at most 2, not 2.5"
  )
  expect_refused(cov_wendland(1.5), "argument", "`k`")
  expect_refused(cov_fgn(1), "argument", "`hurst`")
  expect_refused(rfield(1, cov_matern(), square(4)), "argument", "`nu`")
})

test_that("a model is refused in a dimension where it is invalid", {
  expect_refused(rfield(1, cov_fgn(0.7), square(4)), "dimension", "fgn")
  expect_refused(rfield(1, cov_bessel(0), field_grid(2:4)), "dimension")
  flat <- cov_exponential(anisotropy = anisotropy(metric = w1))
  expect_refused(rfield(1, flat, field_grid(2:4)), "dimension")
  expect_refused(rfield(1, flat, field_grid(4)), "dimension")
  expect_refused(covariance(flat, 1:3), "argument", "direction")
})

test_that("the derivatives in every family's row are those of its values", {
  t <- c(0.2, 0.7, 1.6)
  shapes <- list(
    powered_exponential = c(alpha = 1.3), matern = c(nu = 0.8, nu = 2.7),
    cauchy = list(c(alpha = 1.2, beta = 2)),
    wendland = c(k = 0, k = 1, k = 2, k = 3),
    bessel = c(nu = 1), fgn = c(hurst = 0.7), fbm = c(hurst = 0.3)
  )
  for (family in setdiff(names(circembed:::family_table), "function")) {
    for (i in seq_len(max(1, length(shapes[[family]])))) {
      model <- circembed:::family_model(
        family, unlist(shapes[[family]][i]), 1, 1, NULL
      )
      near <- -matrix(semivariogram(model, c(outer(t, -1:1 * 1e-4, `+`))), 3)
      line <- circembed:::bind_model(model, 1)
      slopes <- sapply(t, function(t) {
        .Call(circembed:::C_line_slopes, list(kernel = line, t = t))
      })
      expect_equal(
        t(slopes)[, 2:3],
        near %*% cbind(c(-1, 0, 1) / 2e-4, c(1, -2, 1) / 1e-8),
        tolerance = 1e-5, label = family
      )
    }
  }
})
