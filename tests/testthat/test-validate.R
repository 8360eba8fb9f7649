# Each fold, kriged from the others by the bordered equations.
dense_validation <- function(model, data, folds, error = 0 * data$v) {
  coords <- as.matrix(data[c("x", "y")])
  found <- lapply(split(seq_along(folds), folds), function(own) {
    kriged <- dense_kriging(
      function(h) -semivariogram(model, h), coords[own, , drop = FALSE],
      coords[-own, ], data$v[-own], error[-own],
      drift = function(at) cbind(1, at[, 1])
    )
    cbind(own, kriged$mean, diag(kriged$covariance) + error[own])
  })
  found <- do.call(rbind, found)
  unname(found[order(found[, 1]), -1])
}

test_that("meuse is validated as by gstat, with and without folds", {
  meuse <- package_data("meuse", "sp")
  formula <- log(zinc) ~ sqrt(dist)
  model <- cov_exponential(200, 0.15) + cov_nugget(0.05)
  about <- summary(cross_validate(model, meuse, formula))
  expect_equal(
    c(about$rmse, about$mean_squared_zscore), c(0.3757604, 1.0065833),
    tolerance = 1e-7
  )
  expect_output(print(about), "one at a time")
  need("gstat")
  for (folds in list(NULL, as.integer(meuse$ffreq), 155:1 %% 7 + 1)) {
    found <- cross_validate(model, meuse, formula, folds = folds)
    wanted <- gstat::krige.cv(
      formula, ~ x + y, meuse, model = gstat::vgm(0.15, "Exp", 200, 0.05),
      nfold = folds %||% 155, verbose = FALSE
    )
    expect_named(found, names(wanted))
    expect_lt(max(abs(as.matrix(found) - as.matrix(wanted))), 1e-8)
  }
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(found))
})

test_that("errors and intrinsic models give the dense formula's, in order", {
  set.seed(1)
  data <- data.frame(x = runif(40), y = runif(40), v = rnorm(40))
  data$block <- sample(letters[1:5], 40, TRUE)
  error <- runif(40, 0, 0.1)
  for (model in list(cov_matern(1.5, 0.2), variogram_fbm(0.3))) {
    found <- cross_validate(
      model, data, v ~ x, folds = "block", error_variance = error
    )
    expect_equal(
      unname(as.matrix(found[1:2])),
      dense_validation(model, data, data$block, error)
    )
  }
  expect_equal(
    c(table(cross_validate(model, data, "v", folds = 4)$fold)),
    c("1" = 10, "2" = 10, "3" = 10, "4" = 10)
  )
  data$v[3] <- NA
  found <- suppressMessages(cross_validate(model, data, "v", folds = "block"))
  expect_equal(rownames(found), rownames(data)[-3])
  expect_equal(found$fold, data$block[-3])
})

test_that("very many data are within their stated error of the dense result", {
  set.seed(2)
  count <- 2100
  data <- data.frame(x = runif(count), y = runif(count))
  model <- cov_matern(1, 0.05) + cov_nugget(0.05)
  data$v <- c(rfield(1, model, as.matrix(data)))
  data$rare <- seq_len(count) <= 3
  design <- cbind(1, data$x, data$rare)
  root <- chol(
    covariance(model, c(as.matrix(dist(data[1:2])))) + diag(0, count)
  )
  inverse <- chol2inv(root)
  weighted <- inverse %*% design
  inverse <- inverse - weighted %*% solve(
    crossprod(design, weighted), t(weighted)
  )
  dual <- c(inverse %*% data$v)
  found <- cross_validate(model, data, v ~ x + rare)
  off <- max(abs(found$var1.var * diag(inverse) - 1))
  expect_lt(off, 2 * attr(found, "error"))
  expect_lt(attr(found, "error"), 0.02)
  expect_lt(max(abs(found$zscore - dual / sqrt(diag(inverse)))), 0.01)
  folds <- seq_len(count) %% 3
  found <- cross_validate(
    model, data, v ~ x + rare, folds = folds
  )[folds == 1, ]
  among <- solve(inverse[folds == 1, folds == 1])
  expect_lt(max(abs(found$residual - among %*% dual[folds == 1])), 1e-4)
  expect_lt(max(abs(found$var1.var / diag(among) - 1)), 0.05)
})

test_that("folds that cannot be used are refused", {
  data <- data.frame(x = 1:6, y = 0, v = sin(1:6), f = c(1, 1, 1, 1, 1, 2) > 1)
  check <- function(...) cross_validate(cov_exponential(), data, ...)
  expect_equal(expect_refused(check(v ~ f), "data", "drift")$rows, 6)
  expect_refused(check("v", folds = 7), "argument")
  expect_refused(check("v", folds = 1:3), "argument")
  expect_refused(check("v", folds = c(1:5, NA)), "argument", "row 6")
  expect_refused(check("v", folds = rep(1, 6)), "data", "two folds")
  data$x[2] <- 1
  expect_refused(check("v"), "data", "rows 1, 2")
})

test_that("variables and times have their columns, summaries and plots", {
  set.seed(3)
  this <- checked_case("variables", 30, "1", 0.1, 0, 0)
  checked <- check_case(this, folds = 3)
  expect_equal(checked$variable, factor(this$responses[this$variable]))
  expect_equal(checked$row, this$row)
  expect_equal(lengths(tapply(checked$fold, checked$row, unique))[[1]], 1)
  about <- summary(checked)
  expect_equal(
    about$rmse[["b"]], sqrt(mean(checked$residual[this$variable == 2]^2))
  )
  expect_output(print(about), "for a, ")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(checked))
  # A table for each variable is the same as one for both.
  tables <- list(a = this$table[!is.na(this$table$a), ], b = this$table)
  expect_equal(
    check_case(replace(this, "table", list(tables)))$zscore,
    check_case(this)$zscore
  )

  this <- checked_case("time", 20, "1", 0.1, 0, 0)
  wanted <- check_case(this, folds = "time")
  this$table$time <- as.Date("2020-01-01") + this$table$time
  checked <- check_case(this, folds = "time")
  expect_equal(checked$zscore, wanted$zscore)
  expect_equal(checked[c("time", "fold")], this$table[c("time", "time")],
    ignore_attr = c("names", "class", "error")
  )
  this$table$time <- NULL
  expect_refused(check_case(this), "data", "no times")
})

test_that("smooth models and waves are checked as well beyond 2000 data", {
  skip_on_cran()
  set.seed(4)
  for (this in list(
    list(case("gaussian", scale = 0.2), nugget = 1e-3, axes = 3),
    list(case("bessel", 0, scale = 0.01), nugget = 0.05, axes = 2)
  )) {
    coords <- matrix(runif(2001 * this$axes), 2001)
    values <- rnorm(2001)
    checked <- cross_validate(
      this[[1]]$model + cov_nugget(this$nugget), coords, values ~ 0
    )
    covariance <- this[[1]]$formula(cbind(c(as.matrix(dist(coords)))))
    inverse <- chol2inv(chol(covariance + diag(this$nugget, 2001)))
    expect_lt(max(abs(checked$var1.var * diag(inverse) - 1)), 0.05)
    expect_equal(
      checked$residual, c(inverse %*% values) / diag(inverse), tolerance = 0.01
    )
  }
})
