# The likelihood is a product of each datum's density given those before it: all
# of them or, in Vecchia's approximation, the nearest. system_whiten() gives
# those predictions.

#' Which of the drift's columns are left beside an intrinsic model's level?
#' @param system A kriging system.
#' @noRd
determined_terms <- function(system) {
  drift <- all_data(system)$drift
  level <- if (system$frame$intrinsic) which.max(abs(colMeans(drift)))
  setdiff(seq_len(ncol(drift)), level)
}

#' The data, and then the columns of the drift that they can determine
#' @inheritParams determined_terms
#' @noRd
likelihood_columns <- function(system) {
  data <- all_data(system)
  cbind(data$values, data$drift[, determined_terms(system), drop = FALSE])
}

#' The likelihood of a model, with the drift that suits it best
#' @param whitened What system_whiten() gave for the likelihood_columns().
#' @param restricted Logical.
#' @return A list with minus the log-likelihood as its `value`, which is `Inf`
#'   where the data are singular. Otherwise it also has the `count` of numbers
#'   that this is the density of; the `sd` of each prediction and its
#'   standardised error, among the `residuals`; the drift's `coefficients` and
#'   their `qr`; and any dense `factor`.
#' @noRd
new_likelihood <- function(whitened, restricted) {
  if (is.null(whitened)) {
    return(list(value = Inf))
  }
  qr <- qr(whitened$white[, -1, drop = FALSE], tol = collinear_share)
  likelihood <- list(
    sd = whitened$sd, residuals = qr.resid(qr, whitened$white[, 1]), qr = qr,
    coefficients = qr.coef(qr, whitened$white[, 1]), factor = whitened$factor
  )
  c(likelihood, likelihood_value(likelihood, restricted))
}

#' The `value` and the `count` of a likelihood
#' @param likelihood List with the `sd`, the `residuals` and the `qr`.
#' @param restricted Logical: is it that of the contrasts, free of the drift?
#' @noRd
likelihood_value <- function(likelihood, restricted) {
  count <- length(likelihood$residuals)
  log_size <- sum(log(likelihood$sd))
  if (restricted) {
    rank <- likelihood$qr$rank
    count <- count - rank
    log_size <- log_size + sum(log(abs(diag(likelihood$qr$qr)[seq_len(rank)])))
  }
  squares <- sum(likelihood$residuals^2)
  list(value = log_size + (squares + count * log(2 * pi)) / 2, count = count)
}

#' Can the covariance of the data be multiplied by any factor?
#' @param p List, from model_parameters().
#' @param system A kriging system.
#' @noRd
is_scalable <- function(p, system) {
  held <- p$factor == 0 & !p$free
  all(p$value[held] == 0) && all(all_data(system)$error_variance == 0)
}

#' The `value` of a likelihood, if the covariance is multiplied by the factor
#' that suits the data best
#' @param likelihood List, from new_likelihood().
#' @noRd
rescaled_value <- function(likelihood) {
  count <- likelihood$count
  squares <- sum(likelihood$residuals^2)
  likelihood$value + (count - squares + count * log(squares / count)) / 2
}

#' The `gradient` of minus an exact log-likelihood, and its `information`, which
#' is the average of the observed and the expected one (Gilmour, Thompson and
#' Cullis 1995)
#' @param system A dense kriging system.
#' @param here List, from new_likelihood(): its own.
#' @param kernels List: the kernel after a step in each parameter.
#' @param steps Double vector.
#' @noRd
exact_slopes <- function(system, here, kernels, steps) {
  restricted <- here$count < length(here$sd)
  white <- cbind(here$residuals, if (restricted) qr.Q(here$qr))
  changes <- dense_changes(system, here$factor, white, kernels)
  slopes <- t(t(qr.resid(here$qr, changes$white)) / steps)
  list(gradient = changes$values / steps, information = crossprod(slopes) / 2)
}

#' The same for any likelihood, from its predictions after those steps
#'
#' Given the data before it, a datum's information is that of a normal's mean
#' and variance. So both come from the slopes of the predictions.
#' @param after Function of a step's number, that gives the likelihood after it.
#' @inheritParams exact_slopes
#' @noRd
predicted_slopes <- function(here, after, steps) {
  count <- length(here$sd)
  # What the drift takes of a datum tells nothing about its variance.
  restricted <- here$count < count
  kept <- if (restricted) 1 - rowSums(qr.Q(here$qr)^2) else 1
  slopes <- vapply(seq_along(steps), function(j) {
    there <- after(j)
    if (!is.finite(there$value)) {
      there <- here
    }
    growth <- there$sd / here$sd
    c(
      there$value - here$value, growth * there$residuals - here$residuals,
      sqrt(2) * kept * (growth - 1)
    ) / steps[j]
  }, numeric(2 * count + 1))
  list(
    gradient = slopes[1, ], information = crossprod(slopes[-1, , drop = FALSE])
  )
}

#' The inverse of an information, which is huge where that is singular
#' @param information Symmetric double matrix.
#' @noRd
information_inverse <- function(information) {
  if (length(information) == 0) {
    return(information)
  }
  sd <- sqrt(diag(information)) + 1e-10
  solve(information / tcrossprod(sd) + diag(1e-10, length(sd))) / tcrossprod(sd)
}
