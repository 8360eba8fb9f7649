hard_models <- function(n) {
  unlist(recursive = FALSE, lapply(n * c(0.1, 0.5, 2), function(scale) {
    family <- function(name, ...) Map(case, name, ..., scale = scale)
    c(
      family("powered_exponential", c(1, 0.5, 1.75, 2)),
      family("matern", c(1, 1.5, 2.5)), family("cauchy", c(1.3, 2), c(0.1, 1))
    )
  }))
}

test_that("the hard models are exact, the isotropic ones on a small torus", {
  set.seed(1)
  for (this in hard_models(128)) {
    expect_rows(this, square(128))
    expect_lt(noise_length(field_sampler(this$model, square(128))), 1.5 * 320^2)
  }
  for (scale in 128 * c(0.1, 0.5, 2)) {
    expect_rows(case("exponential", scale = scale, metric = w2), square(128))
  }
})

test_that("the isotropic hard models are exact on a large grid", {
  skip_on_cran()
  set.seed(1)
  for (this in hard_models(320)) {
    expect_rows(this, square(320))
  }
})

test_that("so are random models, from 0.01 to 100 times the domain", {
  set.seed(1)
  cases <- lapply(1:60, function(round) {
    axes <- if (round %% 5 == 0) 1 else 2
    dim <- round(log_uniform(10, c(20000, 200)[axes], axes))
    grid <- field_grid(dim, log_uniform(0.5, 2, axes))
    side <- max(dim * grid$spacing)
    one <- function() random_case(axes, side * log_uniform(0.01, 100))
    list(if (round %% 4 == 0) combine_cases(`+`, one(), one()) else one(), grid)
  })
  for (this in cases) {
    do.call(expect_rows, this)
  }
})

test_that("the cases where other packages fail their users", {
  some <- c(1, 50, 1275)
  for (scale in c(20, 30, 5000)) {
    expect_law(case("exponential", scale = scale), square(50), rows = some)
  }
  expect_warning(
    expect_law(case("gaussian", scale = 5), square(50), rows = some), NA
  )
  expect_law(case("exponential", scale = 16), square(16))
  expect_law(case("gaussian", scale = 4), square(16))
  expect_true(is_exact(field_sampler(cov_spherical(80), square(100))))
  for (dim in list(
    1, c(1, 1), c(1, 1, 1), c(1, 300), c(300, 1), c(20, 1, 9), c(31, 7)
  )) {
    grid <- field_grid(dim, c(0.5, 2, 1)[seq_along(dim)])
    expect_law(case("matern", 1, scale = 5, variance = 2), grid)
  }
})

test_that("tiny grids are dense, and short ranges get a small torus", {
  expect_equal(
    summary(field_sampler(cov_cauchy(1, 1), square(4)))$method, "cholesky"
  )
  expect_lt(
    max(summary(field_sampler(cov_exponential(2), square(400)))$torus),
    1.3 * 400
  )
})

test_that("the terms of a sum get their own methods where that helps", {
  terms <- list(
    case("wendland", 3, scale = 230), case("matern", 3, scale = 400)
  )
  both <- combine_cases(`+`, terms[[1]], terms[[2]])
  expect_equal(expect_rows(both, square(200))$method, "sum")
  # A grid small enough for the identity would not need it, so it is forced.
  this <- combine_cases(`+`, terms[[1]], terms[[2]], nugget_case(0.01))
  grid <- field_grid(c(9, 8))
  problem <- circembed:::new_problem(this$model, grid)
  sampler <- field_sampler(this$model, grid)
  problem$find_recipe <- circembed:::find_recipe
  sampler$tree <- circembed:::sum_part(circembed:::sum_recipe(problem)$parts)
  expect_lt(law_error(sampler, this$formula, grid), 1e-10)
  mixed <- field_sampler(
    variogram_fbm(0.3) + cov_gaussian(150, 900), square(120)
  )
  expect_true(is_exact(mixed) && summary(mixed)$intrinsic)
})

test_that("the summary lists what was tried, the same every time", {
  make <- function() field_sampler(cov_matern(1.5, 200), square(100))
  tried <- summary(make())$tried
  expect_equal(unique(tried$method), c("standard", "window", "multilevel"))
  expect_equal(tried$outcome == "exact", seq_len(nrow(tried)) == nrow(tried))
  expect_output(print(summary(make())), "negative eigenvalues|ruled out")
  expect_identical(make(), make())
})

test_that("in 3-D it is exact if it can be, and says so if not", {
  cube <- field_grid(rep(24, 3))
  expect_rows(case("exponential", scale = 12), cube)
  expect_rows(case("cauchy", 1.3, 0.1, scale = 2.4), cube)
  with_options(list(circembed.memory = 2e7), {
    model <- cov_wendland(2, 200)
    error <- expect_refused(
      field_sampler(model, cube), "inexact", "approximate = TRUE"
    )
    sampler <- field_sampler(model, cube, approximate = TRUE)
  })
  expect_false(is_exact(sampler))
  expect_lte(covariance_error(sampler), error$error)
})

test_that("very many points need `approximate` or a named method", {
  set.seed(1)
  points <- matrix(runif(24000), ncol = 2)
  model <- cov_exponential(0.2)
  expect_refused(field_sampler(model, points), "inexact", "cholesky")
  sampler <- field_sampler(model, points, approximate = TRUE)
  expect_equal(summary(sampler)$method, "neighbours")
})

test_that("the search builds no candidate twice", {
  # No candidate is exact at this tolerance, so every stage has its turn.
  tried <- summary(field_sampler(
    cov_cauchy(2, 1, 9), square(6), method_auto(patience = 0.02), tol = 1e-30,
    approximate = TRUE
  ))$tried
  expect_equal(sum(tried$method == "cholesky"), 1)
  expect_equal(anyDuplicated(tried$torus[tried$method == "standard"]), 0)
})

test_that("what a summary names as the method can be asked for", {
  zonal <- anisotropy(metric = diag(c(0, 1)))
  layered <- anisotropy(metric = diag(c(1e-6, 1e-6, 1)))
  methods <- sapply(list(
    list(cov_bessel(-0.5, 58), field_grid(1e5)),
    list(cov_spherical(9, 1, zonal), field_grid(c(300, 30))),
    list(cov_spherical(3, 1, layered), field_grid(c(12, 11, 4))),
    list(cov_coregionalised(cov_exponential(), diag(2)), square(8)),
    list(cov_exponential(900), square(300))
  ), function(request) {
    chosen <- summary(do.call(field_sampler, request))$method
    asked <- do.call(field_sampler, c(request, chosen))
    expect_true(is_exact(asked))
    expect_equal(summary(asked)$method, chosen)
    chosen
  })
  expect_equal(methods, c("waves", "zonal", "layers", "mixed", "multilevel"))
  expect_law(
    combine_cases(`+`, case("spherical", scale = 3), case("gaussian")),
    square(6), "sum"
  )
  expect_refused(
    field_sampler(cov_exponential(), square(6), "waves"), "method", "cov_bessel"
  )
})
