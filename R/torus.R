# Sizes of tori, and the halved storage that src/torus.h describes.

#' The next sizes that FFTW's estimated plans transform quickly
#'
#' A factor 3 costs those plans up to twice as much per node as 2, 5 or 7.
#' @param n Numeric vector.
#' @noRd
fast_size <- function(n) {
  vapply(ceiling(n), function(size) {
    if (size <= 16) {
      return(max(size, 1))
    }
    odd <- c(1, 5, 7, 25, 35, 125, 175, if (size <= 48) 3)
    min(odd * 2^pmax(1, ceiling(log2(size / odd))))
  }, 0)
}

#' How many times to wind a long line onto two axes; see src/transform.h
#' @param torus Numeric vector.
#' @noRd
line_turns <- function(torus) {
  if (length(torus) > 1 || torus <= 4096) {
    return(1)
  }
  turns <- 2^(0:floor(log2(torus) / 2))
  best <- max(turns[torus %% turns == 0])
  if (best >= 16) best else 1
}

#' The smallest torus that holds every lag of the grid
#' @param problem A problem on a grid.
#' @noRd
minimal_torus <- function(problem) {
  pmax(2 * problem$dim - if (problem$even) 2 else 1, 1)
}

#' Refuse a torus that is too small
#' @param torus,needed Numeric vectors.
#' @param purpose String: what needs the room.
#' @noRd
require_torus <- function(torus, needed, purpose = "the lags of the grid") {
  if (any(torus < needed)) {
    abort(
      "torus", "`torus` is ", format_size(torus), ", too small for ", purpose,
      ". Use at least ", format_size(needed), ", or NULL to search.",
      data = list(needed = needed)
    )
  }
}

#' How many nodes on each axis span one unit of the kernel's metric
#' @param kernel A kernel.
#' @noRd
axis_ranges <- function(kernel) {
  smooth <- all_factors(keep_terms(kernel, !is_white(kernel)))
  ranges <- lapply(smooth, function(factor) {
    widths <- half_widths(factor$map)
    ifelse(is.finite(widths), widths, 0)
  })
  pmax(Reduce(pmax, ranges, numeric(kernel$axes)), 1e-3)
}

#' Half the sides of the box around the lags h with |map h| <= 1
#' @param map Numeric matrix.
#' @noRd
half_widths <- function(map) {
  lengths <- sqrt(colSums(map^2))
  used <- which(lengths > 0)
  widths <- rep(Inf, ncol(map))
  if (length(used) %in% seq_len(nrow(map))) {
    unit <- map[, used, drop = FALSE] / rep(lengths[used], each = nrow(map))
    parts <- svd(unit, nu = 0)
    inverse <- parts$v / rep(pmax(parts$d, 1e-16), each = length(used))
    widths[used] <- sqrt(rowSums(inverse^2)) / lengths[used]
  }
  widths
}

#' Ever larger tori, rounder and rounder in the kernel's metric
#' @param problem A problem on a grid.
#' @param smallest,largest Numeric vectors: bounds on each axis.
#' @noRd
torus_ladder <- function(problem, smallest, largest = Inf) {
  ranges <- axis_ranges(problem$kernel)
  sides <- min(smallest / ranges) * 1.24^(0:60)
  cap <- max(2^26, 16 * prod(smallest))
  tori <- list()
  for (side in sides) {
    wanted <- pmin(pmax(smallest, floor(side * ranges)), largest)
    if (prod(wanted) > cap && length(tori) > 0) {
      break
    }
    tori <- c(tori, list(fast_size(wanted)))
  }
  unique(tori)
}

#' The dimensions in which a symmetric function is stored
#' @param torus Numeric vector.
#' @param even Flag.
#' @noRd
stored_dim <- function(torus, even) {
  ifelse(even | seq_along(torus) == length(torus), torus %/% 2 + 1, torus)
}

#' A stored symmetric function at the given indices of the whole torus
#' @param values Double vector in the stored layout.
#' @param torus Numeric vector.
#' @param even Flag.
#' @param indices List of numeric vectors, one per axis, counted from 0.
#' @noRd
torus_array <- function(values, torus, even,
                        indices = lapply(torus, function(m) seq_len(m) - 1)) {
  stored <- stored_dim(torus, even)
  dim(values) <- stored
  pick <- function(indices) {
    folded <- Map(
      function(j, m, s) ifelse(j %% m < s, j %% m, m - j %% m) + 1,
      indices, torus, stored
    )
    do.call(`[`, c(list(values), folded, drop = FALSE))
  }
  out <- pick(indices)
  last <- length(torus)
  mirrored <- indices[[last]] %% torus[last] >= stored[last]
  if (!even && any(mirrored)) {
    indices[[last]] <- indices[[last]][mirrored]
    out[rep(mirrored, each = length(out) / length(mirrored))] <-
      pick(lapply(indices, `-`))
  }
  out
}

#' The DFT of a stored symmetric function; its axes come out reversed
#' @param values Double vector in the stored layout.
#' @param torus Numeric vector.
#' @param even Flag.
#' @param gain Number that multiplies the result.
#' @noRd
symmetric_dft <- function(values, torus, even, gain = 1) {
  .Call(
    C_symmetric_dft,
    request(values = values, torus = torus, even = even, gain = gain)
  )
}

#' The torus covariance that has a given spectrum
#' @param spectrum Double vector in the stored layout.
#' @param torus Numeric vector.
#' @param even Flag.
#' @noRd
inverse_dft <- function(spectrum, torus, even) {
  symmetric_dft(spectrum, rev(torus), even, gain = 1 / prod(torus))
}

#' The peak memory of embedding on a torus and drawing one field
#' @param problem A problem on a grid.
#' @param torus Numeric vector.
#' @param arrays Number of stored arrays that are alive at once.
#' @noRd
torus_bytes <- function(problem, torus, arrays = 5) {
  lines <- prod(problem$dim[-1]) * if (length(torus) == 1) 4 else 1
  stored <- prod(stored_dim(torus, problem$even))
  8 * (arrays * stored + torus[1] * lines + prod(problem$dim))
}
