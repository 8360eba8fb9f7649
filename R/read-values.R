# Arguments with a value per place. Each is located: it becomes a list of its
# `values` as they came, the `index` among them of each place's value or `NA`,
# and a `label` for messages.

#' Locate a column's name, a vector, an array, or an object with coordinates
#' @param x Any R object.
#' @param source A source: the places.
#' @param name,owner Strings: this argument, and that of the places.
#' @noRd
locate_values <- function(x, source, name, owner) {
  places <- source$places
  label <- paste0("`", name, "`")
  if (is_column_name(x)) {
    i <- find_column(x, names(source$layers), name, owner)
    return(locate_layer(i, source, owner))
  }
  if (is_lone_column(x)) {
    x <- x[[1]]
  }
  found <- if (inherits(x, "random_field") && fits_places(x)) {
    locate_field(x, source, name)
  } else if (is_bare_array(x, places)) {
    list(values = x, index = array_index(x, source, name))
  } else {
    locate_object(x, places, name)
  }
  c(found, label = label)
}

#' Is this a data frame of values alone?
#' @param x Any R object.
#' @noRd
is_lone_column <- function(x) {
  is.data.frame(x) && ncol(x) == 1 && !inherits(x, "sf")
}

#' Is this a vector or array of values alone, with no coordinates?
#' @param x Any R object.
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_bare_array <- function(x, places) {
  is.atomic(x) && !is_geometry(x) && !is_named_table(x, places)
}

#' Locate a layer of the source itself
#' @param i Whole number.
#' @param source A source.
#' @param owner String: its argument.
#' @noRd
locate_layer <- function(i, source, owner) {
  list(
    values = source_layer(source, i),
    index = index_of(cell_order(source$places), source$places),
    label = paste0(
      "The column `", names(source$layers)[i], "` of `", owner, "`"
    )
  )
}

#' Is this one string?
#' @param x Any R object.
#' @noRd
is_column_name <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

#' Is this a matrix with coordinates and values in named columns?
#' @param x Vector or array.
#' @param places A `field_grid` or `field_points`.
#' @noRd
is_named_table <- function(x, places) {
  is.matrix(x) && ncol(x) == place_axes(places) + 1 &&
    !has_shape(x, place_dim(places)) &&
    !is.null(
      spelled_axes(name_roles(colnames(x)), ncol(x) - 1, seq_len(ncol(x)))
    )
}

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
#' @param source A source.
#' @noRd
possible_listings <- function(x, source) {
  places <- source$places
  all <- seq_len(place_count(places))
  column <- is.null(dim(x)) || (is.matrix(x) && ncol(x) == 1)
  vector <- list(
    own = cell_order(places), own = listed_places(places), grid = all
  )
  listings <- if (is.null(dim(x)) || !is_grid(places)) {
    vector
  } else {
    c(array_listings(x, source), if (column) vector)
  }
  listings[lengths(listings) == length(x)]
}

#' The same for an array on a grid
#' @param x Array.
#' @param source A source.
#' @noRd
array_listings <- function(x, source) {
  grid <- source$places
  listing <- function(order, reversed = FALSE) {
    if (!is.null(order) && has_shape(x, grid$dim[order])) {
      layout_order(grid$dim, order, reversed)
    }
  }
  layout <- grid[["layout"]]
  own <- list(own = listing(layout$array_order, layout$reversed))
  # Only stars names the dimensions of its arrays.
  if (!is.null(own$own) &&
    (!is.null(names(dim(x))) || is_layer(x, own$own, source))) {
    return(own)
  }
  c(
    own = list(listing(grid[["positions"]])),
    grid = list(listing(seq_along(grid$dim))), own
  )
}

#' Is an array, in some order, the first layer of a source?
#' @param x Array.
#' @param listing Numeric vector of places.
#' @param source A source.
#' @noRd
is_layer <- function(x, listing, source) {
  length(source$layers) > 0 && is.null(source$places[["rows"]]) && identical(
    as.vector(x)[index_of(listing, source$places)[cell_order(source$places)]],
    as.vector(source_layer(source, 1))
  )
}

#' The index of each place in a vector or array; warns if that was a guess
#' @param x Vector or array.
#' @param source A source.
#' @param name String.
#' @noRd
array_index <- function(x, source, name) {
  places <- source$places
  listings <- possible_listings(x, source)
  if (length(listings) == 0) {
    abort_argument(name, describe_per_place(source), x)
  }
  indices <- lapply(listings[!duplicated(listings)], index_of, places)
  inside <- unmasked(places)
  # An order that leaves unmasked places without a value was not meant.
  whole <- vapply(indices, function(index) !anyNA(x[index[inside]]), NA)
  indices <- indices[if (any(whole)) whole else 1]
  # A vector beside the user's own object is in its order, and no guess.
  settled <- names(indices)[1] == "own" && NCOL(x) == 1 &&
    is.null(source$converted)
  if (length(indices) > 1 && !settled &&
    !identical(x[indices[[1]][inside]], x[indices[[2]][inside]])) {
    warn_order(name, names(indices)[1] == "own", is.null(dim(x)))
  }
  indices[[1]]
}

