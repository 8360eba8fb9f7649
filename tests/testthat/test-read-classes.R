# Every class of object, in and out.

condition_on <- condition_on_anything

# A table of x, y and v as each class. Those that cannot be shuffled or lack
# cells keep their own order, and hold NA there.
as_each_class <- function(table, axes, crs = "EPSG:28992") {
  cells <- expand.grid(axes)
  at <- match(paste(cells$x, cells$y), paste(table$x, table$y))
  z <- matrix(table$v[at], length(axes$x))
  down <- rev(seq_along(axes$y))
  half <- vapply(axes, function(a) a[2] - a[1], 0) / 2
  edges <- unlist(Map(function(a, h) range(a) + c(-h, h), axes, half))
  terra <- terra::rast(t(z[, down]), extent = terra::ext(edges), crs = crs)
  names(terra) <- "v"
  layer <- raster::raster(t(z[, down]), edges[1], edges[2], edges[3], edges[4])
  topology <- sp::GridTopology(
    vapply(axes, min, 0), 2 * half, lengths(axes)
  )
  points <- sf::st_as_sf(table, coords = c("x", "y"), crs = crs)
  stars <- stars::st_as_stars(terra)
  list(
    data.frame = table, matrix = as.matrix(table),
    renamed = data.frame(
      v = table$v, Northing = table$y, Easting = table$x, site = "a"
    ),
    tibble = tibble::as_tibble(table),
    data.table = data.table::as.data.table(table),
    image = list(x = axes$x, y = rev(axes$y), z = z[, down]),
    terra = terra, RasterLayer = layer, RasterStack = raster::stack(layer),
    RasterBrick = raster::brick(layer), stars = stars,
    stars_yx = aperm(stars, 2:1),
    SpatialGrid = sp::SpatialGridDataFrame(
      topology, data.frame(v = c(z[, down]))
    ),
    SpatialPixels = sp::SpatialPixelsDataFrame(
      table[1:2], table["v"], grid = topology
    ),
    im = spatstat.geom::im(t(z), axes$x, axes$y),
    sf = points,
    SpatialPoints = sp::SpatialPointsDataFrame(table[1:2], table["v"]),
    SpatVector = terra::vect(points),
    ppp = spatstat.geom::ppp(
      table$x, table$y, edges[1:2], edges[3:4], marks = table$v
    )
  )
}

# An object's own vector of values, as its package gives it.
own_vector <- function(x) {
  if (inherits(x, "SpatRaster")) {
    terra::values(x)[, 1]
  } else if (inherits(x, "Raster")) {
    c(raster::getValues(x))
  } else if (is.matrix(x)) {
    x[, "v"]
  } else if (inherits(x, "stars")) {
    c(x[[1]])
  } else {
    c(if (inherits(x, "ppp")) x$marks else if (is.null(x$v)) x$z else x$v)
  }
}

# The x, y and value of each cell of a field, as each package reads its export.
exports <- list(
  data.frame = as.data.frame,
  terra = function(z) as.data.frame(terra::rast(z), xy = TRUE),
  raster = function(z) raster::rasterToPoints(raster::raster(z)),
  stack = function(z) raster::rasterToPoints(raster::stack(z)),
  brick = function(z) raster::rasterToPoints(raster::brick(z)),
  stars = function(z) stats::na.omit(as.data.frame(stars::st_as_stars(z))[-3]),
  im = function(z) as.data.frame(spatstat.geom::as.im(z)),
  sf = function(z) {
    points <- sf::st_as_sf(z)
    cbind(sf::st_coordinates(points), points[[1]])
  }
)

all_packages <- c(
  "terra", "raster", "stars", "sf", "sp", "spatstat.geom", "tibble",
  "data.table"
)

random_cells <- function() {
  dim <- sample(list(c(14, 11), c(10, 16)), 1)[[1]]
  axes <- Map(
    function(n, origin) origin + sample(c(2, 5, 20), 1) * seq_len(n),
    c(x = dim[1], y = dim[2]), sample(1e4, 2)
  )
  cells <- expand.grid(axes, KEEP.OUT.ATTRS = FALSE)
  cells <- cells[sample(nrow(cells), nrow(cells) - 9), ]
  list(
    axes = axes,
    table = data.frame(cells, v = position(cells$x, cells$y), row.names = NULL)
  )
}

