form <- cov_exponential() + cov_nugget()
zinc <- log(zinc) ~ sqrt(dist)

column <- function(field) as.data.frame(field)[[3]]

test_that("three calls take meuse to a map, whose kriging is gstat's", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  fit <- without_guesses(
    fit_cov_model(cov_spherical() + cov_nugget(), meuse, zinc)
  )
  expect_silent(given <- field_sampler(fit, cells, conditional = TRUE))
  chance <- field_summary(given, 20, threshold = 500, transform = exp)
  expect_equal(range(chance$exceedance, na.rm = TRUE), 0:1)
  model <- with(as.list(coef(fit)), gstat::vgm(variance, "Sph", scale, nugget))
  wanted <- gstat::krige(zinc, ~ x + y, meuse, cells, model, debug.level = 0)
  for (kriged in list(predict(given, TRUE), predict(fit, cells, TRUE))) {
    expect_lt(max(abs(column(kriged$mean) - wanted$var1.pred)), 1e-8)
    expect_lt(max(abs(column(kriged$variance) - wanted$var1.var)), 1e-8)
  }
  expect_equal(predict(fit, cells), predict(given))
  expect_equal(coef(given), summary(fit)$drift$estimate, ignore_attr = TRUE)
  expect_equal(
    rfield(1, fit, cells, conditional = TRUE, seed = 1),
    simulate(given, seed = 1)
  )
})

test_that("its check and its variogram are those of the data typed again", {
  meuse <- package_data("meuse", "sp")
  fit <- fit_cov_model(form, meuse, zinc, error_variance = meuse$dist / 50)
  again <- function(...) {
    cross_validate(fit, meuse, zinc, error_variance = meuse$dist / 50, ...)
  }
  expect_equal(cross_validate(fit), again())
  expect_equal(cross_validate(fit, folds = "ffreq"), again(folds = "ffreq"))
  expect_equal(
    empirical_variogram(fit, 900),
    empirical_variogram(meuse, 900, values = zinc)
  )
  expect_refused(cross_validate(fit, values = om ~ 1), "argument", "`values`")
  expect_refused(empirical_variogram(fit, values = "om"), "argument", "values")
})

test_that("rasters and spatial points serve as data and as places", {
  need("terra", "sf")
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  wanted <- predict(fit_cov_model(form, meuse, zinc), cells)
  points <- sf::st_as_sf(meuse, coords = c("x", "y"), crs = 28992)
  raster <- terra::rast(cells[c("x", "y", "part.a", "dist")])
  terra::crs(raster) <- "EPSG:28992"
  fit <- fit_cov_model(form, points, zinc)
  expect_equal(c(predict(fit, raster)), c(wanted), tolerance = 1e-6)
  given <- field_sampler(fit, raster, conditional = TRUE)
  expect_equal(c(predict(given)), c(wanted), tolerance = 1e-6)
  terra::crs(raster) <- "EPSG:32631"
  expect_refused(predict(fit, raster), "data", "CRS")
  expect_refused(field_sampler(fit, raster, conditional = TRUE), "data", "CRS")
  degrees <- sf::st_transform(points, 4326)
  expect_refused(predict(fit, degrees), "data", "another geometry")
  feet <- sf::st_transform(points, 2263)
  expect_warning(field_sampler(fit, feet), "another unit")
  # A fit to a raster holds no pointer, so it can be saved.
  small <- terra::aggregate(raster[["dist"]], 6)
  fit <- without_guesses(fit_cov_model(cov_exponential(), small))
  saved <- unserialize(serialize(fit, NULL))
  expect_equal(cross_validate(saved), cross_validate(fit))
  expect_equal(deparse(formula(saved)), "dist ~ 1")
})

