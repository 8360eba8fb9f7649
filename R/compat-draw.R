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
  # RandomFields leaves R's stream seeded, so that the rest of a script repeats.
  if (!all(is.na(options$seed))) {
    set.seed(options$seed)
  }
  model <- translation$model
  if (rf_is_constant(model) && is.null(data)) {
    means <- rep_len(translation$mean, translation$vdim)
    return(rep(means, each = prod(rf_dim(places)), times = n))
  }
  rf_check_repeats(model, places, options)
  approximate <- rf_may_approximate(places, options)
  arguments <- list(
    model, rf_where(places, translation$times), method = method %||% "auto",
    mean = translation$mean, approximate = approximate,
    times = if (translation$times) places$times
  )
  if (is.null(data) && !approximate) {
    return(do.call(rfield, c(n, arguments)))
  }
  sampler <- do.call(field_sampler, arguments)
  sampler <- rf_given_data(sampler, translation, data, approximate)
  if (approximate && !is_exact(sampler)) {
    inform(
      "The fields are approximate: their covariance is off by up to ",
      format_number(covariance_error(sampler), 2), " of the variance."
    )
  }
  simulate(sampler, n)
}

#' Refuse repeated places if the options ask for a separate nugget at each
#' @param model `NULL`, or a `cov_model`.
#' @inheritParams rf_fields
#' @noRd
rf_check_repeats <- function(model, places, options) {
  repeated <- isTRUE(options$allow_duplicated_locations) &&
    anyDuplicated(places$coords) > 0
  if (repeated && any(grepl("nugget", format(model)))) {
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
#' @param approximate Logical: may the fields be approximate?
#' @inheritParams rf_fields
#' @noRd
rf_given_data <- function(sampler, translation, data, approximate) {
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
    sampler, data$coords, values, data$error, kriging, approximate,
    columns = space
  )
}

# Patterns in the messages of our own functions, and what RFsimulate() has in
# their place.
rf_wording <- c(
  "`approximate = TRUE`( or a larger `tol`,)?" = "`force = TRUE`",
  "`error_variance` of" = "`err.model` with a variance of",
  "`error_variance`" = "`err.model`",
  "the sampler's `mean`" = "the model's RMtrend()",
  "To estimate the mean.*" = "Add their mean to the model.",
  "; `columns` names the data's" = ""
)

#' Evaluate code, with advice in its warnings and errors that works in
#' RFsimulate()
#' @param code Expression.
#' @noRd
rf_with_advice <- function(code) {
  reworded <- function(condition) {
    for (pattern in names(rf_wording)) {
      condition$message <- sub(pattern, rf_wording[pattern], condition$message)
    }
    condition
  }
  withCallingHandlers(
    code,
    circembed_warning = function(w) {
      warning(reworded(w))
      invokeRestart("muffleWarning")
    },
    circembed_error = function(e) stop(reworded(e))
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
