# A conditional sampler is the joint law of places and data, less its own
# kriging prediction, plus the kriging mean of the real data.

#' The routes that conditioning is to take
#' @param back_end String: the `choice` of kriging_system().
#' @param iterative Logical: are the fields to be conditioned by conjugate
#'   gradients, even where there is a dense factor?
#' @param joint_places Number: up to so many places and data in all, one dense
#'   factor draws them together in about a second, and exactly wherever the data
#'   lie.
#' @param factored_places Number: up to so many, such a factor takes under a
#'   minute, and is the last resort.
#' @noRd
conditioning_routes <- function(back_end = "lean", iterative = FALSE,
                                joint_places = 1500, factored_places = 6000) {
  structure(
    mget(names(formals(conditioning_routes))), class = "conditioning_routes"
  )
}

#' The routes that the user's `solver` stands for
#' @param solver Any R object. Routes themselves are taken as they are.
#' @noRd
as_routes <- function(solver) {
  if (inherits(solver, "conditioning_routes")) {
    return(solver)
  }
  switch(check_choice(solver, "solver", c("auto", "dense", "iterative")),
    auto = conditioning_routes(),
    dense = conditioning_routes(back_end = "dense"),
    iterative = conditioning_routes(iterative = TRUE)
  )
}

#' Set up a conditional sampler
#' @param prior An unconditional `field_sampler`.
#' @param observations Observations.
#' @param design `NULL`, or the drift's columns at the places, from
#'   place_design().
#' @param approximate Logical.
#' @param routes List, from conditioning_routes().
#' @return The prior, with the tree and the mean of the conditional fields. It
#'   keeps the `observations`, the `design`, the stored `system`, and the
#'   `prior` itself without its tree.
#' @noRd
conditional_sampler <- function(prior, observations, design, approximate,
                                routes = conditioning_routes()) {
  places <- prior$where
  frame <- kriging_frame(prior$model, places)
  check_data_range(
    frame, observations$coords[!is.na(observations$rows), , drop = FALSE]
  )
  system <- kriging_system(
    frame, observations, mean_at_data(prior, observations), routes$back_end,
    anchored = prior$anchored && observations$drift$kriging == "simple"
  )
  check_kriging_memory(places, paste("on a", format(places)))
  inside <- unmasked_values(places)
  targets <- field_targets(
    system, design, places, problem_points(frame, inside)
  )
  build <- function(system) {
    condition_fields(
      conditioning_job(prior, observations, system, targets, design, routes),
      approximate
    )
  }
  built <- with_crowding_advice(system, build(system), trial = build)
  check_mean_rounding(built$system, built$probed)
  warn_of_misfit(system)

  sampler <- prior
  sampler[names(built$residual)] <- built$residual
  sampler$mean <- rep_len(prior$mean, field_size(places))
  sampler$mean[inside] <- sampler$mean[inside] +
    field_scale(frame$kernel, places, inside) * built$kriged
  sampler$anchored <- FALSE
  observations[c("tables", "table")] <- NULL
  prior["tree"] <- list(NULL)
  sampler[c("observations", "design", "system", "prior")] <- list(
    observations, design, stored_system(built$system), prior
  )
  structure(sampler, class = c("conditional_sampler", "field_sampler"))
}

#' What the steps of conditioning share
#' @inheritParams conditional_sampler
#' @param system A kriging system.
#' @param targets List, from field_targets(): the sampler's unmasked values.
#' @return A list of those, with some words `about` the observations in their
#'   place. It also has the `value` of the field that each datum is, or `NA` if
#'   it lies elsewhere or has an error or a nugget of its own.
#' @noRd
conditioning_job <- function(prior, observations, system, targets, design,
                             routes) {
  value <- matching_value(system$data$coords, prior$where)
  value[!is_field_value(system$data)] <- NA
  list(
    prior = prior, system = system, targets = targets, design = design,
    routes = routes, value = value, about = paste0(
      length(observations$values), ", by ", observations$drift$kriging,
      " kriging"
    )
  )
}

#' The solved `system`, what is `kriged` from it, the fields of a sampler of the
#' `residual`, and what probed_law() found, as `probed`
#' @param job List, from conditioning_job().
#' @inheritParams conditional_sampler
#' @noRd
condition_fields <- function(job, approximate) {
  job$system <- factored_system(job$system)
  if (job$system$back_end == "dense") {
    # Data that are too close are refused before any law is built for them.
    job$system <- solved_system(job$system)
  }
  inverse <- first_inverse(job$system, job$routes)
  law <- chosen_law(job, chosen_probes(job, inverse), inverse$direct)
  job$system <- solved_system(job$system, law$product)
  if (inverse$direct && !law$product$exact) {
    inverse <- drawn_inverse(job, law)
  }
  limits <- solver_limits(job, law, inverse)
  residual <- latent_sampler(job, law, limits$error, approximate)
  residual$details$data <- paste0(
    job$about, if (!inverse$direct) " and conjugate gradients"
  )
  frame <- job$system$frame
  residual$tree <- scaled_part(
    mapped_part(residual_operator(job, law, inverse, limits), residual$tree),
    frame$kernel$sd
  )
  if (!inverse$direct) {
    check_solvable(residual$tree, inverse$innovation / frame$unit)
  }
  list(
    system = job$system, kriged = kriging_mean(job, law), residual = residual,
    probed = law$probed
  )
}

#' What kriging adds to the sampler's mean at its unmasked places. It comes from
#' the model's own covariance, whatever the law of the fields.
#' @param job List, from conditioning_job(), whose system is solved.
#' @param law List, from chosen_law().
#' @noRd
kriging_mean <- function(job, law) {
  data <- job$system$data
  solution <- job$system$solution
  product <- law$product
  inside <- unmasked_values(job$prior$where)
  sums <- if (product$exact) {
    apply_operator(chain_operator(
      transpose_operator(product$to_data), product$covariance, law$to_places
    ), solution$dual)[inside]
  } else {
    target_sums(job$system, job$targets)
  }
  # Where a datum is the field's value, the sum is known, free of the solver's
  # tolerance.
  known <- data$values - c(data$drift %*% solution$coefficients)
  datum <- match(inside, job$value)
  sums[!is.na(datum)] <- known[datum[!is.na(datum)]]
  sums + c(job$targets$drift %*% solution$coefficients)
}

#' Warn if rounding moves the kriging mean enough to matter
#' @param system A kriging system with its solution.
#' @param probed List, from probed_law().
#' @noRd
check_mean_rounding <- function(system, probed) {
  unit <- system$frame$unit
  sd <- sqrt(unit)
  loss <- function(system) {
    dual <- solved_system(system)$solution$dual
    rounding * unit * sqrt(sum(dual^2) * probed$squares)
  }
  is_steady <- function(system) {
    all(loss(system) <= pmin(1e-4 * sd, 0.05 * sqrt(probed$variance)))
  }
  if (!is_steady(system)) {
    warn(
      "The data lie so close together for this model that rounding may move ",
      "the kriging mean by ", format_number(max(loss(system)) / sd, 1),
      " standard deviations of the field.",
      crowding_advice(system, is_steady)$text
    )
  }
}
