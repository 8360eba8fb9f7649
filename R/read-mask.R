#' The places of a table that the user's `mask` leaves
#' @param table A table.
#' @param mask Any R object.
#' @noRd
masked_places <- function(table, mask) {
  places <- table$places
  if (is.null(mask)) {
    return(places)
  }
  kept <- if (is_region(mask)) {
    in_region(mask, places, "mask")
  } else {
    place_values(mask, table, places, "mask", mask_flags)
  }
  with_mask(places, !is.na(kept) & kept)
}

#' Which values of a mask keep their place? `NA` counts as `FALSE`.
#' @param values Any R object.
#' @param label String: what to call it in a message.
#' @noRd
mask_flags <- function(values, label) {
  if (is.factor(values) && is.null(attr(values, "codes"))) {
    return(!is.na(values))
  }
  values <- column_numbers(values, label)
  if (all(values %in% c(0, 1, NA, NaN))) {
    return(values == 1)
  }
  if (any(values == 0, na.rm = TRUE)) {
    warn(
      label, " was taken to hide only its NA cells, and not its zeros. ",
      "To choose, give TRUE and FALSE."
    )
  }
  !is.na(values)
}
