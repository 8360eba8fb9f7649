# fixtures/format-1.rds was written by fixtures/write.R, and must never be
# written again: it stands for what users have saved.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("saved samplers of every kind draw what they drew", {
  for (name in names(saved$samplers)) {
    sampler <- saved$samplers[[name]]
    expect_equal(
      simulate(sampler, 2, seed = 1), saved$fields[[name]], tolerance = 1e-10
    )
    expect_output(print(summary(sampler)), summary(sampler)$method)
  }
  expect_equal(
    predict(saved$samplers$conditional, variance = TRUE), saved$kriging
  )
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

test_that("an object of an unknown format is refused", {
  future_sampler <- replace(saved$samplers$standard, "format", 99L)
  expect_refused(simulate(future_sampler), "damaged", "newer version")
})
