# The sampler of a joint law's latent values, and the error of the whole.

# No tolerance is tighter than rounding.
tightest_tol <- 1e-15

# Without a promise, the latent values may add this error to the law's own.
negligible_error <- 1e-9

#' The fields of a sampler whose `tree` draws the latent values of a law, and
#' whose `error` is that of the conditional covariance
#'
#' A conditional value is a residual: the field at a place, less a weighted sum
#' w of the data. If the latent values' covariance is off by at most e, that of
#' two residuals is off by at most e times the square of 1 + sum |w|. That
#' square is the `gain` of the probes, and the stated error is
#'
#'     the law's error + the solver's + gain * e.
#'
#' It is promised to be within `tol` if the prior is exact and the law is the
#' model's. Without that promise, small errors of an exact prior add up like
#' squares, and the factor is 1 + sum w^2, the probes' `squares`.
#' @param job List, from conditioning_job().
#' @param law List, from chosen_law().
#' @param solver_error Number: what the solver leaves.
#' @param approximate Logical: may the error be beyond what is promised?
#' @noRd
latent_sampler <- function(job, law, solver_error, approximate) {
  prior <- job$prior
  unit <- job$system$frame$unit
  probed <- law$probed
  check_bounded_law(probed)
  exact <- is_exact(prior)
  promised <- exact && probed$exact && law$effort == 1
  error <- probed$error + solver_error
  gain <- if (exact && !promised) max(probed$squares) else probed$gain
  # Kriging magnifies an error most of all against a small variance.
  variance_gain <- unit * max(probed$squares / probed$variance)
  latent <- latent_values(law, prior$tol, unit)
  if (exact) {
    room <- if (promised) prior$tol - error else max(error, negligible_error)
    allowed <- min(room / gain, law_aims[["spread"]] / variance_gain)
    latent <- tightened(latent, law, allowed, promised, unit)
  }
  error <- error + gain * latent$error
  # The error of a prior that was accepted as approximate is no cause to refuse.
  counted <- if (exact) latent$error else 0
  spread <- probed$spread + variance_gain * (counted + rounding / 2)
  if (!approximate) {
    check_conditional_error(error, if (promised) prior$tol else Inf, spread)
  }
  main <- latent$inner[[1]]
  plain <- !has_components(prior$where)
  list(
    tree = stack_part(c(lapply(latent$inner, `[[`, "part"), law$errors)),
    error = error, spread = spread,
    method = (if (plain) main[["method"]]) %||% prior$method,
    torus = if (plain) main[["torus"]],
    attempts = main[["attempts"]] %||% prior$attempts,
    details = latent_details(latent$inner, probed, law$pieces, plain, spread)
  )
}

#' The `inner` sampler of each of a law's pieces, and their relative `error`
#' @inheritParams latent_sampler
#' @param tol Number: the error that each may have.
#' @param unit Number: the variance, or the largest semivariance.
#' @noRd
latent_values <- function(law, tol, unit) {
  inner <- lapply(law$pieces, function(piece) piece$draw(tol))
  list(inner = inner, error = sum(vapply(inner, `[[`, 0, "error")) / unit)
}

#' Latent values that are drawn more exactly, if they need to be and can be
#' @param latent List, from latent_values().
#' @param allowed Number: the error that they may have.
#' @param promised Logical: is that a promise? If not, an error near rounding is
#'   not worth another search.
#' @inheritParams latent_values
#' @noRd
tightened <- function(latent, law, allowed, promised, unit) {
  near_rounding <- latent$error <= 4 * tightest_tol
  if (latent$error <= allowed || (near_rounding && !promised)) {
    return(latent)
  }
  tol <- max(allowed / length(law$pieces), tightest_tol)
  tighter <- latent_values(law, tol, unit)
  if (tighter$error < latent$error) tighter else latent
}

#' Refuse a law that approximates nothing, as its error is beyond both the
#' field's variance and the kriging variance
#' @param probed List, from probed_law().
#' @noRd
check_bounded_law <- function(probed) {
  if (probed$error > 1 && probed$spread > 1) {
    abort(
      "inexact", "The data lie too close together for so smooth a model, and ",
      "cannot be simulated with the field: the error would be ",
      format_number(probed$error, 2), " times its variance.",
      data = list(error = probed$error, crowded = TRUE)
    )
  }
}

#' Refuse a conditional law that is not as good as it was promised to be
#' @param error,tol Numbers: the error of the covariance, and its limit.
#' @param spread Number: the error of a variance, relative to itself.
#' @noRd
check_conditional_error <- function(error, tol, spread) {
  cause <- if (error > tol) {
    paste0(
      "Kriging magnifies the sampler's error to as much as ",
      format_number(error, 2), ", and `tol` is ", tol
    )
  } else if (spread > largest_spread) {
    paste0(
      "In places the variance of the fields would be off by ",
      format_number(100 * spread, 2), "% of the kriging variance"
    )
  }
  if (!is.null(cause)) {
    abort(
      "inexact", cause, ". Give `approximate = TRUE` to accept that.",
      data = list(error = error, crowded = TRUE)
    )
  }
}

#' The `details` of a conditional sampler
#' @param inner List: the inner_sampler() of each piece.
#' @param probed List, from probed_law().
#' @param pieces List of pieces.
#' @param plain Logical: is there one variable, and no time?
#' @param spread Number: the error of a variance, relative to itself.
#' @noRd
latent_details <- function(inner, probed, pieces, plain, spread) {
  details <- if (plain) {
    inner[[1]]$details
  } else {
    list(terms = vapply(inner, `[[`, "", "label"))
  }
  notes <- inner_details(c(inner, lapply(pieces, function(piece) {
    list(details = piece["approximation"])
  })))
  notes$probes <- c(notes$probes, if (probed$exact) {
    "kriging's effect on the error is found at some places"
  } else {
    paste0(
      "the error is sought from ", length(probed$squares), " values, whose ",
      "variance is within ", format_number(100 * spread, 1),
      "% of the kriging variance"
    )
  })
  c(details[setdiff(names(details), names(notes))], data = "", notes)
}
