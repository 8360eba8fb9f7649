test_that("conjugate gradients give the dense formula's law", {
  set.seed(1)
  drifts <- list(
    "z ~ 0" = NULL, "z ~ 1" = function(x) matrix(1, nrow(x)),
    "z ~ x" = function(x) cbind(1, x[, 1])
  )
  trials <- expand.grid(
    axes = 1:3, layout = c("on", "between", "scattered"), nugget = c(0, 0.1)
  )
  for (trial in asplit(cbind(as.matrix(data.matrix(trials)), 0:17 %/% 2), 1)) {
    axes <- trial[[1]]
    this <- case("exponential", scale = 1.5, metric = random_metric(axes, 0.6))
    if (trial[[3]] > 0) {
      this <- combine_cases(`+`, this, nugget_case(trial[[3]]))
    }
    where <- field_grid(list(50, c(9, 8), c(5, 4, 3))[[axes]])
    coords <- nodes_of(where)[sample(50, 20), , drop = FALSE]
    if (trial[[2]] > 1) {
      coords[-(1:4), ] <- coords[-(1:4), ] + runif(16 * axes, -0.5, 0.5)
    }
    method <- "auto"
    if (trial[[2]] == 3) {
      where <- rbind(nodes_of(where), coords[5, ] + 0.01)
      method <- method_neighbours(nodes = c(350, 350, 1000)[axes])
    }
    data <- cbind(stats::setNames(data.frame(coords), c("x", "y", "w")[1:axes]))
    data$z <- rnorm(20)
    error <- sample(c(0, 0, 0.2), 20, TRUE)
    drift <- trial[[4]] %% 3 + 1
    given <- condition_on(
      field_sampler(this$model, where, method), data,
      stats::as.formula(names(drifts)[drift]), error,
      columns = names(data)[1:axes], solver = "iterative"
    )
    wanted <- dense_kriging(
      this$formula, nodes_of(where), coords, data$z, error,
      drift = drifts[[drift]]
    )
    expect_lt(max(abs(c(centre_of(given)) - wanted$mean)), 1e-8)
    error <- max(abs(drawn_covariance(given) - wanted$covariance))
    expect_lt(error / (1 + trial[[3]]), covariance_error(given) + 1e-13)
    expect_lt(error, if (trial[[2]] == 1) 1e-10 else 0.02)
    expect_equal(is_exact(given), trial[[2]] == 1)
  }
})

test_that("an intrinsic field is conditioned alike by both solvers", {
  set.seed(2)
  sampler <- field_sampler(variogram_fbm(0.4), square(8, mask = 1:64 != 30))
  on <- nodes_of(square(8))[sample(2:64, 12), ]
  for (coords in list(on, on + runif(24))) {
    for (kriging in c("simple", "ordinary")) {
      given <- lapply(c("dense", "iterative"), function(solver) {
        condition_on(sampler, coords, 1:12, kriging = kriging, solver = solver)
      })
      expect_equal(predict(given[[2]]), predict(given[[1]]))
      laws <- lapply(given, drawn_covariance)
      unit <- semivariogram(variogram_fbm(0.4), cbind(7, 7))
      expect_lt(
        max(abs(laws[[2]] - laws[[1]]), na.rm = TRUE) / unit,
        covariance_error(given[[2]]) + 1e-13
      )
    }
  }
})

test_that("very many data give the mean to 1e-4, and about the variance", {
  skip_on_cran()
  set.seed(3)
  this <- case("matern", 0.8, scale = 6, metric = w1)
  grid <- square(64)
  nodes <- nodes_of(grid)
  some <- sample(4096, 300)
  scattered <- point_sets(800, 2)$uniform * 63
  for (coords in list(nodes[sample(4096, 800), ], scattered)) {
    z <- c(rfield(1, this$model, coords, method = "cholesky")) + 3
    given <- condition_on(
      field_sampler(this$model, grid), coords, z, kriging = "ordinary",
      solver = routes("iterative")
    )
    wanted <- dense_kriging(this$formula, nodes[some, ], coords, z, 0, TRUE)
    found <- predict(given, variance = TRUE)
    expect_lt(max(abs(c(found$mean)[some] - wanted$mean)), 1e-4)
    variance <- diag(wanted$covariance)
    expect_lt(
      max(abs(c(found$variance)[some] - variance) / (variance + 1e-6)), 0.01
    )
    expect_output(print(found$variance), "nearby data and averages")
    elsewhere <- predict(given, newdata = nodes[some, ])
    expect_lt(max(abs(c(elsewhere) - wanted$mean)), 1e-4)
  }
})

