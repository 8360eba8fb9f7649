# The user's data for a sampler, read together with the drift that they ask for.

#' A list with the data that are `given`, and their `drift`
#' @param asked List: the user's `coords`, `values`, `error_variance`, `columns`
#'   and `kriging`.
#' @param prior An unconditional `field_sampler`.
#' @param earlier `NULL`, or the data that it was given before.
#' @param old `NULL`, or the drift of those.
#' @noRd
given_data <- function(asked, prior, earlier, old) {
  places <- prior$where
  if (inherits(asked$coords, "gstat")) {
    check_same_model(asked$coords, prior)
    asked <- gstat_arguments(asked, places)
    check_known_means(asked$means, prior)
  }
  entries <- data_entries(asked, places)
  hints <- entry_hints(entries, asked$columns)
  variables <- places[["variables"]]
  units <- earlier[["units"]] %||% prior[["unit"]] %||% NA_character_
  converters <- lapply(
    rep_len(units, max(1, length(variables))), unit_converter
  )
  each <- lapply(seq_along(entries), function(k) {
    like <- if (length(entries) > 1) one_component(places, k) else places
    given <- if (!is.null(entries[[k]])) read_data(
      entries[[k]], c(hints, list(like = replace(like, "variables", NULL))),
      converters[[min(k, length(converters))]],
      if (is.null(variables)) old else old$each[[k]]
    )
    if (!is.null(given) && !is.null(variables)) {
      given$coords <- cbind(given$coords, rep(k - 1, length(given$values)))
    }
    given
  })
  given <- bind_data(each)
  report_missing(given, is.null(variables))
  formulas <- lapply(entries, function(entry) {
    if (inherits(entry$values, "formula")) entry$values
  })
  found <- if (is.null(variables)) {
    given$variables <- bind_variables(each, formulas)
    with_drift(given, Find(length, formulas), asked$kriging, prior, old)
  } else {
    variable_drifts(each, formulas, asked$kriging, prior, old)
  }
  given$design <- found$design
  given$units <- vapply(converters, function(one) one$unit(), "")
  list(given = join_data(earlier, given, places), drift = found$drift)
}

#' Warn if a gstat object has a model, and it is not the sampler's
#' @param x An object of class `gstat`.
#' @param prior An unconditional `field_sampler`.
#' @noRd
check_same_model <- function(x, prior) {
  own <- tryCatch(as_cov_model(x), circembed_error = function(e) NULL)
  places <- prior$where
  if (is.null(own) || !identical(own$variables, component_names(places))) {
    return(invisible())
  }
  points <- kernel_points(places, spread_over(seq_len(field_size(places)), 50))
  values <- lapply(list(own, prior$model), function(model) {
    kernel <- place_kernel(model, places)
    list(kernel$sd, kernel_matrix(kernel, points))
  })
  if (!isTRUE(all.equal(values[[1]], values[[2]]))) {
    warn(
      "The gstat object has another model than the sampler, whose own was ",
      "taken. To choose, give the gstat object to field_sampler() too."
    )
  }
}

#' Refuse a sampler whose mean is not the one that a gstat object knows
#' @param means Named double vector from gstat_means(), or `NULL`.
#' @param prior An unconditional `field_sampler`.
#' @noRd
check_known_means <- function(means, prior) {
  places <- prior$where
  own <- recycled(prior$mean, unmasked_values(places))
  own <- matrix(own, ncol = component_count(places))
  wanted <- means[places[["variables"]] %||% TRUE]
  if (any(t(own) != wanted, na.rm = TRUE)) {
    abort(
      "argument", "The gstat object has the known mean `beta` = ",
      toString(means), ", and the sampler has another. Give it to ",
      "field_sampler() as `mean`, or give the gstat object as `model`."
    )
  }
}

#' The data of some entries, one after another
#' @param each List of lists from read_data(), or of `NULL`.
#' @noRd
bind_data <- function(each) {
  if (length(each) == 1) {
    return(each[[1]])
  }
  joins <- list(
    coords = rbind, values = c, error_variance = c, rows = c, dropped = c,
    converted = c
  )
  Map(function(join, name) {
    do.call(join, lapply(each, `[[`, name))
  }, joins, names(joins))
}

