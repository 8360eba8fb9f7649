# Points that are the nodes of a lattice are drawn as a grid.

set.seed(1)
nodes <- as.matrix(expand.grid(x = 3 + 0.1 * 1:14, y = 0.3 * 1:11))
shuffled <- unname(nodes[sample(154), ])
this <- case("exponential", scale = 0.1, metric = w1)

test_that("they have the model's law, in their own order and shape", {
  for (points in list(shuffled, shuffled[-(1:9), ], cbind(1:40 / 7))) {
    own <- if (ncol(points) == 2) this else case("exponential", scale = 0.5)
    sampler <- field_sampler(own$model, points, "standard")
    wanted <- between(own$formula, points)
    expect_lt(max(abs(drawn_covariance(sampler) - wanted)), 1e-10)
    expect_equal(dim(simulate(sampler, 3)), c(nrow(points), 3))
  }
})

test_that("so they do with a mask, an anchor, variables, times and data", {
  masked <- field_sampler(this$model, shuffled, mask = 1:154 > 4, mean = 1:154)
  expect_equal(c(centre_of(masked)), c(rep(NA, 4), 5:154))
  power <- field_sampler(variogram_fbm(0.5), shuffled, "intrinsic")
  expect_equal(simulate(power)[1], 0)
  expect_semivariogram(power, function(h) lag_length(h) / 2, shuffled)
  few <- shuffled[shuffled[, 1] < 3.45 & shuffled[, 2] < 1, ]
  for (request in list(
    list(cov_multi_matern(c(0.5, 1), 0.2, correlation = 0.5), few),
    list(cov_gneiting(cov_exponential(0.2)), few, times = 1:3)
  )) {
    laws <- lapply(c("auto", "cholesky"), function(method) {
      drawn_covariance(do.call(field_sampler, c(request, method)))
    })
    expect_lt(max(abs(laws[[1]] - laws[[2]])), 1e-10)
  }
  data <- cbind(c(3.33, 4), c(1, 0.6))
  given <- condition_on(field_sampler(this$model, shuffled), data, 1:2)
  wanted <- dense_kriging(this$formula, shuffled, data, 1:2)
  expect_lt(max(abs(drawn_covariance(given) - wanted$covariance)), 1e-10)
})

test_that("a large lattice is exact in any class", {
  need("sf", "spatstat.geom")
  large <- as.matrix(expand.grid(x = 1:120, y = 1:120))
  for (points in list(
    large, sf::st_as_sf(data.frame(large), coords = 1:2),
    spatstat.geom::ppp(large[, 1], large[, 2], c(0, 121), c(0, 121))
  )) {
    sampler <- field_sampler(cov_exponential(5), points)
    expect_true(is_exact(sampler))
    shape <- if (is.data.frame(points)) c(120, 120) else 14400
    expect_equal(dim(simulate(sampler)), c(shape, 1))
  }
})

test_that("points that are slightly off their nodes are not moved", {
  off <- replace(shuffled, 7, shuffled[7] + 1e-5)
  expect_equal(summary(expect_law(this, off))$method, "cholesky")
  expect_refused(field_sampler(this$model, off, "standard"), "method")
})
