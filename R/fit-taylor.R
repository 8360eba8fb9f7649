# Gaussians that are much wider than a box of nodes make a random polynomial on
# it. The covariance of its coefficients comes from the kernel's Taylor series.

# They are at least so many times as wide as the box's half diagonal.
polynomial_width <- 4.01

#' The length of a box's half diagonal in a metric
#' @param root Square numeric matrix.
#' @param dim Numeric vector.
#' @noRd
box_radius <- function(root, dim) {
  half <- pmax(dim - 1, 1) / 2
  sqrt(sum(half * (abs(crossprod(root)) %*% half)))
}

#' The coefficients of the powers 1, 2, ... of the squared distance
#' @param width,weight Double vectors: the Gaussians.
#' @param count Integer.
#' @noRd
taylor_series <- function(width, weight, count) {
  m <- seq_len(count)
  vapply(m, function(m) sum(weight * (-width^-2)^m), 0) / factorial(m)
}

#' A bound on what ending a polynomial at some degree changes in its covariance
#' @param series Double vector, from taylor_series(), for a radius of 1.
#' @param degree Integer.
#' @noRd
taylor_error <- function(series, degree) {
  m <- seq_along(series)
  sum(2 * abs(series) * 4^m * stats::pbinom(degree, 2 * m, 0.5, FALSE))
}

# Later powers are below rounding.
taylor_terms <- 16

#' The random polynomial of some Gaussians, as a `part` with its `error`
#' @param root Square numeric matrix: the metric, in nodes.
#' @param dim Numeric vector.
#' @param width,weight Double vectors.
#' @param level Number: the variance at the centre, or 0 for an intrinsic field.
#' @param accuracy Number: the error allowed for Gaussians of weight 1.
#' @noRd
taylor_fit <- function(root, dim, width, weight, level, accuracy) {
  radius <- box_radius(root, dim)
  worst <- taylor_series(polynomial_width, 1, taylor_terms)
  degree <- Position(
    function(p) taylor_error(worst, p) <= accuracy, seq_len(taylor_terms),
    nomatch = taylor_terms
  )
  series <- taylor_series(width / radius, weight, taylor_terms)
  half <- pmax(dim - 1, 1) / 2
  metric <- crossprod(root) * tcrossprod(half / radius)
  table <- taylor_table(metric, c(level, series[seq_len(degree)]))
  powers <- lattice_points(rep(list(0:degree), length(dim)))
  index <- which(rowSums(powers) <= degree)
  # Powers of different parity are uncorrelated.
  even <- all(metric[upper.tri(metric)] == 0)
  parity <- if (even) powers %% 2 %*% 2^seq_along(dim) else rowSums(powers) %% 2
  blocks <- lapply(unname(split(index, parity[index])), function(index) {
    taylor_block(table, powers[index, , drop = FALSE], index)
  })
  blocks <- Filter(function(block) length(block$index) > 0, blocks)
  bases <- Map(function(n, half) {
    outer((seq_len(n) - (n + 1) / 2) / half, 0:degree, `^`)
  }, dim, half)
  list(
    part = if (length(blocks) > 0) {
      mapped_part(axes_operator(bases), dense_part(
        nrow(powers), lapply(blocks, `[`, c("index", "factor"))
      ))
    },
    error = taylor_error(series, degree) + sum(vapply(blocks, `[[`, 0, "error"))
  )
}

#' The kernel's coefficients, by half the degree and the powers on axes 2 and 3
#' @param metric Square numeric matrix.
#' @param series Double vector: those of the powers 0, 1, ... of its form.
#' @noRd
taylor_table <- function(metric, series) {
  q <- matrix(0, 3, 3)
  q[seq_len(nrow(metric)), seq_len(nrow(metric))] <- metric
  side <- 2 * length(series) + 1
  # The form's terms, and where each moves a coefficient in a side by side
  # array.
  form <- c(q[1, 1], 2 * q[1, 2], q[2, 2], 2 * q[1, 3], 2 * q[2, 3], q[3, 3])
  moves <- c(0, 1, 2, side, side + 1, 2 * side)
  power <- c(1, numeric(if (nrow(metric) == 3) side^2 else side))
  table <- matrix(0, length(power), length(series))
  for (m in seq_along(series)) {
    table[, m] <- series[m] * power
    last <- power
    power <- 0
    for (i in which(form != 0)) {
      power <- power + form[i] * c(numeric(moves[i]), last)[seq_along(last)]
    }
  }
  structure(table, side = side)
}

# The relative nugget that lets a factor of the coefficients do without pivots.
taylor_jitter <- 1e-13

#' The `factor` of the coefficients of some powers, with its `error`
#' @param table Double matrix, from taylor_table().
#' @param powers Matrix with a row per coefficient.
#' @param index Integer vector: their places among all.
#' @noRd
taylor_block <- function(table, powers, index) {
  both <- function(x) outer(x, x, `+`)
  key <- powers %*% c(0, 1, attr(table, "side"))[seq_len(ncol(powers))] +
    rowSums(powers) / 2 * nrow(table)
  values <- (-1)^sum(powers[1, ]) * table[round(c(both(c(key)))) + 1]
  pascal <- outer(0:max(powers), 0:max(powers), function(i, j) choose(i + j, i))
  for (a in seq_len(ncol(powers))) {
    values <- values * pascal[powers[, a] + 1, powers[, a] + 1, drop = FALSE]
  }
  kept <- diag(values) > 1e-200
  values <- values[kept, kept, drop = FALSE]
  added <- taylor_jitter * diag(values)
  upper <- tryCatch(chol(values + diag(added, sum(kept))), error = function(e) {
    NULL
  })
  if (is.null(upper)) {
    return(list(error = sum(abs(values))))
  }
  list(index = index[kept], factor = t(upper), error = sum(added))
}
