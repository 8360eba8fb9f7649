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
    15, 5, tree$block(tree$pick_operator(2), 1, 3), tree$block(chain, 2, 1),
    tree$block(axes)
  )
  wanted <- matrix(0, 15, 5)
  wanted[2:3, 4:5] <- diag(2)
  wanted[3:14, 2:4] <- wanted[3:14, 2:4] + product %*% a
  wanted[1:12, 1:4] <- wanted[1:12, 1:4] + product
  expect_equal(as_matrix(blocks), wanted)
  twice <- tree$blocks_operator(15, 5, tree$block(blocks), tree$block(blocks))
  expect_equal(as_matrix(twice), 2 * wanted)
})

test_that("operators that do not fit each other are refused", {
  three <- tree$pick_operator(3)
  expect_refused(
    as_matrix(tree$chain_operator(three, tree$pick_operator(2))), "damaged"
  )
  expect_refused(
    as_matrix(tree$blocks_operator(3, 3, tree$block(three, 1))), "damaged"
  )
})
