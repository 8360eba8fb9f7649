# Minus twice this is nlme's criterion, from the covariance matrix of the data.
dense_loglik <- function(covariance, design, values, restricted) {
  inverse <- solve(covariance)
  normal <- crossprod(design, inverse %*% design)
  residuals <- values -
    design %*% solve(normal, crossprod(design, inverse %*% values))
  logdet <- function(x) c(determinant(x)$modulus)
  -(logdet(covariance) + restricted * logdet(normal) +
    sum(residuals * inverse %*% residuals) +
    (length(values) - restricted * ncol(design)) * log(2 * pi)) / 2
}

simulated <- function(model, count, axes = 2) {
  coords <- matrix(runif(count * axes), count)
  colnames(coords) <- c("x", "y", "z")[seq_len(axes)]
  data.frame(coords, v = c(rfield(1, model, coords)))
}

standard_errors <- function(fit) sqrt(diag(vcov(fit)))

rough <- cov_exponential() + cov_nugget()
zinc <- log(zinc) ~ sqrt(dist)

test_that("meuse has nlme's fits, from any start and in any unit", {
  meuse <- package_data("meuse", "sp")
  # The total sill, the scale, the nugget's share, and the log-likelihood.
  nlme <- list(
    ml = c(0.1885075, 169.799, 0.240024, -74.9204663),
    reml = c(0.1977375, 192.514, 0.2463451, -77.1721061)
  )
  starts <- list(c(1, 1), c(1e3, 1), c(1e-3, 1), c(1, 1e-3), c(1, 1e4))
  for (likelihood in names(nlme)) {
    for (start in starts) {
      off <- start[1]
      unit <- start[2]
      data <- transform(meuse, x = unit * x, y = unit * y, v = log(zinc) / unit)
      model <- cov_exponential(190 * off, 0.15 * off) + cov_nugget(0.05 * off)
      fit <- fit_cov_model(model, data, v ~ sqrt(dist), likelihood = likelihood)
      found <- as.list(coef(fit))
      sill <- found$variance + found$nugget
      found <- c(sill * unit^2, found$scale / unit, found$nugget / sill)
      expect_lt(max(abs(found / nlme[[likelihood]][1:3] - 1)), 1e-3)
      value <- logLik(fit) - attr(logLik(fit), "nobs") * log(unit)
      expect_lt(abs(value - nlme[[likelihood]][4]), 1e-4)
    }
  }
  fit <- fit_cov_model(rough, meuse, zinc, likelihood = "ml")
  expect_equal(
    summary(fit)$drift$estimate, c(6.9848106, -2.5687261), tolerance = 1e-5
  )
})

test_that("its drift, AIC and BIC are those of gls()", {
  need("nlme")
  meuse <- package_data("meuse", "sp")
  fit <- fit_cov_model(rough, meuse, zinc)
  peer <- nlme::gls(zinc, meuse, nlme::corExp(c(200, 0.2), ~ x + y, TRUE))
  expect_equal(
    unname(as.matrix(summary(fit)$drift)), unname(summary(peer)$tTable[, 1:2]),
    tolerance = 1e-4
  )
  expect_equal(c(AIC(fit), BIC(fit)), c(AIC(peer), BIC(peer)), tolerance = 1e-6)
})

test_that("every family ends at a peak of the dense formula's likelihood", {
  set.seed(1)
  tilt <- anisotropy(50, 0.4)
  models <- list(
    cov_gaussian(0.2), cov_powered_exponential(1.2, 0.2), cov_matern(1, 0.1),
    cov_cauchy(1.2, 1, 0.1), cov_spherical(0.4, anisotropy = tilt),
    cov_wendland(1, 0.4), cov_bessel(0.5, 0.05), variogram_fbm(0.6, 0.3),
    variogram_fbm(0.6, 0.3, anisotropy = tilt),
    cov_separable(cov_exponential(0.4), cov_gaussian(0.2)),
    cov_function(function(t) 1 / (1 + t^2), scale = 0.1)
  )
  for (model in models) {
    truth <- model + cov_nugget(0.1)
    data <- simulated(truth, 90)
    error <- runif(90, 0, 0.05)
    fit <- suppressWarnings(
      fit_cov_model(truth, data, v ~ x, error_variance = error)
    )
    coords <- as.matrix(data[1:2])
    at <- function(model) {
      # Differences from the first datum have a covariance under any model.
      contrasts <- cbind(-1, diag(89))
      among <- diag(error) -
        between(function(h) semivariogram(model, h), coords)
      dense_loglik(
        contrasts %*% among %*% t(contrasts), contrasts %*% data$x,
        contrasts %*% data$v, TRUE
      )
    }
    expect_equal(c(logLik(fit)), at(fit), label = format(model))
    expect_gt(logLik(fit), max(at(truth), at(1.01 * fit), at(0.99 * fit)))
  }
})

