on_sphere <- function(...) field_grid(..., geometry = "sphere")
# Both poles, and the date line twice.
globe <- on_sphere(c(13, 7), 30, c(-180, -90))
smooth <- list(
  model = cov_matern(2.5, 9000, 2) + cov_nugget(0.1),
  formula = function(a, b) {
    h <- chord(a, b)
    2 * matern_formula(h / 9000, 2.5) + 0.1 * (h == 0)
  }
)

test_that("global grids are exact, at the poles and across the date line", {
  for (where in list(
    globe, on_sphere(c(9, 6), c(40, 30), c(20, -75)), on_sphere(c(9, 2), 48, 0)
  )) {
    for (method in c("block", "cholesky")) {
      sampler <- field_sampler(smooth$model, where, method)
      expect_values_law(sampler, smooth$formula, values_of(where))
    }
  }
  z <- rfield(1, smooth$model, globe, "block")[, , 1]
  expect_identical(z[1, ], z[13, ])
  expect_identical(z[, c(1, 7)], z[rep(1, 13), c(1, 7)])
  degree <- on_sphere(c(360, 181), 1, c(-180, -90))
  for (model in list(
    cov_gaussian(8000), cov_spherical(300), cov_bessel(0.5, 200)
  )) {
    about <- summary(field_sampler(model, degree))
    expect_equal(
      about[c("method", "exact")], list(method = "block", exact = TRUE)
    )
  }
})

test_that("regional rasters and points are exact", {
  short <- function(a, b) exp(-chord(a, b) / 100)
  for (spacing in c(0.5, 0.71234)) {
    region <- on_sphere(c(9, 6), spacing, c(178, 60))
    sampler <- field_sampler(cov_exponential(100), region, "block")
    expect_values_law(sampler, short, values_of(region))
  }
  # A long range needs the whole circle.
  region <- on_sphere(c(5, 3), 6, c(170, 78))
  sampler <- field_sampler(smooth$model, region, "block")
  expect_values_law(sampler, smooth$formula, values_of(region))
  points <- cbind(
    c(179.5, -179.5, 180, -180, 0, 77, 350, -10),
    c(0, 0, 5, 5, 90, 90, -89, -89)
  )
  sampler <- field_sampler(smooth$model, points, geometry = "sphere")
  expect_values_law(sampler, smooth$formula, points)
})

test_that("variables, time and power models are exact there too", {
  small <- on_sphere(c(7, 4), 60, c(-180, -90))
  for (one in list(
    coregionalised_case(chord, 2000), multi_matern_case(3000, chord)
  )) {
    for (method in c("auto", "block")) {
      sampler <- field_sampler(one$model, small, method)
      expect_values_law(sampler, one$formula, values_of(small, 1:2))
    }
  }
  for (one in list(product_sum_case(1000, chord), gneiting_case(3000, chord))) {
    for (method in c("auto", "block")) {
      sampler <- field_sampler(one$model, small, method, times = 1:3)
      expect_values_law(sampler, one$formula, values_of(small, 1:3))
    }
  }
  drawn <- drawn_covariance(
    field_sampler(variogram_fbm(0.9, 1e4), globe, "block")
  )
  wanted <- among(function(a, b) (chord(a, b) / 1e4)^1.8, values_of(globe))
  expect_equal(
    outer(diag(drawn), diag(drawn), `+`) - 2 * drawn, wanted, tolerance = 1e-10
  )
})

test_that("neighbours state their error on a patch of the sphere", {
  set.seed(1)
  points <- cbind(stats::runif(150, 175, 185), stats::runif(150, -50, -42))
  sampler <- field_sampler(
    cov_exponential(300), points, method_neighbours(block = 4, nodes = 600),
    geometry = "sphere"
  )
  wanted <- among(function(a, b) exp(-chord(a, b) / 300), points)
  expect_lt(max(abs(drawn_covariance(sampler) - wanted)), stated_limit(sampler))
  expect_lt(covariance_error(sampler), 0.02)
  # One meridian has no axis to transform, so a long one is left to neighbours.
  model <- cov_exponential(50)
  meridian <- on_sphere(c(1, 40), 0.1)
  problem <- new_problem(model, meridian, approximate = TRUE)
  entries <- auto_points_list(problem, most_dense = 10)
  expect_equal(vapply(entries, `[[`, "", "method"), "neighbours")
  far <- field_sampler(model, meridian, "neighbours")
  expect_equal(summary(far)$method, "neighbours")
})

