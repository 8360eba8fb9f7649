# What a fit prints of itself.

#' @rdname cov_fit
#' @export
summary.cov_fit <- function(object, ...) {
  fit <- fit_record(object)
  about <- structure(class = "summary_cov_fit", list(
    model = format(object), count = fit$count, likelihood = fit$likelihood,
    neighbours = fit$neighbours, logLik = logLik(object), drift = fit$drift,
    parameters = data.frame(
      estimate = fit$coefficients, std_error = sqrt(diag(fit$vcov)),
      fixed = !fit$free
    )
  ))
  about$axes <- fitted_axes(fit[["observations"]]$outline)
  about$rival <- fit[["rival"]]
  about
}

#' The names of the coordinates of a fit's data, or `NULL` if it has no data
#' @param outline `NULL`, or a `field_points`.
#' @noRd
fitted_axes <- function(outline) {
  if (!is.null(outline)) {
    axes <- outline[["columns"]] %||% axis_names[seq_len(place_axes(outline))]
    paste0(toString(axes), if (is_sphere(outline)) ", on the sphere")
  }
}

#' Another peak, in words
#' @param rival List, from nearest_rival().
#' @noRd
format_rival <- function(rival) {
  paste0(
    "only ", format_number(rival$drop, 2), " lower, at ", toString(paste(
      names(rival$values), "=", format_number(rival$values)
    ))
  )
}

#' Print the head of a fit's summary
#' @param x A `summary_cov_fit`.
#' @noRd
print_fit <- function(x) {
  error <- attr(x$logLik, "error")
  print_fields("<cov_fit>", list(
    model = x$model, data = x$count, axes = x[["axes"]],
    likelihood = paste0(
      c(reml = "restricted", ml = "full")[[x$likelihood]], ", and ",
      if (is.finite(x$neighbours)) {
        paste("Vecchia's approximation from", x$neighbours, "neighbours")
      } else {
        "exact"
      }
    ),
    logLik = paste0(
      sprintf("%.2f, with an AIC of %.2f", x$logLik, stats::AIC(x$logLik)),
      if (!is.null(error)) {
        paste0(". It may be off the exact one by ", format_number(error, 2))
      }
    ),
    "other peak" = if (!is.null(x[["rival"]])) format_rival(x$rival)
  ))
}

#' @export
print.cov_fit <- function(x, ...) {
  print_fit(summary(x))
  invisible(x)
}

#' @export
print.summary_cov_fit <- function(x, ...) {
  print_fit(x)
  print_estimates("Parameters", x$parameters)
  if (nrow(x$drift) > 0) {
    print_estimates("Drift", x$drift)
  }
  invisible(x)
}

#' Print estimates with their standard errors
#' @param title String.
#' @param table Data frame with `estimate`, `std_error` and perhaps `fixed`.
#' @noRd
print_estimates <- function(title, table) {
  text <- cbind(
    estimate = format_number(table$estimate),
    "std. error" = format_number(table$std_error, 2)
  )
  text[table[["fixed"]], 2] <- "fixed"
  rownames(text) <- rownames(table)
  cat("\n", title, ":\n", sep = "")
  print(text, quote = FALSE, right = TRUE)
}
