#' @rdname fit_cov_model
#' @export
plot.cov_fit <- function(x, ...) {
  fit <- fit_record(x)
  model <- check_model(x) + cov_nugget(fit$error_variance)
  turned <- fit$coefficients[startsWith(names(fit$coefficients), "azimuth")]
  given <- list(...)
  own <- names(given) %in% names(formals(empirical_variogram))
  settings <- utils::modifyList(list(
    x = fit$residuals,
    azimuth = if (length(turned) > 0) round(turned[[1]] + c(0, 90)) %% 180
  ), given[own])
  if (is.null(settings[["cutoff"]]) && !is_intrinsic(model)) {
    diameter <- place_diameter(field_places(fit$residuals))
    least <- 50 * diameter / length(fit$residuals) # leaves pairs in each bin
    settings$cutoff <- min(diameter / 3, max(2 * plot_range(model), least))
  }
  variogram <- do.call(empirical_variogram, settings)
  do.call(plot, c(list(variogram, model), given[!own]))
  invisible(x)
}

#' @rdname cross_validate
#' @export
plot.cross_validation <- function(x, ...) {
  check_count(length(x[["zscore"]]), "the number of z-scores")
  panels <- list(
    list(
      x = x$var1.pred, y = x$observed, xlab = "predicted from the others",
      ylab = "observed", main = "Predictions"
    ),
    list(
      x = stats::qnorm(stats::ppoints(nrow(x))), y = sort(x$zscore),
      xlab = "quantile of a standard normal", ylab = "z-score", main = "Errors"
    )
  )
  with_panels(2, function(i) {
    limits <- value_range(unlist(panels[[i]][c("x", "y")]))
    open_plot(c(panels[[i]], list(
      xlim = limits, ylim = limits, pch = 16, type = "p",
      cex = max(0.2, min(0.8, 20 / sqrt(nrow(x))))
    )), ...)
    graphics::abline(0, 1, col = line_colours(2)[1])
  })
  invisible(x)
}
