# The numbers by which methods order their candidates, and give up on them.
#
# A named method must draw the same fields from a seed in every release, so no
# number here may change, though new ones may be added. Costs order the
# candidates of "split", "block" and the fixed list, and plan the levels of
# "multilevel". The rest decides which tori are tried and which are ruled out.
# "auto" is tuned in sampler-auto.R, by the odds that multiply these costs.

# Nanoseconds for the set-up and ten fields, per unit of work, on two threads
# with the reference BLAS. They are round figures, which the section "Costs" of
# docs/benchmarks.md sets against the clock, one case per method. Only their
# ratios matter.
unit_costs <- c(
  embedding = 3e5, # whatever its size
  torus_node = 40,
  window_node = 60, # its images overlap
  optimal_node = 1500, # some tens of transforms
  split = 1e7,
  filtered_value = 120, # stored on the wide torus of a split
  split_block_cube = 0.1, # per cube of a block's rows
  basis_entry = 40, # plus one per column, for its QR decomposition
  dense_cube = 0.15,
  dense_entry = 30,
  dense_product = 2, # per entry of the factor, in the draws
  multilevel = 2e6,
  fitted_mixture = 3e8,
  gaussian = 0.2, # per lag within the reach of the widest on its level
  level = 1e6,
  level_node = 16, # per axis
  transform = 6, # per nanosecond in transform_costs
  refined_node = 2,
  tap = 0.25, # per refined node
  block = 2e6,
  block_pair_node = 8, # per pair of sites and node of the torus
  block_cube = 0.05, # per entry of the factors, and per row of one
  layer_node = 3000, # a split for every other layer
  wave_node = 150,
  wave_weight = 50,
  wave_entry = 10, # per frequency that a wave is spread over
  solver_node = 15, # a step of conjugate gradients, per node
  solver_pair = 0.5, # and per pair of data in a dense system
  neighbour_place = 1e4,
  band_lookup = 20 # per place and band
)

# The work that the search of a named method may do, in those nanoseconds, or as
# so many times its first candidate if that is more.
work_limit <- c(any = 4e10, times = 110)

# What the best candidate that failed on a coarse grid may cost, to be built
# only to report or accept its error; or so many times the cheapest of them.
fallback_cost <- c(any = 2e8, times = 4)

# A user's function runs in R, on one thread, so attempts take this much longer.
user_slowdown <- 4

# A coarse grid rules a candidate out if its error is this many times `tol`.
screening_margin <- 10

# The sides of the coarse tori, by number of axes: a very cheap trial, and one
# that resolves more. A trial must be this many times smaller than the torus.
coarse_sides <- list(c(2048, 96, 24), c(65536, 512, 64))
coarse_saving <- 12

# Each torus on a ladder is this much wider than the last, until it has so many
# nodes or is so many times the smallest.
ladder <- c(growth = 1.24, rungs = 60, nodes = 2^26, times_smallest = 16)

#' The memory of making a dense factor
#' @param rows Numeric vector.
#' @noRd
dense_bytes <- function(rows) {
  8 * 4 * rows^2
}

#' What planning a multilevel embedding costs, before any level is drawn
#' @param kernel A kernel.
#' @noRd
planning_cost <- function(kernel) {
  unit_costs[["multilevel"]] +
    unit_costs[["fitted_mixture"]] * fitted_count(kernel)
}

#' How many terms have a mixture of Gaussians that must be fitted to their
#' values, as no formula gives it
#' @param kernel A kernel.
#' @noRd
fitted_count <- function(kernel) {
  has_formula <- vapply(kernel$terms, function(term) {
    length(term$factors) == 1 && trait(term$factors[[1]], "mixture")
  }, NA)
  sum(!is_white(kernel) & !has_formula)
}
