# Where the identity is too large to feed a sampler, one row of its covariance
# is the field whose noise is that place's row of the sampler's map. The row is
# worked out here from the tree, and then proved against the sampler's own
# draws, so a mistake here cannot hide one there.

# The derivative of a weighted sum of a torus part's values by each normal.
torus_row <- function(part, weights) {
  padded <- do.call(`[<-`, c(
    list(array(0, part$torus)), lapply(part$dim, seq_len), list(weights)
  ))
  sums <- aperm(stats::fft(padded))
  sizes <- dim(sums)
  if (part$turns > 1) {
    sizes <- c(part$torus / part$turns, part$turns)
    sums <- t(matrix(sums, part$turns))
  }
  last <- seq_along(sizes) == length(sizes)
  stored <- ifelse(
    last | (part$even && part$turns == 1), sizes %/% 2 + 1, sizes
  )
  k <- lapply(ifelse(last, stored, sizes), function(n) seq_len(n) - 1)
  pick <- function(x, index) c(do.call(`[`, c(list(x), index)))
  amplitude <- pick(array(part$amplitude, stored), Map(function(k, m, s) {
    ifelse(k < s, k, m - k) + 1
  }, k, sizes, stored))
  copies <- 1 + (k[last][[1]] > 0 & 2 * k[last][[1]] < sizes[last])
  sums <- pick(sums, lapply(k, `+`, 1)) * amplitude *
    rep(copies, each = length(amplitude) / length(copies))
  c(rbind(Re(sums), Im(sums)))
}

# The same for waves, at one node.
waves_row <- function(part, weights) {
  node <- c(arrayInd(which(weights != 0), part$dim))
  count <- length(part$amplitude)
  spread <- array(part$weights, c(part$width, count, length(node)))
  value <- part$amplitude * prod(part$gain[node + cumsum(part$dim) - part$dim])
  for (a in seq_along(node)) {
    k <- outer(seq_len(part$width) - 2, matrix(part$first, count)[, a], `+`)
    turns <- k * (node[a] - 1 - part$dim[a] %/% 2) %% part$torus[a]
    angle <- 2 * (turns %% part$torus[a]) / part$torus[a]
    waves <- complex(real = cospi(angle), imaginary = sinpi(angle))
    value <- value * colSums(matrix(spread[, , a] * waves, part$width))
  }
  c(rbind(Re(value), -Im(value)))
}

# The same by the values that an operator takes.
operator_row <- function(operator, weights) {
  switch(operator$kind,
    chain = Reduce(operator_row, operator$operators, weights, right = TRUE),
    axes = c(Reduce(function(x, a) {
      x <- t(matrix(x, operator$dim[a]))
      if (is.null(operator$bases[[a]])) x else x %*% operator$bases[[a]]
    }, seq_along(operator$dim), weights)),
    refine = {
      dim <- operator$dim
      taps <- seq_len(operator$taps)
      all <- cbind(taps == operator$taps / 2, operator$weights)
      fine <- array(weights, dim)
      coarse <- array(0, replace(dim, 2, operator$columns / prod(dim[-2])))
      for (j in seq_len(dim[2]) - 1) {
        if (any(fine[, j + 1, ] != 0)) {
          at <- j %/% operator$factor + taps
          spread <- matrix(
            fine[, j + 1, ], dim[1]
          ) %o% all[, j %% ncol(all) + 1]
          coarse[, at, ] <- c(coarse[, at, ]) + c(aperm(spread, c(1, 3, 2)))
        }
      }
      c(coarse)
    },
    c(circembed:::apply_operator(
      circembed:::transpose_operator(operator), weights
    ))
  )
}

# The same for any part.
part_row <- function(part, weights) {
  switch(part$kind,
    torus = torus_row(part, weights),
    waves = waves_row(part, weights),
    white = weights * part$sd,
    dense = unlist(lapply(part$blocks, function(block) {
      weights[block$index] %*% block$factor
    })),
    sum = unlist(lapply(part$parts, part_row, weights)),
    stack = unlist(Map(
      part_row, part$parts, split(weights, rep(
        seq_along(part$parts), sapply(part$parts, `[[`, "size")
      ))
    )),
    copies = c(apply(
      matrix(weights, ncol = part$count), 2, part_row, part = part$part
    )),
    mapped = part_row(part$part, operator_row(part$operator, weights))
  )
}

# Whether part_row() knows every kind in a tree.
has_rows <- function(x) {
  unknown <- c("bands", "block", "kriging", "each")
  !is.list(x) ||
    (!any(x[["kind"]] %in% unknown) && all(vapply(x, has_rows, NA)))
}

# The covariance between some places and all.
proved_rows <- function(sampler, places) {
  size <- sum(sampler$tree$size)
  rows <- vapply(places, function(i) {
    anchor <- replace(numeric(size), 1, sampler$anchored)
    part_row(sampler$tree, replace(numeric(size), i, 1) - anchor)
  }, numeric(noise_length(sampler)))
  noise <- stats::rnorm(nrow(rows))
  testthat::expect_equal(
    simulate(sampler, noise = noise)[places], c(noise %*% rows),
    tolerance = 1e-9
  )
  t(matrix(simulate(sampler, noise = rows), size))
}

# A corner, and a node inside, against every node.
expect_rows <- function(case, grid, method = "auto") {
  sampler <- field_sampler(case$model, grid, method)
  nodes <- nodes_of(grid)
  places <- c(1, ceiling(0.618 * nrow(nodes)))
  wanted <- t(vapply(places, function(i) {
    case$formula(t(t(nodes) - nodes[i, ]))
  }, numeric(nrow(nodes))))
  error <- max(abs(proved_rows(sampler, places) - wanted)) / max(wanted)
  label <- paste(format(case$model), "by", summary(sampler)$method)
  testthat::expect_true(is_exact(sampler), label = label)
  testthat::expect_lt(error, min(1e-10, stated_limit(sampler)), label = label)
  invisible(summary(sampler))
}

# A conditional sampler whose latent values come from a dense factor of their
# proved covariance, so that its identity is no larger than they are.
condensed <- function(sampler) {
  shrink <- function(part) {
    if (part$kind == "mapped") {
      return(replace(part, "part", list(shrink(part$part))))
    }
    latent <- field_sampler(cov_nugget(), field_grid(part$size))
    latent$tree <- part
    if (noise_length(latent) < 6 * part$size || !has_rows(part)) {
      return(part)
    }
    index <- seq_len(part$size)
    root <- circembed:::cholesky_root(proved_rows(latent, index), 0)$factor
    circembed:::dense_part(part$size, list(list(index = index, factor = root)))
  }
  replace(sampler, "tree", list(shrink(sampler$tree)))
}
