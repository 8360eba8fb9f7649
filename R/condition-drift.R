# The drift is the part of the mean that is estimated from the data. It is a
# list with the `names` of its coefficients and the `kriging` that it amounts
# to. With a formula it has its `terms`, the `levels` of its factors and their
# `contrasts`, and which variables are `axes` or `constants`. Once fixed, it has
# the `basis` that makes its columns orthogonal at the data and, unless it is
# only a constant, those columns at the `places`. Several variables have a
# drift of their own, `each`, and its names are all of theirs.

#' The drift of simple or ordinary kriging
#' @param constant Logical: is there an unknown constant?
#' @param kriging String: what the user asked for.
#' @noRd
plain_drift <- function(constant, kriging) {
  list(
    names = if (constant) "(Intercept)" else character(), kriging = kriging,
    basis = diag(1, constant)
  )
}

#' The drift that a formula, or else `kriging`, asks for
#' @param formula `NULL`, or a formula.
#' @param kriging `NULL` if the user left it out, or a string.
#' @param given List, from read_data().
#' @param anchored Logical: is the field intrinsic?
#' @noRd
new_drift <- function(formula, kriging, given, anchored) {
  terms <- if (!is.null(formula)) drift_terms(formula)
  implied <- if (length(labels(terms)) > 0 && !is.null(terms)) {
    "universal"
  } else if (!is.null(terms)) {
    c("simple", "ordinary")[attr(terms, "intercept") + 1]
  }
  if (length(union(kriging, implied)) > 1) {
    abort(
      "argument", "`kriging` is \"", kriging, "\", but the formula asks for ",
      implied, " kriging. Leave `kriging` out."
    )
  }
  kriging <- c(implied, kriging, "simple")[1]
  if (kriging != "universal") {
    return(plain_drift(kriging == "ordinary" || anchored, kriging))
  }
  variables <- given$variables[all.vars(terms)]
  frame <- drift_frame(terms, variables, length(given$values))
  design <- with_user_errors("The formula", stats::model.matrix(terms, frame))
  list(
    names = colnames(design), kriging = kriging, terms = attr(frame, "terms"),
    levels = stats::.getXlevels(terms, frame),
    contrasts = attr(design, "contrasts"),
    axes = unlist(lapply(variables, attr, "axis")),
    constants = Filter(function(x) isTRUE(attr(x, "constant")), variables)
  )
}

#' The terms on the right of a formula
#' @param formula A formula.
#' @noRd
drift_terms <- function(formula) {
  terms <- with_user_errors("The formula", stats::terms(formula))
  if (!is.null(attr(terms, "offset"))) {
    abort(
      "argument", "The formula has an offset(). Give what is known of the ",
      "mean as the sampler's `mean`."
    )
  }
  stats::delete.response(terms)
}

#' The model frame of some variables, with every row kept
#' @param terms A `terms` object.
#' @param variables Named list.
#' @param count Number of rows.
#' @noRd
drift_frame <- function(terms, variables, count) {
  frame <- with_user_errors("The formula", suppressWarnings(stats::model.frame(
    terms, variables, na.action = stats::na.pass, drop.unused.levels = TRUE
  )))
  if (nrow(frame) != count) {
    abort("function", "The formula's terms must have a value for each row.")
  }
  frame
}

