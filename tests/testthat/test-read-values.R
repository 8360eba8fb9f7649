# Arguments with a value per place.

by_rows <- data.frame(x = rep(1:30, each = 20), y = rep(1:20, 30))

test_that("a plain vector follows the rows, and an array the grid", {
  expect_equal(mean_table(by_rows, by_rows$x)$sim1, by_rows$x)
  expect_equal(mean_table(by_rows, by_rows["x"])$sim1, by_rows$x)
  expect_equal(mean_table(by_rows, "x")$sim1, by_rows$x)
  expect_equal(mean_table(by_rows, matrix(1:30, 30, 20))$sim1, by_rows$x)
  converted <- guessed(mean_table(as_field_grid(by_rows), by_rows$x), "order")
  expect_equal(converted$sim1, by_rows$x)
  down <- list(x = 1:3, y = 4:1, z = outer(1:3, 4:1, position))
  expect_equal(mean_table(down, down$z)$sim1, c(down$z))
  expect_equal(mean_table(down, c(down$z))$y, rep(4:1, each = 3))
  upward <- guessed(mean_table(down, outer(1:3, 1:4, position)), "grid's order")
  expect_equal(upward$sim1, c(down$z))
})

test_that("values follow a raster's cells, and meuse.grid's rows", {
  raster <- masked_raster()
  xy <- terra::xyFromCell(raster, 1:28)
  terra::values(raster) <- position(xy[, 1], xy[, 2]) * terra::values(raster)
  for (mean in list(
    terra::values(raster)[, 1], terra::values(raster), raster, names(raster),
    terra::as.matrix(raster, wide = TRUE), as.data.frame(raster)[[1]],
    # Its NAs show that this one is in the grid's order.
    as.vector(position_field(raster))
  )) {
    found <- expect_silent(mean_table(raster, mean))
    expect_equal(found$sim1, position(found$x, found$y))
  }
  cells <- package_data("meuse.grid", "sp")
  expect_equal(mean_table(cells, cells$dist)$sim1, cells$dist)
})

test_that("a raster is looked up by coordinates, whatever its cells", {
  raster <- masked_raster()
  terra::values(raster) <- 1:28
  points <- cbind(c(101, 169.9, 135), c(39, 20, 31))
  expect_equal(mean_table(points, raster)$sim1, c(1, 28, 11))
  fine <- terra::disagg(raster, 2)
  expect_equal(mean_table(fine, raster)$sim1, c(terra::values(fine)))
  expect_refused(
    mean_table(points + 1, raster), "argument", "1 of the places.*170.9, 21"
  )
  expect_refused(
    mean_table(raster, c(raster, fine = raster)), "argument", "only one"
  )
  other <- raster
  terra::crs(other) <- "EPSG:32631"
  need("sf")
  expect_refused(mean_table(raster, other), "data", "UTM zone 31N")
})

test_that("a mask is flags, a layer with holes, or a region", {
  points <- data.frame(x = c(1, 5, 2), y = c(1, 2, 7), wet = c(1, 0, NA))
  expect_equal(mean_table(points, 3, mask = "wet")$x, 1)
  expect_equal(mean_table(points, 3, mask = c(7, 2, NA))$x, c(1, 5))
  expect_equal(guessed(mean_table(points, 3, mask = c(7, 0, NA)))$x, c(1, 5))
  expect_refused(
    mean_table(points, 3, mask = logical(3)), "argument", "no node"
  )
  need("spatstat.geom")
  disc <- spatstat.geom::disc(2.5, c(3, 3))
  expect_equal(
    field_grid(c(7, 6), mask = disc)$mask,
    outer(0:6 - 3, 0:5 - 3, function(x, y) x^2 + y^2 < 2.5^2)
  )
})

test_that("a field as the mean goes by its places, or says that it does not", {
  points <- cbind(c(3, 1, 2), c(5, 9, 7.5))
  field <- position_field(points)
  expect_equal(mean_table(points[3:1, ], field)$sim1, rev(field))
  moved <- guessed(mean_table(points + 1, field), "other places")
  expect_equal(moved$sim1, c(field))
  cells <- position_field(square(10))
  expect_equal(mean_table(points[1:2, ], cells)$sim1, field[1:2])
})

test_that("a mean function's arguments go by name", {
  cube <- field_grid(4:2)
  nodes <- as.data.frame(cube)
  at_nodes <- function(f) mean_table(cube, f)$sim1
  expect_equal(mean_table(by_rows, function(y, x) x)$sim1, by_rows$x)
  expect_equal(mean_table(by_rows, function(y) 2 * y)$sim1, 2 * by_rows$y)
  expect_equal(mean_table(by_rows, function(x) x[, 2])$sim1, by_rows$y)
  expect_equal(at_nodes(function(depth, east) depth - east), nodes$z - nodes$x)
  expect_equal(at_nodes(function(z, slope = 2) slope * z), 2 * nodes$z)
  expect_equal(at_nodes(function(x, ...) ..2), nodes$z)
  expect_equal(at_nodes(function(a, b, c) b), nodes$y)
  section <- function(x, z) z
  expect_equal(expect_silent(mean_table(by_rows, section))$sim1, by_rows$y)
  expect_equal(guessed(mean_table(by_rows, function(t, x) t))$sim1, by_rows$x)
  named <- data.frame(p = by_rows$x, q = by_rows$y)
  expect_equal(mean_table(named, function(q, p) q)$sim1, by_rows$y)
})

test_that("the error says what a value per place can be", {
  expect_refused(mean_table(by_rows, 1:7), "argument", "600 values, a 30 x 20")
  expect_refused(mean_table(by_rows, "X"), "argument", "Did you mean \"x\"")
})

test_that("work over the budget is refused before it starts", {
  never <- function(x, y, z) stop("called")
  expect_refused(
    field_sampler(cov_exponential(), field_grid(rep(1000, 3)), mean = never),
    "memory", "`mean`"
  )
  armed <- FALSE
  sampler <- field_sampler(cov_exponential(), square(9), mean = function(x, y) {
    if (armed) stop("called") else 0
  })
  armed <- TRUE
  set.seed(1)
  with_options(list(circembed.memory = 1e9), expect_refused(
    condition_on(sampler, matrix(runif(2e6), ncol = 2), numeric(1e6)),
    "memory", "data"
  ))
  need("terra")
  huge <- terra::rast(ncols = 1e5, nrows = 1e5, crs = "EPSG:28992", xmin = 0)
  expect_refused(rfield(1, cov_exponential(), huge), "memory")
})
