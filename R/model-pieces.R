# A term that is a function of space times one of the components is separable.
# Its field is a mixture of independent fields in space.

#' The separable `groups` of a kernel with components, and the `rest` of it
#' @param kernel A kernel.
#' @param tied Logical: may a group be no covariance by itself?
#' @return Each group has the kernel in `space` that some terms share, and the
#'   kernel of one axis that is their sum `across` the components, and which
#'   `terms` they are.
#' @noRd
kernel_pieces <- function(kernel, tied = FALSE) {
  last <- kernel$axes
  separable <- vapply(kernel$terms, function(term) {
    may_stand_alone <- tied || !isTRUE(term$tied)
    may_stand_alone && all(vapply(term$factors, keeps_apart, NA, last))
  }, NA)
  spaces <- lapply(kernel$terms[separable], factors_along, seq_len(last - 1))
  groups <- lapply(same_groups(spaces), function(members) {
    terms <- which(separable)[members]
    across <- keep_terms(kernel, terms)
    across$axes <- 1
    across$terms <- lapply(across$terms, function(term) {
      term$factors <- factors_along(term, last)
      term
    })
    space <- product_kernel(spaces[[members[1]]])
    list(space = space, across = across, terms = terms)
  })
  list(groups = groups, rest = keep_terms(kernel, !separable))
}

#' Does a factor depend on space alone, or on the components alone?
#' @param factor A factor of a kernel.
#' @param last Integer: the axis of the components.
#' @noRd
keeps_apart <- function(factor, last) {
  all(factor$map[, last] == 0) || all(factor$map[, -last] == 0)
}

#' The factors of a term that vary along some axes, on those axes alone; or else
#' a constant one
#' @param term A term of a kernel.
#' @param axes Integer vector.
#' @noRd
factors_along <- function(term, axes) {
  varying <- Filter(function(factor) any(factor$map[, axes] != 0), term$factors)
  if (length(varying) == 0) {
    return(list(constant_factor(length(axes))))
  }
  lapply(varying, function(factor) {
    factor$map <- factor$map[, axes, drop = FALSE]
    factor
  })
}

#' A factor of a kernel that is 1 everywhere
#' @param axes Integer.
#' @noRd
constant_factor <- function(axes) {
  factor <- bind_factor(new_factor("exponential", NULL, 1, NULL), 1)
  factor$map <- matrix(0, 1, axes)
  factor
}

#' Is a kernel the same at every lag?
#' @param kernel A kernel.
#' @noRd
is_constant <- function(kernel) {
  all(vapply(all_factors(kernel), function(factor) all(factor$map == 0), NA))
}
