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
  lead <- if (inherits(e1, "cov_model") && !is.null(e1[["tree"]])) e1 else e2
  combined_models(lead, operator, e1, e2)
}

#' The sum, product or quotient of models. A kind of model that keeps a `tree`
#' of how it was written has its own method.
#' @param lead Any R object: the side that chooses the method.
#' @param operator String.
#' @inheritParams Ops.cov_model
#' @noRd
combined_models <- function(lead, operator, e1, e2) {
  UseMethod("combined_models")
}

#' @export
combined_models.default <- function(lead, operator, e1, e2) {
  if (operator == "+") {
    return(model_sum(lapply(list(e1, e2), check_model, "each side of +")))
  }
  if (operator == "/") {
    return(scale_model(check_model(e1), 1 / check_positive(e2, "the divisor")))
  }
  if (!inherits(e1, "cov_model")) {
    return(scale_model(check_model(e2), e1))
  }
  if (!inherits(e2, "cov_model")) {
    return(scale_model(check_model(e1), e2))
  }
  model_product(check_model(e1), check_model(e2))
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
    model <- check_single(models[[axis]], paste0("..", axis))
    bind_model(model, 1) # refuses a model that is invalid on a line
    with_fields(model, axis = axis, dims = length(models))
  })
  Reduce(model_product, on_axes)
}
