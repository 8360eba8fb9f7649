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
  check_memory(least_result_bytes * nsim, paste("A list of", nsim, "results"))
  job <- new_ensemble_job(sampler, new_source(seed), f, list(...))
  job$stream_key <- if (is.null(seed)) {
    job$source$key
  } else {
    with_seed(seed, new_key(), "Mersenne-Twister")
  }
  runs <- share_tasks(nsim, apply_to_run, job)
  if (is.null(runs)) list() else do.call(c, runs)
}

# Even one number takes this much in a list.
least_result_bytes <- 64

#' The results of the user's function for some consecutive fields
#' @param job List, from new_ensemble_job(), with the `stream_key` of the user's
#'   random numbers.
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
  normals <- draw_tree(white_part(lecuyer_words), source, count)
  # Uniform on the positive integers that R can hold.
  words <- as.integer(1 + (2^31 - 2) * stats::pnorm(normals))
  rbind(lecuyer_code, matrix(words, lecuyer_words), deparse.level = 0)
}

# L'Ecuyer-CMRG, with normals by inversion and sampling by rejection.
lecuyer_code <- 10407L

# The integers in that generator's state.
lecuyer_words <- 6
