test_that("scores are the normal quantiles of the weighted ranks", {
  normal <- normal_score(c(30, 10, NA, 20, 20), c(4, 1, 9, 1, 2))
  expect_equal(normal$scores, qnorm(c(6, 0.5, NA, 2.5, 2.5) / 8))
  expect_equal(normal$back(normal$scores), c(30, 10, NA, 20, 20))
  # The two data of 20 hold the probabilities from 1 / 8 to 4 / 8.
  expect_equal(
    normal$back(c(-9, mean(qnorm(c(0.5, 1) / 8)), -0.01, 9)), c(10, 15, 20, 30)
  )
  expect_equal(normal$forward(15), mean(normal$scores[c(2, 4)]))
})

test_that("a value that data share comes back as often as they have it", {
  normals <- qnorm(ppoints(1e4))
  dry <- normal_score(c(rep(0, 60), 1:40))$back(normals)
  expect_equal(mean(dry == 0), 0.6)
  classes <- normal_score(rep(1:3, c(2, 5, 3)))$back(normals)
  expect_equal(c(table(classes)) / 1e4, c("1" = 0.2, "2" = 0.5, "3" = 0.3))
})

test_that("a field goes back as a field, with the data's histogram", {
  set.seed(1)
  values <- rexp(2000)
  field <- normal_score(values)$back(rfield(2, cov_nugget(), square(100)))
  expect_s3_class(field, "random_field")
  expect_equal(dim(field), c(100, 100, 2))
  expect_equal(quantile(c(field), 1:9 / 10), quantile(values, 1:9 / 10),
               tolerance = 0.03)
})

test_that("bad values and weights are refused", {
  expect_refused(normal_score(c(1, 1, NA)), "data", "two different")
  expect_refused(normal_score(c(1, Inf, 2)), "data", "row 2")
  expect_refused(normal_score(1:3, c(1, 0, 1)), "data", "row 2")
  expect_refused(normal_score(1:3, 1:2), "argument", "`weights`")
})
