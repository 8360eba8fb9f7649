# The order in which a plain vector or array lists the places.

#' For each place, where it is in a listing, or `NA`
#' @param listing Numeric vector of places.
#' @param places A `field_grid` or `field_points`.
#' @noRd
index_of <- function(listing, places) {
  replace(rep(NA_integer_, place_count(places)), listing, seq_along(listing))
}

#' The orders in which a vector or array could list the places, the likeliest
#' first, and named for a message
#' @param x Vector or array.
#' @param table The table that the places came from.
#' @param places A `field_grid` or `field_points`.
#' @noRd
possible_listings <- function(x, table, places) {
  all <- seq_len(place_count(places))
  column <- is.null(dim(x)) || (is.matrix(x) && ncol(x) == 1)
  vector <- list(
    own = cell_order(places), own = listed_places(places), grid = all
  )
  listings <- if (is.null(dim(x)) || !is_grid(places)) {
    vector
  } else {
    c(array_listings(x, table, places), if (column) vector)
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
  own <- list(own = listing(layout$array_order, layout$reversed))
  # Only stars names the dimensions of its arrays.
  if (!is.null(own$own) &&
    (!is.null(names(dim(x))) || is_layer(x, own$own, table))) {
    return(own)
  }
  c(
    own = list(listing(places[["positions"]])),
    grid = list(listing(seq_along(places$dim))), own
  )
}

#' Is an array, in some order, the first layer of a table?
#' @param x Array.
#' @param listing Numeric vector of places.
#' @param table A table.
#' @noRd
is_layer <- function(x, listing, table) {
  length(table$columns) > 0 && is.null(table$places[["rows"]]) && identical(
    as.vector(x)[index_of(listing, table$places)[cell_order(table$places)]],
    as.vector(table_column(table, 1))
  )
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
  whole <- vapply(indices, function(index) !anyNA(x[index[inside]]), NA)
  indices <- indices[if (any(whole)) whole else 1]
  # A vector beside the user's own object is in its order, and no guess.
  settled <- names(indices)[1] == "own" && NCOL(x) == 1 &&
    is.null(table[["converted"]])
  if (length(indices) > 1 && !settled &&
    !identical(x[indices[[1]][inside]], x[indices[[2]][inside]])) {
    warn_order(name, names(indices)[1] == "own", is.null(dim(x)))
  }
  indices[[1]]
}

#' Warn that values could be in either of two orders
#' @param name String.
#' @param own Logical: were they taken in the order of the user's object?
#' @param vector Logical: are they a plain vector?
#' @noRd
warn_order <- function(name, own, vector) {
  orders <- c(
    "the order of the object that the grid came from",
    "the grid's order (x first, and every axis increasing)"
  )[if (own) 1:2 else 2:1]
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
  paste0(
    "a vector of ", paste(vapply(counts, format_size, ""), collapse = " or "),
    " values", if (length(place_dim(places)) > 1) {
      paste0(", a ", format_size(places$dim), " array")
    }, if (columns > 0) ", a column's name",
    ", or a raster or table with coordinates"
  )
}
