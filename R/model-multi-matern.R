#' The multivariate Matern model
#'
#' Each variable has its own smoothness and scale, and so has each pair:
#' \deqn{C_{ab}(h) = \rho_{ab} \sigma_a \sigma_b M(h / s_{ab}; \nu_{ab}),}{
#' C_ab(h) = correlation[a, b] * sd[a] * sd[b] * M(h / scale[a, b]; nu[a, b]),}
#' where \eqn{M} is the correlation of [cov_matern()].
#'
#' Variables that differ in smoothness or scale cannot be closely correlated,
#' and the more dimensions, the less so. Parameters that are no covariance in
#' any dimension are refused here, and others when the dimension is known. The
#' error gives the largest correlation that is valid.
#'
#' @param nu Numeric vector: the smoothness of each variable; a pair then has
#'   the mean of the two. Or a symmetric matrix, with the pairs' too.
#' @param scale Positive numbers: one for all, one per variable, or a symmetric
#'   matrix. With one per variable, a pair has the mean of the two
#'   `1 / scale^2`.
#' @param variance Positive numbers, one or one per variable.
#' @param correlation Number: the correlation of any two variables at one place.
#'   Or a matrix of them.
#' @param anisotropy `NULL`, or an [anisotropy()] that all share.
#' @return An object of class `cov_model`. The variables take the first names
#'   that any argument has, and are otherwise `var1`, `var2` and so on.
#' @references Gneiting, Kleiber and Schlather (2010), Matern cross-covariance
#'   functions for multivariate random fields. \doi{10.1198/jasa.2010.tm09420}
#' @seealso [cov_coregionalised()], which also adds a nugget.
#' @examples
#' model <- cov_multi_matern(
#'   nu = c(pressure = 1.5, temperature = 0.5), scale = 8, correlation = -0.6
#' )
#' plot(model)
#' plot(rfield(1, model, field_grid(c(128, 128))))
#' @export
cov_multi_matern <- function(nu, scale = 1, variance = 1, correlation = 0,
                             anisotropy = NULL) {
  check_given(nu, "nu")
  given <- list(
    nu = nu, scale = scale, variance = variance, correlation = correlation
  )
  count <- max(1, vapply(given, NROW, 0))
  variables <- variable_names(lapply(given, function(x) {
    if (NROW(x) == count) rownames(x) %||% names(x)
  }), count)
  nu <- pair_values(nu, "nu", variables, 1e-6, 1000, function(a, b) (a + b) / 2)
  scale <- pair_values(
    scale, "scale", variables, smallest_scale, largest_scale,
    function(a, b) ifelse(a == b, a, sqrt(2 / (a^-2 + b^-2)))
  )
  variance <- variable_values(
    variance, "variance", variables, smallest_scale, largest_scale
  )
  rho <- check_correlation(correlation, variables)
  sill <- rho * tcrossprod(sqrt(variance))
  pair_model <- function(pair) cov_matern(nu[pair], scale[pair], 1, anisotropy)
  if (all(nu == nu[1]) && all(scale == scale[1])) {
    dimnames(sill) <- list(variables, variables)
    return(cov_coregionalised(pair_model(1), sill))
  }
  faults <- vapply(1:3, function(d) matern_fault(nu, scale, rho, d), "")
  dims <- model_dims(pair_model(1))
  if (all(nzchar(faults[dims]))) {
    abort(
      "not_covariance", "These Matern parameters are no covariance: ",
      toString(paste0("in ", dims, "-D, ", faults[dims])), "."
    )
  }
  pairs <- which(lower.tri(sill, diag = TRUE) & sill != 0)
  new_model(variables = variables, lapply(pairs, function(pair) {
    term <- pair_model(pair)$terms[[1]]
    term$factors[[1]]$dims <- which(!nzchar(faults))
    term$factors[[1]]$faults <- faults
    # The term has only this pair's sill, on both sides of the diagonal.
    is_pair <- matrix(seq_along(sill) == pair, count)
    term$sill <- ifelse(is_pair | t(is_pair), sill, 0)
    term$tied <- length(pairs) > count
    term
  }))
}

#' A parameter for each pair of variables, as a matrix
#' @param x Any R object.
#' @param name String.
#' @param variables Character vector.
#' @param lower,upper Numbers: its bounds.
#' @param between Vectorised function: a pair's value, from those of the two.
#' @noRd
pair_values <- function(x, name, variables, lower, upper, between) {
  count <- length(variables)
  if (is.matrix(x) && length(x) > 1) {
    x <- in_order_of(check_symmetric(x, name, count), variables, name)
    return(
      matrix(check_number(c(x), name, lower, upper, lengths = count^2), count)
    )
  }
  values <- variable_values(x, name, variables, lower, upper)
  outer(values, values, between)
}

#' A parameter for each variable
#' @inheritParams pair_values
#' @noRd
variable_values <- function(x, name, variables, lower, upper) {
  count <- length(variables)
  values <- check_number(x, name, lower, upper, lengths = c(1, count))
  values <- rep_len(values, count)
  names(values) <- if (length(x) == count) names(x)
  in_order_of(values, variables, name)
}

#' The correlations of some variables, as a matrix
#' @param x Any R object.
#' @param variables Character vector.
#' @noRd
check_correlation <- function(x, variables) {
  if (!is.matrix(x)) {
    check_number(x, "correlation", -1, 1)
  }
  rho <- pair_values(x, "correlation", variables, -1, 1, function(a, b) a)
  if (length(x) > 1 && any(abs(diag(rho) - 1) > semidefinite_slack)) {
    abort_argument("diag(correlation)", "1", diag(rho))
  }
  diag(rho) <- 1
  check_semidefinite(rho, "correlation", variables)
  rho
}

#' Why some parameters are no covariance in so many dimensions, or ""
#' @param nu,scale,rho Symmetric double matrices.
#' @param axes Integer.
#' @noRd
matern_fault <- function(nu, scale, rho, axes) {
  least <- outer(diag(nu), diag(nu), `+`) / 2
  rough <- which(nu < least * (1 - semidefinite_slack) & rho != 0)[1]
  if (!is.na(rough)) {
    return(paste0(
      "a pair's nu is ", nu[rough],
      " and must be at least the mean of its two ",
      "variables', ", least[rough]
    ))
  }
  excess <- .Call(C_matern_excess, list(
    nu = pmax(nu, least), scale = scale, correlation = rho, axes = axes,
    variables = nrow(rho)
  ))
  if (excess <= 1 + semidefinite_slack) {
    return("")
  }
  if (nrow(rho) == 2) {
    paste0(
      "the correlation is ", rho[2], " and may be at most ",
      format_number(abs(rho[2]) / excess, 6), " in size"
    )
  } else {
    paste(
      "the correlations may be at most", format_number(1 / excess, 6),
      "times those given"
    )
  }
}
