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
  apart <- vapply(kernel$terms, function(term) {
    (tied || !isTRUE(term$tied)) && all(vapply(term$factors, function(factor) {
      all(factor$map[, last] == 0) || all(factor$map[, -last] == 0)
    }, NA))
  }, NA)
  along <- function(term, axes) {
    own <- Filter(function(f) any(f$map[, axes] != 0), term$factors)
    own <- list(axes = last, terms = list(list(variance = 1, factors = own)))
    factors <- all_factors(change_basis(own, diag(last)[, axes, drop = FALSE]))
    if (length(factors) > 0) factors else list(constant_factor(length(axes)))
  }
  spaces <- lapply(kernel$terms[apart], along, seq_len(last - 1))
  first <- vapply(spaces, function(space) {
    Position(function(other) identical(space, other), spaces)
  }, 0)
  groups <- lapply(unique(first), function(i) {
    across <- keep_terms(kernel, which(apart)[first == i])
    across$axes <- 1
    across$terms <- lapply(across$terms, function(term) {
      replace(term, "factors", list(along(term, last)))
    })
    term <- list(variance = 1, factors = spaces[[i]])
    list(
      space = list(axes = last - 1, terms = list(term)), across = across,
      terms = which(apart)[first == i]
    )
  })
  list(groups = groups, rest = keep_terms(kernel, !apart))
}

#' A factor of a kernel that is 1 everywhere
#' @param axes Integer.
#' @noRd
constant_factor <- function(axes) {
  factor <- bind_factor(new_factor("exponential", NULL, 1, NULL), 1)
  replace(factor, "map", list(matrix(0, 1, axes)))
}

#' Is a kernel the same at every lag?
#' @param kernel A kernel.
#' @noRd
is_constant <- function(kernel) {
  all(vapply(all_factors(kernel), function(factor) all(factor$map == 0), NA))
}
