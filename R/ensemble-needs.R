# What a user's function needs of the session, to run on a worker.

#' An empty record of what a worker needs, for add_needs() to fill
#' @return An environment with the named list of `globals`, the names of the
#'   `packages`, the objects `seen` so far, and the classes of terra's among
#'   them, which are `pointers`.
#' @noRd
new_worker_needs <- function() {
  list2env(list(
    globals = list(), packages = NULL, seen = list(globalenv()), pointers = NULL
  ))
}

#' Add the globals and attached packages that an object's functions use
#'
#' A function takes its own environments to a worker, but not the workspace.
#' future's own search flattens them all into one, where a local name hides a
#' global one.
#' @param x Any R object: functions and formulas are found at any depth in it.
#' @param needs Environment, from new_worker_needs().
#' @noRd
add_needs <- function(x, needs) {
  if (grepl("^Spat[A-Z]", class(x)[1])) {
    needs$pointers <- c(needs$pointers, class(x))
  }
  if (is.list(x)) {
    lapply(Filter(Negate(is.atomic), unclass(x)), add_needs, needs)
  }
  home <- if (is.environment(x)) x else if (!is.null(x)) environment(x)
  if (is.null(home) || is_package_scope(home) ||
    any(vapply(needs$seen, identical, NA, x))) {
    return()
  }
  needs$seen <- c(needs$seen, list(x))
  for (name in used_names(x)) {
    owner <- name_owner(name, home)
    attached <- grep("^package:", environmentName(owner), value = TRUE)
    needs$packages <- union(needs$packages, sub("package:", "", attached))
    value <- users_value(name, home, "any", workspace = TRUE)
    if (identical(owner, name_owner(name, globalenv()))) {
      needs$globals[names(value)] <- value
    }
    add_needs(value, needs)
  }
}

#' The names that a function or formula uses, or that an environment holds
#' @param x Function, formula or environment.
#' @noRd
used_names <- function(x) {
  if (is.environment(x)) {
    return(ls(x, all.names = TRUE))
  }
  if (!is.function(x)) {
    return(all.names(x))
  }
  setdiff(globals::findGlobals(x, dotdotdot = "ignore"), "...")
}
