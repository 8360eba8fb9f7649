# The joint law of places and data, for several variables, time or the sphere.
# The model is a sum of pieces with independent latent values. The law of a
# piece is a list with:
# * the `covariance` of its latent values, and the operators that `map` them to
#   the data and to the `places`;
# * a function to `draw` them to a tolerance, which returns an inner_fit() with
#   an absolute error;
# * unless the law is exact, its `approximation` in words, and a function to
#   `measure` it, as in box_law() but with an absolute error.

#' That law, as in box_law()
#' @inheritParams latent_route
#' @noRd
pieces_law <- function(sampler, frame, data) {
  places <- frame$places
  kernel <- frame$kernel
  task <- list(
    sampler = sampler, places = places, points = data$points,
    coords = data$coords, unit = frame$unit
  )
  if (has_components(places)) {
    pieces <- kernel_pieces(kernel)
    laws <- lapply(pieces$groups, mixed_law, task)
    whole <- list(pieces$rest)
  } else {
    laws <- list()
    whole <- list(white_terms(kernel), keep_terms(kernel, !is_white(kernel)))
  }
  whole <- Filter(function(kernel) length(kernel$terms) > 0, whole)
  laws <- c(laws, lapply(whole, piece_law, task))
  gather <- function(name) {
    add_laws(lapply(laws, function(law) {
      list(map = law[[name]], covariances = list(law$covariance))
    }))
  }
  inner <- function(tol) {
    fits <- lapply(laws, function(law) law$draw(tol / length(laws)))
    list(
      tree = stack_part(lapply(fits, `[[`, "part")), method = sampler$method,
      error = sum(vapply(fits, `[[`, 0, "error")) / frame$unit,
      details = c(
        list(terms = vapply(fits, `[[`, "", "label")), inner_details(fits)
      ),
      attempts = sampler$attempts
    )
  }
  list(
    inner = inner, gain = 1, law = gather("map"), places = gather("places")$map,
    approximation = unique(unlist(lapply(laws, `[[`, "approximation"))),
    measure = function() measure_laws(laws, 1 / frame$unit)
  )
}

#' The sum of the errors of some laws, and their probes
#' @param laws List of laws.
#' @param gain Number that multiplies it.
#' @noRd
measure_laws <- function(laws, gain) {
  found <- lapply(laws, function(law) {
    if (is.null(law$approximation)) list(error = 0) else law$measure()
  })
  list(
    error = gain * sum(vapply(found, `[[`, 0, "error")),
    probes = unique(unlist(lapply(found, `[[`, "probes")))
  )
}

#' The law of a separable group: copies of a law in space, mixed
#' @param group List, from kernel_pieces().
#' @param task List with the `sampler` and its `places`, the data's `points` and
#'   `coords`, and the `unit` of errors.
#' @noRd
mixed_law <- function(group, task) {
  last <- ncol(task$points)
  own <- component_axis(task$places)
  axis <- union(own, task$points[, last])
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
  law <- piece_law(group$space, task)
  mixed <- function(operator, rows) {
    chain_operator(
      each_operator(operator, copies),
      mix_operator(root$factor[rows, , drop = FALSE], operator$rows)
    )
  }
  map <- mixed(law$map, seq_along(axis))
  index <- sites$position + length(first) * (component - 1)
  share <- max(diag(values))
  list(
    covariance = each_operator(law$covariance, copies),
    map = chain_operator(map, pick_operator(map$rows, index)),
    places = mixed(law$places, seq_along(own)),
    draw = function(tol) {
      fit <- law$draw(tol)
      fit$part <- copies_part(fit$part, copies)
      fit$error <- share * fit$error + kernel_origin(group$space) * root$error
      replace(fit, "label", paste(copies, "x", fit$label))
    },
    approximation = law$approximation,
    measure = function() measure_laws(list(law), share)
  )
}

#' The law of a piece that is not taken apart
#' @param kernel A kernel.
#' @inheritParams mixed_law
#' @noRd
piece_law <- function(kernel, task) {
  places <- task$places
  if (is_constant(kernel) || all(is_white(kernel))) {
    return(white_piece(kernel, task))
  }
  count <- length(unmasked_values(places))
  between <- anyNA(matching_value(task$coords, places))
  few <- between && count + nrow(task$points) <= most_joint_places
  # Blocks were too dear for a grid on the sphere that has other methods.
  unblocked <- is_sphere(places) && (count <= most_joint_places ||
    !is.null(task$sampler$details$approximation))
  if (!is_grid(places) || few || unblocked) {
    points_piece(kernel, task)
  } else if (is.null(problem_grid(places))) {
    anchored_piece(kernel, task)
  } else {
    box_piece(kernel, task)
  }
}
