expect_conditional <- function(given, wanted, tolerance = 1e-8) {
  found <- predict(given, variance = TRUE)
  testthat::expect_lt(max(abs(c(found$mean) - wanted$mean)), 1e-8)
  testthat::expect_lt(
    max(abs(c(found$variance) - diag(wanted$covariance))), 1e-8
  )
  centre <- simulate(given, noise = numeric(noise_length(given)))
  testthat::expect_equal(c(centre), c(found$mean))
  error <- max(abs(drawn_covariance(given) - wanted$covariance))
  testthat::expect_lt(error, tolerance)
  error
}

test_that("data on nodes give the dense formula's law", {
  set.seed(1)
  for (dim in list(40, c(11, 8), c(9, 1), c(5, 4, 3))) {
    for (kriging in c("simple", "ordinary")) {
      axes <- length(dim)
      this <- case(
        "matern", 0.9, scale = 0.7, metric = random_metric(axes, 0.6)
      )
      this <- combine_cases(`+`, this, nugget_case(0.1))
      grid <- field_grid(dim, runif(axes, 0.5, 1), origin = 100)
      nodes <- nodes_of(grid)
      coords <- nodes[sample(nrow(nodes), 6), , drop = FALSE]
      values <- rnorm(6)
      error <- c(0, 0, 0, 0.2, 0.5, 0)
      sampler <- field_sampler(this$model, grid, "standard")
      given <- condition_on(sampler, coords, values, error, kriging)
      expect_true(is_exact(given))
      expect_conditional(given, dense_kriging(
        this$formula, nodes, coords, values, error, kriging == "ordinary"
      ))
    }
  }
})

test_that("scattered places and small grids are exact wherever the data lie", {
  set.seed(2)
  this <- combine_cases(`+`, case("exponential", scale = 3), nugget_case(0.2))
  coords <- rbind(c(1, 2), c(2.5, 0.3), c(-4, 9))
  for (where in list(
    rbind(matrix(runif(60, 0, 5), 30), c(1, 2)), field_grid(6:5)
  )) {
    for (kriging in c("simple", "ordinary")) {
      given <- condition_on(
        field_sampler(this$model, where), coords, 1:3, c(0, 0.1, 0), kriging
      )
      expect_true(is_exact(given))
      expect_conditional(given, dense_kriging(
        this$formula, nodes_of(where), coords, 1:3, c(0, 0.1, 0),
        kriging == "ordinary"
      ))
    }
  }
  one <- condition_on(
    field_sampler(this$model, square(4)), c(1, 2), 5, kriging = "ordinary"
  )
  expect_conditional(
    one,
    dense_kriging(this$formula, nodes_of(square(4)), cbind(1, 2), 5, 0, TRUE)
  )
})

test_that("data off the nodes of a large grid are close, and say how close", {
  set.seed(3)
  grid <- field_grid(c(40, 38))
  coords <- rbind(
    matrix(runif(24, 0, 37), 12), c(5, 5), c(5.1, 5), c(5.15, 5.1), c(-3.5, 20),
    c(90, 10)
  )
  values <- rnorm(17)
  this <- combine_cases(
    `+`, case("spherical", scale = 14, metric = w1), nugget_case(0.3)
  )
  given <- condition_on(
    field_sampler(this$model, grid), coords, values, kriging = "ordinary"
  )
  wanted <- dense_kriging(this$formula, nodes_of(grid), coords, values, 0, TRUE)
  rows <- c(seq(1, 1520, by = 13), 205:208)
  error <- max(
    abs(drawn_covariance(given, rows) - wanted$covariance[rows, ])
  ) / 1.3
  expect_lt(error, 5e-3)
  expect_gt(covariance_error(given), error / 2)
  expect_equal(c(predict(given)), wanted$mean)
  expect_equal(simulate(given)[6, 6, 1], values[13])
  expect_false(is_exact(given))
  expect_output(print(given), "16 data lie between nodes")
})

test_that("intrinsic models are conditioned too", {
  gamma <- function(h) -lag_length(h)^1.2 / 2
  grid <- field_grid(c(9, 7))
  sampler <- field_sampler(variogram_fbm(0.6), grid, "intrinsic")
  for (coords in list(
    rbind(c(2, 3), c(7, 1), c(5, 6)), rbind(c(2.5, 3), c(7, 1), c(9, 9))
  )) {
    expect_conditional(
      condition_on(sampler, coords, 1:3, kriging = "ordinary"),
      dense_kriging(gamma, nodes_of(grid), coords, 1:3, 0, TRUE)
    )
    expect_conditional(
      condition_on(sampler, coords, 1:3),
      dense_kriging(gamma, nodes_of(grid), rbind(0, coords), 0:3, 0, TRUE)
    )
  }
  large <- field_sampler(variogram_fbm(0.6), square(40))
  given <- condition_on(large, coords + 0.3, 1:3, kriging = "ordinary")
  expect_equal(
    drawn_covariance(given, diagonal = TRUE), c(predict(given, TRUE)$variance),
    tolerance = 1e-4
  )
})

test_that("a nugget passes through the data, and measurement error does not", {
  coords <- cbind(c(10, 30), c(20, 5))
  at_data <- function(model, ...) {
    given <- condition_on(
      field_sampler(model, square(50)), coords, c(3, -1), ...
    )
    apply(simulate(given, 200, seed = 1), 3, `[`, coords + 1)
  }
  model <- cov_exponential(3)
  expect_equal(at_data(model + cov_nugget(1)), matrix(c(3, -1), 2, 200))
  noisy <- at_data(model, error_variance = 1)
  expect_equal(rowMeans(noisy), c(1.5, -0.5), tolerance = 0.15)
  expect_equal(apply(noisy, 1, var), c(0.5, 0.5), tolerance = 0.25)
})

