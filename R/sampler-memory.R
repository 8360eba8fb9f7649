# rfield() is often called in a loop, so it remembers its last few samplers.

# The most samplers that are remembered, and the most bytes of them all.
memory_limits <- c(samplers = 4, bytes = 2^27)

remembered <- new.env()

#' The sampler for some arguments, which is built unless it is remembered
#' @param arguments List: all that the sampler depends on.
#' @param build Function of no arguments.
#' @param limits Named double vector, as `memory_limits`.
#' @noRd
remembered_sampler <- function(arguments, build, limits = memory_limits) {
  key <- sampler_key(arguments)
  for (entry in remembered$entries) {
    if (identical(entry$key, key)) {
      return(entry$sampler)
    }
  }
  # A set-up that says anything, or draws random numbers, must be run each time.
  state <- random_state()
  silent <- TRUE
  note_speech <- function(condition) silent <<- FALSE
  sampler <- withCallingHandlers(
    build(), warning = note_speech, circembed_message = note_speech
  )
  repeatable <- silent && identical(state, random_state())
  if (!is.null(key) && repeatable && !may_change(arguments)) {
    keep_sampler(key, sampler, limits)
  }
  sampler
}

#' Is this, or does it hold, something that reads what may have changed by the
#' next call: a function, an S4 object, or the proxy of a file?
#' @param x Any R object.
#' @noRd
may_change <- function(x) {
  is.function(x) || isS4(x) || inherits(x, "stars_proxy") ||
    (is.list(x) && any(vapply(unclass(x), may_change, NA)))
}

#' A copy of the bytes of some arguments, as they may be changed in place
#' @inheritParams remembered_sampler
#' @return A raw vector; or `NULL` if they hold an environment or a pointer,
#'   which may point to something else next time.
#' @noRd
sampler_key <- function(arguments) {
  has_reference <- FALSE
  key <- serialize(
    list(arguments, getOption("circembed.memory"), Sys.getenv("TZ")), NULL,
    xdr = FALSE, refhook = function(x) {
      has_reference <<- TRUE
      ""
    }
  )
  if (!has_reference) key
}

#' Remember a sampler, unless it is too large, and forget the oldest for it
#' @param key Raw vector, from sampler_key().
#' @param sampler A `field_sampler`.
#' @inheritParams remembered_sampler
#' @noRd
keep_sampler <- function(key, sampler, limits) {
  bytes <- length(key) + as.double(utils::object.size(sampler))
  if (bytes <= limits[["bytes"]]) {
    # A copy, as the sampler may share a column that is later changed in place.
    sampler <- unserialize(serialize(sampler, NULL, xdr = FALSE))
    newest <- list(key = key, sampler = sampler, bytes = bytes)
    entries <- c(list(newest), remembered$entries)
    kept <- cumsum(vapply(entries, `[[`, 0, "bytes")) <= limits[["bytes"]]
    remembered$entries <- utils::head(entries[kept], limits[["samplers"]])
  }
}
