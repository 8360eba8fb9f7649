# A formula means at the places what it means at the data.

condition_on <- condition_on_anything

cells <- transform(
  expand.grid(x = 1:6, y = 1:5), w = sqrt(x * y),
  f = factor(letters[1 + (x + y) %% 3])
)
wells <- cells[c(2, 5, 9, 13, 16, 20, 21, 29), ]
wells$v <- c(3, 1, 4, 1, 5, 9, 2, 6)
white <- field_sampler(cov_nugget(), cells)
others <- -as.integer(rownames(wells))

kriged <- function(formula, data = wells, covariates = cells, ...) {
  given <- condition_on(white, data, formula, covariates = covariates, ...)
  as.data.frame(predict(given))$mean[others]
}

test_that("under a pure nugget, a formula predicts as in lm(), with no warning",
  {
  settings <- list(a = 2, w = "unrelated")
  for (formula in c(
    v ~ I(w^settings$a), wells$v ~ 1, wells[["v"]] ~ w, v ~ C(f, sum),
    v ~ C(f, helmert) + base::log(w), v ~ relevel(f, "b"), v ~ scale(w),
    v ~ sapply(w, function(u) max(u, 2)), I(v - x) ~ y
  )) {
    fit <- stats::lm(formula, wells)
    expect_equal(
      expect_silent(kriged(formula)),
      unname(suppressWarnings(predict(fit, cells)))[others],
      label = format(formula)
    )
  }
  given <- condition_on(white, wells, v ~ C(f, sum), covariates = cells)
  expect_equal(coef(given), coef(stats::lm(v ~ C(f, sum), wells)))
  text <- transform(cells, f = as.character(f))
  expect_equal(kriged(v ~ C(f, sum), covariates = text), kriged(v ~ f))
})

test_that("a term that looks at other rows keeps its meaning, or is refused", {
  expect_equal(kriged(v ~ I(w - mean(w)) + I(x / max(x))), kriged(v ~ w + x))
  expect_refused(kriged(v ~ rank(w)), "function", "rank.*other rows")
  expect_refused(kriged(v ~ wells$w), "function", "`d\\$w`")
  expect_refused(kriged(v ~ dist), "argument", "\"dist\".*no column")
  expect_refused(kriged(V ~ 1), "argument", "Did you mean \"v\"")
})

test_that("rows with no value are dropped, and counted", {
  holed <- rbind(wells, transform(cells[c(1, 30), ], v = NA, w = NA))
  for (values in list("v", log(v) ~ poly(w, 2))) {
    expect_message(
      found <- kriged(values, holed), "2 rows.*kept 8",
      class = "circembed_message"
    )
    expect_equal(found, kriged(values))
  }
  expect_refused(kriged(log(v - 2) ~ 1), "data", "finite.*rows 2, 4, 7")
  expect_refused(kriged("v", transform(wells, v = NA)), "data", "every row")
})

test_that("covariates and values are brought to the unit of the first data", {
  need("units")
  metres <- transform(wells, w = of(w, "m"), v = of(v, "kg"))
  far <- transform(cells, w = of(w / 1000, "km"))
  for (formula in c(v ~ w, log(v) ~ sqrt(w))) {
    expect_equal(kriged(formula, metres, far), kriged(formula))
    first <- condition_on(white, metres[1:4, ], formula, covariates = far)
    more <- transform(metres[5:8, ], w = of(w, "ft"), v = of(v, "g"))
    both <- condition_on(first, more, formula)
    expect_equal(c(predict(both, newdata = far))[others], kriged(formula))
  }
  expect_refused(
    kriged(v ~ w, metres, transform(cells, w = of(w, "s"))), "data",
    "`w` of `covariates` is in s, such as 1 .s.*to m"
  )
  sampler <- field_sampler(
    cov_nugget(), transform(cells, x = of(x, "m"), y = of(y, "m"))
  )
  expect_refused(
    condition_on(sampler, transform(wells, y = of(y, "s")), "v"), "data",
    "`y` of `coords` is in s.*to m"
  )
})

test_that("a raster of categories is a factor, by its labels or its codes", {
  need("raster")
  codes <- transform(cells, f = c(7, 2, 30)[f])
  layer <- raster::ratify(raster::rasterFromXYZ(codes[c("x", "y", "f")]))
  numbered <- transform(wells, f = c(7, 2, 30)[f])
  wanted <- kriged(v ~ f)
  for (labelled in c(FALSE, TRUE)) {
    if (labelled) {
      levels(layer) <- data.frame(ID = c(2, 7, 30), soil = c("b", "a", "c"))
      expect_equal(kriged(v ~ f, wells, layer), wanted)
    }
    coded <- transform(numbered, f = factor(f))
    expect_equal(kriged(v ~ f, coded, layer), wanted)
    expect_equal(kriged(v ~ factor(f), numbered, layer), wanted)
    expect_refused(kriged(v ~ f, numbered, layer), "data", "categories")
  }
})

test_that("a drift in longitude is the same, whichever way round it counts", {
  region <- field_grid(c(11, 3), 1, c(-105, 40), geometry = "sphere")
  data <- data.frame(lon = c(256, 260, 264), lat = 40, v = c(1, 5, 9))
  model <- cov_exponential(100)
  for (where in list(region, as.matrix(as.data.frame(region)))) {
    sampler <- field_sampler(model, where, geometry = "sphere")
    given <- condition_on(sampler, data, v ~ lon)
    expect_equal(c(predict(given)), rep(0:10, 3))
    turned <- predict(given, newdata = cbind(c(-100, 260, 620), 42))
    expect_equal(as.data.frame(turned)[-2], data.frame(
      lon = c(-100, 260, 620), mean = 5
    ))
    sloped <- field_sampler(
      model, where, mean = function(lon, lat) lon + 105, geometry = "sphere"
    )
    expect_equal(c(predict(condition_on(sloped, data, "v"))), rep(0:10, 3))
  }
})

test_that("a sampler keeps what its formula and its mean need, and no more", {
  made <- function(ballast) {
    force(ballast)
    power <- list(a = 2, ballast = ballast)
    shift <- 3
    bend <- function(w) if (length(w) > 0) log(w + shift) else bend(1)
    sampler <- field_sampler(cov_nugget(), cells, mean = function(x, y) bend(x))
    given <- condition_on(
      sampler, wells, v ~ bend(w) + I(y^power$a), covariates = cells
    )
    shift <- 99
    given
  }
  light <- made(0)
  heavy <- serialize(made(stats::runif(1e5)), NULL)
  expect_equal(length(heavy), length(serialize(light, NULL)), tolerance = 0.1)
  fit <- stats::lm(v ~ log(w + 3) + I(y^2) + offset(log(x + 3)), wells)
  expect_equal(
    c(predict(unserialize(heavy), newdata = cells[others, ])),
    unname(predict(fit, cells[others, ]))
  )
  hidden <- local({
    level <- 4
    function(x, y) get("level")
  })
  sampler <- field_sampler(cov_nugget(), cells, mean = hidden)
  expect_equal(c(predict(condition_on(sampler, c(1, 1), 4))), rep(4, 30))
})
