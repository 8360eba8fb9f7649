# Observations in a kernel's terms.

#' The data of a kriging system. Each field has an entry or a row per datum, so
#' take_rows() serves.
#' @param points Double matrix, in the kernel's coordinates.
#' @param coords Double matrix: the same in the user's.
#' @param sample `NULL`, or an integer vector; see kriging-nugget.R.
#' @param values Double vector: what is left after the known mean. Like all
#'   else, it is in units of the standard deviation if there are several
#'   variables.
#' @param error_variance Double vector.
#' @param drift Double matrix: the drift's columns.
#' @param rows Integer vector: the rows of the user's table, or `NA`.
#' @param index Integer vector: which of the observations each is, or `NA`.
#' @noRd
new_kriging_data <- function(points, coords, sample, values, error_variance,
                             drift, rows, index) {
  mget(names(formals(new_kriging_data)))
}

#' The data that some observations amount to
#' @param frame A frame.
#' @param observations Observations.
#' @param mean Double vector: the known mean, one for all or one per datum.
#' @param keep_copies Logical, as for repeated_data().
#' @return A list with the `data`, and the `original` of each observation: the
#'   one that stands for it.
#' @noRd
observed_data <- function(frame, observations, mean, keep_copies) {
  points <- kernel_coordinates(observations$coords, frame$places)
  repeats <- repeated_data(frame, points, observations, keep_copies)
  scale <- point_scale(frame$kernel, points)
  data <- new_kriging_data(
    points, observations$coords, repeats$sample,
    values = (observations$values - mean) / scale,
    error_variance = observations$error_variance / scale^2,
    drift = observations$design / scale, rows = observations$rows,
    index = seq_len(nrow(points))
  )
  kept <- repeats$original == data$index
  list(
    data = if (all(kept)) data else take_rows(data, kept),
    original = repeats$original
  )
}

#' What becomes of data that repeat a place
#'
#' Under a nugget, each row at such a place is a sample with a nugget of its
#' own. Without one, data that have no error must agree, and then count once. So
#' do data that are mere copies: all without error, and all alike.
#' @param points Double matrix: the data, in the kernel's coordinates.
#' @param keep_copies Logical: are copies samples too, under a nugget? Values
#'   may agree by chance, and an estimate of the nugget must count that.
#' @inheritParams observed_data
#' @return A list with each datum's `sample`, or `NULL`; and its `original`,
#'   which is itself unless an earlier datum stands for it.
#' @noRd
repeated_data <- function(frame, points, observations, keep_copies) {
  original <- seq_len(nrow(points))
  first <- first_equal_row(points)
  again <- first != original
  if (!any(again)) {
    return(list(sample = NULL, original = original))
  }
  kernel <- frame$kernel
  values <- observations$values
  sure <- observations$error_variance == 0
  is_copy <- sure & sure[first] & values == values[first] & !keep_copies
  has_nugget <- diag(nugget_matrix(kernel))[variables_of(kernel, points)] > 0
  site <- first_equal_row(sites_of(kernel, points))
  sampled <- has_nugget & site %in% site[again & has_nugget & !is_copy]

  merged <- which(sure & !sampled)
  original[merged] <- merged[first_equal_row(points[merged, , drop = FALSE])]
  clashing <- original %in% original[values != values[original]]
  abort_clashing(observations$rows[clashing], frame$places)
  list(
    sample = if (any(sampled)) ifelse(sampled, observations$sample, 0L),
    original = original
  )
}

#' Refuse different values at one place, where nothing lets them differ
#' @param rows Integer vector: their rows, or `NA` for earlier data.
#' @param places A `field_grid` or `field_points`.
#' @noRd
abort_clashing <- function(rows, places) {
  abort_rows(
    unique(rows[!is.na(rows)]),
    paste0(
      "The data have different values at the same place",
      if (!is.null(places[["times"]])) " and time", ", in "
    ),
    paste0(
      ", and the model has no nugget. Add a cov_nugget() to it, give an ",
      "`error_variance`, or average them."
    )
  )
}

#' Which data are values of the field itself, with no error or nugget of their
#' own?
#' @param data The data of a kriging system.
#' @noRd
is_field_value <- function(data) {
  data$error_variance == 0 & (data$sample %||% 0) == 0
}

#' Add the first place, where an intrinsic field equals its mean, to the data
#' @param data The data of a kriging system, whose drift is a constant.
#' @param places A `field_grid` or `field_points`.
#' @noRd
with_anchor <- function(data, places) {
  first <- c(kernel_points(places, 1))
  there <- colSums(t(data$points) != first) == 0 & is_field_value(data)
  if (any(data$values[there] != 0)) {
    abort(
      "data", "An intrinsic field equals its `mean` at the first place, and a ",
      "datum there does not. Use kriging = \"ordinary\"."
    )
  }
  data <- take_rows(data, c(NA, which(!there)))
  data$points[1, ] <- first
  data$coords[1, ] <- place_coordinates(places, 1)
  data$values[1] <- 0
  data$error_variance[1] <- 0
  data$drift[1, ] <- 1
  if (!is.null(data$sample)) {
    data$sample[1] <- 0L
  }
  data
}
