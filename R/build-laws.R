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
  rounds <- floor(probing[["latent_values"]] / law$map$columns)
  rounds <- max(probing[["fewest"]], min(rounds, probing[["most"]]))
  half <- rounds * probing[["batch"]] / 2
  probes <- union(
    spread_over(suspects, half), spread_over(seq_len(nrow(points)), half)
  )
  error <- .Call(C_law_error, list(
    product = mapped_covariance(law$map, bound_operators(law$covariances)),
    kernel = kernel, points = points, index = as.integer(probes),
    rounds = rounds
  ))
  # An error in a covariance can count twice in the semivariogram.
  list(
    error = unseen_error * (1 + is_intrinsic(kernel)) * error,
    count = length(probes)
  )
}
