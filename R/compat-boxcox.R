# The option `boxcox`: the Box-Cox transform of a field is Gaussian.

#' The transformation that a call asks for, as from rf_boxcox()
#' @param options List, from rf_options().
#' @param vdim Number of variables.
#' @noRd
rf_transformation <- function(options, vdim) {
  boxcox <- rf_boxcox(options$boxcox)
  if (!is.null(boxcox) && vdim > 1) {
    rf_refuse("`boxcox` for several variables", "your own transformation")
  }
  boxcox
}

#' Data on the Gaussian scale
#' @param values Data frame. It has one column, unless `boxcox` is `NULL`.
#' @param boxcox `NULL`, or a list from rf_boxcox().
#' @noRd
rf_to_gaussian <- function(values, boxcox) {
  if (is.null(boxcox) || !is.numeric(values[[1]])) {
    return(values)
  }
  lambda <- boxcox$lambda
  shifted <- values[[1]] + boxcox$shift
  possible <- lambda == 1 | shifted > 0 | (shifted == 0 & lambda > 0)
  abort_rows(
    which(!possible),
    paste0("Under this `boxcox`, data must be above ", -boxcox$shift, ": see ")
  )
  values[[1]] <- if (lambda == 0) {
    log(shifted)
  } else {
    (shifted^lambda - 1) / lambda
  }
  values
}

#' Gaussian fields on the scale of the data
#' @param fields Numeric array.
#' @inheritParams rf_to_gaussian
#' @noRd
rf_from_gaussian <- function(fields, boxcox) {
  if (is.null(boxcox)) {
    return(fields)
  }
  lambda <- boxcox$lambda
  fields <- as.vector(fields)
  base <- lambda * fields + 1
  shifted <- if (lambda == 0) exp(fields) else base^(1 / lambda)
  if (!all(is.finite(shifted)) || (lambda != 1 && any(base < 0))) {
    abort_about(
      "boxcox", "has no finite inverse at some values of the Gaussian fields, ",
      "which run from ", format_number(min(fields), 3), " to ",
      format_number(max(fields), 3), ". Change the model's mean or variance."
    )
  }
  shifted - boxcox$shift
}
