# Where an error is measured on probes, it is never under half of the truth.

# The true error of a conditional sampler on a grid, over every pair of nodes.
conditional_error <- function(given, this, grid, coords, error, ordinary) {
  inside <- which(grid$mask %||% rep(TRUE, prod(grid$dim)))
  nodes <- nodes_of(grid)[inside, , drop = FALSE]
  wanted <- dense_kriging(
    this$formula, nodes, coords, numeric(nrow(coords)), error, ordinary
  )
  drawn <- drawn_covariance(given)[inside, inside]
  max(
    abs(drawn - wanted$covariance)
  ) / this$formula(0 * nodes[1, , drop = FALSE])
}

test_that("one datum between nodes, far from a crowd, is found", {
  turn <- rbind(c(sinpi(1 / 9), cospi(1 / 9)), c(cospi(1 / 9), -sinpi(1 / 9)))
  this <- case("spherical", scale = 10, metric = crossprod(turn / c(1, 0.02)))
  grid <- field_grid(c(28, 29))
  coords <- rbind(as.matrix(expand.grid(0:3, 0:2)), c(18.4, 18.5))
  given <- condition_on(
    field_sampler(this$model, grid), coords, numeric(13), solver = from_stencils
  )
  truth <- conditional_error(given, this, grid, coords, 0, FALSE)
  expect_gt(truth, 1e-3)
  expect_equal(covariance_error(given), 2 * truth, tolerance = 0.01)
  expect_false(is_exact(given))
  expect_output(print(summary(given)), "probes")
})

test_that("data between nodes are not called exact, whatever the probes say", {
  # On a line the exponential is Markov, so the error is only rounding.
  at_tol <- function(...) {
    condition_on(
      field_sampler(cov_exponential(5), field_grid(1600), ...), 7.5, 1
    )
  }
  expect_lt(covariance_error(at_tol()), 1e-10)
  expect_false(is_exact(at_tol()))
  expect_true(is_exact(at_tol(tol = 1e-3)))
})

random_data <- function(grid) {
  axes <- length(grid$dim)
  anywhere <- function(n, low = 0, high = 1) {
    t(matrix(runif(n * axes, low, high), axes) * (grid$dim - 1))
  }
  cluster <- function(n, width) {
    anywhere(1)[rep(1, n), , drop = FALSE] + rnorm(n * axes, 0, width)
  }
  nodes <- unique(rbind(
    round(anywhere(sample(0:6, 1))), round(cluster(sample(0:14, 1), 1)),
    anywhere(sample(0:8, 1)), cluster(sample(c(0, 0, 5), 1), 0.4),
    anywhere(sample(0:1, 1), -0.1, 1.1),
    if (runif(1) < 0.3) anywhere(1) + c(2 * grid$dim[1], 0, 0)[1:axes],
    if (runif(1) < 0.85) anywhere(1) else round(anywhere(1))
  ))
  t(t(nodes) * grid$spacing)
}

# Rounds beyond the first few are for a longer search by hand.
rounds <- as.integer(Sys.getenv("CIRCEMBED_ROUNDS", 6))

test_that("conditioning states at least half of its true error", {
  for (round in seq_len(rounds)) {
    set.seed(round)
    axes <- round %% 3 + 1
    dim <- list(700, c(27, 25), c(10, 9, 7))[[axes]]
    mask <- if (round %% 4 == 0) seq_len(prod(dim)) > 8
    grid <- field_grid(dim, runif(axes, 0.7, 1.4), mask = mask)
    family <- sample(c("exponential", "spherical", "matern", "wendland"), 1)
    turn <- qr.Q(qr(matrix(rnorm(axes^2), axes)))
    metric <- crossprod(turn / c(1, log_uniform(0.02, 1, axes - 1)))
    compact <- family %in% c("spherical", "wendland")
    this <- do.call(case, c(
      family, switch(family, matern = runif(1, 0.2, 1.5), wendland = 1),
      list(
        scale = log_uniform(1, c(40, 4, 1.2)[axes]) * if (compact) 3 else 1,
        metric = metric
      )
    ))
    if (runif(1) < 0.3) {
      this <- combine_cases(`+`, this, nugget_case(0.1))
    }
    coords <- random_data(grid)
    error <- sample(c(1e-4, 0.1), 1)
    kriging <- sample(c("simple", "ordinary"), 1)
    given <- without_guesses(condition_on(
      field_sampler(this$model, grid), coords, rnorm(nrow(coords)), error,
      kriging, solver = from_stencils
    ))
    truth <- conditional_error(
      given, this, grid, coords, error, kriging == "ordinary"
    )
    label <- paste("the true error in round", round)
    expect_lt(truth, 2 * covariance_error(given) + 1e-11, label = label)
    expect_true(!is_exact(given) || truth < 1e-10, label = label)
  }
})

