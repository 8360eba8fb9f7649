# A drift's columns at the places of a map; see data-drift.R.

#' The drift's columns at all of some places, 0 where masked; or `NULL` if it is
#' at most a constant
#' @param drift A drift.
#' @param places A `field_grid` or `field_points`.
#' @param find Function of a named list of converters and the places, that
#'   returns those covariates as read_covariates() does.
#' @param like A `field_grid` or `field_points`: what the data were read like.
#' @param advice String: what to do about places that lack a covariate.
#' @noRd
place_design <- function(drift, places, find, like, advice) {
  if (is_level(drift)) {
    return(NULL)
  }
  check_memory(
    8 * 4 * field_size(places, length(drift$names)), "The drift at the places"
  )
  if (!is.null(drift$each)) {
    return(block_diagonal(lapply(drift$each, function(one) {
      place_design(one, in_space(places), find, like, advice) %||%
        matrix(1, place_count(places), length(one$names))
    })))
  }
  inside <- unmasked_values(places)
  at <- if (length(drift$axes) > 0) {
    near_longitudes(value_coordinates(places, inside), like)
  }
  converters <- lapply(
    stats::setNames(nm = drift_covariates(drift)),
    function(name) variable_converter(drift$sample$values[[name]])
  )
  values <- if (length(converters) > 0) find(converters, places)
  values <- lapply(values, recycled, inside)
  some_places <- function(bad) {
    paste0(
      "at ", length(bad), " of the places, such as ",
      describe_place(places, inside[bad[1]])
    )
  }
  for (name in names(values)) {
    warn_of_codes(
      values[[name]], paste0("The drift's `", name, "`"), some_places,
      sub("[.]$", "", advice)
    )
  }
  for (name in names(drift$axes)) {
    kind <- drift$sample$values[[name]]
    values[[name]] <- as_times(at[, drift$axes[[name]]], kind)
  }
  design <- drift_design(drift, values, length(inside), function(bad, what) {
    if (length(bad) > 0) {
      abort("data", "The drift's ", what, " ", some_places(bad), ". ", advice)
    }
  })
  everywhere <- matrix(0, field_size(places), ncol(design))
  everywhere[inside, ] <- design
  everywhere
}
