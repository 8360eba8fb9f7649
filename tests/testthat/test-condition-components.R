condition_on <- condition_on_anything

grid <- field_grid(c(9, 8))
own_level <- function(x) outer(x[, ncol(x)], 1:2, `==`) + 0

# Two variables, each measured at some of the places.
two_variables <- function(at) {
  set.seed(1)
  count <- nrow(at)
  table <- data.frame(
    x = at[, 1], y = at[, 2], a = stats::rnorm(count), b = stats::rnorm(count)
  )
  table$a[1:2] <- table$b[count] <- NA
  observed <- c(table$a, table$b)
  known <- !is.na(observed)
  list(
    table = table, data = values_of(at, 1:2)[known, ],
    observed = observed[known]
  )
}
on_nodes <- two_variables(cbind(c(0, 3, 4, 8, 6, -2), c(1, 5, 5, 7, 0, 3)))
off_nodes <- two_variables(
  cbind(c(0.4, 3, 3.6, 7.7, 6.1, -1.5), c(1.2, 5, 5.3, 6.5, 0.5, 3))
)

test_that("co-simulation has the law of simple and ordinary cokriging", {
  points <- rbind(cbind(1:5, c(2, 7, 1, 8, 3)), c(3, 5))
  for (one in list(coregionalised_case(), multi_matern_case())) {
    for (where in list(grid, points)) {
      sampler <- field_sampler(one$model, where)
      values <- values_of(where, 1:2)
      for (d in list(on_nodes, off_nodes)) {
        wanted <- function(...) {
          bordered_kriging(one$formula, values, d$data, d$observed, ...)
        }
        expect_conditional(condition_on(sampler, d$table), wanted())
        expect_conditional(
          condition_on(
            sampler, d$table, kriging = "ordinary",
            error_variance = c(b = 0.5, a = 0)
          ),
          wanted(error = 0.5 * (d$data[, 3] == 2), drift = own_level)
        )
      }
    }
  }
})

test_that("between the nodes of a large grid it states its error", {
  for (one in list(coregionalised_case(), multi_matern_case())) {
    d <- off_nodes
    given <- condition_on(
      field_sampler(one$model, grid), d$table, list(a ~ x, b ~ 1),
      solver = as_if_large
    )
    expect_conditional(given, exact = FALSE, bordered_kriging(
      one$formula, values_of(grid, 1:2), d$data, d$observed,
      drift = function(x) cbind(own_level(x), x[, 1] * (x[, 3] == 1))
    ))
    expect_named(coef(given), c("a:(Intercept)", "a:x", "b:(Intercept)"))
    expect_equal(
      unname(simulate(given)[4, 6, "b", 1]), d$table$b[2], tolerance = 1e-3
    )
  }
})

test_that("cokriging on meuse is gstat's, and so is the conditional law", {
  need("gstat")
  meuse <- package_data("meuse", "sp")
  cells <- package_data("meuse.grid", "sp")
  g <- gstat::gstat(NULL, "zinc", log(zinc) ~ 1, ~ x + y, meuse)
  g <- gstat::gstat(g, "lead", log(lead) ~ sqrt(dist), ~ x + y, meuse)
  g <- gstat::fit.lmc(
    gstat::variogram(g), g, gstat::vgm(1, "Sph", 900, 1),
    correct.diagonal = 1.01
  )
  g$data$lead$data <- g$data$lead$data[seq(1, 155, by = 2), ]
  theirs <- predict(g, cells, debug.level = 0)
  given <- condition_on(field_sampler(g, cells), g, covariates = cells)
  ours <- lapply(
    predict(given, variance = TRUE),
    function(x) as.matrix(as.data.frame(x)[3:4])
  )
  expect_lt(max(abs(ours$mean - theirs[c("zinc.pred", "lead.pred")])), 1e-8)
  expect_lt(max(abs(ours$variance - theirs[c("zinc.var", "lead.var")])), 1e-8)
  expect_lt(covariance_error(given), 2e-3)

  few <- seq(1, 3103, by = 300)
  elsewhere <- predict(given, newdata = cells[few, ])
  expect_lt(max(abs(c(elsewhere) - c(ours$mean[few, ]))), 1e-8)
  drawn <- drawn_covariance(
    condition_on(field_sampler(g, cells[few, 1:2]), g, covariates = cells)
  )
  n <- seq_along(few)
  expect_lt(
    max(abs(diag(drawn) - unlist(theirs[few, c("zinc.var", "lead.var")]))), 1e-8
  )
  expect_lt(
    max(abs(drawn[cbind(n, n + max(n))] - theirs$cov.zinc.lead[few])), 1e-8
  )
})

