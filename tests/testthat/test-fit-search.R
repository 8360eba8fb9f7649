# Fits against a dense likelihood and a brute-force search, both written apart
# from the package. For a longer sweep, give CIRCEMBED_FITS as "first:last".
source(system.file("bench", "fit-judge.R", package = "circembed"), local = TRUE)

form <- cov_exponential() + cov_nugget()

quietly <- function(code) suppressMessages(without_guesses(code))

test_that("random fits end at the highest peak, or warn", {
  skip_on_cran()
  seeds <- eval(str2lang(Sys.getenv("CIRCEMBED_FITS", "1:36")))
  fits <- do.call(rbind, lapply(seeds, function(seed) {
    judged_fit(judged_case(seed))
  }))
  expect_lte(sum(fits$short > 0.5), ceiling(length(seeds) / 50))
  expect_equal(fits$seed[fits$short > 2 & !fits$warned], integer())
})

test_that("meuse has its highest spherical peak, and is told of another", {
  meuse <- package_data("meuse", "sp")
  spherical <- cov_spherical(1203, 0.7) + cov_nugget(0.03)
  expect_message(
    fit <- without_guesses(fit_cov_model(spherical, meuse, log(zinc) ~ 1)),
    "another peak", class = "circembed_message"
  )
  expect_equal(coef(fit)[["scale"]], 3031, tolerance = 1e-3)
  expect_equal(c(logLik(fit)), -97.458, tolerance = 1e-5)
  expect_output(print(fit), "other peak")
  expect_silent(fit <- fit_cov_model(form, meuse, log(zinc) ~ sqrt(dist)))
  expect_output(print(fit), "axes: +x, y")
})

# A case of the judge's, with one term at uniform places.
plain_case <- function(seed, count, family, scale, nugget, shape = numeric()) {
  set.seed(seed)
  coords <- matrix(runif(2 * count), count)
  terms <- list(
    list(family = family, variance = 1, scale = scale, shape = shape)
  )
  pairs <- pairs_of(coords)
  root <- difference_factor(terms, nugget, pairs)
  list(
    seed = seed, terms = terms, nugget = nugget, coords = coords, pairs = pairs,
    values = c(0, crossprod(root, rnorm(count - 1)))
  )
}

test_that("a large nugget, and waves shorter than the spacing, are found", {
  skip_on_cran()
  for (seed in 1:8) {
    for (this in list(
      plain_case(seed, 200, "gaussian", 0.25, 3),
      plain_case(seed, 150, "bessel", 0.012, 0.01, 1.5)
    )) {
      truth <- judged_loglik(this$terms, this$nugget, this, rescaled = TRUE)
      expect_lt(judged_fit(this, truth)$short, 0)
    }
  }
})

# The restricted log-likelihood of an exponential or Matern and a nugget.
exact_loglik <- function(fit, coords, values) {
  estimates <- as.list(coef(fit))
  term <- list(
    family = "exponential", variance = estimates$variance,
    scale = estimates$scale,
    tilt = c(estimates[["azimuth"]], estimates[["ratio"]])
  )
  this <- list(pairs = pairs_of(coords), values = values)
  judged_loglik(list(term), estimates$nugget, this)
}

test_that("beyond 2000 data, logLik() is exact or says how far it may be off", {
  skip_on_cran()
  set.seed(1)
  coords <- matrix(runif(2 * 2001), 2001)
  values <- c(rfield(1, cov_exponential(0.2) + cov_nugget(1), coords))
  tilted <- cov_exponential(anisotropy = anisotropy()) + cov_nugget()
  fit <- function(...) quietly(fit_cov_model(..., coords, values))
  exact <- fit(model = tilted)
  expect_equal(c(logLik(exact)), exact_loglik(exact, coords, values))
  expect_null(attr(logLik(exact), "error"))
  rough <- lapply(list(form, tilted), function(x) {
    fit(model = x, neighbours = 10)
  })
  off <- abs(c(logLik(rough[[1]])) - exact_loglik(rough[[1]], coords, values))
  expect_lt(off, attr(logLik(rough[[1]]), "error"))
  expect_output(print(rough[[1]]), "may be off")
  for (compare in list(AIC, BIC, anova)) {
    expect_warning(compare(rough[[1]], rough[[2]]), "approximate")
  }
  plain <- fit(model = form)
  expect_silent(criteria <- AIC(plain, exact))
  expect_equal(rownames(criteria), c("plain", "exact"))
})

