# The band-limited part of a split embedding. Along each axis it is the sum of
# an even and an odd function about the grid's centre, each fixed by its values
# at a few nodes. Those values, the core, have a dense factor. Combinations of
# different parity are independent, which cuts the dense factor into blocks.

#' The `part` of a band-limited covariance, with its absolute `error`
#' @param problem A problem on a grid.
#' @param low List, from high_fit().
#' @noRd
low_fit <- function(problem, low) {
  dim <- problem$dim
  tables <- lapply(
    low$values, torus_array, low$torus, problem$even, lag_box(dim)
  )
  pair <- pair_numbers(problem[["variables"]] %||% 1)
  axes <- Map(
    axis_basis, dim, low$cutoff, low$sigma, filter_steepness(problem)
  )
  sizes <- vapply(axes, function(axis) length(axis$node), 0)
  core <- arrayInd(seq_len(prod(sizes)), sizes)
  per_axis <- function(name) {
    columns <- lapply(seq_along(dim), function(a) axes[[a]][[name]][core[, a]])
    do.call(cbind, columns)
  }
  node <- per_axis("node")
  odd <- per_axis("odd")
  parity <- if (problem$even) odd %*% 2^seq_along(dim) else rowSums(odd) %% 2
  negligible <- 1e-4 * problem$tol * problem$variance
  blocks <- lapply(unname(split(seq_len(nrow(core)), parity)), function(index) {
    sums <- function(fixed) {
      mirror_sums(
        node[index, , drop = FALSE], odd[index, , drop = FALSE], dim, fixed
      )
    }
    # Mirroring both sums changes nothing, so one of them need not be.
    rows <- sums(if (problem$even) seq_along(dim) else 1)
    values <- lapply(tables, lookup_covariance, rows, sums(0), symmetric = TRUE)
    values <- do.call(rbind, lapply(seq_len(nrow(pair)), function(a) {
      do.call(cbind, values[pair[a, ]])
    }))
    index <- c(outer(index, nrow(core) * (seq_len(nrow(pair)) - 1L), `+`))
    c(list(index = index), pivoted_root(values, negligible))
  })
  core <- dense_part(
    nrow(core) * nrow(pair), lapply(blocks, `[`, c("index", "factor"))
  )
  part <- expanded_part(lapply(axes, `[[`, "basis"), core)
  remainder <- sum(vapply(blocks, `[[`, 0, "error"))
  list(
    part = part, error = low_error(core, axes, tables, pair) + remainder,
    details = list(
      "dense nodes" = format_size(sizes),
      rank = sum(vapply(blocks, function(block) ncol(block$factor), 0)),
      probes = "the smooth part's error is measured on its worst nodes"
    )
  )
}

#' A core, interpolated along each axis for each variable
#' @param bases List of double matrices.
#' @param core A dense part.
#' @noRd
expanded_part <- function(bases, core) {
  expand <- axes_operator(bases)
  count <- part_size(core) / expand$columns
  mapped_part(if (count == 1) expand else each_operator(expand, count), core)
}

#' The means of some nodes and their mirror images, signed by parity
#' @param node Numeric matrix with a row per sum and a column per axis.
#' @param odd Logical matrix, likewise.
#' @param dim Numeric vector.
#' @param fixed Integer vector: the axes not to mirror.
#' @noRd
mirror_sums <- function(node, odd, dim, fixed) {
  flips <- lattice_points(lapply(seq_along(dim), function(a) {
    if (a %in% fixed) 0 else 0:1
  }))
  images <- lapply(seq_len(nrow(flips)), function(i) {
    grid_index(t(abs(flips[i, ] * (dim - 1) - t(node))), dim)
  })
  weights <- (-1)^tcrossprod(flips, odd) / nrow(flips)
  node_sums(do.call(rbind, images), weights, nrow(flips))
}

