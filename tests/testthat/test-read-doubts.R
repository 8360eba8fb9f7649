# What may be a slip in a table is pointed out once, by every function, and is
# taken as it is.

survey <- survey_table()
readers <- table_readers()
model <- survey_model()

test_that("a clean table raises no doubt", {
  for (read in readers) {
    expect_silent(read(survey, v ~ w))
    expect_silent(read(survey, "v"))
  }
  meuse <- package_data("meuse", "sp")
  for (name in names(Filter(is.numeric, meuse))[-(1:2)]) {
    formula <- stats::reformulate(c("soil", "landuse"), name)
    expect_no_warning(
      suppressMessages(empirical_variogram(meuse, values = formula))
    )
  }
})

test_that("the depth of the sea floor is not taken to be a missed axis", {
  fulmar <- package_data("fulmar", "gstat")
  expect_silent(empirical_variogram(fulmar, values = fulmar ~ 1))
})

test_that("codes are named in a value and a covariate", {
  for (code in c(-9999, -999, -9, 1e31, -3.4e38)) {
    for (column in c("v", "w")) {
      table <- survey
      table[c(4, 17), column] <- code
      for (read in readers[if (code == -9999) TRUE else "variogram"]) {
        expect_one_doubt(
          read(table, v ~ w), "code", paste0("`", column, "`.*in rows 4, 17,")
        )
      }
    }
  }
})

test_that("codes are named in a coordinate", {
  table <- transform(survey, x = replace(x, 9, -9999))
  for (read in readers) {
    expect_one_doubt(read(table, "v"), "code", "`x`.* -9999 in row 9,")
  }
})

test_that("a code stays a datum, and is found before a transformation", {
  table <- transform(survey, v = replace(v, 4, -999))
  checked <- expect_one_doubt(cross_validate(model, table, "v"), "code", "-999")
  expect_equal(checked$observed, table$v)
  expect_one_doubt(
    expect_refused(cross_validate(model, table, log(v) ~ 1), "data", "row 4"),
    "code", "row 4"
  )
  expect_silent(suppressWarnings(
    cross_validate(model, table, "v"), classes = "circembed_warning_code"
  ))
})

test_that("a number among its like is no code", {
  variogram <- function(v) empirical_variogram(survey[1:2], values = v)
  expect_silent(variogram(c(-9, -8:50)))
  expect_silent(variogram(c(999, seq(10, 900, length.out = 59))))
  expect_silent(variogram(c(0, survey$v[-1] * 1e30)))
  expect_one_doubt(
    variogram(c(-999, seq(100, 1900, length.out = 59))), "code", "row 1,"
  )
})

test_that("codes are named in rasters, and in the covariates of a map", {
  image <- list(x = 1:6, y = 1:5, z = matrix(replace(sin(1:30), 8, -9999), 6))
  expect_one_doubt(empirical_variogram(image), "code", "in cell 8,")
  expect_one_doubt(cross_validate(model, image), "code", "in cell 8,")
  fit <- fit_cov_model(model, survey, v ~ w, fixed = c("scale", "nugget"))
  places <- transform(survey[1:20, ], x = x + 1, w = replace(w, 3, -9999))
  at <- paste0("`w` has -9999 at 1 of the places, such as c\\(", places$x[3])
  expect_one_doubt(predict(fit, places), "code", at)
  expect_one_doubt(
    field_sampler(fit, places, approximate = TRUE, conditional = TRUE),
    "code", at
  )
})

test_that("copied rows are named, whatever numbers they were given", {
  table <- survey[c(1:60, 7, 50), ]
  for (read in readers) {
    expect_one_doubt(read(table, v ~ w), "copies", "rows 7, 50 in rows 61, 62")
  }
  table$id <- paste0("s", 1:62)
  expect_one_doubt(readers$variogram(table, "v"), "copies", "rows 61, 62")
  meuse <- package_data("meuse", "sp")
  form <- cov_exponential() + cov_nugget()
  found <- with_remarks(
    cross_validate(form, meuse[c(1:155, 7, 50, 90), ], log(zinc) ~ sqrt(dist))
  )
  expect_length(found$warnings, 1)
  expect_match(
    conditionMessage(found$warnings[[1]]), "7, 50, 90 in rows 156, 157, 158"
  )
})

