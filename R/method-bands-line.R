# The covariance that the lines of turning bands must have.

#' The covariance of the lines
#'
#' In the plane it is C(0) + t times the integral of C'(t sin(a)) up to a right
#' angle, with the nodes crowded at 0, where C' may be singular.
#' @param group List, from radial_groups().
#' @param t Double vector.
#' @param planar Logical.
#' @noRd
line_covariance <- function(group, t, planar) {
  values <- rep(kernel_origin(group$kernel), length(t))
  away <- t > 0
  t <- t[away]
  if (length(t) > 0 && planar) {
    rule <- gauss_jacobi(64 * 2^min(4, ceiling(log2(1 + max(t) / 64))), 0, 0)
    slopes <- radial_profile(group, c(outer(t, sinpi(rule$at^3 / 2))))[, 2]
    weights <- 1.5 * pi * rule$at^2 * rule$weight
    values[away] <- values[away] + t * (matrix(slopes, length(t)) %*% weights)
  } else if (length(t) > 0) {
    profile <- radial_profile(group, t)
    values[away] <- profile[, 1] + t * profile[, 2]
  }
  values
}

#' A function of t >= 0 as Chebyshev series, made as far out as it is needed
#' @param f Vectorised function, which is largest at 0.
#' @param step Number: the smallest positive t that matters.
#' @noRd
tabulated <- function(f, step) {
  force(f)
  origin <- f(0)
  pieces <- list(edges = step / 2, series = NULL)
  function(t) {
    while ((end <- max(pieces$edges)) <= max(t)) {
      more <- chebyshev_pieces(f, end, 2 * end, 1e-11 * origin, 4 * step)
      pieces <<- list(
        edges = c(pieces$edges, more$edges),
        series = rbind(pieces$series, more$series)
      )
    }
    piece <- findInterval(t, pieces$edges)
    tabled <- piece > 0
    piece <- piece[tabled]
    share <- (t[tabled] - pieces$edges[piece]) / diff(pieces$edges)[piece]
    waves <- cos(outer(acos(2 * share - 1), seq_len(chebyshev_terms) - 1))
    values <- rep(origin, length(t))
    values[tabled] <- rowSums(waves * pieces$series[piece, , drop = FALSE])
    values
  }
}

chebyshev_terms <- 20

#' The upper `edges` of pieces of an interval, and their `series` in rows
#' @param f Vectorised function.
#' @param from,to Numbers.
#' @param tolerance Number: the size of the last terms of a series that will do.
#' @param shortest Number: a piece that is not worth halving.
#' @noRd
chebyshev_pieces <- function(f, from, to, tolerance, shortest) {
  k <- seq_len(chebyshev_terms) - 1
  angles <- (k + 0.5) / chebyshev_terms
  values <- f(from + (to - from) * (1 + cospi(angles)) / 2)
  series <- c(values %*% cospi(outer(angles, k))) * (1 + (k > 0)) / length(k)
  if (to - from <= shortest || max(abs(utils::tail(series, 3))) <= tolerance) {
    return(list(edges = to, series = rbind(series)))
  }
  middle <- (from + to) / 2
  halves <- Map(
    chebyshev_pieces, list(f), c(from, middle), c(middle, to), tolerance,
    shortest
  )
  list(
    edges = c(halves[[1]]$edges, halves[[2]]$edges),
    series = rbind(halves[[1]]$series, halves[[2]]$series)
  )
}
