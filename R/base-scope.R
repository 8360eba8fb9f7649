# What a user's formula or function needs from its environment. A sampler keeps
# that and no more, as a frame may hold gigabytes beside it.

#' The free names in a function: its `variables` and its `functions`
#' @param f Function.
#' @noRd
free_names <- function(f) {
  suppressWarnings(codetools::findGlobals(f, merge = FALSE))
}

#' The names of the values that some code reads, in its own order
#' @param code A call, a name, a constant or `NULL`.
#' @noRd
value_names <- function(code) {
  names <- all.vars(code)
  if (!any(c("$", "@", "::", "function") %in% all.names(code))) {
    return(names)
  }
  intersect(names, free_names(as.function(list(code)))$variables)
}

# Code that uses one of these may need names that it does not show.
reflective_names <- c(
  "~", "<<-", "...", "assign", "do.call", "environment", "eval", "evalq",
  "exists", "get", "get0", "local", "match.fun", "mget", "parent.env",
  "parent.frame", "sys.function", "UseMethod", "with"
)

#' A function, or the terms of a formula, with only what it needs around it
#'
#' Each frame that it can see is replaced by a copy that has those names alone.
#' Terms take what they need from the workspace too, as they are evaluated again
#' for new places and must then mean the same.
#' @param x A function or a `terms` object.
#' @param supplied Character vector: names that the data will supply.
#' @noRd
detached <- function(x, supplied = NULL) {
  frames <- list2env(list(workspace = !is.function(x), old = list()))
  with_needs(x, frames, supplied)
}

#' One function or `terms` object, moved to the copy of its frame
#' @inheritParams detached
#' @param frames Environment: the `old` frames, their `new` copies, and whether
#'   the `workspace` is one of them.
#' @noRd
with_needs <- function(x, frames, supplied = NULL) {
  home <- environment(x)
  if (is.null(home) || isS4(x) || !is_copied(home, frames)) {
    return(x)
  }
  f <- if (is.function(x)) x else as.function(list(attr(x, "predvars")))
  shown <- setdiff(all.names(body(f)), names(formals(f)))
  if (any(shown %in% reflective_names)) {
    return(x)
  }
  used <- free_names(f)
  lapply(setdiff(used$variables, supplied), copy_name, home, "any", frames)
  lapply(used$functions, copy_name, home, "function", frames)
  `environment<-`(x, frame_copy(home, frames))
}

#' Copy what a name stands for, if a frame holds it
#' @param name,mode Strings, as for [get()].
#' @param home Environment: where the search starts.
#' @inheritParams with_needs
#' @noRd
copy_name <- function(name, home, mode, frames) {
  # An argument that was left out has no value, and is not needed.
  value <- tryCatch(list(get0(name, home, mode)), error = function(e) NULL)
  owner <- if (is.null(value)) emptyenv() else name_owner(name, home, mode)
  copy <- if (is_copied(owner, frames)) frame_copy(owner, frames)
  if (!is.null(copy) && !exists(name, copy, inherits = FALSE)) {
    # A function that calls itself must find its name taken.
    copy[[name]] <- value[[1]]
    if (is.function(value[[1]])) {
      copy[[name]] <- with_needs(value[[1]], frames)
    }
  }
}

#' The copy of a frame, which starts empty
#' @param scope Environment.
#' @inheritParams with_needs
#' @noRd
frame_copy <- function(scope, frames) {
  i <- Position(function(old) identical(old, scope), frames$old)
  if (!is.na(i)) {
    return(frames$new[[i]])
  }
  if (!is_copied(scope, frames)) {
    return(scope)
  }
  copy <- new.env(parent = scope)
  if (!identical(scope, globalenv())) {
    parent.env(copy) <- frame_copy(parent.env(scope), frames)
  }
  frames$old <- c(frames$old, scope)
  frames$new <- c(frames$new, copy)
  copy
}

#' Is an environment one of the user's frames?
#' @inheritParams frame_copy
#' @noRd
is_copied <- function(scope, frames) {
  if (identical(scope, globalenv())) {
    return(frames$workspace)
  }
  !is_package_scope(scope) && !startsWith(environmentName(scope), "package:")
}

#' The environment in which a name is found, or the empty one
#' @param name,mode Strings, as for [get()].
#' @param scope Environment: where the search starts.
#' @noRd
name_owner <- function(name, scope, mode = "any") {
  while (!identical(scope, emptyenv()) &&
    !exists(name, scope, mode = mode, inherits = FALSE)) {
    scope <- parent.env(scope)
  }
  scope
}

#' Is this an environment that every process has, or one with nothing in it?
#' @param scope Environment.
#' @noRd
is_package_scope <- function(scope) {
  isNamespace(scope) || identical(scope, baseenv()) ||
    identical(scope, emptyenv()) ||
    startsWith(environmentName(scope), "imports:")
}
