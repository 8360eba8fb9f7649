#' The user's `mean`, as one number or one per place; 0 where masked
#' @param mean Any R object.
#' @param places A `field_grid` or `field_points`.
#' @noRd
mean_at_places <- function(mean, places) {
  dim <- place_dim(places)
  if (is.numeric(mean) && length(mean) == 1) {
    return(check_number(mean, "mean"))
  }
  inside <- unmasked(places)
  values <- numeric(prod(dim))
  if (is.function(mean)) {
    coords <- place_coordinates(places)[inside, , drop = FALSE]
    values[inside] <- call_mean(mean, coords)
    return(values)
  }
  if (!is.numeric(mean) || !has_shape(mean, dim) ||
    !within_scale(mean[inside])) {
    abort_argument("mean", paste(
      "a number, a function of the coordinates, or", format_size(dim),
      "finite values"
    ), mean)
  }
  values[inside] <- mean[inside]
  values
}

#' Call a mean function with one vector per axis, or with their matrix
#' @param f Function.
#' @param coords Double matrix with named columns.
#' @noRd
call_mean <- function(f, coords) {
  formal <- names(formals(args(f)))
  by_axis <- length(formal) != 1 || ncol(coords) == 1
  columns <- lapply(seq_len(ncol(coords)), function(a) coords[, a])
  values <- with_user_errors(
    "The function `mean`",
    if (by_axis) do.call(function(...) f(...), columns) else f(coords)
  )
  if (!is.numeric(values) || !length(values) %in% c(1, nrow(coords)) ||
    !within_scale(values)) {
    abort(
      "function", "The function `mean` must return a finite number for each ",
      "of the ", nrow(coords), " places, not ", describe(values), ". It is ",
      "called with one vector per axis or, if it has one argument, with their ",
      "matrix."
    )
  }
  as.double(values)
}
