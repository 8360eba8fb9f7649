test_that("any axes may be dense, whatever the symmetry of the model", {
  slanted <- matrix(c(2, 0.8, 0.3, 0.8, 1, -0.4, 0.3, -0.4, 1.5), 3)
  level <- slanted * matrix(c(1, 1, 0, 1, 1, 0, 0, 0, 1), 3)
  grid <- field_grid(c(5, 4, 3), spacing = c(1, 1.5, 0.7))
  for (metric in list(diag(3), level, slanted)) {
    one <- case("matern", nu = 1.2, scale = 0.6, metric = metric)
    for (dense in list("z", 1, c("x", "z"), 2:3, numeric())) {
      expect_law(one, grid, method_block(dense = dense))
    }
  }
  streets <- function(h) exp(-abs(h[, 1] + h[, 2]) - abs(h[, 3]))
  city <- list(model = cov_function(streets, "lag"), formula = streets)
  expect_law(city, field_grid(c(4, 3, 3)), method_block(dense = 2:3))
})

test_that("tori of odd and even sizes, masks and lone rows are right", {
  one <- case("spherical", scale = 3, metric = matrix(c(1, 0.5, 0.5, 1), 2))
  for (torus in c(11, 12)) {
    expect_law(one, field_grid(c(6, 4)), method_block(torus, "y"))
    expect_law(one, field_grid(c(6, 4)), method_block(c(torus, 9)))
  }
  expect_law(one, field_grid(c(1, 5)), "block")
  masked <- field_grid(c(6, 4), mask = 1:24 %% 5 > 0)
  z <- rfield(1, one$model, masked, method_block(dense = "x"))
  expect_equal(c(is.na(z)), 1:24 %% 5 == 0)
})

test_that("a thin grid is exact at a range far beyond its short axis", {
  grid <- field_grid(c(9, 8, 5), spacing = c(50, 50, 1))
  for (family in c("spherical", "gaussian")) {
    sampler <- expect_law(
      case(family, scale = 120), grid, method_block(dense = "z")
    )
    expect_match(summary(sampler)$details$blocks, "along x, y, by 5")
  }
  reservoir <- field_grid(c(100, 100, 30), spacing = c(50, 50, 1))
  about <- summary(field_sampler(cov_spherical(2000), reservoir))
  expect_equal(about$method, "block")
  expect_true(about$exact)
  expect_lt(about$bytes, 2e8)
})

test_that("the error of an indefinite embedding is what it adds", {
  one <- case("gaussian", scale = 5)
  grid <- field_grid(c(7, 4))
  small <- method_block(12, "y")
  expect_refused(
    field_sampler(one$model, grid, small), "inexact", "not positive"
  )
  sampler <- field_sampler(one$model, grid, small, approximate = TRUE)
  expect_gt(covariance_error(sampler), 1e-3)
  expect_equal(law_error(sampler, one$formula, grid), covariance_error(sampler))
})

test_that("a rounding error in the model does not give another field", {
  moved <- function(make, ...) {
    fields <- sapply(1 + 0:11 * 2^-48, function(nudge) {
      rfield(1, make(nudge), ..., seed = 1)
    })
    max(abs(fields - fields[, 1]))
  }
  thin <- field_grid(c(16, 16, 24), spacing = c(50, 50, 1))
  globe <- field_grid(c(72, 37), 5, c(0, -90), geometry = "sphere")
  square <- field_grid(c(16, 16))
  expect_lt(
    moved(function(x) cov_gaussian(90 * x), thin, method_block(dense = 3)), 1e-4
  )
  expect_lt(moved(function(x) cov_gaussian(4000 * x), globe, "block"), 1e-4)
  expect_lt(moved(function(x) {
    cov_coregionalised(cov_exponential(2), matrix(c(x, 1, 1, 1 / x), 2))
  }, square, "standard"), 1e-4)
  expect_lt(moved(function(x) {
    cov_space_time(cov_exponential(2), cov_gaussian(9 * x))
  }, square, "standard", times = 1:30), 1e-4)
})

