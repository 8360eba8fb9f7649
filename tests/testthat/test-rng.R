# White noise through the simplest part is the generator's own output.
normals <- function(n, fields = 1) {
  source <- circembed:::new_source(1)
  matrix(circembed:::draw_tree(circembed:::white_part(n), source, fields), n)
}

test_that("the generator has a normal's moments, shape and tails", {
  z <- c(normals(1e6, 10))
  n <- length(z)
  moments <- c(mean(z), mean(z^2) - 1, mean(z^2 * z), mean((z^2)^2) - 3)
  expect_lt(max(abs(moments) / sqrt(c(1, 2, 15, 96) / n)), 4)
  counts <- tabulate(ceiling(5000 * pnorm(z)), 5000)
  expect_gt(chisq.test(counts)$p.value, 1e-3)
  # The ziggurat's own tail starts near 4.2.
  for (level in c(3, 4, 4.3, 4.6)) {
    expected <- n * pnorm(-level)
    seen <- c(sum(z > level), sum(z < -level))
    expect_lt(max(abs(seen - expected)) / sqrt(expected), 4)
  }
})

test_that("neighbours, lanes and fields are independent", {
  z <- normals(2e5, 12)
  for (x in list(z, z^2)) {
    expect_lt(max(abs(cor(x) - diag(12))) * sqrt(2e5), 4.5)
    expect_lt(
      max(abs(acf(c(x), 16, plot = FALSE)$acf[-1])) * sqrt(length(x)), 4
    )
  }
  starts <- normals(1, 1e5)
  expect_gt(ks.test(starts, "pnorm")$p.value, 1e-3)
  expect_lt(abs(cor(starts[-1], starts[-1e5])) * sqrt(1e5), 4)
})

test_that("the rows of a torus have independent streams", {
  z <- rfield(4000, cov_nugget(), square(16), method_standard(16), seed = 1)
  spectra <- t(apply(z, 3, function(field) {
    coefficients <- fft(field)[2:8, ]
    c(Re(coefficients), Im(coefficients))
  }))
  expect_lt(max(abs(cor(spectra) - diag(224))) * sqrt(4000), 5.2)
})

test_that("whitened seeded fields are standard normal", {
  set.seed(1)
  for (dim in list(50, c(8, 7), c(4, 4, 3))) {
    this <- case(
      "exponential", scale = 1.2, metric = random_metric(length(dim))
    )
    grid <- field_grid(dim)
    z <- matrix(rfield(4000, this$model, grid, "standard", seed = 2), prod(dim))
    white <- forwardsolve(t(chol(between(this$formula, nodes_of(grid)))), z)
    expect_gt(ks.test(c(white), "pnorm")$p.value, 1e-3)
    misfit <- tcrossprod(white) / 4000 - diag(prod(dim))
    expect_lt(max(abs(misfit) / (1 + diag(prod(dim)))^0.5) * sqrt(4000), 4.8)
  }
})
