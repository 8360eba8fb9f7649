# The shapes and readings here are those of RandomFields 3.3.14, but for the
# differences that ?RFsimulate lists.

draw <- function(...) RFsimulate(RMexp(scale = 3), ..., seed = 1)
bare <- function(...) draw(..., spConform = FALSE)

test_that("places are a grid or points, as in RandomFields", {
  transect <- cbind(1:50, seq(0, 1, length.out = 50))
  expect_warning(z <- bare(transect), "grid = F", class = "circembed_warning")
  expect_equal(z, bare(transect[, 1], transect[, 2]))
  expect_equal(dim(z), c(50, 50))
  expect_length(expect_silent(bare(transect, grid = FALSE)), 50)
  expect_warning(z <- bare(cbind(1:3, 2:4)), "three rows")
  expect_length(z, 3)
  expect_equal(dim(expect_silent(bare(cbind(1:4, 1)))), c(4, 1))
  expect_equal(dim(bare(1:3, c(1, 1, 1))), c(3, 1))
  expect_refused(bare(list(x = 1:3), 1:2), "argument", "`y`")
  expect_refused(bare(list(x = 1:3, t = 1:2)), "argument", "`x`")
  expect_refused(bare(1:4, dim = 2), "argument", "`dim`")
  need("sp")
  z <- draw(sp::SpatialPoints(cbind(1:2, 2:3)))
  expect_equal(unname(sp::coordinates(z)), cbind(1:2, 2:3))
  z <- draw(1:2, T = 1:2, coord_system = "cartesian")
  expect_equal(sp::coordnames(z), c("x", "T"))
  expect_s4_class(draw(4:1), "RFpointsDataFrame")
  expect_equal(as.array(draw(1:3, 1)), c(bare(1:3, 1)))
})

test_that("times rise", {
  for (times in list(4:1, 2:1, c(3, -1, 2), c(1, 0, 2))) {
    expect_refused(bare(1:4, T = times), "argument", "rise")
    expect_refused(RFcovmatrix(RMexp(), 1:4, T = times), "argument", "rise")
  }
  expect_refused(bare(1:4, T = 0:2 / 4, Ttriple = TRUE), "argument", "length")
})

test_that("a falling axis keeps its order", {
  need("sp")
  data <- data.frame(x = c(1, 3), y = c(2, 1), v = c(10, 20))
  for (x in list(1:3, 3:1)) {
    z <- draw(x, 2:1, data = data)
    expect_true(methods::validObject(z))
    expect_equal(as.array(z), bare(x, 2:1, data = data))
    expect_equal(as.array(z)[cbind(match(data$x, x), 1:2)], data$v)
    coords <- sp::coordinates(z)
    expect_equal(coords, cbind(x = rep(x, 2), y = rep(1:2, each = 3)))
    expect_equal(z$v[coords[, 1] == 1 & coords[, 2] == 2], 10)
    expect_equal(c(z@bbox), c(0.5, 0.5, 3.5, 2.5))
    # What is plotted has rising axes.
    expect_equal(c(rf_as_fields(z))[c(4, 3)], data$v)
  }
  expect_equal(as.vector(draw(4:1, grid = TRUE)), rev(bare(1:4)))
})

test_that("the columns of data are matched by name", {
  named <- function(...) {
    stats::setNames(data.frame(c(1, 3, 2), c(2, 1, 2), 1:3 * 10), c(...))
  }
  at_data <- function(data, ...) bare(1:3, 1:2, data = data, ...)[c(4, 3, 5)]
  for (data in list(
    named("coords.x1", "coords.x2", "variable1")[c(3, 1, 2)],
    named("X", "Y", "v")[c(2, 1, 3)], named("Xkm", "ykm", "zinc")[3:1],
    named("x", "y", "yield")[3:1], named("a", "b", "data")[c(3, 1, 2)],
    named("east", "north", "yield")
  )) {
    expect_equal(expect_silent(at_data(data)), 1:3 * 10)
    expect_equal(at_data(as.matrix(data)), 1:3 * 10)
  }
  flat <- named("lon", "lat", "v")[c(3, 1, 2)]
  expect_equal(at_data(flat, coord_system = "cartesian"), 1:3 * 10)
  expect_warning(at_data(named("b", "x", "v")), "`b`, `x`")
  expect_warning(at_data(named("coords.x2", "coords.x1", "v")), "that order")
  timed <- data.frame(zinc = 7, time = 1, y = 2, x = 3)
  expect_equal(bare(1:3, 1:2, T = 1:2, data = timed)[3, 2, 1], 7)
  z <- expect_silent(bare(1:4, 1:4, given = cbind(1:4, 1:4), data = 4:1))
  expect_equal(diag(z), 4:1)
  need("sp")
  first <- draw(c(1, 3, 2), c(2, 1, 2))
  expect_equal(at_data(as.data.frame(first)), first$variable1)
})

test_that("longitude and latitude are refused, in either order", {
  for (labels in list(c("lat", "lon"), c("Long", "LA"), c("latitude", "lo"))) {
    x <- matrix(c(1, 2, 3, 5), 2, dimnames = list(NULL, labels))
    expect_refused(bare(x), "argument", "earth")
    expect_refused(RFcovmatrix(RMexp(), x), "argument", "earth")
    expect_refused(bare(1:2, 1:2, data = cbind(v = 1, x)), "argument", "earth")
    expect_refused(bare(1:2, 1:2, given = x, data = 1:2), "argument", "earth")
    expect_length(bare(x, coord_system = "cartesian"), 2)
  }
  expect_length(bare(cbind(layer = 1:2, loam = 3:4)), 2)
  need("sp")
  expect_refused(bare(sp::SpatialPoints(x)), "argument", "earth")
  grid <- sp::GridTopology(c(lon = 0, lat = 0), c(1, 1), c(2, 2))
  expect_refused(bare(grid), "argument", "earth")
})

