# Working through many fields, a batch at a time.

#' A job: what a worker needs to draw fields and to call the user's function.
#' Each kind of work adds its own settings.
#' @param sampler A `field_sampler`.
#' @param source List, from new_source().
#' @param f `NULL`, or the user's function.
#' @param extra List: its further arguments.
#' @noRd
new_ensemble_job <- function(sampler, source, f, extra = list()) {
  list(sampler = sampler, source = source, user = list(f = f, extra = extra))
}

# A batch holds this many values, or two fields.
batch_values <- 2^22

# Small batches let progress show, where the user's function is slow. So a run
# is cut into this many, unless they would have fewer fields than this.
progress_batches <- c(count = 64, fewest_fields = 16)

#' Fold a function over some consecutive fields, a batch at a time
#' @param job List, from new_ensemble_job().
#' @param first,last Integers.
#' @param state Any R object: the start.
#' @param update Function of the state, a `random_field`, and how many fields
#'   came before it.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
fold_batches <- function(job, first, last, state, update, progress) {
  count <- last - first + 1
  for_memory <- max(2, batch_values %/% field_size(job$sampler$where))
  for_progress <- max(
    progress_batches[["fewest_fields"]],
    ceiling(count / progress_batches[["count"]])
  )
  batch <- min(for_memory, for_progress)
  for (before in seq(first - 1, last - 1, by = batch)) {
    source <- list(key = job$source$key, first = before + 1)
    fields <- draw_fields(job$sampler, source, min(batch, last - before))
    state <- update(state, fields, before)
    if (!is.null(progress)) {
      progress((before - first + 1) / count)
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
