# Cases in which a conditional law is easily wrong.

condition_on <- condition_on_anything

test_that("a smooth model and many data between nodes have the right spread", {
  skip_on_cran()
  set.seed(1)
  x <- matrix(runif(2400, 20, 40), 1200)
  this <- case("matern", 2.5, scale = 5)
  given <- without_guesses(
    condition_on(field_sampler(this$model, square(64)), x, sin(x[, 1] / 9))
  )
  wanted <- dense_kriging(this$formula, cbind(30, 30), x, sin(x[, 1] / 9))
  expect_equal(sqrt(c(wanted$covariance)), 0.00044, tolerance = 0.05)
  z <- simulate(given, 200, seed = 1)[31, 31, ]
  expect_equal(sd(z) / sqrt(c(wanted$covariance)), 1, tolerance = 0.15)
  expect_lt(covariance_error(given), 0.01)
})

test_that("the iterative solver conditions on data that are nearly singular", {
  at <- 8.1 + 0.2 * (0:5)
  sampler <- field_sampler(cov_gaussian(4), field_grid(25))
  given <- without_guesses(
    condition_on(sampler, at, sin(at), solver = "iterative")
  )
  expect_lt(drawn_covariance(given, diagonal = TRUE)[10], 1e-8)
  expect_lt(predict(given, variance = TRUE)$variance[10], 1e-8)
})

test_that("one datum more changes the kriging variance by little", {
  skip_on_cran()
  set.seed(1)
  x <- matrix(runif(4002, 0, 63), 2001)
  sampler <- field_sampler(cov_matern(2.5, 30), square(64))
  variance <- lapply(2000:2001, function(n) {
    given <- condition_on(sampler, x[1:n, ], numeric(n), 0.1)
    predict(given, variance = TRUE)$variance
  })
  # The first is the dense formula's, as other tests show.
  expect_null(attr(variance[[1]], "estimate"))
  expect_lt(max(abs(c(variance[[2]]) / c(variance[[1]]) - 1)), 0.05)
  expect_lt(attr(variance[[2]], "error"), 0.05)
})

test_that("a secondary variable at every node gives the dense variance", {
  set.seed(1)
  this <- coregionalised_case(scale = 0.15)
  grid <- square(20)
  nodes <- nodes_of(grid)
  table <- data.frame(x = nodes[, 1], y = nodes[, 2], a = NA, b = rnorm(400))
  table$a[sample(400, 15)] <- rnorm(15)
  sampler <- field_sampler(this$model, grid)
  given <- lapply(c("dense", "iterative"), function(back_end) {
    condition_on(sampler, table, list(a ~ x, b ~ 1), solver = routes(back_end))
  })
  variance <- lapply(given, function(x) predict(x, variance = TRUE)$variance)
  expect_match(attr(variance[[2]], "estimate"), "nearby")
  unknown <- c(is.na(table$a), logical(400))
  expect_lt(max(abs(variance[[2]] / variance[[1]] - 1)[unknown]), 0.05)
  expect_equal(vcov(given[[2]]), vcov(given[[1]]), tolerance = 0.01)
})

test_that("the identity as noise draws, where a smooth model's tail is tiny", {
  model <- cov_space_time(cov_gaussian(0.3), cov_exponential(1))
  given <- condition_on(
    field_sampler(model, field_grid(60), times = 0:1),
    data.frame(x = c(0.5, 7.5), time = 0:1), c(1, 2)
  )
  expect_equal(
    drawn_covariance(given, diagonal = TRUE),
    c(predict(given, variance = TRUE)$variance), tolerance = 1e-3
  )
})

test_that("wells in a layered model have a small error", {
  skip_on_cran()
  need("gstat")
  set.seed(1)
  wells <- cbind(
    matrix(runif(40, 0, 500), 20)[rep(1:20, each = 60), ], (1:60 - 0.5) / 2
  )
  model <- gstat::vgm(1, "Sph", 400, 0.1, anis = c(0, 0, 0, 1, 0.02))
  sampler <- field_sampler(model, field_grid(c(21, 21, 16), c(25, 25, 2)))
  expect_lt(covariance_error(condition_on(sampler, wells, rnorm(1200))), 0.01)
})

test_that("data that are too close are named, with a nugget that serves", {
  sampler <- field_sampler(cov_gaussian(4, variance = 9), field_grid(25))
  at <- c(2, 20, 8 + 0.01 * (1:12))
  refusal <- expect_refused(
    condition_on(sampler, at, cos(40 * at)), "data", "closest are in rows"
  )
  expect_true(all(refusal$rows > 2))
  given <- condition_on(sampler, at, cos(40 * at), refusal$nugget)
  expect_equal(
    drawn_covariance(given, diagonal = TRUE),
    c(predict(given, variance = TRUE)$variance), tolerance = 1e-6
  )
})

test_that("a mean that rounding may move is warned of", {
  sampler <- field_sampler(cov_matern(4, 4), field_grid(25))
  at <- 8 + 0.25 * (1:8)
  given <- function(z) condition_on(sampler, at, z, approximate = TRUE)
  expect_silent(given(sin(at / 4)))
  expect_warning(
    given(sin(at / 4) + 3e-6 * (-1)^(1:8)), "rounding may move",
    class = "circembed_warning"
  )
})

test_that("equations that no field could solve are refused at the set-up", {
  for (seed in c(214, 839)) {
    this <- sweep_case(seed)
    refusal <- expect_error(
      sweep_sampler(this, 0), "would serve",
      class = "circembed_error_convergence"
    )
    expect_gt(length(refusal$rows), 1)
    expect_false(anyNA(simulate(sweep_sampler(this, refusal$nugget), 4)))
  }
})
