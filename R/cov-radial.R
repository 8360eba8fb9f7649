# Cut-off embedding, intrinsic embedding and turning bands see a kernel as a
# function of one distance. A sum may need several: one per metric.

#' Split a kernel into groups of terms that share a metric, without the nugget
#' @param kernel A kernel.
#' @param method String: the method to blame.
#' @return A list of lists, each with a `kernel` and the `map` of its metric.
#' @noRd
radial_groups <- function(kernel, method) {
  groups <- list()
  for (term in kernel$terms[!is_white(kernel)]) {
    map <- term_metric(term, kernel$axes, method)
    same <- Position(function(group) same_metric(group$map, map), groups)
    if (is.na(same)) {
      same <- length(groups) + 1
      groups[[same]] <- list(map = map, kernel = keep_terms(kernel, 0))
    }
    groups[[same]]$kernel$terms <- c(groups[[same]]$kernel$terms, list(term))
  }
  groups
}

#' The one metric of a term, as a square map
#' @param term A term of a kernel.
#' @param axes Whole number.
#' @param method String: the method to blame.
#' @noRd
term_metric <- function(term, axes, method) {
  varying <- Filter(function(factor) any(factor$map != 0), term$factors)
  map <- if (length(varying) > 0) varying[[1]]$map else diag(axes)
  radial <- axes == 1 || all(vapply(varying, function(factor) {
    factor$of == "distance" && nrow(factor$map) >= axes &&
      same_metric(factor$map, map)
  }, NA))
  if (!radial) {
    abort(
      "method", "Method \"", method, "\" needs each term of the model to be a ",
      "function of one distance, which a separable model, a function of the ",
      "lag, or a product of different anisotropies is not. Use \"auto\", ",
      "\"window\" or \"cholesky\"."
    )
  }
  qr.R(qr(map, tol = 0))
}

#' Do two maps give the same distances, up to a factor?
#' @param a,b Numeric matrices.
#' @noRd
same_metric <- function(a, b) {
  unit <- function(map) crossprod(map / max(abs(map)))
  a <- unit(a) / sum(diag(unit(a)))
  b <- unit(b) / sum(diag(unit(b)))
  all(abs(a - b) <= 1e-14 * tcrossprod(sqrt(diag(a))))
}

#' The lags from the origin to each corner of the grid's box of lags
#' @param problem A problem on a grid.
#' @noRd
corner_lags <- function(problem) {
  extent <- problem$extent %||% (problem$dim - 1)
  lattice_points(lapply(extent + all(extent == 0), function(e) c(-e, e)))
}

#' What an error is relative to: the variance or, for an intrinsic model, the
#' semivariogram across the grid
#' @param problem A problem on a grid, or a kriging_frame().
#' @noRd
error_unit <- function(problem) {
  farthest <- if (problem$intrinsic) {
    min(kernel_values(problem$kernel, corner_lags(problem)))
  }
  kernel_origin(problem$kernel) - (farthest %||% 0)
}

#' Groups in the units of Gneiting et al., where the grid's diameter is 1
#' @param problem A problem on a grid.
#' @param method String: the method to blame.
#' @return The groups, each with `edge`: its value and two derivatives at 1.
#' @noRd
diameter_groups <- function(problem, method) {
  corners <- corner_lags(problem)
  lapply(radial_groups(problem$kernel, method), function(group) {
    group$map <- group$map / sqrt(max(rowSums((corners %*% t(group$map))^2)))
    group$edge <- radial_profile(group, 1)[1, ]
    group
  })
}

#' A group's values and first two derivatives, in three columns
#' @param group List with a `kernel` and a `map`.
#' @param t Double vector of positive distances, in the units of the map.
#' @noRd
radial_profile <- function(group, t) {
  terms <- lapply(group$kernel$terms, function(term) {
    factors <- lapply(term$factors, function(factor) {
      rate <- sqrt(sum(factor$map^2) / sum(group$map^2))
      if (rate == 0) {
        return(cbind(factor_values(factor, 0 * t), 0, 0))
      }
      factor_profile(factor, rate * t) * rep(rate^(0:2), each = length(t))
    })
    term$variance * Reduce(function(f, g) {
      cbind(
        f[, 1] * g[, 1], f[, 2] * g[, 1] + f[, 1] * g[, 2],
        f[, 3] * g[, 1] + 2 * f[, 2] * g[, 2] + f[, 1] * g[, 3]
      )
    }, factors)
  })
  unname(Reduce(`+`, terms))
}

