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
  check_draw_memory(places, ceiling(
    (3 + log2(most_leaves)) * (2 + length(threshold)) +
      length(probs) * (bin_count(places, probs) + 8)
  ))
  job <- list(
    sampler = sampler, source = new_source(seed), threshold = threshold,
    nsim = nsim, leaf = ceiling(nsim / most_leaves), user = list(f = transform)
  )
  runs <- share_tasks(ceiling(nsim / job$leaf), summarise_run, job)
  subtrees <- Reduce(push_subtree, do.call(c, runs), list())
  state <- Reduce(pool_moments, subtrees, right = TRUE)$state
  state <- matrix(state, field_size(places))
  found <- if (length(probs) > 0) field_quantiles(
    job, probs, state[, 1], state[, 2]
  )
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
    probs = probs, quantile_error = found$error,
    quantile = if (length(probs) > 0) {
      labels <- paste0(format_number(100 * probs, 6), "%")
      named_field(found$values[unmasked_values(places), ], places, labels)
    }
  )
}

# Sums must round the same way under any plan. So fields are added up in leaves
# that depend on `nsim` alone, and leaves are pooled along one binary tree,
# whoever holds them. This many leaves can keep as many workers busy.
most_leaves <- 64

#' The whole subtrees that some consecutive leaves make
#' @param job List with `sampler`, `source`, `threshold`, `nsim`, the fields in
#'   a `leaf`, and `user`.
#' @param first,last Integers: leaves.
#' @param progress `NULL`, or a function from new_progress().
#' @return A list of subtrees. Each has the leaves `before` it, its own number
#'   of `leaves`, their `count` of fields, and their `state`; see
#'   src/summary/moments.h.
#' @noRd
summarise_run <- function(job, first, last, progress) {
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
        places = field_size(job$sampler$where), seen = at %% job$leaf,
        thresholds = job$threshold
      ))
      at <- at + count
      if (at == leaf_end) {
        done <- list(subtrees = push_subtree(done$subtrees, list(
          before = leaf, leaves = 1, count = at - leaf * job$leaf,
          state = done$open, places = field_size(job$sampler$where)
        )))
      }
    }
    done
  }
  fields <- pmin(c(first - 1, last) * job$leaf, job$nsim)
  fold_batches(
    job, fields[1] + 1, fields[2], list(), add_batch, progress
  )$subtrees
}

#' Add a subtree to those before it, pooling any that are siblings
#' @param subtrees List of subtrees.
#' @param subtree A subtree.
#' @noRd
push_subtree <- function(subtrees, subtree) {
  while ((top <- length(subtrees)) > 0 &&
    subtrees[[top]]$leaves == subtree$leaves &&
    subtrees[[top]]$before %% (2 * subtree$leaves) == 0) {
    subtree <- pool_moments(subtrees[[top]], subtree)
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
