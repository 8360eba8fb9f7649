# The joint law of places and data is a sum of independent pieces. In each, both
# are linear maps of the same latent values, whose covariance is known.

# Points are drawn in turn, each from nodes and earlier points. Under the
# smoothest models those determine it to rounding, so its weights are large, and
# each turn magnifies the errors of the last without bound. A jitter, which is a
# nugget in the equations of the weights, keeps them small. It changes the law
# by about its own size, and a datum's noise hides that. So the jitter is this
# share of the noise, for each effort.
jitter_shares <- c(1e-6, 1e-4, 1e-4)

#' What the law of a piece is built for
#' @param job List, from conditioning_job().
#' @param effort 1, 2 or 3: the usual law, one from more nodes and neighbours,
#'   or one dense factor of places and data.
#' @param direct Logical: do the fields use a dense inverse?
#' @return A list with the prior `sampler` and its `places`; the frame's `unit`,
#'   and its number of `terms`; the data's `points` and `coords`, and the
#'   `jitter` that each can bear, relative to the unit; the `effort`; whether it
#'   is `direct`; and how many places and data are `few`.
#' @noRd
new_task <- function(job, effort, direct) {
  frame <- job$system$frame
  data <- job$system$data
  nuggets <- diag(nugget_matrix(frame$kernel))
  noise <- data$error_variance +
    nuggets[variables_of(frame$kernel, data$points)]
  list(
    sampler = job$prior, places = frame$places, unit = frame$unit,
    terms = length(frame$kernel$terms), points = data$points,
    coords = data$coords,
    jitter = jitter_shares[effort] * pmin(noise / frame$unit, 1),
    effort = effort, direct = direct, few = job$routes$joint_places
  )
}

#' The jitter that each of some distinct points can bear: the least of its data
#' @param jitter Double vector: that of each datum.
#' @param position Integer vector: which of the points each datum lies at.
#' @noRd
shared_jitter <- function(jitter, position) {
  falling <- order(jitter, decreasing = TRUE)
  replace(numeric(max(position)), position[falling], jitter[falling])
}

#' The law of a piece
#' @param kernel A kernel: the piece's terms.
#' @param covariance An operator: the covariance of the latent values. It need
#'   only be right for loads on the data, unless there is an `approximation`.
#' @param to_data,to_places Operators from the latent values.
#' @param draw Function of a tolerance. It returns an inner_sampler() of the
#'   latent values, with an absolute `error`.
#' @param approximation `NULL` if the law is the kernel's, or else a string.
#' @param among `NULL`, or a function that gives the covariance matrix that an
#'   approximate law gives the data, where that is worth its cost.
#' @noRd
new_piece <- function(kernel, covariance, to_data, to_places, draw,
                      approximation = NULL, among = NULL) {
  as.list(environment())
}

#' The operators of a sum of pieces, whose latent values follow each other
#' @param pieces List of pieces. The last may have no `to_places`.
#' @noRd
joined_pieces <- function(pieces) {
  each <- function(name) lapply(pieces, `[[`, name)
  to_data <- bound_operators(each("to_data"), down = FALSE)
  to_places <- bound_operators(each("to_places"), down = FALSE)
  list(
    covariance = bound_operators(each("covariance")), to_data = to_data,
    to_places = from_first(to_places, to_data$columns)
  )
}

# A tolerance near rounding is worth only this share of the usual search.
tightening_patience <- 0.05

#' The `draw` of a piece whose first latent values are a field
#' @param kernel A kernel, from place_kernel().
#' @param places A `field_grid` or `field_points`.
#' @param task List, from new_task().
#' @param others List of parts: the latent values that follow.
#' @param method A `field_method`, or its name.
#' @noRd
field_drawer <- function(kernel, places, task, others = list(),
                         method = "auto") {
  sampler <- task$sampler
  function(tol) {
    if (tol >= sampler$tol && is_prior_field(kernel, places, task)) {
      inner <- sampler[c("tree", "method", "torus", "details", "attempts")]
      inner$part <- stack_part(c(list(inner$tree), others))
      return(c(inner, error = sampler$error * task$unit, label = inner$method))
    }
    problem <- kernel_problem(kernel, places, tol = tol, approximate = TRUE)
    problem$patience <- sampler$asked[["patience"]] %||% 1
    if (tol < sampler$tol / 10) {
      problem$patience <- problem$patience * tightening_patience
    }
    inner <- inner_sampler(with_search(problem), method)
    inner$part <- stack_part(c(list(inner$part), others))
    inner$error <- error_unit(problem) * inner$error
    inner
  }
}

#' Does the sampler's own tree draw a kernel at all of some places?
#' @inheritParams field_drawer
#' @noRd
is_prior_field <- function(kernel, places, task) {
  sampler <- task$sampler
  grid <- sampler$where
  same_grid <- is_grid(places) && identical(places$dim, grid[["dim"]])
  same_model <- length(kernel$terms) == task$terms &&
    sampler$anchored == is_intrinsic(kernel)
  same_grid && same_model && draws_every_node(sampler)
}

#' Has a sampler a tree that draws one variable at all the nodes of its grid?
#' Only an embedding is sure to draw masked ones, which the data may need.
#' @param sampler An unconditional `field_sampler` on a grid.
#' @noRd
draws_every_node <- function(sampler) {
  grid <- sampler$where
  !is.null(sampler$tree) && !has_components(grid) &&
    (is.null(grid$mask) || !is.null(sampler$torus))
}
