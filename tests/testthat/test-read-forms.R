# The form of the input does not matter.

condition_on <- condition_on_anything

form_packages <- c(
  "terra", "raster", "stars", "sf", "sftime", "sp", "spacetime", "tibble",
  "data.table", "units"
)
days <- as.Date("2021-03-27") + c(0, 1, 3)

# A lattice at three times, with data `v`, a covariate `w` and a mean `m`; its
# sampler; and the kriging of `v ~ w + x`, from the textbook's equations.
random_study <- function(sphere, grid) {
  axes <- list(x = sample(99, 1) / 10 - 110 + 0:3, y = sample(99, 1) / 10 + 0:2)
  sites <- expand.grid(axes, KEEP.OUT.ATTRS = FALSE)
  table <- merge(sites, data.frame(time = days))
  table[c("v", "w", "m")] <- stats::rnorm(3 * nrow(table))
  table$v[sample(nrow(table), 9)] <- NA
  distance <- if (sphere) function(a, b) chord(a, b) / 100 else space_distance
  formula <- function(a, b) {
    h <- distance(a, b)
    (exp(-h / 3) + 0.3 * (h == 0)) * exp(-time_lag(a, b) / 2)
  }
  at <- data.matrix(table[1:3])
  known <- !is.na(table$v)
  kriged <- bordered_kriging(
    formula, at, at[known, ], (table$v - table$m)[known], drift = function(x) {
      cbind(1, table$w[if (nrow(x) < nrow(at)) known else TRUE], x[, 1])
    }
  )
  crs <- if (sphere) "OGC:CRS84" else "EPSG:28992"
  space <- cov_exponential(if (sphere) 300 else 3) + cov_nugget(0.3)
  where <- as_points(sites, crs)
  geometry <- if (sphere) "sphere"
  where <- if (grid) as_field_grid(where, geometry = geometry) else
    sf::st_geometry(where)
  list(
    table = table, crs = crs, wanted = table$m + kriged$mean,
    sampler = function(mean) {
      field_sampler(
        cov_space_time(space, cov_exponential(2), "days"), where,
        mean = mean, times = days, geometry = geometry
      )
    }
  )
}

# A prediction's rows, in the order of a study's table.
in_study_order <- function(field, study) {
  found <- as.data.frame(field)
  key <- function(table) {
    paste(round(table[[1]] %% 360, 5), round(table[[2]], 5), table$time)
  }
  noon <- if (inherits(found$time, "POSIXct")) 43200 else 0
  found$time <- as.Date(found$time + noon, tz = "UTC")
  testthat::expect_equal(nrow(found), nrow(study$table))
  found$mean[match(key(study$table), key(found))]
}

# A sampler takes the unit of its mean.
in_metres <- function(field, sampler) {
  field * as.numeric(of(of(1, c(sampler$unit, "m")[1]), "m"))
}

test_that("data, mean, covariates and newdata mean the same in every form", {
  need(form_packages)
  set.seed(1)
  for (sphere in c(FALSE, TRUE)) {
    for (form in names(forms)) {
      study <- random_study(sphere, grid = runif(1) < 0.5)
      as_form <- function(column) {
        disguised(study$table, column, form, study$crs)
      }
      check <- function(field, use) {
        expect_equal(
          in_study_order(field, study), study$wanted, tolerance = 1e-8,
          label = paste(form, "as", use, if (sphere) "on the sphere")
        )
      }
      plain <- study$table
      plain[c("v", "w", "m")] <- lapply(plain[c("v", "w", "m")], of, "m")
      krige <- function(sampler, covariates) {
        data <- plain[!is.na(plain$v), ]
        condition_on(sampler, data, v ~ w + x, covariates = covariates)
      }
      expect_silent({
        sampler <- study$sampler(plain[c("x", "y", "time", "m")])
        given <- krige(sampler, as_form("w"))
        elsewhere <- predict(given, newdata = as_form("w"))
        shifted <- krige(study$sampler(as_form("m")), plain)
      })
      check(predict(given), "covariates")
      check(elsewhere, "newdata")
      check(in_metres(predict(shifted), shifted), "mean")

      # A form holds one variable, so the drift's covariate joins the mean.
      plain$m <- plain$m + coef(given)[["w"]] * plain$w
      sampler <- study$sampler(plain[c("x", "y", "time", "m")])
      data <- as_form("v")
      check(
        predict(suppressMessages(condition_on(sampler, data, v ~ x))), "data"
      )
    }
  }
})

test_that("an object with times gives a sampler its places and its times", {
  need(form_packages)
  set.seed(2)
  study <- random_study(FALSE, TRUE)
  model <- cov_space_time(cov_exponential(), cov_exponential(), "days")
  for (form in setdiff(names(forms), "measured")) {
    where <- disguised(
      transform(study$table, mean = m), "mean", form, study$crs
    )
    sampler <- field_sampler(model, where, mean = "mean")
    field <- centre_of(sampler)
    dimnames(field)[[length(dim(field))]] <- "mean"
    expect_equal(
      in_study_order(in_metres(field, sampler), study), study$table$m,
      label = form
    )
  }
})

test_that("variables are matched by name and by place, in any form", {
  need(form_packages)
  set.seed(3)
  table <- expand.grid(x = 1:4 / 3, y = 1:3 / 7)
  table[c("a", "b")] <- stats::rnorm(24)
  model <- multi_matern_case()$model
  sampler <- field_sampler(model, table[1:2], mean = of(c(a = 0, b = 0), "m"))
  for (round in 1:3) {
    mixed <- table[shuffled(12), c(1:2, 2 + shuffled(2))]
    stack <- terra::rast(mixed, type = "xyz")
    terra::units(stack) <- c("m", "m")
    mixed$b <- of(of(mixed$b, "m"), "km")
    for (x in list(mixed[shuffled(4)], as_points(mixed, NA), stack)) {
      expect_equal(c(predict(condition_on(sampler, x))), c(table$a, table$b))
      own <- field_sampler(model, table[1:2], mean = x)
      expect_equal(
        c(centre_of(own)), c(table$a, table$b / if (isS4(x)) 1 else 1000)
      )
      expect_equal(c(predict(condition_on(own, mixed[1, ]))), c(centre_of(own)))
    }
  }
})
