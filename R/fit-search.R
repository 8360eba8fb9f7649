# The search for the largest likelihood. It goes from several starts on a cheap
# approximation, and then on through ever better ones.

#' What is to be estimated
#' @param model A `cov_model`: the form.
#' @param p List, from model_parameters().
#' @param system A kriging system, whose values are residuals of ordinary least
#'   squares, and whose back end is the one to end on.
#' @param neighbours Integer: those of each datum, if that is iterative.
#' @param restricted Logical.
#' @noRd
new_estimation <- function(model, p, system, neighbours, restricted) {
  mget(names(formals(new_estimation)))
}

# Up to so many data, the exact likelihood is as cheap as any.
few_fitted <- 300

# The data that the first stage predicts, and the neighbours of each. Every
# further stage has ten times the data.
first_stage <- c(count = 2000, neighbours = 15)

# A stage ends where a step would gain less than this. A step of a tenth of a
# standard error gains 0.005.
stage_gains <- c(early = 0.05, iterative = 0.005, dense = 1e-4, few = 1e-8)

#' The stages of a search, each with its `back_end` and its `gain` and, if that
#' is iterative, the `count` of data that it predicts and their `neighbours`
#' @param estimation List, from new_estimation().
#' @noRd
search_stages <- function(estimation) {
  back_end <- estimation$system$back_end
  total <- length(estimation$system$data$values)
  last <- list(
    back_end = back_end, count = total, neighbours = estimation$neighbours,
    gain = stage_gains[[back_end]]
  )
  if (total <= few_fitted) {
    last$gain <- stage_gains[["few"]]
    return(list(last))
  }
  counts <- first_stage[["count"]]
  while (10 * max(counts) < total / 2) {
    counts <- c(counts, 10 * max(counts))
  }
  early <- lapply(seq_along(counts), function(i) {
    most <- if (i == 1) first_stage[["neighbours"]] else likelihood_neighbours
    list(
      back_end = "iterative", count = counts[i],
      neighbours = min(most, estimation$neighbours),
      gain = stage_gains[["early"]]
    )
  })
  c(early, list(last))
}

#' The likelihood of one stage
#' @inheritParams search_stages
#' @param stage List, from search_stages().
#' @param tick Function of no arguments, which is called at each pass.
#' @return A surface: a list of two functions. `at` takes all the parameters'
#'   values, and gives new_likelihood(). `slopes` takes that, a list of the
#'   values after a small step in each free parameter, and those steps. It gives
#'   the `gradient` and the `information`.
#' @noRd
stage_surface <- function(estimation, stage, tick) {
  system <- estimation$system
  if (stage$back_end == "iterative") {
    system <- with_neighbours(system, stage$neighbours, stage$count)
  }
  columns <- likelihood_columns(system)
  at <- function(values) {
    tick()
    trial <- update_system(system, kernel = trial_kernel(estimation, values))
    whitened <- system_whiten(trial, columns)
    c(new_likelihood(whitened, estimation$restricted), list(system = trial))
  }
  slopes <- function(here, stepped, steps) {
    if (stage$back_end == "iterative") {
      return(predicted_slopes(here, function(j) at(stepped[[j]]), steps))
    }
    kernels <- lapply(stepped, trial_kernel, estimation = estimation)
    exact_slopes(here$system, here, kernels, steps)
  }
  list(at = at, slopes = slopes)
}

#' The kernel for some values of the parameters
#' @inheritParams search_stages
#' @param values Double vector.
#' @noRd
trial_kernel <- function(estimation, values) {
  model <- with_parameters(estimation$model, estimation$p, values)
  c(place_kernel(model, estimation$system$frame$places), quick = TRUE)
}

#' The highest peak of the likelihood that is found
#' @inheritParams search_stages
#' @return What climb() returns.
#' @noRd
best_peak <- function(estimation) {
  stages <- search_stages(estimation)
  p <- estimation$p
  axes <- estimation$system$frame$kernel$axes
  progress <- new_progress("Fitting")
  peak <- NULL
  for (i in seq_along(stages)) {
    stage <- stages[[i]]
    if (!is.null(peak)) {
      # Neighbours are near in the metric that has been found so far.
      kernel <- trial_kernel(estimation, peak$values)
      estimation$system <- update_system(estimation$system, kernel = kernel)
    }
    estimation$system <- with_back_end(estimation$system, stage$back_end)
    passes <- 0
    surface <- stage_surface(estimation, stage, function() {
      passes <<- passes + 1
      progress((i - 20 / (20 + passes)) / length(stages))
    })
    peak <- if (!is.null(peak)) climb(surface, p, peak$values, stage$gain)
    if (is.null(peak) || !is.finite(peak$value)) {
      peaks <- lapply(
        best_starts(surface$at, estimation), climb, surface = surface, p = p,
        gain = stage$gain
      )
      peak <- peaks[[which.min(vapply(peaks, `[[`, 0, "value"))]]
    }
    upright <- upright_values(estimation$model, p, peak$values, axes)
    turned <- any(abs(upright - peak$values) > 1e-9 * abs(upright))
    if (turned && i == length(stages)) {
      peak <- climb(surface, p, upright, Inf) # only for the information there
    }
    peak$values <- upright
  }
  if (length(stages) == 1) with_curvature(peak, surface, p) else peak
}
