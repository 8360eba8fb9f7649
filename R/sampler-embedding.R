#' Look inside an embedding
#'
#' `circulant_embedding()` builds the covariance on the
#' [torus][method_standard], whether or not it is valid. When the method
#' searches, the result is the first exact embedding, or else the best.
#'
#' @param model A model of class `cov_model`.
#' @param grid A [field_grid()].
#' @param method String, or a constructor such as [method_standard()]: any
#'   method that uses a torus.
#' @param x An object of class `circulant_embedding`.
#' @param ... Not used.
#' @return `circulant_embedding()` returns an object of that class. Its
#'   `summary()` is a list with the `method`, the `torus`, the `error` that a
#'   sampler on it would have, the `minimum` eigenvalue, the number of
#'   `negatives`, and the method's `details`.
#'
#'   `as.array()` is the covariance on the whole torus, lag 0 first, and
#'   `eigenvalues()` is its unnormalised discrete Fourier transform, with no
#'   value clipped. `as.data.frame()` has both, with a row per node of the
#'   torus, whose lags or frequencies count from 0.
#' @seealso [plot.circulant_embedding()]
#' @examples
#' e <- circulant_embedding(
#'   cov_exponential(scale = 40), field_grid(c(32, 32)), method_standard(64)
#' )
#' e
#' sum(eigenvalues(e) < 0)
#' as.array(e)[1:3, 1:3]
#' @export
circulant_embedding <- function(model, grid, method = "standard") {
  model <- check_single(model)
  grid <- read_where(grid)$places
  method <- as_method(method)
  if (!is_grid(grid) || !method_has(method$name, "torus")) {
    abort(
      "method", "circulant_embedding() needs a grid and a method that uses a ",
      "torus, such as \"standard\"; it was given ", format(grid), " and \"",
      method$name, "\"."
    )
  }
  problem <- new_problem(model, grid, method$torus, approximate = TRUE)
  recipe <- find_recipe(problem, method)
  new_object(
    "circulant_embedding",
    model = model, grid = grid, method = recipe$method,
    torus = full_torus(problem, recipe$torus), error = recipe$error,
    stored = recipe$embedding, details = recipe$details, trace = recipe$trace
  )
}

#' Check an embedding, and that a whole array of it fits in memory
#' @param x Any R object.
#' @noRd
check_embedding <- function(x) {
  x <- check_object(x, "x", "circulant_embedding", "a circulant_embedding()")
  check_memory(
    24 * prod(x$torus), paste("An array of", format_size(x$torus), "values")
  )
  x
}

#' @rdname circulant_embedding
#' @export
eigenvalues <- function(x) {
  e <- check_embedding(x)$stored
  array(torus_array(e$spectrum, e$torus, e$even, spectrum = TRUE), x$torus)
}

#' @rdname circulant_embedding
#' @export
as.array.circulant_embedding <- function(x, ...) {
  e <- check_embedding(x)$stored
  array(torus_array(e$values, e$torus, e$even), x$torus)
}

#' @rdname circulant_embedding
#' @export
as.data.frame.circulant_embedding <- function(x, ...) {
  values <- as.array(x)
  lags <- as.data.frame(place_coordinates(new_grid(x$torus)))
  data.frame(lags, covariance = c(values), eigenvalue = c(eigenvalues(x)))
}

#' @export
summary.circulant_embedding <- function(object, ...) {
  structure(class = "summary_circulant_embedding", list(
    model = format(object$model), places = format(object$grid),
    method = object$method, torus = object$torus, error = object$error,
    minimum = object$stored$minimum, negatives = object$stored$negatives,
    details = object$details, trace = object$trace
  ))
}

#' @export
print.summary_circulant_embedding <- function(x, ...) { # nolint: object_length.
  print_fields("<circulant_embedding>", c(
    list(
      model = x$model, places = x$places, method = x$method,
      torus = format_size(x$torus)
    ),
    format_details(x$details),
    list(
      eigenvalues = sprintf(
        "%.0f negative, the smallest %s", x$negatives, format_number(x$minimum)
      ),
      error = format_number(x$error, 2)
    )
  ))
  invisible(x)
}

#' @export
print.circulant_embedding <- function(x, ...) {
  print(summary(x))
  invisible(x)
}
