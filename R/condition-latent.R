# The sampler of a joint law's latent values, and the error of the whole.

# No tolerance is tighter than rounding.
tightest_tol <- 1e-15

#' The fields of a sampler whose `tree` draws the latent values of a law, and
#' whose `error` is that of the conditional covariance
#' @param prior An unconditional `field_sampler`.
#' @param frame List, from kriging_frame().
#' @param law List, from chosen_law().
#' @param approximate Logical: may the error be beyond what is promised?
#' @noRd
latent_sampler <- function(prior, frame, law, approximate) {
  draw <- function(tol) {
    inner <- lapply(law$pieces, function(piece) piece$draw(tol))
    errors <- vapply(inner, `[[`, 0, "error")
    list(inner = inner, error = sum(errors) / frame$unit)
  }
  exact <- is_exact(prior)
  promised <- all(exact, law$exact, law$effort == 1)
  # Kriging magnifies the error of the latent values, most of all against a
  # small variance.
  against <- frame$unit * max(law$squares / law$variance)
  # Only a promise needs the bound, as small errors add up like squares.
  gain <- if (exact && !promised) max(law$squares) else law$gain
  room <- if (promised) prior$tol - law$error else max(law$error, 1e-9)
  allowed <- min(room / gain, law_aims[["spread"]] / against)
  found <- draw(prior$tol)
  if (exact && found$error > max(allowed, 4 * tightest_tol * !promised)) {
    tighter <- draw(max(allowed / length(law$pieces), tightest_tol))
    found <- if (tighter$error < found$error) tighter else found
  }
  error <- law$error + gain * found$error
  spread <- law$spread + against * (exact * found$error + rounding / 2)
  if (!approximate) {
    check_conditional_error(error, if (promised) prior$tol else Inf, spread)
  }
  main <- found$inner[[1]]
  parts <- c(lapply(found$inner, `[[`, "part"), law$errors)
  plain <- !has_components(frame$places)
  list(
    tree = stack_part(parts), error = error, spread = spread,
    method = c(if (plain) main$method, prior$method)[1],
    torus = if (plain) main[["torus"]],
    attempts = main[["attempts"]] %||% prior$attempts,
    details = latent_details(found$inner, law, plain, spread)
  )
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
#' @param law List, from chosen_law().
#' @param plain Logical: is there one variable, and no time?
#' @param spread Number: the error of a variance, relative to itself.
#' @noRd
latent_details <- function(inner, law, plain, spread) {
  details <- if (plain) {
    inner[[1]]$details
  } else {
    list(terms = vapply(inner, `[[`, "", "label"))
  }
  notes <- inner_details(c(inner, lapply(law$pieces, function(piece) {
    list(details = piece["approximation"])
  })))
  notes$probes <- c(notes$probes, if (law$exact) {
    "kriging's effect on the error is found at some places"
  } else {
    paste0(
      "the error is sought from ", length(law$squares), " values, whose ",
      "variance is within ", format_number(100 * spread, 1),
      "% of the kriging variance"
    )
  })
  c(details[setdiff(names(details), names(notes))], data = law$data, notes)
}