test_that("the data of several variables come in any form", {
  table <- on_nodes$table
  sampler <- field_sampler(
    multi_matern_case()$model, grid, mean = c(a = 1, b = -2)
  )
  kriged <- function(...) c(predict(condition_on(sampler, ...)))
  wanted <- bordered_kriging(
    multi_matern_case()$formula, values_of(grid, 1:2), on_nodes$data,
    on_nodes$observed - c(1, -2)[on_nodes$data[, 3]]
  )$mean + rep(c(1, -2), each = 72)
  renamed <- stats::setNames(table, c("x", "y", "p", "q"))
  expect_equal(kriged(table), wanted)
  expect_equal(kriged(table, c("b", "a")), wanted)
  expect_equal(kriged(renamed, c(b = "q", a = "p")), wanted)
  expect_equal(kriged(table[1:2], table[4:3]), wanted)
  expect_equal(kriged(table[1:2], unname(as.matrix(table[3:4]))), wanted)
  expect_equal(kriged(renamed, cbind(b = q, a = p) ~ 0), wanted)
  expect_equal(kriged(list(b = table[-6, -3], a = table[-(1:2), -4])), wanted)
  first <- condition_on(sampler, table, "b")
  expect_equal(c(predict(condition_on(first, table, "a"))), wanted)
  expect_refused(kriged(renamed), "data", "no column for `a`, `b`")
  expect_refused(
    kriged(renamed, c("p", "q")), "data", "`p`, `q`.*no variable.*`a`, `b`"
  )
  expect_refused(
    kriged(table, table$a), "data", "1 entries or columns.*2 variables"
  )
  expect_refused(
    kriged(table, "a", kriging = "ordinary"), "data", "no data of `b`"
  )
  expect_refused(kriged(table, list(log(a) ~ 1)), "data", "row")
  expect_refused(
    kriged(table[c(3, 3), 1:2], cbind(1:2, 0)), "data", "same place"
  )
  unnamed <- field_sampler(cov_multi_matern(1:2), grid)
  guessed(condition_on(unnamed, table, c("a", "b")), "no names")
})

timed <- function(at, times) {
  set.seed(1)
  data <- values_of(at, times)[-2, ]
  observed <- stats::rnorm(nrow(data))
  table <- data.frame(
    x = data[, 1], y = data[, 2], time = data[, 3], z = observed
  )
  list(table = table, data = data, observed = observed)
}

test_that("conditioning in time is exact, at the sampler's times or others", {
  small <- field_grid(c(5, 4))
  nodes <- cbind(c(0, 3, 4), c(1, 3, 0))
  for (one in list(product_sum_case(), gneiting_case())) {
    for (times in list(1:3, c(1, 2, 4.5))) {
      for (d in list(timed(nodes, 0:2), timed(nodes + 0.3, c(1, 1.7)))) {
        sampler <- field_sampler(one$model, small, times = times)
        expect_conditional(condition_on(
          sampler, d$table, z ~ time
        ), bordered_kriging(
          one$formula, values_of(small, times), d$data, d$observed,
          drift = function(x) cbind(1, x[, 3])
        ))
      }
    }
  }
})

test_that("stations between the nodes of a large grid state their error", {
  small <- field_grid(c(6, 5))
  d <- timed(cbind(c(0.5, 3.2, 4), c(1.5, 3.9, 2)), 1:3)
  for (one in list(product_sum_case(), gneiting_case())) {
    for (times in list(1:3, c(1, 2, 2.6))) {
      sampler <- field_sampler(one$model, small, times = times)
      expect_conditional(
        condition_on(sampler, d$table, "z", solver = as_if_large),
        exact = FALSE,
        bordered_kriging(
          one$formula, values_of(small, times), d$data, d$observed
        )
      )
    }
  }
})

test_that("kriging in space and time is that of krigeST()", {
  need("gstat")
  need("spacetime")
  set.seed(1)
  at <- function(n) {
    sp::SpatialPoints(
      cbind(x = stats::runif(n, 0, 9), y = stats::runif(n, 0, 9))
    )
  }
  days <- as.Date("2020-01-01") + 0:5
  data <- spacetime::STFDF(
    at(10), days, data.frame(z = replace(stats::rnorm(60), 7, NA))
  )
  wanted <- spacetime::STF(at(4), days[1] + c(2, 3, 8))
  for (model in c(gstat_time_models("days"), gstat_time_models("hours")[3])) {
    theirs <- gstat::krigeST(
      z ~ 1, methods::as(data, "STSDF"), wanted, model, computeVar = TRUE,
      progress = FALSE
    )
    sampler <- field_sampler(
      model, wanted@sp@coords, times = days[1] + c(2, 3, 8)
    )
    given <- condition_on(sampler, data, z ~ 1)
    ours <- predict(given, variance = TRUE)
    expect_lt(max(abs(ours$mean - theirs$var1.pred)), 1e-8)
    expect_lt(max(abs(ours$variance - theirs$var1.var)), 1e-8)
    expect_lt(max(abs(diag(drawn_covariance(given)) - theirs$var1.var)), 1e-8)
  }
})

