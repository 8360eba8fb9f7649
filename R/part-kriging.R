# The tree of a conditional sampler.

#' A field less its own prediction from simulated data
#'
#' The kriging mean of the real data plus this is a conditional field.
#' @param field A part.
#' @param data List, from observed_sums().
#' @param predictor An operator from the data to the places.
#' @param keep `NULL`, or a numeric vector: the field's values that are places.
#' @noRd
residual_part <- function(field, data, predictor, keep = NULL) {
  nodes <- part_size(field)
  rank <- data$scatter$columns
  white <- white_part(
    c(rank, nodes * (data$nugget > 0)), c(1, sqrt(data$nugget))
  )
  both <- stack_part(list(field, white))
  nugget_block <- function(operator) {
    if (data$nugget > 0) submatrix(operator, column = nodes + rank)
  }
  simulated <- blocks_operator(
    data$sums$rows, both$size, submatrix(data$sums),
    submatrix(data$scatter, column = nodes), nugget_block(data$on_node)
  )
  places <- pick_operator(nodes, keep)
  negated <- pick_operator(data$sums$rows, gain = -1)
  mapped_part(blocks_operator(
    places$rows, both$size,
    submatrix(chain_operator(simulated, negated, predictor)),
    submatrix(places), nugget_block(places)
  ), both)
}

#' How data are simulated from a field: as weighted `sums` of its values, plus
#' `scatter`
#'
#' A `nugget` joins the field only after the sums, which it would blur. The data
#' that lie `on_node` take it up.
#' @param nodes Number of values in the field.
#' @param sums List, from node_sums().
#' @param scatter Double matrix: a factor of the scatter's covariance.
#' @param nugget Number.
#' @param on_node Logical vector: is a datum at the first node of its sum?
#' @noRd
observed_sums <- function(nodes, sums, scatter, nugget = 0, on_node = FALSE) {
  first <- sums$node[seq(1, length(sums$node), by = sums$width)]
  list(
    sums = sparse_operator(nodes, sums$node, sums$weight, sums$width),
    scatter = matrix_operator(scatter), nugget = nugget,
    on_node = sparse_operator(nodes, first, rep_len(on_node, length(first)), 1)
  )
}

#' The operator that predicts a grid from data, by a convolution
#' @param data List, from observed_sums().
#' @param convolution An operator: the covariance among the nodes.
#' @param dual An operator from the data to their dual weights.
#' @param trend `NULL`, or an operator from the data to the drift at the places.
#' @param keep `NULL`, or a numeric vector: the nodes that are places.
#' @noRd
grid_predictor <- function(data, convolution, dual, trend, keep = NULL) {
  count <- data$sums$rows
  nodes <- convolution$rows
  spread <- blocks_operator(
    nodes, count,
    submatrix(chain_operator(transpose_operator(data$sums), convolution)),
    if (data$nugget > 0) {
      submatrix(chain_operator(
        pick_operator(count, gain = data$nugget),
        transpose_operator(data$on_node)
      ))
    }
  )
  field <- chain_operator(
    dual, spread, if (!is.null(keep)) pick_operator(nodes, keep)
  )
  blocks_operator(
    field$rows, count, submatrix(field), if (!is.null(trend)) submatrix(trend)
  )
}

#' Weighted sums of `width` nodes each
#' @param node Numeric vector or matrix: indices in a grid, sum by sum.
#' @param weight Double vector or matrix, likewise.
#' @param width Integer.
#' @noRd
node_sums <- function(node, weight, width) {
  list(node = as.integer(node), weight = as.double(weight), width = width)
}
