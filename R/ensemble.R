#' Work through many fields in constant memory
#'
#' `field_apply()` calls a function on each field. `field_summary()` keeps a
#' running mean, variance and probability of exceedance at each place. Both hold
#' only a few fields at a time, the same fields that `simulate()` gives for the
#' same seed.
#'
#' If you have set a plan with [future::plan()], the work is shared among its
#' workers, each with one thread. Results do not depend on the plan, even if
#' `FUN` uses random numbers: R's generator is seeded for each field.
#'
#' @param sampler An object of class `field_sampler`.
#' @param nsim Whole number: how many fields.
#' @param seed `NULL`, or a whole number, as in [simulate.field_sampler()].
#' @param FUN Function of one field, a [random_field] with `nsim` 1, and of
#'   `...`.
#' @param ... Further arguments for `FUN`.
#' @param threshold `NULL`, or a numeric vector: the levels whose probability of
#'   being exceeded is wanted.
#' @param transform `NULL`, or a vectorised function, such as `exp`, that is
#'   applied to the values before they are summarised.
#' @return `field_apply()` returns a list of `nsim` results. `field_summary()`
#'   returns a list of class `field_summary` with `nsim`, `threshold`, and the
#'   [random_field] objects `mean`, `variance` and `exceedance`, which has a
#'   layer per threshold. It has `print()`, `plot()` and `as.data.frame()`
#'   methods.
#' @examples
#' sampler <- field_sampler(cov_exponential(scale = 8), field_grid(c(64, 64)))
#' unlist(field_apply(sampler, 5, max, seed = 1))
#'
#' maps <- field_summary(sampler, 200, threshold = 1.5, seed = 1)
#' maps
#' plot(maps)
#' @export
field_apply <- function(sampler, nsim, FUN, ..., # nolint: object_name.
                        seed = NULL) {
  check_sampler(sampler)
  nsim <- check_count(nsim, "nsim", lower = 0)
  if (missing(FUN) || !(is.function(FUN) || is.character(FUN))) {
    abort_argument("FUN", "a function", if (!missing(FUN)) FUN)
  }
  f <- with_user_errors("Finding `FUN`", match.fun(FUN))
  check_memory(64 * nsim, paste("A list of", nsim, "results"))
  job <- list(sampler = sampler, source = new_source(seed), extra = list(...))
  reduce_chunks(nsim, apply_chunk, job, f, c) %||% list()
}

#' The results of a function for some consecutive fields
#' @param job List with `sampler`, `source` and `extra` arguments.
#' @param f Function.
#' @param first,count Whole numbers.
#' @noRd
apply_chunk <- function(job, f, first, count) {
  call_f <- function(field) {
    do.call(function(...) f(field, ...), job$extra, quote = TRUE)
  }
  base <- sum(job$source$key[1:2] * c(1, 65536)) + first
  fold_batches(job, first, count, list(), function(results, fields, before) {
    c(results, lapply(seq_len(field_count(fields)), function(i) {
      field <- new_field(field_columns(fields, i), job$sampler$where)
      with_seed(
        (base + before + i) %% .Machine$integer.max,
        with_user_errors("`FUN`", call_f(field)),
        kind = "Mersenne-Twister"
      )
    }))
  })
}

#' Fold a function over some consecutive fields, a batch at a time
#' @param job List with `sampler` and `source`.
#' @param first,count Whole numbers.
#' @param state Any R object: the start.
#' @param update Function of the state, a `random_field`, and how many fields
#'   came before it.
#' @noRd
fold_batches <- function(job, first, count, state, update) {
  batch <- max(2, 2^22 %/% prod(place_dim(job$sampler$where)))
  for (before in seq(0, count - 1, by = batch)) {
    source <- list(key = job$source$key, first = first + before)
    fields <- draw_fields(job$sampler, source, min(batch, count - before))
    state <- update(state, fields, before)
  }
  state
}

#' Work on chunks of fields, here or on futures, and combine them in order
#'
#' The chunks depend on `nsim` alone, so sums round the same way under any plan.
#' @param nsim Whole number.
#' @param work Function of `job`, `f`, the first field and their count.
#' @param job List.
#' @param f `NULL`, or the user's function, whose globals futures must find.
#' @param combine Function of two results.
#' @noRd
reduce_chunks <- function(nsim, work, job, f, combine) {
  size <- max(ceiling(nsim / 64), min(16, ceiling(nsim / 4)), 1)
  firsts <- size * seq_len(ceiling(nsim / size)) - size + 1
  workers <- planned_workers()
  start <- function(first) {
    count <- min(size, nsim - first + 1)
    if (workers == 0) {
      return(work(job, f, first, count))
    }
    future::future(on_worker(work, job, f, first, count), seed = NULL)
  }
  progress <- new_progress("Drawing fields")
  running <- lapply(utils::head(firsts, workers), start)
  result <- NULL
  for (i in seq_along(firsts)) {
    piece <- if (workers == 0) start(firsts[i]) else future::value(running[[1]])
    if (workers > 0) {
      following <- firsts[seq_along(firsts) == i + workers]
      running <- c(running[-1], lapply(following, start))
    }
    result <- if (i == 1) piece else combine(result, piece)
    progress(i / length(firsts))
  }
  result
}

