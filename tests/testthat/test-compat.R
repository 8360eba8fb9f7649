places <- rbind(c(0, 0), c(0.5, -1), c(2, 3), c(5, 1))

test_that("every model has RandomFields' covariance matrix", {
  # Each value is from RandomFields 3.3.14: the first column, third row from the
  # end.
  rows <- read.csv(
    test_path("fixtures", "randomfields.csv"), sep = ";", quote = ""
  )
  for (i in seq_len(nrow(rows))) {
    model <- eval(str2lang(rows$model[i]))
    found <- RFcovmatrix(model, places, T = if (rows$timed[i]) c(0, 0.7, 2))
    expect_lt(
      abs(found[nrow(found) - 2, 1] - rows$value[i]),
      1e-8, label = rows$model[i]
    )
  }
})

test_that("values come in the shape of their lags", {
  expect_equal(RFcov(RMexp() + 3, 0:3), exp(-(0:3)))
  expect_equal(
    RFvariogram(RMfbm(1, 2), 1:4, 1:5), 2 * sqrt(outer((1:4)^2, (1:5)^2, `+`))
  )
  expect_equal(dim(RFcov(RMparswm(1:2), places)), c(4, 2, 2))
  expect_equal(
    RFcovmatrix(RMgauss(), distances = dist(places), dim = 2),
    exp(-unname(as.matrix(dist(places)))^2)
  )
})

test_that("a printed model is our call, and the two kinds mix", {
  tilt <- RMangle(0.3, ratio = 2)
  for (model in list(
    RMmatern(1.5, var = 2, scale = 3) + RMnugget(var = 0.1), RMgneiting(FALSE),
    2 * RMcauchy(1, Aniso = tilt) * RMspheric(scale = 9), RMparswm(1:2),
    RMexp(proj = 2), RMnsst(RMexp(), RMexp(), 2) / 2
  )) {
    ours <- eval(str2lang(sub(", on 2 axes$", "", format(model))))
    expect_equal(c(covariance(ours, places)), c(RFcov(model, places)))
  }
  expect_output(
    print(RPdirect(RMexp(2, 3) + 1)),
    "cov_exponential(scale = 3, variance = 2), mean = 1", fixed = TRUE,
    width = 200
  )
  ours <- cov_exponential(3) + cov_nugget(0.1)
  grid <- field_grid(c(9, 7))
  for (mixed in list(
    RMexp(scale = 3) + cov_nugget(0.1), cov_exponential(3) + RMnugget(var = 0.1)
  )) {
    expect_equal(
      rfield(1, mixed, grid, seed = 1), rfield(1, ours, grid, seed = 1)
    )
  }
  expect_equal(
    RFsimulate(ours, 0:8, 0:6, seed = 1, spConform = FALSE),
    rfield(1, ours, grid, seed = 1)[, , 1]
  )
  expect_refused(field_sampler(RMexp() + RMtrend(1), grid), "argument", "mean")
})

test_that("fields have the model's law, on each kind of places", {
  tilted <- RMexp(2, 3, RMangle(0.5, ratio = 3)) + RMtrend(5)
  in_time <- RMnsst(RMexp(scale = 2), RMfbm(1), 3)
  cases <- list(
    list(tilted, c(1, 2, 3, 4), c(4, 2)), list(tilted, places),
    list(tilted, 1:2, T = c(0, 0.5, 4)), list(RPdirect(tilted), 1:4, 1:2),
    list(in_time + 5, places, T = 1:2),
    list(in_time + 5, 1:2, 1:2, 1:2, T = 1:2),
    list(RMparswm(1:2) + c(5, 5), 1:4)
  )
  for (case in cases) {
    z <- do.call(RFsimulate, c(case, n = 2e4, seed = 1, spConform = FALSE))
    z <- matrix(z, ncol = 2e4)
    expect_lt(max(abs(rowMeans(z) - 5)), 0.05)
    expect_lt(max(abs(cov(t(z)) - do.call(RFcovmatrix, case))), 0.08)
  }
  flat <- RFsimulate(RMexp(var = 0) + 2, 1:4, n = 2, spConform = FALSE)
  expect_equal(flat, matrix(2, 4, 2))
})

test_that("results have RandomFields' classes, names and order", {
  need("sp")
  draw <- function(...) RFsimulate(RMexp(scale = 3), ..., seed = 1)
  z <- draw(1:6, seq(2, by = 0.5, length.out = 5))
  bare <- draw(1:6, seq(2, by = 0.5, length.out = 5), spConform = FALSE)
  expect_s4_class(z, "SpatialGridDataFrame")
  expect_true(methods::validObject(z))
  expect_equal(z@data, data.frame(variable1 = c(bare[, 5:1])))
  expect_equal(sp::coordinates(z)[1, ], c(coords.x1 = 1, coords.x2 = 4))
  expect_equal(list(as.matrix(z), as.vector(z)), list(bare, c(bare)))
  expect_equal(as.data.frame(z), data.frame(variable1 = c(bare)))
  expect_equal(draw(sp::GridTopology(1:2, c(1, 0.5), 6:5)), z)
  expect_equal(draw(cbind(c(1, 1, 6), c(2, 0.5, 5)), grid = TRUE), z)
  shapes <- list(
    RFspatialGridDataFrame = list(c(4, 2, 5, 2), 1:4, 1:2, T = c(0, 2, 5)),
    RFspatialPointsDataFrame = list(c(4, 5, 2), places, T = 1:5),
    RFspatialPointsDataFrame = list(c(8, 2), expand.grid(1:4, 1:2)),
    RFgridDataFrame = list(c(7, 2), 1:7),
    RFpointsDataFrame = list(c(4, 2), places[, 1])
  )
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (i in seq_along(shapes)) {
    z <- do.call(draw, c(shapes[[i]][-1], n = 2))
    expect_s4_class(z, names(shapes)[i])
    expect_true(methods::validObject(z))
    expect_equal(dim(as.array(z)), shapes[[i]][[1]])
    expect_named(z@data, c("variable1.n1", "variable1.n2"))
    expect_equal(nrow(sp::coordinates(z)), nrow(z@data))
    expect_no_warning(suppressMessages(plot(z)))
  }
  expect_named(
    RFsimulate(RMparswm(1:2), 1:4, 1:5, n = 2)@data,
    c("variable1.n1", "variable2.n1", "variable1.n2", "variable2.n2")
  )
})

