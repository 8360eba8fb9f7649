#' How exact is a sampler?
#'
#' `covariance_error()` is the largest difference between the covariance that a
#' sampler draws from and the model's, as a fraction of the variance. For an
#' unbounded variogram or [method_intrinsic()] it compares semivariograms, as a
#' fraction of the largest; for two variables, it is a fraction of the product
#' of their standard deviations. It leaves out the rounding of a draw, about
#' 1e-15.
#'
#' For most methods it covers every pair of places. For split embedding,
#' neighbours, turning bands on many places, and conditioning, part of it is
#' measured on *probes*: pairs that are sought out where it is largest. The
#' sampler's `summary()` then has a line `probes`. In tests that figure lies
#' between half of the truth and ten times it, or under 1e-8.
#' `vignette("how-it-works")` derives each error.
#'
#' A printed sampler says whether the error matters. At one pair of places, an
#' error \eqn{e} reaches two standard errors of a sample covariance after about
#' \eqn{8 / e^2} fields. Given data, \eqn{e} is at least the error of the
#' variance, relative to the kriging variance.
#'
#' `is_exact()` is `TRUE` if that error is at most the sampler's `tol`. It is
#' never so for turning bands, nor, unless you have raised `tol`, for neighbours
#' or for data between the nodes of a large grid.
#'
#' @param sampler An object of class `field_sampler`.
#' @return A number, or a logical.
#' @examples
#' model <- cov_exponential(scale = 50)
#' grid <- field_grid(c(32, 32))
#' covariance_error(field_sampler(model, grid))
#'
#' small <- method_standard(torus = 64)
#' clipped <- field_sampler(model, grid, small, approximate = TRUE)
#' covariance_error(clipped)
#' is_exact(clipped)
#' @export
covariance_error <- function(sampler) {
  check_sampler(sampler)$error
}

#' @rdname covariance_error
#' @export
is_exact <- function(sampler) {
  sampler <- check_sampler(sampler)
  isTRUE(sampler$error <= sampler$tol) &&
    !method_has(sampler$method, "never_exact") &&
    (is.null(sampler$details$approximation) || sampler$tol > default_tol)
}

#' @export
summary.field_sampler <- function(object, ...) {
  object <- check_sampler(object, "object")
  structure(class = "summary_field_sampler", list(
    model = format(object$model), places = format(object$where),
    method = object$method, torus = object$torus, error = object$error,
    tol = object$tol, exact = is_exact(object), intrinsic = object$anchored,
    bytes = as.double(utils::object.size(object)), details = object$details,
    tried = attempt_table(object$attempts), spread = object[["spread"]]
  ))
}

# Nobody could simulate so many fields.
countless_fields <- 1e12

#' Print a sampler in plain words
#' @param x A `summary_field_sampler`.
#' @param details Named list: what to say of the method.
#' @noRd
print_sampler <- function(x, details) {
  # After 8 / e^2 fields, an error e is two standard errors of a covariance.
  error <- max(x$error, x[["spread"]])
  count <- signif(max(8 / error^2, 2), 1)
  verdict <- if (count >= countless_fields) {
    "No simulation could show it."
  } else {
    shown <- format(count, big.mark = ",", scientific = FALSE)
    paste("It takes about", shown, "fields to show it.")
  }
  print_fields("<field_sampler>", c(
    x[c("model", "places", "method")], format_details(details),
    error = paste0(
      format_number(x$error, 2), " of the ",
      if (x$intrinsic) "largest semivariance" else "variance",
      if (x$exact) " (exact). " else " (APPROXIMATE). ", verdict
    ),
    memory = format_bytes(x$bytes)
  ))
}

#' @export
print.field_sampler <- function(x, ...) {
  about <- summary(x)
  plain <- names(about$details) %in% c("data", "approximation")
  print_sampler(about, about$details[plain])
  invisible(x)
}

#' @export
print.summary_field_sampler <- function(x, ...) {
  torus <- if (!is.null(x$torus)) format_size(x$torus)
  print_sampler(x, c(torus = torus, x$details))
  cat("Tried:\n")
  tried <- x$tried
  tried$error <- ifelse(is.na(tried$error), "", format_number(tried$error, 2))
  print(tried, row.names = FALSE, right = FALSE)
  invisible(x)
}
