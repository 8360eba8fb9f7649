#' @rdname field_apply
#' @export
field_summary <- function(sampler, nsim, threshold = NULL, transform = NULL,
                          seed = NULL, probs = NULL) {
  sampler <- check_sampler(sampler)
  nsim <- check_count(nsim, "nsim", lower = 2)
  threshold <- check_number(
    threshold %||% numeric(), "threshold",
    lengths = length(threshold)
  )
  if (!is.null(transform) && !is.function(transform)) {
    abort_argument("transform", "NULL or a function", transform)
  }
  probs <- check_number(
    probs %||% numeric(), "probs", 0, 1, lengths = length(probs)
  )
  places <- sampler$where
  check_draw_memory(places, summary_footprint(places, threshold, probs))
  job <- new_ensemble_job(sampler, new_source(seed), transform)
  job$threshold <- threshold
  job$nsim <- nsim
  job$leaf <- ceiling(nsim / most_leaves)
  runs <- share_tasks(ceiling(nsim / job$leaf), summarise_run, job)
  subtrees <- Reduce(push_subtree, do.call(c, runs), list())
  state <- Reduce(pool_moments, subtrees, right = TRUE)$state
  # Its columns are the mean, the sum of squared deviations, and the number of
  # fields above each threshold.
  state <- matrix(state, field_size(places))
  quantiles <- if (length(probs) > 0) {
    field_quantiles(job, probs, mean = state[, 1], squares = state[, 2])
  }
  state <- state[unmasked_values(places), , drop = FALSE]
  new_object(
    "field_summary",
    nsim = nsim, threshold = threshold,
    mean = named_field(state[, 1], places, "mean"),
    variance = named_field(state[, 2] / (nsim - 1), places, "variance"),
    exceedance = if (length(threshold) > 0) {
      labels <- paste0("P(> ", format_number(threshold, 6), ")")
      named_field(state[, -(1:2)] / nsim, places, labels)
    },
    probs = probs, quantile_error = quantiles$error,
    quantile = if (length(probs) > 0) {
      labels <- paste0(format_number(100 * probs, 6), "%")
      named_field(quantiles$values[unmasked_values(places), ], places, labels)
    }
  )
}

#' How many fields would take as much memory as a summary does
#' @param places A `field_grid` or `field_points`.
#' @param threshold,probs Double vectors.
#' @noRd
summary_footprint <- function(places, threshold, probs) {
  # A state for each level of the tree of leaves, and a few that are in use.
  states <- 3 + log2(most_leaves)
  per_state <- 2 + length(threshold)
  # The counts in each bin, and some vectors for the limits of the bins.
  per_quantile <- bin_count(places, probs) + 8
  ceiling(states * per_state + length(probs) * per_quantile)
}

# Sums must round the same way under any plan. So fields are added up in leaves
# that depend on `nsim` alone, and leaves are pooled along one binary tree,
# whoever holds them. This many leaves can keep as many workers busy.
most_leaves <- 64

#' A subtree: the moments of the fields in some consecutive leaves
#' @param before,leaves Numbers: the leaves before it, and in it.
#' @param count Number of fields in it.
#' @param state Double vector: their moments; see src/summary/moments.h.
#' @param places Number of values in a field.
#' @noRd
new_subtree <- function(before, leaves, count, state, places) {
  list(
    before = before, leaves = leaves, count = count, state = state,
    places = places
  )
}

#' The whole subtrees that some consecutive leaves make, in a list
#' @param job List, from new_ensemble_job(), with the `threshold`, `nsim`, and
#'   the number of fields in a `leaf`.
#' @param first,last Integers: leaves.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
summarise_run <- function(job, first, last, progress) {
  size <- field_size(job$sampler$where)
  # `done` has the finished `subtrees`, and the state of any leaf that is
  # still `open`.
  add_batch <- function(done, fields, before) {
    end <- before + field_count(fields)
    fields <- transform_fields(job$user$f, fields)
    at <- before
    while (at < end) {
      leaf <- at %/% job$leaf
      leaf_end <- min((leaf + 1) * job$leaf, job$nsim)
      count <- min(leaf_end, end) - at
      done$open <- .Call(C_moments, list(
        fields = fields, skip = at - before, count = count, state = done$open,
        places = size, seen = at %% job$leaf, thresholds = job$threshold
      ))
      at <- at + count
      if (at == leaf_end) {
        finished <- new_subtree(
          before = leaf, leaves = 1, count = at - leaf * job$leaf,
          state = done$open, places = size
        )
        done <- list(subtrees = push_subtree(done$subtrees, finished))
      }
    }
    done
  }
  first_field <- (first - 1) * job$leaf + 1
  last_field <- min(last * job$leaf, job$nsim)
  done <- fold_batches(
    job, first_field, last_field, list(), add_batch, progress
  )
  done$subtrees
}

#' Add a subtree to those before it, pooling any that are siblings
#' @param subtrees List of subtrees.
#' @param subtree A subtree.
#' @noRd
push_subtree <- function(subtrees, subtree) {
  for (top in rev(seq_along(subtrees))) {
    left <- subtrees[[top]]
    siblings <- left$leaves == subtree$leaves &&
      left$before %% (2 * subtree$leaves) == 0
    if (!siblings) {
      break
    }
    subtree <- pool_moments(left, subtree)
    subtrees[[top]] <- NULL
  }
  c(subtrees, list(subtree))
}

#' The moments of two consecutive subtrees together
#' @param a,b Subtrees.
#' @noRd
pool_moments <- function(a, b) {
  a$state <- .Call(C_pool_moments, list(
    places = a$places, state = a$state, seen = a$count, other = b$state,
    count = b$count
  ))
  a$leaves <- a$leaves + b$leaves
  a$count <- a$count + b$count
  a
}

#' All the maps of a summary, as the layers of one field
#' @param x A `field_summary`.
#' @noRd
summary_layers <- function(x) {
  maps <- Filter(
    Negate(is.null), x[c("mean", "variance", "exceedance", "quantile")]
  )
  columns <- do.call(cbind, lapply(maps, field_columns))
  places <- field_places(x$mean)
  named_field(columns[unmasked_values(places), ], places, colnames(columns))
}

#' @export
print.field_summary <- function(x, ...) {
  cat(
    "<field_summary> of ", format_size(x$nsim), " fields on ",
    format(field_places(x$mean)), "\n",
    sep = ""
  )
  print(summary(summary_layers(x)), digits = 4)
  if (!is.null(x[["quantile_error"]])) {
    cat(
      "Quantiles are within", format_number(x$quantile_error, 2),
      "standard deviations of those of these fields.\n"
    )
  }
  invisible(x)
}

#' @export
as.data.frame.field_summary <- function(x, ...) {
  as.data.frame(summary_layers(x))
}
