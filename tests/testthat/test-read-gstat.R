# Each setting of a gstat object is honoured, or refused by name.

meuse_gstat <- function(formula = log(zinc) ~ sqrt(dist), ..., g = NULL,
                        id = "zinc") {
  need("gstat", "sp")
  gstat::gstat(
    g, id, formula, ~ x + y, package_data("meuse", "sp"),
    model = gstat::vgm(0.15, "Exp", 300, 0.05), ...
  )
}
few_cells <- function() package_data("meuse.grid", "sp")[seq(1, 3103, 97), ]
kriged <- function(g, model = g) {
  cells <- few_cells()
  given <- condition_on(field_sampler(model, cells), g, covariates = cells)
  sapply(predict(given, TRUE), c)
}

test_that("an object of one or two variables predicts as in gstat", {
  weights <- 1 + 1:155 %% 7
  pair <- function(formula, ...) {
    g <- meuse_gstat(formula, g = meuse_gstat(weights = weights), id = "b", ...)
    cross <- gstat::vgm(0.1, "Exp", 300, 0.02)
    gstat::gstat(g, c("zinc", "b"), model = cross)
  }
  for (g in list(
    meuse_gstat(), meuse_gstat(weights = weights),
    meuse_gstat(log(zinc) ~ 1, beta = 5.9), pair(log(lead) ~ 1),
    meuse_gstat(nmax = 500, set = list(nocheck = 1))
  )) {
    theirs <- predict(g, few_cells(), debug.level = 0)
    columns <- function(end) unlist(theirs[paste0(names(g$data), end)])
    expect_equal(
      kriged(g), cbind(columns(".pred"), columns(".var")), ignore_attr = TRUE
    )
  }
})

test_that("a setting that is not honoured is refused by name", {
  for (setting in list(
    list(nmax = 9), list(nmin = 3), list(omax = 2), list(maxdist = 900),
    list(force = TRUE), list(dummy = TRUE), list(degree = 1),
    list(vdist = TRUE), list(lambda = 0), list(set = list(idp = 1)),
    list(merge = c("a", "b")), list(beta = c(7, -2)),
    list(variance = "mu", beta = c(7, -2))
  )) {
    expect_refused(
      kriged(do.call(meuse_gstat, setting), meuse_gstat()), "argument",
      paste0("`", names(setting)[1])
    )
  }
  known <- meuse_gstat(log(zinc) ~ 1, beta = 5.9)
  expect_refused(kriged(known, known$model$zinc), "argument", "`beta` = 5.9")
  expect_equal(c(centre_of(field_sampler(known, 1:2))), c(5.9, 5.9))
  expect_gt(min(rfield(1, known, 1:2, seed = 1)), 4)
  expect_refused(
    field_sampler(meuse_gstat(beta = c(7, -2)), 1:2), "argument", "`beta`"
  )
  guessed(kriged(meuse_gstat(), cov_exponential(300)), "another model")
  sampler <- field_sampler(known, few_cells())
  expect_refused(
    condition_on(sampler, meuse_gstat(weights = 1:155), error_variance = 1),
    "argument", "`weights`"
  )
})
