#' The methods: for each name, its constructor and the function of a method and
#' a problem that lists its candidates
#' @noRd
method_table <- function() {
  list(
    auto = list(method_auto, auto_candidates),
    standard = list(method_standard, standard_candidates),
    cutoff = list(method_cutoff, cutoff_candidates),
    intrinsic = list(method_intrinsic, intrinsic_candidates),
    window = list(method_window, window_candidates),
    optimal = list(method_optimal, optimal_candidates),
    split = list(method_split, split_candidates),
    bands = list(method_bands, bands_candidates),
    cholesky = list(method_cholesky, dense_candidates),
    eigen = list(method_eigen, dense_candidates)
  )
}

#' A method with its settings
#' @param name String.
#' @param torus Any R object, checked here.
#' @param ... Further named settings.
#' @noRd
new_method <- function(name, torus = NULL, ...) {
  if (!is.null(torus)) {
    torus <- check_count(torus, "torus", lengths = 1:3)
  }
  new_object("field_method", name = name, torus = torus, ...)
}

#' The user's `method`, as a method
#' @param method Any R object.
#' @noRd
as_method <- function(method) {
  if (inherits(method, "field_method")) {
    return(check_object(method, "method", "field_method", "a method"))
  }
  table <- method_table()
  table[[check_choice(method, "method", names(table))]][[1]]()
}

#' The candidates of a method
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
method_candidates <- function(method, problem) {
  method_table()[[method$name]][[2]](method, problem)
}

#' @export
print.field_method <- function(x, ...) {
  settings <- Filter(Negate(is.null), x[setdiff(names(x), c("format", "name"))])
  text <- paste(names(settings), vapply(settings, describe, ""), sep = " = ")
  cat("<field_method> ", x$name, "(", toString(text), ")\n", sep = "")
  invisible(x)
}
