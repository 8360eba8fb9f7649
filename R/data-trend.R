# The drift that some data ask for, and its columns at them. The functions here
# return a list with that `drift` and its `design`.

#' The drift of one variable
#' @param data List, from read_data().
#' @param formula `NULL`, or a formula.
#' @param earlier `NULL`, or the drift of earlier data.
#' @inheritParams read_observations
#' @noRd
read_drift <- function(data, formula, asked, intrinsic, earlier) {
  drift <- if (is.null(earlier)) {
    new_drift(formula, asked, data, intrinsic)
  } else {
    check_same_drift(earlier, formula, asked$kriging)
  }
  refuse <- function(bad, what) {
    start <- paste0("The drift's ", what, " in `", asked$name, "`, in ")
    abort_rows(data$rows[bad], start)
  }
  values <- data$variables$values
  design <- drift_design(drift, values, length(data$values), refuse)
  list(drift = drift, design = design)
}

#' The drift of several variables, which is that of `each`
#' @param readings List: for each variable, a list from read_data() or `NULL`.
#' @param formulas List: for each, a formula or `NULL`.
#' @param variables Character vector: their names.
#' @inheritParams read_drift
#' @noRd
read_variable_drifts <- function(readings, formulas, asked, variables,
                                 earlier) {
  trends <- lapply(seq_along(variables), function(k) {
    before <- earlier$each[[k]]
    if (length(readings[[k]]$values) > 0) {
      return(read_drift(readings[[k]], formulas[[k]], asked, FALSE, before))
    }
    wanted <- !is.null(formulas[[k]]) || identical(asked$kriging, "ordinary")
    if (wanted && is.null(before)) {
      abort(
        "data", "There are no data of `", variables[k], "` to estimate its ",
        "mean from. Give formulas for the other variables alone, or use ",
        "simple kriging."
      )
    }
    drift <- before %||% plain_drift("simple", FALSE)
    list(drift = drift, design = matrix(0, 0, length(drift$names)))
  })
  list(
    drift = earlier %||% joint_drift(lapply(trends, `[[`, "drift"), variables),
    design = block_diagonal(lapply(trends, `[[`, "design"))
  )
}

#' The drift of earlier data, if more data ask for no other
#' @param drift A drift.
#' @param formula `NULL`, or a formula.
#' @param kriging `NULL` if the user left it out, or a string.
#' @noRd
check_same_drift <- function(drift, formula, kriging) {
  shape <- function(terms) list(labels(terms), attr(terms, "intercept"))
  plain <- if (drift$kriging == "ordinary") ~1 else ~0
  same_terms <- is.null(formula) || identical(
    shape(drift_terms(formula)), shape(drift$terms %||% stats::terms(plain))
  )
  same_kriging <- is.null(kriging) || kriging == drift$kriging
  if (!same_terms || !same_kriging) {
    abort_about(
      "sampler", "is conditional already, by ", drift$kriging,
      " kriging, and more data must keep its drift. For another, condition ",
      "the original sampler on all the data."
    )
  }
  drift
}
