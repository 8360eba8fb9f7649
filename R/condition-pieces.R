# The joint law of places and data: which pieces a model has, and how each
# simulates its data; see condition-piece.R.

#' The pieces of a model's law
#' @param kernel A kernel, from place_kernel().
#' @param task List, from new_task().
#' @noRd
model_pieces <- function(kernel, task) {
  places <- task$places
  if (has_components(places)) {
    apart <- kernel_pieces(kernel)
    mixed <- lapply(apart$groups, mixed_piece, kernel, task)
    whole <- length(apart$rest$terms) > 0
    return(c(mixed, if (whole) list(whole_piece(apart$rest, task))))
  }
  white <- is_white(kernel)
  # A nugget on the nodes would hide the values between them.
  apart <- !on_points(task) && (is_sphere(places) || is_between(task))
  groups <- split(seq_along(white), white & apart)
  unname(lapply(groups, function(i) whole_piece(keep_terms(kernel, i), task)))
}

#' Does any datum lie at none of the places?
#' @param task List, from new_task().
#' @noRd
is_between <- function(task) {
  anyNA(matching_value(task$coords, task$places))
}

#' Are the places and the data to be drawn together, as points?
#' @param task List, from new_task().
#' @noRd
on_points <- function(task) {
  places <- task$places
  count <- length(unmasked_values(places))
  if (!is_grid(places) || task$effort == 3) {
    return(TRUE)
  }
  # A grid on the sphere may have been too dear for blocks.
  unblocked <- count <= task$few || !is.null(task$sampler$details$approximation)
  few <- task$direct && count + nrow(task$points) <= task$few
  (is_sphere(places) && unblocked) || (few && is_between(task))
}

#' The law of a piece that is not taken apart
#' @inheritParams model_pieces
#' @noRd
whole_piece <- function(kernel, task) {
  if (is_constant(kernel) || all(is_white(kernel))) {
    white_piece(kernel, task)
  } else if (on_points(task)) {
    points_piece(kernel, task)
  } else {
    grid_piece(kernel, task)
  }
}

#' The law of a separable group: copies of a law in space, mixed
#' @param group List, from kernel_pieces().
#' @inheritParams model_pieces
#' @noRd
mixed_piece <- function(group, kernel, task) {
  last <- ncol(task$points)
  field_axis <- component_axis(task$places)
  axis <- union(field_axis, task$points[, last])
  component <- match(task$points[, last], axis)
  sites <- distinct_points(task$points[, -last, drop = FALSE])
  first <- match(seq_len(nrow(sites$distinct)), sites$position)
  size <- place_count(task$places)
  check_memory(
    dense_bytes(length(axis)) + 8 * 4 * length(axis) * (size + length(first)),
    paste("Conditioning with", length(axis), "distinct times or variables")
  )
  values <- across_matrix(group, axis)
  root <- mixing_root(values)
  copies <- ncol(root$factor)
  task[c("places", "points", "coords")] <- list(
    in_space(task$places), sites$distinct,
    task$coords[first, -ncol(task$coords), drop = FALSE]
  )
  task$jitter <- shared_jitter(task$jitter, sites$position)
  space <- whole_piece(group$space, task)
  mixed <- function(operator, rows) {
    chain_operator(
      each_operator(operator, copies),
      mix_operator(root$factor[rows, , drop = FALSE], operator$rows)
    )
  }
  at_sites <- mixed(space$to_data, seq_along(axis))
  index <- sites$position + length(first) * (component - 1)
  new_piece(
    keep_terms(kernel, group$terms), each_operator(space$covariance, copies),
    chain_operator(at_sites, pick_operator(at_sites$rows, index)),
    mixed(space$to_places, seq_along(field_axis)),
    draw = function(tol) {
      inner <- space$draw(tol)
      inner$part <- copies_part(inner$part, copies)
      inner$error <- max(diag(values)) * inner$error +
        kernel_origin(group$space) * root$error
      inner$label <- paste(copies, "x", inner$label)
      inner
    },
    approximation = space$approximation,
    among = if (!is.null(space$among)) function() {
      values[component, component] *
        space$among()[sites$position, sites$position]
    }
  )
}

