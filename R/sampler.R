#' Set up a sampler
#'
#' Does the work that all fields of one model on one set of places share. The
#' result is plain data: it can be saved, or sent to another process.
#'
#' A sampler is **exact** if, over every pair of places, the covariance that it
#' draws from is within `tol` times the variance of the model's. For an
#' intrinsic sampler the semivariogram is compared, against its largest value on
#' the places. A sampler that would not be exact is an error of class
#' `circembed_error_inexact`, unless `approximate = TRUE` or the method is
#' `"bands"`.
#'
#' @param model A model of class `cov_model` (see [cov_families]), or a gstat
#'   variogram model.
#' @param where A [field_grid()], or anything that [as_field_grid()] converts.
#'   Or scattered points: a numeric matrix or data frame with a column per axis,
#'   or points of sf, sp, terra or spatstat. A data frame counts as a grid if it
#'   holds a whole lattice, or at least 100 nodes of one, most of them adjacent;
#'   a matrix never does.
#' @param method String: [`"auto"`][method_auto], `"standard"`, `"cutoff"`,
#'   `"intrinsic"`, `"window"`, `"optimal"`, `"split"`, `"cholesky"`, `"eigen"`
#'   or `"bands"`. Or the constructor of that name, such as [method_standard()],
#'   when there is something to set.
#' @param mean A number, a value per place in any form that [user_data] lists,
#'   or a vectorised function of the coordinates. The function's arguments are
#'   matched to the axes by name, as in `function(x, y)`, or else in order. A
#'   function of one argument is given a matrix with the columns `x`, `y` and
#'   `z`.
#' @param tol Positive number below 1: the relative error that counts as exact.
#' @param approximate Flag: return the best sampler found even if it is not
#'   exact?
#' @inheritParams as_field_grid
#' @return An object of class `field_sampler`. Its `summary()` is a list with
#'   the `method`, the `torus` (or `NULL`), the `error`, whether it is `exact`,
#'   its size in `bytes`, the method's `details`, and the data frame `tried`,
#'   which says what became of each attempt.
#' @seealso [simulate.field_sampler()] to draw; [covariance_error()].
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 0.05)
#' sampler <- field_sampler(model, field_grid(c(128, 128), extent = 1))
#' summary(sampler)
#' plot(simulate(sampler, nsim = 4, seed = 1))
#' @export
field_sampler <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                          approximate = FALSE, columns = NULL, mask = NULL) {
  build_sampler(
    read_settings(model, where, method, mean, tol, approximate, columns, mask)
  )
}

#' Check the arguments of field_sampler(), and read its places
#' @inheritParams field_sampler
#' @noRd
read_settings <- function(model, where, method = "auto", mean = 0, tol = 1e-10,
                       approximate = FALSE, columns = NULL, mask = NULL) {
  model <- check_model(model)
  method <- as_method(method)
  tol <- check_number(tol, "tol", 0, 1, open = c("lower", "upper"))
  approximate <- check_flag(approximate, "approximate") ||
    method$name == "bands"
  most_points <- switch(method$name,
    auto = if (approximate) Inf else most_dense_points,
    bands = , cholesky = , eigen = Inf,
    0
  )
  list(
    model = model, method = method, mean = mean, tol = tol,
    approximate = approximate,
    source = read_where(where, columns, mask, mean, most_points)
  )
}

#' Set up a sampler
#' @param settings List, from read_settings().
#' @noRd
build_sampler <- function(settings) {
  places <- settings$source$places
  method <- settings$method
  problem <- new_problem(
    settings$model, places, method$torus, settings$tol, settings$approximate
  )
  mean <- read_mean(settings$mean, settings$source)
  fit <- withCallingHandlers(
    search_candidates(problem, method_candidates(method, problem)),
    circembed_error_memory = function(e) advise_lattice(e, places),
    circembed_error_method = function(e) advise_lattice(e, places)
  )
  accepted <- settings$approximate && is.finite(fit$error)
  if (!(fit$error <= settings$tol || accepted)) {
    abort_inexact(problem, method, fit)
  }
  new_object(
    "field_sampler",
    model = settings$model, where = places, mean = mean$values,
    unit = mean$unit,
    mean_function = if (is.function(settings$mean)) settings$mean,
    asked = method, method = fit$method,
    torus = full_torus(problem, fit[["torus"]]),
    error = fit$error, tol = settings$tol, anchored = isTRUE(fit$anchored),
    parts = fit_parts(problem, fit), details = fit$details,
    attempts = fit$attempts
  )
}

#' The advice for points that are the nodes of a grid, or `NULL`
#' @param places A `field_grid` or `field_points`.
#' @noRd
lattice_advice <- function(places) {
  grid <- if (!is_grid(places)) plain_lattice(places)$grid
  if (!is.null(grid)) {
    paste0(
      "where = as_field_grid(where), as these points are nodes of a ",
      format_size(grid$dim), " grid"
    )
  }
}

#' Raise an error again with that advice, if there is any
#' @param error A condition.
#' @param places A `field_grid` or `field_points`.
#' @noRd
advise_lattice <- function(error, places) {
  advice <- lattice_advice(places)
  if (!is.null(advice)) {
    error$message <- paste0(error$message, " Better, use ", advice, ".")
    stop(error)
  }
}

