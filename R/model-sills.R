# The matrices of sills of several variables.

#' A model of one variable, times a matrix of sills
#' @param model A `cov_model`.
#' @param sill Symmetric double matrix.
#' @param variables Character vector.
#' @param name String: what to call the matrix in a message.
#' @noRd
sill_model <- function(model, sill, variables, name) {
  check_semidefinite(sill, name, variables)
  new_model(lapply(model$terms, c, list(sill = sill)), variables)
}

# A matrix of correlations may have an eigenvalue so far below 0, by rounding.
semidefinite_slack <- 1e-12

#' Refuse a matrix that is no covariance of some variables
#' @param sill Symmetric double matrix.
#' @param name String.
#' @param variables Character vector.
#' @noRd
check_semidefinite <- function(sill, name, variables) {
  refuse <- function(...) {
    abort(
      "not_covariance", "`", name, "` is not positive semidefinite: ", ..., "."
    )
  }
  low <- which.min(diag(sill))
  if (sill[low, low] < 0) {
    refuse("the sill of ", variables[low], " is ", sill[low, low], ", below 0")
  }
  bound <- tcrossprod(sqrt(diag(sill)))
  over <- which(abs(sill) > bound * (1 + semidefinite_slack), arr.ind = TRUE)
  if (length(over) > 0) {
    pair <- over[1, , drop = FALSE]
    refuse(
      "the cross sill of ", paste(variables[sort(pair)], collapse = " and "),
      " is ", format_number(sill[pair], 7), ", and their own sills allow at ",
      "most ", format_number(bound[pair], 7), " in size"
    )
  }
  lowest <- lowest_eigenvalue(ifelse(bound > 0, sill / bound, 0))
  if (lowest < -semidefinite_slack) {
    refuse(
      "as a matrix of correlations it has the eigenvalue ",
      format_number(lowest), ", and none may be below 0"
    )
  }
}

#' Check a symmetric matrix, and return it as doubles with its names
#' @param x Any R object.
#' @param name String.
#' @param size Integer: its rows.
#' @noRd
check_symmetric <- function(x, name, size) {
  square <- is.numeric(x) && size > 0 && length(x) == size^2 &&
    NROW(x) == size && within_scale(x)
  if (!square || !isSymmetric(matrix(x, size))) {
    expected <- paste("a finite, symmetric", size, "x", size, "matrix")
    abort_argument(name, expected, x)
  }
  labels <- rownames(x) %||% colnames(x)
  if (!all(labels == colnames(x))) {
    abort("argument", "The rows and columns of `", name, "` differ in name.")
  }
  x <- matrix(as.double(x), size, dimnames = list(labels, labels))
  (x + t(x)) / 2
}

#' The first names that some arguments give the variables, or else gstat's
#' @param given List of character vectors, or `NULL` for none.
#' @param count Number of variables.
#' @noRd
variable_names <- function(given, count) {
  labels <- first_non_empty(given) %||% paste0("var", seq_len(count))
  if (anyNA(labels) || !all(nzchar(labels)) || anyDuplicated(labels)) {
    abort_argument("the variables' names", "distinct and not empty", labels)
  }
  labels
}

#' Are these the names of variables that were given none?
#' @param variables `NULL`, or a character vector.
#' @noRd
are_unnamed <- function(variables) {
  identical(variables, paste0("var", seq_along(variables)))
}

#' A vector or square matrix in the order of some variables, without its names
#' @param x Numeric vector or matrix.
#' @param variables Character vector.
#' @param name String: its argument.
#' @noRd
in_order_of <- function(x, variables, name) {
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  order <- match(variables, labels %||% variables)
  if (anyNA(order)) {
    abort_about(
      name, "is for ", toString(labels), ", and the ", "variables are ",
      toString(variables), "."
    )
  }
  unname(if (is.matrix(x)) x[order, order, drop = FALSE] else x[order])
}

#' The pairs of some variables: the numbers `a` and `b` of the two, their
#' `entry` in a matrix, and their `id`, as gstat has it
#' @param variables `NULL` for one with no name, or a character vector.
#' @noRd
variable_pairs <- function(variables) {
  variables <- variables %||% ""
  entry <- which(lower.tri(diag(length(variables)), diag = TRUE))
  pair <- arrayInd(entry, rep(length(variables), 2))
  id <- apply(
    pair, 1, function(p) paste(unique(variables[rev(p)]), collapse = ".")
  )
  data.frame(a = pair[, 2], b = pair[, 1], entry = entry, id = id)
}