#' Warn that values could be in either of two orders
#' @param name String.
#' @param own Flag: were they taken in the order of the user's object?
#' @param vector Flag: are they a plain vector?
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
#' @param source A source.
#' @noRd
describe_per_place <- function(source) {
  places <- source$places
  counts <- unique(c(length(cell_order(places)), length(listed_places(places))))
  paste0(
    "a vector of ", paste(vapply(counts, format_size, ""), collapse = " or "),
    " values", if (length(place_dim(places)) > 1) {
      paste0(", a ", format_size(places$dim), " array")
    }, if (length(source$layers) > 0) ", a column's name",
    ", or a raster or table with coordinates"
  )
}

#' Locate a field: by its coordinates, or as an array if it has the right shape
#' @param x A `random_field`.
#' @param source A source.
#' @param name String.
#' @noRd
locate_field <- function(x, source, name) {
  places <- source$places
  own <- field_places(x, name)
  if (!has_shape(x, place_dim(places))) {
    return(locate_object(x, places, name))
  }
  if (!is_grid(places) && !is_grid(own) &&
    place_axes(own) == place_axes(places)) {
    found <- locate_object(x, places, name)
    if (!anyNA(found$index)) {
      return(found)
    }
  }
  if (!same_places(own, places)) {
    warn(
      "`", name, "` is a field on other places, and was read as an array, ",
      "without regard to them. To go by its coordinates, give as.data.frame() ",
      "of it; for this reading, give unclass() of it."
    )
  }
  list(values = as.vector(x), index = seq_along(x))
}

#' Locate the one layer of an object that has coordinates
#' @param x Any R object.
#' @param places A `field_grid` or `field_points`.
#' @param name String.
#' @noRd
locate_object <- function(x, places, name) {
  if (!(is.list(x) || isS4(x) || is.array(x))) {
    abort_argument(name, describe_per_place(list(places = places)), x)
  }
  # Where no names say otherwise, the value follows the coordinates.
  last <- if (is.data.frame(x) && ncol(x) > 0) list(names(x)[ncol(x)])
  own <- source_like(x, name, list(like = places, aside = last), fewer = TRUE)
  layer <- value_layers(own)
  if (length(layer) != 1) {
    abort(
      "argument", "`", name, "` must have one column or layer of values, and ",
      "has ", if (length(layer) == 0) "none" else paste0(
        describe_columns(names(own$layers), layer), ". Give only one of them"
      ), ".",
      data = list(argument = name)
    )
  }
  list(
    values = source_layer(own, layer),
    index = match_places(places, own$places, name)
  )
}

# How far a table's row may be from the node that it is for, in spacings: more
# than rounding moves it, and well short of the next node.
node_slack <- 0.2

#' For each place, the cell of a grid that holds it or the point that is at it,
#' in the order of the object that those came from
#' @param places,other Objects of class `field_grid` or `field_points`.
#' @param name String: the argument that `other` came from.
#' @noRd
match_places <- function(places, other, name) {
  if (same_places(places, other)) {
    return(index_of(cell_order(other), other))
  }
  axes <- seq_len(place_axes(other))
  if (is_grid(other) || !is_grid(places) || length(axes) < place_axes(places)) {
    at <- place_coordinates(places)[, axes, drop = FALSE]
    if (!is_grid(other)) {
      return(match_rows(at, other$coords))
    }
    return(index_of(cell_order(other), other)[nearest_node(at, other, 0.5)])
  }
  nodes <- nearest_node(other$coords, places, node_slack)
  abort_rows(
    which(duplicated(nodes, incomparables = NA)),
    paste0("`", name, "` repeats a node in ")
  )
  match(seq_len(place_count(places)), nodes)
}

#' The numbers at the unmasked places of a source, and 0 at the others
#' @param found List, from locate_values().
#' @param places A `field_grid` or `field_points`.
#' @noRd
numbers_at_places <- function(found, places) {
  inside <- unmasked(places)
  numbers <- column_numbers(found$values, found$label)[found$index[inside]]
  if (!within_scale(numbers)) {
    bad <- inside[is.na(numbers) | abs(numbers) > largest_scale]
    first <- describe(signif(c(place_coordinates(places, bad[1])), 10))
    abort(
      "argument", found$label, " has no finite value at ", length(bad),
      " of the places, such as ", first, ". Fill them in, or leave them out ",
      "with `mask`."
    )
  }
  replace(numeric(place_count(places)), inside, numbers)
}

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
