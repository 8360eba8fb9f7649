#' Cross-validation
#'
#' Predicts each datum by kriging from the others, or from those outside its
#' fold. The model is not fitted again, but the drift is. If the model is right,
#' the z-scores have a mean near 0 and a mean square near 1.
#'
#' Up to 2000 data, one factor gives every fold exactly (Dubrule 1983). Beyond,
#' each fold is kriged as by [condition_on()]. Leaving out one of so many data
#' takes one solve in all, and each datum's variance from its 60 nearest others;
#' its residual is off by the same share as that variance. The attribute
#' `"error"` is the relative error of the variances, as measured on probes.
#'
#' @param model A model of one variable, such as a [fit_cov_model()].
#' @inheritParams fit_cov_model
#' @param ... Not used. For the plot, graphical parameters.
#' @param folds `NULL` to leave out one datum at a time. Or an integer: so many
#'   folds, drawn at random. Or the fold of each row, or the name of that
#'   column.
#' @param x,object A `cross_validation`.
#' @return A data frame of class `cross_validation`, with a row per datum and
#'   the columns of `gstat::krige.cv()`: `var1.pred`, `var1.var`, `observed`,
#'   `residual`, `zscore`, `fold` and the coordinates. The variance is that of
#'   the residual, so it includes any `error_variance`.
#'
#'   `summary()` is a list with the `mean_error`, the `rmse`, the
#'   `mean_squared_zscore`, and the `coverage` of the 95% intervals. `plot()`
#'   shows the data against their predictions, and the z-scores against a
#'   normal's quantiles.
#' @references Dubrule (1983), Cross validation of kriging in a unique
#'   neighborhood. \doi{10.1007/BF01033232}
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, package = "sp")
#' model <- cov_exponential(scale = 200, variance = 0.15) + cov_nugget(0.05)
#' checked <- cross_validate(model, meuse, log(zinc) ~ sqrt(dist))
#' summary(checked)
#' plot(checked)
#' @export
cross_validate <- function(model, coords, values, ..., folds = NULL,
                           error_variance = 0, columns = NULL,
                           geometry = NULL) {
  check_no_dots(...)
  model <- check_single(model)
  data <- own_data(
    coords, if (!missing(values)) values, error_variance, columns, geometry,
    is_intrinsic(model)
  )
  fold <- read_folds(folds, data)
  law <- signal_and_noise(model, data)
  check_repeated_places(data, all(law$noise > 0))
  problem <- new_problem(model, data$places)
  frame <- list(
    places = data$places, kernel = law$kernel, unit = error_unit(problem),
    intrinsic = data$intrinsic
  )
  own <- c(data[c("points", "departure", "drift", "rows")], list(
    error_variance = law$noise, place = NA * law$noise
  ))
  groups <- unname(split(seq_along(fold), fold, drop = TRUE))
  check_folds(groups, own)
  found <- with_crowding_advice(frame, own, held_out(frame, own, groups))
  table <- data.frame(
    var1.pred = data$values - found$residual, var1.var = found$variance,
    observed = data$values, residual = found$residual,
    zscore = found$residual / sqrt(found$variance), fold = fold,
    data$places$coords, row.names = data$rows
  )
  structure(
    table, error = found$error, class = c("cross_validation", "data.frame")
  )
}

#' The fold of each datum
#' @param folds The user's argument, checked here.
#' @param data List, from own_data().
#' @noRd
read_folds <- function(folds, data) {
  count <- length(data$rows)
  table <- data$table
  if (is.null(folds)) {
    return(seq_len(count))
  }
  if (is_column_name(folds)) {
    index <- find_column(folds, names(table$columns), "folds", "coords")
    folds <- table_column(table, index)
  } else if (length(folds) == 1) {
    return(
      sample(rep_len(seq_len(check_count(folds, "folds", 2, count)), count))
    )
  }
  rows <- length(table$site %||% cell_order(table$places))
  if (!is.atomic(folds) || length(folds) != rows) {
    expected <- paste("a number, a column's name, or", rows, "folds")
    abort_argument("folds", expected, folds)
  }
  fold <- folds[data$rows]
  abort_rows(
    data$rows[is.na(fold)], "`folds` is missing in ", kind = "argument"
  )
  fold
}

#' Refuse folds without which there is no datum, or no estimate of the drift
#' @param groups List of integer vectors: the data of each fold.
#' @param data List with the `drift`'s orthogonal columns, and the `rows`.
#' @noRd
check_folds <- function(groups, data) {
  count <- length(data$rows)
  if (length(groups) < 2) {
    abort("data", "Cross-validation needs at least two data, in two folds.")
  }
  leverage <- rowSums(data$drift^2) / count
  suspect <- vapply(groups, function(own) sum(leverage[own]), 0) > 0.99
  needed <- Filter(function(own) {
    norm(data$drift[own, , drop = FALSE], "2")^2 / count > 1 - 1e-9
  }, groups[suspect])
  abort_rows(
    sort(data$rows[unlist(needed)]), "The drift cannot be estimated without ",
    ", as when a level of a factor lies in one fold alone."
  )
}

