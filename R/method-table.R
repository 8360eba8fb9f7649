#' One method's row of the table
#' @param candidates Function of a method and a problem that lists them.
#' @param ... Strings: its traits.
#'   * It takes scattered `points`, an `intrinsic` model, or the sphere and any
#'     `components`; or else several `variables` on a flat grid.
#'   * It embeds in a `torus`, and has an `efficiency` that can be measured.
#'   * It draws a separable model `whole`, without taking it apart.
#'   * It is `approximate`, so naming it accepts its error, and is `never_exact`
#'     at any `tol`.
#' @noRd
method_row <- function(candidates, ...) {
  list(candidates = candidates, traits = c(...))
}

# The traits of a method that needs nothing of the places or the model.
any_problem <- c("points", "intrinsic", "components")

# A method with settings is made by `method_NAME()`. R reads some methods' files
# after this one, so the table is made on first use.
delayedAssign("method_table", list(
  auto = method_row(NULL, any_problem),
  standard = method_row(standard_candidates, "torus", "efficiency"),
  cutoff = method_row(cutoff_candidates, "torus", "efficiency"),
  intrinsic = method_row(intrinsic_candidates, "torus", "intrinsic"),
  window = method_row(window_candidates, "torus", "efficiency"),
  optimal = method_row(optimal_candidates, "torus", "efficiency"),
  split = method_row(split_candidates, "torus", "variables"),
  multilevel = method_row(multilevel_candidates, "intrinsic"),
  block = method_row(block_candidates, "components", "whole"),
  bands = method_row(bands_candidates, "points", "approximate", "never_exact"),
  neighbours = method_row(neighbours_candidates, any_problem, "approximate"),
  cholesky = method_row(dense_candidates, any_problem),
  eigen = method_row(dense_candidates, any_problem),
  waves = method_row(waves_candidates),
  layers = method_row(layers_candidates),
  zonal = method_row(zonal_candidates, "intrinsic"),
  mixed = method_row(mixed_candidates, "points", "components"),
  sum = method_row(sum_candidates, "intrinsic")
))

# The methods that have no settings, and what each needs to list any candidate.
special_methods <- c(
  waves = "one cov_bessel(), and any nugget",
  layers = "three axes, and a range that is short along one of them",
  zonal = "a model that is constant along some lines of nodes",
  mixed = "a separable model of several variables or of time",
  sum = "a model of several terms"
)

#' A method with its default settings
#' @param name String.
#' @noRd
default_method <- function(name) {
  special <- name %in% names(special_methods)
  if (special) new_method(name) else get(paste0("method_", name))()
}

#' Does a method have a trait?
#' @param name String: the method.
#' @param trait String; see method_row().
#' @noRd
method_has <- function(name, trait) {
  trait %in% method_table[[name]]$traits
}

#' The methods for general use that have a trait
#' @param trait String; see method_row().
#' @noRd
method_names <- function(trait) {
  general <- setdiff(names(method_table), names(special_methods))
  Filter(function(name) method_has(name, trait), general)
}

#' The candidates of a method
#' @param method A `field_method`.
#' @param problem A problem.
#' @noRd
method_candidates <- function(method, problem) {
  name <- method$name
  lack <- method_lack(name, problem)
  if (!is.null(lack)) {
    others <- sub(", ([^,]*)$", " or \\1", toString(
      dQuote(method_names(names(lack)), FALSE)
    ))
    abort_method(name, lack, " ", others, ".")
  }
  candidates <- method_table[[name]]$candidates(method, problem)
  if (length(candidates) == 0) {
    abort_method(name, special_methods[[name]], ". Use \"auto\".")
  }
  candidates
}

#' What a method would need of a problem, named for the trait that it lacks; or
#' `NULL`
#' @param name String: the method.
#' @param problem A problem.
#' @noRd
method_lack <- function(name, problem) {
  places <- problem$places
  served <- takes_values(name, problem)
  # On the sphere, a constant turns a semivariogram into a covariance.
  if (is_sphere(places)) {
    if (!served) c(components = "flat space. On the sphere, use")
  } else if (!served && !is_grid(places) && !method_has(name, "points")) {
    c(points = "a grid. On scattered points, use")
  } else if (!served && has_components(places)) {
    c(components = "a separable model, or even times on a grid. Use")
  } else if (problem$intrinsic && !method_has(name, "intrinsic")) {
    c(intrinsic = "a covariance, and variogram_fbm() has none. Use")
  }
}

#' Are a problem's values one grid, or does a method take their components?
#' @inheritParams method_lack
#' @noRd
takes_values <- function(name, problem) {
  if (!is.null(problem$dim) || method_has(name, "components")) {
    return(TRUE)
  }
  places <- problem$places
  variables_on_grid <- !is.null(places[["variables"]]) && is_flat_grid(places)
  variables_on_grid && method_has(name, "variables")
}

#' The user's `method`, as a method
#' @param method Any R object.
#' @noRd
as_method <- function(method) {
  names <- names(method_table)
  if (inherits(method, "field_method")) {
    method <- check_object(method, "method", "field_method", "a method")
    check_choice(method[["name"]], "the method's name", names)
    return(method)
  }
  default_method(check_choice(method, "method", names))
}
