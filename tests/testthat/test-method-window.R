test_that("section 4.2 of Helgason, Pipiras and Abry", {
  model <- case("exponential", scale = 100, metric = w1)$model
  gamma <- embedding_efficiency(model, 1025, method_window(published = TRUE))
  expect_equal(gamma, (2 * 459 - 1) / 1025)
})

test_that("the published window has the papers' negative eigenvalues", {
  negatives <- vapply(figures, function(f) {
    look_inside(
      f$model, f$grid, method_window(f$torus, published = TRUE)
    )$negatives
  }, 0)
  expect_equal(negatives, c(50, 116, 24720))
})

test_that("every window is exact in 1 to 3 dimensions", {
  set.seed(1)
  for (dim in list(20, c(8, 5), c(4, 3, 3))) {
    this <- case(
      "matern", 0.8, scale = max(dim) / 5,
      metric = random_metric(length(dim), 0.6)
    )
    for (published in c(FALSE, TRUE)) {
      expect_law(this, field_grid(dim), method_window(NULL, TRUE, published))
      expect_law(this, field_grid(dim), method_window(NULL, FALSE, published))
    }
  }
})

test_that("overlapping windows sum to 1, and the others reach 0 halfway", {
  constant <- cov_gaussian(1e12)
  torus <- function(...) {
    as.array(
      circulant_embedding(
        constant, field_grid(c(5, 4)), method_window(c(20, 17), ...)
      )
    )
  }
  expect_equal(torus(), matrix(1, 20, 17))
  expect_equal(torus(overlap = FALSE)[11, ], numeric(17))
  expect_refused(field_sampler(constant, square(9), method_window(12)), "torus")
})

test_that("window_weights() are the weights that the embedding has", {
  lag <- function(m) seq_len(m) - 1
  torus <- c(21, 17)
  for (overlap in c(TRUE, FALSE)) {
    for (published in c(TRUE, FALSE)) {
      w <- window_weights(c(5, 4), torus, overlap, published)
      expect_equal(w[1:5, 1:4], matrix(1, 5, 4))
      padded <- rbind(cbind(w, 0), 0)
      images <- expand.grid(x = 0:1, y = 0:1)
      wanted <- Reduce(`+`, Map(function(i, j) {
        x <- abs(lag(21) - 21 * i)
        y <- abs(lag(17) - 17 * j)
        padded[x + 1, y + 1] * exp(-sqrt(outer(x^2, y^2, "+")) / 1.5)
      }, images$x, images$y))
      e <- circulant_embedding(
        cov_exponential(1.5), field_grid(c(5, 4)),
        method_window(torus, overlap, published)
      )
      expect_equal(as.array(e), wanted, tolerance = 1e-12)
    }
  }
  expect_equal(dim(window_weights(5, 20)), 20)
  expect_refused(window_weights(5, 9), "torus")
})

test_that("an embedding's table has each lag with its value", {
  e <- circulant_embedding(
    cov_exponential(3), field_grid(4:3), method_standard(c(7, 5))
  )
  table <- as.data.frame(e)
  shortest <- sqrt(pmin(table$x, 7 - table$x)^2 + pmin(table$y, 5 - table$y)^2)
  expect_equal(table$covariance, exp(-shortest / 3))
  expect_equal(table$eigenvalue, c(Re(fft(matrix(exp(-shortest / 3), 7)))))
})

test_that("efficiency ranks the methods as the papers do", {
  model <- cov_powered_exponential(0.5, scale = 50)
  methods <- list(
    "standard", method_cutoff(published = TRUE), "cutoff", "window", "optimal"
  )
  gamma <- vapply(methods, function(m) embedding_efficiency(model, 101, m), 0)
  expect_equal(gamma[1], 0)
  expect_equal(order(gamma), 1:5)
  n <- (gamma[4] * 101 + 1) / 2
  expect_equal(look_inside(model, square(n), method_window(101))$negatives, 0)
  expect_gt(look_inside(model, square(n + 1), method_window(101))$negatives, 0)
  expect_equal(embedding_efficiency(cov_exponential(3), 101, "standard"), 1)
  expect_refused(
    embedding_efficiency(model, 101, "eigen"), "argument", "`method`"
  )
})