test_that("a fit that estimated a mean makes ordinary kriging the default", {
  meuse <- transform(package_data("meuse", "sp"), lz = log(zinc))
  fit <- without_guesses(fit_cov_model(form, meuse, "lz", likelihood = "ml"))
  at <- data.frame(x = 178500, y = 333500)
  kriged <- function(...) {
    c(predict(without_guesses(condition_on(...))))
  }
  ordinary <- kriged(field_sampler(fit, at), meuse, "lz")
  expect_equal(ordinary, 7.64, tolerance = 1e-3)
  expect_equal(c(predict(fit, at)), 7.64, tolerance = 1e-3)
  simple <- kriged(field_sampler(as_cov_model(fit), at), meuse, "lz")
  expect_equal(simple, 4.81, tolerance = 2e-3)
  expect_equal(kriged(field_sampler(fit, at, mean = 0), meuse, "lz"), simple)
  expect_equal(kriged(field_sampler(fit, at), meuse, "lz", 0, "simple"), simple)
  known <- without_guesses(fit_cov_model(form, meuse, I(lz - 6) ~ 0))
  expect_length(coef(condition_on(field_sampler(known, at), at, 0)), 0)
  expect_warning(
    condition_on(field_sampler(fit, at), meuse, zinc ~ 1), "far from the model"
  )
})

test_that("the mean that a gstat object knows stays with its fit", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  object <- gstat::gstat(
    NULL, "zinc", log(zinc) ~ 1, meuse, locations = ~ x + y, beta = 6
  )
  fit <- without_guesses(fit_cov_model(form, object))
  far <- data.frame(x = c(1e7, 180000), y = 331000)
  expect_equal(predict(fit, far)[1], 6)
  expect_equal(
    predict(field_sampler(fit, far, conditional = TRUE)), predict(fit, far)
  )
  expect_equal(unname(fitted(fit)), rep(6, 155))
})

test_that("field duplicates are fitted, checked and mapped alike", {
  meuse <- package_data("meuse", "sp")
  set.seed(1)
  again <- transform(meuse[1:10, ], zinc = zinc * exp(rnorm(10) / 4))
  twice <- rbind(meuse, again)
  fit <- fit_cov_model(form, twice, zinc, columns = ~ x + y)
  at <- meuse[c(1, 1, 20), c("x", "y", "dist")] + c(0, 1e-7, 0)
  given <- field_sampler(fit, at, conditional = TRUE)
  kriged <- predict(given, variance = TRUE)
  expect_equal(kriged, predict(fit, at, variance = TRUE))
  # At a repeated place the field is as it is beside it.
  expect_equal(kriged$mean[1], kriged$mean[2], tolerance = 1e-6)
  expect_equal(kriged$variance[1], kriged$variance[2], tolerance = 1e-6)
  expect_gt(kriged$variance[1], coef(fit)[["nugget"]])
  expect_equal(kriged$mean[3], log(meuse$zinc[20]))
})

test_that("the geometry of a fit carries over, or the mismatch is named", {
  set.seed(2)
  data <- data.frame(x = runif(60, 170, 200), y = runif(60, 0, 30))
  data$v <- data$x / 10 +
    c(rfield(1, cov_exponential(500), data, geometry = "sphere"))
  fit <- function(...) {
    without_guesses(fit_cov_model(cov_exponential(), data, v ~ x, ...))
  }
  sphere <- fit(geometry = "sphere")
  cells <- expand.grid(x = 175:190, y = 5:15)
  wanted <- predict(variance = TRUE, condition_on(
    field_sampler(as_cov_model(sphere), cells, geometry = "sphere"), data, v ~ x
  ))
  expect_equal(predict(sphere, cells, TRUE), wanted)
  expect_equal(
    predict(condition_on(field_sampler(sphere, cells), data, v ~ x), TRUE),
    wanted
  )
  expect_equal(
    cross_validate(sphere, data, v ~ x),
    cross_validate(sphere, data, v ~ x, geometry = "sphere")
  )
  # The drift counts longitudes as the data did.
  turned <- transform(cells, x = x - 360)
  west <- field_sampler(sphere, turned, conditional = TRUE)
  expect_equal(c(predict(west)), c(wanted$mean))

  plane <- fit()
  globe <- field_grid(c(4, 3), origin = c(175, 5), geometry = "sphere")
  expect_warning(field_sampler(plane, globe), "another geometry")
  expect_warning(field_sampler(sphere, cells, geometry = "plane"), "geometry")
  expect_warning(field_sampler(plane, field_grid(5)), "another dimension")
  expect_warning(
    cross_validate(plane, data, v ~ x, geometry = "sphere"), "another geometry"
  )
  expect_silent(field_sampler(as_cov_model(plane), globe))
  expect_refused(field_sampler(sphere, cells * 1000), "data", "on the sphere")
  for (places in list(globe, data.frame(lon = 175, lat = 5))) {
    expect_refused(predict(plane, places), "data", "another geometry")
    expect_refused(
      field_sampler(plane, places, conditional = TRUE), "data", "geometry"
    )
  }
})

