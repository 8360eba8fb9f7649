# The distances that a kernel measures. Cut-off embedding, intrinsic embedding
# and turning bands see it as a function of one distance; a sum may need
# several.

#' How many nodes on each axis span one unit of the kernel's metric
#' @param kernel A kernel.
#' @param least Number: the range of an axis along which nothing varies.
#' @noRd
axis_ranges <- function(kernel, least = 1e-3) {
  pmax.int(.Call(C_axis_ranges, list(kernel = kernel)), least)
}

#' The lag on each axis beyond which every term stays below a level
#' @param kernel A kernel.
#' @param level Number.
#' @noRd
terms_reach <- function(kernel, level) {
  # A user's function need not be defined this far out. Where it fails, it is
  # taken not to have died away.
  lenient <- function(f) {
    if (is.null(f)) {
      return(NULL)
    }
    function(x) {
      tryCatch(suppressWarnings(f(x)), error = function(e) rep(1, length(x)))
    }
  }
  kernel <- map_factors(kernel, function(factor) {
    factor$call <- lenient(factor$call)
    factor
  })
  .Call(C_kernel_reach, list(kernel = kernel, level = level))
}

#' Split a kernel into groups of terms that share a metric, without the nugget
#' @param kernel A kernel.
#' @param method String: the method to blame.
#' @return A list of lists, each with a `kernel` and the `map` of its metric.
#' @noRd
radial_groups <- function(kernel, method) {
  kernel <- smooth_terms(kernel)
  group_terms(kernel, lapply(kernel$terms, term_metric, kernel$axes, method))
}

#' A kernel's terms in groups, each with its `map` and its `kernel`
#' @param kernel A kernel.
#' @param maps List of matrices, one per term.
#' @noRd
group_terms <- function(kernel, maps) {
  lapply(same_groups(maps, same_metric), function(i) {
    list(map = maps[[i[1]]], kernel = keep_terms(kernel, i))
  })
}

#' The one metric of a term, as a square map
#' @param term A term of a kernel.
#' @param axes Integer.
#' @param method String: the method to blame.
#' @noRd
term_metric <- function(term, axes, method) {
  if (!is_radial(term, axes)) {
    abort_method(
      method, "each term of the model to be a ",
      "function of one distance, which a separable model, a function of the ",
      "lag, or a product of different anisotropies is not. Use \"auto\", ",
      "\"window\" or \"cholesky\"."
    )
  }
  varying <- varying_factors(term)
  qr.R(qr(if (length(varying) > 0) varying[[1]]$map else diag(axes), tol = 0))
}

#' The factors of a term that are not constant
#' @param term A term of a kernel.
#' @noRd
varying_factors <- function(term) {
  Filter(function(factor) any(factor$map != 0), term$factors)
}

#' Is a term a function of one distance?
#' @param term A term of a kernel.
#' @param axes Integer.
#' @noRd
is_radial <- function(term, axes) {
  varying <- varying_factors(term)
  axes == 1 || all(vapply(varying, function(factor) {
    factor$of == "distance" && nrow(factor$map) >= axes &&
      same_metric(factor$map, varying[[1]]$map)
  }, NA))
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

#' A group's kernel on one axis, whose lag is the distance under its `map`
#' @param group List, from radial_groups().
#' @noRd
radial_line <- function(group) {
  line <- map_factors(group$kernel, function(factor) {
    factor$map <- matrix(sqrt(sum(factor$map^2) / sum(group$map^2)))
    factor
  })
  line$axes <- 1
  line
}
