#' Several variables: the linear model of coregionalisation
#'
#' Each structure has one model of distance, and a matrix of sills:
#' \deqn{C_{ab}(h) = \sum_k B_{k,ab} \, C_k(h).}{
#' C_ab(h) = sum over k of sills[[k]][a, b] * C_k(h).}
#' The variables are mixtures of independent fields, one set per structure. So
#' every method of [field_sampler()] applies, at any range.
#'
#' Models of the same variables can be added and multiplied; one with no names
#' takes the other's. One of several variables can also be multiplied by a model
#' of one. [as_cov_model()] converts the result of `gstat::fit.lmc()`.
#'
#' @param models List of models of one variable, usually of variance 1.
#' @param sills List of symmetric positive semidefinite matrices, one per model.
#'   Their dimnames name the variables, which are otherwise `var1`, `var2` and
#'   so on.
#' @return An object of class `cov_model`.
#' @seealso [cov_multi_matern()]; [condition_on()] for cokriging.
#' @examples
#' metals <- c("zinc", "lead")
#' model <- cov_coregionalised(
#'   list(cov_nugget(), cov_spherical(scale = 30)),
#'   list(diag(0.05, 2), matrix(c(0.6, 0.5, 0.5, 0.5), 2,
#'     dimnames = list(metals, metals)
#'   ))
#' )
#' model
#' plot(rfield(1, model, field_grid(c(100, 100))))
#' @export
cov_coregionalised <- function(models, sills) {
  as_list <- function(x) if (is.list(x) && !is.object(x)) x else list(x)
  models <- as_list(check_given(models, "models"))
  sills <- as_list(check_given(sills, "sills"))
  if (length(models) == 0 || length(sills) != length(models)) {
    abort_about(
      "models", "and `sills` must be lists of one length, not of ",
      length(models), " and ", length(sills), "."
    )
  }
  labels <- sprintf("sills[[%d]]", seq_along(sills))
  sills <- Map(check_symmetric, sills, labels, NROW(sills[[1]]))
  variables <- variable_names(lapply(sills, rownames), nrow(sills[[1]]))
  model_sum(unname(Map(function(model, sill, label) {
    model <- check_structure(model, "each of models")
    sill_model(model, in_order_of(sill, variables, label), variables, label)
  }, models, sills, labels)))
}