test_that("the units of a fit carry over", {
  need("units")
  meuse <- package_data("meuse", "sp")
  in_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
  data <- data.frame(
    x = in_unit(meuse$x, "m"), y = in_unit(meuse$y, "m"),
    v = in_unit(meuse$elev, "m")
  )
  fit <- without_guesses(fit_cov_model(form, data, v ~ 1))
  at <- data.frame(lapply(data[1:5, 1:2], `+`, in_unit(50, "m")))
  far <- data.frame(lapply(at, in_unit, "km"))
  wanted <- c(predict(fit, at))
  expect_equal(c(predict(fit, far)), wanted)
  expect_equal(c(predict(field_sampler(fit, far, conditional = TRUE))), wanted)
  data$v <- in_unit(data$v, "cm")
  expect_equal(
    c(predict(condition_on(field_sampler(fit, far), data, "v"))), wanted
  )
  expect_equal(cross_validate(fit, data, "v"), cross_validate(fit))
})

test_that("places that do not suit a fit are refused by name", {
  meuse <- package_data("meuse", "sp")
  fit <- fit_cov_model(form, meuse, zinc)
  both <- function(places, kind, pattern) {
    expect_refused(predict(fit, places), kind, pattern)
    expect_refused(
      field_sampler(fit, places, conditional = TRUE), kind, pattern
    )
  }
  both(meuse[c("x", "y")], "argument", "dist")
  both(cbind(meuse[c("x", "y", "dist")], z = 1:155), "dimension", "3-D")
  both(field_grid(c(2, 2, 2)), "dimension", "3-D")
  expect_refused(predict(fit, meuse[c("x", "dist")]), "argument", "2 coord")
  expect_refused(predict(fit), "argument", "`newdata` is missing")
  expect_refused(
    field_sampler(form, meuse, conditional = TRUE), "argument", "no fit"
  )
  # A column that was a value in the data is one in the places too.
  data <- data.frame(east = meuse$x, north = meuse$y, z = log(meuse$zinc))
  fit <- without_guesses(fit_cov_model(form, data, z ~ 1))
  expect_equal(c(predict(fit, data)), data$z)
  expect_equal(c(predict(field_sampler(fit, data, conditional = TRUE))), data$z)
})

test_that("a sampler of a fit holds its data only if it is conditional", {
  set.seed(3)
  data <- data.frame(x = runif(1000), y = runif(1000), v = rnorm(1000))
  fit <- without_guesses(fit_cov_model(form, data, "v"))
  size <- function(model) {
    length(serialize(field_sampler(model, square(4)), NULL))
  }
  expect_lt(size(fit), size(as_cov_model(fit)) + 200)
})

