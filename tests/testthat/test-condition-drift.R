condition_on <- condition_on_anything

meuse_model <- cov_exponential(300, variance = 0.15) + cov_nugget(0.05)

test_that("universal kriging on meuse is gstat's", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  model <- gstat::vgm(0.15, "Exp", 300, 0.05)
  sampler <- field_sampler(model, cells)
  some <- c(5, 900, 77, 3000, 1500)
  for (formula in c(
    log(zinc) ~ 1, log(zinc) ~ x + y + soil, log(zinc) ~ dist * ffreq - 1,
    log(zinc) ~ sqrt(dist)
  )) {
    theirs <- gstat::krige(
      formula, ~ x + y, meuse, cells, model, debug.level = 0
    )
    theirs <- unname(as.matrix(theirs[c("var1.pred", "var1.var")]))
    given <- condition_on(sampler, meuse, formula, covariates = cells)
    ours <- sapply(predict(given, TRUE), function(z) as.data.frame(z)[[3]])
    expect_lt(max(abs(ours - theirs)), 1e-8)
    ours <- sapply(predict(given, TRUE, newdata = cells[some, ]), c)
    expect_lt(max(abs(ours - theirs[some, ])), 1e-8)
  }
  skip_on_cran()
  some <- some_meuse_cells(cells)
  given <- condition_on(
    field_sampler(model, cells[some, ]), meuse, formula, covariates = cells,
    solver = from_stencils
  )
  drawn <- drawn_covariance(given, diagonal = TRUE)[given$where$rows]
  expect_lt(max(abs(drawn / theirs[some, 2] - 1)), 0.01)
})

test_that("coef() and vcov() are those of generalised least squares", {
  set.seed(1)
  this <- case("exponential", scale = 2)
  for (count in c(30, 2100)) {
    data <- data.frame(x = runif(count, 0, 19), y = runif(count, 0, 19))
    data$z <- 5 + data$x + rnorm(count)
    given <- condition_on(
      field_sampler(this$model, square(20), mean = 5), data, z ~ x + I(y^2), 0.5
    )
    design <- model.matrix(~ x + I(y^2), data)
    among <- between(this$formula, as.matrix(data[1:2])) + diag(0.5, count)
    weighted <- solve(among, design)
    wanted <- solve(crossprod(design, weighted))
    # Many data take the drift's variance from the law that draws them.
    expect_equal(
      vcov(given), wanted, tolerance = if (count > 30) 1e-3 else 1e-8
    )
    expect_equal(
      coef(given), (wanted %*% crossprod(weighted, data$z - 5))[, 1],
      tolerance = if (count > 30) 1e-4 else 1e-8
    )
  }
  expect_length(coef(condition_on(given$prior, c(1, 1), 1)), 0)
})

test_that("terms that depend on the data keep their meaning at the places", {
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  sampler <- field_sampler(meuse_model, cells)
  krige <- function(formula, covariates = cells) {
    predict(
      condition_on(sampler, meuse, formula, covariates = covariates), TRUE
    )
  }
  wanted <- krige(zinc ~ dist + I(dist^2))
  expect_equal(krige(zinc ~ poly(dist, 2)), wanted)
  set.seed(1)
  expect_equal(krige(zinc ~ poly(dist, 2), cells[sample(3103), ]), wanted)
  expect_equal(krige(zinc ~ poly(dist, 2), list(dist = cells$dist)), wanted)
  need("terra")
  raster <- terra::rast(cells[c("x", "y", "part.a", "dist")], type = "xyz")
  expect_equal(krige(zinc ~ poly(dist, 2), raster), wanted)
})

test_that("conditioning again is conditioning on all the data", {
  set.seed(2)
  data <- data.frame(x = runif(20, 0, 7), y = runif(20, 0, 7), z = rnorm(20))
  sampler <- field_sampler(cov_exponential(3), square(8))
  for (formula in c(z ~ 0, z ~ 1, z ~ x)) {
    whole <- condition_on(sampler, data, formula, rep(c(0, 0.1), each = 10))
    first <- condition_on(sampler, data[1:10, ], formula)
    again <- condition_on(first, data[11:20, ], "z", 0.1)
    expect_equal(predict(again), predict(whole))
    expect_equal(drawn_covariance(again), drawn_covariance(whole))
  }
  expect_refused(condition_on(first, data, z ~ y), "argument", "keep its drift")
  expect_refused(condition_on(first, data[2, 1:2], 99), "data", "row 1")
})

test_that("a bad drift is refused with its cause", {
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  sampler <- field_sampler(meuse_model, cells)
  krige <- function(formula, data = meuse, covariates = cells, ...) {
    condition_on(sampler, data, formula, covariates = covariates, ...)
  }
  expect_refused(
    krige(zinc ~ dist + I(2 * dist)), "data", "collinear.*2 . dist"
  )
  expect_refused(krige(zinc ~ x + y + dist, meuse[1:3, ]), "data", "collinear")
  expect_refused(krige(zinc ~ log(dist)), "data", "not finite")
  expect_refused(
    krige(zinc ~ dist, covariates = NULL), "argument", "covariates"
  )
  holed <- transform(cells, dist = replace(dist, 5:7, NA))
  expect_refused(
    krige(zinc ~ dist, covariates = holed), "data", "missing at 3 of the places"
  )
  expect_refused(
    krige(zinc ~ soil, meuse[meuse$soil != 3, ]), "data", "level \"3\""
  )
  expect_refused(
    krige(zinc ~ dist, kriging = "simple"), "argument", "universal"
  )
  expect_refused(krige(zinc ~ offset(dist)), "argument", "offset")
})
