# rfield() remembers its last few samplers, which must never change a result.

memory <- circembed:::remembered

# How many samplers some code builds.
builds <- function(code) {
  count <- 0
  build <- circembed:::build_sampler
  counting <- function(settings) {
    count <<- count + 1
    build(settings)
  }
  with_constants(list(build_sampler = counting), code)
  count
}

test_that("a repeated call builds one sampler, and draws what a new one does", {
  memory$entries <- NULL
  draw <- function(scale, ...) {
    rfield(2, cov_exponential(scale), square(9), ..., seed = 1)
  }
  expect_equal(builds(for (i in 1:3) z <- draw(2)), 1)
  expect_identical(
    z, simulate(field_sampler(cov_exponential(2), square(9)), 2, seed = 1)
  )
  expect_equal(builds(draw(2, mean = 1)), 1)
  expect_equal(builds(for (scale in c(3, 2, 3, 2)) draw(scale)), 1)
  expect_refused(
    with_options(list(circembed.memory = 2000), draw(2)), "memory"
  )
})

test_that("memory is bounded, in samplers and in bytes", {
  lapply(1:9, function(scale) rfield(1, cov_exponential(scale), square(9)))
  expect_length(memory$entries, 4)
  count <- 0
  set_up <- function(scale, side) {
    build <- function() {
      count <<- count + 1
      field_sampler(cov_exponential(scale), square(side))
    }
    remembered_sampler(list(scale, side), build, c(samplers = 4, bytes = 1e5))
  }
  set_up(1, 200)
  set_up(1, 200)
  expect_equal(count, 2)
  lapply(1:4, set_up, side = 40)
  expect_lte(sum(sapply(memory$entries, `[[`, "bytes")), 1e5)
})

test_that("functions are called again, as what they read may have changed", {
  # The workspace is saved by name, so these have the same bytes each time.
  in_workspace <- function(f) `environment<-`(f, globalenv())
  on.exit(rm(".circembed_level", envir = globalenv()))
  mean <- in_workspace(function(x) .circembed_level + 0 * x)
  model <- cov_function(in_workspace(function(t) .circembed_level * exp(-t)))
  drawn <- lapply(c(1, 4), function(level) {
    assign(".circembed_level", level, globalenv())
    list(
      rfield(1, cov_exponential(), field_grid(5), mean = mean, seed = 1),
      rfield(1, model, field_grid(5), "cholesky", seed = 1)
    )
  })
  expect_equal(drawn[[2]][[1]], drawn[[1]][[1]] + 3)
  expect_equal(drawn[[2]][[2]], drawn[[1]][[2]] * 2)
})

test_that("an object that was changed in place is read again", {
  need("data.table", "terra")
  draw <- function(where, mean) {
    c(rfield(1, cov_nugget(1e-20), where, mean = mean))
  }
  table <- data.table::data.table(x = c(1, 2, 4), level = 1)
  raster <- terra::rast(matrix(1, 2, 2))
  expect_equal(c(draw(table, "level"), draw(raster, raster)), rep(1, 7))
  data.table::set(table, j = "level", value = 2)
  terra::set.values(raster, 1:4, rep(2, 4))
  expect_equal(c(draw(table, "level"), draw(raster, raster)), rep(2, 7))
})

test_that("warnings are repeated, and bands take new directions", {
  guessed <- data.frame(a = 3:1, b = 0, zinc = c(5, 9, 7))
  for (i in 1:2) {
    expect_warning(
      rfield(1, cov_exponential(), guessed), class = "circembed_warning"
    )
  }
  set.seed(1)
  draw <- function() rfield(1, cov_exponential(), square(4), method_bands(3))
  expect_equal(builds(replicate(2, draw())), 2)
})

test_that("the proxy of a file is read again", {
  need("stars")
  file <- tempfile(fileext = ".tif")
  on.exit(unlink(file))
  save_level <- function(level) {
    stars::write_stars(stars::st_as_stars(matrix(level, 3, 2)), file)
  }
  save_level(1)
  proxy <- stars::read_stars(file, proxy = TRUE)
  draw <- function() c(rfield(1, cov_nugget(1e-20), proxy, mean = proxy))
  expect_equal(draw(), rep(1, 6))
  save_level(2)
  expect_equal(draw(), rep(2, 6))
})

test_that("a remembered sampler shares no column that may change in place", {
  need("data.table")
  model <- cov_space_time(cov_exponential(), cov_exponential())
  table <- data.table::data.table(time = c(1, 2, 4))
  draw <- function(times) rfield(1, model, square(3), times = times, seed = 1)
  first <- draw(table$time)
  data.table::set(table, 3L, "time", 9)
  for (z in list(first, draw(c(1, 2, 4)))) {
    expect_equal(unique(as.data.frame(z)$time), c(1, 2, 4))
  }
})