#' One factor's values and first two derivatives, in three columns
#' @param factor A factor of a kernel.
#' @param t Double vector, positive.
#' @noRd
factor_profile <- function(factor, t) {
  value <- factor_values(factor, t)
  derivatives <- switch(factor$family,
    matern = matern_derivatives(factor, t, value),
    bessel = bessel_derivatives(factor, t, value),
    "function" = numerical_derivatives(factor, t, value),
    formula_derivatives(factor, t)
  )
  cbind(value, derivatives)
}

family_formulas <- expression(
  exponential = exp(-t),
  gaussian = exp(-t^2),
  powered_exponential = exp(-t^alpha),
  cauchy = (1 + t^alpha)^(-beta / alpha),
  spherical = 1 - 3 * t / 2 + t^3 / 2,
  circular = 2 / pi * (acos(t) - t * sqrt(1 - t^2)),
  triangular = 1 - t,
  pentaspherical = 1 - 15 * t / 8 + 5 * t^3 / 4 - 3 * t^5 / 8,
  wendland = (1 - t)^(2 * k + 2) * (1 + c1 * t + c2 * t^2 + c3 * t^3),
  fgn = ((t + 1)^(2 * hurst) + ((t - 1)^2)^hurst) / 2 - t^(2 * hurst),
  nugget = 0,
  fbm = -t^(2 * hurst) / 2
)

#' Two derivatives of a family's formula
#' @param factor A factor of a kernel.
#' @param t Double vector, positive.
#' @noRd
formula_derivatives <- function(factor, t) {
  values <- c(
    list(t = if (is_compact(factor)) pmin(t, 1) else t),
    as.list(factor$parameters)
  )
  if (factor$family == "wendland") {
    values$c1 <- c(0, 4, 6, 8)[values$k + 1]
    values$c2 <- c(0, 0, 35 / 3, 25)[values$k + 1]
    values$c3 <- c(0, 0, 0, 32)[values$k + 1]
  }
  first <- stats::D(family_formulas[[factor$family]], "t")
  both <- cbind(
    eval(first, values) + 0 * t, eval(stats::D(first, "t"), values) + 0 * t
  )
  both[is_compact(factor) & t >= 1, ] <- 0
  both
}

#' Is a factor zero from t = 1 on?
#' @param factor A factor of a kernel.
#' @noRd
is_compact <- function(factor) {
  factor$family %in% c(
    "spherical", "circular", "triangular", "pentaspherical", "wendland"
  )
}

#' Two derivatives of the Matern, from its recurrence and Bessel's equation
#' @param factor A factor of a kernel.
#' @param t,value Double vectors.
#' @noRd
matern_derivatives <- function(factor, t, value) {
  nu <- factor$parameters[[1]]
  first <- if (nu > 2) {
    factor$parameters <- nu - 1
    -t * factor_values(factor, t) / (2 * (nu - 1))
  } else {
    -2 * (t / 2)^nu * besselK(t, abs(nu - 1)) / gamma(nu)
  }
  cbind(first, value + (2 * nu - 1) * first / t)
}

#' Two derivatives of the Bessel family, likewise
#' @param factor A factor of a kernel.
#' @param t,value Double vectors.
#' @noRd
bessel_derivatives <- function(factor, t, value) {
  nu <- factor$parameters[[1]]
  factor$parameters <- nu + 1
  first <- -t * factor_values(factor, t) / (2 * (nu + 1))
  cbind(first, -value - (2 * nu + 1) * first / t)
}

#' Two derivatives by central differences of fourth order
#' @param factor A factor of a kernel.
#' @param t,value Double vectors.
#' @noRd
numerical_derivatives <- function(factor, t, value) {
  step <- 2e-3 * pmin(t, 10)
  near <- matrix(
    factor_values(factor, c(t + outer(step, c(-2, -1, 1, 2)))), ncol = 4
  )
  cbind(
    near %*% c(1, -8, 8, -1) / (12 * step),
    (near %*% c(-1, 16, 16, -1) - 30 * value) / (12 * step^2)
  )
}