#' The variables of the one formula that the entries of some times share
#' @inheritParams bind_data
#' @param formulas List: the formula of each entry, or `NULL`.
#' @noRd
bind_variables <- function(each, formulas) {
  read <- lengths(each) > 0
  if (length(unique(lapply(formulas[read], `[[`, 3))) > 1) {
    abort("argument", "The formulas of all times must have the same drift.")
  }
  variables <- lapply(each[read], `[[`, "variables")
  Reduce(function(a, b) {
    replace(a, "values", list(Map(c, a$values, b$values[names(a$values)])))
  }, variables)
}

#' Refuse data that are all missing, and say how many rows were
#' @param given List, from bind_data().
#' @param single Logical: is there one variable? Of several, some are often not
#'   measured.
#' @noRd
report_missing <- function(given, single) {
  dropped <- sum(given$dropped)
  if (length(given$values) == 0) {
    abort("data", "`values` is NA in every row or cell.")
  }
  if (single && dropped > 0) {
    inform(
      "Dropped ", dropped, if (dropped == 1) " row" else " rows",
      " whose value is NA, and kept ", length(given$values), "."
    )
  }
}

#' The `drift` of some data of one variable, and its `design` at them
#' @param given List, from read_data().
#' @param formula,kriging As for new_drift().
#' @inheritParams given_data
#' @noRd
with_drift <- function(given, formula, kriging, prior, old) {
  drift <- if (is.null(old)) {
    new_drift(formula, kriging, given, prior$anchored)
  } else {
    same_drift(old, formula, kriging)
  }
  refuse <- function(bad, what) {
    abort_rows(given$rows[bad], paste("The drift's", what, "in `coords`, in "))
  }
  values <- given$variables$values
  design <- drift_design(drift, values, length(given$values), refuse)
  list(drift = drift, design = design)
}

#' The `drift` of several variables, which is that of `each`, and its `design`
#' @inheritParams bind_variables
#' @inheritParams with_drift
#' @noRd
variable_drifts <- function(each, formulas, kriging, prior, old) {
  variables <- prior$where$variables
  found <- lapply(seq_along(each), function(k) {
    own <- old$each[[k]]
    if (length(each[[k]]$values) > 0) {
      return(with_drift(each[[k]], formulas[[k]], kriging, prior, own))
    }
    if (is.null(own) && any(length(formulas[[k]]) > 0, kriging == "ordinary")) {
      abort(
        "data", "There are no data of `", variables[k], "` to estimate its ",
        "mean from. Give formulas for the other variables alone, or use ",
        "simple kriging."
      )
    }
    drift <- own %||% plain_drift(FALSE, "simple")
    list(drift = drift, design = matrix(0, 0, length(drift$names)))
  })
  drifts <- lapply(found, `[[`, "drift")
  names <- unlist(use.names = FALSE, Map(function(drift, variable) {
    paste0(variable, ":", drift$names, recycle0 = TRUE)
  }, drifts, variables))
  kinds <- vapply(drifts, `[[`, "", "kriging")
  list(
    design = block_diagonal(lapply(found, `[[`, "design")),
    drift = old %||% list(
      names = names, each = drifts,
      kriging = intersect(c("universal", "ordinary", "simple"), kinds)[1],
      basis = if (length(names) == 0) diag(1, 0)
    )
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
    abort_about(
      "sampler", "is conditional already, by ", drift$kriging,
      " kriging, and more data must keep its drift. For another, condition ",
      "the original sampler on all the data."
    )
  }
  drift
}

#' Earlier data, followed by more
#' @param old `NULL`, or what this function returned before.
#' @param new List, from bind_data(), with the drift's `design`, and the `units`
#'   of the variables.
#' @param places A `field_grid` or `field_points`: the sampler's.
#' @noRd
join_data <- function(old, new, places) {
  if (any(new$converted, old[["converted"]])) {
    new$coords <- snapped_points(new$coords, places, old$coords)
  }
  list(
    coords = rbind(old$coords, new$coords), values = c(old$values, new$values),
    error_variance = c(old$error_variance, new$error_variance),
    design = rbind(old$design %||% new$design[0, , drop = FALSE], new$design),
    # Only the new ones have a row in the user's table.
    rows = c(rep(NA, length(old$values)), new$rows), units = new$units,
    converted = any(new$converted, old[["converted"]])
  )
}
