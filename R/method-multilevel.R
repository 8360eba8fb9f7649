#' Multilevel embedding
#'
#' Draws the short ranges of a model on a torus that is only about a hundred
#' nodes wider than the grid. Longer ranges are smooth, so they are drawn on
#' ever coarser lattices and interpolated; the longest are a random polynomial.
#' On a large grid a field takes about half the time and memory of standard
#' embedding, whatever the range, and the set-up is short.
#'
#' It takes the families that are mixtures of Gaussians: the exponential,
#' Gaussian, Matern, powered exponential and Cauchy, and [variogram_fbm()]. They
#' may be added, and have a nugget and any anisotropy. The error is a bound for
#' every pair of nodes, computed from the mixture, the tori and the
#' interpolation. A larger `tol` makes the method a little quicker.
#'
#' For a [cov_function()] of distance, or a product with one anisotropy, the
#' mixture is fitted, in about a third of a second. That works if the model is
#' valid in every dimension and, unlike the Gaussian, has a spread of ranges.
#'
#' @param factor `NULL` to choose, or a whole number from 2 to 64: each lattice
#'   is so many times coarser than the one before, on the axis of longest range.
#' @return An object of class `field_method`, for [field_sampler()].
#' @family methods
#' @examples
#' grid <- field_grid(c(512, 512), extent = 1)
#' sampler <- field_sampler(cov_matern(1.5, scale = 0.5), grid, "multilevel")
#' sampler
#' plot(simulate(sampler))
#' @export
method_multilevel <- function(factor = NULL) {
  new_method(
    "multilevel",
    factor = if (!is.null(factor)) check_count(factor, "factor", 2, 64)
  )
}

# Rounding leaves errors of about this size, so no plan aims lower.
finest_accuracy <- 1e-13

#' The one candidate
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
multilevel_candidates <- function(method, problem) {
  kernel <- problem$kernel
  smooth <- keep_terms(kernel, !is_white(kernel))
  if (!all(vapply(smooth$terms, may_be_mixture, NA))) {
    abort_no_mixture()
  }
  # An error in a covariance can count twice in the semivariogram.
  unit <- if (problem$intrinsic) error_unit(problem) / 2 else problem$variance
  groups <- shared_metrics(smooth)
  allowed <- unit * max(problem$tol, finest_accuracy) / max(length(groups), 1)
  plans <- lapply(
    groups, plan_levels, problem$dim, allowed, unit, method[["factor"]]
  )
  levels <- unlist(lapply(plans, `[[`, "levels"), recursive = FALSE)
  cost <- sum(planning_cost(smooth), vapply(plans, `[[`, 0, "cost"))
  if (!is.finite(cost)) {
    abort(
      "method", "The anisotropy is too strong for method \"multilevel\". Use ",
      "\"auto\"."
    )
  }
  bytes <- vapply(levels, function(level) {
    8 * (4 * prod(level$torus) / 2^(problem$even * (length(level$dim) - 1)) +
      2 * prod(level$dim))
  }, 0)
  list(new_candidate(
    "multilevel", NULL,
    function(problem, torus) multilevel_fit(problem, plans, unit),
    bytes = sum(bytes), cost = cost
  ))
}

#' The cost of finding a kernel's Gaussians
#' @param kernel A kernel.
#' @noRd
planning_cost <- function(kernel) {
  unit_costs[["multilevel"]] + unit_costs[["fitted_mixture"]] *
    fitted_count(kernel)
}

#' How many of a kernel's terms have no formula for their Gaussians
#' @param kernel A kernel.
#' @noRd
fitted_count <- function(kernel) {
  sum(!is_white(kernel) & !vapply(kernel$terms, is_mixture, NA))
}

#' A kernel's terms in groups that share a `map`
#' @param kernel A kernel.
#' @noRd
shared_metrics <- function(kernel) {
  maps <- lapply(kernel$terms, function(term) {
    map <- term$factors[[1]]$map
    rbind(map, matrix(0, max(ncol(map) - nrow(map), 0), ncol(map)))
  })
  first <- vapply(maps, function(map) {
    Position(function(other) same_metric(map, other), maps)
  }, 0)
  lapply(unique(first), function(i) {
    list(map = maps[[i]], kernel = keep_terms(kernel, first == i))
  })
}

#' Build the levels of each metric
#' @param problem A problem on a grid.
#' @param plans List of lists, from plan_levels().
#' @param unit Number: what the error is relative to.
#' @noRd
multilevel_fit <- function(problem, plans, unit) {
  nugget <- kernel_origin(white_terms(problem$kernel))
  # The first torus takes the nugget for nothing, if it has the grid's own axes.
  host <- Position(function(plan) {
    !is.null(plan$levels[[1]]$torus) &&
      length(plan$box$dim) == length(problem$dim)
  }, plans, nomatch = 0)
  if (host > 0) {
    plans[[host]]$mixture$nugget <- plans[[host]]$mixture$nugget + nugget
  }
  fits <- lapply(plans, function(plan) {
    fit <- build_levels(plan)
    fit$part <- unsheared_part(fit$part, plan$box, problem$dim)
    fit
  })
  list(
    parts = c(lapply(fits, `[[`, "part"), if (host == 0) nugget_parts(problem)),
    error = sum(vapply(fits, `[[`, 0, "error")) / unit,
    anchored = problem$intrinsic,
    details = list(
      levels = if (length(plans) > 0) vapply(plans, format_levels, ""),
      probes = if (fitted_count(problem$kernel) > 0) {
        paste(
          "the mixture is checked at", fitted_sizes[["checked"]], "distances"
        )
      }
    )
  )
}

#' The tori of a plan, in words
#' @param plan List, from plan_levels().
#' @noRd
format_levels <- function(plan) {
  tori <- Filter(length, lapply(plan$levels, `[[`, "torus"))
  paste0(
    length(plan$levels), if (length(tori) > 0) ", on tori of ",
    toString(vapply(tori, format_size, ""))
  )
}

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
#' @param even Flag.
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