test_that("replicates that agree by chance, and poles, are no copies", {
  set.seed(2)
  for (sd in c(0.03, 0.1, 0.5)) {
    table <- survey[rep(1:60, 3), c("x", "y", "v")]
    table$v <- round(table$v + rnorm(180, sd = sd), 1)
    expect_gt(anyDuplicated(table), 0)
    expect_silent(readers$variogram(table, "v"))
  }
  other_sample <- rbind(survey, transform(survey[7, ], w = 0.12345))
  expect_silent(readers$variogram(other_sample, "v"))
  globe <- expand.grid(lon = seq(0, 330, 30), lat = seq(-90, 90, 30))
  globe$v <- globe$lat + sinpi(globe$lon / 180 + 0.1) * cospi(globe$lat / 180)
  expect_silent(empirical_variogram(globe, values = v ~ 1, geometry = "sphere"))
})

test_that("a covariate of spoilt numbers is refused by its cells", {
  cures <- c("<0.01" = "limit", n.d. = "na.strings", "0,5" = "dec = ")
  for (cell in names(cures)) {
    for (as_text in list(as.character, factor)) {
      table <- transform(survey, w = as_text(replace(w, c(3, 8), cell)))
      for (read in readers) {
        for (formula in c(v ~ w, v ~ sqrt(w))) {
          error <- expect_refused(read(table, formula), "data", cures[[cell]])
          expect_equal(error$rows, c(3, 8))
        }
      }
    }
  }
  fit <- fit_cov_model(model, survey, v ~ w, fixed = c("scale", "nugget"))
  places <- data.frame(x = 1:2, y = c(3, 7), w = c("0.5", "n.d."))
  expect_refused(predict(fit, places), "data", "`w` of `newdata`.*row 2")
  expect_equal(
    predict(fit, places[1, ]), predict(fit, data.frame(x = 1, y = 3, w = 0.5))
  )
})

test_that("text that may be numbers, or a slip, stays categories", {
  table <- transform(survey, g = rep(c("0.5", "1.5", "2.5"), 20))
  taken <- expect_one_doubt(readers$check(table, v ~ g), "text", "3 categories")
  expect_equal(taken, expect_silent(readers$check(table, v ~ factor(g))))
  table$g <- rep(c("1", "2a", "3"), 20)
  expect_silent(readers$check(table, v ~ g))
  table$g <- replace(rep(c("clay", "sand"), 30), 5:7, c("Clay ", "", "clay."))
  expect_one_doubt(readers$variogram(table, v ~ g), "text", "in rows 5, 6, 7,")
})

test_that("rows that lack a covariate are dropped and counted", {
  table <- transform(survey, w = replace(w, 5:6, NA), v = replace(v, 9, NA))
  for (read in readers) {
    found <- with_remarks(read(table, v ~ w))
    expect_match(found$messages, "1 row whose value.*2 rows whose `w`.*kept 57")
    expect_equal(found$value, read(survey[-c(5, 6, 9), ], v ~ w))
  }
  expect_refused(
    readers$check(transform(survey, w = NA), v ~ w), "data", "`w` is NA"
  )
  meuse <- package_data("meuse", "sp")
  form <- cov_exponential() + cov_nugget()
  found <- with_remarks(fit_cov_model(form, meuse, log(zinc) ~ om))
  expect_match(found$messages, "rows 42, 43")
  expect_equal(c(logLik(found$value)), -81.708, tolerance = 1e-5)
})

test_that("categories are no values, and a logical is 0 and 1", {
  table <- transform(survey, soil = factor(1:3), kind = c("clay", "sand"))
  table$high <- table$v > 5.5
  for (read in readers) {
    for (values in list(soil ~ 1, "soil", table$soil, kind ~ 1)) {
      expect_refused(read(table, values), "data", "holds categories")
    }
    for (values in list(high ~ 1, "high", I(kind == "clay") ~ 1)) {
      expect_match(with_remarks(read(table, values))$messages, "as 0 and 1")
    }
    expect_equal(
      suppressMessages(read(table, high ~ 1)), read(table, as.numeric(high) ~ 1)
    )
  }
})

test_that("the response is no axis, and a lone x is one", {
  line <- data.frame(x = survey$x, y = survey$v)
  for (read in readers[1:3]) {
    wanted <- read(line["x"], line$y)
    expect_equal(expect_silent(read(line, y ~ 1)), wanted)
    expect_equal(read(line, "y"), wanted)
    expect_equal(read(line, log(y) ~ 1), read(line["x"], log(line$y)))
    expect_equal(read(survey, sin(x) ~ 1), read(survey, sin(survey$x)))
    expect_equal(read(line, line$y), wanted)
    expect_equal(expect_silent(read(survey[-2], v ~ 1)), wanted)
    expect_equal(read(survey, I(v + 0 * y) ~ 1), read(survey, v ~ 1))
  }
  unclear <- list(
    data.frame(x = survey$x, depth = survey$y, v = survey$v),
    data.frame(X = 1:60, a = survey$x, b = survey$y, v = survey$v),
    data.frame(x = 1:20, row = rep(1:3, each = 20), v = survey$v)
  )
  for (table in unclear) {
    expect_refused(readers$check(table, v ~ 1), "argument", "`columns`")
  }
})

