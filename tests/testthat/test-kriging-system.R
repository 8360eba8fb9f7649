kinds <- c("plane", "intrinsic", "sphere", "variables", "time")

# The mean and the variance that predict() gives for a datum without it.
predicted_without <- function(this, datum, back_end) {
  row <- this$row[datum]
  variable <- this$variable[datum]
  table <- this$table
  table[row, this$responses[variable]] <- NA
  # These span the data, so that a drift counts longitudes as they do.
  ends <- order(table$x)[c(1, nrow(table))]
  space <- this$coords[ends, seq_len(this$axes), drop = FALSE]
  sampler <- field_sampler(
    this$model, space, times = this$times, geometry = this$geometry
  )
  given <- suppressMessages(without_guesses(condition_on(
    sampler, table, this$values, "error", covariates = list(w = 1:2),
    solver = routes(back_end)
  )))
  place <- table[row, c(colnames(this$coords), "w")]
  kriged <- predict(given, variance = TRUE, newdata = place)
  c(kriged$mean[variable], kriged$variance[variable] + this$error[datum])
}

# The dense back end is exact. The iterative one promises its variances to 5%,
# and its means to 1e-4.
expect_checked_as_mapped <- function(this, data, back_end, label) {
  checked <- check_case(this, solver = back_end)
  limit <- if (back_end == "dense") 1e-8 else 0.05
  for (datum in data) {
    mapped <- predicted_without(this, datum, back_end)
    expect_lt(
      abs(checked$var1.var[datum] / mapped[2] - 1), limit, label = label
    )
    residual <- this$observed[datum] - mapped[1]
    expect_lt(
      abs(checked$residual[datum] - residual),
      limit * abs(residual) + limit / 500, label = label
    )
  }
}

test_that("what is checked is what is mapped", {
  set.seed(1)
  cases <- expand.grid(
    kind = kinds, back_end = c("dense", "iterative"), repeats = c(0, 4),
    noise = c(0, 0.2), stringsAsFactors = FALSE
  )
  for (i in seq_len(nrow(cases))) {
    with(cases[i, ], {
      drift <- sample(c(if (kind != "intrinsic") "0", "1", "w", "x + w"), 1)
      nugget <- if (repeats > 0 && noise == 0) 0.1 else sample(c(0, 0.1), 1)
      count <- c(dense = 32, iterative = 300)[[back_end]]
      this <- checked_case(kind, count, drift, nugget, noise, repeats)
      # A datum at a repeated place shares its nugget with the other variable of
      # its row, which a further sample there does not.
      shared <- kind == "variables" && nugget > 0
      data <- c(if (repeats > 0 && !shared) 1, sample(
        which(this$row > repeats & this$row <= count), 2
      ))
      label <- paste(toString(cases[i, ]), drift, nugget)
      expect_checked_as_mapped(this, data, back_end, label)
    })
  }
})

expect_dense_folds <- function(this, folds) {
  wanted <- dense_folds(this, folds[this$row] %||% seq_along(this$row))
  tolerances <- c(dense = 1e-9, iterative = 1e-4)
  for (solver in names(tolerances)) {
    checked <- check_case(this, folds = folds, solver = solver)
    expect_equal(
      as.list(checked[c("residual", "var1.var")]), wanted, ignore_attr = TRUE,
      tolerance = tolerances[[solver]], label = format(this$model)
    )
  }
}

test_that("every kind of data is checked as by the dense formula", {
  set.seed(2)
  for (kind in kinds) {
    for (repeats in c(0, 3)) {
      this <- checked_case(kind, 24, "w", 0.1, 0.1, repeats)
      expect_dense_folds(this, NULL)
      expect_dense_folds(this, seq_len(nrow(this$table)) %% 4)
    }
  }
})

