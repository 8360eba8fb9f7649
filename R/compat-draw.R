# Drawing the fields of RFsimulate(), with our own exported functions.

# Beyond this many scattered points, fields may be approximate unless the option
# `exactness` is TRUE.
rf_most_exact_points <- 1e4

#' Draw the fields
#' @param translation List, from rf_translate().
#' @param method `NULL`, or a string.
#' @param places RandomFields' places.
#' @param data `NULL`, or a list from rf_data() with their `error`.
#' @param n Number of fields.
#' @param options List, from rf_options().
#' @noRd
rf_fields <- function(translation, method, places, data, n, options) {
  model <- translation$model
  constant <- all(vapply(model$terms, `[[`, 0, "variance") == 0)
  if (constant && is.null(data)) {
    means <- rep_len(translation$mean, translation$vdim)
    return(rep(means, each = prod(rf_dim(places)), times = n))
  }
  rf_check_repeats(model, places, options)
  approximate <- rf_may_approximate(places, options)
  arguments <- list(
    model, rf_where(places, translation$times), method = method %||% "auto",
    mean = translation$mean, approximate = approximate,
    times = if (translation$times) sort(places$times)
  )
  seed <- if (!all(is.na(options$seed))) options$seed
  if (is.null(data) && !approximate) {
    return(do.call(rfield, c(n, arguments, list(seed = seed))))
  }
  sampler <- do.call(field_sampler, arguments)
  if (approximate && !is_exact(sampler)) {
    inform(
      "The fields are approximate: their covariance is off by up to ",
      format_number(covariance_error(sampler), 2), " of the variance."
    )
  }
  simulate(rf_given_data(sampler, translation, data), n, seed)
}

#' Refuse repeated places if the options ask for a separate nugget at each
#' @param model `NULL`, or a `cov_model`.
#' @inheritParams rf_fields
#' @noRd
rf_check_repeats <- function(model, places, options) {
  repeated <- isTRUE(options$allow_duplicated_locations) &&
    anyDuplicated(places$coords) > 0
  if (repeated && all(grepl("nugget", format(model)))) {
    rf_refuse("separate nuggets at a repeated place", "rnorm() to add them")
  }
}

#' May the fields be approximate?
#' @inheritParams rf_fields
#' @noRd
rf_may_approximate <- function(places, options) {
  many <- NROW(places$coords) > rf_most_exact_points
  isTRUE(options$force) || (many && !isTRUE(options$exactness))
}

#' A sampler given any data
#' @param sampler A `field_sampler`.
#' @inheritParams rf_fields
#' @noRd
rf_given_data <- function(sampler, translation, data) {
  if (is.null(data)) {
    return(sampler)
  }
  timed <- translation$times
  axes <- if (timed) ncol(data$coords) - 1 else ncol(data$coords)
  space <- c("x", "y", "z")[seq_len(axes)]
  colnames(data$coords) <- c(space, if (timed) "time")
  values <- unname(as.matrix(data$values))
  if (translation$vdim == 1) {
    values <- c(values)
  }
  kriging <- if (rf_is_bounded(translation$model)) "simple" else "ordinary"
  condition_on(
    sampler, data$coords, values, data$error, kriging, columns = space
  )
}

#' The variance of an `err.model`
#' @param model The user's argument, checked here.
#' @noRd
rf_error_variance <- function(model) {
  about <- summary(as_cov_model(rf_object(rf_tree(model, "err.model"))))
  if (any(about$variance != about$nugget)) {
    rf_refuse("`err.model` with a range", "RMnugget(), or a term of the model")
  }
  unname(about$nugget[1])
}
