test_that("a grid knows its nodes, x first", {
  grid <- field_grid(c(3, 2), extent = c(1, 4), origin = c(10, -1))
  expect_equal(
    as.data.frame(grid),
    data.frame(x = rep(c(10, 10.5, 11), 2), y = rep(c(-1, 3), each = 3))
  )
  expect_output(print(grid), "3 x 2 grid, spacing 0.5 x 4")
  expect_match(format(field_grid(2:4, c(25, 25, 2))), "spacing 25 x 25 x 2")
})

test_that("a mask hides nodes and changes nothing else", {
  mask <- outer(1:30, 1:25, `>`)
  draw <- function(...) {
    rfield(
      2, cov_exponential(3), field_grid(c(30, 25), ...), "standard", seed = 1
    )
  }
  masked <- draw(mask = mask)
  expect_identical(is.na(masked[, , 2]), !mask)
  expect_identical(masked[, , 2][mask], draw()[, , 2][mask])
  expect_equal(nrow(as.data.frame(masked)), sum(mask))
})

test_that("bad grids are refused by name", {
  for (bad in list(NA, NaN, Inf, 0, -3, "4", numeric(), 1:4)) {
    expect_refused(field_grid(bad), "argument", "`dim`")
    expect_refused(field_grid(2:3, bad), "argument", "`spacing`")
    expect_refused(field_grid(2:3, extent = bad), "argument", "`extent`")
  }
  expect_refused(field_grid(2.5), "argument", "whole")
  expect_refused(field_grid(3, 1, extent = 1), "argument", "either")
  expect_refused(
    field_grid(2:3, mask = matrix(TRUE, 3, 2)), "argument", "`mask`"
  )
  expect_refused(field_grid(2, mask = c(FALSE, FALSE)), "argument", "no node")
  expect_refused(square(3, crs = "+proj=longlat"), "data", "longitude")
})

test_that("axes may decrease, be integer, be capitals, or be rounded", {
  grid <- as_field_grid(list(Y = 9:5, X = round(seq(0, 1, length.out = 31), 4)))
  expect_equal(grid[c("dim", "spacing", "origin")], list(
    dim = c(31L, 5L), spacing = c(1 / 30, 1), origin = c(0, 5)
  ))
  image <- list(x = 3:1, y = 1:2, z = matrix(c(NA, 1:5), 3))
  expect_equal(which(!as_field_grid(image)$mask), 3)
  error <- expect_refused(
    as_field_grid(list(x = c(1, 2, 3.5, 4), y = 1:3)), "data", "Axis x.*row 3"
  )
  expect_equal(error$rows, 3)
  expect_refused(as_field_grid(list(lon = 1:3, lat = 1:3)), "data", "longitude")
})

test_that("a data frame of nodes may be shuffled, jittered and incomplete", {
  set.seed(1)
  nodes <- expand.grid(X = 500 + 0:29 / 3, Y = 1:12, site = "a")
  nodes <- nodes[nodes$X != 501 & nodes$X - 500 + nodes$Y < 18, ]
  nodes <- nodes[sample(nrow(nodes)), ]
  nodes$X <- nodes$X + runif(nrow(nodes), -1e-4, 1e-4)
  grid <- as_field_grid(nodes)
  expect_equal(grid$dim, c(30, 12))
  expect_equal(sum(grid$mask), nrow(nodes))
  z <- rfield(1, cov_nugget(1e-12), nodes, mean = function(x, y) x * y)
  expect_equal(dim(z), c(30, 12, 1))
  expect_equal(as.data.frame(z)$sim1, nodes$X * nodes$Y, tolerance = 1e-6)
  expect_refused(
    as_field_grid(nodes[c(1:200, 7), ]), "data", "repeats.*row 201"
  )
  nodes$Y[5] <- 3.4
  expect_refused(as_field_grid(nodes), "data", "Axis y.*row 5\\.")
})

test_that("other data frames and all matrices are scattered points", {
  set.seed(1)
  model <- cov_exponential()
  for (points in list(
    data.frame(x = runif(9), y = runif(9)),
    cbind(rep(1:3, 3), rep(1:3, each = 3)),
    data.frame(x = sample(9)), data.frame(x = 1:9, y = 9:1)
  )) {
    z <- rfield(2, model, points)
    expect_equal(dim(z), c(9, 2))
    expect_equal(as.data.frame(z)$x, points[, 1])
  }
  expect_refused(rfield(1, model, cbind(1:3, c(1, NA, 3))), "data", "row 2")
  unclear <- data.frame(x = 1:3, other = 3:1)
  expect_refused(rfield(1, model, unclear), "argument", "no y")
  expect_refused(rfield(1, model, "grid"), "argument", "`where`")
})
