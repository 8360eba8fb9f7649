# Finding the regular lattice that coordinates lie on.

# How far a coordinate may be off its node unremarked, in spacings.
lattice_slack <- 0.01

uneven_advice <- ". For uneven places, give field_sampler() a matrix of points."

#' A grid from its axes, each in increasing or decreasing order
#' @param axes List of numeric vectors.
#' @param crs `NULL`, or a string.
#' @param spacing Numeric vector: the spacing of axes that have one node.
#' @noRd
grid_from_axes <- function(axes, crs = NULL, spacing = 1) {
  dim <- unname(lengths(axes))
  check_count(dim, "the length of each axis", lengths = 1:3)
  fits <- Map(function(values, name) {
    label <- paste0("Axis ", name)
    abort_rows(
      which(!is.finite(values)), paste(label, "is missing or infinite in ")
    )
    fit <- fit_axis(as.double(values), seq_along(values) - 1)
    abort_rows(
      fit$off, paste(label, "is not evenly spaced, in "), uneven_advice
    )
    last <- fit$start + fit$step * (length(values) - 1)
    c(fit, lowest = if (fit$moved > 0) min(fit$start, last) else min(values))
  }, axes, axis_names[seq_along(axes)])
  each <- function(name) unname(vapply(fits, `[[`, 0, name))
  warn_moved(each("moved"))
  new_grid(
    dim, ifelse(dim > 1, abs(each("step")), spacing), each("lowest"), crs
  )
}

#' Warn if nodes had to move to make a grid
#' @param moved Numeric vector: the largest move on each axis.
#' @noRd
warn_moved <- function(moved) {
  if (any(moved > 0)) {
    warn(
      "The coordinates were taken as a regular grid that was rounded to ",
      "single precision, which moved nodes by up to ",
      format_number(max(moved), 2),
      ". To keep them as they are, give field_sampler() a matrix of points."
    )
  }
}

#' The `start` and `step` of an axis, the values that are `off` it, and how far
#' any `moved` beyond the usual slack
#' @param values Double vector.
#' @param index Numeric vector: the node of each value, from 0.
#' @noRd
fit_axis <- function(values, index) {
  start <- mean(values[index == 0])
  if (max(index) == 0) {
    return(list(start = start, step = NA_real_, off = integer(), moved = 0))
  }
  step <- (mean(values[index == max(index)]) - start) / max(index)
  off <- which(!abs(values - start - index * step) < lattice_slack * abs(step))
  fit <- list(start = start, step = step, off = off, moved = 0)
  if (length(off) > 0) rounded_axis(values, index) %||% fit else fit
}

#' The same if single precision explains how far the values are off, or `NULL`
#' @param values Double vector.
#' @param index Numeric vector.
#' @noRd
rounded_axis <- function(values, index) {
  last_place <- 2^(floor(log2(max(abs(values)))) - 23)
  step <- stats::cov(values, index) / stats::var(index)
  start <- mean(values) - step * mean(index)
  moved <- max(abs(values - start - index * step))
  if (moved < last_place && last_place < abs(step) / 4) {
    list(start = start, step = step, off = integer(), moved = moved)
  }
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
    return(list(
      start = sorted[1], step = 1, index = 0 * values, off = integer(),
      moved = 0
    ))
  }
  sizes <- sort(gaps)
  guesses <- sizes[c(TRUE, sizes[-1] > 20 * sizes[-length(sizes)])]
  guesses <- guesses[sum(gaps) / guesses < 50 * length(sorted)]
  fit <- list(off = seq_along(values))
  for (guess in guesses) {
    single <- gaps[gaps >= guess & gaps < 1.5 * guess]
    # The median resists a stray value, and the mean undoes rounding.
    for (typical in c(stats::median(single), mean(single))) {
      index <- cumsum(c(0, round(gaps / typical)))[match(values, sorted)]
      trial <- c(fit_axis(values, index), list(index = index))
      if (length(trial$off) < length(fit$off)) {
        fit <- trial
      }
      if (length(fit$off) == 0) {
        return(fit)
      }
    }
  }
  fit
}

#' The `grid` whose nodes some points are, and how far they `moved`
#' @param points A `field_points`.
#' @param name String: the argument's name.
#' @noRd
find_lattice <- function(points, name) {
  fits <- lapply(seq_len(ncol(points$coords)), function(a) {
    fit <- find_axis(points$coords[, a])
    abort_rows(
      fit$off, paste("Axis", axis_names[a], "is not evenly spaced, in "),
      uneven_advice
    )
    fit
  })
  each <- function(name) vapply(fits, `[[`, 0, name)
  nodes <- do.call(cbind, lapply(fits, `[[`, "index"))
  dim <- apply(nodes, 2, max) + 1
  rows <- grid_index(nodes, dim)
  abort_rows(which(duplicated(rows)), paste0("`", name, "` repeats a node in "))
  check_memory(8 * prod(dim), paste("A grid of", format_size(dim), "nodes"))
  grid <- new_grid(dim, each("step"), each("start"), points$crs)
  grid <- like_places(grid, points)
  grid <- if (is_sphere(grid)) closed_grid(grid, name) else grid
  list(grid = with_rows(grid, rows), moved = each("moved"))
}

#' The same, or `NULL` if there is none
#' @param points A `field_points`.
#' @noRd
lattice_or_null <- function(points) {
  tryCatch(find_lattice(points, "x"), circembed_error = function(e) NULL)
}

#' The same if they plainly are a grid, or else `NULL`
#'
#' That is a whole lattice, or at least 100 nodes of one, most of them adjacent.
#' On a line it must be in order too, as a field then looks the same either way.
#' @param points A `field_points`.
#' @noRd
plain_lattice <- function(points) {
  found <- lattice_or_null(points)
  grid <- found$grid
  rows <- grid$rows
  plain <- if (sum(grid$dim > 1) < 2) {
    length(grid$dim) == 1 && is.null(grid$mask) && !is.unsorted(rows)
  } else {
    is.null(grid$mask) ||
      (length(rows) >= 100 && mean((rows + 1) %in% rows) > 0.7)
  }
  if (plain) found
}
