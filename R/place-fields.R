#' Simulated fields
#'
#' A `random_field` is a numeric array that remembers its places. Its last
#' dimension counts the fields. With several variables or times, the one before
#' it counts those, and is named for them. Subsetting gives plain arrays, so
#' `z[, , 1]` is a matrix with x along its rows, as [image()] expects. Whatever
#' is computed place by place keeps the places, so `plot(exp(z))` and
#' `terra::rast(z > 0)` work.
#'
#' @param x,object An object of class `random_field`.
#' @param ... Not used.
#' @return `as.data.frame()` has a row per unmasked place, in the order of the
#'   object that the places came from, with its coordinates and the columns
#'   `sim1`, `sim2` and so on. Several variables have columns such as
#'   `zinc.sim1`, as in gstat. With times there is a row per place and time, and
#'   a column `time`. `summary()` is a data frame with the mean, standard
#'   deviation and range of each field and variable.
#' @seealso [plot.random_field()]
#' @examples
#' z <- rfield(3, cov_exponential(scale = 4), field_grid(c(20, 10)))
#' z
#' summary(z)
#' head(as.data.frame(z))
#' @name random_field
NULL

#' The dimensions of some fields: places, any several components, and number
#' @param places A `field_grid` or `field_points`.
#' @param count Number of fields.
#' @noRd
field_shape <- function(places, count) {
  bare <- unclass(places) # which spares each element a search for methods
  components <- max(length(bare[["variables"]]), length(bare[["times"]]))
  c(
    if (is.null(bare[["dim"]])) nrow(bare$coords) else bare$dim,
    if (components > 1) components, count
  )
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
#' @param names `NULL`, or a character vector: one per field.
#' @noRd
field_attributes <- function(places, count, names = NULL) {
  dim <- field_shape(places, count)
  # Points take one dimension. .subset2() is `[[` with no search for methods.
  axes <- max(length(.subset2(places, "dim")), 1)
  labels <- if (length(dim) > axes + 1) list(component_names(places))
  dimnames <- if (!is.null(names) || !is.null(labels)) {
    c(vector("list", axes), labels, list(names))
  }
  list(
    dim = dim, dimnames = dimnames, where = places,
    class = c("random_field", if (length(dim) == 2) "matrix", "array")
  )
}

#' Fields from their values
#' @param values Numeric vector or array: whole fields, one after another.
#' @param places A `field_grid` or `field_points`.
#' @param names `NULL`, or a character vector: one per field.
#' @noRd
new_field <- function(values, places, names = NULL) {
  count <- length(values) / field_size(places)
  attributes(values) <- field_attributes(places, count, names)
  values
}

#' Named layers from their values at the unmasked places
#' @param values Numeric vector or matrix.
#' @param places A `field_grid` or `field_points`.
#' @param names Character vector: one per layer.
#' @noRd
named_field <- function(values, places, names) {
  layers <- matrix(NA_real_, field_size(places), length(names))
  layers[unmasked_values(places), ] <- values
  new_field(layers, places, names)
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
  if (!matches_its_places(x)) {
    abort("damaged", "The dimensions of `", name, "` differ from its places'.")
  }
  places
}

#' Do the dimensions of a field still match its places?
#' @param x A `random_field`.
#' @noRd
matches_its_places <- function(x) {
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

#' Fields with each component of each as a named layer of its own
#' @param x A `random_field`.
#' @param which Integer vector: the fields wanted.
#' @noRd
field_layers <- function(x, which = seq_len(field_count(x))) {
  places <- field_places(x)
  if (!has_components(places) && missing(which)) {
    return(x)
  }
  labels <- field_names(x)[which]
  if (has_components(places)) {
    labels <- c(outer(component_names(places), labels, paste, sep = "."))
  }
  new_field(field_columns(x, which), in_space(places), labels)
}

#' The names of the fields
#' @param x A `random_field`.
#' @noRd
field_names <- function(x) {
  dimnames(x)[[length(dim(x))]] %||% sprintf("sim%d", seq_len(field_count(x)))
}

# print() describes no more fields than this.
most_printed_fields <- 5

#' @export
print.random_field <- function(x, ...) {
  # t() and `dim<-` keep the class of what is no longer a field.
  if (!matches_its_places(x)) {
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
  shown <- min(count, most_printed_fields)
  if (shown > 0) {
    print(field_statistics(x, seq_len(shown)), digits = 4)
  }
  if (count > shown) {
    cat("and", count - shown, "more\n")
  }
  invisible(x)
}

#' The mean, standard deviation and range of some fields, for each variable
#' @param x A `random_field`.
#' @param which Integer vector.
#' @noRd
field_statistics <- function(x, which) {
  if (!is.null(field_places(x)[["variables"]])) {
    x <- field_layers(x, which)
    which <- seq_len(field_count(x))
  }
  inside <- unmasked_values(field_places(x))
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
  times <- places[["times"]]
  table <- place_table(places, rep(listed, max(length(times), 1)))
  if (is.null(times)) {
    return(cbind(table, field_columns(field_layers(x))[listed, , drop = FALSE]))
  }
  values <- field_columns(x)[in_each_component(listed, places), , drop = FALSE]
  cbind(table, time = rep(times, each = length(listed)), values)
}
