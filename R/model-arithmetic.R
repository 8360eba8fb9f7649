#' Sums, products and multiples of models
#'
#' The sum of two models is the covariance of the sum of independent fields.
#' Their product is a covariance too, and so is a positive multiple.
#'
#' @param e1,e2 Models of class `cov_model`. With `*`, either may be a positive
#'   number, and with `/` the second must be.
#' @return An object of class `cov_model`.
#' @examples
#' 2 * cov_gaussian(scale = 10) * cov_bessel(0.5) + cov_nugget(0.1)
#' @name cov_arithmetic
#' @export
Ops.cov_model <- function(e1, e2) {
  operator <- .Generic # nolint: object_usage_linter.
  if (missing(e2) || !operator %in% c("+", "*", "/")) {
    abort(
      "argument", "Models can be added, multiplied, or scaled by a positive ",
      "number; `", operator, "` does not give a covariance."
    )
  }
  if (operator == "+") {
    return(model_sum(lapply(list(e1, e2), check_model, "each side of +")))
  }
  if (operator == "/") {
    return(scale_model(e1, 1 / check_positive(e2, "the divisor")))
  }
  if (!inherits(e1, "cov_model")) {
    return(scale_model(e2, e1))
  }
  if (inherits(e2, "cov_model")) model_product(e1, e2) else scale_model(e1, e2)
}

#' Multiply a model by a number
#' @param model A `cov_model`.
#' @param multiplier Any R object, checked here.
#' @noRd
scale_model <- function(model, multiplier) {
  multiplier <- check_positive(multiplier, "the multiplier")
  new_model(lapply(check_model(model)$terms, function(term) {
    term$variance <- check_number(term$variance * multiplier, "variance", 0)
    term
  }))
}

#' Multiply two models out
#' @param a,b Objects of class `cov_model`.
#' @noRd
model_product <- function(a, b) {
  if (is_intrinsic(check_model(a)) || is_intrinsic(check_model(b))) {
    abort(
      "argument", "variogram_fbm() has no covariance, so it can be added to a ",
      "model but not multiplied by one."
    )
  }
  products <- lapply(a$terms, function(left) {
    lapply(b$terms, function(right) {
      list(
        variance = check_number(left$variance * right$variance, "variance", 0),
        factors = c(left$factors, right$factors)
      )
    })
  })
  new_model(unlist(products, recursive = FALSE))
}

#' A product of one model per axis
#'
#' The covariance at lag \eqn{(h_1, h_2)} is \eqn{C_1(h_1) C_2(h_2)}, and
#' likewise with three axes.
#'
#' @param ... One to three models of class `cov_model`, in the order of the
#'   axes. Each must be valid in one dimension.
#' @return An object of class `cov_model`.
#' @examples
#' model <- cov_separable(cov_exponential(1 / 5), cov_exponential(1 / 10))
#' plot(rfield(1, model, field_grid(c(128, 128), extent = 1)))
#' @export
cov_separable <- function(...) {
  models <- list(...)
  if (!length(models) %in% 1:3) {
    abort_argument("...", "1 to 3 models, one per axis", length(models))
  }
  on_axes <- lapply(seq_along(models), function(axis) {
    model <- check_model(models[[axis]], paste0("..", axis))
    bind_model(model, 1) # refuses a model that is invalid on a line
    new_model(lapply(model$terms, function(term) {
      term$factors <- lapply(term$factors, function(factor) {
        factor$axis <- axis
        factor$dims <- length(models)
        factor
      })
      term
    }))
  })
  Reduce(model_product, on_axes)
}
