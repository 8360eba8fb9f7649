test_that("Gneiting et al., Table 3", {
  grid <- square(257, 1 / (256 * sqrt(2)))
  found <- lapply(c(512, 1024, 2048, 4096), function(torus) {
    look_inside(cov_powered_exponential(0.5), grid, method_standard(torus))
  })
  expect_equal(
    round(sapply(found, `[[`, "minimum"), 2), c(-10.90, -9.64, -3.60, -0.43)
  )
  expect_equal(sapply(found, `[[`, "negatives"), c(502, 1002, 1986, 3786))
})

test_that("Davies and Bryant, section 3", {
  e <- circulant_embedding(
    cov_exponential(variance = 25), square(29, c(23, 21.38) / 29),
    method_standard(58)
  )
  expect_equal(
    round(sort(eigenvalues(e), decreasing = TRUE)[1:6], 4),
    c(272.9771, 265.6322, 265.6322, 264.5067, 264.5067, 257.5406)
  )
})

test_that("Reutelsterz, example 1.11", {
  lowest <- function(padding) {
    grid <- square(257 + padding, 1 / 256)
    look_inside(
      cov_gaussian(0.5), grid, method_standard(2 * grid$dim, "zero")
    )$minimum
  }
  expect_equal(round(lowest(0), 1), -80.7)
  expect_lt(abs(lowest(512)), 1e-10)
})

test_that("the standard embeddings of both papers by Helgason et al.", {
  negatives <- function(model, grid, torus) {
    look_inside(model, grid, method_standard(torus))$negatives
  }
  expect_equal(do.call(negatives, figures[[1]]), 77300)
  expect_equal(do.call(negatives, figures[[3]]), 2836)
  model <- case("exponential", scale = 100, metric = w1)$model
  expect_equal(negatives(model, square(459), 3337), 292)
  expect_equal(negatives(model, square(459), 3339), 0)
})

test_that("random models on random grids have the right covariance", {
  set.seed(2)
  for (round in 1:60) {
    axes <- round %% 3 + 1
    dim <- sample(c(30, 9, 4)[axes], axes, replace = TRUE)
    grid <- field_grid(dim, runif(axes, 0.7, 1.5))
    families <- setdiff(names(correlations), c("bessel", "cauchy"))
    this <- random_case(axes, runif(1, 0.2, c(4, 1.5, 0.6)[axes]), families)
    if (round %% 4 == 0) {
      this <- combine_cases(`+`, this, nugget_case(0.3))
    }
    expect_law(this, grid, "standard")
  }
})

test_that("odd and even tori are taken as given, with rotated anisotropy", {
  set.seed(3)
  for (torus in list(
    c(9, 7), c(10, 8), c(9, 8), c(9, 7, 5), c(10, 8, 6), c(9, 8, 7)
  )) {
    axes <- length(torus)
    this <- case("exponential", scale = 0.7, metric = random_metric(axes))
    grid <- field_grid(c(5, 4, 3)[seq_len(axes)])
    sampler <- expect_law(this, grid, method_standard(torus))
    expect_equal(summary(sampler)$torus, torus)
  }
})

test_that("long axes, which take other code paths, have the right covariance", {
  this <- case("exponential", scale = 200)
  expect_law(this, field_grid(37), method_standard(4160))
  expect_law(this, field_grid(2100), method_standard(4480), rows = c(1, 1000))
  for (torus in list(c(4096, 2), c(2, 4096))) {
    grid <- field_grid(pmin(torus, 21), ifelse(torus > 2, 1, 900))
    expect_law(this, grid, method_standard(torus))
  }
})

test_that("a short range needs less than twice the grid", {
  this <- case("spherical", scale = 3.5, metric = w1)
  sampler <- expect_law(this, field_grid(c(14, 12)), "standard")
  expect_true(all(summary(sampler)$torus < c(26, 22)))
  expect_refused(
    field_sampler(this$model, square(14), method_standard(15)), "torus",
    "at least"
  )
})

test_that("an inexact embedding is an error, or reports its true error", {
  this <- case("exponential", scale = 20, variance = 3)
  method <- method_standard(16)
  error <- expect_refused(
    field_sampler(this$model, square(8), method), "inexact",
    "approximate = TRUE"
  )
  sampler <- field_sampler(this$model, square(8), method, approximate = TRUE)
  expect_false(is_exact(sampler))
  expect_equal(covariance_error(sampler), error$error)
  expect_equal(
    covariance_error(sampler), law_error(sampler, this$formula, square(8))
  )
  shown <- gsub(" +", " ", paste(capture.output(sampler), collapse = ""))
  count <- signif(8 / covariance_error(sampler)^2, 1)
  count <- format(count, big.mark = ",", scientific = FALSE)
  expect_match(shown, paste("APPROXIMATE.* about", count, "fields"))
  expect_no_match(shown, "torus")
  expect_true(is_exact(field_sampler(this$model, square(8), method, tol = 0.1)))
})

test_that("eigenvalues are the DFT of the torus covariance", {
  set.seed(4)
  for (torus in list(7, c(6, 7), c(7, 6), c(5, 1, 6), c(6, 5, 8))) {
    axes <- length(torus)
    for (metric in list(NULL, random_metric(axes))) {
      this <- case("cauchy", 1, 1, scale = 5, metric = metric)
      grid <- field_grid(pmin(torus, 3))
      e <- circulant_embedding(this$model, grid, method_standard(torus))
      expect_equal(eigenvalues(e) + 0i, fft(as.array(e)))
      expect_equal(c(as.array(e))[1:3], this$formula(0:2 %o% diag(axes)[1, ]))
      expect_equal(summary(e)$negatives, sum(eigenvalues(e) < 0))
    }
  }
  expect_output(print(e), "negative")
})
