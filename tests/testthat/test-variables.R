grid <- field_grid(c(6, 5), spacing = c(1, 1.5))
points <- cbind(sin(1:14), cos(2.5 * 1:14))[c(1:14, 3), ] * 3

test_that("a coregionalised model is exact by any method, at any range", {
  one <- coregionalised_case()
  for (method in c("auto", "split", "cholesky", "block")) {
    sampler <- field_sampler(one$model, grid, method)
    expect_values_law(sampler, one$formula, values_of(grid, 1:2))
  }
  for (where in list(points, field_grid(9), field_grid(c(3, 2, 3)))) {
    sampler <- field_sampler(one$model, where)
    expect_values_law(sampler, one$formula, values_of(where, 1:2), "mixed")
  }
  large <- field_sampler(one$model, field_grid(c(300, 300)))
  expect_true(is_exact(large))
  expect_match(toString(summary(large)$details$terms), "2 x multilevel")
  expect_false(is_exact(field_sampler(one$model, points, "bands")))
})

test_that("the multivariate Matern is exact on grids and points", {
  one <- multi_matern_case()
  for (method in list("auto", "block", method_block(dense = "x"), "eigen")) {
    sampler <- field_sampler(one$model, grid, method)
    expect_values_law(sampler, one$formula, values_of(grid, 1:2))
  }
  expect_values_law(
    field_sampler(one$model, points), one$formula, values_of(points, 1:2)
  )
  for (where in list(field_grid(20), field_grid(c(3, 4, 2), spacing = 2))) {
    sampler <- field_sampler(one$model, where, "block")
    expect_values_law(sampler, one$formula, values_of(where, 1:2))
  }
})

test_that("so it is with a long range, a slant and a nugget", {
  metric <- matrix(c(1, 0.4, 0.4, 1), 2)
  slanted <- function(a, b) lag_length(space_lag(a, b), metric)
  nugget <- matrix(c(0.3, 0.1, 0.1, 0.2), 2, dimnames = two_names)
  where <- field_grid(c(9, 8))
  for (one in list(
    multi_matern_case(40),
    multi_matern_case(40, slanted, anisotropy = anisotropy(metric = metric))
  )) {
    model <- one$model + cov_coregionalised(cov_nugget(), nugget)
    expect_values_law(field_sampler(model, where, "split"), function(a, b) {
      one$formula(a, b) + nugget[pair_of(a, b)] * (space_distance(a, b) == 0)
    }, values_of(where, 1:2))
  }
  long <- field_sampler(multi_matern_case(200)$model, field_grid(c(80, 80)))
  expect_equal(
    summary(long)[c("method", "exact")], list(method = "split", exact = TRUE)
  )
})

test_that("its defaults are the parsimonious model, of any number of variables",
  {
  nu <- c(u = 0.5, v = 1, w = 2.5)
  rho <- matrix(c(1, 0.3, 0, 0.3, 1, -0.5, 0, -0.5, 1), 3)
  model <- cov_multi_matern(nu, 0.8, c(w = 9, u = 1, v = 4), rho)
  expect_values_law(field_sampler(model, grid, "block"), function(a, b) {
    pair <- pair_of(a, b)
    rho[pair] * pair[, 1] * pair[, 2] * matern_formula(
      space_distance(a, b) / 0.8, (nu[pair[, 1]] + nu[pair[, 2]]) / 2
    )
  }, values_of(grid, 1:3))
  expect_equal(summary(model)$variance, c(u = 1, v = 4, w = 9))
  alike <- cov_multi_matern(c(1, 1), 1e4, correlation = 0.99)
  expect_equal(summary(field_sampler(alike, grid))$method, "mixed")
})

test_that("many points of several variables are drawn within the stated error",
  {
  set.seed(1)
  one <- multi_matern_case(0.1)
  where <- matrix(stats::runif(500), 250)
  sampler <- field_sampler(one$model, where, "neighbours")
  wanted <- among(one$formula, values_of(where, 1:2))
  error <- max(
    abs(drawn_covariance(sampler) - wanted) / tcrossprod(sqrt(diag(wanted)))
  )
  expect_lt(error, stated_limit(sampler))
  expect_lt(covariance_error(sampler), 0.03)
})

test_that("the valid correlations are those of Gneiting, Kleiber and Schlather",
  {
  # With one scale and the mean smoothness, their equation (7).
  bound <- function(d) {
    share <- function(nu) gamma(nu + d / 2) / gamma(nu)
    sqrt(share(0.5) * share(2.5)) / share(1.5)
  }
  make <- function(rho) cov_multi_matern(c(0.5, 2.5), correlation = rho)
  for (d in 2:3) {
    where <- field_grid(rep(2, d))
    expect_true(is_exact(field_sampler(make(-bound(d)), where)))
    expect_refused(
      field_sampler(make(bound(d) + 1e-6), where), "dimension",
      paste("at most", signif(bound(d), 6))
    )
  }
  expect_refused(
    make(0.9), "not_covariance", paste("at most", signif(bound(1), 6))
  )
  expect_refused(
    cov_multi_matern(matrix(c(1, 0.8, 0.8, 1), 2), correlation = 0.1),
    "not_covariance", "at least the mean of its two variables', 1"
  )
  # The worst frequency is neither 0 nor infinite here.
  nu <- matrix(c(1, 1.3, 1.3, 1), 2)
  scale <- matrix(c(1, 0.2, 0.2, 0.5), 2)
  density <- function(w, i) {
    gamma(nu[i] + 0.5) / gamma(nu[i]) * scale[i] *
      (1 + (scale[i] * w)^2)^(-nu[i] - 0.5)
  }
  w <- exp(seq(-5, 9, length.out = 1e5))
  most <- sqrt(min(density(w, 1) * density(w, 4) / density(w, 2)^2))
  expect_equal(
    summary(cov_multi_matern(nu, scale, 1, 0.9999 * most))$dimensions, 1
  )
  expect_refused(
    cov_multi_matern(nu, scale, 1, 1.0001 * most), "not_covariance"
  )
  expect_refused(
    cov_multi_matern(1:3, correlation = -0.6), "not_covariance",
    "eigenvalue -0.2"
  )
})

