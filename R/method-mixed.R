# Several variables, or times, as mixtures of independent fields in space. The
# search turns to this with any method but "block". That method then draws those
# fields, and whatever is not separable.
#
# The method can be named, so its seeds depend on `long_series` and
# `short_series`. They must not be changed to tune "auto".

# Beyond so many even times, mixing is slower than a further axis of a torus.
long_series <- 400

#' The candidates, if any of the model is separable
#' @param method A `field_method`: the one that the user asked for.
#' @param problem A problem with components.
#' @param long Number: with more times and more nodes than this, a search first
#'   tries to mix only the terms of space alone or of time alone.
#' @noRd
mixed_candidates <- function(method, problem, long = long_series) {
  groups <- if (!is.null(problem[["unmixed"]])) groups_to_mix(problem$unmixed)
  if (length(groups) == 0) {
    return(list())
  }
  method <- if (method$name == "mixed") fixed_method() else method
  choices <- list(groups)
  sizes <- c(component_count(problem$places), place_count(problem$places))
  if (is_search(method) && !is.null(problem$dim) && min(sizes) > long) {
    choices <- unique(list(Filter(is_one_sided, groups), groups))
  }
  lapply(choices, function(groups) {
    new_candidate(
      if (is_search(method)) "mixed" else method$name, NULL,
      function(problem, torus) mixed_recipe(problem, groups, method),
      bytes = 8 * 3 * field_size(problem$places), cost = 0
    )
  })
}

#' The separable groups of a kernel that are best drawn as mixtures
#' @param kernel A kernel with components.
#' @noRd
groups_to_mix <- function(kernel) {
  pieces <- kernel_pieces(kernel)
  if (length(pieces$rest$terms) == 0) {
    return(pieces$groups)
  }
  # A nugget helps the rest to embed.
  Filter(Negate(is_nugget_group), pieces$groups)
}

#' Is a group constant in space, or across the components?
#' @param group List, from kernel_pieces().
#' @noRd
is_one_sided <- function(group) {
  is_constant(group$space) || is_constant(group$across)
}

#' Is a group a nugget of several variables, or one in both space and time?
#' @param group List, from kernel_pieces().
#' @noRd
is_nugget_group <- function(group) {
  is_white(group$space) &&
    (!is.null(group$across$sd) || all(is_white(group$across)))
}

#' Draw some groups, and the rest. Their errors add up to a bound for the sum's.
#' @param problem A problem with components.
#' @param groups List, from kernel_pieces().
#' @param method A `field_method`.
#' @noRd
mixed_recipe <- function(problem, groups, method) {
  taken <- unlist(lapply(groups, `[[`, "terms"))
  left <- setdiff(seq_along(problem$kernel$terms), taken)
  # The terms' largest variances may belong to different variables, so each
  # variable gets a share of the tolerance, and so does the rest.
  variables <- max(1, length(problem$kernel$sd))
  shares <- if (length(left) > 0) variables + 1 else variables
  problem$tol <- problem$tol / shares
  inners <- lapply(groups, group_sampler, problem, method)
  if (length(left) > 0) {
    rest <- with_kernel(problem, keep_terms(problem$kernel, left))
    rest$unmixed <- NULL
    inners <- c(inners, list(inner_sampler(rest, method)))
  }
  summed_recipe(inners, failure = "a term is not exact")
}

# A mixture of this many components costs about as much as a field in space.
short_series <- 64

#' One group's field, as from inner_sampler()
#' @param group List, from kernel_pieces().
#' @inheritParams mixed_recipe
#' @noRd
group_sampler <- function(group, problem, method) {
  places <- problem$places
  axis <- component_axis(places)
  step <- time_step(places[["times"]])
  if (is_search(method) && !is.null(step) &&
    length(axis) > max(short_series, place_count(places))) {
    return(series_sampler(group, problem, step, method))
  }
  check_memory(
    dense_bytes(length(axis)), paste("Mixing", length(axis), "times")
  )
  values <- across_matrix(group, axis)
  mixed_copies(problem, group$space, in_space(places), values, method)
}

#' A separable group as series in time that are mixed across a few places
#' @inheritParams group_sampler
#' @param step Number: the step in time.
#' @param method A `field_method`.
#' @noRd
series_sampler <- function(group, problem, step, method) {
  places <- in_space(problem$places)
  times <- component_count(problem$places)
  count <- place_count(places)
  check_memory(dense_bytes(count), paste("Mixing", count, "places"))
  inner <- mixed_copies(
    problem, change_basis(group$across, matrix(step)), new_grid(times),
    kernel_matrix(group$space, kernel_points(places, seq_len(count))), method
  )
  places_first <- layout_order(c(times, count), 2:1, FALSE)
  inner$part <- picked_part(inner$part, places_first)
  inner$label <- paste(inner$label, "in time")
  inner
}

#' Copies of one kernel's field, mixed to have a covariance matrix
#' @inheritParams mixed_recipe
#' @param kernel A kernel with no components.
#' @param places A `field_grid` or `field_points`: its own.
#' @param values Symmetric double matrix.
#' @noRd
mixed_copies <- function(problem, kernel, places, values, method) {
  size <- place_count(places)
  variance <- kernel_origin(kernel)
  share <- variance * max(diag(values)) / problem$variance
  inner <- if (is_constant(kernel) || share == 0) {
    part <- mapped_part(repeat_operator(size), white_part(1, sqrt(variance)))
    new_inner_sampler(part, error = 0, label = "a constant")
  } else if (all(is_white(kernel))) {
    part <- picked_part(white_part(size, sqrt(variance)), first_places(places))
    new_inner_sampler(part, error = 0, label = "white noise")
  } else {
    piece <- piece_problem(problem, kernel, places, method$torus, problem$tol)
    inner_sampler(piece, method)
  }
  root <- mixing_root(values)
  copies <- copies_part(inner$part, ncol(root$factor))
  inner$part <- mapped_part(mix_operator(root$factor, size), copies)
  inner$error <- share * inner$error + variance * root$error / problem$variance
  inner$label <- paste(ncol(root$factor), "x", inner$label)
  inner
}
