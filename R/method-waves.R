# A hole effect has no frequency above that of its waves, so a Gauss rule for
# its spectrum makes it a finite sum of waves, to rounding. Each is given a
# normal amplitude, and a non-uniform FFT adds them up.

# The torus is twice the grid, or twice the frequencies that a wave is spread
# over; see src/method/waves.h.
wave_width <- 16

#' The candidate, if the kernel is one such factor and any nugget
#' @param method A `field_method`.
#' @param problem A problem on a grid.
#' @noRd
waves_candidates <- function(method, problem) {
  kernel <- smooth_terms(problem$kernel)
  factors <- all_factors(kernel)
  if (length(factors) != 1 || is.null(trait(factors[[1]], "waves"))) {
    return(list())
  }
  root <- qr.R(qr(factors[[1]]$map, tol = 0))
  power <- trait(factors[[1]], "waves")(factors[[1]]$parameters, nrow(root))
  request <- list(
    kernel = kernel, root = root, power = max(power, -1), dim = problem$dim,
    torus = fast_size(2 * pmax(problem$dim, wave_width)), even = FALSE
  )
  count <- .Call(C_wave_count, request)
  work <- c(
    multilevel = 1, wave_node = prod(request$torus),
    wave_entry = count * wave_width^kernel$axes,
    wave_weight = count * wave_width * kernel$axes
  )
  list(new_candidate(
    "waves", NULL, function(problem, torus) waves_recipe(problem, request),
    bytes = 8 * (4 * work[["wave_node"]] + 6 * work[["wave_weight"]]),
    cost = sum(unit_costs[names(work)] * work)
  ))
}

#' Spread the waves on their torus
#' @param problem A problem on a grid.
#' @param request List, as made by waves_candidates().
#' @noRd
waves_recipe <- function(problem, request) {
  waves <- .Call(C_spread_waves, request)
  part <- c(
    list(kind = "waves", size = prod(problem$dim)),
    request[c("dim", "torus", "even")], waves[names(waves) != "error"]
  )
  new_recipe(
    parts = c(list(part), nugget_parts(problem)),
    error = waves$error / problem$variance,
    details = list(waves = length(waves$amplitude))
  )
}
