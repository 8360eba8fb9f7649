mixtures <- c(
  "exponential", "gaussian", "powered_exponential", "matern", "cauchy"
)

levels_of <- function(sampler) {
  as.numeric(sub(",.*", "", sampler$details$levels))
}

test_that("the identity as noise gives the model, through many levels", {
  set.seed(1)
  for (trial in 1:12) {
    this <- random_case(1, log_uniform(30, 300), mixtures)
    this <- combine_cases(`+`, this, case("cauchy", 1, 0.5, scale = 30))
    grid <- field_grid(sample(100:300, 1))
    sampler <- expect_law(this, grid, method_multilevel(sample(2:3, 1)))
    expect_gte(levels_of(sampler), 3)
  }
  skip_on_cran()
  this <- case("matern", 0.7, scale = 20, metric = random_metric(2, 0.8))
  sampler <- expect_law(this, field_grid(c(9, 7)), method_multilevel(2))
  expect_gte(levels_of(sampler), 3)
})

test_that("random models and grids have the model's law, in 1 to 3 dimensions",
  {
  set.seed(2)
  for (axes in 1:3) {
    levels <- replicate(c(6, 14, 6)[axes], {
      side <- c(5e4, 300, 40)[axes]
      dim <- pmax(round(side * log_uniform(0.05, 1, axes)), 2)
      this <- random_case(axes, side * log_uniform(0.01, 10), mixtures)
      if (runif(1) < 0.3) {
        other <- random_case(axes, side * log_uniform(0.01, 1), mixtures)
        this <- combine_cases(`+`, this, other, nugget_case(0.1))
      }
      grid <- field_grid(dim, runif(axes, 0.5, 1))
      method <- method_multilevel(if (axes == 1) sample(c(4, 7, 16), 1))
      max(levels_of(expect_rows(this, grid, method)))
    })
    expect_gte(sum(levels >= 3), 3)
  }
})

test_that("strong, slanting and zonal anisotropy are exact", {
  set.seed(3)
  slant <- function(degrees, ratio) {
    turn <- c(sinpi(degrees / 180), cospi(degrees / 180))
    tcrossprod(turn) + tcrossprod(c(-turn[2], turn[1])) / ratio^2
  }
  for (this in list(
    case("exponential", scale = 300, metric = slant(30, 0.01)),
    case("matern", 1, scale = 1000, metric = slant(45, 0.01)),
    case("gaussian", scale = 4e4, metric = slant(140, 1e-3)),
    case("cauchy", 1.5, 1, scale = 90, metric = diag(c(1, 1e4))),
    case("matern", 0.7, scale = 90, metric = tcrossprod(c(2, -1)))
  )) {
    expect_rows(this, field_grid(c(90, 61)), "multilevel")
  }
  thin <- field_grid(c(30, 30, 9), spacing = c(50, 50, 1))
  expect_rows(case("exponential", scale = 500), thin, "multilevel")
})

test_that("fractional Brownian motion has its semivariogram", {
  set.seed(4)
  for (dim in list(5000, c(150, 90), c(20, 14, 9))) {
    for (hurst in c(0.05, 0.5, 0.93)) {
      metric <- random_metric(length(dim))
      model <- variogram_fbm(hurst, anisotropy = anisotropy(metric = metric))
      sampler <- field_sampler(
        model + cov_nugget(0.3), field_grid(dim), "multilevel"
      )
      gamma <- function(h) {
        lag_length(h, metric)^(2 * hurst) / 2 + 0.3 * (rowSums(h != 0) > 0)
      }
      nodes <- nodes_of(field_grid(dim))
      at <- ceiling(0.618 * nrow(nodes))
      wanted <- gamma(nodes) + gamma(nodes)[at] - gamma(
        t(t(nodes) - nodes[at, ])
      )
      error <- max(abs(proved_rows(sampler, at) - wanted)) / max(gamma(nodes))
      expect_lt(error, min(1e-10, 3 * covariance_error(sampler)))
    }
  }
})

