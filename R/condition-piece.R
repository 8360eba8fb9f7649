# The joint law of places and data is a sum of independent pieces. In each, both
# are linear maps of the same latent values, whose covariance is known.

#' What the law of a piece is built for
#' @param sampler An unconditional `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @param effort 1, 2 or 3: the usual law, one from more nodes and neighbours,
#'   or one dense factor of places and data.
#' @param direct Logical: do the fields use a dense system?
#' @noRd
new_task <- function(sampler, frame, data, effort, direct) {
  list(
    sampler = sampler, places = frame$places, unit = frame$unit,
    terms = length(frame$kernel$terms), points = data$points,
    coords = data$coords, effort = effort, direct = direct
  )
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
    if (tol >= sampler$tol && is_own_field(kernel, places, task)) {
      inner <- sampler[c("tree", "method", "torus", "details", "attempts")]
      inner$part <- stack_part(c(list(inner$tree), others))
      return(c(inner, error = sampler$error * task$unit, label = inner$method))
    }
    problem <- kernel_problem(kernel, places, tol = tol, approximate = TRUE)
    # A tolerance near rounding is seldom worth a long search.
    problem$patience <- (sampler$asked[["patience"]] %||% 1) *
      if (tol < sampler$tol / 10) 0.05 else 1
    inner <- inner_sampler(with_search(problem), method)
    inner$part <- stack_part(c(list(inner$part), others))
    replace(inner, "error", error_unit(problem) * inner$error)
  }
}

#' Does the sampler's own tree draw a kernel at all of some places?
#' @inheritParams field_drawer
#' @noRd
is_own_field <- function(kernel, places, task) {
  sampler <- task$sampler
  own <- sampler$where
  # Only an embedding is sure to draw masked nodes, which the data may need.
  is_grid(places) && is_grid(own) && identical(places$dim, own$dim) && all(
    !is.null(sampler$tree), !has_components(own),
    length(kernel$terms) == task$terms,
    sampler$anchored == is_intrinsic(kernel),
    is.null(own$mask) || !is.null(sampler$torus)
  )
}
