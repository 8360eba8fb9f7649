# The drawing calls that some code makes, by name, with their arguments.
drawing <- function(code) {
  grDevices::pdf(NULL, 7, 5)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  before <- graphics::par("mfrow", "mar", "mgp")
  force(code)
  testthat::expect_equal(graphics::par("mfrow", "mar", "mgp"), before)
  calls <- lapply(
    grDevices::recordPlot()[[1]], function(item) as.list(item[[2]])
  )
  structure(
    stats::setNames(
      calls, vapply(calls, function(call) toString(call[[1]]$name), "")
    ),
    aspect = graphics::xinch() / graphics::yinch()
  )
}

count_of <- function(calls, name) sum(names(calls) == paste0("C_", name))

model <- cov_exponential(3, anisotropy = anisotropy(30, 0.5))

test_that("a field is an image at true aspect", {
  calls <- drawing(plot(rfield(1, model, field_grid(c(30, 10), c(1, 2)))))
  expect_equal(attr(calls, "aspect"), 1)
  expect_equal(count_of(calls, "plot_new"), 1)
})

test_that("several fields and slices get a panel each, on one scale", {
  z <- rfield(4, model, square(8))
  calls <- drawing(plot(z))
  expect_equal(count_of(calls, "plot_new"), 4)
  expect_length(unique(lapply(calls[names(calls) == "C_text"], `[[`, 3)), 1)
  cube <- rfield(2, model, field_grid(6:4))
  expect_equal(count_of(drawing(plot(cube)), "plot_new"), 6)
  expect_equal(
    count_of(drawing(plot(cube, which = 2, slices = 1:2)), "plot_new"), 2
  )
  expect_refused(plot(z, which = 5), "argument", "`which`")
})

test_that("every other plot draws its panels", {
  line <- field_grid(20)
  sampler <- field_sampler(model, square(8))
  optimal <- circulant_embedding(model, square(8), method_optimal(18))
  panels <- function(x, ...) count_of(drawing(plot(x, ...)), "plot_new")
  expect_equal(panels(rfield(3, cov_gaussian(), line), xlab = "time"), 1)
  expect_equal(panels(rfield(2, model, cbind(1:5, c(2, 7, 1, 8, 3)))), 2)
  expect_equal(panels(rfield(1, model, square(1))), 1)
  expect_equal(panels(model + cov_nugget(1)), 1)
  expect_equal(panels(variogram_fbm(0.3), to = 5), 1)
  expect_equal(panels(sampler), 1)
  expect_equal(panels(optimal, c("covariance", "eigenvalues", "trace")), 3)
  expect_equal(
    panels(circulant_embedding(cov_gaussian(9), line, method_standard(40))), 2
  )
  expect_equal(panels(field_summary(sampler, 5, 0:1)), 4)
  expect_equal(panels(empirical_variogram(simulate(sampler)), model), 1)
})
