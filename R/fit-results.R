# What a fitted model says of itself.

#' The record of a fit
#' @param x Any R object.
#' @noRd
fit_record <- function(x) {
  x <- check_object(x, "object", "cov_fit", "a fit_cov_model()")
  x[["fit"]] %||% abort("damaged", "The fit has lost its estimates.")
}

#' @rdname fit_cov_model
#' @export
coef.cov_fit <- function(object, ...) {
  fit_record(object)$coefficients
}

#' @rdname fit_cov_model
#' @export
vcov.cov_fit <- function(object, ...) {
  fit_record(object)$vcov
}

#' @rdname fit_cov_model
#' @export
logLik.cov_fit <- function(object, ...) {
  fit <- fit_record(object)
  structure(
    fit$value, nall = fit$count, nobs = fit$observed,
    df = sum(fit$free, !is.na(fit$drift$estimate)), class = "logLik"
  )
}

#' @rdname fit_cov_model
#' @export
summary.cov_fit <- function(object, ...) {
  fit <- fit_record(object)
  structure(class = "summary_cov_fit", list(
    model = format(object), count = fit$count, likelihood = fit$likelihood,
    neighbours = fit$neighbours, logLik = logLik(object), drift = fit$drift,
    parameters = data.frame(
      estimate = fit$coefficients, std_error = sqrt(diag(fit$vcov)),
      fixed = !fit$free
    )
  ))
}

#' Print the head of a fit's summary
#' @param x A `summary_cov_fit`.
#' @noRd
print_fit <- function(x) {
  print_fields("<cov_fit>", list(
    model = x$model, data = x$count,
    likelihood = paste0(
      c(reml = "restricted", ml = "full")[[x$likelihood]], ", and ",
      if (is.finite(x$neighbours)) {
        paste("Vecchia's approximation from", x$neighbours, "neighbours")
      } else {
        "exact"
      }
    ),
    logLik = sprintf(
      "%.2f, with an AIC of %.2f", x$logLik, stats::AIC(x$logLik)
    )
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
  for (name in c("parameters", "drift")[c(TRUE, nrow(x$drift) > 0)]) {
    table <- x[[name]]
    text <- cbind(
      estimate = format_number(table$estimate),
      "std. error" = format_number(table$std_error, 2)
    )
    text[table[["fixed"]], 2] <- "fixed"
    cat("\n", sub("^(.)", "\\U\\1", name, perl = TRUE), ":\n", sep = "")
    print(`rownames<-`(text, rownames(table)), quote = FALSE, right = TRUE)
  }
  invisible(x)
}
