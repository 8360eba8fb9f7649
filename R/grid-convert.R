#' Grids from other objects
#'
#' [field_sampler()] calls this for you. Nodes are the centres of cells. Axes
#' are always stored in increasing order, whatever order they came in.
#'
#' * A list with `x`, `y` and `z` gives the coordinates along each axis. If `z`
#'   is a matrix, as for [image()], its `NA` cells are masked.
#' * A data frame has a row per node, in any order; absent nodes are masked.
#'   `as.data.frame()` of a field restores the order of the rows.
#' * A terra `SpatRaster`, a `stars` object, an sp grid or a spatstat `im` keeps
#'   its reference system, and is masked where its first layer is `NA`.
#' * A spatstat window is covered with cells, and masked where their centres
#'   fall outside it.
#'
#' Coordinates may be off the lattice by up to 1% of the spacing, as rounding
#' leaves them. Longitude and latitude are refused.
#'
#' @param x The object to convert.
#' @param dim Whole numbers, one or two: the cells in x and y, for a window that
#'   is not a pixel mask already. `NULL` means 128.
#' @param ... Not used.
#' @return A [field_grid()].
#' @seealso [field_export] for the way back.
#' @examples
#' as_field_grid(list(x = 1:50, y = seq(10, 0, by = -0.5)))
#' as_field_grid(subset(expand.grid(X = -9:9, Y = -9:9), X^2 + Y^2 < 81))
#' @export
as_field_grid <- function(x, ...) {
  if (missing(x)) {
    abort("argument", "`x` is missing.")
  }
  UseMethod("as_field_grid")
}

#' @export
as_field_grid.default <- function(x, ...) {
  abort_argument(
    "x", "a list of axes, a data frame of nodes, a raster or a window", x
  )
}

#' @export
as_field_grid.field_grid <- function(x, ...) {
  check_places(x, "x")
}

#' @export
as_field_grid.list <- function(x, ...) {
  axes <- x[axis_columns(names(x), length(x), "x")]
  mask <- NULL
  if (length(axes) == 3 && is.matrix(axes[[3]])) {
    mask <- !is.na(axes[[3]])
    axes <- axes[1:2]
  }
  if (!length(axes) %in% 1:3 || !all(vapply(axes, is.numeric, NA))) {
    abort_argument("x", "a list of 1 to 3 numeric axes, named x, y and z", x)
  }
  grid_from_axes(axes, mask)
}

#' A grid from its axes, each in increasing or decreasing order
#' @param axes List of numeric vectors.
#' @param mask `NULL`, or a logical array in the order of those vectors.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @noRd
grid_from_axes <- function(axes, mask = NULL, crs = NULL, spacing = 1) {
  dim <- unname(lengths(axes))
  check_count(dim, "the length of each axis", lengths = 1:3)
  fits <- Map(function(values, name) {
    label <- paste0("Axis ", name)
    abort_rows(
      which(!is.finite(values)), paste(label, "is missing or infinite in ")
    )
    fit <- fit_axis(as.double(values), seq_along(values) - 1)
    abort_rows(
      fit$off, paste(label, "is not evenly spaced, in "),
      ". For uneven places, give a matrix of points."
    )
    fit
  }, axes, axis_names[seq_along(axes)])
  steps <- vapply(fits, `[[`, 0, "step")
  if (!is.null(mask <- check_mask(mask, dim))) {
    orders <- Map(
      function(n, step) if (isTRUE(step < 0)) n:1 else 1:n, dim, steps
    )
    mask <- do.call(`[`, c(list(mask), orders, drop = FALSE))
  }
  field_grid(
    dim, ifelse(dim > 1, abs(steps), spacing), vapply(axes, min, 0),
    mask = mask, crs = crs
  )
}

#' The `step` from the first node to the last, and the values that are `off` it
#' @param values Double vector.
#' @param index Numeric vector: the node of each value, from 0.
#' @noRd
fit_axis <- function(values, index) {
  if (max(index) == 0) {
    return(list(step = NA_real_, off = integer()))
  }
  start <- mean(values[index == 0])
  step <- (mean(values[index == max(index)]) - start) / max(index)
  off <- which(!abs(values - start - index * step) < 0.01 * abs(step))
  list(start = start, step = step, off = off)
}

#' The lattice that some coordinates lie on, with the `index` of each
#'
#' The gaps between the sorted values are jitter, or multiples of the spacing.
#' So the spacing is the smallest gap, or the first after a jump in their size.
#' @param values Double vector.
#' @noRd
find_axis <- function(values) {
  sorted <- sort(unique(values))
  gaps <- diff(sorted)
  if (all(gaps <= 1e-12 * max(abs(sorted)))) {
    return(
      list(start = sorted[1], step = 1, index = 0 * values, off = integer())
    )
  }
  sizes <- sort(gaps)
  guesses <- sizes[c(TRUE, sizes[-1] > 20 * sizes[-length(sizes)])]
  guesses <- guesses[sum(gaps) / guesses < 50 * length(sorted)]
  fit <- list(off = seq_along(values))
  for (guess in guesses) {
    typical <- stats::median(gaps[gaps >= guess & gaps < 1.5 * guess])
    index <- cumsum(c(0, round(gaps / typical)))[match(values, sorted)]
    trial <- c(fit_axis(values, index), list(index = index))
    if (length(trial$off) < length(fit$off)) {
      fit <- trial
    }
  }
  fit
}

#' @export
as_field_grid.data.frame <- function(x, ...) {
  points <- as_points(x, "x")
  fits <- lapply(seq_len(ncol(points$coords)), function(a) {
    fit <- find_axis(points$coords[, a])
    abort_rows(
      fit$off, paste("Axis", axis_names[a], "is not evenly spaced, in "),
      ". For uneven places, give a matrix of points."
    )
    fit
  })
  nodes <- do.call(cbind, lapply(fits, `[[`, "index"))
  dim <- apply(nodes, 2, max) + 1
  rows <- grid_index(nodes, dim)
  abort_rows(which(duplicated(rows)), "`x` repeats a node in ")
  check_memory(8 * prod(dim), paste("A grid of", format_size(dim), "nodes"))
  grid <- field_grid(
    dim, vapply(fits, `[[`, 0, "step"), vapply(fits, `[[`, 0, "start"),
    mask = replace(logical(prod(dim)), rows, TRUE), crs = points$crs
  )
  grid$rows <- rows
  grid
}

#' A data frame as a grid, if it is plainly one, or else `NULL`
#'
#' That is a whole lattice, or at least 100 nodes of one, most of them adjacent.
#' On a line it must be in order too, as a field then looks the same either way.
#' @param x A data frame.
#' @noRd
plain_grid <- function(x) {
  grid <- tryCatch(as_field_grid(x), circembed_error = function(e) NULL)
  rows <- grid$rows
  plain <- if (sum(grid$dim > 1) < 2) {
    length(grid$dim) == 1 && is.null(grid$mask) && !is.unsorted(rows)
  } else {
    is.null(grid$mask) ||
      (length(rows) >= 100 && mean((rows + 1) %in% rows) > 0.7)
  }
  if (plain) grid
}
