# Probes are values of the field at which a conditional law is examined. Each
# has kriging weights, and so stands for its residual: itself less its
# prediction.

# Up to so many data a probe has weights for all, and beyond for its nearest.
probe_data <- c(all = 200, nearest = 30)

# The probes beside the data, and those across the places.
probe_counts <- c(beside = 150, extreme = 10, across = 120)

#' The values where errors are likeliest to be large: beside the data, at the
#' ends of the coordinates and the covariates, and across the places
#' @param job List, from conditioning_job().
#' @param inverse List, as from dense_inverse().
#' @return The request for their kriging weights.
#' @noRd
chosen_probes <- function(job, inverse) {
  system <- job$system
  frame <- system$frame
  data <- system$data
  targets <- job$targets
  ranked <- order(inverse$innovation)
  extreme <- probe_counts[["extreme"]]
  some <- c(
    spread_over(seq_along(ranked), probe_counts[["beside"]]),
    extreme_rows(data$points), utils::head(ranked, extreme),
    utils::tail(ranked, extreme)
  )
  inside <- unmasked_values(frame$places)
  beside <- closest_values(frame, data$coords[some, , drop = FALSE])
  index <- unique(c(
    findInterval(beside, inside), 1, length(inside),
    if (!is.null(job$design)) extreme_rows(targets$drift),
    spread_over(seq_along(inside), probe_counts[["across"]])
  ))
  weighs_all <- system$back_end == "dense" &&
    nrow(data$points) <= probe_data[["all"]]
  # The weights of all the data go with the drift's fit by the same factor.
  fitter <- if (weighs_all) system$factor$fitter else inverse$fitter
  neighbour_request(
    frame$kernel, data$points, system$shape, probe_data[["nearest"]],
    frame$unit, wanted = targets$points, error = data$error_variance,
    sample = data$sample, system = if (weighs_all) system$factor,
    index = as.integer(index), drift = t(targets$drift), at_data = data$drift,
    fitter = fitter, least = least_variance * frame$unit
  )
}

#' How a law does on the probes; see src/kriging/probes.h
#' @param pieces List of pieces.
#' @param frame A frame.
#' @param probes List, from chosen_probes().
#' @return A list with the probes' `variance`, `squares` and `gain`; whether the
#'   law is `exact`; the `error` of its conditional covariance, relative to the
#'   frame's unit; and the `spread`, which is that of a variance to itself.
#' @noRd
probed_law <- function(pieces, frame, probes) {
  pieces <- Filter(function(piece) !is.null(piece$approximation), pieces)
  if (length(pieces) > 0) {
    law <- joined_pieces(pieces)
    both <- bound_operators(law[c("to_places", "to_data")], across = FALSE)
    kernel <- frame$kernel
    kernel$terms <- do.call(c, lapply(pieces, function(x) x$kernel$terms))
    probes$law <- list(
      kernel = kernel, product = mapped_covariance(both, law$covariance),
      inside = as.double(unmasked_values(frame$places)),
      harmless = law_aims[["spread"]]
    )
  }
  probed <- .Call(C_probe_law, probes)
  probed$error <- unfound_error * probed$error / frame$unit
  c(probed, exact = length(pieces) == 0)
}
