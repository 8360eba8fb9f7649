mask <- outer(1:30, 1:20, `+`) > 9
sampler <- field_sampler(
  cov_exponential(4), field_grid(c(30, 20), mask = mask), mean = 1
)
fields <- simulate(sampler, 37, seed = 3)

test_that("field_apply() sees the fields of simulate(), in order", {
  seen <- field_apply(sampler, 37, function(z, k) k * z[, , 1], k = 2, seed = 3)
  expect_identical(simplify2array(seen), 2 * fields[, , ])
  expect_identical(field_apply(sampler, 2, function(z) NULL), list(NULL, NULL))
  expect_identical(field_apply(sampler, 0, max), list())
  expect_refused(
    field_apply(sampler, 2, function(z) stop("no luck")), "function", "no luck"
  )
})

test_that("a running summary equals that of the stored fields", {
  maps <- field_summary(sampler, 37, c(1, 4), transform = exp, seed = 3)
  over <- function(f) apply(exp(fields[, , ]), 1:2, f)
  expect_equal(maps$mean[, , 1], over(mean))
  expect_equal(maps$variance[, , 1], over(var))
  expect_equal(maps$exceedance[, , 2], over(function(z) mean(z > 4)))
  expect_named(
    as.data.frame(maps), c("x", "y", "mean", "variance", "P(> 1)", "P(> 4)")
  )
  expect_output(print(maps), "37 fields")
  expect_refused(field_summary(sampler, 5, transform = mean), "function")
})

test_that("batches within a chunk carry on where the last stopped", {
  wide <- field_sampler(cov_exponential(), field_grid(1.5e6))
  expect_equal(
    field_summary(wide, 12, seed = 1)$variance[1:9, 1],
    apply(simulate(wide, 12, seed = 1)[1:9, ], 1, var)
  )
})

test_that("two future workers give the same results as none", {
  skip_if_not_installed("future")
  skip_unless_installed()
  shift <- 10
  work <- function() {
    list(
      field_apply(
        sampler, 37, function(z) z[20, 9, 1] + shift + runif(1), seed = 3
      ),
      field_summary(sampler, 100, threshold = 1, seed = 3)
    )
  }
  alone <- work()
  saved <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(saved))
  expect_identical(work(), alone)
  workers <- unique(unlist(field_apply(sampler, 8, function(z) Sys.getpid())))
  expect_length(setdiff(workers, Sys.getpid()), 2)
})
