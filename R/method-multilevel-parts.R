# The parts that a multilevel plan stands for, each with a bound on its error.

#' The `part` of a plan, on its box, and its absolute `error`
#' @param plan List, from plan_levels().
#' @noRd
build_levels <- function(plan) {
  width <- plan$mixture$width
  coarser <- NULL
  error <- 0
  for (i in rev(seq_along(plan$levels))) {
    level <- plan$levels[[i]]
    root <- t(t(plan$root) * level$step)
    band <- width >= level$from & width < min(level$to, plan$top)
    fits <- list(
      band_fit(plan, level, root, band, if (i == 1) plan$mixture$nugget else 0),
      if (!is.null(level$factor)) refined_fit(plan, level, coarser),
      if (i == min(2, length(plan$levels))) top_fit(plan, level, root)
    )
    parts <- Filter(length, lapply(fits, `[[`, "part"))
    coarser <- sum_part(c(parts, if (length(parts) == 0) {
      list(white_part(prod(level$dim), 0))
    }))
    error <- error + sum(unlist(lapply(fits, `[[`, "error")))
  }
  list(part = coarser, error = error + plan$mixture$error)
}

#' The Gaussians that are drawn on one level, as a `part` with its `error`
#' @param plan,level Lists, from plan_levels() and plan_level().
#' @param root Numeric matrix: the metric, in the level's nodes.
#' @param band Logical vector: which Gaussians.
#' @param nugget Number.
#' @noRd
band_fit <- function(plan, level, root, band, nugget) {
  width <- plan$mixture$width[band]
  weight <- plan$mixture$weight[band]
  if (length(width) == 0) {
    return(
      list(part = if (nugget > 0) white_part(prod(level$dim), sqrt(nugget)))
    )
  }
  if (isTRUE(level$dense)) {
    return(dense_band(level$dim, root, width, weight))
  }
  torus <- level$torus
  embedding <- new_embedding(
    plan, torus, NULL,
    gaussian_spectrum(root, width, weight, torus, plan$even) + nugget
  )
  # The images beyond the torus, at the nearest lags of the grid itself.
  period <- torus * level$step
  gaps <- c(period - plan$box$dim + 1, period) / plan$span
  images <- sum(exp(-gaps^2 %o% width^-2) %*% weight) *
    if (plan$even) 1.01 else 3^(length(torus) - 1)
  list(
    part = torus_part(level$dim, embedding),
    error = images + embedding$clipped + 4 * .Machine$double.eps * sum(weight)
  )
}

#' The spectrum of some Gaussians and all their images, stored
#' @param root Upper triangular matrix: the metric.
#' @param width,weight Double vectors, with increasing widths.
#' @param torus Numeric vector.
#' @param even Logical.
#' @noRd
gaussian_spectrum <- function(root, width, weight, torus, even) {
  images <- function(root, width, weight, torus) {
    .Call(C_gaussian_images, request(
      root = root, width = width, weight = weight, torus = torus, even = even
    ))
  }
  axes <- length(torus)
  # Wide ones are narrow in frequency, and need no transform there.
  if (width[1] < 3 * sqrt(max(colSums(root^2)))) {
    return(torus_dft(images(root, width, weight, torus), torus, even))
  }
  dual <- t(backsolve(root, diag(axes)) * pi / torus)[, axes:1, drop = FALSE]
  dual <- qr.R(qr(dual, tol = 0))
  mass <- weight * (sqrt(pi) * width)^axes / prod(diag(root))
  images(dual * sign(diag(dual)), rev(1 / width), rev(mass), rev(torus))
}

# The relative nugget that lets a dense band's factor do without pivots.
band_jitter <- 2e-13

#' Some Gaussians on a small lattice, from a dense factor
#' @param dim Numeric vector.
#' @inheritParams gaussian_spectrum
#' @noRd
dense_band <- function(dim, root, width, weight) {
  lags <- lattice_points(lag_box(dim))
  table <- exp(-rowSums(tcrossprod(lags, root)^2) %o% width^-2) %*% weight
  strides <- cumprod(c(1, 2 * dim - 1))[seq_along(dim)]
  key <- c((arrayInd(seq_len(prod(dim)), dim) - 1) %*% strides)
  values <- matrix(table[c(outer(key, key, `-`)) + max(key) + 1], length(key))
  added <- band_jitter * sum(weight)
  found <- cholesky_root(values + diag(added, length(key)), added)
  list(
    part = dense_part(
      length(key), list(list(index = seq_along(key), factor = found$factor))
    ),
    # Interpolation can magnify an error that is not smooth.
    error = 4^length(dim) * (added + found$error)
  )
}

#' The coarser levels, interpolated onto one
#' @param plan,level Lists, from plan_levels() and plan_level().
#' @param coarser A part.
#' @noRd
refined_fit <- function(plan, level, coarser) {
  mixture <- plan$mixture
  passing <- mixture$width >= level$to &
    (mixture$width < plan$top | level$from == 0)
  width <- mixture$width[passing]
  # Of a polynomial, only what varies across the lattice counts.
  weight <- mixture$weight[passing] * pmin(1, (plan$top / width)^2)
  dim <- next_level(level)$dim
  operators <- list()
  error <- 0
  for (a in which(level$factor > 1)) {
    if (a == 1 || level$factor[a] != level$factor[a - 1]) {
      taps <- fit_taps(level$taps, level$factor[a], level$width)
    }
    dim[a] <- level$dim[a]
    operators <- c(operators, list(refine_operator(dim, a, taps$weights)))
    step <- plan$rate[a] * level$step[a] * level$factor[a]
    error <- error + tap_error(taps, width / step, weight) *
      if (level$from == 0) 1 else taps$gain
  }
  list(
    part = mapped_part(do.call(chain_operator, operators), coarser),
    error = error
  )
}

#' The polynomial of the widest Gaussians on one level, or `NULL`
#' @inheritParams band_fit
#' @noRd
top_fit <- function(plan, level, root) {
  mixture <- plan$mixture
  wide <- mixture$width >= plan$top
  if (any(wide) || mixture$constant > 0) {
    variance <- sum(mixture$weight[wide], mixture$constant)
    taylor_fit(
      root, level$dim, mixture$width[wide], mixture$weight[wide],
      if (plan$intrinsic) 0 else variance,
      level_shares[["polynomial"]] * plan$accuracy
    )
  }
}
