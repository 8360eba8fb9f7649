# Which columns are coordinates, and what their numbers are.

axes_taken <- function(where, ...) ncol(mean_table(where, 0, ...)) - 1

test_that("a column that may be no coordinate gives a warning", {
  table <- data.frame(
    a = c(0, 10, 500), b = c(0, 0, 400), zinc = c(100, 900, 300)
  )
  lattice <- expand.grid(x = 1:5, y = 1:4)
  scattered <- data.frame(x = c(0, 10, 500), y = c(0, 0, 400))
  expect_equal(guessed(axes_taken(table), "`zinc`.*`columns`"), 3)
  expect_equal(guessed(axes_taken(table[2:3])), 2)
  expect_equal(guessed(axes_taken(cbind(id = 1:3, table[1:2])), "counts"), 3)
  named <- stats::setNames(table, c("east", "north", "zinc"))
  expect_equal(guessed(axes_taken(named), "`zinc` may hold"), 3)
  expect_equal(guessed(axes_taken(cbind(X = 1:3, scattered[2])), "counts"), 2)
  expect_equal(
    guessed(axes_taken(cbind(lattice, z = sin(1:20))), "each cell"), 3
  )
  expect_equal(guessed(axes_taken(cbind(scattered, depth = 3:1)), "`depth`"), 2)
  layers <- merge(lattice, data.frame(year = 1:2, value = 5))
  expect_equal(guessed(axes_taken(layers), "`year`"), 2)
  both <- cbind(scattered, easting = 7:9, northing = 0)
  expect_equal(guessed(axes_taken(both), "`easting`, `northing`"), 2)
})

test_that("plain tables, and those with `columns`, give none", {
  table <- data.frame(
    a = c(0, 10, 500), b = c(0, 0, 400), zinc = c(100, 900, 300)
  )
  expect_silent({
    found <- c(
      axes_taken(table, columns = c("a", "b")),
      axes_taken(table, columns = ~ b + a), axes_taken(table[1:2]),
      axes_taken(cbind(X = 1:3, x = table$a, y = table$b)),
      axes_taken(
        cbind(X = 1:3, Easting_m = table$a, utm.north = table$b, k = 1)
      ),
      ncol(mean_table(table, "zinc")) - 1,
      ncol(mean_table(cbind(expand.grid(x = 1:5, y = 1:4), z = 1:20), "z")) - 1,
      axes_taken(expand.grid(1:3, 1:4, 1:2)), axes_taken(table, columns = 3:1)
    )
  })
  expect_equal(found, c(2, 2, 2, 2, 2, 2, 2, 3, 3))
  expect_equal(mean_table(table, 0, columns = ~ b + a)$x, table$b)
  expect_refused(axes_taken(table, columns = ~ log(a)), "argument", "`columns`")
  expect_refused(axes_taken(table, columns = "c"), "argument", "`a`, `b`")
  meuse <- package_data("meuse", "sp")
  expect_equal(expect_silent(axes_taken(meuse)), 2)
})

test_that("data are matched to the places by name", {
  cells <- expand.grid(easting = 1:12, northing = 101:108)
  kriged <- function(data, values = c(3, -1), where = cells, ...) {
    sampler <- field_sampler(cov_exponential(3), where)
    as.data.frame(predict(condition_on(sampler, data, values, ...)))$mean
  }
  x <- c(2, 9)
  y <- c(107, 102)
  expected <- kriged(cbind(x, y))
  expect_equal(range(expected), c(-1, 3))
  for (data in list(
    data.frame(northing = y, easting = x), data.frame(N = y, E = x, k = 0),
    cbind(UTM_Y = y, utmX = x), list(y = y, x = x),
    data.frame(y.coord = y, site = "a", xcoord = x)
  )) {
    expect_equal(expect_silent(kriged(data)), expected)
  }
  expect_equal(
    kriged(data.frame(east = x, north = y, temp = c(3, -1)), "temp"), expected
  )
  expect_equal(
    kriged(data.frame(temp = c(3, -1), a = x, b = y), "temp"), expected
  )
  expect_equal(kriged(data.frame(p = y, q = x), columns = ~ q + p), expected)
  own <- stats::setNames(cells, c("u", "v"))
  expect_equal(kriged(data.frame(v = y, u = x), where = own), expected)
  expect_equal(guessed(kriged(data.frame(foo = x, bar = y)), "order"), expected)
  # Unnamed data follow the order of the places' columns.
  expect_equal(
    guessed(kriged(unname(cbind(y, x)), where = cells[2:1])), expected
  )
  expect_equal(as_field_grid(cells[2:1])$dim, c(12, 8))
})

