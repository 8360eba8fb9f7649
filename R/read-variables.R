# The variables of a formula: at the data, and as covariates at the places.

#' The coordinate that a variable's name stands for, or `NA`
#' @param name String.
#' @param places A `field_grid` or `field_points`.
#' @noRd
coordinate_named <- function(name, places) {
  own <- match(name, places[["columns"]])
  if (is.na(own)) match(name, axis_names[seq_len(place_axes(places))]) else own
}

#' A variable from a formula's environment, or `NULL` if it holds no values
#' @param name String.
#' @param formula A formula.
#' @noRd
outside_variable <- function(name, formula) {
  value <- get0(name, environment(formula) %||% globalenv())
  if (is.atomic(value)) value
}

#' A formula's variables for each row or cell of some data, in a named list
#' @param formula `NULL`, or a formula.
#' @param source A source.
#' @param at Double matrix: the coordinates of its rows or cells.
#' @param like A `field_grid` or `field_points`: the sampler's places.
#' @noRd
data_variables <- function(formula, source, at, like) {
  labels <- names(source$layers)
  lapply(stats::setNames(nm = all.vars(formula)), function(name) {
    layer <- match(name, labels)
    axis <- c(match(layer, source$axes), coordinate_named(name, like))
    # A coordinate is in the places' unit, whatever its column's is.
    if (!is.na(axis[1]) || (is.na(layer) && !is.na(axis[2]))) {
      return(
        structure(at[, axis[!is.na(axis)][1]], axis = axis[!is.na(axis)][1])
      )
    }
    outside <- if (is.na(layer)) outside_variable(name, formula)
    plain_numbers(
      outside %||%
        source_layer(source, find_column(name, labels, "values", "coords"))
    )
  })
}

#' Check that a formula has a left side, and names all its variables
#' @param formula A formula.
#' @noRd
check_formula <- function(formula) {
  if (length(formula) != 3 || "." %in% all.vars(formula)) {
    abort(
      "argument",
      "The formula in `values` needs the data on its left and each ",
      "term on its right, as in log(zinc) ~ sqrt(dist).",
      data = list(argument = "values")
    )
  }
  formula
}

#' Locate the left side of a formula; see locate_values()
#' @param formula A formula.
#' @param variables List, from data_variables().
#' @param source A source.
#' @noRd
locate_response <- function(formula, variables, source) {
  label <- paste0("`", deparse1(formula[[2]]), "`")
  for (name in all.vars(formula[[2]])) {
    if (is.character(variables[[name]])) {
      column <- paste0("The column `", name, "` of `coords`")
      variables[[name]] <- column_numbers(variables[[name]], column)
    }
  }
  # What is not a number is refused later, with its rows.
  values <- with_user_errors(label, suppressWarnings(
    eval(formula[[2]], variables, environment(formula) %||% globalenv())
  ))
  order <- cell_order(source$places)
  if (length(values) != length(order)) {
    abort("function", label, " must have a value for each row of `coords`.")
  }
  list(values = values, index = index_of(order, source$places), label = label)
}

#' Some rows of a variable, or all of it if it is a constant of the formula
#' @param x Vector.
#' @param rows Integer vector.
#' @param count Number of all rows.
#' @noRd
variable_rows <- function(x, rows, count) {
  if (length(x) != count) {
    return(structure(x, constant = TRUE))
  }
  structure(x[rows], axis = attr(x, "axis"))
}

#' Some variables at every place, in a named list
#' @param wanted Character vector: their names.
#' @param covariates Any R object.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the argument.
#' @noRd
place_variables <- function(wanted, covariates, places, name = "covariates") {
  if (length(wanted) == 0) {
    return(list())
  }
  if (is.null(covariates)) {
    abort(
      "argument", "The formula needs ", describe_columns(wanted), " at the ",
      "sampler's places. Give `covariates`: a table, a raster or a list.",
      data = list(argument = name)
    )
  }
  locate <- covariate_locator(covariates, places, name, length(wanted) == 1)
  lapply(stats::setNames(nm = wanted), function(variable) {
    found <- locate(variable)
    plain_numbers(found$values)[found$index]
  })
}

#' A function that locates a covariate by its name; see locate_values()
#' @param covariates Any R object.
#' @param places A `field_grid` or `field_points`.
#' @param name String: the argument.
#' @param lone Logical: is only one wanted, so that an image needs no name?
#' @noRd
covariate_locator <- function(covariates, places, name, lone) {
  if (is.matrix(covariates) && !is.null(colnames(covariates))) {
    covariates <- as.data.frame(covariates)
  }
  if (lacks_coordinates(covariates, places)) {
    return(function(variable) {
      i <- find_column(variable, list_names(covariates), "values", name)
      locate_values(covariates[[i]], list(places = places), variable, name)
    })
  }
  own <- source_like(covariates, name, list(like = places), fewer = TRUE)
  index <- match_places(places, own$places, name)
  function(variable) {
    labels <- names(own$layers)
    unnamed <- lone && is_grid(own$places) && identical(labels, "value")
    i <- if (unnamed) 1 else find_column(variable, labels, "values", name)
    list(values = source_layer(own, i), index = index)
  }
}

#' Is this a list of covariates, or a table of them in the places' own order?
#' @param x Any R object.
#' @param places A `field_grid` or `field_points`.
#' @noRd
lacks_coordinates <- function(x, places) {
  if (!is.data.frame(x) || inherits(x, "sf")) {
    return(is_plain_list(x) || inherits(x, "anylist"))
  }
  named <- spelled_axes(name_roles(names(x)), place_axes(places), seq_along(x))
  is.null(named) && !all((places[["columns"]] %||% NA) %in% names(x))
}
