# Values with many digits are those of RandomFields 3.3.14.

test_that("a term of one variable is shared by all the variables of a sum", {
  at_zero <- function(model) RFcov(model, 0)[1, , ]
  pair <- matrix(c(1, 0.961912373, 0.961912373, 1), 2)
  expect_equal(at_zero(RMparswm(1:2) + RMnugget(var = 4)), pair + 4)
  expect_equal(at_zero(RMnugget(var = 4) + RMparswm(1:2)), pair + 4)
  expect_equal(at_zero(RMparswm(1:2) + RMexp()), pair + 1)
  expect_equal(at_zero(RMparswm(1:2) * RMnugget(var = 4)), pair * 4)
  expect_equal(
    at_zero(RMparswm(1:2) + RMnugget(var = 4, vdim = 2)), pair + diag(4, 2)
  )
  independent <- RMbiwm(nu = c(1, 1, 1), c = c(1, 0, 1))
  model <- independent + RMnugget(var = 4)
  # As saved by a version in which each variable had its own nugget.
  model$translated <- (independent + RMnugget(var = 4, vdim = 2))$translated
  z <- RFsimulate(model, 1:2, n = 1e4, seed = 1, spConform = FALSE)
  expect_lt(abs(cov(z[1, 1, ], z[1, 2, ]) - 4), 0.3)
})

test_that("sums and products take their arguments cut short", {
  expect_equal(RFcov(RMplus(RMexp(), RMgauss(), s = 3), 1), 1.611370627)
  expect_equal(RFcov(RMplus(C0 = RMexp(), RMgauss(), v = 3), 1), 6 * exp(-1))
  expect_equal(RFcov(RMplus(RMexp(), RMexp(), A = matrix(2)), 1), 2 * exp(-2))
  expect_equal(RFcov(RMmult(RMexp(), RMgauss(), sc = 2), 1), exp(-0.75))
  expect_equal(RFcov(RMmult(RMexp(), RMexp(), p = 2), cbind(5, 1)), exp(-2))
  expect_equal(RFcov(RMmult(first = RMexp(), 3), 1), 3 * exp(-1))
  expect_refused(RMplus(RMexp(), sclae = 3), "argument", "sclae")
  expect_refused(RMmult(RMexp(), s = 3, scale = 2), "argument", "twice")
})

test_that("RMbiwm() inverts each nu, and then takes their mean", {
  model <- function(nu, notinvnu) {
    RMbiwm(nu, 1.2, cdiag = 1:2, rhored = 0.5, notinvnu = notinvnu)
  }
  values <- RFcov(model(c(0.5, 2), FALSE), cbind(0.7, 0))[1, , ]
  expect_equal(diag(values), c(0.6879522231, 0.9931706076))
  # That of RandomFields for nudiag = c(2, 0.5) and notinvnu = TRUE.
  expect_equal(values[2, 1], 0.3985158528)
})

test_that("the parts of RMnsst() see space alone, and time alone", {
  lags <- expand.grid(x = 1:2, y = 1:2, t = 1:2)
  values <- function(phi, psi) {
    c(RFcov(RMnsst(phi, psi, 2), 1:2, 1:2, T = 1:2))
  }
  gneiting <- function(distance, psi) exp(-distance / sqrt(1 + psi)) / (1 + psi)
  for (phi in list(RMexp(proj = 1), RMplus(RMexp(proj = 1), Aniso = diag(2)))) {
    expect_equal(values(phi, RMexp()), gneiting(lags$x, 1 - exp(-lags$t)))
    expect_equal(values(phi, RMfbm(1)), gneiting(lags$x, lags$t))
  }
  expect_equal(
    values(RMexp(Aniso = diag(2:1)), RMfbm(1, proj = 1)),
    gneiting(sqrt(4 * lags$x^2 + lags$y^2), lags$t)
  )
  expect_equal(values(RMexp(), RMexp(Aniso = matrix(2)))[1], 0.19037963833)
  expect_output(print(RMnsst(RMexp(proj = 2), RMexp(), 2)), "3\\s+axes")
  expect_refused(values(RMexp(proj = 3), RMexp()), "argument", "proj")
  expect_refused(values(RMexp(), RMfbm(1, proj = 2)), "argument", "proj")
  expect_refused(values(RMspheric(), RMexp()), "argument", "mixture")
  expect_refused(values(RMexp() + 1, RMexp()), "argument", "`phi`")
  expect_refused(values(RMexp(), RMparswm(1:2)), "argument", "`psi`")
})

test_that("repeated places have a nugget each, if they are allowed", {
  x <- c(1, 1, 2, 4)
  smooth <- exp(-abs(outer(x, x, `-`)))
  allowed <- function(model, ...) {
    RFcovmatrix(model, ..., allow_duplicated_locations = TRUE)
  }
  noisy <- RMexp() + RMnugget(var = 3)
  expect_equal(allowed(noisy, x), smooth + diag(3, 4))
  expect_equal(allowed(noisy, distances = dist(x), dim = 1), allowed(noisy, x))
  expect_equal(allowed(RMexp() * RMnugget(), x), diag(4))
  expect_equal(allowed(RMnugget(vdim = 2), x), diag(8))
  expect_equal(allowed(RMnugget(), x, T = 1:2), diag(8))
  shared <- smooth + 3 * outer(x, x, `==`)
  expect_equal(RFcovmatrix(noisy, x), shared)
  expect_equal(allowed(RMexp() + RMnugget(var = 3, Aniso = diag(1)), x), shared)
  expect_refused(allowed(RMexp() + cov_nugget(), x), "argument", "RMnugget")
})

test_that("distances are one for each pair, or a matrix of lags", {
  pairs <- dist(c(0, 1, 3))
  expect_equal(
    RFcov(RMexp(), distances = cbind(1:2, 1:2), dim = 2), exp(-sqrt(2) * 1:2)
  )
  matrix_of <- function(model, ...) RFcovmatrix(model, ..., dim = 2)
  expect_refused(
    matrix_of(RMexp(), distances = as.matrix(dist(1:6))), "argument", "as.dist"
  )
  expect_refused(
    matrix_of(RMexp(proj = 2), distances = pairs), "argument", "coordinates"
  )
  expect_refused(
    matrix_of(RMexp(), distances = pairs, T = 1:2), "argument", "coordinates"
  )
  expect_refused(matrix_of(RMexp(), 1:4), "argument", "`dim`")
})

test_that("a model can be added to a plot", {
  drawn <- function(add, model) {
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    grDevices::dev.control("enable")
    plot(RMexp(), xlim = c(0, 3))
    add(model)
    steps <- grDevices::recordPlot()[[1]]
    steps[[length(steps)]][[2]][[2]]
  }
  for (add in list(lines, points)) {
    curve <- drawn(add, RMgauss(2) + 1)
    expect_gt(max(curve$x), 3)
    expect_equal(curve$y, 2 * exp(-curve$x^2))
  }
  curve <- drawn(lines, RMfbm(1, Aniso = diag(2:1)))
  expect_equal(curve$y, 2 * curve$x)
  curve <- drawn(lines, RMnsst(RMexp(), RMfbm(1), 2))
  expect_equal(curve$y, exp(-curve$x))
  expect_refused(drawn(lines, RMparswm(1:2)), "argument", "plot")
})
