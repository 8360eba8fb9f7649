# A model is a sum of terms. A term is a variance times a product of factors,
# and a factor is one family with its parameters, scale and anisotropy.

#' A model from its terms
#' @param terms List of lists, each with `variance` and `factors`.
#' @noRd
new_model <- function(terms) {
  new_object("cov_model", terms = terms)
}

#' One factor of a term
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale Any R object, checked here.
#' @param anisotropy Any R object, checked here.
#' @param dims Integer vector: the dimensions in which the family is valid.
#' @noRd
new_factor <- function(family, parameters, scale, anisotropy, dims) {
  if (!is.null(anisotropy)) {
    check_object(anisotropy, "anisotropy", "anisotropy", "an anisotropy()")
  }
  list(
    family = family, parameters = parameters %||% numeric(),
    scale = check_positive(scale, "scale"), anisotropy = anisotropy,
    dims = dims
  )
}

#' A model of one family
#' @param family String.
#' @param parameters Named numeric vector, or `NULL`.
#' @param scale,variance,anisotropy The user's arguments, checked here.
#' @param dims Integer vector: the dimensions in which the family is valid.
#' @param extra Named list: further fields of the factor.
#' @noRd
family_model <- function(family, parameters, scale, variance, anisotropy,
                         dims = 1:3, extra = list()) {
  factor <- c(new_factor(family, parameters, scale, anisotropy, dims), extra)
  variance <- check_positive(variance, "variance")
  new_model(list(list(variance = variance, factors = list(factor))))
}

#' Check a model, converting one of gstat's
#' @param model Any R object.
#' @param name String.
#' @noRd
check_model <- function(model, name = "model") {
  if (!missing(model) && inherits(model, "variogramModel")) {
    return(as_cov_model(model))
  }
  check_object(model, name, "cov_model", "a model such as cov_exponential()")
}

#' All the factors of a model or kernel
#' @param x A `cov_model` or a kernel.
#' @noRd
all_factors <- function(x) {
  unlist(lapply(x$terms, `[[`, "factors"), recursive = FALSE)
}

#' Is any factor of this family?
#' @param x A `cov_model` or a kernel.
#' @param family String.
#' @noRd
has_family <- function(x, family) {
  family %in% vapply(all_factors(x), `[[`, "", "family")
}

#' Does the model have a semivariogram only?
#' @param x A `cov_model` or a kernel.
#' @noRd
is_intrinsic <- function(x) {
  has_family(x, "fbm")
}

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
    sides <- lapply(list(e1, e2), check_model, "each side of +")
    return(new_model(c(sides[[1]]$terms, sides[[2]]$terms)))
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

#' One factor, as "matern(nu = 1, scale = 2)"
#' @param factor List, from new_factor().
#' @noRd
format_factor <- function(factor) {
  if (factor$family == "nugget" && is.null(factor[["axis"]])) {
    return("nugget")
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

#' @export
summary.cov_model <- function(object, ...) {
  dims <- model_dims(check_model(object))
  kernel <- bind_model(object, if (length(dims) > 0) dims[1] else 1)
  structure(class = "summary_cov_model", list(
    formula = format(object),
    variance = if (is_intrinsic(object)) Inf else kernel_origin(kernel),
    nugget = kernel_origin(white_terms(kernel)),
    dimensions = dims
  ))
}

#' @export
print.summary_cov_model <- function(x, ...) {
  print_fields("<cov_model>", list(
    model = x$formula, variance = format_number(x$variance),
    nugget = format_number(x$nugget), dimensions = toString(x$dimensions)
  ))
  invisible(x)
}
