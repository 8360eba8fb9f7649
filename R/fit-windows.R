# Smooth windows, which window embedding uses and optimal embedding starts from.

# A gentle step suits rough models, and one that is flatter at its ends suits
# smooth ones.
step_orders <- c(3, 6)

#' The torus covariance under a product of smooth steps
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param order Number: the power at which a step leaves 0 and 1.
#' @param overlap Flag.
#' @noRd
window_values <- function(problem, torus, order, overlap = TRUE) {
  sum_images(problem, torus, Map(function(extent, size) {
    end <- if (overlap) size - extent else size / 2
    if (size <= 2 * extent + 1) {
      return(nearest_profile(size))
    }
    u <- pmax(0, (0:floor(end) - extent) / (end - extent))
    stats::pbeta(1 - u, order, order)
  }, problem$extent, torus))
}
