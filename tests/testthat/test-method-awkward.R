test_that("hole effects are sums of waves", {
  set.seed(1)
  for (trial in list(
    list(300, -0.5, 7), list(400, 0.5, 0.3), list(150, -0.2, 2),
    list(c(19, 12), 0, 0.7), list(c(14, 21), 0.5, 1), list(c(9, 1, 11), 7, 0.4),
    list(c(7, 6, 5), 0.5, 1.5), list(c(5, 6, 7), 2, 2)
  )) {
    grid <- field_grid(trial[[1]])
    metric <- random_metric(length(trial[[1]]), 0.6)
    this <- case("bessel", trial[[2]], scale = trial[[3]], metric = metric)
    this <- combine_cases(`+`, this, nugget_case(0.2))
    sampler <- field_sampler(this$model, grid, "waves")
    rows <- if (length(trial[[1]]) == 3) c(1, 5, sample(99, 8))
    error <- law_error(sampler, this$formula, grid, rows)
    expect_lt(error, covariance_error(sampler) + 1e-13)
    expect_lt(covariance_error(sampler), 1e-11)
  }
})

test_that("auto takes waves for a long damped cosine", {
  sampler <- expect_law(
    case("bessel", -0.5, scale = 58), field_grid(1e5), rows = 7
  )
  expect_equal(summary(sampler)$method, "waves")
})

test_that("a zonal term is drawn with fewer axes", {
  for (trial in list(
    list(c(9, 8, 12), diag(c(0, 0, 1))), list(c(30, 25), tcrossprod(c(1, -2))),
    list(c(12, 7, 9), crossprod(rbind(c(1, 1, 0), c(0, 0, 2))))
  )) {
    this <- case("spherical", scale = 9, metric = trial[[2]])
    this <- combine_cases(`+`, this, nugget_case(0.1))
    sampler <- expect_law(this, field_grid(trial[[1]]), rows = c(1, 300))
    expect_equal(summary(sampler)$method, "zonal")
  }
  expect_refused(anisotropy(metric = diag(c(1, -1e-9))), "argument", "semidef")
  expect_refused(anisotropy(metric = diag(0, 2)), "argument", "not zero")
})

test_that("every method draws a singular metric rightly, or refuses it", {
  this <- case("exponential", scale = 3, metric = tcrossprod(c(1, 2)))
  for (method in names(asNamespace("circembed")$method_table)) {
    sampler <- tryCatch(
      field_sampler(this$model, square(5), switch(method,
        neighbours = method_neighbours(nodes = 400),
        standard = method_standard(9),
        window = method_window(12), optimal = method_optimal(12), method
      ), approximate = TRUE),
      circembed_error_method = function(e) NULL
    )
    if (!is.null(sampler)) {
      expect_lt(
        law_error(sampler, this$formula, square(5)), stated_limit(sampler)
      )
    }
  }
})

test_that("layers are drawn wave by wave, along any axis", {
  skip_on_cran()
  set.seed(2)
  for (axis in c(3, 1)) {
    metric <- diag(replace(rep(1, 3), axis, 1e7))
    metric[-axis, -axis] <- if (axis == 1) w1 else diag(2)
    this <- case("spherical", scale = 1e4, metric = metric)
    found <- expect_rows(this, field_grid(replace(c(40, 36, 38), axis, 5)))
    expect_equal(found$method, "layers")
  }
})

test_that("auto takes multilevel only where it is much cheaper", {
  method_for <- function(model, dim) {
    summary(field_sampler(model, field_grid(dim, extent = 1)))$method
  }
  expect_equal(method_for(cov_exponential(0.05), c(1024, 1024)), "multilevel")
  expect_equal(method_for(cov_matern(1.5, 2), c(40, 40, 40)), "multilevel")
  expect_equal(method_for(cov_exponential(0.05), c(64, 64)), "standard")
  expect_equal(method_for(cov_exponential(0.002), c(1024, 1024)), "standard")
})

test_that("clusters still come from a sampler for which auto took multilevel", {
  sampler <- field_sampler(cov_exponential(40), square(800))
  expect_equal(summary(sampler)$method, "multilevel")
  expect_identical(
    simulate_cluster(sampler, seed = 1),
    simulate_cluster(
      field_sampler(sampler$model, square(800), "standard"), seed = 1
    )
  )
})

test_that("the search stops after its work, with advice that works", {
  model <- cov_spherical(1e5, 1, anisotropy(35, 5e-4))
  error <- expect_refused(
    field_sampler(model, square(70), method_auto(1e-4)), "inexact", "patience"
  )
  expect_true(is_exact(field_sampler(model, square(70), method_auto(Inf))))
  rough <- field_sampler(
    model, square(70), method_auto(1e-4), approximate = TRUE
  )
  expect_equal(covariance_error(rough), error$error)
})
