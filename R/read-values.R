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
  found <- if (inherits(x, "one_layer")) {
    cells <- match_places(places, x$places, name)
    list(values = x$values, index = cell_order(x$places)[cells])
  } else if (inherits(x, "random_field") && fits_places(x)) {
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
#' @param i Integer.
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
    first <- describe_place(places, bad[1])
    abort(
      "argument", found$label, " has no finite value at ", length(bad),
      " of the places, such as ", first, ". Fill them in, or leave them out ",
      "with `mask`."
    )
  }
  replace(numeric(place_count(places)), inside, numbers)
}
