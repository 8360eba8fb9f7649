# The law of a piece on a grid. A datum on a node is that node's value. Any
# other is drawn given the nodes around it, and its nearest earlier data.

# The nodes a side in the stencil of a datum between nodes, by number of axes:
# for very many data, for which memory counts; as usual; and with more effort.
stencil_sides <- list(c(16, 6, 4), c(16, 8, 6), c(32, 14, 8))
very_many_data <- 20000

#' The law of a piece on a grid
#' @param kernel A kernel, from place_kernel().
#' @param task List, from new_task().
#' @noRd
grid_piece <- function(kernel, task) {
  given_kernel <- kernel
  lattice <- problem_grid(task$places)
  if (!is.null(lattice)) {
    # Even times are an axis like the others.
    kernel <- change_basis(kernel, diag(lattice$spacing, kernel$axes))
    task$coords <- node_coordinates(task$points, lattice)
    task$places <- new_grid(lattice$dim)
  }
  # A datum at the very edge of the nodes is drawn several times worse.
  wide <- widened_places(task$places, task$coords, 2 * (task$effort - 1))
  places <- wide$places
  size <- field_size(places)
  index <- matching_value(wide$coords, places)
  covariance <- covariance_operator(kernel, places)
  # Those who chose an approximate method may have had no other.
  asked <- task$sampler$asked
  inherited <- method_has(asked$name, "approximate") &&
    !has_components(task$sampler$where)
  method <- if (inherited) asked else "auto"
  off <- which(is.na(index))
  if (length(off) == 0) {
    return(new_piece(
      given_kernel, covariance, pick_operator(size, index),
      pick_operator(size, wide$keep),
      field_drawer(kernel, places, task, method = method)
    ))
  }
  off_nodes <- distinct_points(
    kernel_coordinates(wide$coords[off, , drop = FALSE], places)
  )
  count <- nrow(off_nodes$distinct)
  jitter <- pmax(
    shared_jitter(task$jitter[off], off_nodes$position), least_jitter(kernel)
  )
  between <- if (is.null(lattice)) {
    anchor_map(kernel, places, off_nodes$distinct, jitter, task)
  } else {
    stencil_map(kernel, places$dim, off_nodes$distinct, jitter, task)
  }
  # The nodes that are data, and then the points between.
  nodes <- unique(index[-off])
  index <- match(index, nodes)
  index[off] <- length(nodes) + off_nodes$position
  on_nodes <- pick_operator(size, nodes)
  both <- bound_operators(list(on_nodes, between$map), across = FALSE)
  new_piece(
    given_kernel, bound_operators(list(covariance, pick_operator(count))),
    chain_operator(both, pick_operator(both$rows, index)),
    from_first(pick_operator(size, wide$keep), size + count),
    field_drawer(kernel, places, task, list(white_part(count)), method),
    approximation = paste(
      length(off), "data lie between nodes or outside the grid, and are drawn",
      "from", between$width, "values each and their neighbours"
    ),
    among = if (!is.null(lattice) && among_pays(between, both$rows, size)) {
      function() stencil_covariance(kernel, between, nodes, index)
    }
  )
}

#' The `map` that draws points from stencils of nodes, which are `width` each
#' @param kernel A kernel that counts lags in nodes.
#' @param dim Numeric vector.
#' @param points Double matrix, counted in nodes: distinct points.
#' @param jitter Double vector: that of each point, as for lattice_map().
#' @param task List, from new_task().
#' @noRd
stencil_map <- function(kernel, dim, points, jitter, task) {
  size <- if (nrow(points) > very_many_data) task$effort else task$effort + 1
  side <- stencil_sides[[size]][length(dim)]
  shape <- main_shape(kernel)
  lattice <- list(
    dim = as.double(dim), side = pmin(dim, side),
    radius = max(sqrt(colSums(shape^2))) * side / 2 * task$effort^2
  )
  width <- prod(lattice$side)
  check_memory(
    8 * width * nrow(points),
    paste("Conditioning on", nrow(points), "data between nodes")
  )
  c(width = width, lattice_map(
    kernel, points, lattice, shape, task$effort * usual_neighbours, task$unit,
    jitter
  ))
}

#' Would fifty fields repay the covariance matrix of the data, which saves each
#' of them four steps of the solver?
#' @param between List, from stencil_map().
#' @param count,size Numbers of data and of nodes.
#' @noRd
among_pays <- function(between, count, size) {
  side <- between$nodes$side
  pair <- prod(2 * side - 1) + 0.03 * prod(side)^2
  count^2 / 2 * pair < 50 * 4 * unit_costs[["solver_node"]] * max(size, 2^12)
}

#' The covariance that some nodes, and then some points between them, are drawn
#' with
#' @param kernel A kernel that counts lags in nodes.
#' @param between List, from stencil_map().
#' @param nodes Numeric vector: their indices.
#' @param index Integer vector: which of the nodes and points each datum is.
#' @noRd
stencil_covariance <- function(kernel, between, nodes, index) {
  stencil <- between$nodes
  # A node is a stencil with a single weight.
  at <- grid_nodes(nodes, stencil$dim)
  corner <- t(pmin(t(at), stencil$dim - stencil$side))
  single <- matrix(0, between$width, length(nodes))
  single[cbind(grid_index(at - corner, stencil$side), seq_along(nodes))] <- 1
  first <- as.integer(grid_index(corner, stencil$dim))
  stencil$corner <- c(first, stencil$corner)
  stencil$values <- c(single, stencil$values)
  values <- .Call(C_stencil_covariance, list(
    kernel = kernel, axes = kernel$axes, stencil = stencil,
    scatter = c(numeric(length(nodes)), between$variance),
    progress = new_progress("Setting up")
  ))
  finish <- chain_operator(
    bound_operators(list(pick_operator(length(nodes)), between$finish)),
    pick_operator(nrow(values), index)
  )
  apply_operator(finish, t(apply_operator(finish, values)))
}
