# Noisy data under the smoothest models, which determine each other to rounding
# but for their noise.

# The variance of the fields at 15 places, beside the data and across the
# others, is within 5% of the textbook's. All their values are of order 1.
expect_smooth_law <- function(this, where, coords, error, method = "auto",
                              solver = "auto") {
  given <- without_guesses(condition_on(
    field_sampler(this$model, where, method), coords, numeric(nrow(coords)),
    error, solver = solver
  ))
  nodes <- nodes_of(where)
  beside <- apply(coords[1:8, ], 1, function(at) {
    which.min(colSums((t(nodes) - at)^2))
  })
  places <- union(beside, round(seq(1, nrow(nodes), length.out = 7)))
  root <- chol(between(this$formula, coords) + diag(error, nrow(coords)))
  cross <- between(this$formula, coords, nodes[places, ])
  white <- backsolve(root, cross, transpose = TRUE)
  wanted <- this$formula(0 * nodes[places, ]) - colSums(white^2)
  drawn <- residual_covariance(given, coords, backsolve(root, white), places)
  expect_lt(max(abs(diag(drawn) / wanted - 1)), 0.05)
  expect_lt(max(abs(simulate(given, 3))), 7)
  expect_lt(covariance_error(given), 0.01)
}

unit_square <- square(81, 1 / 80)

# 400 points along each of some lines, through the unit square and beside it.
transects <- function() {
  set.seed(1)
  along <- seq(0.0011, 0.9987, length.out = 400)
  list(
    level = cbind(along, 0.503), slanted = cbind(along, 0.1 + 0.7 * along),
    border = cbind(along, 0.001), outside = cbind(along, -0.1),
    short = cbind(0.4 + 0.1 * stats::runif(400), 0.503)
  )
}

test_that("noisy data on any line give a smooth field of the right variance", {
  skip_on_cran()
  for (coords in transects()) {
    expect_smooth_law(case("gaussian", scale = 0.15), unit_square, coords, 0.05)
  }
})

test_that("a nugget steadies the data as their error variance does", {
  this <- combine_cases(`+`, case("gaussian", scale = 0.15), nugget_case(0.05))
  expect_smooth_law(this, unit_square, transects()$short, 0)
})

test_that("a few exact data do not unsettle the noisy ones", {
  coords <- rbind(transects()$short, c(0.25, 0.25), c(0.8031, 0.7))
  expect_smooth_law(
    case("gaussian", scale = 0.15), unit_square, coords,
    c(rep(0.05, 400), 0, 0)
  )
})

test_that("over 2,000 noisy data give a smooth field of the right variance", {
  skip_on_cran()
  set.seed(1)
  coords <- matrix(stats::runif(4200, 0, 63), ncol = 2)
  expect_smooth_law(case("gaussian", scale = 8), square(64), coords, 0.01)
})

# 400 points around a centre.
crowd <- function(centre, sd) t(centre + matrix(stats::rnorm(800, 0, sd), 2))

test_that("scattered places are as steady as a grid", {
  skip_on_cran()
  set.seed(1)
  places <- matrix(stats::runif(3000), ncol = 2)
  for (sd in c(0.001, 0.002, 0.02)) {
    expect_smooth_law(
      case("gaussian", scale = 0.15), places, crowd(0.5, sd), 0.05,
      "neighbours", from_stencils
    )
  }
})

test_that("so are the sphere, and a model of space and time", {
  skip_on_cran()
  set.seed(1)
  track <- crowd(c(4, 3.3), 0.5)
  common <- list(
    drift = "0", noise = 0.01, solver = "auto",
    limits = list(joint_places = 0, factored_places = 0)
  )
  globe <- field_grid(c(11, 9), geometry = "sphere")
  sphere <- list(
    kind = "sphere", model = cov_cauchy(2, 2, 1500), where = globe,
    data = track, values = nodes_of(globe), formula = function(a, b) {
      1 / (1 + (chord(a, b) / 1500)^2)
    }
  )
  plane <- field_grid(c(11, 9))
  timed <- list(
    kind = "time", model = cov_space_time(cov_gaussian(6), cov_gaussian(2)),
    where = plane, times = 1:2, data = cbind(track, 1:2),
    values = values_of(plane, 1:2), formula = function(a, b) {
      exp(-(space_distance(a, b) / 6)^2 - (time_lag(a, b) / 2)^2)
    }
  )
  for (this in list(sphere, timed)) {
    found <- sweep_outcome(c(this, common))
    expect_identical(found$refused, "NULL")
    expect_lt(found$spread, 0.05)
  }
})

test_that("a law that diverges is refused, even as an approximation", {
  set.seed(1)
  sampler <- field_sampler(cov_gaussian(0.15), unit_square)
  coords <- crowd(0.5, 0.01)
  given <- function(error) {
    without_guesses(
      condition_on(sampler, coords, numeric(400), error, approximate = TRUE)
    )
  }
  refusal <- expect_refused(given(1e-10), "inexact", "times its variance")
  expect_lt(covariance_error(given(refusal$nugget)), 0.01)
})

# The refusal of some work on crowded data with this error variance, where the
# work succeeds if the error variance is at least `enough`. The variance is 4.
advised <- function(error, enough) {
  given <- without_guesses(condition_on(
    field_sampler(cov_exponential(3, variance = 4), field_grid(9)), 1:5 + 0.5,
    numeric(5), error
  ))
  system <- circembed:::kriging_system(
    circembed:::kriging_frame(given$model, given$where), given$observations, 0,
    "lean"
  )
  work <- function(system) {
    if (min(system$data$error_variance) < enough) circembed:::abort_singular()
  }
  expect_error(
    circembed:::with_crowding_advice(system, work(system), work),
    class = "circembed_error_data"
  )
}

test_that("an error variance is advised only if it was tried, and worked", {
  expect_equal(advised(0, 0.001)$nugget, 0.004)
  expect_equal(advised(0, 0.02)$nugget, 0.04)
  expect_equal(advised(0.01, 0.02)$nugget, 0.04)
  hopeless <- advised(0, Inf)
  expect_null(hopeless$nugget)
  expect_match(conditionMessage(hopeless), "0.04 was tried, and did not help")
})

test_that("data with plenty of noise are not advised to have less", {
  refusal <- advised(0.2, Inf)
  expect_null(refusal$nugget)
  expect_match(conditionMessage(refusal), "already have an error variance")
  expect_gt(length(refusal$rows), 1)
})
