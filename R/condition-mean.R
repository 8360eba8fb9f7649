# The kriging mean: dual weights for the data, and their sum at the places. It
# is computed with the model's own covariance, whatever the law of the fields.

#' The `dual` weights of some data, and the drift's `coefficients` and their
#' `vcov`, from the data's dense system
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @noRd
dense_solution <- function(frame, data) {
  system <- data$system
  vcov <- system$base %*% crossprod(system$first, system$fitter)
  solution <- list(
    dual = c(apply_operator(dual_operator(system), data$departure)),
    coefficients = c(crossprod(system$fitter, data$departure)),
    vcov = (vcov + t(vcov)) / 2
  )
  misfit <- max(abs(data_misfit(frame, c(data, solution))))
  if (!misfit <= largest_misfit * max(abs(data$departure))) {
    abort_singular()
  }
  solution
}

# A mean that misses the data by more than this, relative to them, has lost too
# many digits to be trusted between them.
largest_misfit <- 1e-7

#' The `dual` weights, `coefficients` and `vcov`, by conjugate gradients
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), in an order from coarse to fine.
#' @param solver List, from new_solver().
#' @param law List, from joined_pieces(), that says whether it is `exact`; or
#'   `NULL` if no fields are to be drawn.
#' @noRd
iterative_solution <- function(frame, data, solver, law = NULL) {
  count <- nrow(data$points)
  own <- seq_len(count)
  allowed <- mean_accuracy[["iterative"]] / 2
  allowed_misfit <- allowed * sqrt(frame$unit)
  solve <- function(law, x) {
    operator <- kriging_operator(solver, law, allowed^2, dual = TRUE)
    c(apply_operator(operator, x, new_progress("Kriging")))
  }
  # The smaller the weights, the rougher and quicker their sums may be.
  model_for <- function(weights, care) {
    tolerance <- allowed_misfit / (care * sqrt(sum(weights^2)) + smallest_scale)
    list(to_data = pick_operator(count), covariance = sum_operator(list(
      diagonal_operator(data$error_variance),
      data_covariance(frame, data$points, tolerance)
    )))
  }
  law <- law %||% c(exact = FALSE, model_for(
    apply_operator(solver$preconditioner, data$departure), 1e-2
  ))
  # The law's products are cheap, and leave the model's little to do.
  solved <- start <- solve(law, data$departure)
  model <- law
  for (care in c(3, 3000)) {
    if (!law$exact) {
      model <- model_for(start[own], care)
      left <- data$departure - data$drift %*% start[-own] -
        apply_operator(model$covariance, start[own])
      rough <- model_for(apply_operator(solver$preconditioner, left), 10 * care)
      solved <- start + solve(rough, left)
    }
    found <- list(dual = solved[own], coefficients = solved[-own])
    checked <- spread_over(own, checked_places)
    misfit <- data_misfit(frame, c(data, found), checked)
    if (max(abs(misfit)) <= allowed_misfit) {
      return(c(found, list(vcov = drift_covariance(solver, law, model))))
    }
  }
  abort_singular()
}

#' The covariance of the drift's coefficients
#'
#' Their weights are those that are best under the law of the fields, and their
#' covariance is the model's. So the error of that law counts only squared.
#' @param solver List, from new_solver().
#' @param law,model Lists with the operators `to_data` and `covariance`.
#' @noRd
drift_covariance <- function(solver, law, model) {
  times <- function(law, x) {
    apply_operator(mapped_covariance(law$to_data, law$covariance), x)
  }
  level <- solver$fitter
  images <- times(law, level)
  # Scaled like data, which is what the tolerance is for.
  sizes <- sqrt(abs(colSums(images * level))) + smallest_scale
  solved <- apply_operator(
    kriging_operator(solver, law, 1e-6, dual = TRUE), t(t(images) / sizes),
    new_progress("Fitting the drift")
  )
  level <- level - t(t(solved[seq_len(nrow(level)), , drop = FALSE]) * sizes)
  values <- crossprod(level, times(model, level))
  (values + t(values)) / 2
}

#' How far a fit is from solving the equations of some data, by direct sums
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with a fit.
#' @param rows Integer vector: which data.
#' @noRd
data_misfit <- function(frame, data, rows = seq_along(data$dual)) {
  to <- data$points[rows, , drop = FALSE]
  c(kernel_sums(frame$kernel, data$points, data$dual, to)) +
    c(data$drift[rows, , drop = FALSE] %*% data$coefficients) +
    (data$error_variance * data$dual - data$departure)[rows]
}

#' What kriging adds to the sampler's mean at its unmasked places
#' @param frame List, from kriging_frame().
#' @param data List, with its solution.
#' @param drift A drift that is fixed.
#' @param law List, from joined_pieces(), that says whether it is `exact`.
#' @noRd
kriging_mean <- function(frame, data, drift, law) {
  inside <- unmasked_values(frame$places)
  sums <- if (law$exact) {
    apply_operator(chain_operator(
      transpose_operator(law$to_data), law$covariance, law$to_places
    ), data$dual)[inside]
  } else {
    field_sums(frame, data, frame$places, frame$points)
  }
  # At a datum without error the sum is known, free of the solver's tolerance.
  sure <- which(data$error_variance == 0 & !is.na(data$place))
  known <- data$departure - c(data$drift %*% data$coefficients)
  at <- match(inside, data$place[sure])
  sums[!is.na(at)] <- known[sure[at[!is.na(at)]]]
  sums + c(data$coefficients %*% drift_at(drift, inside))
}

#' Warn if rounding moves the kriging mean enough to matter
#' @inheritParams kriging_mean
#' @param law List, from chosen_law().
#' @noRd
check_mean_rounding <- function(frame, data, law) {
  loss <- rounding * frame$unit * sqrt(sum(data$dual^2) * law$squares)
  sd <- sqrt(frame$unit)
  if (any(loss > pmin(1e-4 * sd, 0.05 * sqrt(law$variance)))) {
    warn(
      "The data lie so close together for this model that rounding may move ",
      "the kriging mean by ", format_number(max(loss) / sd, 1), " standard ",
      "deviations of the field.", crowding_advice(frame, data)$text
    )
  }
}
