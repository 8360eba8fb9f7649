# Intervals and tests from fits.

#' @importFrom stats AIC BIC
NULL

#' @rdname cov_fit
#' @export
confint.cov_fit <- function(object, parm = NULL, level = 0.95, ...) {
  fit <- fit_record(object)
  level <- check_number(level, "level", 0, 1, open = c("lower", "upper"))
  tails <- c(1 - level, 1 + level) / 2
  scores <- stats::qnorm(tails)
  limits <- rbind(
    parameter_limits(object, scores),
    fit$drift$estimate + outer(fit$drift$std_error, scores)
  )
  dimnames(limits) <- list(
    c(names(fit$coefficients), rownames(fit$drift)),
    paste(format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  )
  count <- length(fit$coefficients)
  rows <- if (is.character(parm)) {
    vapply(parm, check_choice, "", "parm", rownames(limits))
  } else if (is.null(parm)) {
    seq_len(count)
  } else {
    check_count(parm, "parm", -count, count, max(1, length(parm)))
    seq_len(count)[parm]
  }
  limits[rows, , drop = FALSE]
}

#' The limits of each parameter, so many standard errors from it on the scale of
#' the search, in a matrix
#' @param object A `cov_fit`.
#' @param scores Double vector.
#' @noRd
parameter_limits <- function(object, scores) {
  fit <- fit_record(object)
  estimate <- unname(fit$coefficients)
  p <- fit[["bounds"]] %||% model_parameters(
    check_model(object), field_places(fit$residuals), mean(fit$residuals^2),
    fixed = NULL, spacing = smallest_scale
  )
  # An estimate has its long axis first.
  p$upper[startsWith(names(fit$coefficients), "ratio")] <- 1
  sd <- sqrt(diag(fit$vcov)) / search_slopes(p, estimate)
  limits <- lapply(scores, function(score) {
    limit <- natural_scale(p, search_scale(p, estimate) + score * sd)
    ifelse(fit$free, limit, estimate)
  })
  do.call(cbind, limits)
}

#' @rdname cov_fit
#' @export
anova.cov_fit <- function(object, ...) {
  if (...length() == 0) {
    return(drift_tests(object))
  }
  fits <- list(object, ...)
  is_fit <- vapply(fits, inherits, NA, "cov_fit")
  if (!all(is_fit)) {
    do.call(check_no_dots, fits[!is_fit], quote = TRUE)
  }
  written <- as.list(substitute(list(object, ...)))[-1]
  labels <- vapply(seq_along(fits), function(i) {
    if (is.name(written[[i]])) as.character(written[[i]]) else paste("fit", i)
  }, "")
  ratio_tests(fits, make.unique(labels))
}

#' Wald's F test of each term of a fit's drift, after those before it
#' @param object A `cov_fit`.
#' @noRd
drift_tests <- function(object) {
  drift <- fit_observations(object, "test the terms of its drift")$drift
  fit <- fit_record(object)
  tested <- fit$trend$determined
  if (!any(tested)) {
    abort_about(
      "object", "has no term of a drift to test. To compare fits, give several."
    )
  }
  term <- (drift[["assign"]] %||% 0)[tested]
  labels <- c("(Intercept)", attr(drift$terms, "term.labels"))
  freedom <- fit$count - length(tested)
  vcov <- fit$trend$vcov[tested, tested, drop = FALSE]
  if (fit$likelihood == "ml") {
    vcov <- vcov * fit$count / freedom # takes out the bias of its variance
  }
  sd <- sqrt(diag(vcov))
  effects <- chol(solve(vcov / tcrossprod(sd), tol = 0)) %*%
    (fit$trend$coefficients[tested] / sd)
  sizes <- c(table(term))
  ratio <- c(rowsum(effects^2, term)) / sizes
  new_anova(paste("Denom. DF:", freedom), data.frame(
    numDF = sizes, "F-value" = ratio,
    "p-value" = stats::pf(ratio, sizes, freedom, lower.tail = FALSE),
    row.names = labels[sort(unique(term)) + 1], check.names = FALSE
  ))
}

#' Tests of the likelihood of each of some fits against that of the one before
#' @param fits List of `cov_fit` objects.
#' @param labels Character vector.
#' @noRd
ratio_tests <- function(fits, labels) {
  check_comparable(fits)
  likelihoods <- lapply(fits, logLik.cov_fit)
  value <- vapply(likelihoods, c, 0)
  freedom <- vapply(likelihoods, attr, 0, "df")
  step <- c(0, diff(freedom))
  ratio <- ifelse(step == 0, NA, 2 * abs(c(0, diff(value))))
  number <- seq_along(fits)
  # The test turns on whether the likelihoods differ by more than this.
  critical <- stats::qchisq(0.95, abs(step[-1])) / 2
  warn_of_close_call(
    fits, abs(diff(value)) - critical, cbind(number[-1] - 1, number[-1])
  )
  new_anova(NULL, data.frame(
    Model = number, df = freedom, AIC = vapply(likelihoods, stats::AIC, 0),
    BIC = vapply(likelihoods, stats::BIC, 0), logLik = value,
    Test = ifelse(step == 0, "", paste(number - 1, "vs", number)),
    L.Ratio = ratio,
    "p-value" = stats::pchisq(ratio, abs(step), lower.tail = FALSE),
    row.names = labels, check.names = FALSE
  ))
}

#' Warn if the errors of some approximate likelihoods could turn a comparison
#' @param fits List: some are `cov_fit` objects.
#' @param margins Double vector: by how much log-likelihood each is decided.
#' @param pairs Integer matrix: the two fits of each, in a row.
#' @noRd
warn_of_close_call <- function(fits, margins, pairs) {
  errors <- vapply(fits, function(fit) attr(logLik(fit), "error") %||% 0, 0)
  slack <- errors[pairs[, 1]] + errors[pairs[, 2]]
  if (any(abs(margins) < slack)) {
    warn(
      "These likelihoods are approximate, and may each be off by up to ",
      format_number(max(errors), 2), ", which could change the choice between ",
      "the fits. Fit them with more `neighbours`, or compare them with ",
      "cross_validate()."
    )
  }
}

#' Some values of AIC() or BIC(), with a warning if errors could change which of
#' several fits is best
#' @param criteria A number, or a data frame with a row per fit.
#' @inheritParams warn_of_close_call
#' @noRd
checked_criteria <- function(criteria, fits) {
  if (length(fits) > 1) {
    value <- criteria[[2]]
    best <- which.min(value)
    others <- seq_along(value)[-best]
    warn_of_close_call(
      fits, (value[others] - value[best]) / 2, cbind(best, others)
    )
  }
  criteria
}

#' @export
AIC.cov_fit <- function(object, ..., k = 2) {
  checked_criteria(NextMethod(), list(object, ...))
}

#' @export
BIC.cov_fit <- function(object, ...) {
  checked_criteria(NextMethod(), list(object, ...))
}

#' Refuse fits whose likelihoods are not those of the same numbers, and warn of
#' restricted ones with different drifts
#' @inheritParams ratio_tests
#' @noRd
check_comparable <- function(fits) {
  differ <- function(each) length(unique(each)) > 1
  records <- lapply(fits, fit_record)
  observations <- lapply(fits, fit_observations, "be compared with another")
  if (differ(lapply(observations, function(x) sort(x$values)))) {
    abort(
      "data", "The fits are of different data, so their likelihoods cannot be ",
      "compared. Give them the same response, and the same rows."
    )
  }
  if (differ(lapply(records, `[[`, "likelihood"))) {
    abort(
      "argument", "The fits have different kinds of `likelihood`, which ",
      "cannot be compared. Give them all the same one."
    )
  }
  if (records[[1]]$likelihood == "reml") {
    if (differ(lapply(records, function(fit) sort(rownames(fit$drift))))) {
      warn(
        "The fits have different drifts, so their restricted likelihoods ",
        "cannot be compared. Fit them with likelihood = \"ml\"."
      )
    }
  } else if (differ(lapply(fits, is_intrinsic))) {
    warn(
      "The likelihood of a variogram_fbm() is that of the data's differences, ",
      "and cannot be compared with another model's. Fit them with ",
      "likelihood = \"reml\"."
    )
  }
}

#' A table of tests
#' @param heading `NULL`, or a string.
#' @param table Data frame.
#' @noRd
new_anova <- function(heading, table) {
  structure(table, heading = heading, class = c("fit_anova", "data.frame"))
}

#' @export
print.fit_anova <- function(x, ...) {
  text <- lapply(stats::setNames(nm = names(x)), function(name) {
    column <- x[[name]]
    shown <- if (name == "p-value") {
      format.pval(column, 3, eps = 1e-4)
    } else {
      format(column, digits = 5)
    }
    ifelse(is.na(column), "", shown)
  })
  writeLines(as.character(attr(x, "heading")))
  print(data.frame(text, row.names = rownames(x), check.names = FALSE))
  invisible(x)
}