test_that("an anisotropy is found in 2-D and 3-D, with its long axis first", {
  set.seed(2)
  form <- cov_exponential(anisotropy = anisotropy()) + cov_nugget()
  for (angles in list(c(120, 0.3), c(40, 0.5, 20, 30, 0.15))) {
    tilt <- do.call(anisotropy, as.list(angles))
    truth <- cov_exponential(0.3, 2, tilt) + cov_nugget(0.5)
    data <- simulated(truth, 700, 2 + (length(angles) > 2))
    fit <- fit_cov_model(form, data, "v")
    off <- (coef(fit) - c(2, 0.3, angles, 0.5)) / standard_errors(fit)
    expect_lt(max(abs(off)), 3.5)
    expect_lt(standard_errors(fit)[["azimuth"]], 15)
  }
  # A metric is turned into angles; a singular one keeps its direction.
  data <- simulated(cov_exponential(0.2, 1, anisotropy(70, 0.3)), 150)
  fits <- lapply(list(diag(2:3), diag(0:1)), function(metric) {
    model <- cov_exponential(anisotropy = anisotropy(metric = metric))
    suppressWarnings(fit_cov_model(model + cov_nugget(), data, "v"))
  })
  expect_lt(abs(coef(fits[[1]])[["azimuth"]] - 70), 15)
  expect_named(coef(fits[[2]]), c("variance", "scale", "nugget"))
})

test_that("lines, the sphere and repeated places have the dense likelihood", {
  set.seed(3)
  line <- data.frame(x = 1:120, v = c(rfield(1, cov_fgn(0.8), field_grid(120))))
  fit <- fit_cov_model(cov_fgn(0.5), line, v ~ 1, fixed = "scale")
  expect_lt(abs(coef(fit)[["hurst"]] - 0.8), 0.15)
  places <- data.frame(lon = runif(80, -180, 180), lat = runif(80, -80, 80))
  z <- c(rfield(1, cov_exponential(4000), places, geometry = "sphere"))
  data <- data.frame(places, z)[c(1:80, 1:20), ]
  data$z <- data$z + rnorm(100, sd = 0.3)
  expect_refused(fit_cov_model(rough, data, z ~ 1), "data", "geometry")
  fit <- fit_cov_model(rough, data, z ~ 1, geometry = "sphere")
  chords <- 6371 * as.matrix(dist(with(data / 180, cbind(
    cospi(lon) * cospi(lat), sinpi(lon) * cospi(lat), sinpi(lat)
  ))))
  among <- with(as.list(coef(fit)), {
    variance * exp(-chords / scale) + diag(nugget, 100)
  })
  expect_equal(
    c(logLik(fit)), dense_loglik(among, matrix(1, 100), data$z, TRUE)
  )
  error <- expect_refused(
    fit_cov_model(cov_exponential(), data, z ~ 1, geometry = "sphere"), "data",
    "no nugget"
  )
  expect_equal(error$rows, c(1:20, 81:100))
})

test_that("Vecchia's fit is near the exact one, for any threads, and says so", {
  set.seed(4)
  data <- simulated(cov_exponential(0.1) + cov_nugget(0.2), 600)
  for (model in list(rough, variogram_fbm(0.5) + cov_nugget())) {
    exact <- fit_cov_model(model, data, v ~ y)
    near <- lapply(1:2, function(threads) {
      with_options(
        list(circembed.threads = threads),
        fit_cov_model(model, data, v ~ y, neighbours = 30)
      )
    })
    expect_identical(near[[1]], near[[2]])
    shift <- (coef(near[[1]]) - coef(exact)) / standard_errors(exact)
    expect_lt(max(abs(shift)), 1 / 3)
  }
  expect_output(print(exact), "exact")
  expect_output(print(near[[1]]), "Vecchia's approximation from 30")
  # With all the earlier data as neighbours, nothing is approximate.
  fits <- lapply(c(100, Inf), function(neighbours) {
    fit_cov_model(
      rough, data[1:100, ], v ~ y, neighbours = neighbours,
      fixed = c("variance", "scale", "nugget")
    )
  })
  expect_equal(logLik(fits[[1]]), logLik(fits[[2]]))
})

test_that("many data are fitted by neighbours, from a raster too", {
  set.seed(5)
  z <- rfield(1, cov_exponential(4) + cov_nugget(0.3), field_grid(c(90, 70)))
  fit <- fit_cov_model(rough, z)
  expect_equal(summary(fit)$neighbours, 30)
  expect_lt(max(abs(coef(fit) - c(1, 4, 0.3)) / standard_errors(fit)), 3.5)
})

