#' Simulated fields
#'
#' A `random_field` is a numeric array that remembers its places. Its last
#' dimension counts the fields. Subsetting gives plain arrays, so `z[, , 1]` is
#' a matrix with x along its rows, as [image()] expects. Whatever is computed
#' place by place keeps the places, so `plot(exp(z))` and `terra::rast(z > 0)`
#' work.
#'
#' @param x,object An object of class `random_field`.
#' @param ... Not used.
#' @return `as.data.frame()` has a row per unmasked place, in the order of the
#'   object that the places came from, with its coordinates and the columns
#'   `sim1`, `sim2` and so on. `summary()` is a data frame with the mean,
#'   standard deviation and range of each field.
#' @seealso [plot.random_field()]
#' @examples
#' z <- rfield(3, cov_exponential(scale = 4), field_grid(c(20, 10)))
#' z
#' summary(z)
#' head(as.data.frame(z))
#' @name random_field
NULL

#' The dimensions of some fields: their places, and then their number
#' @param places A `field_grid` or `field_points`.
#' @param count Number of fields.
#' @noRd
field_shape <- function(places, count) {
  c(place_dim(places), count)
}

#' How many values some fields hold
#' @inheritParams field_shape
#' @noRd
field_size <- function(places, count = 1) {
  prod(field_shape(places, count))
}

#' The attributes of a `random_field`
#' @param places A `field_grid` or `field_points`.
#' @param count Number of fields.
#' @noRd
field_attributes <- function(places, count) {
  dim <- field_shape(places, count)
  list(
    dim = dim, where = places,
    class = c("random_field", if (length(dim) == 2) "matrix", "array")
  )
}

#' Fields from their values
#' @param values Numeric vector or array: whole fields, one after another.
#' @param places A `field_grid` or `field_points`.
#' @noRd
new_field <- function(values, places) {
  count <- length(values) / field_size(places)
  attributes(values) <- field_attributes(places, count)
  values
}

#' Named layers from their values at the unmasked places
#' @param values Numeric vector or matrix.
#' @param places A `field_grid` or `field_points`.
#' @param names Character vector: one per layer.
#' @noRd
named_field <- function(values, places, names) {
  all <- matrix(NA_real_, field_size(places), length(names))
  all[unmasked(places), ] <- values
  field <- new_field(all, places)
  dimnames(field) <- c(vector("list", length(place_dim(places))), list(names))
  field
}

#' Check fields, and return their places
#' @param x Any R object.
#' @param name String.
#' @noRd
field_places <- function(x, name = "x") {
  if (missing(x) || !inherits(x, "random_field")) {
    abort_argument(name, "a random_field from simulate()", if (!missing(x)) x)
  }
  places <- check_places(attr(x, "where"), name)
  if (!fits_places(x)) {
    abort("damaged", "The dimensions of `", name, "` differ from its places'.")
  }
  places
}

#' Do the dimensions of a field still match its places?
#' @param x A `random_field`.
#' @noRd
fits_places <- function(x) {
  identical(dim(x), as.integer(field_shape(attr(x, "where"), field_count(x))))
}

#' The number of fields
#' @param x A `random_field`.
#' @noRd
field_count <- function(x) {
  dim(x)[length(dim(x))]
}

#' Fields as a plain matrix with one column each
#' @param x A `random_field`.
#' @param which Integer vector: the fields wanted.
#' @noRd
field_columns <- function(x, which = seq_len(field_count(x))) {
  size <- field_size(field_places(x))
  columns <- unlist(lapply(which, function(i) {
    as.vector(x[((i - 1) * size + 1):(i * size)])
  })) %||% numeric()
  matrix(columns, size, dimnames = list(NULL, field_names(x)[which]))
}

#' The names of the fields
#' @param x A `random_field`.
#' @noRd
field_names <- function(x) {
  dimnames(x)[[length(dim(x))]] %||% sprintf("sim%d", seq_len(field_count(x)))
}

#' @export
print.random_field <- function(x, ...) {
  # t() and `dim<-` keep the class of what is no longer a field.
  if (!fits_places(x)) {
    print(array(as.vector(x), dim(x) %||% length(x)), ...)
    return(invisible(x))
  }
  count <- field_count(x)
  cat(
    "<random_field> ", count, if (count == 1) " field" else " fields", " on ",
    format(field_places(x)), "\n",
    sep = ""
  )
  if (!is.null(attr(x, "cluster"))) {
    cat("DEPENDENT within each cluster of", sum(attr(x, "cluster") == 1), "\n")
  }
  if (!is.null(attr(x, "estimate"))) {
    cat("ESTIMATED", attr(x, "estimate"), "\n")
  }
  if (count > 0) {
    print(field_statistics(x, seq_len(min(count, 5))), digits = 4)
  }
  if (count > 5) {
    cat("and", count - 5, "more\n")
  }
  invisible(x)
}

#' The mean, standard deviation and range of some fields
#' @param x A `random_field`.
#' @param which Integer vector.
#' @noRd
field_statistics <- function(x, which) {
  inside <- unmasked(field_places(x))
  statistics <- vapply(which, function(i) {
    z <- field_columns(x, i)[inside]
    c(mean(z), stats::sd(z), range(z))
  }, c(mean = 0, sd = 0, min = 0, max = 0))
  data.frame(t(statistics), row.names = field_names(x)[which])
}

#' @rdname random_field
#' @export
summary.random_field <- function(object, ...) {
  field_statistics(object, seq_len(field_count(object)))
}

#' @rdname random_field
#' @export
as.data.frame.random_field <- function(x, ...) {
  places <- field_places(x)
  listed <- listed_places(places)
  cbind(
    as.data.frame(place_coordinates(places, listed)),
    as.data.frame(field_columns(x)[listed, , drop = FALSE])
  )
}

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
