# A law is a linear map of independent latent parts whose covariances are known
# as operators: a list with those `parts`, their `covariances`, and the `map`.
# So its own covariance is an operator too, which conjugate gradients can invert
# and probes can compare with the model's.

#' The law of independent values
#' @param count Number of standard normals.
#' @param map An operator with so many columns.
#' @noRd
white_law <- function(count, map) {
  list(
    parts = list(white_part(count)), covariances = list(pick_operator(count)),
    map = map
  )
}

#' The law of a sum of independent laws
#' @param laws List of laws, or `NULL` for none, with equally many values.
#' @noRd
add_laws <- function(laws) {
  laws <- Filter(Negate(is.null), laws)
  maps <- lapply(laws, `[[`, "map")
  starts <- cumsum(c(0, vapply(maps, `[[`, 0, "columns")))
  blocks <- Map(submatrix, maps, 0, utils::head(starts, -1))
  gather <- function(name) do.call(c, lapply(laws, `[[`, name))
  list(
    parts = gather("parts"), covariances = gather("covariances"),
    map = joined_submatrices(maps[[1]]$rows, max(starts), blocks)
  )
}

#' The covariance of a law's latent values, as an operator
#' @param law A law.
#' @noRd
latent_covariance <- function(law) {
  starts <- cumsum(c(0, vapply(law$covariances, `[[`, 0, "rows")))
  before <- utils::head(starts, -1)
  blocks <- Map(submatrix, law$covariances, before, before)
  joined_submatrices(max(starts), max(starts), blocks)
}

#' A kernel's covariance among the nodes of a grid
#' @param problem A list with the grid's `dim`, and from with_kernel().
#' @return List, from new_embedding().
#' @noRd
padded_embedding <- function(problem) {
  torus <- fast_size(minimal_torus(problem))
  new_embedding(
    problem, torus, nearest_images(problem, torus)
  )
}

# One product with a law's covariance gives the signed sum of its columns for a
# batch of probes, which shows the points where it is off. Those are then probed
# one by one. There are as many products as so many latent values allow.
probing <- c(batch = 192, latent_values = 2e6, fewest = 2, most = 8)

# What the probes miss of the largest error of all pairs, in most trials.
unseen_error <- 1.25

#' The largest error of a law's covariance, measured on probes
#' @param law A law of some points.
#' @param kernel A kernel.
#' @param points Double matrix: those points.
#' @param suspects Integer vector: the points that are likeliest to be off.
#' @return A list with the absolute `error`, and the `count` of probes.
#' @noRd
law_error <- function(law, kernel, points, suspects) {
  count <- nrow(points)
  product <- mapped_covariance(law$map, latent_covariance(law))
  # The largest error at each point, of the signed sums of some batches.
  errors_of <- function(batches) {
    signs <- lapply(batches, function(probes) (-1)^seq_along(probes))
    loads <- matrix(0, count, length(batches))
    column <- rep(seq_along(batches), lengths(batches))
    loads[cbind(unlist(batches), column)] <- unlist(signs)
    drawn <- apply_operator(product, loads)
    Reduce(pmax, lapply(seq_along(batches), function(b) {
      from <- points[batches[[b]], , drop = FALSE]
      abs(drawn[, b] - c(kernel_sums(kernel, from, signs[[b]], points)))
    }))
  }
  rounds <- floor(probing[["latent_values"]] / law$map$columns)
  rounds <- max(probing[["fewest"]], min(rounds, probing[["most"]]))
  half <- rounds * probing[["batch"]] / 2
  probes <- union(
    spread_over(suspects, half), spread_over(seq_len(count), half)
  )
  seen <- errors_of(split(probes, seq_along(probes) %% rounds))
  worst <- which(seen >= kth_largest(seen, rounds))
  errors <- errors_of(as.list(utils::head(worst, rounds)))
  # The error is symmetric, so its other end is the place to go on from.
  error <- max(errors, errors_of(list(which.max(errors))))
  # An error in a covariance can count twice in the semivariogram.
  list(
    error = unseen_error * (1 + is_intrinsic(kernel)) * error,
    count = length(probes)
  )
}
