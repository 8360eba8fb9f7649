# The Gaussians of a term that is known only by its values, such as a user's
# function or a product, by least squares with weights that are not negative.

# The step of the widths' logarithm, the distances that are fitted per such
# step, and those that are checked in all.
fitted_sizes <- c(step = 0.125, distances = 2, checked = 4000)

# This makes the weights unique, so that rounding does not choose among them.
fitted_ridge <- 1e-11

# A term that is fitted worse than this is no mixture.
worst_fit <- 1e-6

#' Might a term be a mixture of Gaussians, though no formula says so?
#' @param term A term of a kernel.
#' @noRd
may_be_mixture <- function(term) {
  all(vapply(term$factors, function(factor) {
    (trait(factor, "user") || !is.null(trait(factor, "mixture"))) &&
      factor$of == "distance" && any(factor$map != 0) &&
      same_metric(factor$map, term$factors[[1]]$map)
  }, NA))
}

#' Such a term's Gaussians, as from gaussian_mixture()
#' @param term A term of a kernel.
#' @param lags Two numbers, as for gaussian_mixture().
#' @noRd
fitted_mixture <- function(term, lags) {
  rates <- colSums(term$factors[[1]]$map^2)
  along <- diag(length(rates))[which.max(rates), ]
  kernel <- list(axes = length(rates), terms = list(term))
  ends <- log(range(lags))
  if (diff(ends) > log(1e9)) {
    abort_no_mixture()
  }
  distances <- function(count) {
    c(0, exp(seq(ends[1], ends[2], length.out = count)))
  }
  step <- fitted_sizes[["step"]]
  width <- exp(
    seq(ends[1] - 1.25, ends[2] + 3.5, by = step) + ladder_offset / 8
  )
  width <- c(width, max(width) * 4^(1:8))
  # The first column is a nugget.
  columns <- function(t) cbind(t == 0, exp(-t^2 %o% width^-2))
  t <- distances(40 + fitted_sizes[["distances"]] * diff(ends) / step)
  variance <- kernel_origin(kernel)
  # A user's function need not be defined beyond the grid's own lags.
  values_at <- function(t) {
    tryCatch(
      kernel_values(kernel, t %o% along),
      circembed_error_function = function(e) abort_no_mixture()
    )
  }
  weight <- variance * .Call(C_nonnegative_fit, request(
    a = rbind(columns(t), diag(fitted_ridge, length(width) + 1)),
    b = c(values_at(t) / variance, 0, 0 * width), columns = length(width) + 1
  ))
  t <- distances(fitted_sizes[["checked"]])
  error <- max(abs(columns(t) %*% weight - values_at(t)))
  if (!isTRUE(error <= worst_fit * variance)) {
    abort_no_mixture()
  }
  kept <- weight[-1] > 0
  list(
    width = width[kept], weight = weight[-1][kept], nugget = weight[1],
    constant = 0, error = error
  )
}

# A ladder of widths misses round numbers, at which other choices change.
ladder_offset <- 0.381966

#' Refuse a model that is no sum of mixtures
#' @noRd
abort_no_mixture <- function() {
  abort(
    "method",
    "Method \"multilevel\" needs a sum of mixtures of Gaussians, such ",
    "as the exponential, Matern and Cauchy families, which the model is not. ",
    "Use \"auto\"."
  )
}