expect_in_place <- function(found, wanted, label, value = position) {
  found <- unname(as.matrix(found))
  testthat::expect_equal(
    cbind(sort(position(found[, 1], found[, 2])), found[, 3]),
    cbind(sort(wanted), value(found[, 1], found[, 2])), label = label
  )
}

test_that("each value stays at its own coordinates, through every class", {
  need(all_packages)
  set.seed(1)
  for (round in 1:2) {
    cells <- random_cells()
    table <- cells$table
    objects <- as_each_class(table, cells$axes)
    kept <- runif(nrow(table)) < 0.6
    masks <- as_each_class(transform(table, v = 1 * kept), cells$axes)
    data <- as_each_class(table[kept, ], cells$axes)
    for (class in names(objects)) {
      where <- objects[[class]]
      other <- sample(names(objects), 1)
      label <- paste(class, "with", other)
      own <- own_vector(where)
      # As `where`, with its own vector, in its own order.
      expect_equal(mean_table(where, own)$sim1, own[!is.na(own)], label = class)
      expect_in_place(mean_table(where, own), table$v, class)
      # As `mean` and as `mask`, of another class.
      expect_in_place(mean_table(objects[[other]], where), table$v, label)
      expect_in_place(
        mean_table(objects[[other]], position, mask = masks[[class]]),
        table$v[kept], label
      )
      expect_in_place(
        mean_table(where, own, mask = own %in% table$v[kept]), table$v[kept],
        class
      )
      # As data, which a nugget returns at their own places and nowhere else.
      sampler <- field_sampler(cov_nugget(), objects[[other]])
      given <- condition_on(sampler, data[[class]], own_vector(data[[class]]))
      kriged <- as.data.frame(predict(given))
      expect_in_place(kriged[kriged$mean != 0, ], table$v[kept], label)
      # And out again, also after a comparison.
      z <- centre_of(
        field_sampler(cov_nugget(), as_field_grid(where), mean = where)
      )
      for (way in c("data.frame", sample(names(exports), 3))) {
        expect_in_place(exports[[way]](z), table$v, paste(class, "to", way))
      }
    }
    level <- stats::median(table$v) + 0.5
    for (way in names(exports)) {
      expect_in_place(exports[[way]](z), table$v, way)
      expect_in_place(
        exports[[way]](z > level), table$v, way,
        function(x, y) position(x, y) > level
      )
    }
  }
})

test_that("the variogram of a user's raster or table is that of its field", {
  need(all_packages)
  set.seed(2)
  cells <- random_cells()
  table <- transform(cells$table, v = rnorm(length(v)))
  expected <- empirical_variogram(
    centre_of(field_sampler(cov_nugget(), table, mean = "v")), azimuth = 20
  )
  for (x in as_each_class(table, cells$axes)) {
    expect_equal(empirical_variogram(x, azimuth = 20), expected)
  }
  names(table) <- c("x", "y", "z")
  expect_equal(empirical_variogram(table, azimuth = 20), expected)
  expect_equal(as_field_grid(table)$dim, unname(lengths(cells$axes)))
  names(table) <- c("p", "q", "v")
  table$other <- 1
  expect_equal(
    empirical_variogram(table, azimuth = 20, values = "v", columns = ~ p + q),
    expected
  )
  expect_refused(
    empirical_variogram(table, columns = 1:2), "argument", "`other`"
  )
  scattered <- data.frame(x = c(0, 1, pi), y = c(0, 0, 0.1), v = c(1, 3, 0))
  expect_equal(empirical_variogram(scattered, 1.5, values = "v")$gamma, 2)
})

test_that("whatever is computed place by place keeps the places", {
  z <- position_field(field_grid(3:2, mask = 1:6 != 2), 2)
  plain <- array(z, dim(z))
  for (f in list(
    function(z) z > 1, function(z) 1 <= z, function(z) z == z, is.na, is.finite,
    function(z) !(z < 1 | z > 1000) & TRUE, function(z) ifelse(z != 0, 5, 7),
    function(z) xor(z >= 1, is.nan(z)), function(z) pmax(z, 2), pnorm
  )) {
    expect_identical(attr(f(z), "where"), attr(z, "where"))
    expect_s3_class(f(z), "random_field")
    expect_identical(as.vector(f(z)), as.vector(f(plain)))
  }
  expect_type(as.data.frame(z > 1)$sim2, "logical")
  expect_equal(z[which(z > 1)], plain[which(plain > 1)])
  expect_output(print(z > 1), "2 fields")
})

