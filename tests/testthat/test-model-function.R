test_that("functions of distance and of lag are drawn exactly", {
  grid <- field_grid(c(7, 6), c(1, 0.7))
  radial <- case("exponential", scale = 3, variance = 2, metric = w1)
  radial$model <- cov_function(
    function(t) exp(-t), "distance", 3, 2, anisotropy(metric = w1)
  )
  expect_law(radial, grid, "standard")
  wave <- function(h) exp(-rowSums(abs(h))) * cos(h[, 1] + 2 * h[, 2])
  expect_law(
    list(model = cov_function(wave, "lag"), formula = wave), grid, "standard"
  )
})

test_that("a function that fails or returns nonsense is named as the cause", {
  draw <- function(f) rfield(1, cov_function(f), square(30))
  expect_refused(draw(function(t) stop("no luck")), "function", "no luck")
  expect_refused(draw(function(t) sin(t) / t), "function", "NaN at distance 0")
  expect_refused(draw(function(t) ifelse(t > 9, NA, exp(-t))), "function", "NA")
  expect_refused(draw(function(t) 1), "function", "vectorised")
  expect_refused(draw(as.character), "function")
  expect_refused(cov_function(3), "argument", "`f`")
})

test_that("a function that is no covariance is refused, approximate or not", {
  draw <- function(...) {
    rfield(1, cov_function(...), square(30), approximate = TRUE)
  }
  expect_refused(draw(function(t) -exp(-t)), "not_covariance", "lag 0")
  expect_refused(draw(function(t) 1 + t), "not_covariance", "larger")
  expect_refused(draw(function(t) 1 * (t < 5)), "not_covariance", "eigenvalue")
  lopsided <- function(h) exp(-rowSums(h^2) - (h[, 1] > 0))
  expect_refused(draw(lopsided, "lag"), "not_covariance", "-h")
})
