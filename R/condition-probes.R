# Where the conditional covariance on a grid is furthest off. It is off because
# a datum between nodes is simulated from a block of them, and so has slightly
# the wrong covariance with nodes beyond the block. That misfit is cheap to scan
# datum by datum. The true error is then measured where the misfit is largest
# and where the same data weigh most, and followed uphill from there.

# The pairs of a datum and a node that are scanned, the limits on each datum's
# nodes, and the nodes that are then probed. Under a round metric the misfit is
# largest just beyond the block. Under a narrow one it lies anywhere on a ridge.
scans <- list(
  round = c(pairs = 3e4, fewest = 400, most = 1500, probes = 160),
  narrow = c(pairs = 2e6, fewest = 2000, most = 20000, probes = 600)
)
# A metric is narrow if one of its ranges is so many times another, in nodes.
narrow_ratio <- 2.5
# The nodes across the grid that are always probed.
spread_probes <- 40
# The climb stops at a step that raises the error by less than this factor.
least_climb <- 1.02
# The data with the worst misfit, and the most crowded, whose nodes are probed.
probed_data <- c(worst = 24, crowded = 12)

#' Unmasked nodes where kriging weights are large: beside the most crowded data,
#' in the corners, and across the grid
#' @param frame List, from kriging_frame(), on a grid.
#' @param points Double matrix, counted in nodes.
#' @return Their indices.
#' @noRd
weighty_nodes <- function(frame, points) {
  crowded <- points[crowded_data(points), , drop = FALSE]
  unique(c(
    nodes_around(
      frame, rbind(floor(crowded), box_corners(0, frame$dim - 1)), 0:1
    ),
    spread_over(unmasked(frame$places), spread_probes)
  ))
}

#' The data that have the closest neighbours
#' @param points Double matrix.
#' @noRd
crowded_data <- function(points) {
  gaps <- as.matrix(stats::dist(points)) + diag(Inf, nrow(points))
  nearest <- gaps[cbind(seq_len(nrow(gaps)), max.col(-gaps, "first"))]
  utils::head(order(nearest), probed_data[["crowded"]])
}

#' Lags to scan: all of a grid's, or the shortest, the most correlated, and a
#' sample that thins out with the correlation
#' @param table Double array: the covariance on lag_box().
#' @param count Number: about how many.
#' @noRd
scanned_lags <- function(table, count) {
  dim <- (dim(table) + 1) / 2
  index <- seq_along(table)
  if (length(table) > count) {
    # Thin the table out first, but for the lags that matter most.
    sample <- spread_over(index, count)
    level <- stats::quantile(
      table[sample], max(0, 1 - 30 * count / length(table))
    )
    ranked <- c(which(table > level), sample[table[sample] <= level])
    ranked <- ranked[order(table[ranked], decreasing = TRUE)]
    thinning <- round(
      exp(seq(log(count / 4), log(length(ranked)), length.out = count / 2))
    )
    index <- ranked[unique(c(seq_len(count / 4), thinning))]
  }
  radius <- pmin(dim - 1, floor((count / 4)^(1 / length(dim)) / 2))
  lags <- rbind(
    t(t(arrayInd(index, dim(table))) - dim),
    lattice_points(lapply(radius, function(r) -r:r))
  )
  lags[first_equal_row(lags) == seq_len(nrow(lags)), , drop = FALSE]
}

#' Scan the data that share one pattern of nodes
#' @param frame List, from kriging_frame(), on a grid.
#' @param kernel A kernel: that of the field on the nodes.
#' @param points Double matrix: these data, counted in the frame's nodes.
#' @param group List: their `pattern` of nodes, the `corner` from which each
#'   datum's is counted, and their `weights`, with a column per datum.
#' @param offsets Double matrix: the nodes to scan, counted from each corner.
#' @return Matrices with a row per datum: the `index` of each node or `NA`, the
#'   `misfit` there, and the `closeness` of the node to the datum.
#' @noRd
scan_misfit <- function(frame, kernel, points, group, offsets) {
  wanted <- kernel_matrix(kernel, points - group$corner, offsets)
  drawn <- crossprod(
    group$weights, kernel_matrix(kernel, group$pattern, offsets)
  )
  index <- 1
  for (a in seq_along(frame$dim)) {
    node <- outer(group$corner[, a], offsets[, a], `+`)
    node[node < 0 | node >= frame$dim[a]] <- NA
    index <- index + node * prod(frame$dim[seq_len(a - 1)])
  }
  if (!is.null(frame$places$mask)) {
    index[which(!frame$places$mask[c(index)])] <- NA
  }
  hide <- function(values) replace(values, is.na(index), -Inf)
  list(
    index = index, misfit = hide(abs(drawn - wanted)), closeness = hide(wanted)
  )
}

