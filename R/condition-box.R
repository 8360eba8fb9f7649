# The joint law of a grid's nodes and many data; see fit-laws.R.

# The nodes a side in the block of a datum between nodes, by number of axes. The
# larger blocks cost too much memory for very many data.
stencil_sides <- list(some = c(16, 8, 6), very_many = c(16, 6, 4))
very_many_data <- 20000
# A datum at the very edge of the nodes is drawn about six times worse.
stencil_margin <- 2

#' The joint law of a grid and data
#' @param frame List, from kriging_frame().
#' @param points Double matrix: the data, counted in its nodes.
#' @return The start of a route, with the data's `law`, whose first latent
#'   values are the nodes but whose `parts` leave those out; a function to
#'   `measure` its relative `error`, which also says on what `probes`; the
#'   operator from latent values to the `places`; the nodes' `box`; and if all
#'   data are on nodes, a function to `convolve` their weights.
#' @noRd
box_law <- function(frame, points) {
  box <- conditioning_box(frame, points, stencil_margin)
  nodes <- prod(box$dim)
  count <- nrow(points)
  on <- which(box$on_node)
  at_nodes <- chain_operator(
    pick_operator(nodes, grid_index(box$points[on, , drop = FALSE], box$dim)),
    if (length(on) < count) transpose_operator(pick_operator(count, on))
  )
  convolution <- convolution_operator(box$dim, box$embedding)
  places <- pick_operator(nodes, box$keep)
  route <- list(
    box = box, gain = box$gain,
    law = list(covariances = list(convolution), map = at_nodes),
    places = places,
    measure = function() {
      list(
        error = 0,
        probes = "kriging's effect on the error is found at some nodes"
      )
    }
  )
  if (length(on) < count) {
    return(with_data_between(route, frame, box))
  }
  route$convolve <- function(dual) {
    spread <- chain_operator(transpose_operator(at_nodes), convolution, places)
    c(apply_operator(spread, dual))
  }
  route
}

#' The same route, with the data that lie between nodes or outside the grid
#' @param route List, as in box_law(), for the data on nodes.
#' @param frame,box Lists, from kriging_frame() and conditioning_box().
#' @noRd
with_data_between <- function(route, frame, box) {
  nodes <- prod(box$dim)
  count <- nrow(box$points)
  off <- which(!box$on_node)
  found <- distinct_points(box$points[off, , drop = FALSE])
  distinct <- nrow(found$distinct)
  sides <- stencil_sides[[1 + (distinct > very_many_data)]]
  shape <- main_shape(box$kernel)
  lattice <- list(dim = box$dim, side = pmin(box$dim, sides[length(box$dim)]))
  lattice$radius <- max(sqrt(colSums(shape^2)) * sides[length(box$dim)]) / 2
  between <- lattice_map(
    box$kernel, found$distinct, lattice, shape, usual_neighbours, frame$unit
  )
  law <- list(
    parts = list(white_part(distinct)), map = between$map,
    covariances = c(route$law$covariances, list(pick_operator(distinct)))
  )
  route$measure <- node_measure(
    law, box$kernel, found$distinct, between$suspects, new_grid(box$dim),
    frame$unit
  )
  to_data <- chain_operator(
    pick_operator(distinct, found$position),
    transpose_operator(pick_operator(count, off))
  )
  # Nodes and then distinct points: the form of the field and of its nugget.
  both <- function(points) {
    blocks_operator(count, nodes + distinct, block(route$law$map), points)
  }
  law$map <- both(block(chain_operator(between$map, to_data)))
  sd <- sqrt(kernel_origin(box$white))
  if (sd > 0) {
    nugget <- chain_operator(
      both(block(to_data, column = nodes)), pick_operator(count, gain = sd)
    )
    route$places <- blocks_operator(
      route$places$rows, 2 * (nodes + distinct), block(route$places),
      block(replace(route$places, "gain", sd), column = nodes + distinct)
    )
    law <- add_laws(list(law, white_law(nodes + distinct, nugget)))
  }
  route$law <- law
  route$approximation <- between_words(
    length(off), paste(prod(lattice$side), "nodes")
  )
  route
}

#' The function to `measure` a law of data against a grid's values
#' @inheritParams law_error
#' @param grid A `field_grid`, whose values are the first latent ones.
#' @param unit Number: what the error is relative to.
#' @noRd
node_measure <- function(law, kernel, points, suspects, grid, unit) {
  force(law)
  function() {
    nodes <- kernel_points(grid, seq_len(field_size(grid)))
    found <- law_error(law, kernel, points, suspects, nodes)
    list(error = found$error / unit, probes = paste(
      "the error is measured between", found$count, "data and all nodes"
    ))
  }
}

#' The approximation of such a law, in words
#' @param count Number of data that are not on nodes.
#' @param block String: what each is drawn from.
#' @noRd
between_words <- function(count, block) {
  paste(
    count, "data lie between nodes or outside the grid, and are drawn from",
    block, "each and their neighbours"
  )
}
