#' A source, with the places that the user's `mask` leaves
#' @param source A source.
#' @param mask Any R object.
#' @param owner String: the argument of the places.
#' @noRd
mask_source <- function(source, mask, owner) {
  if (is.null(mask)) {
    return(source)
  }
  places <- source$places
  if (is_region(mask)) {
    kept <- in_region(mask, places, "mask")
  } else {
    found <- locate_values(mask, source, "mask", owner)
    kept <- mask_flags(found)[found$index]
  }
  source$places <- with_mask(places, !is.na(kept) & kept)
  source
}

#' Which values of a mask keep their place? `NA` counts as `FALSE`.
#' @param found List, from locate_values().
#' @noRd
mask_flags <- function(found) {
  values <- found$values
  if (is.factor(values)) {
    return(!is.na(values))
  }
  values <- column_numbers(values, found$label)
  if (all(values %in% c(0, 1, NA, NaN))) {
    return(values == 1)
  }
  if (any(values == 0, na.rm = TRUE)) {
    warn(
      found$label, " was taken to hide only its NA cells, and not its zeros. ",
      "To choose, give TRUE and FALSE."
    )
  }
  !is.na(values)
}

#' Check a mask that is a plain array
#' @param mask Vector or array.
#' @param dim Numeric vector.
#' @noRd
check_flag_array <- function(mask, dim) {
  if (!is.logical(mask) || !has_shape(mask, dim) || anyNA(mask)) {
    expected <- paste("a", format_size(dim), "logical array without NA")
    abort_argument("mask", expected, mask)
  }
}