test_that("boxcox transforms the fields, and the data", {
  z <- bare(1:4)
  expect_equal(bare(1:4, boxcox = c(0, 0)), exp(z))
  expect_equal(bare(1:4, boxcox = c(0, 2)), exp(z) - 2)
  expect_equal(bare(1:4, boxcox = c(0.1, 1)), (z / 10 + 1)^10 - 1)
  expect_equal(bare(1:4, boxcox = c(Inf, 3)), z)
  logged <- RPgauss(RMexp(scale = 3), boxcox = 0)
  expect_equal(RFsimulate(logged, 1:4, seed = 1, spConform = FALSE), exp(z))
  expect_equal(
    bare(1:4, data = cbind(2, 5), boxcox = 0),
    exp(bare(1:4, data = cbind(2, log(5))))
  )
  expect_refused(bare(1:4, data = cbind(1:2, 1:0), boxcox = 0), "data", "row 2")
  expect_refused(bare(1:99, boxcox = 50), "argument", "inverse")
  expect_refused(RFsimulate(RMparswm(1:2), 1:4, boxcox = 0), "argument", "sev")
  expect_refused(logged + RMnugget(), "argument", "boxcox")
  expect_refused(field_sampler(logged, field_grid(4)), "argument", "boxcox")
})

test_that("a seed makes the rest of a script repeat", {
  after <- function(model) {
    RFsimulate(model, 1:4, seed = 1, spConform = FALSE)
    runif(1)
  }
  expect_identical(after(RMexp()), after(RMexp()))
  expect_identical(after(RMtrend(1)), after(RMtrend(1)))
})

test_that("options are kept in their groups", {
  saved <- RFoptions()
  on.exit(RFoptions(LIST = saved))
  expect_false(saved$general$storing)
  RFoptions(storing = TRUE, newAniso = FALSE, circ.tri = 5, tbm.grid = TRUE)
  now <- RFoptions()
  expect_true(now$general$storing)
  expect_equal(c(now$circulant$trials, now$general$gridtolerance), c(5, 1e-6))
  RFoptions(LIST = saved)
  expect_identical(RFoptions(), saved)
  # Programs may read and set `force` in either of two groups.
  for (group in c("general", "circulant")) {
    changed <- saved
    changed[[group]]$force <- TRUE
    RFoptions(LIST = changed)
    expect_true(RFoptions()$general$force && RFoptions()$circulant$force)
    RFoptions(LIST = saved)
  }
  expect_refused(RFoptions(var = 2), "argument", "`var`")
  expect_refused(RFoptions(fit.gridtol = 1), "argument", "fit.gridtol")
  expect_refused(RFoptions(gridtolerance = "a"), "argument", "gridtolerance")
  expect_refused(RFoptions(Ttriple = "a"), "argument", "Ttriple")
})

test_that("measurement error is left out of the fields", {
  z <- RFsimulate(
    RMexp(), 0:1, data = cbind(0, 0), err.model = RMnugget(var = 3), n = 1e4,
    seed = 1, spConform = FALSE
  )
  expect_lt(abs(var(z[1, ]) - 0.75), 0.05)
})

test_that("data that repeat a place have a nugget each", {
  z <- RFsimulate(
    RMexp() + RMnugget(), 0:1, data = cbind(0, c(1, 2)), n = 1e4, seed = 1,
    spConform = FALSE
  )
  expect_lt(abs(mean(z[1, ]) - 1), 0.05)
  expect_lt(abs(var(z[1, ]) - 4 / 3), 0.08)
})

test_that("data that reject the mean get advice that works here", {
  data <- cbind(1:40 * 3, 250 + sin(1:40))
  call <- function(model) RFsimulate(model, 1:4, data = data, spConform = FALSE)
  warning <- expect_warning(call(RMexp()), class = "circembed_warning_misfit")
  expect_match(conditionMessage(warning), "RMtrend")
  expect_identical(conditionCall(warning)[[1]], quote(RFsimulate))
  expect_false(grepl("sampler|kriging =", conditionMessage(warning)))
  expect_silent(call(RMexp() + RMtrend(250)))
})

test_that("data that clash get advice that works here", {
  call <- function(...) {
    RFsimulate(RMexp(), 1:4, 1:4, spConform = FALSE, ...)
  }
  clash <- cbind(1, 1, 1:2)
  error <- expect_refused(call(data = clash), "data", "err.model")
  expect_false(grepl("error_variance", conditionMessage(error)))
  expect_length(call(data = clash, err.model = RMnugget()), 16)
})

test_that("results can be picked from, counted and drawn as surfaces", {
  need("sp")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (x in list(1:5, c(1, 2, 4))) {
    z <- draw(x, n = 3)
    expect_equal(as.vector(z[2]), as.array(z)[, 2])
    expect_equal(z[, 2], z["variable1.n2"])
    expect_equal(hist(z)$counts, hist(c(as.array(z)))$counts)
    expect_refused(persp(z), "argument", "plot")
    z[2] <- 0
    expect_equal(as.array(z)[, 2], 0 * x)
  }
  z <- draw(1:6, 5:1)
  expect_equal(sum(hist(z)$counts), 30)
  ours <- rfield(1, cov_exponential(3), list(x = 1:6, y = 1:5), seed = 1)
  expect_equal(persp(z), persp(ours))
  expect_silent(contour(z))
})
