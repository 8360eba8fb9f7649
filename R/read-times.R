# Times are numbers, dates or durations.

#' Some places with the components of a model
#' @param places A `field_grid` or `field_points`.
#' @param model A `cov_model`.
#' @param times The user's argument, checked here.
#' @noRd
with_components <- function(places, model, times) {
  check_times_suit(model, times)
  places$variables <- model[["variables"]]
  places$times <- if (!is.null(times)) check_times(times)
  timed <- Filter(function(factor) {
    any(factor[["role"]] != "space") && !trait(factor, "white")
  }, all_factors(model))
  units <- unique(lapply(timed, `[[`, "unit"))
  # Times that are plain numbers count in the model's unit.
  places$tick <- if (!is.object(times) && length(units) == 1) units[[1]]
  if (inherits(times, "POSIXt") && any(lengths(units) == 0)) {
    warn(
      "The model has no unit of time, so its lags were taken to be seconds. ",
      "To choose, give it a `unit`, or in gstat a `temporalUnit`."
    )
  }
  places
}

#' Refuse times without a model of time, and such a model without times
#' @param model A `cov_model`.
#' @param times Any R object.
#' @noRd
check_times_suit <- function(model, times) {
  timed <- has_time(model)
  if (timed && is.null(times)) {
    abort_about("times", "is missing, and `model` is one of space and time.")
  }
  if (!timed && !is.null(times)) {
    abort_about(
      "times", "needs a model of space and time, such as cov_space_time() or ",
      "cov_gneiting(), and `model` is one of space alone."
    )
  }
}

#' Check the times of a sampler
#' @param times Any R object.
#' @noRd
check_times <- function(times) {
  times <- plain_times(times, "`times`")
  if (length(times) == 0) {
    abort_about("times", "is empty.")
  }
  numbers <- as.double(times)
  bad <- which(is.na(numbers) | abs(numbers) > largest_scale)
  abort_rows(bad, "`times` is missing or infinite at ", noun = "position")
  again <- which(duplicated(numbers))
  abort_rows(
    again, paste0("`times` repeats ", format(times[again[1]]), " at "),
    ". Each may come once.", noun = "position"
  )
  times[seq_along(times)] # a copy, as data.table changes its columns in place
}

#' Times as doubles, or as a `Date`, `POSIXct`, `difftime` or `units`
#' @param x Any R object.
#' @param label String: what to call it in a message.
#' @noRd
plain_times <- function(x, label) {
  if (grepl(" since ", toString(unit_of(x)))) {
    x <- .POSIXct(as.double(in_unit(x, "seconds since 1970-01-01")), "UTC")
  }
  x <- if (inherits(x, "POSIXlt")) as.POSIXct(x) else x
  classes <- setdiff(names(time_kinds), "numeric")
  kind <- intersect(classes, class(x))[1] # `NA` if it has none of them
  if (is.na(kind) && !is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    abort(
      "argument", label, " must be numbers or dates, not ", describe(x), ".",
      if (is_text(x)) paste0(" ", date_advice(x))
    )
  }
  if (inherits(x, "units")) {
    column_numbers(x, label, "s") # refuses what is no time
  }
  switch(kind,
    POSIXct = .POSIXct(as.double(x), attr(x, "tzone")),
    Date = .Date(as.double(x)),
    difftime = .difftime(as.double(x), units(x)),
    units = c(unname(x)),
    as.double(plain_numbers(x))
  )
}

#' Times as numbers on the scale of some places' own
#' @param x Any R object.
#' @param places A `field_grid` or `field_points` with times.
#' @param label String: what to call `x` in a message.
#' @noRd
place_time_numbers <- function(x, places, label) {
  times_like(x, place_times(places), label, "the sampler", places[["tick"]])
}

#' Times as numbers on the scale of some others, and just those where they round
#' to them
#' @param x Any R object.
#' @param like Vector, from plain_times().
#' @param label,owner Strings: what to call `x`, and the owner of `like`.
#' @param tick `NULL`, or a string: the unit of `like`, if it is plain numbers.
#' @noRd
times_like <- function(x, like, label, owner, tick = NULL) {
  x <- plain_times(x, label)
  kinds <- unname(time_kinds[c(class(x)[1], class(like)[1])])
  measured <- inherits(x, "units") || inherits(like, "units")
  if (kinds[1] != kinds[2] && (!measured || "dates" %in% kinds)) {
    abort(
      "data", label, " has ", kinds[1], " (", describe_times(x), "), and ",
      owner, " has ", kinds[2], " (", describe_times(like), "). Give both in ",
      "one way."
    )
  }
  # The seconds in the unit of each, for those of the two that have a unit.
  seconds <- c(time_seconds(x), time_seconds(like) %||% unit_seconds[tick])
  if (length(seconds) == 1 && is.object(x)) {
    warn(
      label, " is in ", unit_of(x), ", which was taken to be the unit of the ",
      "model's times. To choose, give the model a `unit`."
    )
  }
  distinct <- x[!duplicated(as.double(x))]
  numbers <- as.double(on_calendar(distinct, like, label))
  if (length(seconds) == 2) {
    numbers <- numbers * seconds[[1]] / seconds[[2]]
  }
  snapped(numbers, as.double(like))[match(as.double(x), as.double(distinct))]
}

# What each class of times is called in a message.
time_kinds <- c(
  numeric = "numbers", difftime = "durations", units = "durations",
  Date = "dates", POSIXct = "dates"
)

#' Instants that are to meet dates, or dates that are to meet instants, moved so
#' that both start their days together. A date starts at midnight in UTC, unless
#' the instants are all midnights of their own time zone.
#' @param x,like Vectors, from plain_times().
#' @param label String: what to call `x` in a message.
#' @noRd
on_calendar <- function(x, like, label) {
  if (!setequal(c(class(x)[1], class(like)[1]), c("Date", "POSIXct"))) {
    return(x)
  }
  instants <- if (inherits(x, "POSIXct")) x else like
  zones <- attr(instants, "tzone")
  zone <- if (length(zones) > 0) zones[1] else ""
  day <- unit_seconds[["days"]]
  clock <- function(at) format(at, "%Y-%m-%d %H:%M:%S", tz = zone)
  utc <- floor(as.double(instants))
  local <- as.double(as.POSIXct(clock(instants), "UTC", "%Y-%m-%d %H:%M:%S"))
  if (all(local == utc, na.rm = TRUE) || all(utc %% day == 0, na.rm = TRUE)) {
    return(x)
  }
  if (any(local %% day != 0, na.rm = TRUE)) {
    warn(
      label, " pairs dates with times of day, such as ",
      format(instants[1], usetz = TRUE), ". A date was taken to start at ",
      "midnight in UTC, and not in their time zone. To choose, give both as ",
      "POSIXct."
    )
    return(x)
  }
  if (inherits(x, "POSIXct")) {
    return(local)
  }
  midnights <- as.double(as.POSIXct(format(x), zone, "%Y-%m-%d"))
  midnights / day + unclass(x) %% 1
}