test_that("intervals from vcov() hold the truth about 95% of the time", {
  set.seed(6)
  truth <- cov_exponential(0.08) + cov_nugget(0.3)
  covered <- replicate(60, {
    fit <- suppressWarnings(fit_cov_model(rough, simulated(truth, 250), "v"))
    abs(coef(fit) - c(1, 0.08, 0.3)) / standard_errors(fit)
  })
  expect_gt(mean(covered < 1.96, na.rm = TRUE), 0.88)
  expect_lt(mean(covered < 1, na.rm = TRUE), 0.8)
})

test_that("fixed parameters stay, and shared names are numbered", {
  meuse <- package_data("meuse", "sp")
  model <- cov_matern(1.5, anisotropy = anisotropy(30)) + cov_nugget()
  # Its highest peak has no nugget, a bound that the search must reach.
  expect_warning(
    fit <- suppressMessages(
      fit_cov_model(model, meuse, zinc, fixed = c("nu", "azimuth"))
    ),
    "ended on a bound, with `nugget` = 0"
  )
  expect_equal(coef(fit)[c("nu", "azimuth")], c(nu = 1.5, azimuth = 30))
  expect_lt(coef(fit)[["ratio"]], 1)
  expect_equal(standard_errors(fit) %in% 0, summary(fit)$parameters$fixed)
  expect_equal(attr(logLik(fit), "df"), 6)
  nested <- cov_exponential(100) + cov_gaussian(900)
  fit <- fit_cov_model(nested, meuse, log(zinc) ~ 1, fixed = "scale_2")
  expect_named(coef(fit), c("variance_1", "scale_1", "variance_2", "scale_2"))
  expect_equal(coef(fit)[["scale_2"]], 900)
  expect_refused(fit_cov_model(rough, meuse, zinc, fixed = "nu"), "argument")
})

test_that("a fit is a model, wherever one is taken", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  fit <- fit_cov_model(gstat::vgm(1, "Exp", 900, 1), meuse, zinc)
  same <- with(as.list(coef(fit)), {
    cov_nugget(nugget) + cov_exponential(scale, variance)
  })
  expect_identical(as_cov_model(fit), same)
  expect_identical(cov_separable(fit) + fit, cov_separable(same) + same)
  grid <- field_grid(c(9, 7), 50)
  expect_equal(rfield(1, fit, grid, seed = 1), rfield(1, same, grid, seed = 1))
  object <- gstat::gstat(NULL, "zinc", zinc, meuse, locations = ~ x + y)
  expect_equal(coef(fit_cov_model(same, object)), coef(fit), tolerance = 1e-3)
  expect_output(print(summary(fit)), "sqrt(dist)", fixed = TRUE)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(fit, cutoff = 900, azimuth = c(0, 90), main = "zinc"))
})

test_that("the measured column is no coordinate, and NA rows are dropped", {
  set.seed(7)
  data <- simulated(cov_exponential(0.2), 60)
  wanted <- coef(fit_cov_model(cov_exponential(), data, v ~ 1))
  names(data)[3] <- "z"
  for (values in list(z ~ 1, "z", data$z)) {
    expect_equal(coef(fit_cov_model(cov_exponential(), data, values)), wanted)
  }
  expect_message(
    fit <- fit_cov_model(cov_exponential(), rbind(data, c(2, 2, NA)), z ~ 1),
    class = "circembed_message"
  )
  expect_equal(coef(fit), wanted)
})

test_that("what cannot be fitted is refused, and what is doubtful is named", {
  set.seed(8)
  data <- simulated(cov_gaussian(0.3), 80)
  expect_refused(
    fit_cov_model(rough, data[1:2], rep(3, 80)), "data", "constant"
  )
  expect_refused(fit_cov_model(rough, data, I(2 * x) ~ x), "data", "constant")
  expect_refused(fit_cov_model(rough, data[1:4, ], v ~ x), "data", "too few")
  for (model in list(
    cov_space_time(rough, rough), cov_coregionalised(rough, diag(2))
  )) {
    expect_refused(fit_cov_model(model, data, "v"), "argument", "one variable")
  }
  expect_refused(fit_cov_model(rough, data, "v", nmax = 3), "argument")
  said <- function(...) toString(testthat::capture_warnings(fit_cov_model(...)))
  expect_match(said(rough, data, "v"), "bound, with `nugget` = 0")
  expect_match(said(rough, data, "v"), "cannot determine the range: `scale`")
  expect_match(said(cov_gaussian(), data, sin(3 * x) ~ 1), "not converge: `")
})