#' The indices of the nodes where the error should be largest, the likeliest
#' first
#' @param frame List, from kriging_frame(), on a grid.
#' @param box,law Lists, from conditioning_box() and data_law().
#' @param points Double matrix: the data, counted in the frame's nodes.
#' @noRd
suspect_nodes <- function(frame, box, law, points) {
  rounded <- vapply(all_factors(box$kernel), function(factor) {
    rates <- svd(factor$map, 0, 0)$d
    factor$of == "distance" && length(rates) == length(box$dim) &&
      max(rates) <= narrow_ratio * min(rates)
  }, NA)
  scanned <- scans[[if (all(rounded)) "round" else "narrow"]]
  crowded <- crowded_data(points)
  ranked <- lapply(law$groups, function(group) {
    group$corner <- t(t(group$corner) - box$before)
    size <- scanned[["pairs"]] / length(group$rows)
    size <- min(max(size, scanned[["fewest"]]), scanned[["most"]])
    offsets <- if (group$far) {
      nodes <- c(
        spread_over(unmasked(frame$places), size),
        nodes_around(frame, round(points[group$rows, , drop = FALSE]), -1:1)
      )
      t(t(problem_points(frame, unique(nodes))) - group$corner[1, ])
    } else {
      t(t(scanned_lags(law$table, size)) + floor(colMeans(group$pattern)))
    }
    scan <- scan_misfit(
      frame, box$kernel, points[group$rows, , drop = FALSE], group, offsets
    )
    largest <- function(x) x[cbind(seq_len(nrow(x)), max.col(x, "first"))]
    # The misfit shows only as far as the datum weighs on some node.
    share <- if (frame$intrinsic) 1 else pmax(largest(scan$closeness), 0)
    worst <- order(pmax(largest(scan$misfit), 0) * share, decreasing = TRUE)
    chosen <- union(
      utils::head(worst, probed_data[["worst"]]), which(group$rows %in% crowded)
    )
    values <- rbind(
      scan$misfit[chosen, , drop = FALSE],
      scan$closeness[chosen, , drop = FALSE]
    )
    index <- scan$index[c(chosen, chosen), , drop = FALSE]
    # Each row's largest value, then each one's second, and so on.
    vapply(seq_len(ceiling(scanned[["probes"]] / length(chosen))), function(i) {
      best <- cbind(seq_len(nrow(values)), max.col(values, "first"))
      values[best] <<- -Inf
      index[best]
    }, numeric(nrow(values)))
  })
  rank <- unlist(lapply(ranked, col))
  index <- unlist(ranked)[order(rank)]
  utils::head(unique(index[!is.na(index)]), scanned[["probes"]])
}

#' The largest difference between two conditional covariances, by climbing
#' @param frame List, from kriging_frame(), on a grid.
#' @param probes Numeric vector: the indices of nodes, the likeliest first.
#' @param factors Function of indices that returns the matrices `left` and
#'   `right`, whose [crossprod()] is the difference among those nodes.
#' @return A list with the `error`, and the `count` of nodes probed.
#' @noRd
climb_error <- function(frame, probes, factors) {
  all <- factors(probes)
  rows <- seq_along(probes)
  error <- 0
  repeat {
    difference <- abs(crossprod(all$left[, rows, drop = FALSE], all$right))
    gain <- max(difference) / error
    error <- max(error, difference)
    if (!isTRUE(gain > least_climb)) {
      return(list(error = error, count = length(probes)))
    }
    # The ends of the few worst pairs, and the nodes around them.
    partner <- max.col(difference, "first")
    worst <- utils::head(order(-difference[cbind(seq_along(rows), partner)]), 3)
    ends <- unique(c(rows[worst], partner[worst]))
    around <- nodes_around(frame, problem_points(frame, probes[ends]), -1:1)
    fresh <- setdiff(around, probes)
    if (length(fresh) > 0) {
      all <- Map(cbind, all, factors(fresh))
      probes <- c(probes, fresh)
    }
    rows <- union(ends, match(around, probes))
  }
}
