# Linear operators, which a tree applies to its parts. The C code that applies
# them is described in src/operator/operator.h.

#' An operator
#' @param kind String.
#' @param rows,columns Numbers: the lengths of its output and its input.
#' @param ... Its named fields.
#' @noRd
new_operator <- function(kind, rows, columns, ...) {
  list(kind = kind, rows = rows, columns = columns, ...)
}

#' Pick some values
#' @param columns Number of values to pick from.
#' @param index `NULL` for all of them, or a numeric vector.
#' @param gain Number that multiplies them.
#' @noRd
pick_operator <- function(columns, index = NULL, gain = 1) {
  new_operator(
    "pick", if (is.null(index)) columns else length(index), columns,
    index = if (!is.null(index)) as.integer(index), gain = gain
  )
}

#' Repeat one value
#' @param rows Number: how many times.
#' @noRd
repeat_operator <- function(rows) {
  new_operator("pick", rows, 1, gain = 1)
}

#' A dense matrix
#' @param values Double matrix.
#' @noRd
matrix_operator <- function(values) {
  new_operator("matrix", nrow(values), ncol(values), values = values)
}

#' The inverse of a triangular matrix
#' @param upper Upper triangular double matrix.
#' @noRd
triangular_operator <- function(upper) {
  new_operator("triangular", nrow(upper), nrow(upper), values = upper)
}

#' An operator that is given by compressed rows
#' @param kind String.
#' @param rows List with `start`, `column` and `values`, as `sparse` in C.
#' @param columns Number.
#' @noRd
rows_operator <- function(kind, rows, columns = length(rows$start) - 1) {
  c(
    new_operator(kind, length(rows$start) - 1, columns),
    rows[c("start", "column", "values")]
  )
}

#' A sparse matrix with equally many entries in each row
#' @param columns Number.
#' @param column,values Numeric vectors: the entries, row by row.
#' @param width Integer: the entries in a row.
#' @noRd
sparse_operator <- function(columns, column, values, width) {
  rows_operator("sparse", columns = columns, list(
    start = as.integer(seq(0, length(column), by = width)),
    column = as.integer(column), values = as.double(values)
  ))
}

#' A diagonal matrix
#' @param values Double vector.
#' @noRd
diagonal_operator <- function(values) {
  sparse_operator(length(values), seq_along(values), values, 1)
}

#' Weighted blocks of a grid's nodes
#' @param lattice List with the grid's `dim`, and the `side` of a block.
#' @param corner Integer vector: the first node of each row's block.
#' @param values Double vector: each row's weights in turn.
#' @noRd
stencil_operator <- function(lattice, corner, values) {
  new_operator(
    "stencil", length(corner), prod(lattice$dim), dim = lattice$dim,
    side = lattice$side, corner = corner, values = values
  )
}

#' The inverse covariance of values that are each a weighted sum of earlier
#' ones, plus an independent value
#' @param rows List, as for rows_operator().
#' @param variance Double vector: theirs.
#' @noRd
precision_operator <- function(rows, variance) {
  c(rows_operator("precision", rows), list(variance = variance))
}

#' The transpose of an operator, which shares its memory
#' @param operator An operator.
#' @noRd
transpose_operator <- function(operator) {
  new_operator(
    "transpose", operator$columns, operator$rows, operator = operator
  )
}

#' One matrix along each axis of an array
#' @param bases List of double matrices, none much wider than it is tall.
#' @param first `NULL`, or the length of a first axis whose basis is `NULL`.
#' @noRd
axes_operator <- function(bases, first = NULL) {
  dim <- c(first, unlist(lapply(bases, nrow)))
  new_operator(
    "axes", prod(dim), prod(first, unlist(lapply(bases, ncol))), dim = dim,
    bases = bases
  )
}

