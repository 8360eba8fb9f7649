# The order in which a plain vector or array lists the places. A listing is the
# place of each of its values. It is named "object" if it follows the object
# that the places came from, and "grid" if x comes first and all axes increase.

#' For each place, where it is in a listing, or `NA`
#' @param listing Numeric vector of places.
#' @param places A `field_grid` or `field_points`.
#' @noRd
index_of <- function(listing, places) {
  index <- rep(NA_integer_, place_count(places))
  index[listing] <- seq_along(listing)
  index
}

#' The orders in which a vector or array could list the places, the likeliest
#' first, and named for a message
#' @param x Vector or array.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @noRd
possible_listings <- function(x, table, places) {
  as_vector <- list(
    object = cell_order(places), object = listed_places(places),
    grid = seq_len(place_count(places))
  )
  listings <- if (is.null(dim(x)) || !is_grid(places)) {
    as_vector
  } else if (is.matrix(x) && ncol(x) == 1) {
    c(array_listings(x, table, places), as_vector)
  } else {
    array_listings(x, table, places)
  }
  listings[lengths(listings) == length(x)]
}

#' The orders in which an array could list the nodes of a grid
#' @param x Array.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @noRd
array_listings <- function(x, table, places) {
  listing <- function(order, reversed = FALSE) {
    if (!is.null(order) && has_shape(x, places$dim[order])) {
      layout_order(places$dim, order, reversed)
    }
  }
  layout <- places[["layout"]]
  as_raster <- listing(layout$array_order, layout$reversed)
  # Only stars names the dimensions of its arrays.
  from_stars <- !is.null(names(dim(x)))
  if (!is.null(as_raster) && (from_stars || is_layer(x, as_raster, table))) {
    return(list(object = as_raster))
  }
  list(
    object = listing(places[["positions"]]),
    grid = listing(seq_along(places$dim)),
    object = as_raster
  )
}

#' Is an array, in some order, the first layer of a table?
#' @param x Array.
#' @param listing Numeric vector of places.
#' @param table A table.
#' @noRd
is_layer <- function(x, listing, table) {
  places <- table$places
  if (length(table$columns) == 0 || !is.null(places[["rows"]])) {
    return(FALSE)
  }
  by_cell <- as.vector(x)[index_of(listing, places)[cell_order(places)]]
  identical(by_cell, as.vector(table_column(table, 1)))
}

#' The index of each place in a vector or array; warns if that was a guess
#' @param x Vector or array.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @param name String.
#' @noRd
array_index <- function(x, table, places, name) {
  listings <- possible_listings(x, table, places)
  if (length(listings) == 0) {
    abort_argument(name, describe_per_place(places, length(table$columns)), x)
  }
  indices <- lapply(listings[!duplicated(listings)], index_of, places)
  inside <- unmasked(places)
  # An order that leaves unmasked places without a value was not meant.
  complete <- vapply(indices, function(index) !anyNA(x[index[inside]]), NA)
  indices <- if (any(complete)) indices[complete] else indices[1]
  follows_object <- names(indices)[1] == "object"
  # A vector beside the user's own object is in its order, and no guess.
  settled <- follows_object && NCOL(x) == 1 && is.null(table[["converted"]])
  if (length(indices) > 1 && !settled &&
    !identical(x[indices[[1]][inside]], x[indices[[2]][inside]])) {
    warn_order(name, follows_object, is.null(dim(x)))
  }
  indices[[1]]
}

#' Warn that values could be in either of two orders
#' @param name String.
#' @param follows_object Logical: were they read in the user's object's order?
#' @param vector Logical: are they a plain vector?
#' @noRd
warn_order <- function(name, follows_object, vector) {
  orders <- c(
    "the order of the object that the grid came from",
    "the grid's order (x first, and every axis increasing)"
  )
  if (!follows_object) {
    orders <- rev(orders)
  }
  warn(
    "`", name, "` was read in ", orders[1], ", and not in ", orders[2], ". To ",
    "choose, give it ", if (vector) "as an array of the grid's dimensions, or ",
    "with its coordinates, as a raster, an image or a data frame."
  )
}

#' What an argument with a value per place may be, in words
#' @param places A `field_grid` or `field_points`.
#' @param columns Number of columns that their table has.
#' @noRd
describe_per_place <- function(places, columns = 0) {
  counts <- unique(c(length(cell_order(places)), length(listed_places(places))))
  counts <- paste(vapply(counts, format_size, ""), collapse = " or ")
  toString(c(
    paste("a vector of", counts, "values"),
    if (length(place_dim(places)) > 1) {
      paste("a", format_size(places$dim), "array")
    },
    if (columns > 0) "a column's name",
    "or a raster or table with coordinates"
  ))
}
