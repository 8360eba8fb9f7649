#' Raise a classed error. The C code calls this too.
#' @param kind String: the class, less "circembed_error_".
#' @param ... Strings, pasted into the message.
#' @param data Named list of further fields for the condition.
#' @noRd
abort <- function(kind, ..., data = list()) {
  stop(structure(
    c(list(message = paste0(...), call = users_call()), data),
    class = c(
      paste0("circembed_error_", kind), "circembed_error", "error", "condition"
    )
  ))
}

#' Warn that a reading was a guess, or that a result is doubtful
#' @param ... Strings, pasted into the message: what was taken, and how to
#'   choose.
#' @param kind `NULL`, or a string: a further class, less "circembed_warning_".
#' @noRd
warn <- function(..., kind = NULL) {
  warning(warningCondition(
    paste0(...), call = users_call(),
    class = c(sprintf("circembed_warning_%s", kind), "circembed_warning")
  ))
}

#' Warn of something in the user's data that may be a slip, and was taken as it
#' is
#' @param kind String: the class, less "circembed_warning_".
#' @param ... Strings, pasted into the message: what and where it is, and how to
#'   mend it.
#' @noRd
warn_of_doubt <- function(kind, ...) {
  warn(
    ..., " If all is as it should be, suppressWarnings(classes = ",
    "\"circembed_warning_", kind, "\") silences this.", kind = kind
  )
}

#' Evaluate something that may read a table several times, and let each of its
#' warnings and messages through once
#' @param expr Expression.
#' @noRd
without_repeats <- function(expr) {
  said <- character()
  once <- function(restart) {
    function(condition) {
      if (conditionMessage(condition) %in% said) {
        invokeRestart(restart)
      }
      said <<- c(said, conditionMessage(condition))
    }
  }
  withCallingHandlers(
    expr, circembed_warning = once("muffleWarning"),
    circembed_message = once("muffleMessage")
  )
}

#' Say what was done with the user's input
#' @param ... Strings, pasted into the message.
#' @noRd
inform <- function(...) {
  message(structure(
    list(message = paste0(..., "\n"), call = NULL),
    class = c("circembed_message", "message", "condition")
  ))
}

#' The call by which the user last entered the package, or `NULL`
#' @noRd
users_call <- function() {
  namespace <- topenv()
  parents <- sys.parents()
  home <- lapply(seq_along(parents), function(i) environment(sys.function(i)))
  for (i in rev(seq_along(parents))) {
    # C calls abort() as if from nowhere.
    is_ours <- identical(home[[i]], namespace) &&
      !identical(sys.function(i), abort)
    if (is_ours && !identical(caller_home(i, parents, home), namespace)) {
      call <- sys.call(i)
      generic <- get0(".Generic", sys.frame(i), inherits = FALSE)
      if (!is.null(generic)) {
        call[[1]] <- as.name(generic)
      }
      attr(call, "srcref") <- NULL
      return(call)
    }
  }
}

#' The namespace of a frame's caller, past helpers such as lapply(), or `NULL`
#' @param i Integer: the frame.
#' @param parents Integer vector: each frame's parent, or 0 for the top level.
#' @param home List: the environment of each frame's function.
#' @noRd
caller_home <- function(i, parents, home) {
  # A frame whose caller has returned is given as its own parent.
  while (parents[i] > 0 && parents[i] < i) {
    i <- parents[i]
    top <- topenv(home[[i]] %||% baseenv())
    if (!environmentName(top) %in% c("base", "methods")) {
      return(top)
    }
  }
}

#' Refuse an argument, naming it, its bound and its value
#' @param name,expected Strings: the argument, and what it must be.
#' @param value Any R object: what was given.
#' @noRd
abort_argument <- function(name, expected, value) {
  abort_about(name, "must be ", expected, ", not ", describe(value), ".")
}

#' Refuse some rows of the user's data, if there are any, and name them
#' @param rows Integer vector.
#' @param before,after Strings: the message around "rows 1, 5 and 3 more".
#' @param kind String, as for abort().
#' @param noun String: what to call a row.
#' @noRd
abort_rows <- function(rows, before, after = ".", kind = "data", noun = "row") {
  if (length(rows) > 0) {
    abort(
      kind, before, format_rows(rows, noun), after,
      data = list(rows = unname(rows))
    )
  }
}

#' Some rows, as "rows 1, 5 and 3 more"
#' @inheritParams abort_rows
#' @noRd
format_rows <- function(rows, noun = "row") {
  paste0(
    noun, if (length(rows) == 1) " " else "s ", toString(utils::head(rows, 6)),
    if (length(rows) > 6) paste(" and", length(rows) - 6, "more")
  )
}

#' Run a user's function, turning its errors into ours
#' @param name String: what to call the function in a message.
#' @param expr Expression that calls it.
#' @noRd
with_user_errors <- function(name, expr) {
  withCallingHandlers(expr, error = function(e) {
    if (!inherits(e, "circembed_error")) {
      abort(
        "function", name, " failed: ", conditionMessage(e),
        data = list(parent = e)
      )
    }
  })
}

#' Check that a suggested package is there
#' @param package String.
#' @noRd
check_installed <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "package", "This needs the package ", package,
      ": run install.packages(\"", package, "\")."
    )
  }
}

#' Refuse a method for what it needs
#' @param name String: the method.
#' @param ... Strings, pasted after the word "needs".
#' @param data List: further fields of the condition.
#' @noRd
abort_method <- function(name, ..., data = list()) {
  abort("method", "Method \"", name, "\" needs ", ..., data = data)
}

#' Signal an error about one argument, whose name starts the message
#' @param name String: the argument.
#' @param ... Strings, pasted after it.
#' @param kind String: the class, as for abort().
#' @noRd
abort_about <- function(name, ..., kind = "argument") {
  abort(kind, "`", name, "` ", ..., data = list(argument = name))
}
