# What a kriging system can do, whatever its back end. The fifth verb is
# update_system(), of kriging-system.R.

#' A system with its factor, so that many solves can share that
#' @param system A kriging system.
#' @noRd
factored_system <- function(system) {
  if (!is.null(system$factor)) {
    return(system)
  }
  if (system$back_end == "dense") {
    system$factor <- dense_factor(system) %||% abort_singular()
  } else {
    system$factor <- iterative_factor(system)
    # An update keeps these, and so needs no new search.
    rows <- system$factor$preconditioner
    system$earlier <- list(counts = diff(rows$start), column = rows$column)
  }
  system
}

#' Solve: the kriging weights of any number of sets of values
#' @param system A kriging system.
#' @param values Double matrix with a row per datum.
#' @param product `NULL`, or a data_product() that is cheaper than the model's.
#' @return A list with the `dual` weights and the drift's `coefficients`, each
#'   with a column per column of `values`; and the `vcov` of those coefficients.
#' @noRd
system_solve <- function(system, values, product = NULL) {
  solve <- switch(system$back_end,
    dense = dense_solve, iterative = iterative_solve
  )
  solve(factored_system(system), values, product)
}

#' A system with the solution for its own values
#' @inheritParams system_solve
#' @noRd
solved_system <- function(system, product = NULL) {
  if (is.null(system$solution)) {
    system <- factored_system(system)
    solution <- system_solve(system, cbind(system$data$values), product)
    solution$dual <- c(solution$dual)
    solution$coefficients <- c(solution$coefficients)
    system$solution <- solution
  }
  system
}

#' Whiten: the error of each datum's prediction from those before it, with no
#' regard to the drift. Under an intrinsic model, one datum only sets the level.
#' @param system A kriging system.
#' @param columns Double matrix with a row for each of all_data(): values to
#'   predict.
#' @return `NULL` if the system is singular. Or a list with the `sd` of each
#'   prediction, whose logarithms sum to half the log-determinant; and the
#'   errors over those, which are `white`. A dense system of distinct places
#'   adds its `factor`.
#' @noRd
system_whiten <- function(system, columns) {
  if (!is.null(system[["members"]])) {
    within <- site_means(system, columns)
    between <- if (all(within$sd > 0)) {
      system_whiten(within$system, within$means)
    }
    return(if (!is.null(between)) list(
      white = rbind(between$white, within$white), sd = c(between$sd, within$sd)
    ))
  }
  whiten <- switch(system$back_end,
    dense = dense_whiten, iterative = iterative_whiten
  )
  whiten(system, columns)
}

#' Predict: the kriging mean at some places, and its variance
#' @param system A kriging system.
#' @param targets List, from new_targets().
#' @param variance Logical: is the variance wanted?
#' @return A list with the `mean`, and what kriging_variance() returns as the
#'   `variance`.
#' @noRd
system_predict <- function(system, targets, variance = FALSE) {
  system <- solved_system(system)
  trend <- c(targets$drift %*% system$solution$coefficients)
  list(
    mean = target_sums(system, targets) + trend,
    variance = if (variance) kriging_variance(system, targets)
  )
}

#' Leave out: each fold's prediction from the other data
#' @param system A kriging system.
#' @param folds List of integer vectors: the data of each fold.
#' @return A list with each datum's `residual`; its `variance`, which includes
#'   the datum's error; and the relative `error` of those variances.
#' @noRd
system_leave_out <- function(system, folds) {
  check_folds(system$data, folds)
  if (system$back_end == "dense") {
    dense_leave_out(solved_system(system), folds)
  } else if (all(lengths(folds) == 1)) {
    iterative_leave_one_out(solved_system(system))
  } else {
    predict_folds(system, folds)
  }
}

#' system_leave_out(), by a system of the other data for each fold
#' @inheritParams system_leave_out
#' @noRd
predict_folds <- function(system, folds) {
  data <- system$data
  result <- list(
    residual = data$values, variance = data$error_variance, error = 0
  )
  progress <- new_progress("Cross-validating")
  for (i in seq_along(folds)) {
    progress((i - 1) / length(folds))
    fold <- folds[[i]]
    kriged <- system_predict(
      subsystem(system, -fold), data_targets(system, fold), variance = TRUE
    )
    result$residual[fold] <- data$values[fold] - kriged$mean
    result$variance[fold] <- data$error_variance[fold] + kriged$variance$values
    result$error <- max(result$error, kriged$variance$error)
  }
  result
}

#' Refuse folds without which there is no datum, or no estimate of the drift
#' @param data The data of a kriging system, whose drift is orthogonal.
#' @inheritParams system_leave_out
#' @noRd
check_folds <- function(data, folds) {
  if (length(folds) < 2) {
    abort("data", "Cross-validation needs at least two data, in two folds.")
  }
  count <- length(data$rows)
  leverage <- rowSums(data$drift^2) / count
  suspect <- vapply(folds, function(fold) sum(leverage[fold]), 0) > 0.99
  needed <- Filter(function(fold) {
    norm(data$drift[fold, , drop = FALSE], "2")^2 / count > 1 - 1e-9
  }, folds[suspect])
  abort_rows(
    sort(data$rows[unlist(needed)]), "The drift cannot be estimated without ",
    ", as when a level of a factor lies in one fold alone."
  )
}
