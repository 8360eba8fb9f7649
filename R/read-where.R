#' Grids from other objects
#'
#' [field_sampler()] calls this for you. Nodes are the centres of cells. Axes
#' are always stored in increasing order, and the grid remembers the order of
#' the object's rows or cells: `as.data.frame()` of a field restores it.
#'
#' * A list with `x`, `y` and `z` gives the coordinates along each axis. If `z`
#'   is a matrix, as for [image()], its `NA` cells are masked.
#' * A data frame, a matrix, or a set of points has a row per node, in any
#'   order; absent nodes are masked.
#' * A raster of terra, raster, stars or sp, or a spatstat image, keeps its
#'   reference system, and is masked where its first layer is `NA`.
#' * A spatstat window, or polygons of sf, sp or terra, is covered with cells,
#'   and masked where their centres fall outside it.
#'
#' Coordinates may be off the lattice by up to 1% of the spacing. If rounding to
#' single precision has left them further off, a warning says how far the nodes
#' moved.
#'
#' @param x The object to convert.
#' @param dim Integers, one or two: the cells in x and y that cover a
#'   window or polygons. A window has 128 by default, or its own pixels.
#' @param spacing,cellsize Positive numbers, one or two, in place of `dim`: the
#'   size of those cells. The two names mean the same.
#' @param columns `NULL`, or the columns of a table that are its coordinates:
#'   strings, numbers, or a formula such as `~ x + y`. See [user_data].
#' @param mask `NULL`, or which places to keep, in any form that [user_data]
#'   lists.
#' @param geometry `NULL`, `"sphere"` or `"plane"`. On the sphere, coordinates
#'   are degrees of longitude and latitude, and distances are chords in km
#'   through a globe of radius 6371 km. In the plane they are taken as they are.
#'   Places that are in longitude and latitude need one or the other.
#' @param ... Not used.
#' @return A [field_grid()].
#' @seealso [user_data] for how objects are read; [field_export] for the way
#'   back.
#' @examples
#' as_field_grid(list(x = 1:50, y = seq(10, 0, by = -0.5)))
#' cells <- expand.grid(across = -9:9, up = -9:9)
#' cells$wet <- cells$across^2 + cells$up^2 < 81
#' as_field_grid(cells, columns = ~ across + up, mask = "wet")
#' @export
as_field_grid <- function(x, ...) {
  check_given(x, "x")
  UseMethod("as_field_grid")
}

#' @rdname as_field_grid
#' @export
as_field_grid.default <- function(x, dim = NULL, ..., spacing = cellsize,
                                  cellsize = NULL, columns = NULL,
                                  mask = NULL, geometry = NULL) {
  geometry <- check_geometry(geometry)
  if (is_region(x) && is.null(columns)) {
    check_no_dots(...)
    table <- region_table(x, "x", dim, spacing)
    table$name <- "x"
    table$places <- with_geometry(table$places, geometry, "x")
  } else {
    if (...length() > 0 || !is.null(dim) || !is.null(spacing)) {
      warn(
        "`x` has its own cells, so all but `columns` and `mask` was ignored."
      )
    }
    table <- grid_table(x, "x", list(
      columns = columns, aside = list(mask), geometry = geometry
    ))
  }
  masked_places(table, mask)
}

#' The table of anything that must be a grid
#' @param x Any R object.
#' @param name String.
#' @param hints List, as for choose_axes().
#' @param valued Logical: must it have values too?
#' @noRd
grid_table <- function(x, name, hints, valued = FALSE) {
  if (is.null(hints$columns) && (is.data.frame(x) || is.matrix(x))) {
    # A third column that cannot be an axis, or is needed as the values, is not.
    first <- suppressWarnings(places_table(x, name, hints))
    if (length(first$axes) == 3 && is_surface(first$places) &&
      (valued || is.null(nodes_or_null(first$places)))) {
      hints$columns <- first$axes[1:2]
    }
  }
  table <- places_table(x, name, hints)
  if (!is_grid(table$places)) {
    lattice <- find_lattice(table$places, name)
    warn_moved(lattice$moved)
    table$places <- lattice$grid
  }
  table
}

#' The table of an object that gives the places of fields
#' @param x Any R object.
#' @param name String.
#' @param hints List, as for choose_axes().
#' @noRd
places_table <- function(x, name, hints) {
  hints$aside <- unlist(Filter(is.character, hints$aside))
  table <- read_table(x, name, hints)
  points <- table$places
  if (is_grid(points)) {
    return(table)
  }
  check_coordinates(table)
  if (length(table$axes) == 3 && is.null(hints$columns) &&
    is_surface(points)) {
    labels <- names(table$columns)
    if (labels[table$axes[3]] %in% hints$aside) {
      hints$columns <- table$axes[1:2]
      return(read_table(x, name, hints))
    }
    if (name_roles(labels)$axis[table$axes[3]] %in% 3 ||
      names_are_ordinal(labels[table$axes])) {
      warn(
        "`", name, "` was taken as points in 3-D, but ",
        describe_columns(labels, table$axes[3]), " is one value for each ",
        "cell of a 2-D grid. To choose, name the coordinates with `columns`.",
        kind = "axes"
      )
    }
  }
  table
}

# On a lattice, x or y repeats within this many rows. So most scattered points
# are told from one without a search.
rows_to_repeat <- 1e4

#' Is the third coordinate a varying value on a lattice of the first two?
#' @param points A `field_points` in 3-D.
#' @noRd
is_surface <- function(points) {
  coords <- points$coords
  repeats <- function(a) {
    anyDuplicated(utils::head(coords[, a], rows_to_repeat)) > 0
  }
  (repeats(1) || repeats(2)) && any(coords[, 3] != coords[1, 3]) &&
    !is.null(plain_lattice(new_points(coords[, 1:2, drop = FALSE])))
}

#' The table of the user's `where`, masked
#' @param where,mask The user's arguments, checked here.
#' @param hints List, as for choose_axes().
#' @param most_points Number: up to this many rows of a rounded lattice stay
#'   where they are, as points.
#' @param own_times Logical: are its times to be the sampler's?
#' @noRd
read_where <- function(where, mask = NULL, hints = list(), most_points = 0,
                       own_times = FALSE) {
  table <- places_table(check_given(where, "where"), "where", hints)
  if (own_times && !is.null(table[["time"]])) {
    table <- place_per_site(table)
  }
  lattice <- if (is.data.frame(where)) plain_lattice(table$places)
  if (any(lattice$moved > 0) && place_count(table$places) <= most_points) {
    warn(
      "`where` was taken as scattered points, as it is up to ",
      format_number(max(lattice$moved), 2), " off a regular grid. To move its ",
      "rows onto that grid, give as_field_grid(where)."
    )
  } else if (!is.null(lattice)) {
    warn_moved(lattice$moved)
    table$places <- lattice$grid
  }
  table$places <- masked_places(table, mask)
  table
}
