#' Log-Gaussian Cox point patterns
#'
#' Draws a field, and then a Poisson pattern whose intensity, in points per unit
#' area, is the exponential of the field in each cell of the grid. With a mean
#' \eqn{\mu} and variance \eqn{\sigma^2}, a window of area \eqn{A} expects
#' \eqn{A \exp(\mu + \sigma^2 / 2)}{A exp(mu + sigma^2 / 2)} points.
#'
#' If the grid came from a spatstat window, the patterns fill exactly that
#' window: slivers of it in masked cells take the nearest cell's intensity.
#' Otherwise the window is the grid's unmasked cells.
#'
#' @param n Integer: how many patterns.
#' @param sampler A `field_sampler` on a grid of two axes.
#' @param seed `NULL`, or an integer, as in [simulate.field_sampler()].
#' @return A spatstat `solist` of `n` patterns of class `ppp`, also when `n` is
#'   1. Each has its intensity, an `im`, as the attribute `"Lambda"`,
#'   with a value in every cell that holds a part of the window.
#' @examplesIf requireNamespace("spatstat.geom", quietly = TRUE)
#' grid <- as_field_grid(spatstat.geom::disc(radius = 5))
#' pattern <- rlgcp(1, field_sampler(cov_exponential(), grid, mean = 1))[[1]]
#' plot(attr(pattern, "Lambda"), main = "")
#' points(pattern, pch = 20, col = "white")
#' @export
rlgcp <- function(n, sampler, seed = NULL) {
  n <- check_count(n, "n", lower = 0)
  sampler <- check_sampler(sampler)
  grid <- sampler$where
  check_planar_grid(check_plain(grid, "rlgcp()"), "sampler")
  check_installed("spatstat.geom")
  check_draw_memory(sampler$where, n)
  index <- seq_len(place_count(grid))
  index[-unmasked(grid)] <- NA
  cells <- as_image(index, grid)
  window <- grid[["window"]] %||% spatstat.geom::as.owin(cells)
  # The cell whose intensity each cell takes.
  source <- c(t(cells$v))
  if (!is.null(grid[["window"]]) && !is.null(grid$mask)) {
    slivers <- is.na(source) & covers_window(grid, window)
    source[slivers] <- c(t(spatstat.geom::nearestValue(cells)$v))[slivers]
  }
  spatstat.geom::as.solist(field_apply(sampler, n, function(field) {
    cox_pattern(exp(as.vector(field)), source, grid, window)
  }, seed = seed))
}

#' Which cells of a grid hold any part of a window?
#' @param grid A `field_grid` of two axes.
#' @param window A spatstat `owin`.
#' @noRd
covers_window <- function(grid, window) {
  # A ring of spare cells keeps rounding from leaving the window uncovered.
  wider <- new_grid(grid$dim + 2, grid$spacing, grid$origin - grid$spacing)
  frame <- spatstat.geom::as.owin(as_image(numeric(place_count(wider)), wider))
  area <- t(spatstat.geom::pixellate(window, frame)$v)
  area <- area[1 + seq_len(grid$dim[1]), 1 + seq_len(grid$dim[2])]
  c(area > cell_rounding * prod(grid$spacing))
}

# About what a point takes while it is placed and tested against the window.
bytes_per_cox_point <- 100

#' One Poisson pattern
#' @param intensity Double vector with a value per cell, or `NA`.
#' @param source Numeric vector: the cell whose intensity each takes, or `NA`.
#' @param grid A `field_grid`.
#' @param window A spatstat `owin`.
#' @noRd
cox_pattern <- function(intensity, source, grid, window) {
  cells <- which(!is.na(source))
  expected <- intensity[source[cells]] * prod(grid$spacing)
  check_memory(bytes_per_cox_point * sum(expected), paste(
    "A pattern of", format_number(sum(expected), 3), "expected points"
  ))
  cell <- rep(cells, stats::rpois(length(cells), expected))
  # Counted in nodes from 0, cell i runs from i - 1.5 to i - 0.5.
  nodes <- t(arrayInd(cell, grid$dim)) - 1.5 + stats::runif(2 * length(cell))
  points <- grid$origin + grid$spacing * nodes
  inside <- spatstat.geom::inside.owin(points[1, ], points[2, ], window)
  pattern <- spatstat.geom::ppp(
    points[1, inside], points[2, inside],
    window = window, check = FALSE
  )
  structure(pattern, Lambda = as_image(intensity[source], grid))
}