# The covariance of bands between some places and all. Each line's comes from
# the identity as noise, and each place's node on it from its direction.
bands_law <- function(sampler, rows) {
  total <- 0
  for (part in circembed:::summands(sampler$tree)) {
    line <- field_sampler(cov_nugget(), field_grid(part$part$size))
    line$tree <- part$part
    values <- drawn_covariance(line, 1)
    nodes <- floor(cbind(part$points, 1) %*% part$directions)
    for (j in seq_len(ncol(nodes))) {
      total <- total + values[1 + abs(outer(nodes[rows, j], nodes[, j], `-`))]
    }
  }
  matrix(total, length(rows))
}

bands_truth <- function(sampler, this, points) {
  rows <- seq_len(nrow(points))
  max(abs(bands_law(sampler, rows) - between(this$formula, points))) /
    this$formula(0 * points[1, , drop = FALSE])
}

test_that("that shortcut gives the law of bands", {
  set.seed(1)
  points <- matrix(runif(20), 10)
  sampler <- field_sampler(
    cov_exponential(), points, method_bands(7, resolution = 9)
  )
  expect_equal(
    bands_law(sampler, 1:10), drawn_covariance(sampler), tolerance = 1e-4
  )
})

test_that("bands find the closest pairs of a rough model", {
  set.seed(1)
  points <- matrix(runif(1200), 600)
  this <- case("matern", 0.2)
  sampler <- field_sampler(this$model, points, "bands")
  truth <- bands_truth(sampler, this, points)
  expect_gt(truth, 0.015)
  expect_equal(covariance_error(sampler), truth, tolerance = 0.01)
})

test_that("bands state at least half of their true error", {
  for (round in seq_len(rounds / 2)) {
    set.seed(round)
    axes <- round %% 2 + 2
    points <- matrix(runif(1650 * axes), ncol = axes)
    if (round %% 3 == 1) {
      points[1:40, ] <- points[41:80, ] + rnorm(
        40 * axes, 0, log_uniform(1e-5, 1e-2)
      )
    } else if (round %% 3 == 2) {
      points <- points^4
    }
    this <- random_case(
      axes, log_uniform(0.05, 2), setdiff(names(correlations), "bessel")
    )
    method <- method_bands(
      sample(c(3, 8, 16), 1), sample(c("even", "random"), 1),
      sample(c(10, 40), 1)
    )
    sampler <- field_sampler(this$model, points, method)
    expect_output(print(summary(sampler)), "probes")
    expect_lt(
      bands_truth(sampler, this, points), 2 * covariance_error(sampler),
      label = paste("the true error in round", round)
    )
    expect_false(is_exact(sampler))
  }
})

test_that("bands notice that repeated points do not share a nugget", {
  set.seed(1)
  points <- matrix(runif(6000), ncol = 2)[c(1:3000, 1234), ]
  for (model in list(cov_nugget(), cov_nugget() + cov_gaussian())) {
    expect_gt(covariance_error(field_sampler(model, points, "bands")), 0.49)
  }
})

test_that("bands draw a user's function in the plane, however wide", {
  set.seed(1)
  damped <- function(t) exp(-t) * cos(t / 2)
  for (side in c(100, 3000)) {
    points <- rbind(matrix(runif(40, 0, 4), 20), side)
    setTimeLimit(elapsed = 20, transient = TRUE)
    sampler <- field_sampler(cov_function(damped), points, method_bands(200))
    setTimeLimit()
    expect_lt(covariance_error(sampler), 0.02)
  }
  z <- rfield(60, cov_function(damped), points, method_bands(3), seed = 1)
  expect_equal(mean(z^2), 1, tolerance = 0.25)
})

test_that("a separable model with a function of the lag is exact", {
  by_lag <- cov_function(function(h) exp(-abs(h[, 1])), "lag", 0.1155)
  model <- cov_separable(
    cov_cauchy(2, 0.0791, 1e5), cov_wendland(0, 8311), by_lag
  )
  formula <- function(h) {
    correlations$cauchy(abs(h[, 1]) / 1e5, 2, 0.0791) *
      correlations$wendland(abs(h[, 2]) / 8311, 0) * exp(-abs(h[, 3]) / 0.1155)
  }
  expect_law(
    list(model = model, formula = formula), field_grid(c(40, 40, 4)),
    rows = c(1, 777, 6400)
  )
})