test_that("the gaps of a raster are filled, through its cells", {
  need("terra")
  set.seed(4)
  raster <- terra::rast(
    ncols = 90, nrows = 70, xmin = 0, xmax = 90, ymin = 0, ymax = 70, crs = ""
  )
  sampler <- field_sampler(cov_matern(1.5, 8, variance = 4), raster)
  holed <- terra::rast(simulate(sampler))
  holed[sample(6300, 2000)] <- NA
  given <- condition_on(sampler, holed)
  expect_true(is_exact(given))
  filled <- terra::values(terra::rast(simulate(given, 3)))
  expect_false(anyNA(filled))
  expect_lt(max(abs(filled - c(terra::values(holed))), na.rm = TRUE), 2e-6)
  expect_gt(min(apply(filled[is.na(terra::values(holed)), ], 1, sd)), 1e-4)
})

test_that("a solver that does not converge returns no field", {
  set.seed(5)
  coords <- nodes_of(square(50))[sample(2500, 2100), ]
  smooth <- field_sampler(cov_gaussian(9), square(50))
  expect_refused(
    condition_on(smooth, coords, rnorm(2100)), "convergence", "error_variance"
  )
  given <- condition_on(
    field_sampler(cov_exponential(9), square(50)), coords, rnorm(2100)
  )
  given$tree$operator$operators[[1]]$limit <- 1
  expect_refused(simulate(given, 3), "convergence")
})

test_that("threads and vector paths change neither the set-up nor the fields", {
  set.seed(6)
  coords <- matrix(runif(4200, 0, 59), ncol = 2)
  fields <- function(...) {
    with_options(list(...), lapply(list(
      square(60), coords + 0.1
    ), function(at) {
      sampler <- field_sampler(cov_exponential(9), at, "neighbours", tol = 1e-3)
      given <- condition_on(sampler, coords, sin(coords[, 1]), 0.01)
      c(simulate(sampler, 2, seed = 1), simulate(given, 3, seed = 1))
    }))
  }
  expect_identical(
    fields(circembed.threads = 1, circembed.simd = FALSE),
    fields(circembed.threads = 2)
  )
})

test_that("sums at nodes are within their tolerance, or are declined", {
  set.seed(5)
  tilt <- anisotropy(30, 0.4)
  at_nodes <- function(model, dim, tolerance, shift = 0) {
    grid <- field_grid(dim)
    kernel <- place_kernel(model, grid)
    from <- t((dim + 6) * matrix(runif(40 * length(dim)), length(dim)) - 3)
    from[1:3, ] <- round(from[1:3, ])
    to <- nodes_of(grid) + shift
    weights <- rnorm(40)
    sums <- .Call(C_node_sums, list(
      kernel = kernel, even = is_even(kernel), from = from, to = to,
      weights = weights, tolerance = tolerance, budget = 1e12
    ))
    if (!is.null(sums)) {
      wanted <- between(function(h) covariance(model, h), to, from) %*% weights
      max(abs(sums - wanted)) / tolerance / sqrt(sum(weights^2))
    }
  }
  tilted <- cov_matern(1.3, 9, anisotropy = tilt) + cov_nugget(0.3)
  expect_lt(at_nodes(cov_exponential(20), 500, 1e-12), 1)
  expect_lt(at_nodes(cov_exponential(20), c(70, 45), 1e-12), 1)
  expect_lt(at_nodes(cov_cauchy(0.5, 1, 9), c(1, 45), 1e-9), 1)
  expect_lt(at_nodes(tilted, c(45, 70), 1e-7), 1)
  expect_lt(at_nodes(cov_exponential(9), c(12, 9, 30), 1e-6), 1)
  layered <- cov_exponential(9, anisotropy = anisotropy(metric = diag(0:1)))
  expect_null(at_nodes(layered, c(70, 45), 1e-7))
  expect_null(at_nodes(cov_spherical(60), c(70, 45), 1e-7))
  expect_null(at_nodes(tilted, c(70, 45), 1e-7, shift = 0.5))
})

test_that("the mean on a large grid is the dense formula's, for any threads", {
  set.seed(6)
  grid <- field_grid(c(150, 140))
  coords <- matrix(runif(800, 0, 139), 400)
  values <- rnorm(400)
  sampler <- field_sampler(cov_exponential(9), grid)
  means <- lapply(1:2, function(threads) {
    with_options(
      list(circembed.threads = threads, circembed.simd = threads == 2),
      c(predict(condition_on(sampler, coords, values)))
    )
  })
  expect_identical(means[[1]], means[[2]])
  some <- sample(150 * 140, 300)
  formula <- function(h) exp(-sqrt(rowSums(h^2)) / 9)
  wanted <- dense_kriging(formula, nodes_of(grid)[some, ], coords, values)$mean
  expect_lt(max(abs(means[[1]][some] - wanted)), 1e-10)
})
