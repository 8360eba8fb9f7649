#' Condition a sampler on data
#'
#' Returns a sampler of the field given the data. Each draw is the kriging mean,
#' plus an unconditional field less its own kriging from simulated data. On a
#' large grid that kriging is a convolution, so a draw costs about three
#' unconditional ones, and no matrix grows with the grid.
#'
#' A nugget is part of the field, which therefore passes through the data.
#' `error_variance` is noise in the measurements alone, so the field does not.
#'
#' @section Where the data lie:
#' Data are never moved. On nodes, or with scattered places, or with up to 1500
#' places and data in all, the result is exact.
#'
#' Otherwise the grid is extended towards any data outside it, and each datum
#' between nodes is simulated from the few dozen nodes around it, plus what
#' those leave unexplained. The mean is still exact; the covariance is slightly
#' off. [covariance_error()] says by how much, measured on the nodes where it
#' is largest, and [is_exact()] is then `FALSE`.
#' This does not need `approximate = TRUE`.
#'
#' An intrinsic sampler is fixed at its first node, and simple kriging keeps
#' that. Ordinary kriging lets the data set the level, and is usually what you
#' want.
#'
#' @param sampler An object of class `field_sampler`. If its `mean` is an array,
#'   it is interpolated linearly to the data.
#' @param coords The places of the data: a numeric matrix, a data frame, or
#'   points of sf, sp, terra or spatstat; see [user_data]. A vector will do in
#'   one dimension. Rows with no coordinates and no value are dropped. A raster
#'   gives a datum for each cell that is not `NA`.
#' @param values Numeric vector with a value per row or cell of `coords`, or the
#'   name of that column or layer. For a raster of one layer, leave it out.
#' @param error_variance Numbers, at least 0: the variance of independent
#'   measurement errors. One for all, or one per datum, given like `values`.
#' @param kriging String: `"simple"` takes the sampler's `mean` as known;
#'   `"ordinary"` adds an unknown constant to it.
#' @param approximate Flag. Kriging can magnify a sampler's own small error past
#'   its `tol`, when the model is very smooth; accept that?
#' @inheritParams as_field_grid
#' @return An object of classes `conditional_sampler` and `field_sampler`.
#' @seealso [predict.field_sampler()], [field_summary()]
#' @examples
#' grid <- field_grid(c(100, 100), extent = 1)
#' sampler <- field_sampler(cov_matern(1, scale = 0.1), grid)
#' wells <- data.frame(x = c(0.2, 0.5, 0.8), y = c(0.3, 0.7, 0.4))
#' given <- condition_on(sampler, wells, values = c(3, -3, 0))
#' given
#' plot(simulate(given, nsim = 2))
#' @export
condition_on <- function(sampler, coords, values, error_variance = 0,
                         kriging = c("simple", "ordinary"),
                         approximate = FALSE, columns = NULL) {
  sampler <- check_sampler(sampler)
  if (inherits(sampler, "conditional_sampler")) {
    abort(
      "argument", "`sampler` is conditional already. Condition the original ",
      "sampler on all the data at once."
    )
  }
  kriging <- check_choice(kriging, "kriging", c("simple", "ordinary"))
  approximate <- check_flag(approximate, "approximate") || !is_exact(sampler)
  places <- sampler$where
  frame <- kriging_frame(sampler$model, places)
  if (missing(coords)) {
    abort("argument", "`coords` is missing.")
  }
  given <- read_data(
    coords, if (!missing(values)) values, error_variance, columns, places,
    sampler[["unit"]]
  )
  data <- conditioning_data(sampler, given, kriging)
  check_memory(
    8 * field_size(places) * (kriging_copies + 2 * place_axes(places)),
    paste("Kriging on a", format(places))
  )
  check_data_range(frame, given$coords)
  count <- nrow(data$points)
  covariance <- kernel_matrix(frame$kernel, data$points)
  data$system <- kriging_system(
    covariance + diag(data$error_variance, count),
    kriging == "ordinary" || sampler$anchored
  )
  fit <- residual_fit(sampler, frame, data)
  inside <- unmasked(places)
  mean <- rep_len(sampler$mean, field_size(places))
  mean[inside] <- mean[inside] +
    kriging_mean(frame$kernel, data, problem_points(frame, inside))

  if (fit$error > sampler$tol && fit$exact && !approximate) {
    abort(
      "inexact", "Kriging magnifies the sampler's error to as much as ",
      format_number(fit$error, 2), ", and `tol` is ", sampler$tol, ". Give a ",
      "small `error_variance`, or `approximate = TRUE` to accept it.",
      data = list(error = fit$error)
    )
  }
  kept <- c("method", "torus", "attempts")
  sampler[kept] <- fit$sampler[kept]
  details <- fit$sampler$details %||% list()
  details$data <- paste0(length(given$values), ", by ", kriging, " kriging")
  for (name in c("approximation", "probes")) {
    details[[name]] <- c(details[[name]], fit[[name]])
  }
  sampler$details <- details
  sampler[c("tree", "mean", "error", "anchored", "data")] <- list(
    fit$tree, mean, fit$error, FALSE, data[c("points", "system")]
  )
  class(sampler) <- c("conditional_sampler", "field_sampler")
  sampler
}

# The fields that are alive beside the coordinates while the mean is kriged.
kriging_copies <- 4

# Up to this many places and data in all, one dense factor draws them together
# in about a second, and exactly wherever the data lie.
most_joint_places <- 1500
# No tolerance is tighter than rounding.
tightest_tol <- 1e-15

#' The residual `tree`, its `error`, and the unconditional `sampler` inside it
#'
#' A route to it is a list with two functions: `inner`, of a tolerance, makes
#' that sampler, and `tree` takes its tree. The route also has the `gain` by
#' which kriging magnifies that sampler's error, and if it is approximate by
#' construction, its own `error`, and an `approximation` in words.
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data(), with its `system`.
#' @noRd
residual_fit <- function(sampler, frame, data) {
  few <- length(unmasked(frame$places)) + nrow(data$points) <= most_joint_places
  on_grid <- is_grid(frame$places) && !(few && anyNA(data$place))
  route <- (if (on_grid) grid_route else joint_route)(sampler, frame, data)
  exact <- is.null(route$approximation)
  inner <- route$inner(sampler$tol)
  if (exact && route$gain * inner$error > sampler$tol && is_exact(sampler)) {
    inner <- route$inner(max(sampler$tol / route$gain, tightest_tol))
  }
  list(
    tree = route$tree(inner$tree), sampler = inner, exact = exact,
    error = route$gain * inner$error + (route$error %||% 0),
    approximation = route$approximation,
    probes = if (!exact || inner$error > 0) route$probes
  )
}