test_that("data that cannot inform the map give a warning", {
  data <- data.frame(x = c(1.2, 3.5, 4.1), y = c(0.5, 2, 4.4), v = 1:3)
  krige <- function(data, origin, model = cov_exponential(300)) {
    condition_on(field_sampler(model, square(21, 250, origin)), data, "v")
  }
  far <- transform(data, x = x + 180, y = y + 180)
  guessed(krige(far, 180000), "No datum is within range of any place")
  guessed(krige(far, 180000, variogram_fbm(0.5)), "No datum")
  guessed(krige(data, 0), "thousandth")
  expect_silent(krige(transform(data, x = 1000 * x, y = 1000 * y), 0))
  expect_silent(krige(data, 400))
  points <- field_sampler(cov_spherical(5), cbind(c(0, 100), 0))
  guessed(condition_on(points, c(50, 0), 1), "No datum")
})

test_that("columns that look like degrees give a warning", {
  table <- data.frame(
    decimalLatitude = c(51, 52.5), decimalLongitude = c(4, 5.5)
  )
  expect_equal(guessed(mean_table(table, 0), "degrees")$x, c(4, 5.5))
  guessed(
    mean_table(cbind(LAT_DD = 1:2, LONG_DD = c(7, 3), n = 1, k = 2), 0),
    "degrees"
  )
  sampler <- field_sampler(cov_exponential(99), square(9))
  guessed(condition_on(sampler, table, 1:2), "degrees")
  names(table) <- c("lat", "lon")
  expect_refused(mean_table(table, 0, columns = 2:1), "data", "longitude")
})

test_that("64-bit integers are read by their values", {
  need("bit64")
  long <- bit64::as.integer64
  table <- data.frame(
    x = long(c(1, 5, 3e9)), y = long(c(2, 2, 7)), v = long(1:3)
  )
  expected <- data.frame(x = c(1, 5, 3e9), y = c(2, 2, 7), sim1 = 1:3)
  expect_equal(mean_table(table, table$v), expected)
  sampler <- field_sampler(cov_exponential(long(3)), table)
  expect_equal(c(predict(condition_on(sampler, table, "v"))), 1:3)
  expect_equal(
    as_field_grid(list(x = long(4:6), y = long(1:2)))$origin, c(4, 1)
  )
})

test_that("numbers with units are brought to one unit", {
  need("units", "sf")
  of <- function(x, unit) units::set_units(x, unit, mode = "standard")
  table <- data.frame(x = of(c(1000, 5000, 0), "m"), y = of(c(2, 3, 9), "km"))
  expect_equal(
    guessed(mean_table(table, 0), "converted to m")$y, c(2, 3, 9) * 1000
  )
  table$y <- of(table$y, "m")
  data <- data.frame(x = of(5, "km"), y = of(3, "km"), v = of(2, "kg"))
  sampler <- field_sampler(cov_exponential(), table, mean = of(500, "g"))
  expect_equal(c(predict(condition_on(sampler, data, "v"))), c(500, 2000, 500))
  noisy <- condition_on(sampler, data, "v", of(1e-6, "kg^2"))
  expect_equal(predict(noisy)[2], 1250)
  grid <- square(6, 1000, crs = "EPSG:28992")
  given <- condition_on(field_sampler(cov_exponential(), grid), data, "v")
  expect_equal(predict(given)[[6, 4, 1]], 2)
  expect_refused(cov_exponential(of(1, "km")), "argument", "bare number")
  expect_refused(condition_on(sampler, data, of(1, "s")), "data", "converted")
})

test_that("errors name the column, and the rows or the near match", {
  sampler <- field_sampler(cov_exponential(3), square(8))
  table <- data.frame(x = 1:3, y = 2, ZINC = c("1.5", "<0.1", "2"))
  refused <- function(values, ...) {
    expect_refused(condition_on(sampler, table, values), ...)
  }
  refused("zinc", "argument", "Did you mean \"ZINC\"")
  refused("lead", "argument", "It has `x`, `y`, `ZINC`")
  refused("ZINC", "data", "`ZINC`.*\"<0.1\" in row 2")
  table$ZINC <- factor(c("1,5", "2", "3,25"))
  refused("ZINC", "data", "`ZINC`.*rows 1, 3.*dec")
  table$ZINC <- factor(c("7", " 2.5", "3"))
  expect_equal(
    predict(condition_on(sampler, table, "ZINC"))[2:4, 3, 1], c(7, 2.5, 3)
  )
  table$y <- c("2", "2", "n/a")
  refused(1:3, "data", "`y`.*row 3")
  expect_refused(condition_on(sampler, table[c(1, 2), ]), "argument", "`ZINC`")
})