test_that("many data of several variables or times are within their error", {
  skip_on_cran()
  set.seed(3)
  for (kind in c("variables", "time", "intrinsic")) {
    this <- checked_case(kind, 600, "w", 0.1, 0.1, 20)
    equations <- checked_equations(this)
    border <- equations$drift
    inverse <- solve(rbind(
      cbind(equations$covariance, border),
      cbind(t(border), 0 * crossprod(border))
    ))
    precision <- diag(inverse)[seq_along(this$row)]
    checked <- check_case(this, solver = "iterative")
    off <- max(abs(checked$var1.var * precision - 1))
    expect_lt(off, 0.05)
    expect_lt(off, 2 * attr(checked, "error") + 1e-6)
  }
})

# The system of a case, through the package's own steps.
case_system <- function(this, back_end, model = this$model) {
  asked <- circembed:::data_arguments(
    this$table, this$values, "error", seq_len(this$axes)
  )
  observations <- circembed:::read_alone(asked, model, this$geometry)
  circembed:::observed_system(model, observations, back_end)
}

test_that("a system solves many columns, and whitens, as the formulas say", {
  set.seed(4)
  for (kind in c("plane", "time")) {
    this <- checked_case(kind, 24, "w", 0.1, 0.1, 3)
    for (back_end in c("dense", "iterative")) {
      system <- case_system(this, back_end)
      turns <- system$data$index
      equations <- checked_equations(this)
      covariance <- equations$covariance[turns, turns]
      drift <- equations$drift[turns, ]
      values <- matrix(rnorm(3 * length(turns)), ncol = 3)
      solution <- circembed:::system_solve(system, values)
      wanted <- solve(
        rbind(cbind(covariance, drift), cbind(t(drift), diag(0, 2))),
        rbind(values, matrix(0, 2, 3))
      )
      expect_equal(
        rbind(solution$dual, system$basis %*% solution$coefficients), wanted,
        tolerance = 1e-4, ignore_attr = TRUE
      )
      # Each of these 30 data has all the earlier ones as its neighbours.
      whitened <- circembed:::system_whiten(system, values)
      root <- chol(covariance)
      expect_equal(whitened$sd, diag(root), ignore_attr = TRUE)
      expect_equal(whitened$white, backsolve(root, values, transpose = TRUE))
    }
  }
})

test_that("an updated system is a new one, with no new order or search", {
  set.seed(5)
  this <- checked_case("variables", 60, "w", 0.1, 0.1, 3)
  other <- cov_coregionalised(
    list(cov_spherical(0.5), cov_nugget()),
    list(matrix(c(3, 1, 1, 2), 2, dimnames = two_names), diag(2))
  )
  changed <- this
  changed$table[c("a", "b", "error")] <- this$table[c("a", "b", "error")]^2
  in_order <- function(system) {
    system <- circembed:::solved_system(system)
    system$solution$dual[order(system$data$index)]
  }
  for (back_end in c("dense", "iterative")) {
    system <- circembed:::solved_system(case_system(this, back_end))
    scale <- system$frame$kernel$sd[this$variable][system$data$index]
    values <- this$observed[system$data$index]^2 / scale
    expect_identical(
      circembed:::update_system(system, values)$factor, system$factor
    )
    fresh <- case_system(changed, back_end, other)
    updated <- circembed:::update_system(
      system, values, this$error[system$data$index]^2 / scale^2,
      fresh$frame$kernel
    )
    expect_equal(in_order(updated), in_order(fresh), tolerance = 1e-4)
    expect_identical(updated$data$points, system$data$points)
    expect_identical(updated$earlier, system$earlier)
  }
})

