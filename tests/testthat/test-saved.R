# fixtures/format-*.rds were written by fixtures/write.R, and must never be
# written again: they stand for what users have saved.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("saved samplers of every kind and format draw what they drew", {
  for (format in seq_len(field_grid(1)$format)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (name in names(saved$samplers)) {
      sampler <- saved$samplers[[name]]
      expect_equal(
        simulate(sampler, 2, seed = 1), saved$fields[[name]], tolerance = 1e-10
      )
      expect_output(print(summary(sampler)), summary(sampler)$method)
    }
    expect_equal(
      c(predict(saved$samplers$conditional, variance = TRUE)), saved$kriging
    )
  }
})

test_that("saved models, grids, methods, embeddings and fields still work", {
  expect_equal(
    lapply(saved$models, semivariogram, saved$lags), saved$semivariograms
  )
  sampler <- field_sampler(saved$models$sum, saved$grid, saved$method)
  expect_equal(is.na(simulate(sampler)[, , 1]), !saved$grid$mask)
  expect_true(is_exact(condition_on(saved$samplers$standard, c(1, 1), 2)))
  expect_equal(
    eigenvalues(saved$embedding) + 0i, fft(as.array(saved$embedding))
  )
  expect_equal(nrow(as.data.frame(saved$fields$standard)), sum(saved$grid$mask))
})

test_that("so do those with variables, time or the sphere", {
  saved <- readRDS(test_path("fixtures", "components.rds"))
  for (name in names(saved$samplers)) {
    sampler <- saved$samplers[[name]]
    fields <- saved$fields[[name]]
    expect_equal(simulate(sampler, 2, seed = 1), fields, tolerance = 1e-10)
    expect_equal(as.data.frame(fields), saved$tables[[name]])
  }
  expect_equal(lapply(saved$models, covariance, 0:2), saved$covariances)
  expect_equal(c(predict(saved$samplers$conditional, TRUE)), saved$kriging)
  # A method that is named keeps its seeds.
  old <- saved$samplers$blocks
  expect_equal(
    rfield(2, old$model, old$where, old$asked, seed = 1), saved$fields$blocks,
    tolerance = 1e-4
  )
})

test_that("an object of an unknown format is refused", {
  future_sampler <- replace(saved$samplers$standard, "format", 99L)
  expect_refused(simulate(future_sampler), "damaged", "newer version")
})

