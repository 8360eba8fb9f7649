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
  # What a function or an S4 object reads may have changed by the next call.
  may_change <- any(rapply(arguments, function(x) is.function(x) || isS4(x)))
  if (!is.null(key) && repeatable && !may_change) {
    keep_sampler(key, sampler, limits)
  }
  sampler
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
    newest <- list(key = key, sampler = sampler, bytes = bytes)
    entries <- c(list(newest), remembered$entries)
    kept <- cumsum(vapply(entries, `[[`, 0, "bytes")) <= limits[["bytes"]]
    remembered$entries <- utils::head(entries[kept], limits[["samplers"]])
  }
}
