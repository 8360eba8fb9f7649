#' A covariance from your own function
#'
#' The model is `variance * f(t)`. Samplers check `f` as they use it: it must
#' return one finite number per lag, and be positive semidefinite on a sample of
#' the places. It runs on one thread, so built-in families set up faster.
#'
#' @param f A vectorised function. With `of = "distance"` it takes a vector of
#'   distances over `scale`. With `of = "lag"` it takes a matrix with one lag
#'   over `scale` per row, and must have `f(h) == f(-h)`. An `anisotropy` first
#'   turns and stretches the lags, so that the first column is the long axis.
#' @param of String: `"distance"` or `"lag"`.
#' @inheritParams cov_families
#' @return An object of class `cov_model`.
#' @examples
#' damped <- cov_function(function(t) exp(-t) * cos(t), scale = 10)
#' plot(rfield(1, damped, field_grid(c(128, 128))))
#'
#' city_block <- cov_function(function(h) exp(-rowSums(abs(h))), of = "lag")
#' covariance(city_block, rbind(c(1, 0), c(1, 1)))
#' @export
cov_function <- function(f, of = c("distance", "lag"), scale = 1, variance = 1,
                         anisotropy = NULL) {
  if (!is.function(check_given(f, "f"))) {
    abort_argument("f", "a function", f)
  }
  of <- check_choice(of, "of", c("distance", "lag"))
  user <- list(f = f, of = of)
  family_model("function", NULL, scale, variance, anisotropy, extra = user)
}

# What rounding may do to a user's correlations, and to their eigenvalues.
user_slack <- c(value = 1e-12, eigenvalue = 1e-7)

#' Refuse a user's function that is no covariance on some sets of points
#' @param kernel A kernel.
#' @param point_sets List of coordinate matrices.
#' @noRd
check_covariance <- function(kernel, point_sets) {
  refuse <- function(...) {
    abort(
      "not_covariance", "The function given to cov_function() is not a ",
      "covariance in ", kernel$axes, "-D: ", ..., "."
    )
  }
  kernel$terms <- Filter(function(term) {
    any_trait(list(terms = list(term)), "user")
  }, kernel$terms)
  variance <- max(diag(kernel_matrix(kernel, point_sets[[1]])))
  if (variance <= 0) {
    refuse("its value at lag 0 is ", variance, ", not positive")
  }
  for (points in point_sets) {
    values <- kernel_matrix(kernel, points) / variance
    if (max(abs(values - t(values))) > user_slack[["value"]]) {
      refuse("it differs between the lags h and -h")
    }
    if (max(abs(values)) > 1 + user_slack[["value"]]) {
      refuse("it is larger at another lag than at lag 0")
    }
    lowest <- lowest_eigenvalue(values)
    if (lowest < -user_slack[["eigenvalue"]]) {
      refuse(
        "its correlation matrix on ", nrow(points), " of the places has the ",
        "negative eigenvalue ", format_number(lowest)
      )
    }
  }
}
