# Times keep their meaning, on the way in and on the way out.

condition_on <- condition_on_anything

model <- cov_space_time(cov_exponential(3), cov_exponential(2), unit = "days")
days <- as.Date("2020-01-01") + 0:2
sites <- data.frame(x = c(0.2, 0.7), y = c(0.4, 0.1))
long <- merge(sites, data.frame(time = days, w = 1:3))
at_sites <- field_sampler(model, sites, times = days)

flat_raster <- function() {
  need("terra")
  terra::rast(
    nrows = 2, ncols = 2, xmin = 0, xmax = 2, ymin = 0, ymax = 2,
    crs = "local", vals = 10
  )
}
by_day <- function(sampler) unname(predict(sampler)[1, 1, , 1])

test_that("layers go by their times, or else by position, whatever their names",
  {
  raster <- flat_raster()
  sampler <- field_sampler(model, raster, times = days)
  stack <- c(raster, 2 * raster, 3 * raster)
  name <- names(raster)
  check <- function(stack, wanted) {
    expect_equal(by_day(condition_on(sampler, stack)), wanted)
    expect_equal(by_day(condition_on(sampler, stack, name)), wanted)
    expect_equal(by_day(condition_on(sampler, stack, lyr.1 ~ time)), wanted)
    own <- field_sampler(model, raster, mean = stack, times = days)
    expect_equal(unname(centre_of(own)[1, 1, , 1]), wanted)
  }
  check(stack, c(10, 20, 30))
  terra::time(stack) <- rev(days)
  check(stack, c(30, 20, 10))
  names(stack) <- c("c", "b", "a")
  expect_equal(by_day(condition_on(sampler, stack, c("a", "b", "c"))), 3:1 * 10)
  expect_equal(
    by_day(condition_on(sampler, stack, "c")), 10 * exp(-(2:0) / 2)
  )
  noisy <- condition_on(sampler, stack, error_variance = c(1e30, 1e30, 0))
  expect_equal(by_day(noisy), 30 * exp(-(0:2) / 2))
  expect_refused(condition_on(sampler, c(raster, raster)), "data", "3 times")
  expect_refused(condition_on(sampler, raster), "data", "no column `time`")
  names(stack) <- rep("v", 3)
  guessed(
    condition_on(field_sampler(cov_exponential(), raster), stack, "v"), "first"
  )
})

test_that("a covariate is each day's own", {
  data <- transform(long, v = 2 + 3 * w)[c(1, 3), ]
  krige <- function(covariates) {
    c(predict(condition_on(at_sites, data, v ~ w, covariates = covariates)))
  }
  for (covariates in list(
    long, long[6:1, 4:1], data.frame(time = rev(days), w = 3:1),
    list(w = 1:3), list(w = long), merge(sites, data.frame(
      time = days[1] + -1:5, w = 0:6
    )),
    list(w = stats::setNames(list(3, 1, 2), days[c(3, 1, 2)]))
  )) {
    expect_equal(expect_silent(krige(covariates)), rep(2 + 3 * 1:3, each = 2))
  }
  expect_refused(
    krige(long[-4, ]), "data", "`w` is missing.*0.7, 0.1.*2020-01-02"
  )
  expect_refused(
    krige(transform(long, time = time + 1)), "data",
    "`time` of `covariates` lacks 2020-01-01.*2020-01-04.*needs 2020-01-01"
  )
  expect_refused(
    krige(transform(long, time = w)), "data",
    "`time` of `covariates` has numbers .1, 2, 3.*dates .2020-01-01"
  )
  expect_refused(
    krige(stats::setNames(long, c("x", "y", "day", "w"))), "data",
    "different values at the same place.*`time`"
  )
  surveyed <- data.frame(sites, date = days[1] - 99, w = c(5, 7))
  expect_equal(guessed(krige(surveyed), "2019-09-24"), rep(c(17, 23), 3))
})

