# The drift that a formula asks for, and its columns at any rows; see
# data-drift.R.

#' The drift that a formula, or else the argument `kriging`, asks for
#' @param formula `NULL`, or a formula.
#' @param asked List, from data_arguments().
#' @param data List, from read_data().
#' @param intrinsic Logical: has the field no level of its own?
#' @noRd
new_drift <- function(formula, asked, data, intrinsic) {
  if (is.null(formula)) {
    return(plain_drift(asked$kriging %||% asked$usual_kriging, intrinsic))
  }
  terms <- drift_terms(formula)
  check_fixed_effects(terms, data$variables$values)
  kriging <- implied_kriging(terms)
  if (!is.null(asked$kriging) && asked$kriging != kriging) {
    abort_about(
      "kriging", "is \"", asked$kriging, "\", but the formula asks for ",
      kriging, " kriging. Leave `kriging` out."
    )
  }
  if (kriging != "universal") {
    return(plain_drift(kriging, intrinsic))
  }
  with_formula_errors("The formula", data$variables, {
    count <- length(data$values)
    # Dates refuse most arithmetic, so a term such as sin(time) takes numbers.
    tryCatch(formula_drift(terms, data$variables, count), error = function(e) {
      numbers <- data$variables
      axes <- names(numbers$axes)
      numbers$values[axes] <- lapply(numbers$values[axes], as.double)
      tryCatch(
        formula_drift(terms, numbers, count), error = function(other) stop(e)
      )
    })
  })
}

#' The kind of kriging that some terms amount to
#' @param terms A `terms` object.
#' @noRd
implied_kriging <- function(terms) {
  if (length(labels(terms)) > 0) {
    "universal"
  } else if (attr(terms, "intercept") == 1) {
    "ordinary"
  } else {
    "simple"
  }
}

#' The terms on the right of a formula
#' @param formula A formula.
#' @noRd
drift_terms <- function(formula) {
  terms <- with_user_errors("The formula", stats::terms(formula))
  if (!is.null(attr(terms, "offset"))) {
    abort(
      "argument", "The formula has an offset(). Take what is known of the ",
      "mean off the data, as in I(zinc - known) ~ 1, and add it to any map."
    )
  }
  stats::delete.response(terms)
}

#' Refuse a random effect such as (1 | soil), which R would take for an "or"
#' @param terms A `terms` object.
#' @param values Named list: its variables.
#' @noRd
check_fixed_effects <- function(terms, values) {
  for (term in as.list(attr(terms, "variables"))[-1]) {
    if (is_random_effect(term, values)) {
      abort(
        "argument", "The formula has the random effect (", deparse1(term),
        "), and a drift has only fixed ones. For a mean of each group, write ",
        "factor(", deparse1(term[[3]]), ").", data = list(argument = "values")
      )
    }
  }
}

#' Is a term a bar between things that are not both true or false?
#' @param term A call or a name.
#' @inheritParams check_fixed_effects
#' @noRd
is_random_effect <- function(term, values) {
  if (!is.call(term) || !deparse1(term[[1]]) %in% c("|", "||")) {
    return(FALSE)
  }
  group <- values[[deparse1(term[[3]])]]
  is.numeric(term[[2]]) || is_text(group) || !all(group %in% 0:1)
}

# So many of the data are kept, to evaluate the formula beside other places.
sample_rows <- 200

#' The drift of some terms
#' @param terms A `terms` object.
#' @param variables List, from formula_variables().
#' @param count Number of data.
#' @return A drift with the `terms`, and the term that each column is `assign`ed
#'   to; the `levels` of its factors, and their `contrasts`; the variables that
#'   are its `inputs`, and which of those are `axes`; and a `sample` of their
#'   `values` and of its `design` at the data. On the sphere it may be given
#'   `longitudes`: places near which it is to count them.
#' @noRd
formula_drift <- function(terms, variables, count) {
  values <- variables$values
  frame <- drift_frame(terms, values, count)
  terms <- attr(frame, "terms")
  levels <- stats::.getXlevels(terms, frame)
  rows <- unique(round(seq(1, count, length.out = sample_rows)))
  frame <- frame[rows, , drop = FALSE]
  for (name in names(Filter(is.character, frame))) {
    frame[[name]] <- factor(frame[[name]], levels[[name]])
  }
  design <- stats::model.matrix(terms, frame)
  attr(terms, "predvars") <- with_fixed_summaries(
    attr(terms, "predvars"), lapply(values, plain_numbers), environment(terms)
  )
  list(
    names = colnames(design), kriging = "universal",
    terms = detached(terms, names(values)), assign = attr(design, "assign"),
    inputs = as.character(names(values)), levels = levels,
    contrasts = attr(design, "contrasts"), axes = variables$axes,
    sample = list(
      values = lapply(values, `[`, rows),
      design = matrix(design, length(rows))
    )
  )
}