test_that("a 3-D field has the same coordinates in stars, and back", {
  need("stars")
  z <- rfield(1, cov_nugget(), field_grid(4:2, c(1, 2, 3), origin = 5))
  cube <- stars::st_as_stars(z)
  sorted <- function(table) unname(as.matrix(table[order(table[[4]]), ]))
  expect_equal(
    sorted(as.data.frame(cube)[-4]), sorted(as.data.frame(z)),
    ignore_attr = TRUE
  )
  expect_equal(unique(sf::st_coordinates(cube)$z), c(5, 8))
  expect_equal(mean_table(cube, cube)$sim1, c(cube[[1]]))
  cells <- stars::st_set_dimensions(cube, "z", c(10, 20), point = FALSE)
  expect_equal(guessed(as_field_grid(cells), "cells")$origin[3], 15)
})

test_that("the arguments of a conversion work, or are refused", {
  need("terra", "raster", "stars", "spatstat.geom")
  z <- position_field(field_grid(c(8, 5)), 2)
  placed <- position_field(square(3, crs = 28992))
  for (convert in list(
    terra::rast, raster::raster, raster::stack, sf::st_as_sf, stars::st_as_stars
  )) {
    for (x in list(convert(z, crs = "EPSG:28992"), convert(placed))) {
      expect_match(sf::st_crs(x)$proj4string, "sterea.*x_0=155000")
    }
    expect_true(is.na(sf::st_crs(convert(z))))
    expect_refused(convert(placed, crs = 32631), "data", "st_transform")
    expect_refused(convert(z, extent = 1), "argument", "`extent`")
  }
  expect_equal(names(raster::raster(z, layer = 2)), "sim2")
  disc <- spatstat.geom::disc(1.5, c(3, 2))
  inside <- as.data.frame(spatstat.geom::as.im(z, W = disc)[[1]])
  expect_true(all(spatstat.geom::inside.owin(inside$x, inside$y, disc)))
  expect_equal(inside$value, position(round(inside$x), round(inside$y)))
  expect_equal(dim(spatstat.geom::as.im(placed, dimyx = 6)), c(6, 6))
})

test_that("a one-band proxy, polygons and a bare point are read", {
  need("stars")
  raster <- masked_raster()
  file <- tempfile(fileext = ".tif")
  terra::writeRaster(c(raster, raster), file)
  band <- stars::read_stars(file, proxy = TRUE)[, , , 1]
  expect_equal(as_field_grid(band)[2:5], as_field_grid(raster)[2:5])

  ring <- function(a, b) cbind(c(a, b, b, a, a), c(a, a, b, b, a))
  polygon <- sf::st_polygon(list(ring(0, 10) * c(1, 1), ring(2, 6)))
  features <- sf::st_sf(geometry = sf::st_sfc(polygon, crs = 28992))
  expected <- !outer(1:5 %in% 2:3, 1:5 %in% 2:3, `&`)
  for (x in list(
    polygon, terra::vect(features), sf::as_Spatial(features), features
  )) {
    grid <- as_field_grid(x, spacing = 2)
    expect_equal(
      grid[c("origin", "mask")], list(origin = c(1, 1), mask = expected)
    )
  }
  expect_equal(as_field_grid(features, cellsize = 2), grid)
  expect_equal(as_field_grid(features, dim = 5), grid)
  expect_true(sf::st_crs(grid$crs) == sf::st_crs(28992))
  expect_refused(rfield(1, cov_nugget(), features), "argument", "spacing")

  point <- sf::st_point(c(1, 2))
  expect_equal(mean_table(point, 4), data.frame(x = 1, y = 2, sim1 = 4))
  given <- condition_on(field_sampler(cov_exponential(), square(4)), point, 7)
  expect_equal(predict(given)[[2, 3, 1]], 7)
})