test_that("`newdata` is predicted at its own times", {
  data <- transform(long, v = sin(1:6))
  given <- condition_on(at_sites, data, "v")
  wanted <- function(rows) {
    bordered_kriging(function(a, b) {
      exp(-space_distance(a, b) / 3 - time_lag(a, b) / 2)
    }, data.matrix(rows), data.matrix(long[1:3]), data$v)
  }
  one <- data.frame(x = 1, y = 1, time = as.Date("2020-03-01"))
  apart <- data.frame(x = c(1, 3, 1), y = 1, time = days[1] + c(4, 0.5, -1))
  full <- merge(expand.grid(x = 1:3, y = 2:1), data.frame(time = days[3:2]))
  for (rows in list(one, apart, full, full[c(12, 1:11), ])) {
    found <- lapply(predict(given, TRUE, newdata = rows), as.data.frame)
    expect_equal(found$mean[1:3], rows, ignore_attr = TRUE)
    expect_equal(found$mean$mean, wanted(rows)$mean)
    expect_equal(found$variance$variance, diag(wanted(rows)$covariance))
  }
  expect_equal(dim(predict(given, newdata = full)), c(3, 2, 2, 1))
  scattered <- predict(given, newdata = apart)
  expect_output(print(scattered), "each at its own time")
  expect_equal(predict(given, newdata = as.data.frame(scattered)), scattered)
  expect_length(predict(given, newdata = one, times = days), 3)
  apart$time[2] <- NA
  expect_refused(predict(given, newdata = apart), "data", "`time`.*row 2")
})

test_that("times with units count in the model's", {
  need("units")
  hours <- field_sampler(model, 0, times = of(c(0, 24), "h"))
  expect_equal(drawn_covariance(hours)[2], exp(-0.5))
  expect_equal(as.data.frame(simulate(hours))$time, of(c(0, 24), "h"))
  kriged <- function(sampler, time) {
    c(predict(condition_on(sampler, data.frame(x = 0, time = time), 1)))
  }
  for (time in list(of(1440, "min"), 24, as.difftime(1, units = "days"))) {
    expect_equal(kriged(hours, time), c(exp(-0.5), 1))
  }
  plain <- field_sampler(model, 0, times = 0:1)
  expect_equal(kriged(plain, of(24, "h")), c(exp(-0.5), 1))
  dated <- field_sampler(model, 0, times = days[1:2])
  expect_equal(
    kriged(dated, of(24, "hours since 2020-01-01")), c(exp(-0.5), 1)
  )
  guessed(kriged(field_sampler(cov_gneiting(), 0, times = 0:1), of(1, "h")))
  expect_refused(kriged(hours, of(3, "m")), "data", "`time`.*3 .m.*to s")
  expect_refused(kriged(dated, of(3, "h")), "data", "durations.*dates")
})

test_that("midnight in a time zone is that date, and other hours warn", {
  kriged <- function(times, time) {
    sampler <- field_sampler(model, 0, times = times)
    c(predict(condition_on(sampler, data.frame(x = 0, time = time), 1)))
  }
  sydney <- as.POSIXct(format(days), "Australia/Sydney")
  second <- exp(-c(1, 0, 1) / 2)
  expect_equal(expect_silent(kriged(days, sydney[2])), second)
  expect_equal(expect_silent(kriged(sydney, days[2])), second)
  expect_equal(kriged(sydney, .POSIXct(sydney[2], "Europe/Paris")), second)
  expect_equal(
    guessed(kriged(days, sydney[2] + 3600), "midnight in UTC"),
    exp(-abs(0:2 - 14 / 24) / 2)
  )
})

test_that("`time` keeps its class in a formula, and takes arithmetic too", {
  week <- days[1] + 0:7
  sampler <- field_sampler(model, sites, times = week)
  data <- merge(sites[1, ], data.frame(Date = week[3:8]))
  check <- function(formula, f) {
    given <- condition_on(sampler, transform(data, v = f(Date)), formula)
    expect_equal(c(predict(given)), rep(f(week), each = 2))
    later <- week[1] + 12
    expect_equal(c(predict(given, times = later)), rep(f(later), 2))
  }
  monday <- weekdays(as.Date("2020-01-06"))
  check(
    v ~ I(weekdays(time) == monday), function(t) 1 + 4 * (format(t, "%u") == 1)
  )
  check(v ~ sin(2 * pi * Date / 7), function(t) sinpi(2 * as.numeric(t) / 7))
  check(v ~ as.numeric(time - min(time)), function(t) as.numeric(t - week[1]))
})

