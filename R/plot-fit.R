#' @rdname cov_fit
#' @export
plot.cov_fit <- function(x, ...) {
  fit <- fit_record(x)
  model <- check_model(x) + cov_nugget(fit$error_variance)
  turned <- fit$coefficients[startsWith(names(fit$coefficients), "azimuth")]
  given <- list(...)
  for_variogram <- names(given) %in% names(formals(empirical_variogram))
  settings <- utils::modifyList(list(
    x = fit$residuals,
    azimuth = if (length(turned) > 0) round(turned[[1]] + c(0, 90)) %% 180
  ), given[for_variogram])
  if (is.null(settings[["cutoff"]]) && !is_intrinsic(model)) {
    diameter <- place_diameter(field_places(fit$residuals))
    least <- 50 * diameter / length(fit$residuals) # leaves pairs in each bin
    settings$cutoff <- min(diameter / 3, max(2 * plot_range(model), least))
  }
  variogram <- do.call(empirical_variogram, settings)
  do.call(plot, c(list(variogram, model), given[!for_variogram]))
  invisible(x)
}

#' @rdname cross_validate
#' @export
plot.cross_validation <- function(x, ...) {
  check_count(length(x[["zscore"]]), "the number of z-scores")
  variable <- x[["variable"]]
  panels <- if (is.null(variable)) {
    validation_panels(x, "")
  } else {
    each <- split(x, variable, drop = TRUE)
    unlist(Map(validation_panels, each, paste(" of", names(each))), FALSE)
  }
  with_panels(length(panels), function(i) {
    panel <- panels[[i]]
    limits <- value_range(c(panel$x, panel$y))
    open_plot(c(panel, list(
      xlim = limits, ylim = limits, pch = 16, type = "p",
      cex = max(0.2, min(0.8, 20 / sqrt(length(panel$x))))
    )), ...)
    graphics::abline(0, 1, col = line_colours(2)[1])
  })
  invisible(x)
}

#' The two panels of one variable's cross-validation
#' @param x A `cross_validation`.
#' @param suffix String: the end of their titles.
#' @noRd
validation_panels <- function(x, suffix) {
  list(
    list(
      x = x$var1.pred, y = x$observed, xlab = "predicted from the others",
      ylab = "observed", main = paste0("Predictions", suffix)
    ),
    list(
      x = stats::qnorm(stats::ppoints(nrow(x))), y = sort(x$zscore),
      xlab = "quantile of a standard normal", ylab = "z-score",
      main = paste0("Errors", suffix)
    )
  )
}
