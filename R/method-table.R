#' The traits of one method
#' @param constructor Function, or `NULL` if it has no settings.
#' @param candidates Function of a method and a problem that lists them.
#' @param grid Logical: does it need a grid?
#' @param stationary Logical: does it need a covariance?
#' @param torus Logical: does it embed in a torus?
#' @param efficiency Logical: can embedding_efficiency() measure it?
#' @param approximate Logical: does naming it accept its error?
#' @param never_exact Logical: is it not to be called exact at any `tol`?
#' @param plain Logical: does it need one variable, no time and no sphere,
#'   unless those make a grid?
#' @param variables Logical: does it take several variables on a grid all the
#'   same?
#' @param whole Logical: does it draw a separable model without taking it apart?
#' @param needs `NULL`, or a string: what it needs, if it may list nothing.
#' @noRd
method_row <- function(constructor, candidates, grid = TRUE, stationary = TRUE,
                       torus = grid, efficiency = FALSE, approximate = FALSE,
                       never_exact = FALSE, plain = grid, variables = FALSE,
                       whole = FALSE, needs = NULL) {
  as.list(environment())
}

#' The methods
#' @noRd
method_table <- function() {
  list(
    standard = method_row(
      method_standard, standard_candidates, efficiency = TRUE
    ),
    cutoff = method_row(method_cutoff, cutoff_candidates, efficiency = TRUE),
    intrinsic = method_row(
      method_intrinsic, intrinsic_candidates, stationary = FALSE
    ),
    window = method_row(method_window, window_candidates, efficiency = TRUE),
    optimal = method_row(method_optimal, optimal_candidates, efficiency = TRUE),
    split = method_row(method_split, split_candidates, variables = TRUE),
    multilevel = method_row(
      method_multilevel, multilevel_candidates, stationary = FALSE,
      torus = FALSE
    ),
    block = method_row(
      method_block, block_candidates, torus = FALSE, plain = FALSE,
      whole = TRUE
    ),
    bands = method_row(
      method_bands, bands_candidates, grid = FALSE, approximate = TRUE,
      never_exact = TRUE, plain = TRUE
    ),
    neighbours = method_row(
      method_neighbours, neighbours_candidates, grid = FALSE,
      stationary = FALSE, approximate = TRUE
    ),
    cholesky = method_row(
      method_cholesky, dense_candidates, grid = FALSE, stationary = FALSE
    ),
    eigen = method_row(
      method_eigen, dense_candidates, grid = FALSE, stationary = FALSE
    ),
    waves = method_row(
      NULL, waves_candidates, torus = FALSE,
      needs = "one cov_bessel(), and any nugget"
    ),
    layers = method_row(
      NULL, layers_candidates, torus = FALSE,
      needs = "three axes, and a range that is short along one of them"
    ),
    zonal = method_row(
      NULL, zonal_candidates, stationary = FALSE, torus = FALSE,
      needs = "a model that is constant along some lines of nodes"
    ),
    mixed = method_row(
      NULL, mixed_candidates, grid = FALSE,
      needs = "a separable model of several variables or of time"
    ),
    sum = method_row(
      NULL, sum_candidates, stationary = FALSE, torus = FALSE,
      needs = "a model of several terms"
    )
  )
}

# R reads some methods' files after this one, so the table is made on first use.
methods_seen <- new.env()

#' The table
#' @noRd
method_rows <- function() {
  methods_seen$table <- methods_seen$table %||% method_table()
  methods_seen$table
}

#' One row of the table, or `NULL`
#' @param name String: the method.
#' @noRd
method_traits <- function(name) {
  method_rows()[[name]]
}

#' A method with its default settings
#' @param name String.
#' @noRd
default_method <- function(name) {
  (method_traits(name)$constructor %||% function() new_method(name))()
}

#' Does a method have a trait? "auto" has none.
#' @param name String: the method.
#' @param trait String: a logical of method_row().
#' @noRd
method_has <- function(name, trait) {
  isTRUE(method_traits(name)[[trait]])
}

#' The methods that have settings, and that have a trait or lack it
#' @param trait `NULL` for all, or a string: a logical of method_row().
#' @param value Logical.
#' @noRd
method_names <- function(trait = NULL, value = TRUE) {
  names(Filter(function(row) {
    !is.null(row$constructor) && (is.null(trait) || row[[trait]] == value)
  }, method_rows()))
}

#' The candidates of a method
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
method_candidates <- function(method, problem) {
  refuse <- function(need, trait) {
    others <- dQuote(method_names(trait, FALSE), FALSE)
    abort(
      "method", "Method \"", method$name, "\" needs ", need, " \"auto\", ",
      toString(utils::head(others, -1)), " or ", utils::tail(others, 1), "."
    )
  }
  lack <- lacking_grid(method$name, problem)
  if (!is.null(lack)) {
    refuse(lack[["need"]], lack[["trait"]])
  }
  # On the sphere, a constant turns a semivariogram into a covariance.
  if (method_has(method$name, "stationary") && problem$intrinsic &&
    !is_sphere(problem$places)) {
    refuse("a covariance, and variogram_fbm() has none. Use", "stationary")
  }
  row <- method_traits(method$name)
  candidates <- row$candidates(method, problem)
  if (length(candidates) == 0) {
    abort(
      "method", "Method \"", method$name, "\" needs ", row$needs,
      ". Use \"auto\"."
    )
  }
  candidates
}

#' What a method would `need` of a problem's places, and the `trait` that says
#' so; or `NULL`
#' @param name String: the method.
#' @param problem A problem.
#' @noRd
lacking_grid <- function(name, problem) {
  places <- problem$places
  served <- method_has(name, "variables") && is_flat_grid(places) &&
    !is.null(places[["variables"]])
  if (!is.null(problem$dim) || !method_has(name, "plain") || served) {
    NULL
  } else if (is_sphere(places)) {
    c(need = "flat space. On the sphere, use", trait = "plain")
  } else if (!is_grid(places) && method_has(name, "grid")) {
    c(need = "a grid. On scattered points, use", trait = "grid")
  } else if (has_components(places)) {
    c(need = "a separable model, or even times on a grid. Use", trait = "plain")
  }
}