#' Interpolation along one axis of a grid
#' @param dim Numeric vector: the grid that results.
#' @param axis Integer.
#' @param weights Double matrix, with a row per tap and a column per new node
#'   between two old ones.
#' @noRd
refine_operator <- function(dim, axis, weights) {
  factor <- ncol(weights) + 1
  coarse <- ceiling(dim[axis] / factor) + nrow(weights) - 1
  side <- seq_along(dim) - axis
  new_operator(
    "refine", prod(dim), prod(dim[-axis], coarse),
    dim = c(prod(dim[side < 0]), dim[axis], prod(dim[side > 0])),
    factor = factor, taps = nrow(weights), weights = weights
  )
}

#' Convolution on a grid
#' @param dim Numeric vector.
#' @param embedding List with a `torus` that has room for all the grid's lags,
#'   whether it is `even`, and the `spectrum` to convolve with.
#' @noRd
convolution_operator <- function(dim, embedding) {
  new_operator(
    "convolution", prod(dim), prod(dim), dim = dim, torus = embedding$torus,
    even = embedding$even, spectrum = embedding$spectrum
  )
}

#' Combinations of vectors that follow each other
#' @param weights Double matrix, with a row per combination.
#' @param count Integer: the length of each vector.
#' @noRd
mix_operator <- function(weights, count) {
  new_operator(
    "mix", count * nrow(weights), count * ncol(weights), count = count,
    weights = matrix_operator(weights)
  )
}

#' One operator on each of some vectors that follow each other
#' @param operator An operator.
#' @param count Integer: how many.
#' @noRd
each_operator <- function(operator, count) {
  new_operator(
    "each", count * operator$rows, count * operator$columns,
    operator = operator, count = count
  )
}

#' The sum of operators that each start at some row and column of a larger one
#' @param operators List of operators.
#' @param above,before Numeric vectors: the rows and columns that each skips.
#' @noRd
blocks_operator <- function(operators, above, before) {
  size <- function(name) vapply(operators, `[[`, 0, name)
  new_operator(
    "blocks", max(above + size("rows")), max(before + size("columns")),
    blocks = Map(list, row = above, column = before, operator = operators)
  )
}

#' Operators side by side, above each other, or both: along a diagonal
#' @param operators List of operators, or of `NULL` for none.
#' @param down,across Logicals: has each rows of its own, and columns?
#' @noRd
bound_operators <- function(operators, down = TRUE, across = TRUE) {
  operators <- unname(Filter(Negate(is.null), operators))
  if (length(operators) == 1) {
    return(operators[[1]])
  }
  # For each operator, the rows or columns of all those before it.
  offsets <- function(name) {
    utils::head(cumsum(c(0, vapply(operators, `[[`, 0, name))), -1)
  }
  none <- numeric(length(operators))
  blocks_operator(
    operators,
    above = if (down) offsets("rows") else none,
    before = if (across) offsets("columns") else none
  )
}

#' The sum of some operators of one size
#' @param operators List of operators.
#' @noRd
sum_operator <- function(operators) {
  bound_operators(operators, down = FALSE, across = FALSE)
}

#' Some operators, applied in turn
#' @param ... Operators, or `NULL` for none.
#' @noRd
chain_operator <- function(...) {
  operators <- Filter(Negate(is.null), list(...))
  if (length(operators) == 1) {
    return(operators[[1]])
  }
  new_operator(
    "chain", operators[[length(operators)]]$rows, operators[[1]]$columns,
    operators = operators
  )
}

#' The covariance of a linear map of some values
#' @param map,covariance Operators: that map, and the values' own covariance.
#' @noRd
mapped_covariance <- function(map, covariance) {
  chain_operator(transpose_operator(map), covariance, map)
}

#' An operator on the first of more values
#' @param operator An operator.
#' @param columns Number of values.
#' @noRd
from_first <- function(operator, columns) {
  if (operator$columns == columns) {
    return(operator)
  }
  widened <- blocks_operator(list(operator), 0, 0)
  widened$columns <- columns
  widened
}

#' Apply an operator to each column of a matrix
#' @param operator An operator.
#' @param x Double matrix, or a vector for one column.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
apply_operator <- function(operator, x, progress = NULL) {
  .Call(C_apply, list(
    operator = operator, x = x, count = NCOL(x), progress = progress
  ))
}
