# Data that come without a sampler, and so define their own axes, geometry and
# times.

#' Read observations that have no places to be like
#' @param asked List, from data_arguments(). With `by_time = TRUE`, a column of
#'   times is no coordinate even if the model has no time.
#' @param model `NULL` for one variable without time, or a `cov_model`.
#' @param geometry `NULL`, or a string.
#' @param origin `NULL`, or the fit_origin() of the model. The data then take
#'   its geometry and its units, unless they or `geometry` say otherwise.
#' @noRd
read_alone <- function(asked, model, geometry, origin = NULL) {
  if (inherits(asked$coords, "gstat")) {
    asked <- gstat_arguments(asked, model[["variables"]])
  }
  intrinsic <- is_intrinsic(model)
  without_repeats({
    first <- first_table(asked, model)
    table <- read_for_fit(origin, first$coords, geometry, function(hints) {
      timed <- has_time(model) || isTRUE(asked[["by_time"]])
      own_table(first, c(hints, timed = timed))
    })
    like <- table$places
    if (has_components(model)) {
      like <- with_components(like, model, data_times(table, model))
    }
    asked$alone <- TRUE
    if (!has_tables(asked$coords)) {
      asked$columns <- table$axes
    }
    observations <- read_observations(asked, like, intrinsic, origin$units)
  })
  if (is.null(first$columns) && is.null(origin)) {
    warn_of_surface(observations, table)
  }
  outline <- data_outline(observations$coords, like)
  if (intrinsic && observations$drift$kriging == "simple") {
    # No place is the first, at which the field would equal its mean.
    observations$drift$kriging <- "ordinary"
  }
  if (is_sphere(like)) {
    observations$drift$longitudes <- outline
  }
  observations$outline <- outline
  observations$formula <- lone_formula(
    asked$values %||% names(table$columns)[value_columns(table)],
    observations$drift
  )
  observations
}

#' The table of data that have no places to be like. A measured column is no
#' coordinate, whatever its name.
#' @inheritParams read_alone
#' @param hints List, as for choose_axes(), with any `geometry`, `unit`, `crs`
#'   and `timed`.
#' @noRd
own_table <- function(asked, hints) {
  coords <- asked$coords
  if (is_plain_list(coords) && length(unique(lengths(coords))) == 1) {
    coords <- list2DF(coords)
  }
  entries <- c(as_entries(asked$values), as_entries(asked$error_variance))
  handed_in <- function(column) identical(column, asked$values)
  hints$measured <- as.character(c(
    unlist(lapply(entries, response_columns)),
    if (is.data.frame(coords) && handed_in(coords[["y"]] %||% NA)) "y"
  ))
  hints$aside <- as.list(unlist(lapply(entries, measured_names)))
  hints$columns <- asked$columns
  hints$of_data <- TRUE
  if (is.null(asked$columns) && (is.data.frame(coords) || is.matrix(coords))) {
    first <- suppressWarnings(read_table(coords, asked$name, hints))
    third <- first$columns[first$axes[-(1:2)]]
    if (any(vapply(third, handed_in, NA) | names(third) %in% hints$aside)) {
      hints$columns <- first$axes[1:2]
    }
  }
  read_table(coords, asked$name, hints)
}

#' The columns that an argument takes as measured, and so as no coordinates
#'
#' A response that is computed from several columns may have coordinates among
#' them, and one such as sin(x) is a function of the first axis.
#' @param x Any R object: an entry of `values` or `error_variance`.
#' @noRd
response_columns <- function(x) {
  names <- measured_names(x)
  if (!inherits(x, "formula") || is.name(x[[2]])) {
    return(names)
  }
  if (length(names) == 1 && !name_roles(names)$axis %in% 1) names
}

#' Warn if the column `z` that was taken as a third axis looks like a value
#' @param observations Observations.
#' @param table The table that they came from.
#' @noRd
warn_of_surface <- function(observations, table) {
  labels <- names(table$columns)
  third <- table$axes[3]
  # Under any other name, the choice of it has been doubted already.
  if (length(table$axes) == 3 && name_roles(labels)$axis[third] %in% 3) {
    doubt <- surface_doubt(observations$coords, observations$values)
    if (!is.null(doubt)) {
      doubt <- paste0("`", labels[third], "` ", doubt, ", and may be a value")
      warn_of_axes(new_axis_choice(table$axes, doubt), labels, table$name)
    }
  }
}

