#' Kriging mean and variance
#'
#' The mean and variance of the conditional field, from the kriging equations
#' with all the data. They involve no simulation and no approximation.
#'
#' @param object A sampler from [condition_on()].
#' @param variance Flag: compute the variance too? For `n` data it takes `n^2`
#'   operations per place.
#' @param ... Not used.
#' @return The mean, as a [random_field] of one layer. With `variance = TRUE`, a
#'   list of two such, `mean` and `variance`. The variance includes the nugget,
#'   and not the measurement error.
#' @examples
#' sampler <- field_sampler(cov_exponential(scale = 10), field_grid(c(40, 40)))
#' given <- condition_on(sampler, rbind(c(10, 10), c(30, 25)), c(2, -1))
#' plot(predict(given, variance = TRUE)$variance)
#' @export
predict.field_sampler <- function(object, variance = FALSE, ...) {
  check_no_dots(...)
  object <- check_sampler(object, "object")
  if (!inherits(object, "conditional_sampler")) {
    abort(
      "argument", "`object` has no data to predict from: use condition_on()."
    )
  }
  places <- object$where
  mean <- named_field(object$mean[unmasked(places)], places, "mean")
  if (!check_flag(variance, "variance")) {
    return(mean)
  }
  frame <- kriging_frame(object$model, places)
  data <- object$data
  inside <- unmasked(places)
  progress <- new_progress("Kriging variance")
  chunks <- split(
    inside, seq_along(inside) %/% ceiling(variance_chunk / nrow(data$points))
  )
  taken <- lapply(seq_along(chunks), function(i) {
    progress(i / length(chunks))
    points <- problem_points(frame, chunks[[i]])
    factors <- explained_factors(
      data$system, kernel_matrix(frame$kernel, data$points, points)
    )
    colSums(factors$left * factors$right)
  })
  left <- pmax(kernel_origin(frame$kernel) - unlist(taken), 0)
  list(mean = mean, variance = named_field(left, places, "variance"))
}

# The covariances of places and data in one step of the variance: they fit in
# the processor's cache.
variance_chunk <- 2e5
