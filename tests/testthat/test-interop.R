test_that("converted models match gstat in several directions", {
  skip_if_not_installed("gstat")
  set.seed(1)
  vgm <- gstat::vgm
  flat <- c(35, 0.4)
  solid <- c(290, 25, 50, 0.6, 0.3)
  for (anis in list(flat, solid)) {
    axes <- if (length(anis) == 2) 2 else 3
    # gstat warns whenever the third angle is used.
    models <- suppressWarnings(c(
      lapply(c(
        "Exp", "Gau", "Sph", "Mat", "Ste", "Exc", "Bes", "Hol", "Wav"
      ), function(code) {
        vgm(2, code, 7, nugget = 0.3, kappa = 1.3, anis = anis)
      }),
      list(
        vgm(2, "Pow", 1.4, anis = anis), vgm(2, "Lin", 0),
        vgm(
          1, "Sph", 9, add.to = vgm(3, "Exp", 2, 0.1, anis = anis),
          anis = c(120, 0.7)
        )
      )
    ))
    for (model in models) {
      for (round in 1:4) {
        unit <- c(rnorm(axes), 0)[1:3]
        unit <- unit / sqrt(sum(unit^2))
        h <- c(0.5, 3, 11)
        expect_equal(
          semivariogram(as_cov_model(model), h %o% unit[1:axes]),
          gstat::variogramLine(model, dist_vector = h, dir = unit)$gamma,
          tolerance = 1e-6, label = toString(model$model)
        )
      }
    }
  }
})

test_that("an anisotropic gstat model is drawn in gstat's direction", {
  skip_if_not_installed("gstat")
  model <- gstat::vgm(1, "Exp", 3, anis = c(45, 0.25))
  drawn <- drawn_covariance(field_sampler(model, square(3)))
  expect_equal(c(drawn[1, 9], drawn[3, 7]), exp(-sqrt(8) / c(3, 0.75)))
  expect_refused(as_cov_model(gstat::vgm(1, "Spl", 3)), "argument", "Spl")
  expect_refused(
    as_cov_model(gstat::vgm(1, "Exp", 3, Err = 1)), "argument", "error_variance"
  )
  expect_refused(as_cov_model(gstat::vgm(NA, "Exp", NA)), "data", "Fit it")
})

test_that("a masked terra raster makes the round trip", {
  raster <- masked_raster()
  back <- terra::rast(position_field(raster, 2))
  expect_true(terra::compareGeom(back, raster, crs = TRUE))
  expect_equal(names(back), c("sim1", "sim2"))
  xy <- terra::xyFromCell(raster, 1:28)
  expect_equal(
    c(terra::values(back[[2]])),
    position(xy[, 1], xy[, 2]) * c(terra::values(raster))
  )
  expect_refused(as_field_grid(terra::rast()), "data", "longitude")
  expect_refused(
    as_spatraster(rfield(1, cov_nugget(), field_grid(5))), "argument"
  )
})

test_that("so does a stars object, and fields become sf points", {
  skip_if_not_installed("stars")
  raster <- stars::st_as_stars(masked_raster())
  z <- position_field(raster)
  back <- stars::st_as_stars(z)
  expect_true(sf::st_crs(back) == sf::st_crs(28992))
  expect_equal(c(sf::st_bbox(back)), c(sf::st_bbox(raster)))
  table <- as.data.frame(back)
  expect_equal(
    table$value, position(table$x, table$y) * as.data.frame(raster)[[3]]
  )
  expect_equal(as_field_grid(back)[1:5], as_field_grid(raster)[1:5])
  points <- sf::st_as_sf(z)
  xy <- unname(sf::st_coordinates(points))
  expect_equal(points$sim1, position(xy[, 1], xy[, 2]))
  expect_equal(c(position_field(points)), points$sim1)
  cube <- field_grid(4:2, c(1, 2, 3), origin = 5)
  back <- as_field_grid(stars::st_as_stars(rfield(2, cov_nugget(), cube)))
  expect_equal(back[names(cube)], unclass(cube))
})

