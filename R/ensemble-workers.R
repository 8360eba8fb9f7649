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
#' @param job List, from new_ensemble_job().
#' @return A list with the result of each run, in order; `NULL` if there are no
#'   tasks.
#' @noRd
share_tasks <- function(tasks, work, job) {
  progress <- new_progress("Drawing fields")
  workers <- min(planned_workers(), tasks)
  if (workers == 0) {
    return(if (tasks > 0) list(work(job, 1, tasks, progress)))
  }
  needs <- new_worker_needs()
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
    ours <- list(.circembed_run = run, .circembed_worker = on_worker)
    future::future(
      quote(.circembed_worker(.circembed_run)),
      substitute = FALSE, globals = c(needs$globals, ours),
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

# The options that a worker takes over from the user's session.
worker_options <- c("circembed.memory", "circembed.simd")

#' Do one run, under its options
#' @param run List, as in share_tasks().
#' @noRd
on_worker <- function(run) {
  saved <- options(run$options)
  on.exit(options(saved))
  run$work(run$job, run$first, run$last, NULL)
}
