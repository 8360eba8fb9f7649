# The step that turns columns into numbers. Whoever asks for a column hands over
# a converter: a function of the column, and of what to call it in a message.

#' A converter, `read`, that brings columns to one unit; and a function that
#' says which `unit` that is, or `NA`
#' @param unit String, or `NA` for the first that it meets.
#' @noRd
unit_converter <- function(unit = NA_character_) {
  list(unit = function() unit, read = function(x, label) {
    if (is.na(unit)) {
      unit <<- unit_of(x) %||% unit
    }
    column_numbers(x, label, if (!is.na(unit)) unit)
  })
}

#' A converter that makes a variable of a formula what it was at the data: in
#' the same unit, on the same calendar, or with the same categories first
#' @param like Vector: some of the variable at the data. `NULL` leaves it as it
#'   is.
#' @noRd
variable_converter <- function(like) {
  function(x, label) {
    if (inherits(like, c("Date", "POSIXct", "difftime"))) {
      as_times(times_like(x, like, label, "the data"), like)
    } else if (!is.null(like) && (is.factor(like) || is.factor(x))) {
      as_categories(x, like)
    } else if (is.logical(like) && all(x %in% c(0, 1, NA, NaN))) {
      as.logical(x)
    } else if (!is.null(unit_of(like))) {
      units::set_units(
        column_numbers(x, label, unit_of(like)), unit_of(like),
        mode = "standard"
      )
    } else if (is.null(like)) {
      x
    } else if (is.numeric(like) && is.character(x)) {
      text_numbers(x, label)
    } else {
      plain_numbers(x)
    }
  }
}

#' Values as the categories of the data, which may know a raster's by its codes
#' @param x,like Vectors.
#' @noRd
as_categories <- function(x, like) {
  known <- levels(like) %||% as.character(like)
  if (!is.null(attr(x, "codes")) && !any(levels(x) %in% known)) {
    levels(x) <- attr(x, "codes")
  }
  text <- as.character(x)
  text[is.na(x)] <- NA # and not "NaN"
  if (!is.factor(like)) {
    return(text)
  }
  factor(text, union(known, text), ordered = is.ordered(like))
}

#' The unit of each of some coordinates, or `NULL` if none has any
#'
#' An axis takes the unit of the places that it is to be like, or else that of
#' the first axis. One that cannot, such as an axis of time, keeps its own.
#' @param columns Named list.
#' @param name String: their argument.
#' @param like `NULL`, or a `field_grid` or `field_points`.
#' @noRd
coordinate_units <- function(columns, name, like) {
  units <- vapply(columns, function(x) unit_of(x) %||% NA_character_, "")
  given <- units[!is.na(units)]
  if (length(given) == 0) {
    return(NULL)
  }
  required <- axis_units(like)
  known <- required[!is.na(required)]
  common <- if (length(known) > 0) known[[1]] else given[[1]]
  if (is.null(required) && length(unique(given)) > 1) {
    warn(
      "The coordinates of `", name, "` are in ", toString(given), ". Those ",
      "that can be were converted to ", common, ", in which the model's ",
      "scale is then taken to be. To choose, give them all in one unit.",
      kind = "units"
    )
  }
  converts <- vapply(columns, function(x) !is.null(in_unit(x[0], common)), NA)
  units[converts & !is.na(units)] <- common
  required <- as.character(required)[seq_along(units)]
  unname(ifelse(is.na(required), units, required))
}

#' The units of some places' first axes, with `NA` for none; or `NULL`
#' @param places `NULL`, or a `field_grid` or `field_points`.
#' @noRd
axis_units <- function(places) {
  if (!is.null(places[["unit"]])) {
    return(places[["unit"]])
  }
  horizontal <- if (is_sphere(places)) "degree" else crs_unit(places[["crs"]])
  rep(horizontal, 2)
}

#' Coordinates as numbers, in a list
#' @inheritParams coordinate_units
#' @param units `NULL`, or a character vector from coordinate_units().
#' @noRd
coordinate_numbers <- function(columns, name, units) {
  lapply(seq_along(columns), function(a) {
    label <- paste0(
      "The coordinate ", describe_columns(names(columns), a), " of `", name, "`"
    )
    unit_converter(units[a] %||% NA)$read(columns[[a]], label)
  })
}

#' Coordinates that, where they differ only by rounding from some places, from
#' others or among themselves, are just the same. A nugget would tell them
#' apart.
#' @param coords Double matrix, whose first columns are space.
#' @param like A `field_grid` or `field_points`.
#' @param others `NULL`, or a double matrix like `coords`.
#' @noRd
snapped_points <- function(coords, like, others = NULL) {
  # A longitude may have been rounded when a whole turn was added to it.
  size <- if (is_sphere(like)) 360 else 0
  for (a in seq_len(min(ncol(coords), place_axes(like)))) {
    known <- c(like[["coords"]][, a], others[, a])
    coords[, a] <- snapped(coords[, a], known, size)
  }
  if (is.null(like[["rounding"]])) coords else on_rounded_nodes(coords, like)
}

#' Coordinates that are on the nodes of a grid, where they are as near to them
#' as those were that the grid was made of
#' @param coords Double matrix, whose first columns are space.
#' @param grid A `field_grid` that has a `rounding`.
#' @noRd
on_rounded_nodes <- function(coords, grid) {
  axes <- seq_len(place_axes(grid))
  at <- coords[, axes, drop = FALSE]
  nodes <- place_coordinates(grid, nearest_node(at, grid, Inf))
  near <- which(colSums(abs(t(at - nodes)) > grid$rounding) == 0)
  coords[near, axes] <- nodes[near, ]
  coords
}
