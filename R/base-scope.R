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

#' May a function need names that it does not show?
#' @param f Function.
#' @noRd
is_reflective <- function(f) {
  shown <- setdiff(all.names(body(f)), names(formals(f)))
  any(shown %in% reflective_names)
}

#' Can a function or formula be given an environment of its own?
#' @param f Function: `x` itself, or one that evaluates its variables.
#' @inheritParams detached
#' @noRd
can_detach <- function(x, f, workspace) {
  home <- environment(x)
  in_users_frame <- !is.null(home) && is_copied(home, workspace)
  in_users_frame && !isS4(x) && !is_reflective(f)
}

#' A function, or the terms of a formula, with only what it needs around it
#'
#' Terms take what they need from the workspace too, as they are evaluated again
#' for new places and must then mean the same.
#' @param x A function or a `terms` object.
#' @param supplied Character vector: names that the data will supply.
#' @param workspace Logical: is the workspace copied from?
#' @param callers List of the `old` and `new` forms of what led here, which a
#'   function may call in turn.
#' @noRd
detached <- function(x, supplied = NULL, workspace = !is.function(x),
                     callers = list()) {
  home <- environment(x)
  f <- if (is.function(x)) x else as.function(list(attr(x, "predvars")))
  for (caller in callers) {
    if (identical(caller$old, x)) {
      return(caller$new)
    }
  }
  if (!can_detach(x, f, workspace)) {
    return(x)
  }
  # A name may stand for both a function and a value.
  functions <- new.env(parent = topenv(home))
  new <- x
  environment(new) <- new.env(parent = functions)
  callers <- c(callers, list(list(old = x, new = new)))
  copy <- function(name, mode, to) {
    value <- users_value(name, home, mode, workspace)
    if (is.function(value[[1]])) {
      value[[1]] <- detached(value[[1]], NULL, workspace, callers)
    }
    list2env(as.list(value), to)
  }
  used <- free_names(f)
  lapply(setdiff(used$variables, supplied), copy, "any", environment(new))
  lapply(used$functions, copy, "function", functions)
  new
}

#' What a name stands for in the user's frames, in a named list; or `NULL`
#' @param name,mode Strings, as for [get()].
#' @param home Environment: where the search starts.
#' @inheritParams detached
#' @noRd
users_value <- function(name, home, mode, workspace) {
  # An argument that was left out has no value, and is not needed.
  tryCatch(error = function(e) NULL, {
    owner <- name_owner(name, home, mode)
    if (is_copied(owner, workspace)) {
      stats::setNames(list(get(name, owner, mode = mode)), name)
    }
  })
}

#' Is an environment one of the user's frames?
#' @param scope Environment.
#' @inheritParams detached
#' @noRd
is_copied <- function(scope, workspace) {
  (workspace || !identical(scope, globalenv())) && !is_package_scope(scope) &&
    !startsWith(environmentName(scope), "package:")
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
