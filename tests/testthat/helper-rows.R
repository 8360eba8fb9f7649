# Where the identity is too large to feed a sampler, one row of its covariance
# is the field whose noise is that place's row of the sampler's map. The row is
# worked out here from the tree, and then proved against the sampler's own
# draws, so a mistake here cannot hide one there.

# The derivative of a torus part's value at a node by each of its normals.
torus_row <- function(part, node) {
  fold <- function(m, stored) pmin(0:(m - 1),
                   m - 0:(m - 1) + m * (stored == m)) + 1
  if (part$turns > 1) {
    sizes <- c(part$torus / part$turns, part$turns)
    turns <- list(
      node * (0:(sizes[1] - 1)) / sizes[1],
      node * 0:(sizes[2] %/% 2) / part$torus
    )
  } else {
    sizes <- rev(part$torus)
    last <- seq_along(sizes) == length(sizes)
    turns <- Map(function(m, j, half) {
      j * (0:(if (half) m %/% 2 else m - 1)) / m
    }, sizes, rev(node), last)
  }
  axes <- length(sizes)
  halved <- part$even && part$turns == 1
  stored <- ifelse(halved | seq_len(axes) == axes, sizes %/% 2 + 1, sizes)
  index <- Map(function(m, s, k) fold(m, s)[seq_along(k)], sizes, stored, turns)
  amplitude <- do.call(`[`, c(list(array(part$amplitude, stored)), index))
  k <- seq_along(turns[[axes]]) - 1
  copies <- 1 + (k > 0 & 2 * k < sizes[axes])
  amplitude <- c(amplitude) * rep(copies, each = length(amplitude) / length(k))
  angle <- 2 * c(Reduce(function(a, b) outer(a, b, `+`), turns))
  c(rbind(amplitude * cospi(angle), -amplitude * sinpi(angle)))
}

# The same for any weighted sum of a part's values; a torus takes one node.
part_row <- function(part, weights) {
  switch(part$kind,
    torus = torus_row(part, c(arrayInd(which(weights != 0), part$dim)) - 1),
    white = weights * part$sd,
    dense = unlist(lapply(part$blocks, function(block) {
      weights[block$index] %*% block$factor
    })),
    sum = unlist(lapply(part$parts, part_row, weights)),
    mapped = part_row(part$part, c(Reduce(function(x, basis) {
      crossprod(matrix(x, nrow(basis)), basis)
    }, part$operator$bases, weights)))
  )
}

# The covariance between some places and all, of an unanchored sampler.
proved_rows <- function(sampler, places) {
  size <- prod(sampler$where$dim)
  rows <- vapply(places, function(i) {
    part_row(sampler$tree, replace(numeric(size), i, 1))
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