test_that("longitude and latitude need a geometry, and then are read by name", {
  model <- cov_exponential(500)
  table <- data.frame(lat = c(50, 51, 55), depth = 1:3, lon = c(4, 9, 5))
  expect_refused(
    field_sampler(model, table[-2]), "data", "\"sphere\".*\"plane\""
  )
  sampler <- expect_silent(field_sampler(model, table, geometry = "sphere"))
  at <- as.matrix(table[c(3, 1)])
  expect_values_law(sampler, function(a, b) exp(-chord(a, b) / 500), at)
  expect_equal(as.data.frame(simulate(sampler))[1:2], table[c(3, 1)])
  flat <- field_sampler(model, table[-2], geometry = "plane")
  expect_lt(law_error(flat, function(h) exp(-lag_length(h) / 500), at), 1e-10)
  expect_true(is_exact(condition_on(flat, table[1, ], "depth")))
  need("terra")
  need("sf")
  raster <- terra::rast(ncols = 12, nrows = 6, vals = 1:72)
  expect_refused(field_sampler(model, raster), "data", "\"sphere\".*\"plane\"")
  centre <- centre_of(
    field_sampler(model, raster, mean = raster, geometry = "sphere")
  )
  expect_true(terra::compareGeom(terra::rast(centre), raster))
  expect_equal(c(terra::values(terra::rast(centre))), 1:72)
  # The same map, with longitudes from 0.
  turned <- on_sphere(c(12, 6), 30, c(15, -75))
  expect_equal(
    c(centre_of(field_sampler(model, turned, mean = raster))),
    c(centre[c(7:12, 1:6), , ])
  )
  expect_true(sf::st_is_longlat(sf::st_as_sf(rfield(1, model, turned))))
  projected <- sf::st_as_sf(table, coords = c("lon", "lat"), crs = 28992)
  expect_refused(
    field_sampler(model, projected, geometry = "sphere"), "data", "projected"
  )
})

test_that("what cannot be on the sphere is refused, with the bound", {
  refused <- function(model, kind, pattern, where = globe, ...) {
    expect_refused(
      field_sampler(model, where, ..., geometry = "sphere"), kind, pattern
    )
  }
  model <- cov_exponential()
  refused(cov_bessel(0), "dimension", "sphere.*3 dimensions.*at most 2")
  refused(
    cov_exponential(anisotropy = anisotropy(30, 0.5)), "dimension", "direction"
  )
  refused(cov_separable(model, model), "dimension", "direction")
  refused(cov_gneiting(), "dimension", "sphere.*1.5", times = 1:2)
  refused(
    cov_multi_matern(c(0.5, 2.5), 1, 1, 0.72), "dimension", "at most 0.707"
  )
  refused(model, "data", "latitude 95.*row 2.*-90 to 90", cbind(1:2, c(0, 95)))
  refused(model, "data", "latitude 100", field_grid(c(3, 11), 10))
  refused(model, "dimension", "2 coordinates", field_grid(c(3, 3, 3)))
  refused(model, "method", "On the sphere, use.*block", method = "standard")
  sampler <- field_sampler(model, globe)
  expect_refused(condition_on(sampler, cbind(0, -91), 1), "data", "-90 to 90")
  expect_refused(
    empirical_variogram(simulate(sampler), azimuth = 0), "argument", "sphere"
  )
  expect_refused(rlgcp(1, sampler), "argument", "flat space")
  expect_refused(field_grid(3, geometry = "globe"), "argument", "sphere")
})