test_that("sp grids keep their cells", {
  cells <- package_data("meuse.grid", "sp")
  pixels <- sp::SpatialPixelsDataFrame(cells[c("x", "y")], cells["dist"])
  expected <- as_field_grid(cells)[c("dim", "spacing", "origin", "mask")]
  expect_equal(as_field_grid(pixels)[names(expected)], expected)
  full <- methods::as(pixels, "SpatialGridDataFrame")
  expect_equal(as_field_grid(full)[names(expected)], expected)
})

test_that("spatstat windows and images make the round trip", {
  skip_if_not_installed("spatstat.geom")
  window <- package_data("chorley", "spatstat.data")$window
  image <- spatstat.geom::as.im(
    position_field(as_field_grid(window, dim = c(30, 20)))
  )
  expected <- spatstat.geom::as.im(position, window, dimyx = c(20, 30))
  expect_equal(image$v, expected$v)
  expect_true(spatstat.geom::compatible(image, expected))
  expect_equal(
    spatstat.geom::as.im(position_field(image, 2))[[2]]$v, expected$v
  )
})

test_that("Cox patterns have the expected count, inside the Chorley window", {
  skip_if_not_installed("spatstat.geom")
  window <- package_data("chorley", "spatstat.data")$window
  grid <- as_field_grid(window, dim = 12)
  sampler <- field_sampler(
    cov_exponential(0.5, variance = 0.6), grid, mean = -0.3
  )
  patterns <- rlgcp(400, sampler, seed = 1)
  counts <- vapply(patterns, spatstat.geom::npoints, 0)
  expect_lt(
    abs(mean(counts) - spatstat.geom::area(window)), 3.5 * sd(counts) / 20
  )
  inside <- vapply(
    patterns, function(p) all(spatstat.geom::inside.owin(p, w = window)), NA
  )
  expect_true(all(inside))
  intensity <- spatstat.geom::as.im(exp(simulate(sampler, seed = 1)))
  masked <- is.na(intensity$v)
  expect_equal(attr(patterns[[1]], "Lambda")$v[!masked], intensity$v[!masked])
  expect_false(anyNA(unlist(lapply(patterns, function(p) {
    attr(p, "Lambda")[p, drop = FALSE]
  }))))
  expect_true(anyNA(attr(patterns[[1]], "Lambda")$v))
})

test_that("Cox points fall where the intensity is", {
  skip_if_not_installed("spatstat.geom")
  hot <- function(x, y) ifelse(x == 3 & y == 1, 6, -50)
  grid <- field_grid(c(5, 3), mask = c(FALSE, rep(TRUE, 14)))
  pattern <- rlgcp(
    1, field_sampler(cov_nugget(1e-9), grid, mean = hot), seed = 1
  )[[1]]
  expect_equal(
    c(range(pattern$x), range(pattern$y)), c(2.5, 3.5, 0.5, 1.5),
    tolerance = 0.02
  )
  expect_refused(
    rlgcp(1, field_sampler(cov_nugget(), grid, mean = 40)), "memory"
  )
})

test_that("no export masks another package's", {
  others <- c(
    "base", "stats", "gstat", "fields", "terra", "spatstat.geom", "sf", "stars",
    "raster"
  )
  for (package in Filter(
    function(p) requireNamespace(p, quietly = TRUE), others
  )) {
    expect_length(
      intersect(getNamespaceExports("circembed"), getNamespaceExports(package)),
      0
    )
  }
})

test_that("times that terra cannot hold are said to be left out", {
  need("terra", "raster")
  model <- cov_space_time(cov_exponential(), cov_exponential())
  times <- c(0, 0.25, 0.5, 1.5)
  z <- rfield(1, model, square(3), times = times)
  layers <- expect_one_doubt(terra::rast(z), "times", "whole numbers")
  expect_true(all(is.na(terra::time(layers))))
  expect_match(names(layers)[2], "0.25", fixed = TRUE)
  expect_equal(raster::getZ(expect_silent(raster::brick(z))), times)
  z <- rfield(1, model, square(3), times = 4 * times)
  expect_equal(terra::time(expect_silent(terra::rast(z))), 4 * times)
})
