# The user's data for a sampler, read together with the drift that they ask for.
# Each function returns a list with those data, `given`, and that `drift`.

#' The data of any sampler
#' @param asked List: the user's `coords`, `values`, `error_variance`, `columns`
#'   and `kriging`.
#' @param prior An unconditional `field_sampler`.
#' @param old `NULL`, or the drift of earlier data.
#' @noRd
given_data <- function(asked, prior, old) {
  places <- prior$where
  asked$coords <- long_table(asked$coords)
  timed <- !is.null(places[["times"]]) && !is.null(time_column(asked$coords))
  if (has_components(places) && !timed) {
    return(given_by_component(asked, prior, old))
  }
  read <- if (timed) read_timed_data else read_data
  given <- read(
    asked$coords, asked$values, asked$error_variance, asked$columns, places,
    prior[["unit"]], old$terms
  )
  check_any_data(length(given$values))
  with_drift(given, asked, prior, old)
}

#' Refuse data that are all missing
#' @param count Number of those that are not.
#' @noRd
check_any_data <- function(count) {
  if (count == 0) {
    abort("data", "`values` is NA in every row.")
  }
}

#' The same for data that have been read
#' @param given List, from read_data().
#' @inheritParams given_data
#' @noRd
with_drift <- function(given, asked, prior, old) {
  formula <- if (inherits(asked$values, "formula")) asked$values
  drift <- if (is.null(old)) {
    new_drift(formula, asked$kriging, given, prior$anchored)
  } else {
    same_drift(old, formula, asked$kriging)
  }
  given$design <- data_design(drift, given)
  list(given = given, drift = drift)
}

#' The same for data with an entry per variable or time
#' @inheritParams given_data
#' @noRd
given_by_component <- function(asked, prior, old) {
  places <- prior$where
  timed <- !is.null(places[["times"]])
  if (timed && !is.null(asked$values) && !has_entries(asked$values, places)) {
    abort(
      "data", "`coords` has no column `time`. Add one, or give `values` a ",
      "column for each of the sampler's ", component_count(places), " times."
    )
  }
  entries <- data_entries(
    asked$coords, asked$values, asked$error_variance, places
  )
  aside <- as.list(unlist(lapply(entries, function(entry) {
    values <- entry$values
    if (inherits(values, "formula")) {
      all.vars(values[[2]])
    } else if (is_column_name(values)) {
      values
    }
  })))
  axis <- component_axis(places)
  each <- lapply(seq_along(entries), function(k) {
    entry <- entries[[k]]
    given <- if (!is.null(entry)) read_data(
      entry$coords, entry$values, entry$error_variance, asked$columns, places,
      prior[["unit"]], old$each[[k]]$terms, aside
    )
    given$coords <- if (!is.null(given)) {
      cbind(given$coords, rep(axis[k], length(given$values)))
    }
    given
  })
  gather <- function(name, join = c) do.call(join, lapply(each, `[[`, name))
  given <- list(
    coords = gather("coords", rbind), values = gather("values"),
    error_variance = gather("error_variance"), rows = gather("rows")
  )
  check_any_data(length(given$values))
  if (timed) {
    return(with_drift(given, replace(asked, "values", list(NULL)), prior, old))
  }
  found <- lapply(seq_along(each), function(k) {
    own <- list(values = entries[[k]]$values, kriging = asked$kriging)
    variable_drift(each[[k]], own, prior, old$each[[k]], places$variables[k])
  })
  given$design <- block_diagonal(lapply(found, function(one) one$given$design))
  drifts <- lapply(found, `[[`, "drift")
  list(given = given, drift = old %||% joint_drift(drifts, places$variables))
}

#' Could `values` be an entry for each time?
#' @param values Any R object.
#' @param places A `field_grid` or `field_points` with times.
#' @noRd
has_entries <- function(values, places) {
  listed <- is.list(values) || is.character(values)
  count <- if (listed) length(values) else NCOL(values)
  !inherits(values, "formula") && count == component_count(places)
}

#' As with_drift(), for one of several variables, which may have no data
#' @inheritParams with_drift
#' @param name String: the variable.
#' @noRd
variable_drift <- function(given, asked, prior, old, name) {
  if (length(given$values) > 0) {
    return(with_drift(given, asked, prior, old))
  }
  if (is.null(old) && (inherits(asked$values, "formula") ||
    identical(asked$kriging, "ordinary"))) {
    abort(
      "data", "There are no data of `", name, "` to estimate its mean from. ",
      "Give formulas for the other variables alone, or use simple kriging."
    )
  }
  drift <- old %||% plain_drift(FALSE, "simple")
  list(given = list(design = matrix(0, 0, length(drift$names))), drift = drift)
}

#' The drift of several variables
#' @param drifts List: that of each.
#' @param variables Character vector.
#' @noRd
joint_drift <- function(drifts, variables) {
  names <- unlist(Map(function(drift, variable) {
    paste0(variable, ":", drift$names, recycle0 = TRUE)
  }, drifts, variables))
  kinds <- vapply(drifts, `[[`, "", "kriging")
  list(
    names = unname(names), each = drifts,
    kriging = intersect(c("universal", "ordinary", "simple"), kinds)[1],
    basis = if (length(names) == 0) diag(1, 0)
  )
}

#' The drift of a conditional sampler, if more data ask for no other
#' @param drift A drift.
#' @param formula,kriging As for new_drift().
#' @noRd
same_drift <- function(drift, formula, kriging) {
  shape <- function(terms) list(labels(terms), attr(terms, "intercept"))
  plain <- if (drift$kriging == "ordinary") ~1 else ~0
  same <- is.null(formula) || identical(
    shape(drift_terms(formula)), shape(drift$terms %||% stats::terms(plain))
  )
  if (!same || !all(kriging == drift$kriging)) {
    abort(
      "argument", "`sampler` is conditional already, by ", drift$kriging,
      " kriging, and more data must keep its drift. For another, condition ",
      "the original sampler on all the data."
    )
  }
  drift
}

#' Earlier data, followed by more
#' @param old `NULL`, or what this function returned before.
#' @param new List, from read_data(), with the drift's `design`.
#' @noRd
join_data <- function(old, new) {
  list(
    coords = rbind(old$coords, new$coords), values = c(old$values, new$values),
    error_variance = c(old$error_variance, new$error_variance),
    design = rbind(old$design %||% new$design[0, , drop = FALSE], new$design),
    # Only the new ones have a row in the user's table.
    rows = c(rep(NA, length(old$values)), new$rows)
  )
}
