# Smooth windows, which window embedding uses and optimal embedding starts from.

# A gentle step suits rough models, and one that is flatter at its ends suits
# smooth ones.
step_orders <- c(3, 6)

#' The torus covariance under a product of smooth steps
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param order Number: the power at which a step leaves 0 and 1.
#' @param overlap Logical.
#' @noRd
window_values <- function(problem, torus, order, overlap = TRUE) {
  sum_images(
    problem, torus, step_profiles(problem$extent, torus, order, overlap)
  )
}

#' Those steps, one per axis, from lag 0 on
#' @param extent Numeric vector: the last lags of the grid.
#' @inheritParams window_values
#' @noRd
step_profiles <- function(extent, torus, order, overlap) {
  Map(function(extent, size) {
    end <- if (overlap) size - extent else size / 2
    if (size <= 2 * extent + 1) {
      return(nearest_profile(size))
    }
    u <- pmax(0, (0:floor(end) - extent) / (end - extent))
    stats::pbeta(1 - u, order, order)
  }, extent, torus)
}