test_that("empty rows of data are dropped, and the others keep their numbers", {
  sampler <- field_sampler(cov_exponential(3), square(8))
  table <- read.csv(text = "x,y,v,site\n1,2,3,a\n,,,\n4,5,6,b\n,,,")
  expected <- predict(condition_on(sampler, table[c(1, 3), ], "v"))
  for (values in list("v", table$v, c(3, 6))) {
    expect_message(given <- condition_on(sampler, table, values), "2 rows")
    expect_equal(predict(given), expected)
  }
  expect_refused(
    condition_on(sampler, table, c(3, NA, Inf, NA)), "data", "row 3"
  )
  expect_refused(condition_on(sampler, table, c(3, NA, 6, 1)), "data", "row 4")
  need("sf")
  points <- sf::st_sf(v = c(3, NA, 6), geometry = sf::st_sfc(
    sf::st_point(1:2), sf::st_point(), sf::st_point(4:5)
  ))
  expect_message(given <- condition_on(sampler, points, "v"), "1 row")
  expect_equal(predict(given), expected)
})

test_that("a lattice rounded to single precision is a grid, with a warning", {
  single <- function(x) readBin(writeBin(x, raw(), 4), 0, length(x), 4)
  axes <- list(x = single(5e5 + 10.1 * 0:119), y = single(57e5 + 10.1 * 0:99))
  nodes <- expand.grid(axes)
  for (where in list(
    axes, nodes, nodes[nodes$y < 5700100 | nodes$y > 5700900, ]
  )) {
    grid <- guessed(as_field_grid(where), "moved nodes by up to 0.2")
    expect_equal(grid$dim, c(120, 100))
    expect_equal(grid$spacing, c(10.1, 10.1), tolerance = 1e-4)
  }
  model <- cov_exponential(30)
  expect_equal(dim(guessed(rfield(1, model, nodes), "moved")), c(120, 100, 1))
  few <- nodes[nodes$x < 500050, ]
  expect_equal(dim(guessed(rfield(1, model, few), "as_field_grid")), c(500, 1))
  expect_refused(as_field_grid(round(nodes)), "data", "not evenly spaced")
})

test_that("the advice for many points is the way that works", {
  model <- cov_exponential(5)
  lattice <- as.matrix(expand.grid(x = 1:110, y = 1:110))
  lattice[5] <- lattice[5] + 1e-3
  error <- expect_refused(
    field_sampler(model, lattice), "inexact", "as_field_grid\\(where\\)"
  )
  expect_false(grepl("shorter scale", error$message))
  expect_true(is_exact(field_sampler(model, as_field_grid(lattice))))
  set.seed(1)
  error <- expect_refused(
    field_sampler(model, matrix(runif(1e5), ncol = 2)), "inexact",
    "approximate = TRUE"
  )
  expect_false(grepl("shorter scale|cholesky|memory", error$message))
})

test_that("a column has one role, which its values do not give", {
  sampler <- field_sampler(cov_exponential(2), field_grid(c(4, 4, 3)))
  flat <- data.frame(x = 0:2, y = c(1, 3, 0), poro = c(1, 2, 0))
  for (values in list(poro ~ 1, log(poro + 1) ~ x, "poro")) {
    expect_refused(
      condition_on(sampler, flat, values), "argument",
      "z -0.5 to 2.5.*`poro` cannot be one.*no third coordinate"
    )
  }
  expect_refused(
    condition_on(sampler, stats::setNames(flat, c("x", "y", "z")), z ~ 1),
    "argument", "no third"
  )
  guessed(condition_on(sampler, flat, flat$poro), "`poro` may hold values")
  cores <- cbind(flat, z = 0, id = c(2, 1, 2))
  given <- expect_silent(condition_on(sampler, cores, "poro", c(0, 0, 0)))
  expect_equal(predict(given)[cbind(cores$x + 1, cores$y + 1, 1, 1)], flat$poro)
  # A covariate on a map holds at every depth.
  map <- transform(expand.grid(x = 0:3, y = 0:3), id = x %% 3)
  cores$poro <- 5 * cores$id
  given <- condition_on(sampler, cores, poro ~ id, covariates = map)
  expect_equal(c(predict(given)), rep(5 * map$id, 3))
  cores$y[2] <- NA
  expect_refused(condition_on(sampler, cores, "poro"), "data", "`y`, in row 2")
})

test_that("a faulty `newdata` is told of no argument that predict() lacks", {
  cells <- transform(expand.grid(x = 1:4, y = 1:3), w = x * y)
  sampler <- field_sampler(cov_exponential(), cells)
  given <- condition_on(sampler, cells[1:5, ], x + y ~ w, covariates = cells)
  for (newdata in list(
    data.frame(a = 1, b = 2, c = 3, w = 1), data.frame(p = 1, s = 2, w = 1),
    cells[1:2], cells[c(1, 3)], transform(cells, w = NA_real_), "w",
    data.frame(lon = 1, lat = 2, w = 3)
  )) {
    said <- tryCatch(predict(given, newdata = newdata), condition = identity)
    expect_match(class(said)[1], "^circembed")
    expect_false(grepl("`(columns|mask|values|covariates)`", said$message))
    expect_false(grepl("the places geometry", said$message))
  }
})
