# The variables of a formula, at the rows of the data.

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

#' The variables that some names in a formula stand for
#'
#' A name is a coordinate, the time, a column, or a vector in the formula's
#' environment with a value per row. Any other is a constant or a function.
#' @param names Character vector.
#' @param formula A formula.
#' @param data List, from data_rows().
#' @param known `NULL`, or a named list: some of each variable at earlier data.
#' @return A list with the `values` of each variable, the `axes` that some of
#'   them are, the names that the table `held` and those that were `unknown`,
#'   and that `table`.
#' @noRd
formula_variables <- function(names, formula, data, known = NULL) {
  scope <- environment(formula) %||% globalenv()
  names <- stats::setNames(nm = as.character(names))
  labels <- names(data$table$columns)
  held <- names %in% c(labels, if (is_stack(data$table, data$places)) {
    sub("[._][0-9]+$", "", labels)
  })
  outside <- lapply(names, get0, scope)
  constant <- !vapply(outside, function(x) is.null(x) || is.function(x), NA)
  axes <- unlist(Map(variable_axis, names, held, constant, list(data)))
  values <- lapply(names, function(name) {
    convert <- variable_converter(known[[name]])
    if (name %in% names(axes)) {
      time <- if (axes[[name]] > place_axes(data$like)) data$like[["times"]]
      as_times(data$at[, axes[[name]]], known[[name]] %||% time)
    } else if (name %in% names[held]) {
      values <- place_values(name, data$table, data$places, NULL, convert)
      recycled(values, data$order)
    } else if (is.atomic(outside[[name]]) &&
      length(outside[[name]]) == nrow(data$at) && nrow(data$at) > 1) {
      convert(outside[[name]], paste0("`", name, "`"))
    }
  })
  values <- Filter(Negate(is.null), values)
  unknown <- names[!constant & !names %in% names(values)]
  list(
    values = values, axes = axes, held = names[held], unknown = unknown,
    table = data$table
  )
}

#' The values of those of a formula's variables that are no coordinates
#' @param variables List, from formula_variables().
#' @noRd
without_axes <- function(variables) {
  variables$values[setdiff(names(variables$values), names(variables$axes))]
}

#' The axis that a name in a formula stands for, or `NULL`; time follows space
#' @param name String.
#' @param held,constant Logicals: is it a column, and is it a value outside?
#' @param data List, from data_rows().
#' @noRd
variable_axis <- function(name, held, constant, data) {
  count <- place_axes(data$like)
  timed <- !is.null(data$like[["times"]])
  axis <- if (held) {
    columns <- c(data$table$axes[seq_len(count)] %||% rep(NA, count), data$time)
    match(match(name, names(data$table$columns), 0), columns)
  } else {
    spelled <- if (!constant) name_roles(name)$axis
    c(
      match(name, data$like[["columns"]]),
      match(name, c(axis_names[seq_len(count)], if (timed) "time")),
      spelled[spelled <= min(count, 2)]
    )
  }
  Find(Negate(is.na), axis)
}

#' Evaluate a part of a formula. If that fails, a name that stands for nothing
#' is the likeliest cause, and then numbers that are text.
#' @param label String: what to call it in a message.
#' @param variables List, from formula_variables().
#' @param expr Expression that evaluates it.
#' @noRd
with_formula_errors <- function(label, variables, expr) {
  tryCatch(
    with_user_errors(label, suppressWarnings(expr)),
    circembed_error_function = function(e) {
      table <- variables$table
      for (name in variables$unknown) {
        find_column(name, names(table$columns), NULL, table$name)
      }
      for (name in names(variables$values)) {
        check_failed_text(variables$values[[name]], variable_label(name, table))
      }
      stop(e)
    }
  )
}

#' The left side of a formula at each row of the data, as numbers
#' @param formula A formula.
#' @param data List, from data_rows().
#' @param convert A converter, from unit_converter().
#' @noRd
read_response <- function(formula, data, convert) {
  label <- paste0("`", deparse1(formula[[2]]), "`")
  variables <- formula_variables(value_names(formula[[2]]), formula, data)
  values <- response_variables(variables, formula, convert)
  variables$values <- values
  warn_of_variable_codes(without_axes(variables), data, seq_len(nrow(data$at)))
  response <- formula
  response[[3]] <- 1
  frame <- with_formula_errors(label, variables, stats::model.frame(
    response, values, na.action = stats::na.pass
  ))
  if (length(frame[[1]]) != nrow(data$at)) {
    abort(
      "function", label, " must have a value for each row of `",
      data$table$name, "`."
    )
  }
  layers <- lapply(
    intersect(names(values), variables$held), named_columns, data$table,
    data$places, NULL
  )
  if (component_count(data$places) > 1 && !any(lengths(layers) > 1)) {
    abort_timeless(data$places)
  }
  convert(frame[[1]], label)
}

#' The variables on the left of a formula, as it is to see them. The first sets
#' the unit. Text is numbers, unless a function of the formula may want it as it
#' is.
#' @param variables List, from formula_variables().
#' @inheritParams read_response
#' @noRd
response_variables <- function(variables, formula, convert) {
  values <- variables$values
  for (name in names(values)) {
    x <- values[[name]]
    sets_unit <- name == names(values)[1] && inherits(x, "units")
    is_numbers <- if (is.character(x)) {
      name %in% plain_names(formula[[2]]) || text_profile(x)$clean
    } else {
      is.factor(x) && identical(formula[[2]], as.name(name))
    }
    values[[name]] <- if (is_numbers || sets_unit) {
      convert(x, variable_label(name, variables$table))
    } else {
      plain_numbers(x)
    }
  }
  values
}

#' Refuse data that do not say when they were measured
#' @param places A `field_grid` or `field_points` with times.
#' @noRd
abort_timeless <- function(places) {
  abort(
    "data", "`coords` has no column `time`. Add one, or give `values` a ",
    "column or layer for each of the ", component_count(places),
    " times."
  )
}
