#' Give a result that was computed place by place the attributes of its field
#' @param result Vector or array.
#' @param field A `random_field`.
#' @noRd
keep_places <- function(result, field) {
  if (identical(dim(result), dim(field))) {
    attributes(result) <- attributes(field)
  }
  result
}

# R keeps attributes through arithmetic, but not through these. A method for the
# whole Ops group would clash with other classes' arithmetic.

#' Compare fields, or combine them logically
#' @param e1,e2 Operands, of which one is a `random_field`.
#' @rawNamespace S3method("==", random_field, compare_fields)
#' @rawNamespace S3method("!=", random_field, compare_fields)
#' @rawNamespace S3method("<", random_field, compare_fields)
#' @rawNamespace S3method("<=", random_field, compare_fields)
#' @rawNamespace S3method(">", random_field, compare_fields)
#' @rawNamespace S3method(">=", random_field, compare_fields)
#' @rawNamespace S3method("&", random_field, compare_fields)
#' @rawNamespace S3method("|", random_field, compare_fields)
#' @noRd
compare_fields <- function(e1, e2) {
  keep_places(NextMethod(), if (inherits(e1, "random_field")) e1 else e2)
}

#' Test each value of a field
#' @param x A `random_field`.
#' @rawNamespace S3method("!", random_field, test_field)
#' @rawNamespace S3method(is.na, random_field, test_field)
#' @rawNamespace S3method(is.nan, random_field, test_field)
#' @rawNamespace S3method(is.finite, random_field, test_field)
#' @rawNamespace S3method(is.infinite, random_field, test_field)
#' @noRd
test_field <- function(x) {
  keep_places(NextMethod(), x)
}
