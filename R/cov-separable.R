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
