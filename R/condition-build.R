# The fields that are alive beside the coordinates while the mean is kriged.
kriging_copies <- 4

#' Set up a conditional sampler
#' @param prior An unconditional `field_sampler`.
#' @param given List, from join_data().
#' @param drift A drift.
#' @param design `NULL`, or its columns at the places, from place_design().
#' @param approximate Logical.
#' @param solver String: the user's choice.
#' @noRd
conditional_sampler <- function(prior, given, drift, design, approximate,
                                solver) {
  places <- prior$where
  frame <- kriging_frame(prior$model, places)
  data <- conditioning_data(prior, frame, given, drift, solver == "dense")
  check_memory(
    8 * field_size(places) * (kriging_copies + 2 * place_axes(places)),
    paste("Kriging on a", format(places))
  )
  drift$basis <- drift_basis(drift, data$drift, prior$anchored)
  drift$design <- design
  drift <- drift_on(drift, design, frame$kernel, places)
  data$drift <- data$drift %*% drift$basis

  way <- choose_route(prior, frame, data, solver)
  if (way == "latent") {
    data <- ordered_data(frame, data)
  }
  if (nrow(data$points) <= most_dense_data || solver == "dense") {
    covariance <- kernel_matrix(frame$kernel, data$points)
    diag(covariance) <- diag(covariance) + data$error_variance
    data$system <- kriging_system(covariance, data$drift)
    data <- c(data, dense_fit_of(frame, data))
  }
  build <- list(joint = joint_route, grid = grid_route, latent = latent_route)
  route <- build[[way]](prior, frame, data, drift)
  if (is.null(data$system)) {
    exact <- if (is.null(route$approximation)) route
    data <- c(
      data, iterative_fit(frame, data, route$solver, exact), route$drift
    )
  }
  fit <- residual_fit(prior, route, approximate)
  mean <- rep_len(prior$mean, field_size(places))
  inside <- unmasked_values(places)
  convolve <- if (is.null(data$system)) route$convolve
  mean[inside] <- mean[inside] + field_scale(frame$kernel, places, inside) *
    kriging_mean(frame, data, drift, convolve)
  fit$tree <- scaled_part(fit$tree, frame$kernel$sd)

  fit$details$data <- paste0(
    length(given$values), ", by ", drift$kriging, " kriging",
    if (way == "latent" && (is.null(data$system) || !frame$in_pieces)) {
      " and conjugate gradients"
    }
  )
  fit$details <- fit$details[order(
    names(fit$details) %in% c("approximation", "probes")
  )]
  sampler <- replace(prior, names(fit), fit)
  sampler[c("mean", "anchored", "data", "drift", "given", "prior")] <- list(
    mean, FALSE, data[setdiff(names(data), c("departure", "level", "coords"))],
    drift, given, replace(prior, "tree", list(NULL))
  )
  structure(sampler, class = c("conditional_sampler", "field_sampler"))
}

#' The route to the residual: "joint", "grid" or "latent"
#' @param sampler A `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @param solver String: the user's choice.
#' @noRd
choose_route <- function(sampler, frame, data, solver) {
  if (frame$in_pieces) {
    return("latent")
  }
  count <- nrow(data$points)
  size <- field_size(frame$places)
  between <- anyNA(data$place)
  few <- length(unmasked_values(frame$places)) + count <= most_joint_places
  on_grid <- is_grid(frame$places) && !(few && between)
  pays <- if (on_grid) {
    any(!between, count <= most_dense_between, size >= large_grid)
  } else {
    any(is_exact(sampler), size * count <= most_weights)
  }
  dense <- switch(
    solver, auto = pays && count <= most_dense_data, solver == "dense"
  )
  if (!dense) "latent" else if (on_grid) "grid" else "joint"
}

# No tolerance is tighter than rounding.
tightest_tol <- 1e-15

#' The fields of a sampler that draws the kriging residual
#' @param sampler An unconditional `field_sampler`.
#' @param route A list with two functions: `inner`, of a tolerance, makes the
#'   unconditional sampler inside the residual, and `tree` takes that one's
#'   tree. It also has the `gain` by which kriging magnifies that sampler's
#'   error, any `error` of its own, and if it is approximate by construction, an
#'   `approximation` in words.
#' @param approximate Logical.
#' @noRd
residual_fit <- function(sampler, route, approximate) {
  own <- route[["error"]] %||% 0
  error_of <- function(inner) route$gain * inner$error + own
  must_be_exact <- is.null(route$approximation) && is_exact(sampler)
  inner <- route$inner(sampler$tol)
  if (must_be_exact && error_of(inner) > sampler$tol) {
    inner <- route$inner(max((sampler$tol - own) / route$gain, tightest_tol))
  }
  error <- error_of(inner)
  if (must_be_exact && error > sampler$tol && !approximate) {
    abort(
      "inexact", "Kriging magnifies the sampler's error to as much as ",
      format_number(error, 2), ", and `tol` is ", sampler$tol, ". Give a ",
      "small `error_variance`, or `approximate = TRUE` to accept it.",
      data = list(error = error)
    )
  }
  details <- inner$details %||% list()
  details$approximation <- c(details$approximation, route$approximation)
  if (!is.null(route$approximation) || inner$error > 0) {
    details$probes <- c(details$probes, route$probes)
  }
  list(
    tree = route$tree(inner$tree), error = error, details = details,
    method = inner$method, torus = inner$torus, attempts = inner$attempts
  )
}
