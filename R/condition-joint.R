# The whole joint law of places and data: the model's pieces, and the errors of
# the data.

#' The joint law of the least effort that meets its aims, or else of the most
#' @param job List, from conditioning_job().
#' @param probes List, from chosen_probes().
#' @param direct Logical: do the fields use a dense inverse?
#' @return A list with the model's `pieces`, and the `effort` that made them;
#'   the parts that draw the data's `errors`; the data_product() of all those
#'   latent values as its `product`, and their map `to_places`; and what
#'   probed_law() found, as `probed`.
#' @noRd
chosen_law <- function(job, probes, direct) {
  system <- job$system
  size <- nrow(job$targets$points) + nrow(system$data$points)
  efforts <- if (size <= job$routes$factored_places) 1:3 else 1:2
  for (effort in efforts) {
    task <- new_task(job, effort, direct)
    pieces <- sample_pieces(system$frame$kernel, task, system$data$sample)
    probed <- probed_law(pieces, system$frame, probes)
    if (probed$error <= law_aims[["error"]] &&
      probed$spread <= law_aims[["spread"]]) {
      break
    }
  }
  errors <- error_piece(system)
  joined <- joined_pieces(c(pieces, if (!is.null(errors)) list(errors)))
  list(
    pieces = pieces, effort = effort,
    errors = if (!is.null(errors)) list(white_part(errors$covariance$rows)),
    product = data_product(joined$to_data, joined$covariance, probed$exact),
    to_places = joined$to_places, probed = probed
  )
}

#' The model's pieces, whose nugget reaches only the data that share the field's
#' @inheritParams model_pieces
#' @param sample `NULL`, or an integer vector: the sample of each datum.
#' @noRd
sample_pieces <- function(kernel, task, sample) {
  if (is.null(sample)) {
    return(model_pieces(kernel, task))
  }
  nugget <- is_nugget(kernel)
  shared <- diagonal_operator(as.double(sample == 0))
  nuggets <- lapply(
    model_pieces(keep_terms(kernel, nugget), task), function(piece) {
      piece$to_data <- chain_operator(piece$to_data, shared)
      piece
    }
  )
  c(if (!all(nugget)) model_pieces(keep_terms(kernel, !nugget), task), nuggets)
}

#' What the data have and the field has not: their errors, and the nuggets of
#' samples of their own. It is `NULL` if they have neither.
#' @param system A kriging system.
#' @return A list with the `covariance` of some standard normals, and their map
#'   `to_data`.
#' @noRd
error_piece <- function(system) {
  data <- system$data
  maps <- non_empty(list(
    if (any(data$error_variance > 0)) {
      diagonal_operator(sqrt(data$error_variance))
    },
    if (!is.null(data$sample)) sample_nuggets(system$frame$kernel, data)
  ))
  if (length(maps) == 0) {
    return(NULL)
  }
  to_data <- bound_operators(maps, down = FALSE)
  list(covariance = pick_operator(to_data$columns), to_data = to_data)
}

#' The operator from standard normals to the nuggets of the data that are
#' samples of their own
#' @param kernel A kernel.
#' @param data The data of a kriging system.
#' @noRd
sample_nuggets <- function(kernel, data) {
  apart <- which(data$sample != 0)
  points <- data$points[apart, , drop = FALSE]
  keys <- cbind(sites_of(kernel, points), data$sample[apart])
  sample <- distinct_points(keys)$position
  count <- max(sample)
  nuggets <- mix_operator(mixing_root(nugget_matrix(kernel))$factor, count)
  index <- sample + count * (variables_of(kernel, points) - 1)
  chain_operator(
    nuggets, pick_operator(nuggets$rows, index),
    transpose_operator(pick_operator(nrow(data$points), apart))
  )
}
