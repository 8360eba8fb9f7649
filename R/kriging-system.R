# A kriging system is a kernel and data, ready to be solved. This file makes and
# updates one, and chooses its back end. kriging-verbs.R says what it can do.
#
# A system is a list with:
# * its `frame` and its `data`, which run from coarse to fine in a `shape`;
# * the `basis` that has been applied to the drift's columns;
# * the `original` of each observation, from repeated_data();
# * its `back_end`, "dense" or "iterative", and the `choice` that led to it.
#
# What is dear is added once it is needed, and kept for as long as it holds:
# * each datum's nearest earlier ones, which depend on the order alone: the
#   `neighbours` of a likelihood, and the `earlier` data of a preconditioner;
# * the back end's `factor`, which depends on the kernel and the errors too;
# * the `solution`, which depends on the values too.

#' A kriging system
#' @param frame A frame.
#' @param observations Observations.
#' @param mean Double vector: the known mean, one for all or one per datum.
#' @param choice String: the back end to take, or how to choose it. "lean" is
#'   dense for few data alone, as a sampler keeps its system. "auto" is dense
#'   for some more too, where neighbours would serve badly.
#' @param anchored Logical: does the field equal its mean at the first place?
#' @param keep_copies Logical, as for repeated_data().
#' @noRd
kriging_system <- function(frame, observations, mean, choice,
                           anchored = FALSE, keep_copies = FALSE) {
  observed <- observed_data(frame, observations, mean, keep_copies)
  data <- observed$data
  if (anchored) {
    data <- with_anchor(data, frame$places)
  }
  basis <- drift_basis(observations$drift, data$drift, frame$intrinsic)
  data$drift <- data$drift %*% basis
  system <- list(
    frame = frame, data = data, basis = basis, original = observed$original
  )
  with_back_end(system, choice)
}

#' The kriging system of observations that came without a sampler
#' @param model A `cov_model`.
#' @inheritParams kriging_system
#' @noRd
observed_system <- function(model, observations, choice = "auto") {
  check_model_at(model, observations)
  frame <- kriging_frame(model, observations$outline)
  frame$kernel$quick <- TRUE
  kriging_system(frame, observations, known_means(observations), choice)
}

#' Refuse a model that has no variance, or a user's function that is no
#' covariance at some observations
#' @inheritParams observed_system
#' @noRd
check_model_at <- function(model, observations) {
  places <- observations$outline
  if (any_trait(model, "user")) {
    space <- seq_len(place_axes(places))
    places <- points_like(observations$coords[, space, drop = FALSE], places)
  }
  new_problem(model, places)
  invisible()
}

# Up to this many data have a dense system, which takes a tenth of a second.
most_dense_data <- 2000

# Up to this many can have one for a while, in a few seconds and under 1 GB.
most_exact_data <- 6000

#' Can a system afford a dense factor that it does not keep?
#' @param system A kriging system.
#' @noRd
affords_dense <- function(system) {
  count <- length(system$data$values)
  count <= most_exact_data && 8 * dense_matrices * count^2 <= memory_budget()
}

# The matrices of data by data that are alive at once, at most.
dense_matrices <- 12

#' A system that is laid out for a back end, and for its kernel's present shape.
#' This is the one place where a back end is chosen.
#' @param system A kriging system.
#' @inheritParams kriging_system
#' @noRd
with_back_end <- function(system, choice = system$choice) {
  system$choice <- choice
  shape <- data_shape(system$frame, system$data$points)
  if (!identical(shape, system$shape)) {
    turns <- shaped_order(system$data$points, shape)
    system$data <- take_rows(system$data, turns)
    system$shape <- shape
  }
  system[c("neighbours", "earlier", "factor", "solution")] <- NULL
  system$back_end <- choice
  if (choice %in% c("auto", "lean")) {
    dense <- length(system$data$values) <= most_dense_data ||
      (choice == "auto" && affords_dense(system) && !neighbours_screen(system))
    system$back_end <- if (dense) "dense" else "iterative"
  }
  system
}