#' Nodes on one axis, and the basis that interpolates from them
#'
#' A pivoted QR decomposition of the filtered waves chooses both.
#' @param n Integer: the nodes of the grid.
#' @param cutoff,sigma,z Numbers that describe the filter.
#' @return A list with `node`, `odd`, `basis`, and `hardest`: the nodes where
#'   the interpolation is worst.
#' @noRd
axis_basis <- function(n, cutoff, sigma, z) {
  top <- min(cutoff + z / sigma, pi)
  count <- ceiling(top * n / pi) + 16
  frequency <- top * sinpi((seq_len(count) - 0.5) / (2 * count))
  gain <- stats::pnorm((cutoff - frequency) * sigma)
  x <- seq_len(n) - (n + 1) / 2
  halves <- lapply(c(FALSE, TRUE)[seq_len(min(n, 2))], function(odd) {
    upper <- which(if (odd) x > 0 else x >= 0)
    waves <- gain * (if (odd) sin else cos)(outer(frequency, x[upper]))
    chosen <- choose_columns(waves, exp(-z^2 / 2))
    basis <- matrix(0, n, length(chosen$columns))
    basis[n + 1 - upper, ] <- if (odd) -chosen$weights else chosen$weights
    basis[upper, ] <- chosen$weights
    list(
      node = upper[chosen$columns] - 1, odd = rep(odd, ncol(basis)),
      basis = basis, hardest = upper[chosen$worst]
    )
  })
  gather <- function(name) lapply(halves, `[[`, name)
  basis <- do.call(cbind, gather("basis"))
  noisiest <- which.max(rowSums(basis^2))
  list(
    node = unlist(gather("node")), odd = unlist(gather("odd")), basis = basis,
    hardest = unique(c(1, noisiest, unlist(gather("hardest"))))
  )
}

#' An interpolative decomposition: `x` is near `x[, columns] %*% t(weights)`
#' @param x Double matrix.
#' @param negligible Number: the size of a residual that may be left.
#' @return A list with `columns`, `weights`, and the `worst` other column.
#' @noRd
choose_columns <- function(x, negligible) {
  found <- qr(x, LAPACK = TRUE)
  upper <- qr.R(found)
  kept <- seq_len(max(1, sum(abs(diag(upper)) > negligible)))
  weights <- backsolve(
    upper[kept, kept, drop = FALSE], upper[kept, , drop = FALSE]
  )
  list(
    columns = found$pivot[kept],
    weights = t(weights)[order(found$pivot), , drop = FALSE],
    worst = found$pivot[min(length(kept) + 1, ncol(x))]
  )
}

#' The largest error of the part's covariance, from the hardest nodes to many
#' @param core A dense part.
#' @param axes List, from axis_basis().
#' @param tables List of double arrays: the wanted covariances on lag_box().
#' @param pair Integer matrix, from pair_numbers().
#' @noRd
low_error <- function(core, axes, tables, pair) {
  dim <- (dim(tables[[1]]) + 1) / 2
  bases <- lapply(axes, `[[`, "basis")
  # A node, and then a variable.
  probes <- lattice_points(
    c(lapply(axes, `[[`, "hardest"), list(seq_len(nrow(pair))))
  )
  variable <- probes[, ncol(probes)]
  noise <- apply(probes, 1, function(probe) {
    weights <- Reduce(outer, Map(
      function(b, i) b[i, ], c(bases, list(diag(nrow(pair)))), probe
    ))
    unlist(lapply(core$blocks, function(block) {
      crossprod(block$factor, c(weights[block$index]))
    }))
  })
  targets <- Map(function(axis, n) {
    spread <- round(1 + (n - 1) * sinpi(0:127 / 254)^2)
    unique(c(axis$hardest, n + 1 - axis$hardest, axis$node + 1, spread))
  }, axes, dim)
  targets <- Map(function(rows, axis, n) {
    if (length(rows) < ncol(axis$basis)) seq_len(n) else rows
  }, targets, axes, dim)
  rows <- Map(function(b, i) b[i, , drop = FALSE], bases, targets)
  part <- expanded_part(rows, core)
  noise <- matrix(as.double(noise), ncol = nrow(probes))
  max(vapply(seq_len(nrow(probes)), function(i) {
    drawn <- draw_tree(part, list(noise = noise[, i]), 1)
    lags <- Map(
      function(to, from, n) to - from + n, targets, probes[i, seq_along(dim)],
      dim
    )
    wanted <- lapply(tables[pair[, variable[i]]], function(table) {
      do.call(`[`, c(list(table), lags))
    })
    max(abs(drawn - unlist(wanted)))
  }, 0))
}