test_that("many data at few sites have their exact likelihood", {
  set.seed(2)
  site <- rep(1:40, 250)
  coords <- matrix(runif(80), 40)
  w <- rnorm(10000)
  error <- runif(10000, 0, 0.2)
  values <- rfield(1, cov_exponential(0.2), coords)[site] + w +
    rnorm(10000, sd = sqrt(0.3 + error))
  fit <- quietly(fit_cov_model(
    form, data.frame(x = coords[site, 1], y = coords[site, 2], values, w),
    values ~ w, error_variance = error, likelihood = "ml"
  ))
  # By Woodbury's identity.
  estimates <- as.list(coef(fit))
  noise <- estimates$nugget + error
  field <- estimates$variance * exp(-as.matrix(dist(coords)) / estimates$scale)
  inner <- solve(field) + diag(c(rowsum(1 / noise, site)))
  left <- unname(residuals(fit))
  sums <- rowsum(left / noise, site)
  squares <- sum(left^2 / noise) - sum(sums * solve(inner, sums))
  size <- sum(log(noise)) + determinant(field)$modulus[[1]] +
    determinant(inner)$modulus[[1]]
  expect_equal(c(logLik(fit)), -(size + squares + 10000 * log(2 * pi)) / 2)
  expect_equal(nobs(fit), 10000)
  expect_lt(abs(estimates$nugget - 0.3), 0.02)
})

test_that("a form needs no values", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  fit <- function(model, ...) {
    quietly(fit_cov_model(model, meuse, log(zinc) ~ sqrt(dist), ...))
  }
  none <- fit(gstat::vgm(1, "Exp", 300, nugget = 0))
  expect_equal(coef(none)[["nugget"]], 0.0487, tolerance = 1e-3)
  expect_equal(
    logLik(fit(gstat::vgm("Sph"))), logLik(fit(cov_nugget() + cov_spherical()))
  )
  for (pair in list(
    list(cov_matern(), cov_matern(1)), list(cov_cauchy(1), cov_cauchy(1, 1)),
    list(variogram_fbm(), variogram_fbm(0.3))
  )) {
    expect_equal(
      logLik(fit(pair[[1]])), logLik(fit(pair[[2]])), tolerance = 1e-5
    )
  }
  expect_refused(fit(cov_matern() + form, fixed = "nu"), "argument", "no value")
  expect_refused(
    fit(gstat::vgm("Sph"), fixed = "scale"), "argument", "no value"
  )
  expect_refused(
    field_sampler(cov_matern() + form, square(3)), "argument", "`nu` is missing"
  )
  expect_output(print(cov_matern()), "nu = ?", fixed = TRUE)
})

test_that("extreme data give the same fit as without, or the cause", {
  set.seed(3)
  coords <- matrix(runif(200), 100)
  values <- c(rfield(1, cov_exponential(0.1) + cov_nugget(0.3), coords))
  table <- function(...) {
    as.matrix(summary(quietly(fit_cov_model(form, ...)))$parameters[1:2])
  }
  wanted <- table(coords, values)
  for (size in c(1e-24, 1e24)) {
    expect_equal(
      table(coords, size * values) / c(size^2, 1, size^2), wanted,
      tolerance = 1e-4
    )
  }
  for (size in c(1e-100, 1e40, 1e90)) {
    expect_refused(table(coords, size * values), "data", "unit")
  }
  expect_equal(
    table(
      rbind(coords, 0.5), c(values, 1e6), error_variance = c(0 * values, 1e12)
    ),
    wanted, tolerance = 1e-4
  )
  # A datum that is far from the others tells as much wherever it is.
  expect_equal(
    table(rbind(coords, c(1e7, 0)), c(values, 0)),
    table(rbind(coords, c(100, 0)), c(values, 0)), tolerance = 1e-4
  )
})

test_that("a smooth field with a nugget is not taken for a rough one", {
  skip_on_cran()
  # From a shape of 1, the climb ends at 0.64 and no nugget, which is 0.7 lower.
  expect_lt(judged_fit(judged_case(488))$short, 0.01)
})
