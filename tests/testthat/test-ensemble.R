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

test_that("each field has its own stream, the same for any kind of generator", {
  tiny <- field_sampler(cov_nugget(), field_grid(2))
  u <- unlist(field_apply(tiny, 5000, function(z) runif(1), seed = 1))
  expect_lt(max(abs(acf(u, 5, plot = FALSE)$acf[-1])) * sqrt(5000), 3.5)
  expect_gt(ks.test(u, "punif")$p.value, 1e-3)
  draws <- function() {
    field_apply(tiny, 3, function(z) c(rnorm(1), sample(99, 1)), seed = 1)
  }
  usual <- draws()
  before <- RNGkind()
  on.exit(do.call(RNGkind, as.list(before)))
  suppressWarnings(RNGkind("Wichmann-Hill", "Box-Muller", "Rounding"))
  expect_identical(draws(), usual)
  expect_equal(RNGkind(), c("Wichmann-Hill", "Box-Muller", "Rounding"))
})

test_that("workers see the user's variables, whatever they are called", {
  need("future")
  skip_unless_installed()
  # The workspace is part of the test, so it has a process of its own.
  script <- expression(
    library(circembed), library(tools),
    future::plan(future::multisession, workers = 2),
    s <- field_sampler(cov_nugget(), field_grid(2)),
    count <- 100, job <- 20, first <- 3, f <- function() work, work <- 0.5,
    helper <- function() job + nchar(file_ext("a.bc")),
    hidden <- local({
      first <- 1000
      function() first + direct()
    }),
    direct <- function() first,
    unlist(c(
      field_apply(s, 4, function(z) count),
      field_apply(s, 1, function(z, g) g() + f(), g = helper),
      field_apply(s, 1, function(z, all) all$a$b(), list(a = list(b = hidden))),
      field_summary(s, 4, transform = function(v) 0 * v + count)$mean[1]
    ))
  )
  found <- in_new_process(eval(script, globalenv()), list(script = script))
  expect_equal(found, c(rep(100, 4), 22.5, 1003, 100))
})

test_that("every worker is used, is sent the sampler once, and has the options",
  {
  need("future")
  skip_unless_installed()
  # Eight workers that do the work here, and a count of their futures.
  started <- 0
  future <- asNamespace("future")
  suppressMessages(trace(
    "future", function() started <<- started + 1, print = FALSE, where = future
  ))
  on.exit(suppressMessages(untrace("future", where = future)))
  expected <- lapply(c(5, 64, 203), field_summary, sampler = sampler, seed = 1)
  saved <- future::plan(future::sequential)
  on.exit(future::plan(saved), add = TRUE)
  futures_in <- function(code) {
    started <<- 0
    with_constants(list(planned_workers = function() 8), code)
    started
  }
  expect_equal(futures_in(field_apply(sampler, 2000, max)), 8)
  expect_equal(futures_in(field_apply(sampler, 8, max)), 8)
  expect_equal(futures_in(field_summary(sampler, 64)), 8)
  futures_in(expect_identical(
    lapply(c(5, 64, 203), field_summary, sampler = sampler, seed = 1), expected
  ))
  future::plan(future::multisession, workers = 2)
  seen <- with_options(
    list(circembed.memory = 1e9, circembed.threads = 2),
    field_apply(sampler, 2, function(z) {
      c(getOption("circembed.memory"), getOption("circembed.threads"))
    })
  )
  expect_equal(seen, list(c(1e9, 1), c(1e9, 1)))
})

test_that("quantile maps are within their stated error of the fields' own", {
  sampler <- field_sampler(cov_exponential(3), square(6, mask = 1:36 != 4))
  sampler <- condition_on(sampler, c(1, 1), 2)
  probs <- c(0, 0.05, 0.5, 0.83, 1)
  for (nsim in c(2, 7, 400)) {
    found <- field_summary(sampler, nsim, probs = probs, seed = 1)
    fields <- matrix(simulate(sampler, nsim, seed = 1), 36)
    wanted <- t(apply(fields, 1, quantile, probs, na.rm = TRUE))
    error <- abs(matrix(found$quantile, 36) - unname(wanted))
    expect_equal(which(is.na(error[, 1])), 4)
    allowed <- found$quantile_error * apply(fields, 1, sd) + 1e-12
    expect_true(all((error <= allowed)[-4, ]))
    expect_lt(found$quantile_error, 0.001 + 0.71 * (nsim < 9))
  }
  expect_refused(field_summary(sampler, 9, probs = 2), "argument", "`probs`")
})

test_that("a raster that cannot reach a worker is met with advice that works", {
  need("future", "terra")
  skip_unless_installed()
  raster <- terra::rast(matrix(1:4, 2))
  saved <- future::plan(future::multisession, workers = I(1))
  on.exit(future::plan(saved))
  total <- function(z, r) sum(terra::values(r))
  expect_refused(field_apply(sampler, 1, total, raster), "function", "wrap")
  expect_refused(
    field_apply(sampler, 1, function(z) total(z, raster)), "function", "wrap"
  )
  wrapped <- terra::wrap(raster)
  expect_equal(
    field_apply(sampler, 1, function(z) total(z, terra::unwrap(wrapped))),
    list(10)
  )
})