test_that("a raster gives its cells, and a result lies right on the map", {
  need(c("sp", "raster", "terra"))
  template <- raster::raster(raster::extent(0, 12, 0, 5), 5, 6, crs = NA)
  # This model is constant along the line x = 2 y, from one cell to the next.
  model <- RMgauss(Aniso = t(c(1, -2)))
  for (x in list(template, terra::rast(template))) {
    z <- RFsimulate(model, x)
    for (map in list(raster::raster(z), raster::raster(terra::rast(z)))) {
      expect_equal(raster::extent(map), raster::extent(template))
      cells <- raster::as.matrix(map)
      expect_equal(cells[-1, -6], cells[-5, -1], tolerance = 1e-4)
    }
  }
})

test_that("data condition the fields, in each form", {
  need("sp")
  data <- data.frame(x = c(1, 4, 6), y = c(2, 2, 5), zinc = c(3, -1, 2))
  points <- sp::SpatialPointsDataFrame(data[1:2], data[3])
  forms <- list(
    zinc = list(data = data), zinc = list(data = data[c(3, 2, 1)]),
    zinc = list(data = points),
    variable1 = list(data = unname(as.matrix(data))),
    variable1 = list(given = as.matrix(data[1:2]), data = data$zinc),
    v = list(given = as.list(data[1:2]), data = list(v = data$zinc))
  )
  for (i in seq_along(forms)) {
    z <- do.call(RFsimulate, c(list(RMexp(scale = 3), 1:6, 1:5), forms[[i]]))
    expect_named(z@data, names(forms)[i])
    expect_equal(as.matrix(z)[as.matrix(data[1:2])], data$zinc)
  }
  # One datum of 4, with as much error as variance, around a mean of 2.
  z <- RFsimulate(
    RMexp() + 2, 0:3, data = cbind(0, 4), err.model = RMnugget(), n = 1e4,
    seed = 1, spConform = FALSE
  )
  expect_lt(max(abs(rowMeans(z) - 2 - exp(-(0:3)))), 0.04)
  expect_lt(abs(var(z[1, ]) - 0.5), 0.03)
  data$zinc[2] <- NA
  z <- suppressMessages(RFsimulate(RMfbm(1), data = data))
  expect_equal(z$zinc[-2], c(3, 2))
})

test_that("a seed repeats until it is NA, and options are kept or refused", {
  saved <- RFoptions()
  on.exit(RFoptions(LIST = saved))
  draw <- function(...) RFsimulate(RMexp(), 1:9, ...)
  RFoptions(seed = 1, spConform = FALSE, print = 0, circulant.maxGB = 2)
  expect_identical(draw(), draw())
  expect_false(identical(draw(), draw(seed = 2)))
  RFoptions(seed = NA, practicalrange = FALSE)
  expect_false(identical(draw(), draw()))
  expect_refused(RFoptions(practicalrange = TRUE), "argument", "practicalrange")
  expect_refused(draw(paired = TRUE), "argument", "paired")
  expect_refused(draw(no_such = 1), "argument", "no_such")
  expect_refused(draw(coord_system = "earth"), "argument", "sphere")
  expect_refused(draw(T = 1:3), "argument", "Ttriple")
  expect_equal(dim(draw(T = 1:3, Ttriple = FALSE)), c(9, 3))
  expect_refused(draw(1:4, 1:4, T = 1:4), "argument", "four dimensions")
  expect_refused(draw(c(1, 2, 4, 8)), "argument", "evenly")
  expect_refused(draw(data = cbind(1, 1), err.model = RMexp()), "argument")
  expect_refused(draw(data = cbind(1, 1, 1)), "argument", "`data`")
  expect_refused(RFsimulate(RMcubic(), 1:9), "argument", "RMcubic")
  expect_refused(RFsimulate("exp", 1:9), "argument", "RMexp")
  expect_refused(RFsimulate(RMexp(proj = 2), 1:9), "argument", "proj")
  expect_refused(
    RFsimulate(RMexp(), cbind(lon = 1, lat = 2)), "argument", "earth"
  )
  expect_refused(RPcirculant(RMexp(), dependent = TRUE), "argument", "cluster")
  expect_refused(RMexp() * RMtrend(1), "argument", "RMtrend")
  expect_refused(RMnugget(tol = 0.1), "argument", "tol")
  expect_refused(RFvariogram(data = places), "argument", "empirical_variogram")
  expect_message(
    RFsimulate(RMexp(), matrix(runif(20002), ncol = 2)), "approximate"
  )
})