#' Each datum's `residual` from the other folds, its `variance`, and the
#' relative `error` of those
#' @param frame List, as from kriging_frame(), whose kernel has no nugget.
#' @param data List, as from conditioning_data(), whose errors include it.
#' @inheritParams check_folds
#' @noRd
held_out <- function(frame, data, groups) {
  count <- length(data$rows)
  check_data_memory(count, FALSE)
  if (count > most_dense_data && length(groups) == count) {
    return(held_out_singly(frame, data))
  }
  one_fold <- if (count > most_dense_data) {
    function(own) kriged_fold(frame, data, own)
  } else {
    inverted_folds(frame, data)
  }
  progress <- new_progress("Cross-validating")
  each <- lapply(seq_along(groups), function(i) {
    progress((i - 1) / length(groups))
    one_fold(groups[[i]])
  })
  found <- do.call(rbind, each)[order(unlist(groups)), ]
  list(residual = found[, 1], variance = found[, 2], error = max(found[, 3]))
}

#' A function of a fold's data that gives those three, in columns, from the
#' inverse of the kriging matrix
#' @inheritParams held_out
#' @noRd
inverted_folds <- function(frame, data) {
  values <- kernel_matrix(frame$kernel, data$points)
  data$system <- kriging_system(data, values) %||% abort_singular()
  dual <- dense_solution(frame, data)$dual
  root <- apply_operator(whitening_operator(data$system), diag(length(dual)))
  function(own) {
    upper <- qr.R(qr(root[, own, drop = FALSE], tol = 0))
    covariance <- chol2inv(upper)
    cbind(covariance %*% dual[own], diag(covariance), 0)
  }
}

#' Some data in an order from coarse to fine, with their solution
#' @inheritParams held_out
#' @noRd
solved_data <- function(frame, data) {
  turns <- shaped_order(data$points, data_shape(frame, data))
  data <- c(take_rows(data, turns), list(turns = turns))
  solver <- new_solver(frame, data, NULL)
  c(data, iterative_solution(frame, data, solver), solver["fitter"])
}

#' The same three for a fold of very many data, by kriging from the rest
#' @inheritParams held_out
#' @param own Integer vector: the fold's data.
#' @noRd
kriged_fold <- function(frame, data, own) {
  rest <- solved_data(frame, take_rows(data, -own))
  fold <- take_rows(data, own)
  kriged <- dual_sums(frame, rest, fold$points) +
    fold$drift %*% rest$coefficients
  found <- kriging_variance(frame, rest, fold$points, t(fold$drift))
  cbind(
    fold$departure - kriged, found$values + fold$error_variance, found$error
  )
}

# The others that give the variance of one of very many data, and of a probe.
validating_neighbours <- c(all = 60, probes = 127)

#' What held_out() returns, for very many folds of one datum. A residual is the
#' datum's dual weight times its variance.
#' @inheritParams held_out
#' @noRd
held_out_singly <- function(frame, data) {
  data <- solved_data(frame, data)
  shape <- data_shape(frame, data)
  variance <- function(own, most) {
    wanted <- data$points[own, , drop = FALSE]
    near <- nearest_rows(data$points, shape, most + 1, wanted)$column
    dim(near) <- c(most + 1, length(own))
    itself <- near == rep(own, each = most + 1)
    itself[most + 1, colSums(itself) == 0] <- TRUE
    data$error_variance[own] + neighbour_rows(
      frame$kernel, data$points, shape, most, frame$unit, wanted = wanted,
      error = data$error_variance,
      chosen = list(
        counts = rep(as.integer(most), length(own)), column = near[!itself]
      )
    )$variance
  }
  all <- seq_along(data$dual)
  simple <- unlist(use.names = FALSE, lapply(
    split(all, all %/% 2e5), variance, validating_neighbours[["all"]]
  ))
  probes <- union(seq_len(50), spread_over(all, 200))
  better <- variance(probes, validating_neighbours[["probes"]])
  # The uncertainty of the drift takes away from each precision.
  terms <- determined_terms(c(data, frame["intrinsic"]))
  fitter <- data$fitter[, terms, drop = FALSE]
  known <- information_inverse(data$vcov[terms, terms, drop = FALSE])
  whole <- 1 / (1 / simple - rowSums((fitter %*% known) * fitter))
  if (!all(is.finite(whole) & whole > 0)) {
    abort_singular()
  }
  back <- order(data$turns)
  list(
    residual = (data$dual * whole)[back], variance = whole[back],
    error = unfound_error * max(abs(simple[probes] / better - 1))
  )
}

#' @rdname cross_validate
#' @export
summary.cross_validation <- function(object, ...) {
  z <- object[["zscore"]]
  if (is.null(z) || is.null(object[["residual"]])) {
    return(NextMethod())
  }
  structure(class = "summary_cross_validation", list(
    count = length(z), folds = length(unique(object[["fold"]])),
    mean_error = mean(object$residual), rmse = sqrt(mean(object$residual^2)),
    mean_squared_zscore = mean(z^2),
    coverage = mean(abs(z) <= stats::qnorm(0.975)),
    error = attr(object, "error")
  ))
}

#' @export
print.summary_cross_validation <- function(x, ...) {
  print_fields("<cross_validation>", list(
    data = paste0(x$count, if (x$folds == x$count) {
      ", left out one at a time"
    } else {
      paste(", in", x$folds, "folds")
    }),
    "mean error" = format_number(x$mean_error, 3),
    RMSE = format_number(x$rmse, 4),
    "mean squared z-score" = paste(
      format_number(x$mean_squared_zscore, 3), "(1 if the variances are right)"
    ),
    "in their 95% interval" = sprintf("%.1f%%", 100 * x$coverage),
    variances = if (isTRUE(x$error > 0)) {
      paste0("within ", format_number(100 * x$error, 2), "% on probes")
    }
  ))
  invisible(x)
}