# Calls that sum the data up, or pick a constant from a larger object.
summary_functions <- c(
  "mean", "median", "min", "max", "range", "quantile", "sd", "var", "sum", "$",
  "[["
)

#' Code in which a summary such as mean(x) is its value at the data, so that it
#' means the same at other places
#' @param code A call, a name or a constant.
#' @param values Named list: the variables at the data.
#' @param scope Environment.
#' @noRd
with_fixed_summaries <- function(code, values, scope) {
  if (!is.call(code) || identical(code[[1]], quote(`function`))) {
    return(code)
  }
  if (sub("^[a-z]+::", "", deparse1(code[[1]])) %in% summary_functions) {
    value <- tryCatch(eval(code, values, scope), error = function(e) NULL)
    return(if (is.atomic(value) && length(value) > 0) value else code)
  }
  calls <- which(vapply(as.list(code), is.call, NA))
  code[calls] <- lapply(code[calls], with_fixed_summaries, values, scope)
  code
}

#' The model frame of some variables, with every row kept
#' @param terms A `terms` object.
#' @param values Named list.
#' @param count Number of rows.
#' @noRd
drift_frame <- function(terms, values, count) {
  frame <- with_user_errors("The formula", suppressWarnings(stats::model.frame(
    terms, lapply(values, plain_numbers),
    na.action = stats::na.pass, drop.unused.levels = TRUE
  )))
  if (nrow(frame) != count) {
    abort(
      "function", "The formula's terms must have a value for each row, at the ",
      "data and at the places alike. Write a column as `w`, and not as `d$w`."
    )
  }
  frame
}

#' The drift's columns, before its basis is applied
#'
#' They are evaluated beside a sample of the data. That gives factors the data's
#' levels, and shows if a term changes with the rows around it.
#' @param drift A drift.
#' @param values Named list: its variables.
#' @param count Number of rows.
#' @param refuse Function of the rows at fault and the start of a message, which
#'   raises an error if there are any.
#' @noRd
drift_design <- function(drift, values, count, refuse) {
  if (is.null(drift$terms)) {
    return(matrix(1, count, length(drift$names)))
  }
  values <- with_drift_longitudes(values, drift)
  sample <- drift$sample
  before <- NROW(sample$design)
  refuse_new <- function(bad, what) refuse(bad[bad > before] - before, what)
  for (name in drift$inputs) {
    refuse(which(is.na(values[[name]])), paste0("`", name, "` is missing"))
    if (before > 0) {
      both <- list(sample$values[[name]], values[[name]])
      values[[name]] <- do.call(c, lapply(both, plain_numbers))
    }
  }
  frame <- drift_frame(drift$terms, c(values, drift$constants), before + count)
  for (name in names(drift$levels)) {
    text <- as.character(frame[[name]])
    frame[[name]] <- factor(text, drift$levels[[name]])
    unseen <- which(is.na(frame[[name]]))
    refuse_new(unseen, paste0(
      "`", name, "` has the level ", describe(text[unseen[unseen > before][1]]),
      ", which no datum of the drift's fit has,"
    ))
  }
  design <- with_user_errors("The formula", stats::model.matrix(
    drift$terms, frame, contrasts.arg = drift$contrasts
  ))
  if (!identical(colnames(design), drift$names)) {
    abort(
      "data", "The formula's variables are numbers at the data and categories ",
      "at the places: its columns are ", describe_columns(colnames(design)),
      ", not ", describe_columns(drift$names), "."
    )
  }
  for (j in seq_along(drift$names)[!within_scale(design)]) {
    bad <- which(!abs(design[, j]) <= largest_scale | is.na(design[, j]))
    refuse_new(bad, paste0("`", drift$names[j], "` is not finite"))
  }
  attributes(design) <- list(dim = dim(design))
  check_same_terms(design[seq_len(before), , drop = FALSE], drift)
  design[before + seq_len(count), , drop = FALSE]
}

#' A drift's variables, with longitudes counted as they were at its data
#' @inheritParams drift_design
#' @noRd
with_drift_longitudes <- function(values, drift) {
  if (!is.null(drift[["longitudes"]])) {
    for (name in names(drift$axes)[drift$axes == 1]) {
      values[[name]] <- c(
        near_longitudes(cbind(values[[name]]), drift$longitudes)
      )
    }
  }
  values
}

#' Refuse terms that no longer are what they were at the data
#' @param design Double matrix: the columns at the drift's sample.
#' @param drift A drift.
#' @noRd
check_same_terms <- function(design, drift) {
  kept <- drift$sample$design %||% design
  size <- rep(colSums(abs(kept)), each = nrow(kept))
  changed <- which(!colSums(abs(design - kept) > 1e-10 * size) %in% 0)
  if (length(changed) > 0) {
    abort(
      "function", "The formula's ", describe_columns(drift$names, changed),
      " at one row depends on the other rows, so it would mean something else ",
      "at the places. Compute it beforehand, as a column of both."
    )
  }
}
