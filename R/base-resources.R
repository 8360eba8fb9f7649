# The default of options(circembed.memory), and the bytes that `Inf` stands for.
default_budget <- 16 * 2^30
unlimited_budget <- 2^50

#' The bytes that one set-up or draw may take
#' @noRd
memory_budget <- function() {
  budget <- getOption("circembed.memory")
  if (is.null(budget)) {
    default_budget
  } else if (identical(budget, Inf)) {
    unlimited_budget
  } else {
    check_positive(budget, "options(circembed.memory)")
  }
}

#' Refuse work over the budget, before allocating
#' @param bytes Number.
#' @param what String: the subject of the message.
#' @noRd
check_memory <- function(bytes, what) {
  if (bytes > memory_budget()) {
    abort(
      "memory", what, " needs ", format_bytes(bytes), ", over the budget of ",
      format_bytes(memory_budget()), ". If the machine has that much, raise ",
      "options(circembed.memory).",
      data = list(bytes = bytes, budget = memory_budget())
    )
  }
}

#' A function of the fraction done, that shows a bar once work proves long
#' @param label String.
#' @param frame Environment: the bar ends when this frame does.
#' @noRd
new_progress <- function(label, frame = parent.frame()) {
  force(frame)
  id <- start <- NULL
  function(done) {
    # Making a bar takes longer than many a whole call.
    start <<- start %||% proc.time()[[3]]
    if (proc.time()[[3]] - start > 0.25) {
      id <<- id %||% cli::cli_progress_bar(
        label, total = 1000, current = FALSE, .envir = frame
      )
      cli::cli_progress_update(set = min(999, floor(1000 * done)), id = id)
    }
  }
}