test_that("`tol` is met, however loose", {
  set.seed(5)
  this <- case("matern", 0.8, scale = 60)
  nodes <- nodes_of(square(200))
  for (tol in c(1e-2, 1e-5, 1e-12)) {
    sampler <- field_sampler(this$model, square(200), "multilevel", tol = tol)
    wanted <- this$formula(t(t(nodes) - nodes[777, ]))
    error <- max(abs(proved_rows(sampler, 777) - wanted))
    expect_lt(error, covariance_error(sampler) + 1e-14)
    expect_lte(covariance_error(sampler), tol)
  }
})

test_that("a rounding error in the model hardly moves a field", {
  for (model in list(
    function(scale) cov_matern(2.5, scale), function(scale) cov_gaussian(scale),
    function(scale) cov_cauchy(1.3, 0.1, scale, 1, anisotropy(45, 0.5))
  )) {
    for (scale in c(24, 64, 1000)) {
      fields <- lapply(scale * (1 + c(0, 4e-16)), function(scale) {
        rfield(1, model(scale), square(128), method = "multilevel", seed = 1)
      })
      expect_lt(max(abs(fields[[1]] - fields[[2]])), 1e-5)
    }
  }
})

test_that("fields are the same for any threads, nsim and vector path", {
  model <- cov_matern(0.7, 40) + cov_nugget(0.1)
  for (dim in list(70001, c(333, 205), c(37, 30, 21))) {
    draw <- function(nsim, ...) {
      with_options(list(...), c(
        rfield(nsim, model, field_grid(dim), method = "multilevel", seed = 1)
      ))[seq_len(prod(dim))]
    }
    expect_identical(
      draw(1, circembed.threads = 2),
      draw(9, circembed.threads = 1, circembed.simd = FALSE)
    )
    expect_identical(draw(1), draw(9, circembed.threads = 2))
  }
})

test_that("other families are refused, and degenerate grids are not", {
  for (model in list(
    cov_spherical(9), cov_separable(cov_gaussian(2), cov_exponential(3)),
    cov_function(function(t) pmax(1 - t / 9, 0)^2)
  )) {
    expect_refused(
      field_sampler(model, square(9), "multilevel"), "method", "sum"
    )
  }
  for (dim in list(1, c(1, 7), c(2, 1, 2))) {
    for (scale in c(1e-9, 2, 1e9)) {
      expect_law(
        case("exponential", scale = scale), field_grid(dim), "multilevel", 1
      )
    }
  }
  expect_law(nugget_case(2), square(3), "multilevel")
})

test_that("a user's function and a product get a fitted mixture", {
  set.seed(6)
  dagum <- function(t) 1 - (t^0.7 / (1 + t^0.7))^0.5
  tilt <- anisotropy(metric = w1)
  mine <- function(scale) cov_function(dagum, scale = scale, anisotropy = tilt)
  for (this in list(
    list(model = mine(70), formula = function(h) dagum(lag_length(h, w1) / 70)),
    combine_cases(
      `*`, case("matern", 1.2, scale = 90), case("cauchy", 1, 1, scale = 400)
    )
  )) {
    expect_rows(this, field_grid(c(200, 150)), "multilevel")
  }
  fields <- lapply(70 * (1 + c(0, 4e-16)), function(scale) {
    rfield(1, mine(scale), square(200), method = "multilevel", seed = 1)
  })
  expect_lt(max(abs(fields[[1]] - fields[[2]])), 1e-4)
})

test_that("a model that is constant to rounding, or nearly Gaussian, is met", {
  expect_law(case("matern", 19, scale = 7e7), field_grid(4), "multilevel")
  nearly <- cov_powered_exponential(1.999, 20)
  expect_refused(field_sampler(nearly, square(600), "multilevel"), "method")
  expect_true(is_exact(field_sampler(nearly, square(600))))
})
