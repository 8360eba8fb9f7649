samplers_of_every_kind <- function() {
  set.seed(1)
  model <- cov_exponential(6) + cov_nugget(0.1)
  wide <- field_sampler(model, field_grid(c(520, 400)))
  list(
    wide = wide,
    line = field_sampler(cov_fgn(0.8), field_grid(4e5)),
    cube = field_sampler(model, field_grid(c(50, 49, 48))),
    small = field_sampler(model, field_grid(c(30, 21))),
    dense = field_sampler(model, matrix(runif(602), ncol = 2)),
    split = field_sampler(cov_matern(2, 900), square(450), "split"),
    fbm = field_sampler(variogram_fbm(0.7), square(40)),
    bands = field_sampler(
      model, matrix(runif(9e4), ncol = 3), method_bands(50)
    ),
    given = condition_on(wide, cbind(c(9, 70.5), c(3, 8.2)), 1:2)
  )
}
samplers <- samplers_of_every_kind()
draw_all <- function(nsim = 3) lapply(samplers, simulate, nsim, seed = 7)
reference <- draw_all()

test_that("a seed fixes the fields, whatever the threads, SIMD path and nsim", {
  expect_identical(
    with_options(list(circembed.threads = 1), draw_all()), reference
  )
  expect_identical(
    with_options(list(circembed.simd = FALSE), draw_all()), reference
  )
  first <- function(z) as.data.frame(z)$sim1
  expect_identical(lapply(draw_all(1), first), lapply(reference, first))
})

test_that("set-up does not depend on the threads either", {
  expect_identical(
    with_options(list(circembed.threads = 1), samplers_of_every_kind()),
    samplers
  )
})

test_that("a forked child draws the same after threaded use", {
  skip_on_os("windows")
  forked <- parallel::mclapply(samplers, simulate, 3, seed = 7, mc.cores = 2)
  expect_identical(forked, reference)
})

test_that("a saved sampler draws the same in a new process", {
  skip_unless_installed()
  fields <- in_new_process(
    {
      library(circembed, lib.loc = folder)
      lapply(samplers, simulate, 3, seed = 7)
    },
    list(samplers = samplers, folder = dirname(find.package("circembed")))
  )
  expect_identical(fields, reference)
})

test_that("a seeded call neither fixes nor disturbs later ones", {
  after_seeded <- function() {
    simulate(samplers$small, seed = 1)
    as.vector(simulate(samplers$small))
  }
  expect_false(identical(after_seeded(), after_seeded()))
  set.seed(5)
  disturbed <- after_seeded()
  set.seed(5)
  expect_identical(as.vector(simulate(samplers$small)), disturbed)
  expect_identical(as.vector(simulate(samplers$small, seed = 5)), disturbed)
})

test_that("one field and many have the same shape rules", {
  model <- cov_exponential()
  for (nsim in c(0, 1, 3)) {
    for (dim in list(5, c(5, 1), 4:2)) {
      expect_equal(dim(rfield(nsim, model, field_grid(dim))), c(dim, nsim))
    }
    expect_equal(dim(rfield(nsim, model, cbind(1:4, 0))), c(4, nsim))
  }
  z <- rfield(1, model, field_grid(3:2))
  expect_s3_class(z, "random_field")
  expect_identical(z[, , 1], matrix(as.vector(z), 3))
  expect_equal(
    as.data.frame(z), data.frame(x = 0:2, y = rep(0:1, each = 3), sim1 = c(z))
  )
  expect_equal(summary(z)$max, max(z))
  expect_output(print(z), "1 field on 3 x 2 grid")
  expect_output(print(t(rfield(2, model, field_grid(3)))), "[,3]", fixed = TRUE)
})

test_that("with fixed noise and torus, the field is continuous in the scale", {
  set.seed(1)
  at_scale <- function(scale) {
    field_sampler(cov_exponential(scale), square(24), method_standard(64))
  }
  noise <- rnorm(noise_length(at_scale(1)))
  for (scale in c(0.3, 1, 5)) {
    change <- function(step) {
      max(abs(
        simulate(at_scale(scale + step), noise = noise) -
          simulate(at_scale(scale), noise = noise)
      ))
    }
    expect_equal(change(1e-4) / change(1e-6), 100, tolerance = 0.01)
  }
})

test_that("the mean is a number, an array or a function", {
  grid <- field_grid(3:2, origin = 1)
  centre <- function(mean) {
    sampler <- field_sampler(cov_exponential(), grid, mean = mean)
    simulate(sampler, noise = numeric(noise_length(sampler)))[, , 1]
  }
  expected <- outer(1:3, 1:2, function(x, y) x + 10 * y)
  expect_equal(centre(4), matrix(4, 3, 2))
  expect_equal(centre(expected), expected)
  expect_equal(centre(function(x, y) x + 10 * y), expected)
  expect_equal(centre(function(p) p[, "x"] + 10 * p[, "y"]), expected)
  expect_refused(centre(t(expected)), "argument", "`mean`")
  expect_refused(centre(function(x, y) 1:2), "function", "`mean`")
})

test_that("bad noise and arguments are refused", {
  sampler <- samplers$small
  n <- noise_length(sampler)
  expect_refused(
    simulate(sampler, noise = numeric(n + 1)), "argument", paste(n)
  )
  expect_refused(simulate(sampler, noise = rep(NaN, n)), "argument", "missing")
  expect_refused(
    simulate(sampler, 3, noise = matrix(0, n, 2)), "argument", "`nsim`"
  )
  expect_refused(simulate(sampler, -1), "argument", "`nsim`")
  expect_refused(simulate(sampler, seed = "a"), "argument", "`seed`")
  expect_refused(simulate(sampler, nsims = 2), "argument", "`nsims`")
})

test_that("a request past the budget is refused with its size", {
  model <- cov_exponential()
  error <- expect_refused(rfield(1, model, square(1e6)), "memory", "TiB")
  expect_gte(error$bytes, 8e12)
  expect_refused(field_sampler(model, square(1e6)), "memory", "TiB")
  expect_refused(simulate(samplers$small, 1e9), "memory", "TiB")
  expect_refused(field_sampler(model, square(900), "cholesky"), "memory")
  expect_refused(
    field_sampler(model, square(9), method_standard(1e6)), "memory"
  )
  with_options(list(circembed.memory = 1e6), {
    expect_refused(
      field_sampler(model, square(300)), "memory", "circembed.memory"
    )
  })
})

test_that("a time limit stops long work, and R goes on", {
  interrupted <- function(code) {
    on.exit(setTimeLimit())
    setTimeLimit(elapsed = 0.2, transient = TRUE)
    expect_error(code, "time limit")
  }
  endless <- method_optimal(
    300, "barrier", max_iterations = 1e6, gap = 0, mu = 1.001
  )
  interrupted(field_sampler(cov_cauchy(2, 1, 300), square(140), endless))
  slow <- cov_function(function(t) {
    Sys.sleep(0.002)
    exp(-t)
  })
  interrupted(field_sampler(slow, square(2000)))
  many <- field_sampler(cov_exponential(), square(3), method_standard(1000))
  interrupted(simulate(many, 1e6))
  expect_identical(draw_all(), reference)
})
