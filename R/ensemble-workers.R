# Sharing fields among the workers of the user's future plan. Each worker gets
# one run of consecutive fields, so the sampler is sent to it once.

#' The workers of the user's future plan, or 0 if there is none
#' @noRd
planned_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(0)
  }
  min(future::nbrOfWorkers(), most_workers)
}

# A plan for a batch queue has no limit of its own.
most_workers <- 256

#' Do some tasks in runs, here or on futures
#' @param tasks Integer: how many.
#' @param work Function of `job`, the first and last task of a run, and a
#'   function from new_progress() or `NULL`.
#' @param job List. The user's functions and their arguments are in its `user`.
#' @return A list with the result of each run, in order.
#' @noRd
share_tasks <- function(tasks, work, job) {
  progress <- new_progress("Drawing fields")
  workers <- min(planned_workers(), tasks)
  if (workers == 0) {
    return(if (tasks > 0) list(work(job, 1, tasks, progress)))
  }
  needs <- list2env(list(globals = list(), seen = list(globalenv())))
  add_needs(job$user, needs)
  job$sampler <- unclass(job$sampler)[c("tree", "where", "mean", "anchored")]
  ends <- round(tasks * (0:workers) / workers)
  carried <- options()[intersect(worker_options, names(options()))]
  futures <- lapply(seq_len(workers), function(i) {
    run <- list(
      work = work, job = job, first = ends[i] + 1, last = ends[i + 1],
      options = c(carried, circembed.threads = 1)
    )
    # These two names share the worker's workspace with the user's own.
    own <- list(.circembed_run = run, .circembed_worker = on_worker)
    future::future(
      quote(.circembed_worker(.circembed_run)),
      substitute = FALSE, globals = c(needs$globals, own),
      packages = needs$packages, seed = NULL
    )
  })
  lapply(seq_len(workers), function(i) {
    progress((i - 1) / workers)
    withCallingHandlers(
      future::value(futures[[i]]),
      circembed_error_function = function(e) advise_wrapping(e, needs$pointers)
    )
  })
}

#' Say why a user's function failed on a worker, if it uses objects of terra
#' @param error A condition.
#' @param classes `NULL`, or a character vector: the classes of such objects.
#' @noRd
advise_wrapping <- function(error, classes) {
  if (length(classes) > 0 && grepl("pointer|symbol address", error$message)) {
    abort(
      "function", error$message, "\nA ", classes[1], " cannot be sent to a ",
      "worker. Give the function terra::wrap() of it, and call ",
      "terra::unwrap() on that inside.",
      data = list(parent = error)
    )
  }
}

worker_options <- c("circembed.memory", "circembed.simd")

#' Do one run, under its options
#' @param run List, as in share_tasks().
#' @noRd
on_worker <- function(run) {
  saved <- options(run$options)
  on.exit(options(saved))
  run$work(run$job, run$first, run$last, NULL)
}

#' Add the globals and attached packages that an object's functions use
#'
#' A function takes its own environments to a worker, but not the workspace.
#' future's own search flattens them all into one, where a local name hides a
#' global one.
#' @param x Any R object: functions and formulas are found at any depth in it.
#' @param needs Environment: `globals`, `packages`, the objects `seen`, and the
#'   classes of terra's among them, which are `pointers`.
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