test_that("data in time come long or wide, and predict other times", {
  one <- gneiting_case()
  days <- as.Date("2020-01-01") + 0:2
  at <- cbind(x = c(0, 3, 4), y = c(1, 3, 0))
  wide <- matrix(sin(1:9), 3)
  long <- data.frame(at, Date = rep(days, each = 3), z = c(wide))
  sampler <- field_sampler(one$model, grid, times = days)
  given <- condition_on(sampler, long, "z")
  expect_equal(predict(condition_on(sampler, at, wide)), predict(given))
  later <- predict(
    given, newdata = at, times = as.POSIXct("2020-01-04 12:00", "UTC")
  )
  expect_equal(c(later), bordered_kriging(
    one$formula, values_of(at, 3.5), values_of(at, 0:2), c(wide)
  )$mean)
  rain <- array(cos(1:216), c(9, 8, 3))
  long$rain <- rain[cbind(long$x + 1, long$y + 1, rep(1:3, each = 3))]
  long$z <- 2 + 3 * long$rain
  wet <- condition_on(sampler, long, z ~ rain, covariates = list(rain = rain))
  expect_equal(c(predict(wet)), 2 + 3 * c(rain))
  expect_refused(
    condition_on(sampler, long[-3], "z"), "data", "no column `time`"
  )
  expect_refused(
    condition_on(sampler, replace(long, "Date", 1:9), "z"), "data",
    "numbers.*dates"
  )
  long$Date[4] <- NA
  expect_refused(condition_on(sampler, long, "z"), "data", "`Date`.*row 4")
})

test_that("conditioning on the sphere wraps round, and knows the poles", {
  globe <- field_grid(c(12, 7), 30, c(-180, -90), geometry = "sphere")
  formula <- function(a, b) exp(-chord(a, b) / 6000) + 0.1 * (chord(a, b) == 0)
  sampler <- field_sampler(
    cov_exponential(6000) + cov_nugget(0.1), globe, "block"
  )
  nodes <- cbind(c(180, 330, 77, 0), c(0, 30, 90, -60))
  between <- rbind(nodes, c(179, 10), c(-175, -85))
  for (large in c(FALSE, TRUE)) {
    for (data in list(nodes, between)) {
      z <- sin(seq_len(nrow(data)))
      given <- condition_on(
        sampler, data, z, kriging = "ordinary",
        solver = if (large) as_if_large else "auto"
      )
      expect_conditional(given, exact = !large || nrow(data) == 4,
        bordered_kriging(
        formula, values_of(globe), data, z,
        drift = function(x) matrix(1, nrow(x))
      ))
    }
  }
  region <- field_grid(c(7, 5), 3, c(170, 72), geometry = "sphere")
  data <- cbind(c(-178.5, 166, 175), c(80, 75, 88))
  one <- multi_matern_case(500, chord)
  given <- condition_on(
    field_sampler(one$model, region), data, cbind(1:3, 0), solver = as_if_large
  )
  expect_conditional(given, exact = FALSE, bordered_kriging(
    one$formula, values_of(region, 1:2), values_of(data, 1:2), c(1:3, 0, 0, 0)
  ))
})

test_that("many data are solved by conjugate gradients, with the same answer", {
  set.seed(1)
  many <- function(code) {
    with_constants(list(small_support = 10, most_matrix_sites = 20), code)
  }
  d <- two_variables(matrix(stats::runif(60, 0, 7), 30))
  stations <- timed(matrix(stats::runif(8, 0, 3), 4), 1:9)
  points <- cbind(1:3, c(2, 0, 1))
  check <- function(one, where, components, d, ..., times = NULL) {
    sampler <- field_sampler(one$model, where, times = times)
    given <- many(condition_on(
      sampler, d$table, ..., solver = routes("iterative", joint_places = 0)
    ))
    wanted <- bordered_kriging(
      one$formula, values_of(where, components), d$data, d$observed
    )
    expect_match(summary(given)$details$data, "conjugate")
    expect_lt(max(abs(c(predict(given)) - wanted$mean) / wanted$sd), 1e-4)
    error <- abs(
      drawn_covariance(given) - wanted$covariance
    ) / tcrossprod(wanted$sd)
    expect_lt(max(error), stated_limit(given))
    given
  }
  check(multi_matern_case(), field_grid(c(8, 8)), 1:2, d)
  check(multi_matern_case(), points, 1:2, d)
  check(
    product_sum_case(), field_grid(c(4, 4)), 8:10, stations, "z", times = 8:10
  )
  expect_true(
    is_exact(check(gneiting_case(), points, 8:10, stations, "z", times = 8:10))
  )
})
