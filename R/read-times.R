# Times are numbers, dates or durations.

#' Some places with the components of a model
#' @param places A `field_grid` or `field_points`.
#' @param model A `cov_model`.
#' @param times The user's argument, checked here.
#' @noRd
with_components <- function(places, model, times) {
  if (has_time(model) == is.null(times)) {
    abort("argument", if (is.null(times)) {
      "`times` is missing, and `model` is one of space and time."
    } else {
      paste(
        "`times` needs a model of space and time, such as cov_space_time() or",
        "cov_gneiting(), and `model` is one of space alone."
      )
    }, data = list(argument = "times"))
  }
  places$variables <- model[["variables"]]
  places$times <- if (!is.null(times)) check_times(times)
  bare <- vapply(all_factors(model), function(factor) {
    any(factor[["role"]] != "space") && is.null(factor[["unit"]]) &&
      !trait(factor, "white")
  }, NA)
  if (inherits(times, "POSIXt") && any(bare)) {
    warn(
      "The model has no unit of time, so its lags were taken to be seconds. ",
      "To choose, give it a `unit`, or in gstat a `temporalUnit`."
    )
  }
  places
}

#' Check the times of a sampler
#' @param times Any R object.
#' @noRd
check_times <- function(times) {
  times <- plain_times(times, "`times`")
  if (length(times) == 0) {
    abort("argument", "`times` is empty.", data = list(argument = "times"))
  }
  numbers <- as.double(times)
  refuse <- function(bad, what, end = ".") {
    if (any(bad)) {
      abort(
        "data", "`times` ", what, " at position ", which(bad)[1],
        if (sum(bad) > 1) paste(" and", sum(bad) - 1, "more"), end,
        data = list(rows = which(bad))
      )
    }
  }
  refuse(
    is.na(numbers) | abs(numbers) > largest_scale, "is missing or infinite"
  )
  again <- duplicated(numbers)
  refuse(
    again, paste("repeats", format(times[again][1])), ". Each may come once."
  )
  times
}

#' Times as doubles, or as a `Date`, `POSIXct` or `difftime`
#' @param x Any R object.
#' @param label String: what to call it in a message.
#' @noRd
plain_times <- function(x, label) {
  if (inherits(x, "POSIXt")) {
    x <- as.POSIXct(x)
    return(.POSIXct(as.double(x), attr(x, "tzone")))
  }
  if (inherits(x, "Date")) {
    return(.Date(as.double(x)))
  }
  if (inherits(x, "difftime")) {
    return(.difftime(as.double(x), units(x)))
  }
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    abort(
      "argument", label, " must be numbers or dates, not ", describe(x), ".",
      if (is.character(x) || is.factor(x)) " Convert it with as.Date()."
    )
  }
  as.double(plain_numbers(x))
}

#' Times as numbers on the scale of some others, and just those where they round
#' to them
#' @param x Any R object.
#' @param like A sampler's times.
#' @param label String: what to call `x` in a message.
#' @noRd
times_like <- function(x, like, label) {
  x <- plain_times(x, label)
  kind <- function(times) {
    switch(
      class(times)[1], numeric = "numbers", difftime = "durations", "dates"
    )
  }
  if (kind(x) != kind(like)) {
    abort(
      "data", label, " has ", kind(x), ", and the sampler's `times` are ",
      kind(like), ". Give both in one way."
    )
  }
  x <- as.double(x) * (time_seconds(x) %||% 1) / (time_seconds(like) %||% 1)
  own <- sort(as.double(like))
  nearest <- own[findInterval(x, (own[-1] + own[-length(own)]) / 2) + 1]
  same <- abs(x - nearest) <= 8 * .Machine$double.eps * max(abs(own))
  ifelse(same, nearest, x)
}

#' Numbers as times of the same class as some others
#' @param x Double vector.
#' @param like A sampler's times.
#' @noRd
as_times <- function(x, like) {
  `attributes<-`(x, attributes(like))
}

#' Some places with the components of others, or with other times
#' @param places,like Objects of class `field_grid` or `field_points`.
#' @param times The user's argument, checked here.
#' @noRd
with_components_of <- function(places, like, times) {
  places$variables <- like[["variables"]]
  places$times <- like[["times"]]
  if (is.null(times)) {
    return(places)
  }
  if (is.null(like[["times"]])) {
    abort("argument", "`times` is for samplers of space and time.")
  }
  numbers <- times_like(check_times(times), like$times, "`times`")
  replace(places, "times", list(as_times(numbers, like$times)))
}
