#' Work through many fields in constant memory
#'
#' `field_apply()` calls a function on each field. `field_summary()` keeps a
#' running mean, variance and probability of exceedance at each place. Both hold
#' only a few fields at a time, the same fields that `simulate()` gives for the
#' same seed.
#'
#' If you have set a plan with [future::plan()], the work is shared among its
#' workers, each with one thread. A worker is sent the sampler once, with the
#' variables and packages that your functions use. Results do not depend on the
#' plan, even if `FUN` uses random numbers: each field has its own stream of R's
#' L'Ecuyer-CMRG generator, whatever [RNGkind()] is.
#'
#' @param sampler An object of class `field_sampler`.
#' @param nsim Integer: how many fields.
#' @param seed `NULL`, or an integer, as in [simulate.field_sampler()].
#' @param FUN Function of one field, a [random_field] with `nsim` 1, and of
#'   `...`.
#' @param ... Further arguments for `FUN`.
#' @param threshold `NULL`, or a numeric vector: the levels whose probability of
#'   being exceeded is wanted.
#' @param transform `NULL`, or a vectorised function, such as `exp`, that is
#'   applied to the values before they are summarised.
#' @param probs `NULL`, or a numeric vector from 0 to 1: the quantiles to map.
#'   They take two more passes over the same fields.
#' @return `field_apply()` returns a list of `nsim` results. `field_summary()`
#'   returns a list of class `field_summary` with `nsim`, `threshold`, and the
#'   [random_field] objects `mean`, `variance` and `exceedance`, which has a
#'   layer per threshold. With `probs` it has `quantile`, with a layer for each,
#'   and `quantile_error`: the most by which any differs from [quantile()] of
#'   the same fields, in standard deviations at its place. It has `print()`,
#'   `plot()` and `as.data.frame()` methods.
#' @examples
#' sampler <- field_sampler(cov_exponential(scale = 8), field_grid(c(64, 64)))
#' unlist(field_apply(sampler, 5, max, seed = 1))
#'
#' maps <- field_summary(sampler, 200, threshold = 1.5, seed = 1, probs = 0.9)
#' maps
#' plot(maps)
#' @export
field_apply <- function(sampler, nsim, FUN, ..., # nolint: object_name.
                        seed = NULL) {
  sampler <- check_sampler(sampler)
  nsim <- check_count(nsim, "nsim", lower = 0)
  if (!(is.function(check_given(FUN, "FUN")) || is.character(FUN))) {
    abort_argument("FUN", "a function", FUN)
  }
  f <- with_user_errors("Finding `FUN`", match.fun(FUN))
  check_memory(64 * nsim, paste("A list of", nsim, "results"))
  source <- new_source(seed)
  job <- list(
    sampler = sampler, source = source, user = list(f = f, extra = list(...)),
    stream_key = if (is.null(seed)) source$key else with_seed(
      seed, new_key(), "Mersenne-Twister"
    )
  )
  do.call(c, share_tasks(nsim, apply_to_run, job) %||% list(list()))
}

#' The results of the user's function for some consecutive fields
#' @param job List with `sampler`, `source`, `stream_key` and `user`.
#' @param first,last Integers.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
apply_to_run <- function(job, first, last, progress) {
  f <- job$user$f
  call_f <- function(field) {
    do.call(function(...) f(field, ...), job$user$extra, quote = TRUE)
  }
  apply_to_batch <- function(results, fields, before) {
    seeds <- stream_seeds(job$stream_key, before + 1, field_count(fields))
    c(results, list(lapply(seq_len(field_count(fields)), function(i) {
      field <- new_field(field_columns(fields, i), job$sampler$where)
      with_random_state(seeds[, i], with_user_errors("`FUN`", call_f(field)))
    })))
  }
  do.call(c, fold_batches(job, first, last, list(), apply_to_batch, progress))
}

#' A value of `.Random.seed` for each of some fields, in columns
#'
#' Each is a random start in a period of 2^191, so their streams never meet.
#' @param key Integer vector, from new_key().
#' @param first,count Integers.
#' @noRd
stream_seeds <- function(key, first, count) {
  # Another key than the fields', so that these are not their normals.
  source <- list(key = 65537L - key, first = first)
  normals <- draw_tree(white_part(6), source, count)
  words <- as.integer(1 + (2^31 - 2) * stats::pnorm(normals))
  rbind(lecuyer_code, matrix(words, 6), deparse.level = 0)
}

# L'Ecuyer-CMRG, with normals by inversion and sampling by rejection.
lecuyer_code <- 10407L

# A batch holds this many values, or two fields.
batch_values <- 2^22

#' Fold a function over some consecutive fields, a batch at a time
#' @param job List with `sampler` and `source`.
#' @param first,last Integers.
#' @param state Any R object: the start.
#' @param update Function of the state, a `random_field`, and how many fields
#'   came before it.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
fold_batches <- function(job, first, last, state, update, progress) {
  batch <- max(2, batch_values %/% field_size(job$sampler$where))
  # Small batches let progress show, where the user's function is slow.
  batch <- min(batch, max(16, ceiling((last - first + 1) / 64)))
  for (before in seq(first - 1, last - 1, by = batch)) {
    source <- list(key = job$source$key, first = before + 1)
    fields <- draw_fields(job$sampler, source, min(batch, last - before))
    state <- update(state, fields, before)
    if (!is.null(progress)) {
      progress((before - first + 1) / (last - first + 1))
    }
  }
  state
}

#' Apply the user's transform, and check what it returns
#' @param f `NULL`, or a function.
#' @param fields A `random_field`.
#' @noRd
transform_fields <- function(f, fields) {
  if (is.null(f)) {
    return(fields)
  }
  values <- with_user_errors("`transform`", f(as.vector(fields)))
  if (!(is.numeric(values) || is.logical(values)) ||
    length(values) != length(fields) ||
    !all(is.finite(values) | is.na(as.vector(fields)))) {
    abort(
      "function", "`transform` must return one finite number for each value."
    )
  }
  as.double(values)
}