#' The same system with other values, error variances or parameters. The order
#' of its data and their neighbours stay, and so does its factor if it can.
#' @param system A kriging system.
#' @param values,error_variance `NULL` to keep them, or double vectors like
#'   those of the system's data.
#' @param kernel `NULL` to keep it, or a kernel on the same places.
#' @noRd
update_system <- function(system, values = NULL, error_variance = NULL,
                          kernel = NULL) {
  data <- system$data
  data$values <- values %||% data$values
  data$error_variance <- error_variance %||% data$error_variance
  if (!is.null(kernel$sd)) {
    gain <- point_scale(system$frame$kernel, data$points) /
      point_scale(kernel, data$points)
    data$values <- gain * data$values
    data$error_variance <- gain^2 * data$error_variance
    data$drift <- gain * data$drift
  }
  system$data <- data
  if (!is.null(kernel)) {
    system$frame <- frame_with(system$frame, kernel)
  }
  if (!is.null(kernel) || !is.null(error_variance)) {
    system$factor <- NULL
  }
  system$solution <- NULL
  system
}

#' A system of one variable whose data are its sites, and that keeps all the
#' data as its `members`, each with the `site` that stands for it. It can whiten
#' and be given another kernel, and no more. See kriging-pooling.R.
#' @param system A kriging system.
#' @noRd
pooled_system <- function(system) {
  members <- system$data
  first <- first_equal_row(members$points)
  if (!is.null(system$frame$kernel$sd) || all(first == seq_along(first))) {
    return(system)
  }
  members$site <- members$index[first]
  system$members <- members
  system$data <- take_rows(system$data, first == seq_along(first))
  system$data["sample"] <- list(NULL)
  with_back_end(system)
}

#' The system of some of the data
#' @param system A kriging system.
#' @param rows Integer vector: those data, or the others with a minus sign.
#' @noRd
subsystem <- function(system, rows) {
  system$data <- take_rows(system$data, rows)
  with_back_end(system)
}

#' What a solved system must keep to predict, which is plain data
#' @param system A kriging system with its solution.
#' @noRd
stored_system <- function(system) {
  list(
    data = system$data[c("points", "sample", "error_variance", "drift")],
    basis = system$basis, back_end = system$back_end,
    factor = if (system$back_end == "dense") system$factor,
    solution = system$solution
  )
}

#' A stored system, ready to predict
#' @param stored List, from stored_system().
#' @param frame A frame: the one that it had.
#' @noRd
restored_system <- function(stored, frame) {
  stored$frame <- frame
  stored$shape <- data_shape(frame, stored$data$points)
  stored
}

#' Places to predict at
#' @param points Double matrix, in the kernel's coordinates.
#' @param drift Double matrix: the drift's columns in the system's basis, with a
#'   row per point.
#' @param sample `NULL` for the field's own values, or an integer vector; see
#'   kriging-nugget.R.
#' @param datum `NULL`, or an integer vector: the datum that each is, and that
#'   is to be left out.
#' @param places `NULL`, or the `field_grid` or `field_points` whose unmasked
#'   values the points are.
#' @noRd
new_targets <- function(points, drift, sample = NULL, datum = NULL,
                        places = NULL) {
  mget(names(formals(new_targets)))
}

#' Some of a system's own data, as targets
#' @param system A kriging system.
#' @param rows Integer vector.
#' @noRd
data_targets <- function(system, rows) {
  data <- take_rows(system$data[c("points", "drift", "sample")], rows)
  new_targets(data$points, data$drift, data$sample)
}

#' Refuse data that a smooth model cannot tell apart
#' @param advice `NULL`, or a string.
#' @noRd
abort_singular <- function(advice = NULL) {
  abort(
    "data", "The data lie too close together for so smooth a model: their ",
    "covariance matrix is singular to rounding.", advice,
    data = list(crowded = TRUE)
  )
}