#' The law of a nugget, or of a constant
#' @inheritParams model_pieces
#' @noRd
white_piece <- function(kernel, task) {
  places <- task$places
  size <- field_size(places)
  if (is_constant(kernel)) {
    first <- rep(1, size)
    index <- rep(1, nrow(task$points))
  } else {
    first <- first_places(places) %||% seq_len(place_count(places))
    first <- in_each_component(first, places)
    index <- first[matching_value(task$coords, places)]
    off <- task$points[is.na(index), , drop = FALSE]
    index[is.na(index)] <- size + distinct_points(off)$position
  }
  count <- max(first, index)
  sd <- sqrt(kernel_origin(kernel))
  label <- if (count == 1) "a constant" else "white noise"
  inner <- list(part = white_part(count), error = 0, label = label)
  new_piece(
    kernel, pick_operator(count), pick_operator(count, index, sd),
    pick_operator(count, first, sd), function(tol) inner
  )
}

#' The law of places and data that are drawn together, as points
#' @inheritParams model_pieces
#' @noRd
points_piece <- function(kernel, task) {
  inside <- unmasked_values(task$places)
  support <- point_support(
    rbind(kernel_points(task$places, inside), task$points),
    !is.null(task$places[["times"]])
  )
  places <- support$places
  count <- field_size(places)
  at_data <- support$index[-seq_along(inside)]
  to_data <- pick_operator(count, at_data)
  to_places <- pick_operator(count, replace(
    rep(1, field_size(task$places)), inside, support$index[seq_along(inside)]
  ))
  if (has_components(places)) {
    return(new_piece(
      kernel, covariance_operator(kernel, places), to_data, to_places,
      field_drawer(kernel, places, task)
    ))
  }
  if (!is_factored(task, count, count - length(inside))) {
    return(scattered_piece(kernel, task, places$coords, to_data, to_places))
  }
  used <- unique(at_data)
  check_memory(8 * count * length(used), "The covariance of data and places")
  cross <- kernel_matrix(
    kernel, places$coords, places$coords[used, , drop = FALSE]
  )
  new_piece(
    kernel, chain_operator(pick_operator(count, used), matrix_operator(cross)),
    to_data, to_places, field_drawer(kernel, places, task, method = "cholesky")
  )
}

#' Is one dense factor to draw so many points?
#' @param task List, from new_task().
#' @param count,added Numbers: all the points, and those that the data add.
#' @noRd
is_factored <- function(task, count, added) {
  exact <- is.null(task$sampler$details$approximation) &&
    added <= most_dense_data && count <= most_dense_points + most_dense_data
  exact || task$effort == 3 || (task$direct && count <= task$few)
}

#' The law of many points, as method_neighbours() draws them
#' @inheritParams model_pieces
#' @param points Double matrix: the distinct places and data.
#' @param to_data,to_places Operators from the values at those.
#' @noRd
scattered_piece <- function(kernel, task, points, to_data, to_places) {
  sampler <- task$sampler
  settings <- unclass(sampler$asked)
  settings$neighbours <- min(
    128, task$effort * (settings[["neighbours"]] %||% usual_neighbours)
  )
  # Dense data leave so little variance that small errors would show.
  settings$jitter <- max(least_jitter(kernel), min(task$jitter))
  settings$lattice_tol <- 1e-11
  problem <- list(kernel = kernel, places = task$places, tol = sampler$tol)
  law <- scattered_law(with_search(problem), points, settings)
  inner <- list(
    part = stack_part(law$parts), method = "neighbours", label = "neighbours",
    error = law$lattice_error * points_unit(kernel, points)
  )
  new_piece(
    kernel, bound_operators(law$covariances), chain_operator(law$map, to_data),
    chain_operator(law$map, to_places), function(tol) inner,
    law$details$approximation
  )
}
