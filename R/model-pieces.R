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
    own <- lapply(own, function(f) {
      replace(f, "map", list(f$map[, axes, drop = FALSE]))
    })
    if (length(own) > 0) own else list(constant_factor(length(axes)))
  }
  spaces <- lapply(kernel$terms[apart], along, seq_len(last - 1))
  groups <- lapply(same_groups(spaces), function(i) {
    across <- replace(keep_terms(kernel, which(apart)[i]), "axes", 1)
    across$terms <- lapply(across$terms, function(term) {
      replace(term, "factors", list(along(term, last)))
    })
    space <- product_kernel(spaces[[i[1]]])
    list(space = space, across = across, terms = which(apart)[i])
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
