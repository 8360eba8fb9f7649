# A model is a sum of terms. A term is a variance times a product of factors,
# and a factor is one family with its parameters, scale and anisotropy.

#' A model from its terms
#' @param terms List of lists, each with `variance` and `factors`.
#' @noRd
new_model <- function(terms) {
  new_object("cov_model", terms = terms)
}

#' The sum of some models
#' @param models List of `cov_model` objects.
#' @noRd
model_sum <- function(models) {
  new_model(do.call(c, lapply(models, `[[`, "terms")))
}

#' One factor of a term
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale Any R object, checked here.
#' @param anisotropy Any R object, checked here.
#' @noRd
new_factor <- function(family, parameters, scale, anisotropy) {
  if (!is.null(anisotropy)) {
    anisotropy <- check_object(
      anisotropy, "anisotropy", "anisotropy", "an anisotropy()"
    )
  }
  factor <- list(
    family = family, parameters = parameters %||% numeric(),
    scale = check_positive(scale, "scale"), anisotropy = anisotropy
  )
  c(factor, list(dims = seq_len(min(3, trait(factor, "dims")(parameters)))))
}

#' A model of one family
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale,variance,anisotropy The user's arguments, checked here.
#' @param extra Named list: further fields of the factor.
#' @noRd
family_model <- function(family, parameters, scale, variance, anisotropy,
                         extra = list()) {
  factor <- c(new_factor(family, parameters, scale, anisotropy), extra)
  variance <- check_positive(variance, "variance")
  new_model(list(list(variance = variance, factors = list(factor))))
}

#' All the factors of a model or kernel
#' @param x A `cov_model` or a kernel.
#' @noRd
all_factors <- function(x) {
  unlist(lapply(x$terms, `[[`, "factors"), recursive = FALSE)
}

#' Does any factor have a trait?
#' @param x A `cov_model` or a kernel.
#' @param name String: a flag of family_row().
#' @noRd
any_trait <- function(x, name) {
  any(vapply(all_factors(x), trait, NA, name))
}

#' Does the model have a semivariogram only?
#' @param x A `cov_model` or a kernel.
#' @noRd
is_intrinsic <- function(x) {
  any_trait(x, "intrinsic")
}

#' One factor, as "matern(nu = 1, scale = 2)"
#' @param factor List, from new_factor().
#' @noRd
format_factor <- function(factor) {
  if (trait(factor, "white") && is.null(factor[["axis"]])) {
    return(factor$family)
  }
  numbers <- c(factor$parameters, scale = factor$scale, axis = factor[["axis"]])
  settings <- c(
    paste(names(numbers), "=", format_number(numbers)),
    if (!is.null(factor$anisotropy)) format(factor$anisotropy)
  )
  paste0(factor$family, "(", toString(settings), ")")
}

#' @export
format.cov_model <- function(x, ...) {
  terms <- vapply(x$terms, function(term) {
    multiplier <- if (term$variance != 1) format_number(term$variance)
    factors <- vapply(term$factors, format_factor, "")
    paste(c(multiplier, factors), collapse = " * ")
  }, "")
  paste(terms, collapse = " + ")
}

#' @export
print.cov_model <- function(x, ...) {
  cat(strwrap(paste("<cov_model>", format(x)), exdent = 2), sep = "\n")
  invisible(x)
}
