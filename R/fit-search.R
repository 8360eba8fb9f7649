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
stage_gains <- c(rough = 0.05, iterative = 0.005, dense = 1e-4, few = 1e-8)

#' One stage of a search
#' @param choice String: its back end.
#' @param gain String: a name of `stage_gains`.
#' @param count,neighbours Numbers, if it is iterative: the data that it
#'   predicts, and the neighbours of each.
#' @noRd
new_stage <- function(choice, gain, count = NA, neighbours = NA) {
  list(
    choice = choice, gain = stage_gains[[gain]], count = count,
    neighbours = neighbours
  )
}

#' The stages of a search
#' @param estimation List, from new_estimation().
#' @noRd
search_stages <- function(estimation) {
  system <- estimation$system
  total <- length(system$data$values)
  most <- estimation$neighbours
  # The exact likelihood ends the search wherever it can be afforded. The peak
  # of Vecchia's may be a unit or two lower, which would sway a comparison.
  exact <- system$choice == "dense" ||
    (system$choice == "auto" && affords_dense(system))
  choice <- if (exact) "dense" else "iterative"
  if (total <= few_fitted) {
    return(list(new_stage(choice, "few", total, most)))
  }
  counts <- first_stage[["count"]]
  while (10 * max(counts) < total / 2) {
    counts <- c(counts, 10 * max(counts))
  }
  dear <- exact && total > most_dense_data
  early <- lapply(c(counts, if (dear) total), function(count) {
    first <- count == first_stage[["count"]]
    usual <- if (first) first_stage[["neighbours"]] else likelihood_neighbours
    new_stage("iterative", "rough", count, min(usual, most))
  })
  gain <- if (dear && system$choice == "auto") "rough" else choice
  c(early, list(new_stage(choice, gain, total, most)))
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
    peaks <- stage_peaks(peaks, surface, estimation, stages[[i]]$gain)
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
