#' Several dependent fields from one torus
#'
#' A [torus][method_standard] holds several disjoint copies of the grid, and
#' [simulate()] keeps only one. `simulate_cluster()` returns them all. Each has
#' exactly the sampler's distribution, but the fields of one cluster are
#' **dependent**, strongly so for long ranges. That is fine for estimating a
#' mean, as long as its standard error is taken over clusters.
#'
#' @param sampler An object of class `field_sampler` that has a torus, and is
#'   not conditional. If `"auto"` chose multilevel embedding, or another method
#'   with no torus to spare, the model is embedded again.
#' @param n Integer: how many independent clusters.
#' @param seed `NULL`, or an integer, as in [simulate.field_sampler()].
#' @return A [random_field] whose attribute `cluster` gives each field's
#'   cluster.
#' @inherit method_cutoff references
#' @examples
#' grid <- field_grid(c(65, 65), extent = sqrt(1 / 2))
#' simulate_cluster(field_sampler(cov_powered_exponential(0.5), grid, "cutoff"))
#' @export
simulate_cluster <- function(sampler, n = 1, seed = NULL) {
  sampler <- check_sampler(sampler)
  n <- check_count(n, "n")
  check_plain(sampler$where, "simulate_cluster()")
  conditional <- inherits(sampler, "conditional_sampler")
  if (!conditional && sampler$asked$name == "auto" &&
    is.null(sampler$torus)) {
    settings <- sampler_settings(
      sampler$model, sampler$where, fixed_method(rivals = FALSE), sampler$tol,
      approximate = !is_exact(sampler)
    )
    embedded <- build_sampler(settings)
    embedded$mean <- sampler$mean
    sampler <- embedded
  }
  if (is.null(sampler$torus) || conditional) {
    abort(
      "method", "Cluster samples need an unconditional sampler on one torus, ",
      "such as that of method \"standard\" or \"cutoff\"."
    )
  }
  parts <- summands(sampler$tree)
  whole <- parts[[1]]
  dim <- whole$dim
  copies <- whole$torus %/% dim
  check_draw_memory(sampler$where, 3 * n * prod(copies))
  whole$dim <- dim * copies
  source <- new_source(seed)
  tiles <- draw_tree(whole, source, n, prod(whole$dim))
  # Each axis becomes two: the nodes within a copy, and the copies.
  dim(tiles) <- c(rbind(dim, copies), n)
  node_axes <- 2 * seq_along(dim) - 1
  copy_axes <- node_axes + 1
  cluster_axis <- 2 * length(dim) + 1
  tiles <- aperm(tiles, c(node_axes, copy_axes, cluster_axis))
  tiles <- matrix(tiles, prod(dim))
  # Any other parts, such as a trend, are shared by the fields of a cluster.
  cluster <- rep(seq_len(n), each = prod(copies))
  if (length(parts) > 1) {
    source$first <- n + 1
    rest <- draw_tree(sum_part(parts[-1]), source, n)
    tiles <- tiles + matrix(rest, ncol = n)[, cluster]
  }
  if (sampler$anchored) {
    tiles <- tiles - rep(tiles[1, ], each = nrow(tiles))
  }
  tiles <- tiles + sampler$mean
  tiles[-unmasked(sampler$where), ] <- NA
  structure(new_field(tiles, sampler$where), cluster = cluster)
}