test_that("the sampler's mean is taken off the data", {
  trend <- function(x, y) 2 * x - y
  coords <- cbind(c(1.5, 4), c(2.25, 0))
  for (mean in list(trend, outer(0:5, 0:5, trend))) {
    sampler <- field_sampler(cov_exponential(), square(6), mean = mean)
    given <- condition_on(sampler, coords, trend(coords[, 1], coords[, 2]))
    expect_equal(predict(given)[, , 1], outer(0:5, 0:5, trend))
  }
  expect_refused(condition_on(sampler, cbind(c(1, 9), 1), 1:2), "data", "row 2")
})

test_that("meuse agrees with gstat", {
  skip_if_not_installed("gstat")
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  model <- gstat::vgm(0.59, "Sph", 897, nugget = 0.05)
  sampler <- field_sampler(model, cells, mean = 5.9)
  for (kriging in c("simple", "ordinary")) {
    theirs <- gstat::krige(
      log(zinc) ~ 1, ~ x + y, meuse, cells, model,
      beta = if (kriging == "simple") 5.9, debug.level = 0
    )
    given <- condition_on(sampler, meuse, log(meuse$zinc), kriging = kriging)
    ours <- lapply(predict(given, variance = TRUE), as.data.frame)
    expect_lt(max(abs(ours$mean$mean - theirs$var1.pred)), 1e-8)
    expect_lt(max(abs(ours$variance$variance - theirs$var1.var)), 1e-8)
  }
  skip_on_cran()
  some <- some_meuse_cells(cells)
  given <- condition_on(
    field_sampler(model, cells[some, ]), meuse, log(zinc) ~ 1,
    solver = from_stencils
  )
  drawn <- drawn_covariance(given, diagonal = TRUE)[given$where$rows]
  expect_lt(max(abs(drawn / theirs$var1.var[some] - 1)), 0.01)
})

test_that("coordinates come in many forms", {
  sampler <- field_sampler(cov_exponential(3), square(8, crs = "EPSG:28992"))
  table <- data.frame(zinc = c(3, 1), Y = c(2L, 6L), X = c(1L, 4L))
  expected <- predict(condition_on(sampler, cbind(c(1, 4), c(2, 6)), c(3, 1)))
  expect_equal(predict(condition_on(sampler, table, "zinc")), expected)
  skip_if_not_installed("tibble")
  table <- tibble::as_tibble(table)
  expect_equal(predict(condition_on(sampler, table, table["zinc"])), expected)
  skip_if_not_installed("sf")
  in_crs <- function(crs) sf::st_as_sf(table, coords = c("X", "Y"), crs = crs)
  expect_equal(predict(condition_on(sampler, in_crs(28992), "zinc")), expected)
  expect_refused(
    condition_on(sampler, in_crs(32631), "zinc"), "data", "UTM zone 31N"
  )
  expect_refused(
    condition_on(sampler, in_crs(4326), "zinc"), "data", "longitude"
  )
})

test_that("bad data are refused with their rows", {
  sampler <- field_sampler(cov_exponential(3), square(8))
  coords <- cbind(c(1, 2, 1), c(1, 5, 1))
  expect_refused(condition_on(sampler, coords, c(1, NaN, 1)), "data", "row 2")
  expect_refused(
    condition_on(sampler, replace(coords, 6, NA), 1:3), "data", "row 3"
  )
  expect_refused(condition_on(sampler, coords, 1:3), "data", "rows 1, 3")
  expect_refused(condition_on(sampler, coords, 1:2), "argument", "`values`")
  expect_refused(
    condition_on(sampler, cbind(coords, 1), 1:3), "argument", "`coords`"
  )
  expect_refused(
    condition_on(sampler, data.frame(lon = 1, lat = 2), 1), "data", "longitude"
  )
  expect_equal(simulate(condition_on(sampler, coords, c(4, 0, 4)))[2, 2, 1], 4)
  given <- condition_on(sampler, coords, 1:3, error_variance = 0.1)
  expect_refused(
    condition_on(given, c(3, 3), 1, kriging = "ordinary"), "argument", "already"
  )
  expect_refused(predict(sampler), "argument", "condition_on")
  smooth <- field_sampler(cov_gaussian(50), square(8))
  expect_refused(
    condition_on(smooth, cbind(0:7, 0), sin(1:8 * 9)), "data", "singular"
  )
})

test_that("an error that kriging magnifies is counted, or refused", {
  # Two close data give a smooth field its slope, with large weights.
  this <- case("gaussian", scale = 6)
  grid <- field_grid(16)
  coords <- cbind(c(0, 1, 2))
  sampler <- field_sampler(
    this$model, grid, method_standard(36), approximate = TRUE
  )
  given <- condition_on(sampler, coords, 1:3)
  wanted <- dense_kriging(this$formula, nodes_of(grid), coords, 1:3)
  truth <- max(abs(drawn_covariance(given) - wanted$covariance))
  expect_gt(truth, 10 * covariance_error(sampler))
  expect_gte(covariance_error(given), truth)

  # Where the sampler was exact, a tighter one takes its place.
  loose <- field_sampler(this$model, grid, method_standard(36), tol = 1e-3)
  given <- condition_on(loose, coords, 1:3)
  expect_lt(max(abs(drawn_covariance(given) - wanted$covariance)), 1e-3)
  crowded <- cbind(0:5 / 2)
  expect_refused(
    condition_on(field_sampler(this$model, cbind(0:30)), crowded, numeric(6)),
    "inexact", "magnifies"
  )
})
