# A law is a linear map of independent latent parts whose covariances are known
# as operators. So its own covariance is an operator too, which conjugate
# gradients can invert and probes can compare with the model's.

#' A law
#' @param parts List of independent parts.
#' @param covariances List of operators: the covariance of each part.
#' @param map An operator, from the values of all the parts in turn.
#' @noRd
new_law <- function(parts, covariances, map) {
  list(parts = parts, covariances = covariances, map = map)
}

#' The law of the sum of independent fields
#' @param laws List of laws of the same points.
#' @noRd
summed_law <- function(laws) {
  new_law(
    parts = do.call(c, lapply(laws, `[[`, "parts")),
    covariances = do.call(c, lapply(laws, `[[`, "covariances")),
    map = bound_operators(lapply(laws, `[[`, "map"), down = FALSE)
  )
}

#' The law of independent values
#' @param count Number of standard normals.
#' @param map An operator with so many columns.
#' @noRd
white_law <- function(count, map) {
  new_law(list(white_part(count)), list(pick_operator(count)), map)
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
  times <- if (is_intrinsic(kernel)) 2 else 1
  list(error = unseen_error * times * error, count = length(probes))
}
