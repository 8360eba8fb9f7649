# The roles of factors in a model of space and time; see model-terms.R.

#' A model as one of space alone, or of time alone
#' @param model A `cov_model` of one variable.
#' @param role String: "space" or "time".
#' @param unit `NULL`, or a string.
#' @noRd
with_role <- function(model, role, unit) {
  if (role == "space") {
    return(with_fields(model, role = role))
  }
  bind_model(model, 1) # refuses a model that is invalid on a line
  with_fields(model, role = role, unit = unit, dims = 1:3)
}

#' A model of the distance in space and time together
#' @param model A `cov_model` of one variable.
#' @param speed Positive number: the distance that a unit of time counts as.
#' @param unit `NULL`, or a string.
#' @noRd
metric_model <- function(model, speed, unit) {
  map_factors(model, function(factor) {
    most <- trait(factor, "dims")(factor$parameters)
    utils::modifyList(factor, list(
      role = "joint", speed = speed, unit = unit,
      dims = factor$dims[factor$dims < most],
      faults = ifelse(1:3 < most, "", paste(
        "with time that makes", 2:4, "dimensions, and its family is valid in",
        "at most", most
      ))
    ))
  })
}

#' Check a unit of time
#' @param unit Any R object.
#' @noRd
check_time_unit <- function(unit) {
  if (!is.null(unit)) check_choice(unit, "unit", names(unit_seconds))
}
