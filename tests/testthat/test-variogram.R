pair_by_pair <- function(z, cutoff, bins, azimuth = NULL) {
  table <- as.data.frame(z)
  axes <- length(dim(z)) - 1
  pairs <- which(upper.tri(diag(nrow(table))), arr.ind = TRUE)
  change <- as.matrix(table[pairs[, 1], ] - table[pairs[, 2], ])
  distance <- lag_length(change[, seq_len(axes), drop = FALSE])
  use <- distance <= cutoff
  if (!is.null(azimuth)) {
    along <- change[, 1] * sinpi(azimuth / 180) + change[, 2] * cospi(
      azimuth / 180
    )
    use <- use & acos(pmin(abs(along) / distance, 1)) <= pi / 8
  }
  bin <- ceiling(distance / cutoff * bins)[use]
  data.frame(
    pairs = c(table(bin)), distance = c(tapply(distance[use], bin, mean)),
    gamma = c(tapply(rowMeans(change[use, -seq_len(axes)]^2) / 2, bin, mean))
  )
}

test_that("the FFT variogram equals the one over all pairs", {
  set.seed(1)
  for (dim in list(60, c(12, 9), c(1, 20), c(6, 5, 4))) {
    grid <- field_grid(
      dim, runif(length(dim), 0.7, 1.3), mask = runif(prod(dim)) < 0.8
    )
    z <- rfield(3, cov_exponential(2), grid, mean = 1e4)
    for (azimuth in if (length(dim) > 1) list(NULL, 10, 160) else list(NULL)) {
      expect_equal(
        as.list(empirical_variogram(z, 7, 5, azimuth))[-1],
        as.list(pair_by_pair(z, 7, 5, azimuth))
      )
    }
  }
})

test_that("it needs finite fields on a grid", {
  model <- cov_exponential()
  expect_refused(
    empirical_variogram(rfield(1, model, cbind(1:3, 0))), "argument"
  )
  expect_refused(empirical_variogram(rfield(1, model, square(5)) / 0), "data")
})
