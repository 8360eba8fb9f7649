# Arguments that may have a value per place for each variable or time.

#' An argument as a list with an entry per component, or `NULL` if it is one for
#' them all
#' @param x Any R object.
#' @param source A source whose places have no components.
#' @param places The same places, with them.
#' @param name String: the argument.
#' @noRd
split_components <- function(x, source, places, name) {
  entries <- if (is.atomic(x)) {
    array_components(x, places)
  } else if (is_plain_list(x) &&
    !any(c("x", "y") %in% setdiff(names(x), places$variables))) {
    x
  } else if (inherits(x, c("SpatRaster", "Raster", "stars"))) {
    raster_components(x, source$places, name)
  }
  if (is.null(entries)) {
    return(NULL)
  }
  entries <- match_components(entries, places, name)
  if (any(vapply(entries, is.null, NA))) {
    abort(
      "argument", "`", name, "` has nothing for ",
      component_names(places)[vapply(entries, is.null, NA)][1], ".",
      data = list(argument = name)
    )
  }
  entries
}

#' The same for a vector with a value per component, or an array of a field's
#' shape
#' @param x Vector or array.
#' @param places A `field_grid` or `field_points` with components.
#' @noRd
array_components <- function(x, places) {
  count <- component_count(places)
  dim <- place_dim(places)
  if (is.null(dim(x))) {
    return(if (is_per_component(x, places)) as.list(x))
  }
  if (count == 1 || has_shape(x, dim)) {
    return(NULL)
  }
  if (has_shape(x, c(dim, count))) {
    labels <- Find(function(names) length(names) == count, dimnames(x), TRUE)
    columns <- matrix(x, ncol = count, dimnames = list(NULL, labels))
    return(lapply(matrix_columns(columns), array, dim))
  }
  if (identical(dim(x)[-1], as.integer(count))) matrix_columns(x)
}

#' Does a vector have a value per component, and not per place?
#' @inheritParams array_components
#' @noRd
is_per_component <- function(x, places) {
  count <- component_count(places)
  any(names(x) %in% places[["variables"]]) ||
    (length(x) == count && count != prod(place_dim(places)))
}

#' The entries of a raster's layers, each with its `values` and `places`
#' @param x A raster of terra, raster or stars.
#' @param like A `field_grid` or `field_points`.
#' @param name String.
#' @noRd
raster_components <- function(x, like, name) {
  own <- source_like(x, name, list(like = like), fewer = TRUE)
  if (length(own$layers) > 1) {
    layers <- stats::setNames(seq_along(own$layers), names(own$layers))
    lapply(layers, function(i) {
      found <- locate_layer(i, own, name)
      values <- column_numbers(found$values, found$label)[found$index]
      structure(list(values = values, places = own$places), class = "one_layer")
    })
  }
}

#' A list with an entry, or `NULL`, for each component: by the variables' names,
#' or else in order
#' @param entries List.
#' @param places A `field_grid` or `field_points` with components.
#' @param name String: their argument.
#' @noRd
match_components <- function(entries, places, name) {
  variables <- places[["variables"]]
  labels <- list_names(entries)
  if (!is.null(variables) && any(nzchar(labels))) {
    stray <- !labels %in% variables | duplicated(labels)
    if (any(stray)) {
      abort(
        "data", "`", name, "` has ", describe_columns(labels, which(stray)),
        ", which matches no variable of the model, or one twice. Those are ",
        describe_columns(variables), ". To pair them, give names, as in c(",
        variables[1], " = ", describe(labels[stray][1]), ").",
        data = list(argument = name)
      )
    }
    return(unname(entries)[match(variables, labels)])
  }
  if (length(entries) != component_count(places)) {
    abort(
      "data", "`", name, "` has ", length(entries), " entries or columns, and ",
      "there are ", component_count(places),
      if (is.null(variables)) " times." else " variables.",
      data = list(argument = name)
    )
  }
  unname(entries)
}

#' As place_variables(), where a list's entries may differ from time to time
#' @inheritParams place_variables
#' @noRd
field_variables <- function(wanted, covariates, places) {
  source <- list(places = in_space(places))
  timed <- if (!is.null(places[["times"]]) && is_plain_list(covariates)) {
    known <- intersect(wanted, names(covariates))
    Filter(
      length, Map(
        split_components, covariates[known], list(source), list(places), known
      )
    )
  }
  c(
    place_variables(setdiff(wanted, names(timed)), covariates, source$places),
    Map(function(entries, name) {
      unlist(lapply(entries, function(entry) {
        if (length(entry) == 1 && is.atomic(entry)) {
          return(rep(entry, place_count(places)))
        }
        found <- locate_values(entry, source, name, "covariates")
        plain_numbers(found$values)[found$index]
      }))
    }, timed, names(timed))
  )
}
