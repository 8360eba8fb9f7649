# Random conditional cases, against the dense textbook formula. For a longer
# search, give CIRCEMBED_SWEEP as "first:last", and CIRCEMBED_DATA for a size.

asked <- Sys.getenv("CIRCEMBED_SWEEP")
seeds <- function(usual) if (nzchar(asked)) eval(str2lang(asked)) else usual
count <- if (nzchar(Sys.getenv("CIRCEMBED_DATA"))) {
  as.integer(Sys.getenv("CIRCEMBED_DATA"))
}

# What every case is held to: the relative errors of the fields' variance and of
# the predicted one, and how many times the stated error may be too small or too
# large.
promised <- list(spread = 0.05, variance = 0.05, under = 2, over = 10)

# The cases that are known to miss a promise, and what they are held to instead.
known_limits <- list(
  # Exact data under a Cauchy model leave kriging variances near 1e-8, and have
  # weights that magnify rounding 1e7 to 1e9 times. The stated error allows for
  # the worst that those could do, and the variance of the first has few digits.
  "any 59" = list(over = 1000, variance = 0.1),
  "any 848" = list(over = 20),
  # Beyond 200 data, a probe is kriged from its 30 nearest. Among crowded exact
  # data those weights are wilder than the true ones, and overstate the error.
  "any 363" = list(over = 25),
  "any 830" = list(over = 25),
  # Where noisy data are extrapolated, the true weights reach all of them and
  # are larger. These errors are under 1e-4, and are understated.
  "smooth 5" = list(under = 4),
  "smooth 55" = list(under = 4),
  "smooth 1 of 2100" = list(under = 5)
)

expect_sweep_case <- function(family, seed, count) {
  make <- switch(family, any = sweep_case, smooth = smooth_case)
  found <- sweep_outcome(make(seed, count))
  name <- paste(c(family, seed, if (!is.null(count)) c("of", count)),
    collapse = " "
  )
  limit <- utils::modifyList(promised, as.list(known_limits[[name]]))
  label <- function(what) paste(what, "in case", name)
  expect_lt(found$spread, limit$spread, label = label("the spread's error"))
  expect_lt(
    found$variance, limit$variance, label = label("the variance's error")
  )
  expect_lt(
    found$truth, limit$under * found$stated + 1e-8, label = label("the truth")
  )
  expect_lt(
    found$stated, max(limit$over * found$truth, 1e-8),
    label = label("what is stated")
  )
  # Only data with next to no noise may be refused, and then by name.
  excused <- family == "any" && found$named > 0 && found$noise < 0.01
  expect_true(found$refused == "NULL" || excused, label("a refusal"))
}

test_that("spreads, variances and stated errors are right in any case", {
  skip_on_cran()
  # The later seeds are hard cases that a longer search found.
  for (seed in seeds(c(1:59, 176, 213, 363, 830, 848))) {
    expect_sweep_case("any", seed, count)
  }
})

test_that("so they are for noisy data under the smoothest models", {
  skip_on_cran()
  for (seed in seeds(c(1:18, 55))) {
    expect_sweep_case("smooth", seed, count)
  }
})

test_that("and for over 2,000 such data", {
  skip_on_cran()
  skip_if(nzchar(asked), "The longer search takes its size from CIRCEMBED_DATA")
  for (seed in 1:3) {
    expect_sweep_case("smooth", seed, 2100)
  }
})

test_that("a known limit: nearly singular equations may fail for odd noise", {
  # Under a Gaussian model, these exact data leave each other 1e-8 of their
  # variance. Steps solve that for random noise, but not for every column of the
  # identity. That is an error, and no wrong field.
  skip_on_cran()
  given <- without_guesses(sweep_sampler(sweep_case(950), 0))
  variance <- c(predict(given, variance = TRUE)$variance)
  judged <- variance > 1e-6
  fields <- matrix(simulate(given, 100, seed = 1), ncol = 100) - c(given$mean)
  expect_equal(mean(fields[judged, ]^2 / variance[judged]), 1, tolerance = 0.15)
  expect_error(
    drawn_covariance(condensed(given)), class = "circembed_error_convergence"
  )
})