#' The formula that the user's `values` are or name, or else `NULL`
#' @param values Any R object.
#' @param drift A drift: the formula's. Its terms have all that is needed of the
#'   formula's environment.
#' @noRd
lone_formula <- function(values, drift) {
  if (is_column_name(values)) {
    values <- stats::reformulate("1", as.name(values))
  }
  if (inherits(values, "formula")) {
    environment(values) <- if (is.null(drift$terms)) {
      globalenv()
    } else {
      environment(drift$terms)
    }
    values
  }
}

#' The user's arguments, for the first table alone if there are several
#' @inheritParams read_alone
#' @noRd
first_table <- function(asked, model) {
  if (has_components(model) && has_tables(asked$coords)) {
    asked$coords <- asked$coords[[1]]
  }
  asked$values <- asked$values %||% model[["variables"]]
  asked
}

#' The distinct times of a table, in order; or `NULL` if the model has no time
#' @param table A table.
#' @param model A `cov_model`.
#' @noRd
data_times <- function(table, model) {
  if (!has_time(model)) {
    return(NULL)
  }
  times <- table_times(table) %||% abort(
    "data", "`model` is one of space and time, and `coords` has no times. ",
    "Give it a column `time`."
  )
  times <- plain_times(times, times_label(table))
  times[order(times, na.last = NA)]
}

#' The few of some data that span them all, as points that have the data's
#' geometry, units, variables and times
#' @param coords Double matrix: the data's.
#' @param like A `field_grid` or `field_points`: what they were read like.
#' @noRd
data_outline <- function(coords, like) {
  coords <- coords[, seq_len(place_axes(like)), drop = FALSE]
  spans <- if (is_sphere(like)) cbind(coords, sphere_points(coords)) else coords
  points_like(coords[unique(extreme_rows(spans)), , drop = FALSE], like)
}

#' Points with the reference system, the units and the components of some places
#' @param coords Double matrix with one point per row.
#' @param like A `field_grid` or `field_points`.
#' @noRd
points_like <- function(coords, like) {
  points <- like_places(new_points(coords, like[["crs"]]), like)
  components <- intersect(c("variables", "times", "tick"), names(like))
  points[components] <- like[components]
  points
}

#' The known part of each datum's mean
#' @param observations Observations with an outline.
#' @noRd
known_means <- function(observations) {
  variable <- variable_numbers(observations$coords, observations$outline)
  recycled(observations$known_mean, variable)
}

#' What ordinary least squares leaves of some data
#' @inheritParams known_means
#' @noRd
least_squares_departures <- function(observations) {
  design <- observations$design
  least_squares_residuals(
    observations$values - known_means(observations),
    design %*% drift_basis(observations$drift, design, FALSE)
  )
}

#' The same for one variable, as a field
#' @inheritParams known_means
#' @param index Integer vector: the data that are wanted.
#' @noRd
residual_field <- function(observations,
                           index = seq_along(observations$values)) {
  coords <- observations$coords[index, , drop = FALSE]
  new_field(
    least_squares_departures(observations)[index],
    points_like(coords, observations$outline)
  )
}

#' A data frame with the place of each datum, and its row in the user's table:
#' as its row name or, if a row may hold several data, as a column after the
#' `variable` or the `time`
#' @inheritParams known_means
#' @noRd
observation_table <- function(observations) {
  outline <- observations$outline
  axes <- seq_len(place_axes(outline))
  table <- data.frame(unname(observations$coords[, axes, drop = FALSE]))
  names(table) <- axis_names[axes]
  if (!has_components(outline)) {
    rownames(table) <- observations$rows
    return(table)
  }
  component <- observations$coords[, length(axes) + 1]
  variables <- outline[["variables"]]
  if (is.null(variables)) {
    table$time <- as_times(component, outline$times)
  } else {
    table$variable <- factor(variables[component + 1], variables)
  }
  table$row <- observations$rows
  table
}
