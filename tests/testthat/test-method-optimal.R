# The paper's (3.11), from the torus covariance alone.
objective_of <- function(e, model, n) {
  lags <- as.matrix(expand.grid(0:(n[1] - 1), (1 - n[2]):(n[2] - 1)))
  values <- as.array(e)
  drawn <- values[t(t(lags) %% dim(values)) + 1]
  sum((drawn - covariance(model, lags))^2)
}

test_that("the barrier reaches the paper's objectives, always feasible", {
  for (i in 1:3) {
    f <- figures[[i]]
    method <- method_optimal(f$torus, "barrier", gap = 1e-5)
    e <- circulant_embedding(f$model, f$grid, method)
    expect_lt(objective_of(e, f$model, f$grid$dim), c(6.7e-7, 4e-6, 7e-5)[i])
    expect_gte(min(eigenvalues(e)), 0)
    expect_gte(min(summary(e)$trace$minimum), 0)
  }
})

test_that("the barrier agrees with a dense solver where nothing is exact", {
  skip_if_not_installed("quadprog")
  cases <- list(
    list(case("gaussian", scale = 4), c(4, 4), c(9, 9)),
    list(case("matern", 2, scale = 5, metric = w1), c(4, 3), c(8, 7))
  )
  for (this in cases) {
    dim <- this[[2]]
    torus <- this[[3]]
    lags <- as.matrix(expand.grid(lapply(dim, function(n) (1 - n):(n - 1))))
    frequencies <- as.matrix(
      expand.grid(lapply(torus, function(m) 2 * (1:m) / m))
    )
    design <- cospi(lags %*% t(frequencies)) / prod(torus)
    wanted <- this[[1]]$formula(lags)
    # The solver needs a ridge; centring it on the last solution removes its
    # bias.
    spectrum <- numeric(prod(torus))
    for (round in 1:20) {
      spectrum <- quadprog::solve.QP(
        crossprod(design) + diag(1e-9, prod(torus)),
        crossprod(design, wanted) + 1e-9 * spectrum, diag(prod(torus))
      )$solution
    }
    method <- method_optimal(torus, "barrier", max_iterations = 20000)
    e <- circulant_embedding(this[[1]]$model, field_grid(dim), method)
    best <- c(design %*% spectrum)
    expect_gt(max(abs(best - wanted)), 1e-3)
    expect_lt(max(abs(as.array(e)[t(t(lags) %% torus) + 1] - best)), 1e-5)
    expect_equal(summary(e)$details$stopped, "converged")
    expect_equal(
      summary(e)$details$objective, objective_of(e, this[[1]]$model, dim)
    )
  }
})

test_that("L-BFGS is exact on the paper's figures", {
  for (i in 1:3) {
    f <- figures[[i]]
    e <- circulant_embedding(
      f$model, f$grid, method_optimal(c(479, 359, 512)[i])
    )
    expect_lt(summary(e)$error, 1e-12)
    expect_lt(sqrt(objective_of(e, f$model, f$grid$dim)), 1e-12)
    expect_gte(min(Re(fft(as.array(e)))), 0)
  }
})

test_that("both solvers draw exactly where a window cannot", {
  this <- case(
    "powered_exponential", 0.5, scale = 30, variance = 4, metric = w1
  )
  grid <- field_grid(c(10, 8))
  expect_refused(
    field_sampler(this$model, grid, method_window(c(26, 23))), "inexact"
  )
  expect_law(this, grid, method_optimal(c(26, 23)))
  expect_law(this, grid, method_optimal(c(26, 23), "barrier"))
  expect_law(case("exponential", scale = 4), field_grid(c(4, 3, 3)), "optimal")
  expect_law(case("matern", 1.5, scale = 9), field_grid(12), "optimal")
})

test_that("solvers stop at their limit, and L-BFGS hands over if allowed", {
  this <- case("gaussian", scale = 8)
  expect_refused(
    field_sampler(
      this$model, square(8), method_optimal(19, max_iterations = 3)
    ),
    "inexact", "limit of 3 iterations"
  )
  method <- method_optimal(19)
  error <- expect_refused(
    field_sampler(this$model, square(8), method), "inexact"
  )
  sampler <- field_sampler(this$model, square(8), method, approximate = TRUE)
  expect_equal(
    summary(sampler)$tried$outcome, c("lbfgs stalled", "barrier converged")
  )
  expect_lte(covariance_error(sampler), error$error)
  expect_equal(
    covariance_error(sampler), law_error(sampler, this$formula, square(8))
  )
})

test_that("the barrier's settings reach the solver", {
  method <- method_optimal(
    19, "barrier", mu = 2, t0 = 1e-4, max_iterations = 40
  )
  trace <- look_inside(cov_gaussian(8), square(8), method)$trace
  expect_equal(unique(trace$t)[1:3], c(1e-4, 2e-4, 4e-4))
  expect_equal(max(trace$iteration), 40)
  expect_refused(method_optimal(mu = 1), "argument", "`mu`")
  expect_refused(method_optimal(nu = 2), "argument", "`nu`")
})

test_that("the paper's start is the standard embedding", {
  model <- cov_exponential(30, anisotropy = anisotropy(metric = w1))
  first_step <- function(start) {
    method <- method_optimal(23, max_iterations = 1, start = start)
    look_inside(model, square(8), method)$trace$error[1]
  }
  error_of <- function(method) look_inside(model, square(8), method)$error
  expect_equal(first_step("standard"), error_of(method_standard(23)))
  expect_equal(first_step("window"), error_of(method_window(23)))
  expect_refused(method_optimal(start = "zero"), "argument", "`start`")
})