test_that("fields given repeated places have the law of a nugget for each", {
  set.seed(6)
  grid <- field_grid(c(6, 5), 0.2)
  for (kind in c("plane", "variables", "time")) {
    repeat {
      this <- checked_case(kind, 12, "1", 0.1, 0, 3)
      if (this$axes == 2) break
    }
    # A repeated place, and one that is not, move onto nodes.
    for (place in c(1, 5)) {
      there <- this$coords[, 1] == this$coords[place, 1]
      this$table[there, 1:2] <- 0.2 * round(place / 2 + 1)
      this$data[there[this$row], 1:2] <- 0.2 * round(place / 2 + 1)
    }
    components <- if (kind == "variables") 1:2 else this$times
    values <- values_of(grid, components)
    variable <- if (kind == "variables") values[, 3] else rep(1, nrow(values))
    place <- seq_len(if (kind == "time") 3 else 2)
    same_place <- function(a, b) {
      among(function(a, b) lag_length((a - b)[, place]) == 0, a, b)
    }
    single <- !this$row %in% c(1:3, 13:18)
    cross <- among(this$formula, this$data, values) + single *
      same_place(this$data, values) * this$nugget[this$variable, variable]
    equations <- checked_equations(this)
    border <- equations$drift
    cross <- rbind(cross, t(outer(variable, seq_len(ncol(border)), `==`)))
    weights <- solve(rbind(
      cbind(equations$covariance, border),
      cbind(t(border), 0 * crossprod(border))
    ), cross)
    prior <- among(this$formula, values) +
      same_place(values, values) * this$nugget[variable, variable]
    wanted <- list(
      mean = c(c(this$observed, numeric(ncol(border))) %*% weights),
      covariance = prior - crossprod(cross, weights), sd = sqrt(diag(prior))
    )
    sampler <- field_sampler(this$model, grid, times = this$times)
    given <- function(solver) {
      without_guesses(
        condition_on(sampler, this$table, this$values, solver = solver)
      )
    }
    expect_conditional(given("auto"), wanted)
    expect_conditional(given("iterative"), wanted, exact = FALSE)
    expect_conditional(given(from_stencils), wanted, exact = FALSE)
  }
})

test_that("mere copies count once, and need no nugget", {
  data <- data.frame(x = c(1:6, 2, 2), v = sin(c(1:6, 2, 2)))
  for (model in list(cov_exponential(2), cov_exponential(2) + cov_nugget())) {
    expect_warning(checked <- cross_validate(model, data, v ~ 1), "copies")
    once <- cross_validate(model, data[1:6, ], v ~ 1)
    expect_equal(checked$zscore, once$zscore[c(1:6, 2, 2)])
    prior <- field_sampler(model, field_grid(8))
    expect_warning(given <- condition_on(prior, data, v ~ 1), "copies")
    expect_equal(simulate(given)[3], sin(2))
  }
})

test_that("one of very many data at a place is predicted as a further sample", {
  set.seed(7)
  data <- data.frame(x = rep(1:2, c(5000, 10)), v = rnorm(5010))
  model <- cov_exponential(0.01) + cov_nugget(2)
  checked <- cross_validate(model, data, v ~ 0)
  others <- c(4999, 9)[data$x]
  expect_equal(checked$var1.var, 2 + 2 / (2 + others), tolerance = 1e-3)
})

test_that("data that reject the known mean, or the spread, are warned of", {
  set.seed(8)
  grid <- field_grid(c(20, 20))
  sampler <- field_sampler(cov_exponential(3), grid)
  coords <- matrix(runif(80, 0, 19), 40)
  z <- c(rfield(1, cov_exponential(3), coords))
  said <- function(...) {
    toString(testthat::capture_warnings(condition_on(...)))
  }
  expect_match(said(sampler, coords, 250 + z), "reject the mean.* 250 above")
  expect_match(said(sampler, coords[1:6, ], z[1:6] - 9), "reject.*below")
  expect_match(said(sampler, coords, 300 * z, 0, "ordinary"), "far from")
  expect_match(said(sampler, coords, z / 300, 0, "ordinary"), "far from")
  expect_equal(said(sampler, coords, 250 + z, 0, "ordinary"), "")
  expect_equal(said(sampler, coords, 300 * z, 1e5), "")
  expect_equal(said(sampler, coords, 0 * z), "")
  pair <- field_sampler(cov_multi_matern(c(a = 0.5, b = 0.5), 3), grid)
  expect_match(said(pair, coords, cbind(z, z + 40, deparse.level = 0)), "`b`")
  # Data of the model itself raise no doubt.
  for (scale in log_uniform(0.1, 300, 40)) {
    model <- cov_matern(1.5, scale) + cov_nugget(1e-4)
    at <- coords[seq_len(sample(2:40, 1)), ]
    expect_no_match(
      said(field_sampler(model, at), at, c(rfield(1, model, at))),
      "reject|far from"
    )
  }
})