#' The workers of the user's future plan, or 0 if there is none
#' @noRd
planned_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(0)
  }
  min(future::nbrOfWorkers(), 64)
}

#' Do some work with one thread
#' @param work Function.
#' @param ... Its arguments.
#' @noRd
on_worker <- function(work, ...) {
  saved <- options(circembed.threads = 1)
  on.exit(options(saved))
  work(...)
}

#' @rdname field_apply
#' @export
field_summary <- function(sampler, nsim, threshold = NULL, transform = NULL,
                          seed = NULL) {
  check_sampler(sampler)
  nsim <- check_count(nsim, "nsim", lower = 2)
  threshold <- check_number(
    threshold %||% numeric(), "threshold",
    lengths = length(threshold)
  )
  if (!is.null(transform) && !is.function(transform)) {
    abort_argument("transform", "NULL or a function", transform)
  }
  places <- sampler$where
  check_draw_memory(sampler, 5 * (2 + length(threshold)))
  job <- list(
    sampler = sampler, source = new_source(seed), threshold = threshold
  )
  total <- reduce_chunks(nsim, summarise_chunk, job, transform, pool_moments)
  state <- total$state[unmasked(places), , drop = FALSE]
  new_object(
    "field_summary",
    nsim = nsim, threshold = threshold,
    mean = named_field(state[, 1], places, "mean"),
    variance = named_field(state[, 2] / (nsim - 1), places, "variance"),
    exceedance = if (length(threshold) > 0) {
      labels <- paste0("P(> ", format_number(threshold, 6), ")")
      named_field(state[, -(1:2)] / nsim, places, labels)
    }
  )
}

#' The `count` and `state` of some consecutive fields; see src/moments.h
#' @param job List with `sampler`, `source` and `threshold`.
#' @param f `NULL`, or a function that transforms the values.
#' @param first,count Whole numbers.
#' @noRd
summarise_chunk <- function(job, f, first, count) {
  size <- prod(place_dim(job$sampler$where))
  empty <- numeric(size * (2 + length(job$threshold)))
  add <- function(state, fields, before) {
    .Call(C_moments, request(
      fields = if (is.null(f)) fields else transform_fields(f, fields),
      state = state, places = size, seen = before, thresholds = job$threshold
    ))
  }
  state <- fold_batches(job, first, count, empty, add)
  dim(state) <- c(size, length(state) / size)
  list(count = count, state = state)
}

#' Apply the user's transform, and check what it returns
#' @param f Function.
#' @param fields A `random_field`.
#' @noRd
transform_fields <- function(f, fields) {
  values <- with_user_errors("`transform`", f(as.vector(fields)))
  if (!(is.numeric(values) || is.logical(values)) ||
    length(values) != length(fields) ||
    !all(is.finite(values) | is.na(fields))) {
    abort(
      "function", "`transform` must return one finite number for each value."
    )
  }
  as.double(values)
}

#' The moments of two sets of fields together
#' @param a,b Lists, from summarise_chunk().
#' @noRd
pool_moments <- function(a, b) {
  count <- a$count + b$count
  gap <- b$state[, 1] - a$state[, 1]
  state <- a$state + b$state
  state[, 1] <- a$state[, 1] + gap * b$count / count
  state[, 2] <- state[, 2] + gap^2 * a$count * b$count / count
  list(count = count, state = state)
}

#' All the maps of a summary, as the layers of one field
#' @param x A `field_summary`.
#' @noRd
summary_layers <- function(x) {
  maps <- Filter(Negate(is.null), x[c("mean", "variance", "exceedance")])
  columns <- do.call(cbind, lapply(maps, field_columns))
  places <- field_places(x$mean)
  named_field(columns[unmasked(places), ], places, colnames(columns))
}

#' @export
print.field_summary <- function(x, ...) {
  cat(
    "<field_summary> of ", format_size(x$nsim), " fields on ",
    format(field_places(x$mean)), "\n",
    sep = ""
  )
  print(summary(summary_layers(x)), digits = 4)
  invisible(x)
}

#' @export
as.data.frame.field_summary <- function(x, ...) {
  as.data.frame(summary_layers(x))
}
