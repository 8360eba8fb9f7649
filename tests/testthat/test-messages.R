# The wording of errors, warnings and printed objects.

say <- function(code) {
  condition <- tryCatch(code, condition = identity)
  cat(
    paste0(
      "<", class(condition)[1], "> ", deparse(conditionCall(condition)[[1]])
    ),
    conditionMessage(condition), "",
    sep = "\n"
  )
}

test_that("errors name their cause", {
  model <- cov_exponential(20)
  grid <- square(8)
  sampler <- field_sampler(model, grid)
  wells <- data.frame(x = c(1, 2, 1), y = c(1, 5, 1), ZINC = c("3", "<1", "2"))
  expect_snapshot({
    say(cov_matern(-1))
    say(cov_exponential(scale = c(1, 2)))
    say(model - model)
    say(field_grid(c(4, 2.5)))
    say(field_sampler(cov_fgn(0.7), grid))
    say(field_sampler(model, grid, "fft"))
    say(field_sampler(model, grid, method_standard(9)))
    say(field_sampler(model, grid, method_standard(16)))
    say(field_sampler(model, cbind(1:3, c(2, 7, 1)), "window"))
    say(field_sampler(variogram_fbm(0.5), grid, "split"))
    say(field_sampler(model, square(1e6)))
    say(field_sampler(model, grid, mean = 1:3))
    say(field_sampler(model, data.frame(lon = 1:2, lat = 3:4)))
    say(field_sampler(cov_function(function(t) 1 + t), grid))
    say(simulate(sampler, nsims = 2))
    say(simulate(replace(sampler, "format", 99L)))
    say(condition_on(sampler, wells, "zinc"))
    say(condition_on(sampler, wells, "ZINC"))
    say(condition_on(sampler, wells, 1:3))
    say(field_apply(sampler, 1, function(z) stop("no luck")))
  })
})

test_that("warnings say what was taken, and how to choose", {
  model <- cov_exponential()
  cells <- expand.grid(y = 1:3, x = 1:4)
  expect_snapshot({
    say(field_sampler(model, data.frame(a = 3:1, b = 0, zinc = c(5, 9, 7))))
    say(field_sampler(model, cbind(cells, z = sin(1:12))))
    say(field_sampler(model, as_field_grid(cells), mean = cells$x))
    say(field_sampler(model, cells, mean = function(t, x) x))
    say(condition_on(field_sampler(model, cells), c(1000, 2000), 1))
  })
})

test_that("an error shows the call that the user made", {
  call_of <- function(code) conditionCall(tryCatch(code, error = identity))
  grid <- square(4)
  expect_equal(call_of(rfield(1, cov_matern(-1), grid)), quote(cov_matern(-1)))
  expect_equal(
    call_of(rfield(1, cov_fgn(0.5), grid)), quote(rfield(1, cov_fgn(0.5), grid))
  )
  sampler <- field_sampler(cov_nugget(), grid)
  expect_equal(
    call_of(field_apply(sampler, 1, function(z) field_grid(0))),
    quote(field_grid(0))
  )
  sampler$tree$kind <- "other"
  expect_equal(call_of(simulate(sampler, 2)), quote(simulate(sampler, 2)))
})