test_that("a reference system may be a number or sp's, or add a height", {
  need("sf", "sp")
  expect_equal(square(2, crs = 28992)$crs, "EPSG:28992")
  expect_refused(square(2, crs = 4326), "data", "longitude")
  for (crs in list(28992, sp::CRS("EPSG:28992"))) {
    sampler <- field_sampler(cov_exponential(), square(4, 1, 2e5, crs = crs))
    well <- sf::st_sfc(sf::st_point(c(200001, 200002, 9)), crs = 7415)
    expect_equal(predict(condition_on(sampler, well, 7))[[2, 3, 1]], 7)
  }
})

test_that("gstat's bounded and periodic models agree with gstat", {
  need("gstat")
  h <- c(0.5, 3, 6.9, 7, 11)
  valid <- c(Cir = 2, Pen = 3, Per = 1, Lin = 1)
  for (code in names(valid)) {
    model <- gstat::vgm(2, code, 7, 0.3)
    formula <- function(h) {
      gamma <- gstat::variogramLine(model, dist_vector = lag_length(h))$gamma
      2.3 - gamma * (lag_length(h) > 0)
    }
    expect_equal(covariance(model, h), formula(cbind(h)))
    grid <- field_grid(c(9, 4, 3)[seq_len(valid[code])], 2)
    expect_lt(law_error(field_sampler(model, grid), formula, grid), 1e-10)
    if (valid[code] < 3) {
      too_many <- field_grid(rep(3, valid[code] + 1))
      expect_refused(field_sampler(model, too_many), "dimension")
    }
  }
  set.seed(1)
  for (code in c("Cir", "Pen")) {
    bands <- field_sampler(gstat::vgm(1, code, 7), square(9), "bands")
    expect_lt(covariance_error(bands), 0.02)
  }
})

test_that("five anisotropy values give a horizontal section, as in gstat", {
  need("gstat")
  model <- suppressWarnings(
    gstat::vgm(1, "Exp", 3, anis = c(30, 25, 50, 0.6, 0.3))
  )
  formula <- function(h) {
    apply(h, 1, function(lag) {
      size <- sqrt(sum(lag^2))
      direction <- if (size > 0) c(lag / size, 0) else c(1, 0, 0)
      1 - gstat::variogramLine(model, dist_vector = size, dir = direction)$gamma
    })
  }
  grid <- field_grid(4:3)
  # gstat keeps its rotation in single precision.
  for (method in c("auto", "standard", "cutoff")) {
    expect_lt(
      law_error(field_sampler(model, grid, method), formula, grid), 1e-6
    )
  }
})

test_that("a system in grads or with latitude first is refused on the sphere", {
  need("sf", "terra")
  points <- function(crs, ...) sf::st_sfc(sf::st_point(c(...)), crs = crs)
  on_sphere <- function(where) {
    field_sampler(cov_exponential(99), where, geometry = "sphere")
  }
  turned <- points("+proj=longlat +datum=WGS84 +axis=neu", 50, 4)
  expect_refused(on_sphere(turned), "data", "latitude first")
  expect_refused(on_sphere(points(4807, 2, 54)), "data", "grad")
  expect_refused(on_sphere(terra::rast(crs = "EPSG:4807")), "data", "grad")
  sampler <- on_sphere(cbind(4, 50))
  expect_refused(condition_on(sampler, turned, 1), "data", "latitude first")
  usual <- points(4326, 4, 50)
  expect_equal(c(predict(condition_on(sampler, usual, 7))), 7)
  sf::st_axis_order(TRUE)
  on.exit(sf::st_axis_order(FALSE))
  expect_refused(on_sphere(usual), "data", "latitude first")
})

test_that("geocentric coordinates are points in space", {
  need("sf")
  at <- cbind(4e6 + c(0, 3), 3e5 + c(0, 4), 49e5 + c(0, 12))
  points <- sf::st_as_sf(data.frame(at), coords = 1:3, crs = 4978)
  sampler <- field_sampler(cov_exponential(13), points)
  expect_equal(drawn_covariance(sampler)[2], exp(-1))
  expect_equal(c(predict(condition_on(sampler, points[1, ], 1))), exp(0:-1))
})

test_that("an sp topology is a grid", {
  need("sp")
  topology <- sp::GridTopology(c(5, 7), c(2, 3), c(4, 3))
  expect_equal(
    mean_table(topology, position),
    transform(
      expand.grid(x = 5 + 2 * 0:3, y = 7 + 3 * 2:0), sim1 = position(x, y)
    ),
    ignore_attr = TRUE
  )
})