test_that("sills that are not semidefinite are refused, with the bound", {
  make <- function(...) cov_coregionalised(cov_exponential(), matrix(c(...), 2))
  expect_refused(
    make(1, 2.5, 2.5, 4), "not_covariance", "is 2.5.*at most 2 in size"
  )
  expect_refused(make(1, 0, 0, -1), "not_covariance", "var2 is -1")
  expect_refused(make(1, 0.5, 0.4, 1), "argument", "symmetric")
  expect_refused(
    field_sampler(make(1, 0, 0, 0), grid), "argument", "var2 the variance 0"
  )
  expect_refused(
    cov_coregionalised(list(cov_nugget()), list(1, 1)), "argument", "one length"
  )
  expect_refused(
    cov_coregionalised(variogram_fbm(0.5), diag(2)), "argument", "sill"
  )
})

test_that("models of several variables combine by name", {
  sill <- matrix(c(1, 0.5, 0.5, 4), 2, dimnames = two_names)
  first <- cov_coregionalised(cov_exponential(), sill)
  second <- cov_coregionalised(cov_gaussian(), sill[2:1, 2:1])
  h <- c(0, 0.5, 2)
  shaped <- function(values, sill) {
    array(values %o% sill, c(3, 2, 2), c(list(NULL), two_names))
  }
  expect_equal(
    covariance(first + 2 * second, h), shaped(exp(-h) + 2 * exp(-h^2), sill)
  )
  expect_equal(covariance(first * second, h), shaped(exp(-h - h^2), sill^2))
  expect_equal(
    semivariogram(cov_gaussian() * first, h), shaped(1 - exp(-h - h^2), sill)
  )
  expect_refused(first + cov_nugget(), "argument", "matrix of sills")
  other <- cov_multi_matern(c(a = 1, c = 2))
  expect_refused(first + other, "argument", "same variables")
  expect_named(summary(cov_multi_matern(1:2) + first)$variance, c("a", "b"))
  expect_refused(first * cov_gneiting(), "argument", "several variables")
  for (f in list(cov_separable, function(x) circulant_embedding(x, grid))) {
    expect_refused(f(first), "argument", "one variable")
  }
})

test_that("a gstat object has its variograms and cross-variograms", {
  need("gstat")
  model <- function(sill, nugget) {
    gstat::vgm(sill, "Mat", 3, nugget, anis = c(30, 0.5), kappa = 1.5)
  }
  data <- data.frame(x = 1:3, y = 1:3, z = 1:3)
  g <- gstat::gstat(NULL, "log.a", z ~ 1, ~ x + y, data, model = model(1, 0.2))
  g <- gstat::gstat(g, "b", z ~ 1, ~ x + y, data, model = model(4, 0.1))
  expect_refused(as_cov_model(g), "argument", "log.a.b.*fit.lmc")
  crossed <- function(sill) {
    gstat::gstat(g, c("log.a", "b"), model = model(sill, 0))
  }
  h <- c(0.5, 2, 7)
  values <- semivariogram(crossed(-1.5), cbind(h, 0))
  for (pair in list(c("log.a", "log.a"), c("log.a", "b"), c("b", "b"))) {
    own <- crossed(-1.5)$model[[paste(unique(pair), collapse = ".")]]
    expect_equal(
      values[, pair[1], pair[2]],
      gstat::variogramLine(own, dist_vector = h)$gamma
    )
  }
  expect_refused(as_cov_model(crossed(3)), "not_covariance", "at most 2")
})

test_that("each variable may have its own mean, in any form", {
  model <- multi_matern_case()$model
  centre <- function(mean, where = grid) {
    c(centre_of(field_sampler(model, where, mean = mean)))
  }
  x <- nodes_of(grid)[, 1]
  expect_equal(centre(c(b = 5, a = 2)), rep(c(2, 5), each = 30))
  expect_equal(centre(x), c(x, x))
  expect_equal(centre(list(b = function(x, y) x, a = 1)), c(rep(1, 30), x))
  expect_equal(centre(array(1:60, c(6, 5, 2))), 1:60)
  expect_equal(centre(cbind(b = x, a = 1)), c(rep(1, 30), x))
  table <- data.frame(x = c(0, 1, 5), y = c(0, 3, 1), p = 1:3, q = 4:6)
  expect_equal(centre(list(a = "q", b = "p"), table), c(4:6, 1:3))
  expect_equal(centre(c(a = "q", b = "p"), table), c(4:6, 1:3))
  expect_refused(centre(c(a = 1, c = 2)), "data", "`c`.*matches no variable")
  expect_refused(centre(list(a = 1)), "argument", "nothing for b")
  need("terra")
  raster <- terra::rast(position_field(grid, 2))
  raster[[1]] <- -raster[[1]]
  names(raster) <- c("b", "a")
  expect_equal(centre(raster), c(position_field(grid) %o% c(1, -1)))
})