#' The drift's columns, before its basis is applied
#' @param drift A drift.
#' @param variables Named list.
#' @param count Number of rows.
#' @param refuse Function of the rows at fault and the start of a message, which
#'   raises an error if there are any.
#' @noRd
drift_design <- function(drift, variables, count, refuse) {
  if (is.null(drift$terms)) {
    return(matrix(1, count, length(drift$names)))
  }
  for (name in all.vars(drift$terms)) {
    refuse(which(is.na(variables[[name]])), paste0("`", name, "` is missing"))
  }
  frame <- drift_frame(drift$terms, variables, count)
  for (name in names(drift$levels)) {
    text <- as.character(frame[[name]])
    frame[[name]] <- factor(text, drift$levels[[name]])
    unseen <- which(is.na(frame[[name]]))
    refuse(unseen, paste0(
      "`", name, "` has the level ", describe(text[unseen[1]]), ", which no ",
      "datum of the drift's fit has,"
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
  for (j in seq_along(drift$names)) {
    bad <- which(!abs(design[, j]) <= largest_scale | is.na(design[, j]))
    refuse(bad, paste0("`", drift$names[j], "` is not finite"))
  }
  matrix(design, count)
}

#' The same at the data
#' @param drift A drift.
#' @param given List, from read_data().
#' @noRd
data_design <- function(drift, given) {
  count <- length(given$values)
  drift_design(drift, given$variables, count, function(bad, what) {
    abort_rows(given$rows[bad], paste("The drift's", what, "in `coords`, in "))
  })
}

#' The same at all of some places, 0 where masked; or `NULL` if the drift is at
#' most a constant
#' @param drift A drift.
#' @param places A `field_grid` or `field_points`.
#' @param find Function of the names of covariates that returns them at every
#'   place, in a named list.
#' @noRd
place_design <- function(drift, places, find) {
  if (!is.null(drift$each) && length(drift$names) > 0) {
    return(variables_design(drift, places, find))
  }
  if (is.null(drift$terms)) {
    return(NULL)
  }
  inside <- unmasked_values(places)
  check_memory(
    8 * 4 * field_size(places, length(drift$names)), "The drift at the places"
  )
  at <- if (length(drift$axes) > 0) value_coordinates(places, inside)
  wanted <- setdiff(
    all.vars(drift$terms), names(c(drift$axes, drift$constants))
  )
  variables <- c(
    lapply(find(wanted), function(x) x[(inside - 1) %% length(x) + 1]),
    drift$constants, lapply(drift$axes, function(axis) at[, axis])
  )
  design <- drift_design(drift, variables, length(inside), function(bad, what) {
    if (length(bad) > 0) {
      abort(
        "data", "The drift's ", what, " at ", length(bad), " of the places, ",
        "such as ", describe_place(places, inside[bad[1]]), ". Mend that, or ",
        "leave them out with the sampler's `mask`."
      )
    }
  })
  all <- matrix(0, field_size(places), ncol(design))
  all[inside, ] <- design
  all
}

#' The same for several variables
#' @inheritParams place_design
#' @noRd
variables_design <- function(drift, places, find) {
  count <- place_count(places)
  check_memory(
    8 * 4 * field_size(places, length(drift$names)), "The drift at the places"
  )
  block_diagonal(lapply(drift$each, function(own) {
    place_design(own, in_space(places), find) %||%
      matrix(1, count, length(own$names))
  }))
}

#' Some matrices along the diagonal of one
#' @param blocks List of double matrices.
#' @noRd
block_diagonal <- function(blocks) {
  owner <- function(size) rep(seq_along(blocks), vapply(blocks, size, 0))
  all <- outer(owner(nrow), owner(ncol), `==`) + 0
  replace(all, all == 1, unlist(blocks))
}

# Columns count as collinear if the others leave less than this of their length.
# The square of a UTM coordinate across a field leaves about 1e-9.
collinear_share <- 1e-11

#' The basis in which a drift's columns are orthogonal at the data
#' @param drift A drift.
#' @param design Double matrix, from data_design().
#' @param anchored Logical: is the field intrinsic?
#' @noRd
drift_basis <- function(drift, design, anchored) {
  if (is.null(drift$terms) && !is.null(drift$basis)) {
    return(drift$basis)
  }
  found <- qr(design, tol = collinear_share)
  if (found$rank < ncol(design)) {
    abort(
      "data", "The drift is collinear at the ", nrow(design), " data: ",
      describe_columns(
        drift$names, found$pivot[seq_along(found$pivot) > found$rank]
      ),
      " follows from the other terms. Drop it from the formula."
    )
  }
  if (anchored && max(abs(qr.resid(found, rep(1, nrow(design))))) > 1e-8) {
    abort(
      "argument", "An intrinsic field has no level of its own, so the formula ",
      "needs its intercept."
    )
  }
  backsolve(qr.R(found), diag(sqrt(nrow(design)), ncol(design)))
}

#' A drift that is fixed, with its columns at some `places`
#' @param drift A drift that has its basis.
#' @param design `NULL`, or a double matrix from place_design().
#' @param kernel A kernel.
#' @param places A `field_grid` or `field_points`.
#' @noRd
drift_on <- function(drift, design, kernel, places) {
  drift$places <- if (!is.null(design)) {
    design %*% drift$basis / field_scale(kernel, places)
  }
  drift
}

#' The drift's columns at some places, with a column per place
#' @param drift A drift that is fixed.
#' @param index Numeric vector: which places.
#' @noRd
drift_at <- function(drift, index) {
  if (is.null(drift$places)) {
    return(matrix(1, length(drift$names), length(index)))
  }
  t(drift$places[index, , drop = FALSE])
}

#' The operator from a drift's coefficients to all places, or `NULL`
#' @param drift A drift that is fixed.
#' @param size Number of places.
#' @noRd
drift_operator <- function(drift, size) {
  if (!is.null(drift$places)) {
    matrix_operator(drift$places)
  } else if (length(drift$names) > 0) {
    repeat_operator(size)
  }
}
