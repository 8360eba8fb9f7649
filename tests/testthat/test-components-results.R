grid <- field_grid(c(4, 3), 10, c(100, 200), mask = 1:12 != 2)
days <- as.Date("2024-02-28") + c(0, 1, 5)
sill <- matrix(c(1, 0.6, 0.6, 4), 2, dimnames = two_names)
faint <- function(model, ...) field_sampler(1e-20 * model, grid, ...)
# Fields that tell where each of their values belongs.
variables <- faint(
  cov_coregionalised(cov_exponential(), sill),
  mean = list(a = position, b = function(x, y) -position(x, y))
)
series <- faint(cov_gneiting(), times = days, mean = function(x, y, time) {
  position(x, y) + 1e6 * as.numeric(time - days[1])
})

test_that("fields have a dimension for their variables or times, unless one", {
  z <- simulate(variables, 5)
  expect_equal(dim(z), c(4, 3, 2, 5))
  expect_equal(dimnames(z)[[3]], c("a", "b"))
  expect_equal(c(is.na(z[, , "b", 4])), 1:12 == 2)
  expect_equal(dimnames(simulate(series))[[3]], format(days))
  expect_equal(dim(rfield(2, cov_gneiting(), diag(2), times = 1:3)), c(2, 3, 2))
  expect_equal(dim(rfield(2, cov_gneiting(), grid, times = 1)), c(4, 3, 2))
  expect_equal(dim(simulate(series, 0)), c(4, 3, 3, 0))
  expect_output(print(z), "for a, b.*b.sim1")
  expect_match(
    summary(series)$places, "at 3 times from 2024-02-28 to 2024-03-04"
  )
  # As places for another field, it is its places alone.
  expect_equal(dim(rfield(1, cov_exponential(), z)), c(4, 3, 1))
})

test_that("data frames have a column per variable, and a row per time", {
  table <- as.data.frame(simulate(variables, 2))
  expect_named(table, c("x", "y", "a.sim1", "b.sim1", "a.sim2", "b.sim2"))
  expect_equal(table$b.sim2, -position(table$x, table$y))
  table <- as.data.frame(simulate(series, 2))
  expect_equal(table$time, rep(days, each = 11))
  expect_equal(
    table$sim2,
    position(table$x, table$y) + 1e6 * as.numeric(table$time - days[1])
  )
})

test_that("rasters and images keep the names and the times", {
  for (package in c("terra", "stars", "spatstat.geom")) need(package)
  raster <- terra::rast(simulate(variables, 2))
  expect_named(raster, c("a.sim1", "b.sim1", "a.sim2", "b.sim2"))
  expect_equal(
    unlist(terra::extract(raster, cbind(120, 210))), 210120 * c(1, -1, 1, -1),
    ignore_attr = TRUE
  )
  raster <- terra::rast(simulate(series, 2))
  expect_equal(terra::time(raster), rep(days, 2))
  expect_equal(terra::extract(raster, cbind(120, 210))[[6]], 5210120)
  table <- stats::na.omit(
    as.data.frame(stars::st_as_stars(simulate(series, 2)))
  )
  expect_equal(
    table$value,
    position(table$x, table$y) + 1e6 * as.numeric(table$time - days[1])
  )
  table <- stats::na.omit(
    as.data.frame(stars::st_as_stars(simulate(variables)))
  )
  expect_equal(
    table$value,
    position(table$x, table$y) * ifelse(table$variable == "a", 1, -1)
  )
  expect_named(spatstat.geom::as.im(simulate(variables)), c("a.sim1", "b.sim1"))
  expect_equal(sf::st_as_sf(simulate(series))$time, rep(days, each = 11))
})

test_that("summaries and workers take the same fields as simulate()", {
  for (sampler in list(
    field_sampler(multi_matern_case(10)$model, grid, "block"),
    field_sampler(product_sum_case()$model, grid, times = days)
  )) {
    z <- simulate(sampler, 20, seed = 1)
    maps <- field_summary(sampler, 20, threshold = 0.5, seed = 1, probs = 0.5)
    over <- function(f) c(apply(z, 1:3, f))
    expect_equal(c(maps$variance), over(stats::var))
    expect_equal(c(maps$exceedance), over(function(x) mean(x > 0.5)))
    expect_equal(c(maps$quantile), over(stats::median), tolerance = 1e-2)
    last <- function() {
      field_apply(sampler, 4, function(x) x[, , 2, 1], seed = 1)[[4]]
    }
    expect_identical(last(), z[, , 2, 4])
  }
  need("future")
  skip_unless_installed()
  saved <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(saved))
  expect_identical(last(), z[, , 2, 4])
})

test_that("cross-variograms are those of the pairs of nodes", {
  where <- field_grid(c(7, 6), mask = 1:42 != 9)
  z <- rfield(2, coregionalised_case()$model, where, seed = 1)
  found <- empirical_variogram(z, cutoff = 1, bins = 1)
  expect_equal(found$id, c("a", "a.b", "b"))
  steps <- function(v) {
    c(z[-1, , v, ] - z[-7, , v, ], z[, -1, v, ] - z[, -6, v, ])
  }
  half <- function(a, b) mean(steps(a) * steps(b), na.rm = TRUE) / 2
  expect_equal(found$gamma / c(half(1, 1), half(1, 2), half(2, 2)), rep(1, 3))
  table <- as.data.frame(z)[1:4]
  own <- empirical_variogram(table, values = c("a.sim1", "b.sim1"))
  first <- rfield(1, coregionalised_case()$model, where, seed = 1)
  expect_equal(own$gamma, empirical_variogram(first)$gamma)
  z <- rfield(2, cov_gneiting(), where, times = 1:3)
  expect_equal(empirical_variogram(z, 1, 1)$gamma, half(1:3, 1:3))
})

test_that("plots have a panel per variable, time or pair", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  titles <- function(code) {
    grDevices::dev.control("enable")
    force(code)
    unlist(
      rapply(
        lapply(grDevices::recordPlot()[[1]], function(call) as.list(call[[2]])),
        identity, "character"
      )
    )
  }
  shown <- function(code, wanted) expect_true(all(wanted %in% titles(code)))
  model <- multi_matern_case(10)$model
  z <- rfield(2, model, grid)
  shown(plot(z), c("a, sim1", "b, sim2"))
  expect_false("a, sim1" %in% titles(plot(z, components = "b")))
  shown(plot(series), format(days))
  shown(plot(rfield(1, model, field_grid(9))), c("a", "b"))
  shown(plot(model), c("a", "a.b", "b"))
  shown(plot(cov_gneiting()), "time lag 0.5")
  shown(plot(empirical_variogram(z), model), c("a", "a.b", "b"))
  shown(plot(field_summary(series, 3)), c("mean, 2024-03-04", "variance"))
  expect_refused(plot(z, components = "c"), "argument", "components")
  expect_refused(
    plot(empirical_variogram(z), cov_nugget()), "argument", "variables"
  )
})