test_that("fields do not depend on threads, vector paths or their number", {
  slanted <- cov_spherical(9, anisotropy = anisotropy(30, 0.5))
  samplers <- list(
    function() {
      field_sampler(multi_matern_case(3)$model, field_grid(c(90, 70)), "block")
    },
    function() {
      field_sampler(slanted, field_grid(c(200, 40)), method_block(dense = 2))
    },
    function() {
      field_sampler(
        product_sum_case()$model, field_grid(c(70, 60)), times = 1:9
      )
    }
  )
  for (make in samplers) {
    draw <- function(threads, simd, nsim) {
      with_options(
        list(circembed.threads = threads, circembed.simd = simd),
        utils::head(c(simulate(make(), nsim, seed = 1)), 8000)
      )
    }
    expect_identical(draw(2, TRUE, 1), draw(1, FALSE, 3))
  }
})

test_that("seeded noise is as white as given noise", {
  # Runs of frequencies and copies that shared a stream would be correlated.
  one <- cov_coregionalised(cov_exponential(1e-3), diag(3))
  for (method in c("block", "standard")) {
    z <- rfield(1, one, field_grid(c(128, 128)), method, seed = 1)
    waves <- apply(z[, , , 1], 3, function(x) Mod(stats::fft(x))^2) / 128^2
    expect_lt(max(abs(stats::cor(matrix(z, ncol = 3)) - diag(3))), 0.04)
    expect_lt(max(abs(stats::acf(c(waves), 2000, plot = FALSE)$acf[-1])), 0.08)
  }
})

test_that("settings that cannot work are refused", {
  model <- cov_exponential()
  grid <- field_grid(c(6, 5))
  refused <- function(method, kind, pattern, where = grid) {
    expect_refused(field_sampler(model, where, method), kind, pattern)
  }
  refused(method_block(dense = 1:2), "method", "1 to 3 axes")
  refused(method_block(dense = "time"), "argument", "x, y")
  refused(method_block(5, "y"), "torus", "at least 10")
  refused(method_block(c(12, 12), "y"), "argument", "torus")
  refused("block", "method", "1 to 3 axes", diag(2))
  expect_refused(method_block(dense = "depth"), "argument")
  expect_refused(field_sampler(variogram_fbm(0.5), grid, "block"), "method")
  sampler <- field_sampler(model, grid, method_block(dense = 2))
  for (change in list(
    list(slot = rep(1L, 5)), list(real = FALSE), list(sites = 4)
  )) {
    damaged <- replace(
      sampler, "tree", list(utils::modifyList(sampler$tree, change))
    )
    expect_refused(simulate(damaged), "damaged")
  }
})

test_that("no block with a dense axis costs less than the search assumes", {
  for (dim in list(c(2, 90), c(300, 300), c(60, 50, 4), c(40, 40, 40))) {
    problem <- new_problem(cov_exponential(500), field_grid(dim))
    blocks <- block_candidates(method_block(), problem)
    dense <- Filter(function(x) x$sites > 1, blocks)
    expect_gt(length(dense), 0)
    # Cheap blocks are listed late on purpose.
    least <- max(min(vapply(dense, `[[`, 0, "cost")), 1e8)
    for (rivals in list(auto_rivals(problem), fixed_rivals(problem))) {
      entry <- Find(function(x) x$method == "block", rivals)
      expect_gte(1.5 * least, entry$rank)
    }
  }
})

test_that("a wide factor drops its negligible entries, and is exact", {
  grid <- field_grid(c(4, 91))
  model <- cov_matern(1.5, 0.25)
  samplers <- lapply(1:2, function(threads) {
    with_options(
      list(circembed.threads = threads, circembed.simd = threads == 2),
      field_sampler(model, grid, method_block(16, dense = "y"))
    )
  })
  expect_identical(samplers[[1]], samplers[[2]])
  sampler <- samplers[[1]]
  expect_lt(length(sampler$tree$matrices), 9 * 91^2 / 2 / 2)
  wanted <- between(nodes_of(grid), formula = function(h) {
    t <- sqrt(rowSums(h^2)) / 0.25
    (1 + t) * exp(-t)
  })
  error <- max(abs(drawn_covariance(sampler) - wanted))
  expect_lt(error, covariance_error(sampler))
  expect_lt(covariance_error(sampler), 1e-11)
  sampler$tree$group[5] <- 23L
  expect_refused(simulate(sampler), "damaged")
})
