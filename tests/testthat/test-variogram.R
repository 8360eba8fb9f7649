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

test_that("rounded coordinates are not made into a vast grid", {
  meuse <- package_data("meuse", "sp")
  with_options(list(circembed.memory = 5e8), expect_equal(
    empirical_variogram(meuse, values = "zinc"),
    empirical_variogram(meuse, values = zinc ~ 1)
  ))
})

test_that("places that are followed through time are paired within a time", {
  stations <- survey_table(20)[c("x", "y")]
  table <- merge(stations, data.frame(time = 1:4))[-c(3, 45), ]
  table$v <- 3 * table$time + rnorm(78)
  each <- lapply(split(table[-3], table$time), function(day) {
    empirical_variogram(day, 60, 2, values = "v")
  })
  pairs <- sapply(each, `[[`, "pairs")
  gamma <- rowSums(pairs * sapply(each, `[[`, "gamma")) / rowSums(pairs)
  dated <- data.frame(table[-3], Date = paste0("0", table$time, "/03/2021"))
  fit <- fit_cov_model(
    survey_model(), table, "v", columns = 1:2, fixed = c("scale", "variance")
  )
  for (asked in list(list(table, "v"), list(dated, v ~ 1), list(fit, NULL))) {
    found <- with_remarks(
      empirical_variogram(asked[[1]], 60, 2, values = asked[[2]])
    )
    expect_length(found$warnings, 0)
    expect_match(found$messages, "Paired only rows of the same")
    expect_equal(found$value$pairs, rowSums(pairs))
    expect_equal(found$value$gamma, gamma)
  }
})

test_that("a time may have one row, or lack a variable", {
  table <- merge(survey_table(12)[c("x", "y")], data.frame(time = 1:4))[1:37, ]
  table$a <- sin(1:37)
  table$b <- replace(cos(1:37), table$time == 2, NA)
  variogram <- function(values) {
    suppressMessages(empirical_variogram(table, 80, 2, values = values))
  }
  both <- variogram(c("a", "b"))
  expect_equal(both$gamma[both$id == "a"], variogram("a")$gamma)
  expect_equal(both$gamma[both$id == "b"], variogram("b")$gamma)
  expect_equal(2 * variogram("a")$pairs, 3 * both$pairs[both$id == "a.b"])
})

test_that("a survey of several days has all its rows paired", {
  table <- cbind(survey_table(), date = as.Date("2021-03-01") + 0:2)
  variogram <- function(table) empirical_variogram(table, values = "v")
  expect_equal(expect_silent(variogram(table)), variogram(table[-5]))
  table$v <- table$v + 5 * 0:2
  found <- expect_one_doubt(variogram(table), "times", "factor\\(date\\)")
  expect_equal(found, variogram(table[-5]))
})

test_that("repeated places and directions differ from gstat as the help says", {
  need("gstat")
  table <- survey_table()
  ours <- empirical_variogram(
    table, 60, 3, azimuth = c(0, 90), tolerance = 45, values = "v"
  )
  theirs <- gstat::variogram(
    v ~ 1, ~ x + y, table, cutoff = 60, width = 20, alpha = c(0, 90)
  )
  expect_equal(ours$gamma, theirs$gamma)
  table <- rbind(table, transform(table[1:5, ], v = v + 0.123))
  ours <- empirical_variogram(table, 60, 3, values = "v")
  theirs <- gstat::variogram(v ~ 1, ~ x + y, table, cutoff = 60, width = 20)
  expect_equal(theirs$np - ours$pairs, c(5, 0, 0))
})
