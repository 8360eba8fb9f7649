# The search for the largest likelihood. It finds the peaks of a cheap
# approximation, and follows the best of them through ever better ones.

#' What is to be estimated
#' @param model A `cov_model`: the form.
#' @param p List, from model_parameters().
#' @param system A kriging system, whose values are residuals of least squares.
#'   Its `choice` says how the last stage is to be solved.
#' @param neighbours Integer: those of each datum, if that is iterative.
#' @param restricted Logical.
#' @param spread,spacing Numbers: the data's variance about the drift, and a
#'   distance between neighbouring data.
#' @return A list of those, that says if the covariance is `scalable`.
#' @noRd
new_estimation <- function(model, p, system, neighbours, restricted, spread,
                           spacing) {
  estimation <- mget(names(formals(new_estimation)))
  c(estimation, scalable = is_scalable(p, system))
}

# Up to so many data, the exact likelihood is as cheap as any.
few_fitted <- 300

# The data that the first stage predicts, and the neighbours of each. Every
# further stage has ten times the data.
first_stage <- c(count = 2000, neighbours = 15)

# A stage ends where a step would gain less than this. A step of a tenth of a
# standard error gains 0.005.
stage_gains <- c(early = 0.05, iterative = 0.005, dense = 1e-4, few = 1e-8)

#' The stages of a search. Each has the `choice` of its back end and, if that is
#' iterative, the `count` of data that it predicts and their `neighbours`.
#' @param estimation List, from new_estimation().
#' @noRd
search_stages <- function(estimation) {
  total <- length(estimation$system$data$values)
  last <- list(
    choice = estimation$system$choice, count = total,
    neighbours = estimation$neighbours
  )
  if (total <= few_fitted) {
    return(list(last))
  }
  counts <- first_stage[["count"]]
  while (10 * max(counts) < total / 2) {
    counts <- c(counts, 10 * max(counts))
  }
  early <- lapply(seq_along(counts), function(i) {
    most <- if (i == 1) first_stage[["neighbours"]] else likelihood_neighbours
    list(
      choice = "iterative", count = counts[i],
      neighbours = min(most, estimation$neighbours)
    )
  })
  c(early, list(last))
}

#' The likelihood of one stage
#' @inheritParams search_stages
#' @param stage List, from search_stages().
#' @param tick Function of no arguments, which is called at each pass.
#' @return A surface: a list of two functions. `at` takes all the parameters'
#'   values, and gives new_likelihood() with its `system`. `slopes` takes that,
#'   a list of the values after a small step in each free parameter, and those
#'   steps. It gives the `gradient` and the `information`.
#' @noRd
stage_surface <- function(estimation, stage, tick) {
  system <- estimation$system
  if (system$back_end == "iterative") {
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
    if (is.null(here$factor)) {
      return(predicted_slopes(here, function(j) at(stepped[[j]]), steps))
    }
    kernels <- lapply(stepped, trial_kernel, estimation = estimation)
    exact_slopes(here$system, here, kernels, steps)
  }
  list(at = at, slopes = slopes)
}

#' The highest peak of the likelihood that is found
#' @inheritParams search_stages
#' @return What climb() returns, with the `rivals`: the lesser peaks.
#' @noRd
best_peak <- function(estimation) {
  stages <- search_stages(estimation)
  progress <- new_progress("Fitting")
  peaks <- list()
  for (i in seq_along(stages)) {
    if (length(peaks) > 0) {
      # Neighbours are near in the metric that has been found so far.
      kernel <- trial_kernel(estimation, peaks[[1]]$values)
      estimation$system <- update_system(estimation$system, kernel = kernel)
    }
    estimation$system <- with_back_end(estimation$system, stages[[i]]$choice)
    passes <- 0
    surface <- stage_surface(estimation, stages[[i]], function() {
      passes <<- passes + 1
      progress((i - 20 / (20 + passes)) / length(stages))
    })
    kind <- if (i < length(stages)) "early" else estimation$system$back_end
    gain <- stage_gains[[if (length(stages) == 1) "few" else kind]]
    peaks <- stage_peaks(peaks, surface, estimation, gain)
  }
  peak <- peaks[[1]]
  if (peak$turned) {
    # Only the information is wanted there.
    peak <- climb(surface, estimation$p, peak$values, Inf)
  }
  if (length(stages) == 1) {
    peak <- with_curvature(peak, surface, estimation$p)
  }
  peak$rivals <- lapply(peaks[-1], `[`, c("values", "value"))
  peak
}

#' The distinct peaks of one stage, the highest first
#' @param peaks List: those of the stage before, or none.
#' @param surface List, from stage_surface().
#' @param gain Number, as for climb().
#' @inheritParams search_stages
#' @noRd
stage_peaks <- function(peaks, surface, estimation, gain) {
  climbed <- function(peaks) {
    ranked_peaks(lapply(peaks, function(peak) {
      peak <- climb(surface, estimation$p, peak$values, gain)
      upright_peak(landed_peak(peak, surface, estimation$p, gain), estimation)
    }))
  }
  peaks <- climbed(peaks)
  if (length(peaks) == 0) {
    peaks <- explored_peaks(surface, estimation)
    if (gain < exploring_gain) {
      peaks <- climbed(distinct_peaks(peaks, surface, estimation))
    }
  }
  distinct_peaks(peaks, surface, estimation)
}
