# Sums and products of models, which may have several variables or time.

#' The sum of some models
#' @param models List of `cov_model` objects.
#' @noRd
model_sum <- function(models) {
  models <- same_variables(models)
  single <- vapply(models, function(model) is.null(model[["variables"]]), NA)
  if (any(single) && !all(single)) {
    abort(
      "argument", "A model of one variable cannot be added to one of several. ",
      "Give it a matrix of sills, with cov_coregionalised()."
    )
  }
  check_kinds(new_model(
    do.call(c, lapply(models, `[[`, "terms")), models[[1]][["variables"]]
  ))
}

#' Multiply two models out
#' @param a,b Objects of class `cov_model`.
#' @noRd
model_product <- function(a, b) {
  if (is_intrinsic(a) || is_intrinsic(b)) {
    abort(
      "argument", "variogram_fbm() has no covariance, so it can be added to a ",
      "model but not multiplied by one."
    )
  }
  both <- same_variables(list(a, b))
  products <- lapply(both[[1]]$terms, function(left) {
    lapply(both[[2]]$terms, term_product, left = left)
  })
  variables <- first_non_empty(lapply(both, `[[`, "variables"))
  check_kinds(new_model(unlist(products, recursive = FALSE), variables))
}

#' Multiply two terms
#' @param left,right Terms of a model.
#' @noRd
term_product <- function(left, right) {
  term <- list(
    variance = check_number(left$variance * right$variance, "variance", 0),
    factors = c(left$factors, right$factors)
  )
  term$sill <- if (is.null(left$sill) || is.null(right$sill)) {
    left$sill %||% right$sill
  } else {
    left$sill * right$sill
  }
  if (isTRUE(left$tied) || isTRUE(right$tied)) {
    term$tied <- TRUE
  }
  term
}

#' Some models, with any variables in the order of the first that names them
#' @param models List of `cov_model` objects.
#' @noRd
same_variables <- function(models) {
  given <- lapply(models, `[[`, "variables")
  named <- Filter(Negate(are_unnamed), given)
  variables <- first_non_empty(named) %||% first_non_empty(given)
  lapply(models, with_variables_in_order, variables)
}

#' A model with its sills in the order of some variables, if it has several
#' @param model A `cov_model`.
#' @param variables `NULL`, or a character vector.
#' @noRd
with_variables_in_order <- function(model, variables) {
  current <- model[["variables"]]
  if (is.null(current)) {
    return(model)
  }
  if (are_unnamed(current) && length(current) == length(variables)) {
    current <- variables
  }
  if (!setequal(current, variables)) {
    abort(
      "argument", "One model is of ", toString(variables), " and another of ",
      toString(current), ". To be combined, they must have the same variables."
    )
  }
  order <- match(variables, current)
  terms <- lapply(model$terms, function(term) {
    term$sill <- term$sill[order, order, drop = FALSE]
    term
  })
  new_model(terms, variables)
}

#' A model, unless it has time together with what cannot go with time
#' @param model A `cov_model`.
#' @noRd
check_kinds <- function(model) {
  several <- !is.null(model[["variables"]])
  if (has_time(model) && (several || is_intrinsic(model))) {
    abort(
      "argument", "A model of space and time cannot have ",
      if (several) "several variables." else "a variogram_fbm()."
    )
  }
  model
}

#' A model, unless it has no covariance
#' @param model A `cov_model`.
#' @param name String.
#' @noRd
check_covariance_of <- function(model, name) {
  if (is_intrinsic(model)) {
    abort_about(
      name, "must have a sill to be part of a model of ",
      "several variables or of time, and a power or linear model has none."
    )
  }
  model
}

#' Multiply a model by a number
#' @param model A `cov_model`.
#' @param multiplier Any R object, checked here.
#' @noRd
scale_model <- function(model, multiplier) {
  multiplier <- check_variance(multiplier, "the multiplier")
  new_model(variables = model$variables, lapply(model$terms, function(term) {
    term$variance <- check_number(term$variance * multiplier, "variance", 0)
    term
  }))
}
