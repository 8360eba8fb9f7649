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

test_that("a formula's residuals have gstat's variogram, which gstat can fit", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  formula <- log(zinc) ~ sqrt(dist)
  same <- c("np", "dist", "gamma", "dir.hor")
  found <- empirical_variogram(meuse, values = formula, azimuth = c(30, 120))
  wanted <- gstat::variogram(
    formula, ~ x + y, meuse, alpha = c(30, 120), tol.hor = 22.5
  )
  expect_equal(
    list(found$np, found$dist, found$gamma, found$dir.hor),
    unname(as.list(wanted)[same])
  )
  start <- gstat::vgm(0.2, "Exp", 300, 0.05)
  fits <- lapply(list(
    empirical_variogram(meuse, values = formula),
    gstat::variogram(formula, ~ x + y, meuse)
  ), gstat::fit.variogram, start)
  expect_equal(fits[[1]]$range, fits[[2]]$range)
  expect_refused(empirical_variogram(meuse, formula), "argument", "`values`")
})

test_that("points are paired as a grid's nodes are, with the fields' band", {
  grid <- field_grid(c(30, 25), spacing = c(1, 1.3))
  z <- rfield(5, cov_exponential(3), grid, seed = 1)
  points <- new_field(c(z), new_points(nodes_of(grid)))
  on_grid <- empirical_variogram(z, 9.05, azimuth = 40)
  for (threads in 1:2) {
    expect_equal(on_grid, with_options(
      list(circembed.threads = threads),
      empirical_variogram(points, 9.05, azimuth = 40)
    ))
  }
  table <- as.data.frame(z)
  each <- sapply(names(table)[-(1:2)], function(name) {
    formula <- stats::reformulate("1", name)
    empirical_variogram(table, 9.05, azimuth = 40, values = formula)$gamma
  })
  expect_equal(
    attr(on_grid, "band")$upper, apply(each, 1, quantile, 0.95, names = FALSE)
  )
  poles <- data.frame(lon = 0, lat = c(-90, 90), z = c(1, 3))
  found <- empirical_variogram(poles, 2e4, values = "z", geometry = "sphere")
  expect_equal(c(found$distance, found$gamma), c(2 * 6371, 2))
})

test_that("it needs finite fields at several places", {
  model <- cov_exponential()
  expect_refused(empirical_variogram(rfield(1, model, cbind(1, 0))), "argument")
  expect_refused(
    empirical_variogram(rfield(1, model, cbind(1:3, 0)) / 0), "data"
  )
  expect_refused(empirical_variogram(rfield(1, model, square(5)) / 0), "data")
})