test_that("spacetime's objects bring the columns of their places and times", {
  need("spacetime", "sp", "sf")
  points <- sp::SpatialPointsDataFrame(sites, data.frame(w = c(4, 9)))
  squares <- sf::as_Spatial(sf::st_buffer(
    sf::st_as_sf(points), 0.1, endCapStyle = "SQUARE"
  ))
  values <- data.frame(v = 1 + 2 * rep(c(4, 9), 3))
  for (places in list(points, squares)) {
    data <- spacetime::STFDF(places, days, values)
    given <- condition_on(at_sites, data, v ~ w, covariates = data)
    expect_equal(unname(coef(given)), c(1, 2))
    later <- predict(given, newdata = spacetime::STF(places[2:1, ], days + 9))
    expect_equal(as.data.frame(later)$time, rep(days + 9, each = 2))
    expect_equal(c(later), rep(c(19, 9), 3))
  }
  cells <- sp::SpatialPixels(sp::SpatialPoints(expand.grid(x = 1:3, y = 1:2)))
  z <- rfield(1, model, spacetime::STF(cells, days))
  expect_equal(dim(z), c(3, 2, 3, 1))
})

test_that("fields take their times out, and bring them back", {
  need("terra", "raster", "stars")
  for (times in list(rev(days), as.POSIXct(format(days), "UTC") + 1800)) {
    z <- rfield(1, model, field_grid(3:2), times = times)
    expect_equal(raster::getZ(raster::stack(z)), times)
    for (as in c(identity, terra::rast, raster::brick, stars::st_as_stars)) {
      back <- field_sampler(model, z, mean = as(z), times = sort(times))
      expect_equal(c(centre_of(back)), c(z[, , order(times), ]))
    }
  }
  noon <- rfield(1, model, field_grid(3:2), times = days + 0.5)
  expect_equal(format(terra::time(terra::rast(noon))[1], "%H"), "12")
  expect_refused(
    field_sampler(model, field_grid(3:2), mean = noon, times = days), "data",
    "lacks 2020-01-01"
  )
})

test_that("German air quality is kriged and drawn onto a stack, as in gstat", {
  need("gstat", "spacetime", "terra", "sf")
  air <- package_data("DE_RB_2005", "gstat")[, 60:65]
  air@sp@proj4string <- sp::CRS("EPSG:32632") # as today's PROJ spells it
  dates <- as.Date(stats::time(air@time))
  # A covariate that moves with the days, as the weather does.
  front <- function(x, time) sin(x / 3e5 - as.numeric(as.Date(time)))
  long <- as.data.frame(air)
  air$front <- front(long[[1]], long$time)
  cells <- terra::rast(
    terra::ext(c(t(sp::bbox(air@sp)))), nrows = 12, ncols = 9,
    crs = "EPSG:32632"
  )
  xy <- terra::xyFromCell(cells, 1:108)
  stack <- terra::rast(
    cells, nlyrs = 4, vals = outer(xy[, 1], dates[5:2], front)
  )
  names(stack) <- rep("front", 4)
  terra::time(stack) <- dates[5:2]
  fitted <- gstat::vgmST(
    "productSum", space = gstat::vgm(30, "Exp", 2e5, 5),
    time = gstat::vgm(40, "Sph", 5, 2), k = 0.02, temporalUnit = "days"
  )
  given <- condition_on(
    field_sampler(fitted, stack), air, PM10 ~ front, covariates = stack
  )
  ours <- lapply(predict(given, variance = TRUE), terra::rast)
  some <- seq(1, 108, by = 13)
  wanted <- spacetime::STFDF(
    sp::SpatialPoints(xy[some, ], air@sp@proj4string),
    stats::time(air@time)[2:5],
    data.frame(front = c(outer(xy[some, 1], dates[2:5], front)))
  )
  theirs <- gstat::krigeST(
    PM10 ~ front, air, wanted, fitted, computeVar = TRUE, progress = FALSE
  )
  expect_equal(c(terra::values(ours$mean)[some, 4:1]), theirs$var1.pred)
  expect_equal(c(terra::values(ours$variance)[some, 4:1]), theirs$var1.var)
  drawn <- terra::rast(simulate(given, 2))
  expect_true(terra::compareGeom(drawn, stack))
  expect_equal(terra::time(drawn), rep(dates[5:2], 2))
})
