# The iterative back end relies on screening: given its nearest neighbours, a
# datum learns little from the other data. Where that fails, its answers are
# slow or far off.

# Neighbours screen if screening_loss() is under this.
largest_screening_loss <- 0.01

#' Do the nearest data screen off the rest? Under waves they never do, though
#' each further datum may add too little to be seen.
#' @param system A kriging system whose data are in order.
#' @noRd
neighbours_screen <- function(system) {
  waves <- lapply(all_factors(system$frame$kernel), trait, "waves")
  length(unlist(waves)) == 0 && screening_loss(system) <= largest_screening_loss
}

# So many data are predicted from so many neighbours, and from more.
screening_probes <- c(data = 100, nearest = 30, more = 127)

#' What a datum's log density loses on average, if it is predicted from its
#' nearest earlier data and not from many more
#' @param system A kriging system whose data are in order.
#' @param most Integer: the number of those nearest.
#' @noRd
screening_loss <- function(system, most = screening_probes[["nearest"]]) {
  data <- all_sites(system)
  rows <- spread_over(seq_along(data$values)[-1], screening_probes[["data"]])
  variance <- function(most) {
    neighbour_rows(
      data$kernel, data$points, system$shape, most, system$frame$unit,
      wanted = data$points[rows, , drop = FALSE], before = as.integer(rows),
      error = data$error_variance, sample = data$sample
    )$variance + rounding * system$frame$unit
  }
  nearest <- variance(min(most, screening_probes[["more"]] %/% 2))
  max(mean(log(nearest / variance(screening_probes[["more"]]))) / 2, 0)
}

#' The data of a system, with their `kernel`. If it is pooled, they have the
#' errors of the sites' means, and the kernel has no nugget.
#' @param system A kriging system.
#' @noRd
all_sites <- function(system) {
  if (!is.null(system[["members"]])) {
    system <- site_means(system, cbind(system$members$values))$system
  }
  c(system$data, list(kernel = system$frame$kernel))
}