test_that("R's usual verbs answer as they do for gls()", {
  need("nlme")
  meuse <- package_data("meuse", "sp")
  formula <- log(zinc) ~ sqrt(dist) + soil
  for (method in c("REML", "ML")) {
    fit <- fit_cov_model(form, meuse, formula, likelihood = tolower(method))
    peer <- nlme::gls(
      formula, meuse, nlme::corExp(c(200, 0.2), ~ x + y, TRUE), method = method
    )
    same <- function(ours, theirs) {
      expect_equal(ours, theirs, tolerance = 1e-4, ignore_attr = TRUE)
    }
    same(fitted(fit), fitted(peer))
    same(residuals(fit), residuals(peer))
    same(residuals(fit, "pearson"), residuals(peer, "pearson"))
    same(nobs(fit), nobs(peer))
    same(as.matrix(anova(fit)), as.matrix(anova(peer)))
    expect_equal(dimnames(anova(fit)), dimnames(anova(peer)))
    # Either likelihood, at the correlations that were found.
    held <- nlme::corExp(
      coef(peer$modelStruct$corStruct, FALSE), ~ x + y, TRUE, fixed = TRUE
    )
    for (other in c("REML", "ML")) {
      wanted <- logLik(nlme::gls(formula, meuse, held, method = other))
      found <- logLik(fit, REML = other == "REML")
      same(c(found, nobs(found)), c(wanted, nobs(wanted)))
    }
  }
  less <- update(fit, . ~ . - soil)
  expect_equal(formula(less), zinc, ignore_attr = TRUE)
  lesser <- nlme::gls(
    zinc, meuse, nlme::corExp(c(200, 0.2), ~ x + y, TRUE), method = "ML"
  )
  tests <- anova(less, fit)
  columns <- c("df", "AIC", "BIC", "logLik", "L.Ratio", "p-value")
  same(as.matrix(tests[columns]), as.matrix(anova(lesser, peer)[columns]))
  expect_output(print(tests), "1 vs 2")
  expect_refused(anova(fit, update(fit, likelihood = "reml")), "argument")
  expect_refused(anova(fit, update(fit, log(lead) ~ .)), "data", "different")
  expect_refused(residuals(fit, "normalized"), "argument", "pearson")
  restricted <- lapply(list(less, fit), function(x) {
    update(x, likelihood = "reml")
  })
  expect_warning(do.call(anova, restricted), "different drifts")
  other <- update(less, cov_spherical() + cov_nugget())
  expect_match(format(other), "spherical")
})

test_that("intervals stay within the bounds, and are near those of gls()", {
  meuse <- package_data("meuse", "sp")
  fit <- fit_cov_model(form, meuse, zinc)
  limits <- confint(fit)
  expect_equal(dimnames(limits), list(names(coef(fit)), c("2.5 %", "97.5 %")))
  expect_gt(min(limits), 0)
  expect_equal(unname(limits["scale", ]), c(87, 428), tolerance = 0.01)
  expect_lt(diff(confint(fit, 2, 0.5)[1, ]), diff(limits[2, ]))
  drift <- summary(fit)$drift["sqrt(dist)", ]
  expect_equal(
    c(confint(fit, "sqrt(dist)")),
    drift$estimate + qnorm(c(0.025, 0.975)) * drift$std_error
  )
  tilted <- cov_powered_exponential(1, 200, 1, anisotropy(10, 0.9)) +
    cov_nugget(0.05)
  limits <- confint(
    without_guesses(fit_cov_model(tilted, meuse, zinc, fixed = "nugget")),
    level = 0.9999
  )
  expect_equal(limits[c("alpha", "ratio"), 2], c(alpha = 2, ratio = 1))
  expect_equal(unname(limits["nugget", ]), c(0.05, 0.05))
})

test_that("an intrinsic fit has residuals about no level, and kriges", {
  set.seed(4)
  data <- data.frame(x = runif(50), y = runif(50))
  data$v <- 100 + 2 * data$x + c(rfield(1, variogram_fbm(0.5), data))
  for (formula in list(v ~ x, v ~ 0)) {
    fit <- fit_cov_model(variogram_fbm(0.5), data, formula)
    expect_equal(mean(residuals(fit)), 0)
    expect_equal(unname(fitted(fit) + residuals(fit)), data$v)
    grid <- field_grid(c(5, 4), 0.2)
    expect_equal(
      predict(field_sampler(fit, grid, conditional = TRUE), TRUE),
      predict(fit, grid, TRUE)
    )
  }
})
