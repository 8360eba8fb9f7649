# rfield() is often called in a loop, so it remembers its last few samplers.

# The most samplers that are remembered, and the most bytes of them all.
memory_limits <- c(samplers = 4, bytes = 2^27)

remembered <- new.env()

#' The sampler for some arguments, which is built unless it is remembered
#'
#' The key is a copy of the arguments' bytes, as they may be changed in place.
#' @param arguments List: all that the sampler depends on.
#' @param build Function of no arguments.
#' @noRd
remembered_sampler <- function(arguments, build) {
  # Nothing is remembered of what may point to something else next time.
  plain <- TRUE
  key <- serialize(
    list(arguments, getOption("circembed.memory"), Sys.getenv("TZ")), NULL,
    xdr = FALSE, refhook = function(x) {
      plain <<- FALSE
      ""
    }
  )
  for (entry in if (plain) remembered$entries) {
    if (identical(entry$key, key)) {
      return(entry$sampler)
    }
  }
  # Nor is a set-up that says anything, or that draws random numbers.
  state <- random_state()
  said <- function(condition) plain <<- FALSE
  sampler <- withCallingHandlers(
    build(), warning = said, circembed_message = said
  )
  live <- rapply(arguments, function(x) is.function(x) || isS4(x))
  if (all(plain, !live, identical(state, random_state()))) {
    bytes <- length(key) + as.double(utils::object.size(sampler))
    new <- list(key = key, sampler = sampler, bytes = bytes)
    all <- c(list(new), remembered$entries)
    fits <- cumsum(vapply(all, `[[`, 0, "bytes")) <= memory_limits[["bytes"]]
    if (fits[1]) {
      remembered$entries <- utils::head(all[fits], memory_limits[["samplers"]])
    }
  }
  sampler
}
