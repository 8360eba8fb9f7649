grid <- field_grid(c(5, 4), spacing = c(1, 1.5))
stations <- cbind(sin(1:4), cos(2.5 * 1:4)) * 3
schedules <- list(even = 2 + 0.5 * 0:3, uneven = c(4, 0, 1.1), one = 7)

test_that("sums of products are exact on 1 to 3 axes and at stations", {
  one <- product_sum_case()
  for (where in list(field_grid(7), grid, field_grid(c(3, 2, 3)), stations)) {
    for (times in schedules) {
      sampler <- field_sampler(one$model, where, times = times)
      expect_values_law(sampler, one$formula, values_of(where, times), "mixed")
    }
  }
  # Long series are drawn in time and mixed in space.
  sampler <- field_sampler(one$model, stations, times = 1:80)
  expect_match(summary(sampler)$details$terms, "in time")
  expect_values_law(sampler, one$formula, values_of(stations, 1:80))
  # On a grid, only the terms of space alone or of time alone are then mixed.
  long <- field_sampler(one$model, grid, times = 1:4)
  problem <- with_search(new_problem(one$model, long$where))
  candidates <- mixed_candidates(method_auto(), problem, long = 2)
  expect_length(candidates, 2)
  long$tree <- sum_part(candidates[[1]]$build(problem, NULL)$parts)
  expect_values_law(long, one$formula, values_of(grid, 1:4))
})

test_that("so is Gneiting's class, by blocks and as a further axis", {
  one <- gneiting_case()
  check <- function(where, method, times) {
    sampler <- field_sampler(one$model, where, method, times = times)
    expect_values_law(sampler, one$formula, values_of(where, times))
  }
  for (where in list(
    field_grid(7), grid, field_grid(c(3, 2, 3), 2), stations
  )) {
    for (times in schedules) {
      check(where, "auto", times)
      check(where, "block", if (is.matrix(where)) schedules$even else times)
    }
  }
  for (method in list(
    "standard", method_standard(c(16, 12, 9)), method_block(dense = "time")
  )) {
    check(grid, method, 1:3)
  }
  series <- field_sampler(one$model, stations, times = 1:90)
  expect_values_law(series, one$formula, values_of(stations, 1:90), "block")
  expect_refused(
    field_sampler(one$model, grid, "standard", times = c(0, 1, 5)), "method",
    "even times"
  )
})

test_that("Gneiting's class takes an anisotropy, and is separable at beta = 0",
  {
  metric <- matrix(c(2, 0.7, 0.7, 1), 2)
  space <- cov_gaussian(1.5, anisotropy = anisotropy(metric = metric))
  for (beta in 0:1) {
    sampler <- field_sampler(cov_gneiting(space, 2, 2, beta), grid, times = 1:3)
    expect_values_law(sampler, function(a, b) {
      psi <- 1 + (time_lag(a, b) / 2)^2
      exp(-lag_length(space_lag(a, b), metric)^2 / 2.25 / psi^beta) / psi
    }, values_of(grid, 1:3), if (beta == 0) "mixed")
  }
  expect_equal(
    covariance(cov_gneiting(beta = 1), 2, time = c(0, 3)),
    c(exp(-2), exp(-1) / 4)
  )
})

test_that("gstat's models have their semivariograms and their law", {
  need("gstat")
  lags <- expand.grid(spacelag = c(0, 0.5, 4), timelag = c(0, 1, 3))
  for (model in gstat_time_models("days")) {
    gamma <- function(lags) gstat::variogramSurface(model, lags)$gamma
    expect_equal(semivariogram(model, lags$spacelag, lags$timelag), gamma(lags))
    sill <- gamma(data.frame(spacelag = 1e5, timelag = 1e5))
    for (where in list(grid, field_grid(c(2, 2, 2)))) {
      sampler <- field_sampler(model, where, times = 1:3)
      expect_values_law(sampler, function(a, b) {
        sill - gamma(
          data.frame(spacelag = space_distance(a, b), timelag = time_lag(a, b))
        )
      }, values_of(where, 1:3))
    }
  }
  spherical <- gstat::vgmST(
    "metric", joint = gstat::vgm(1, "Sph", 3), stAni = 1
  )
  expect_refused(
    field_sampler(spherical, field_grid(c(2, 2, 2)), times = 1:2), "dimension",
    "4 dimensions.*at most 3"
  )
})

test_that("dates count in the model's unit", {
  lagged <- function(times, unit) {
    model <- cov_space_time(time = cov_exponential(48), unit = unit)
    -48 * log(drawn_covariance(field_sampler(model, 0, times = times))[2])
  }
  noon <- as.POSIXct("2024-01-01 12:00", "UTC")
  days <- as.Date("2024-01-01") + c(0, 2)
  expect_equal(lagged(days, NULL), 2)
  expect_equal(lagged(days, "hours"), 48)
  expect_equal(lagged(noon + c(0, 7200), "mins"), 120)
  expect_equal(lagged(as.POSIXlt(noon + c(0, 7200)), "hours"), 2)
  expect_equal(lagged(as.difftime(1:2, units = "weeks"), "days"), 7)
  expect_equal(lagged(1:2, "hours"), 1)
  expect_equal(guessed(lagged(noon + c(0, 30), NULL), "seconds"), 30)
})

test_that("the mean may change with time", {
  days <- as.Date("2024-01-01") + 0:2
  centre <- function(mean) {
    c(centre_of(field_sampler(cov_gneiting(), grid, mean = mean, times = days)))
  }
  x <- nodes_of(grid)[, 1]
  step <- rep(1:3, each = 20)
  day <- function(time) as.numeric(format(time, "%d"))
  expect_equal(centre(function(y, time, x) x + day(time)), x + step)
  expect_equal(centre(function(time) day(time)), step)
  expect_equal(centre(function(x, y) x), rep(x, 3))
  expect_equal(centre(1:3), step)
  expect_equal(centre(array(1:60, c(5, 4, 3))), 1:60)
})

test_that("bad times and models are refused, with the cause", {
  refused <- function(times, kind, pattern, model = cov_gneiting(),
                      where = grid) {
    expect_refused(field_sampler(model, where, times = times), kind, pattern)
  }
  refused(c(1, 2, 1), "data", "repeats 1 at position 3")
  refused(as.Date("2024-01-01") + c(0, 0), "data", "repeats 2024-01-01")
  refused(c(1, NA, Inf), "data", "missing or infinite at positions 2, 3")
  refused(NULL, "argument", "`times` is missing")
  refused(numeric(), "argument", "empty")
  refused("2024-01-01", "argument", "as.Date")
  refused(1:2, "argument", "space alone", cov_exponential())
  refused(1:2, "dimension", "`tau` is 1.*1.5", where = field_grid(c(2, 2, 2)))
  expect_refused(
    cov_gneiting(cov_spherical()), "not_covariance", "every dimension"
  )
  expect_refused(cov_gneiting(tau = 0.4), "argument", "0.5")
  expect_refused(
    cov_gneiting() + variogram_fbm(0.5), "argument", "variogram_fbm"
  )
  expect_refused(cov_space_time(cov_gneiting()), "argument", "without time")
  expect_refused(covariance(cov_exponential(), 1, time = 1), "argument", "time")
})
