# Each operator against the matrix that it stands for.
tree <- asNamespace("circembed")
as_matrix <- function(operator) {
  tree$apply_operator(operator, diag(operator$columns))
}

test_that("picks and matrices are what they say", {
  set.seed(1)
  a <- matrix(rnorm(2100 * 11), 2100)
  dense <- tree$matrix_operator(a)
  expect_equal(as_matrix(dense), a)
  expect_equal(as_matrix(tree$transpose_operator(dense)), t(a))
  sparse <- tree$sparse_operator(4, c(1, 3, 4, 2, 2, 4), 1:6, 3)
  expect_equal(as_matrix(sparse), rbind(c(1, 0, 2, 3), c(0, 9, 0, 6)))
  expect_equal(as_matrix(tree$transpose_operator(sparse)), t(as_matrix(sparse)))
  expect_equal(
    as_matrix(tree$pick_operator(3, c(3, 1), -2)), -2 * diag(3)[c(3, 1), ]
  )
  expect_equal(as_matrix(tree$repeat_operator(4)), matrix(1, 4))
})

test_that("chains multiply, and blocks add at their offsets", {
  set.seed(1)
  bases <- list(matrix(rnorm(6), 3), matrix(rnorm(4), 2), cbind(c(1, 2)))
  axes <- tree$axes_operator(bases)
  product <- Reduce(kronecker, rev(bases))
  a <- matrix(rnorm(12), 4)
  chain <- tree$chain_operator(tree$matrix_operator(a), axes)
  blocks <- tree$blocks_operator(
    list(tree$pick_operator(2), chain, axes), c(1, 2, 0), c(3, 1, 0)
  )
  wanted <- matrix(0, 14, 5)
  wanted[2:3, 4:5] <- diag(2)
  wanted[3:14, 2:4] <- wanted[3:14, 2:4] + product %*% a
  wanted[1:12, 1:4] <- wanted[1:12, 1:4] + product
  expect_equal(as_matrix(blocks), wanted)
  twice <- tree$sum_operator(list(blocks, blocks))
  expect_equal(as_matrix(twice), 2 * wanted)
})

test_that("stencils, recursions and precisions are what they say", {
  lattice <- list(dim = c(4, 3), side = c(2, 2))
  stencil <- tree$stencil_operator(lattice, c(1L, 7L), as.double(1:8))
  weights <- matrix(0, 2, 12)
  weights[1, c(1, 2, 5, 6)] <- 1:4
  weights[2, c(7, 8, 11, 12)] <- 5:8
  rows <- list(
    start = c(0L, 0L, 1L, 3L), column = c(1L, 2L, 1L), values = 1:3 / 7
  )
  steps <- diag(3) - rbind(0, c(1, 0, 0), c(3, 2, 0)) / 7
  upper <- chol(crossprod(steps))
  for (pair in list(
    list(stencil, weights),
    list(tree$rows_operator("recursion", rows), solve(steps)),
    list(tree$triangular_operator(upper), solve(upper))
  )) {
    expect_equal(as_matrix(pair[[1]]), pair[[2]])
    expect_equal(as_matrix(tree$transpose_operator(pair[[1]])), t(pair[[2]]))
  }
  expect_equal(
    as_matrix(tree$precision_operator(rows, c(1, 2, 4))),
    crossprod(steps / sqrt(c(1, 2, 4)))
  )
})

test_that("a convolution is the covariance among the nodes", {
  set.seed(1)
  for (dim in list(23, c(19, 6), c(1, 7), c(5, 1), c(9, 4, 3), c(2, 1, 5))) {
    for (metric in list(NULL, random_metric(length(dim)))) {
      this <- case("exponential", scale = 3, metric = metric)
      frame <- tree$kriging_frame(this$model, field_grid(dim))
      convolution <- tree$grid_covariance(frame)
      expect_equal(
        as_matrix(convolution), between(this$formula, nodes_of(frame$places))
      )
    }
  }
})

test_that("fast sums are within their tolerance of direct ones", {
  set.seed(1)
  for (axes in 1:3) {
    sets <- point_sets(4000, axes)
    weights <- rnorm(4000)
    for (this in list(
      case("exponential", scale = 0.1, metric = random_metric(axes)),
      combine_cases(`+`, case("spherical", scale = 0.4), nugget_case(0.3))
    )) {
      frame <- tree$kriging_frame(this$model, tree$new_points(sets$uniform))
      to <- rbind(sets$clustered[1:20, , drop = FALSE], sets$graded)
      sums <- tree$fast_sums(frame$kernel, sets$clustered, to, 1e-6, frame$unit)
      rows <- seq(1, nrow(to), by = 17)
      wanted <- between(this$formula, to[rows, , drop = FALSE], sets$clustered)
      found <- tree$apply_operator(sums, weights)[rows]
      expect_lt(max(abs(found - wanted %*% weights)), 1e-6 * sqrt(4000))
    }
  }
})

test_that("wrapping onto a smaller torus adds every image", {
  this <- case("exponential", scale = 9, metric = w1)
  frame <- tree$kriging_frame(this$model, square(6))
  wide <- c(12, 12)
  values <- tree$sum_images(frame, wide, lapply(wide, tree$nearest_profile))
  # A filter that passes nothing leaves all to be wrapped.
  filter <- list(
    torus = wide, even = FALSE, dim = c(1, 1), steepness = 5, sigma = c(1, 1),
    cutoff = c(1e-30, 1e-30)
  )
  wrapped <- .Call(tree$C_split_values, list(
    filter = filter, onto = c(6, 6), values = values, nugget = 0
  ))$high
  lags <- as.matrix(expand.grid(-5:5, -5:5))
  wanted <- tapply(this$formula(lags), asplit(lags %% 6, 2), sum)
  found <- tree$torus_array(wrapped, c(6, 6), FALSE, list(0:5, 0:5))
  expect_equal(c(found), c(wanted))
})

test_that("operators that do not fit each other are refused", {
  three <- tree$pick_operator(3)
  expect_refused(
    as_matrix(tree$chain_operator(three, tree$pick_operator(2))), "damaged"
  )
  cramped <- replace(tree$blocks_operator(list(three), 1, 0), "rows", 3)
  expect_refused(as_matrix(cramped), "damaged")
})