test_that("every function that takes a sampler opens one of format 1", {
  need("spatstat.geom")
  old <- saved$samplers$standard
  new <- field_sampler(
    saved$models$sum, saved$grid, "standard", mean = function(x, y) x
  )
  expect_equal(c(old$format, new$format), c(1, 3))
  for (f in list(
    noise_length, is_exact, covariance_error, function(s) summary(s)$tried,
    function(s) simulate(s, noise = sin(seq_len(noise_length(s)))),
    function(s) simulate_cluster(s, seed = 1),
    function(s) field_apply(s, 2, sum, na.rm = TRUE, seed = 1),
    function(s) field_summary(s, 3, seed = 1),
    function(s) rlgcp(1, s, seed = 1)[[1]]$x,
    function(s) simulate(condition_on(s, c(1.5, 1), 2), seed = 1),
    function(s) simulate(condition_on(s, c(1, 1), 2), seed = 1)
  )) {
    expect_equal(f(old), f(new))
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (x in list(old, saved$embedding, saved$fields$bands, saved$models$sum)) {
    expect_silent(plot(x))
  }
})

# fixtures/named-methods.rds holds what these calls drew in the first release.
source(test_path("fixtures", "named-methods.R"), local = TRUE)

test_that("named methods draw from a seed what they always drew", {
  drew <- readRDS(test_path("fixtures", "named-methods.rds"))
  expect_equal(named_method_fields(), drew, tolerance = 1e-7)
})

kinds <- readRDS(test_path("fixtures", "kinds.rds"))
source(test_path("fixtures", "more-methods.R"), local = TRUE)

test_that("so do those that build a sampler inside themselves", {
  drawn <- more_method_fields()
  for (name in names(kinds$methods)) {
    # In the release that drew them, a change in the last place of the scale
    # moves the fields of a fitted mixture by 6.5e-5.
    rounding <- if (name == "multilevel_fitted") 1e-3 else 1e-6
    expect_equal(
      drawn[[name]], kinds$methods[[name]], tolerance = rounding, label = name
    )
  }
})

test_that("every kind of part and operator draws what it drew", {
  kinds_in <- function(x) if (is.list(x)) c(x[["kind"]], sapply(x, kinds_in))
  trees <- lapply(kinds$samplers, `[[`, "tree")
  expect_length(unique(unlist(kinds_in(trees))), 26)
  for (name in names(kinds$samplers)) {
    expect_equal(
      simulate(kinds$samplers[[name]], seed = 1), kinds$fields[[name]],
      tolerance = 1e-10, label = name
    )
  }
})

test_that("saved conditional samplers predict, and take more data", {
  numbers <- function(x) unlist(lapply(x, c), use.names = FALSE)
  for (name in names(kinds$kriging)) {
    given <- kinds$samplers[[name]]
    check <- function(found, wanted) {
      expect_equal(
        numbers(found), numbers(wanted[[name]]), tolerance = 1e-7, label = name
      )
    }
    check(predict(given, TRUE), kinds$kriging)
    check(predict(given, TRUE, newdata = kinds$more[-3]), kinds$elsewhere)
    check(list(coef(given), vcov(given)), kinds$drifts)
    values <- if (name == "anchored") c("a", "b") else "a"
    check(predict(condition_on(given, kinds$more, values), TRUE), kinds$again)
  }
})

test_that("so do fits, RandomFields' models and sparse blocks", {
  saved <- readRDS(test_path("fixtures", "fits.rds"))
  expect_equal(lapply(saved$models, covariance, 0:3 / 5), saved$covariances)
  expect_equal(summary(saved$models$fit), saved$summary)
  expect_equal(
    RFcov(saved$models$randomfields, 0:3 / 5), saved$covariances$randomfields
  )
  expect_equal(simulate(saved$sparse, seed = 1), saved$field, tolerance = 1e-10)
})

results <- readRDS(test_path("fixtures", "results.rds"))

test_that("fits that hold no data are still models, with their estimates", {
  for (name in names(results$fits)) {
    fit <- results$fits[[name]]
    wanted <- results$summaries[[name]]
    expect_equal(
      semivariogram(fit, results$lags), results$semivariograms[[name]]
    )
    expect_equal(unclass(summary(fit))[names(wanted)], unclass(wanted))
    expect_output(print(fit), "logLik")
    expect_output(print(wanted), "Parameters")
  }
  sampler <- field_sampler(results$fits$drift, results$grid)
  expect_true(is_exact(condition_on(sampler, results$wells, a ~ 1)))
  expect_equal(
    cross_validate(results$fits$drift, results$wells, a ~ w),
    results$checks$singly
  )
})

test_that("saved cross-validations and RandomFields' models still work", {
  for (name in names(results$checks)) {
    wanted <- results$check_summaries[[name]]
    found <- summary(results$checks[[name]])
    expect_equal(unclass(found)[names(wanted)], unclass(wanted))
    expect_output(print(wanted), "RMSE")
  }
  expect_equal(
    lapply(results$names, RFcov, results$lags), results$named_covariances
  )
  for (name in names(results$names)) {
    field <- RFsimulate(
      results$names[[name]], 1:4, 1:3, seed = 1, spConform = FALSE
    )
    expect_equal(dim(field), dim(results$named_fields[[name]]))
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (x in c(results$checks, results$fits)) {
    expect_silent(plot(x))
  }
})

test_that("the last release's conditional samplers do all that they did", {
  numbers <- function(x) unlist(lapply(x, c), use.names = FALSE)
  for (name in names(results$samplers)) {
    given <- results$samplers[[name]]
    check <- function(found, wanted, tolerance = 1e-7) {
      expect_equal(
        numbers(found), numbers(wanted[[name]]), tolerance = tolerance,
        label = name
      )
    }
    check(simulate(given, seed = 1), results$fields, 1e-10)
    check(predict(given, TRUE), results$kriging)
    check(predict(given, TRUE, newdata = results$more[1:4]), results$elsewhere)
    check(list(coef(given), vcov(given)), results$drifts)
    values <- if (name == "variables") c("a", "b") else "a"
    more <- condition_on(given, results$more, values)
    check(predict(more, TRUE), results$again)
  }
})

test_that("a fit with no data says so, whenever they are needed", {
  fit <- results$fits$drift
  for (f in list(
    cross_validate, empirical_variogram, fitted, residuals, formula, update,
    anova, function(x) anova(x, x), function(x) predict(x, results$more),
    function(x) logLik(x, REML = FALSE),
    function(x) field_sampler(x, results$grid, conditional = TRUE)
  )) {
    expect_refused(f(fit), "argument", "did not keep its data")
  }
  expect_equal(nobs(fit), 30)
  scale <- coef(fit)[["scale"]]
  expect_equal(
    c(confint(fit, "scale")),
    scale * exp(qnorm(c(0.025, 0.975)) * sqrt(vcov(fit)[2, 2]) / scale)
  )
  # It knows its geometry, and that it estimated a mean.
  sampler <- field_sampler(results$fits$sphere, results$grid)
  expect_match(summary(sampler)$places, "sphere")
  expect_named(coef(condition_on(sampler, results$wells, "a")), "(Intercept)")
})

test_that("a saved fit that has its data predicts and is checked as it was", {
  saved <- readRDS(test_path("fixtures", "format-3.rds"))
  expect_equal(predict(saved$fit, saved$cells, TRUE), saved$fit_kriging)
  expect_equal(predict(saved$samplers$fitted, TRUE), saved$fit_kriging)
  expect_equal(cross_validate(saved$fit), saved$fit_check)
  expect_equal(residuals(saved$fit), saved$fit_residuals)
})
