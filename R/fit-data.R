# Data that come without a sampler, and so define their own places.

#' Read data, and fit their drift by ordinary least squares
#' @param coords,values,error_variance,columns,geometry The user's arguments,
#'   checked here; `values` is `NULL` if it was left out.
#' @param intrinsic Logical: is the model to be intrinsic?
#' @return A list with the data's `places`, their `points` in a kernel's
#'   coordinates and the `diameter` of those; the `table` and its `rows`; the
#'   `values` and their `error_variance`; the `drift`'s orthogonal columns,
#'   which are its `design` times a `basis`, and their `names`; its
#'   `coefficients` in those columns; and each datum's `departure` from it.
#' @noRd
own_data <- function(coords, values, error_variance, columns, geometry,
                     intrinsic = FALSE) {
  asked <- list(
    coords = check_given(coords, "coords"), values = values,
    error_variance = error_variance, columns = columns
  )
  if (inherits(coords, "gstat")) {
    asked <- gstat_arguments(asked, list())
  }
  table <- own_table(asked, check_geometry(geometry))
  asked$columns <- table$axes
  asked$kriging <- if (!inherits(asked$values, "formula")) "ordinary"
  prior <- list(where = table$places, anchored = intrinsic)
  read <- given_data(asked, prior, NULL, NULL)
  given <- read$given
  places <- new_points(given$coords)
  places$geometry <- table$places[["geometry"]]
  points <- kernel_points(places, seq_along(given$values))
  basis <- drift_basis(read$drift, given$design, intrinsic)
  drift <- given$design %*% basis
  departure <- given$values - sum(asked$means, na.rm = TRUE)
  coefficients <- c(crossprod(drift, departure)) / nrow(drift)
  c(given[c("values", "error_variance", "design", "rows")], list(
    places = places, points = points, table = table, intrinsic = intrinsic,
    diameter = place_diameter(places), drift = drift,
    basis = basis, names = read$drift$names, coefficients = coefficients,
    departure = departure - c(drift %*% coefficients)
  ))
}

#' Refuse data that repeat a place where nothing lets their values differ
#' @param data List, from own_data().
#' @param nugget Logical: has the model one?
#' @noRd
check_repeated_places <- function(data, nugget) {
  sure <- which(data$error_variance == 0 & !nugget)
  first <- first_equal_row(data$points[sure, , drop = FALSE])
  abort_rows(
    data$rows[sure[first %in% first[duplicated(first)]]],
    "The data repeat a place, in ", paste0(
      ", and the model has no nugget. Add a cov_nugget() to it, give an ",
      "`error_variance`, or average them."
    )
  )
}

#' A model's `kernel` without its nugget, and the `noise` of each datum with
#' it. So data at one place each have a nugget of their own, as in gstat.
#' @param model A `cov_model`.
#' @param data List, from own_data().
#' @noRd
signal_and_noise <- function(model, data) {
  kernel <- c(place_kernel(model, data$places), quick = TRUE)
  white <- is_white(kernel)
  list(
    kernel = keep_terms(kernel, !white),
    noise = data$error_variance + kernel_origin(keep_terms(kernel, white))
  )
}