#' What would give a sampler where a method found no exact one
#' @param problem A problem.
#' @param method A `field_method`.
#' @param fit The best fit found.
#' @noRd
ways_forward <- function(problem, method, fit) {
  outcomes <- attempt_table(fit$attempts)$outcome
  dense <- dense_candidates(method_cholesky(), problem)[[1]]
  banded <- fit$method == "bands"
  c(
    lattice_advice(problem$places),
    if (!is.null(method$torus)) "a larger `torus`, or NULL to search",
    if (method$name != "auto") "method = \"auto\"",
    if (method$name == "auto" && !banded) {
      "fewer places, a shorter scale or a nugget"
    },
    if (banded && dense$bytes <= memory_budget()) {
      "method = \"cholesky\", exact but slow"
    },
    if (any(startsWith(outcomes, "over the memory"))) {
      "a larger options(circembed.memory)"
    },
    "`approximate = TRUE` or a larger `tol`, to accept this error"
  )
}

#' Raise the error for a sampler that would not be exact
#' @param problem A problem.
#' @param method A `field_method`.
#' @param fit The best fit found.
#' @noRd
abort_inexact <- function(problem, method, fit) {
  abort(
    "inexact", "Method \"", method$name, "\" found no exact sampler. The best ",
    "error reached is ", format_number(fit$error, 2), ", by \"", fit$method,
    "\"", if (!is.null(fit[["torus"]])) {
      paste(" on a torus of", format_torus(problem, fit))
    },
    " (", fit_outcome(problem, fit), "), and `tol` is ", problem$tol, ". Try:",
    paste0("\n* ", ways_forward(problem, method, fit), collapse = ""),
    data = list(error = fit$error, tried = attempt_table(fit$attempts))
  )
}

#' The search's record as a data frame
#' @param attempts List of lists, one per attempt.
#' @noRd
attempt_table <- function(attempts) {
  column <- function(name, type) vapply(attempts, `[[`, type, name)
  data.frame(
    method = column("method", ""), torus = column("torus", ""),
    error = column("error", 0), outcome = column("outcome", "")
  )
}

#' Check a sampler
#' @param sampler Any R object.
#' @param name String.
#' @noRd
check_sampler <- function(sampler, name = "sampler") {
  check_object(sampler, name, "field_sampler", "a field_sampler()")
  check_places(sampler[["where"]], name)
  sampler
}

#' How exact is a sampler?
#'
#' `covariance_error()` is the largest difference, over every pair of places,
#' between the covariance that a sampler draws from and the model's, as a
#' fraction of the variance. For an intrinsic sampler it compares
#' semivariograms, as a fraction of the largest. It is computed at set-up from
#' the sampler's own eigenvalues or factors, and leaves out the rounding of a
#' draw, about 1e-15.
#'
#' Where there are too many pairs to cover, it is measured on probes: pairs that
#' are sought out where it is largest. The printed sampler then has a line
#' `probes`. In tests the figure is never under half of the truth.
#'
#' `is_exact()` is `TRUE` if that error is at most the sampler's `tol`. It is
#' never so for turning bands, nor, unless you have raised `tol`, for data
#' between the nodes of a large grid.
#'
#' @param sampler An object of class `field_sampler`.
#' @return A number, or a flag.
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
  isTRUE(covariance_error(sampler) <= sampler$tol) &&
    !identical(sampler$method, "bands") &&
    (is.null(sampler$details$approximation) || sampler$tol > default_tol)
}

#' @export
summary.field_sampler <- function(object, ...) {
  check_sampler(object, "object")
  structure(class = "summary_field_sampler", list(
    model = format(object$model), places = format(object$where),
    method = object$method, torus = object$torus, error = object$error,
    tol = object$tol, exact = is_exact(object), intrinsic = object$anchored,
    bytes = as.double(utils::object.size(object)), details = object$details,
    tried = attempt_table(object$attempts)
  ))
}

#' A method's details as strings
#' @param details Named list of strings and numeric vectors.
#' @noRd
format_details <- function(details) {
  lapply(Filter(length, details), function(value) {
    toString(if (is.numeric(value)) format_number(value, 6) else value)
  })
}

#' Print the head of a sampler's summary
#' @param x A `summary_field_sampler`.
#' @noRd
print_sampler <- function(x) {
  print_fields("<field_sampler>", c(
    list(
      model = x$model, places = x$places, method = x$method,
      torus = if (!is.null(x$torus)) format_size(x$torus)
    ),
    format_details(x$details),
    list(
      error = paste0(
        format_number(x$error, 2), if (x$intrinsic) " in the semivariogram",
        if (x$exact) " (exact)" else " (APPROXIMATE)"
      ),
      memory = format_bytes(x$bytes)
    )
  ))
}

#' @export
print.field_sampler <- function(x, ...) {
  print_sampler(summary(x))
  invisible(x)
}

#' @export
print.summary_field_sampler <- function(x, ...) {
  print_sampler(x)
  cat("Tried:\n")
  tried <- x$tried
  tried$error <- ifelse(is.na(tried$error), "", format_number(tried$error, 2))
  print(tried, row.names = FALSE, right = FALSE)
  invisible(x)
}