test_that("a z that looks like a value is named, and a true axis is not", {
  topo <- package_data("topo", "MASS")
  topo$score <- qnorm(rank(topo$z) / 53)
  topo$other <- sin(1:52)
  for (read in readers[1:3]) {
    expect_one_doubt(read(topo, score ~ 1), "axes", "`z` rises and falls")
    expect_one_doubt(read(topo, "other"), "axes", "`z` is a surface")
  }
  expect_silent(cross_validate(model, topo, "score", columns = ~ x + y + z))
  volume <- transform(survey, z = 100 * w)
  holes <- merge(survey[1:8, 1:2], data.frame(z = 1:12))
  expect_silent(cross_validate(model, volume, "v"))
  expect_silent(cross_validate(model, holes, holes$z + sin(holes$x)))
})

test_that("longitude and latitude go by their names on the sphere", {
  pair <- data.frame(lat = 60, lon = c(10, 11), v = 1:2)
  found <- expect_one_doubt(empirical_variogram(
    pair, 200, values = "v", columns = c("lat", "lon"), geometry = "sphere"
  ), "axes", "by their names")
  expect_equal(found$distance, 2 * 6371 * cospi(1 / 3) * sinpi(1 / 360))
  sampler <- expect_one_doubt(field_sampler(
    model, pair, columns = c("lat", "lon"), geometry = "sphere"
  ), "axes", "by their names")
  expect_equal(as.data.frame(simulate(sampler))$lon, c(10, 11))
})

test_that("errors name the call's own arguments", {
  degrees <- data.frame(lon = survey$x, lat = survey$y / 2, v = survey$v)
  faults <- list(
    list(degrees, v ~ 1), list(survey, v ~ offset(w)), list(survey, v ~ none),
    list(survey, "none"), list(transform(survey, x = NA), v ~ 1),
    list(transform(survey, w = 0), v ~ log(w)),
    list(transform(survey, v = replace(v, 2, "?")), log(v) ~ 1)
  )
  for (fault in faults) {
    for (name in c("fit", "check", "variogram")) {
      error <- expect_error(
        readers[[name]](fault[[1]], fault[[2]]), class = "circembed_error"
      )
      foreign <- if (name == "variogram") "sampler|coords" else "sampler"
      expect_no_match(conditionMessage(error), foreign)
    }
  }
  names(degrees)[1:2] <- c("lon_dd", "lat_dd")
  for (read in readers[1:3]) {
    expect_one_doubt(read(degrees, v ~ 1), "degrees", "give geometry =")
  }
})

test_that("fields pass through data at the rows of a rounded grid", {
  cells <- expand.grid(x = round(1:20 / 3, 3), y = round(1:20 / 7, 3))
  rows <- seq(2, 400, by = 13)
  data <- cbind(cells[rows, ], v = sin(rows))
  model <- cov_exponential(1, 0.3) + cov_nugget(0.2)
  at_data <- function(z) as.data.frame(z)[rows, 3]
  fit <- fit_cov_model(model, data, v ~ 1, fixed = c("scale", "nugget"))
  axes <- lapply(cells, unique)
  samplers <- list(
    condition_on(field_sampler(model, cells), data, "v"),
    condition_on(field_sampler(model, axes), data, "v"),
    field_sampler(fit, cells, conditional = TRUE)
  )
  for (given in samplers) {
    expect_equal(at_data(simulate(given, seed = 1)), data$v)
    expect_equal(c(predict(given, newdata = data)), data$v)
    expect_equal(at_data(predict(given, newdata = cells)), data$v)
  }
  map <- predict(fit, cells)
  expect_equal(dim(map)[1:2], c(20, 20))
  expect_equal(at_data(map), data$v)
  data$w <- cos(data$x)
  fit <- fit_cov_model(model, data, v ~ w, fixed = c("scale", "nugget"))
  holed <- transform(cells, w = cos(x))[c(400:391, 389:1), ]
  maps <- predict(fit, holed, variance = TRUE)
  index <- match(rows, rownames(holed))
  expect_equal(as.data.frame(maps$mean)[index, 3], data$v)
  expect_equal(as.data.frame(maps$variance)[index, 3], 0 * data$v)
  beside <- transform(data, x = x + 0.002)
  given <- condition_on(field_sampler(model, cells), beside, "v")
  expect_equal(unname(given$observations$coords[, 1]), beside$x)
})
