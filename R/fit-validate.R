#' Cross-validation
#'
#' Predicts each datum by kriging from the others, or from those outside its
#' fold. The model is not fitted again, but the drift is. If the model is right,
#' the z-scores have a mean near 0 and a mean square near 1.
#'
#' It is the kriging of [predict()][cov_fit] and [condition_on()], and takes the
#' same data: several variables, times, and repeated places. One of several
#' samples at a place is predicted as a further sample there. Rows that merely
#' repeat one value are left out together.
#'
#' Up to 2000 data, one factor gives every fold exactly (Dubrule 1983). So it
#' does up to 6000, under a model so smooth or wavy that far data matter.
#' Otherwise the variances come from nearby data and averages of the others, as
#' those of a map do. The attribute `"error"` is their relative error, as
#' measured on probes. When one datum is left out at a time, its residual is off
#' by the same share as its variance.
#'
#' @param model A model. For a [fit_cov_model()], `coords` and `values` may be
#'   left out, and its own data are then checked.
#' @inheritParams fit_cov_model
#' @param ... Not used. For the plot, graphical parameters.
#' @param folds `NULL` to leave out one datum at a time. Or an integer: so many
#'   folds of rows, drawn at random. Or the fold of each row, or the name of
#'   that column.
#' @param solver String: `"auto"`, or `"dense"` or `"iterative"` to take the
#'   exact method or the other, whatever the number of data.
#' @param x,object A `cross_validation`.
#' @return A data frame of class `cross_validation`, with a row per datum and
#'   the columns of `gstat::krige.cv()`: `var1.pred`, `var1.var`, `observed`,
#'   `residual`, `zscore`, `fold` and the coordinates. The variance is that of
#'   the residual, so it includes any `error_variance`. Its row names are the
#'   rows of the data. With several variables or with times, those are a column
#'   `row`, after a column `variable` or `time`.
#'
#'   `summary()` is a list with the `mean_error`, the `rmse`, the
#'   `mean_squared_zscore`, and the `coverage` of the 95% intervals, each with
#'   an entry per variable. `plot()` shows the data against their predictions,
#'   and the z-scores against a normal's quantiles.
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
                           geometry = NULL,
                           solver = c("auto", "dense", "iterative")) {
  check_no_dots(...)
  solver <- check_choice(solver, "solver", c("auto", "dense", "iterative"))
  bare <- check_model(model)
  observations <- if (missing(coords) && inherits(model, "cov_fit")) {
    check_left_out(c(
      values = !missing(values), error_variance = !missing(error_variance),
      columns = !is.null(columns), geometry = !is.null(geometry)
    ))
    fit_observations(model, "be cross-validated without `coords` and `values`")
  } else {
    asked <- data_arguments(
      coords, if (!missing(values)) values, error_variance, columns
    )
    read_for_model(asked, model, geometry)
  }
  fold <- read_folds(folds, observations)
  system <- observed_system(bare, observations, solver)
  groups <- split(seq_along(system$data$index), fold[system$data$index], TRUE)
  left_out <- with_crowding_advice(
    system, system_leave_out(system, unname(groups))
  )
  warn_of_variance(left_out$error, paste0(
    "it is within ", format_number(100 * left_out$error, 2), "% on probes"
  ))
  validation_table(system, observations, left_out, fold)
}

#' Read data to check a model on, which may be a fit to other data
#' @inheritParams read_alone
#' @param model,geometry The user's arguments, checked here.
#' @noRd
read_for_model <- function(asked, model, geometry) {
  origin <- fit_origin(model)
  observations <- read_alone(
    asked, check_model(model), check_geometry(geometry), origin
  )
  warn_of_other_places(origin, observations$outline, "coords")
  observations
}

#' The fold of each datum
#' @param folds The user's argument, checked here.
#' @param observations Observations.
#' @noRd
read_folds <- function(folds, observations) {
  rows <- observations$rows
  if (is.null(folds)) {
    return(seq_along(rows))
  }
  if (length(folds) == 1 && !is_column_name(folds)) {
    listed <- unique(rows)
    count <- check_count(folds, "folds", 2, length(listed))
    return(sample(rep_len(seq_len(count), length(listed)))[match(rows, listed)])
  }
  fold <- lapply(unique(observations$table), function(k) {
    table_folds(folds, observations$tables[[k]])[rows[observations$table == k]]
  })
  fold <- do.call(c, fold)
  abort_rows(
    unique(rows[is.na(fold)]), "`folds` is missing in ", kind = "argument"
  )
  fold
}

#' The fold of each row of a table
#' @param folds Any R object: a column's name, or a fold for each row.
#' @param table List with its `columns`, and their `count` of rows.
#' @noRd
table_folds <- function(folds, table) {
  if (is_column_name(folds)) {
    index <- find_column(folds, names(table$columns), "folds", "coords")
    folds <- table_column(table, index)
  }
  if (!is.atomic(folds) || length(folds) != table$count) {
    expected <- paste("a number, a column's name, or", table$count, "folds")
    abort_argument("folds", expected, folds)
  }
  folds
}

#' A `cross_validation`, in the order and the units of the observations
#' @param system A kriging system.
#' @param observations Observations: its own.
#' @param left_out List, from system_leave_out().
#' @param fold Vector, from read_folds().
#' @noRd
validation_table <- function(system, observations, left_out, fold) {
  datum <- match(system$original, system$data$index)
  points <- system$data$points[datum, , drop = FALSE]
  scale <- point_scale(system$frame$kernel, points)
  residual <- scale * left_out$residual[datum]
  variance <- scale^2 * left_out$variance[datum]
  table <- data.frame(
    var1.pred = observations$values - residual, var1.var = variance,
    observed = observations$values, residual = residual,
    zscore = residual / sqrt(variance), fold = fold[system$original],
    observation_table(observations)
  )
  structure(
    table, error = left_out$error, class = c("cross_validation", "data.frame")
  )
}

#' @rdname cross_validate
#' @export
summary.cross_validation <- function(object, ...) {
  z <- object[["zscore"]]
  if (is.null(z) || is.null(object[["residual"]])) {
    return(NextMethod())
  }
  by_variable <- function(x) {
    variable <- object[["variable"]]
    if (is.null(variable)) mean(x) else c(tapply(x, droplevels(variable), mean))
  }
  structure(class = "summary_cross_validation", list(
    count = length(z), folds = length(unique(object[["fold"]])),
    mean_error = by_variable(object$residual),
    rmse = sqrt(by_variable(object$residual^2)),
    mean_squared_zscore = by_variable(z^2),
    coverage = by_variable(abs(z) <= stats::qnorm(0.975)),
    error = attr(object, "error")
  ))
}

#' @export
print.summary_cross_validation <- function(x, ...) {
  each <- function(text) {
    variables <- names(x$rmse)
    toString(if (is.null(variables)) text else paste(text, "for", variables))
  }
  print_fields("<cross_validation>", list(
    data = paste0(x$count, if (x$folds == x$count) {
      ", left out one at a time"
    } else {
      paste(", in", x$folds, "folds")
    }),
    "mean error" = each(format_number(x$mean_error, 3)),
    RMSE = each(format_number(x$rmse, 4)),
    "mean squared z-score" = paste(
      each(format_number(x$mean_squared_zscore, 3)),
      "(1 if the variances are right)"
    ),
    "in their 95% interval" = each(sprintf("%.1f%%", 100 * x$coverage)),
    variances = if (isTRUE(x$error > 0)) {
      paste0("within ", format_number(100 * x$error, 2), "% on probes")
    }
  ))
  invisible(x)
}
