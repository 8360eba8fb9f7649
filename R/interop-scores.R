#' Normal scores
#'
#' Replaces skewed data by the standard normal values of the same ranks. Fit a
#' variogram to the scores, condition on them, and take each field back with
#' `back`: it then has about the data's own histogram.
#'
#' A value's probability is the weight of all smaller values and half of its
#' own, so equal values get equal scores. Both functions interpolate linearly
#' between the data, and stay at the smallest and largest beyond them. A value
#' that several data share, such as 0 for no rain, comes `back` as often as they
#' have it.
#'
#' @param values Numeric vector with at least two different values. `NA` stays
#'   `NA`.
#' @param weights `NULL` for equal weights, or a numeric vector of positive
#'   numbers, one per value: declustering weights, for instance.
#' @return A list with the `scores`, and two functions of a numeric vector,
#'   array or [random_field], which keep its shape: `forward`, from values to
#'   scores, and `back`.
#' @examples
#' zinc <- c(113, 198, 326, 326, 674, 1839)
#' normal <- normal_score(zinc)
#' normal$scores
#' normal$back(c(-1, 0, 1))
#' @export
normal_score <- function(values, weights = NULL) {
  if (!is.numeric(check_given(values, "values"))) {
    abort_argument("values", "a numeric vector", values)
  }
  values <- plain_numbers(values)
  known <- !is.na(values)
  abort_rows(which(abs(values) > largest_scale), "`values` is infinite in ")
  weights <- plain_numbers(weights) %||% rep(1, length(values))
  if (!is.numeric(weights) || length(weights) != length(values)) {
    abort_argument(
      "weights", paste("NULL or", length(values), "numbers"), weights
    )
  }
  abort_rows(
    which(known & !(is.finite(weights) & weights > 0)),
    "`weights` is missing or not positive in "
  )
  levels <- sort(unique(as.vector(values[known])))
  if (length(levels) < 2) {
    abort("data", "`values` must have at least two different values.")
  }
  mass <- c(
    rowsum(weights[known] / max(weights[known]), match(values[known], levels))
  )
  # The score at some share of the way through each level's mass. Each tail is
  # summed from its own end, so that a small weight is not lost.
  score_at <- function(share) {
    below <- c(0, utils::head(cumsum(mass), -1)) + share * mass
    above <- c(rev(cumsum(rev(mass)))[-1], 0) + (1 - share) * mass
    ifelse(below < above, 1, -1) * stats::qnorm(pmin(below, above) / sum(mass))
  }
  forward <- interpolation(levels, score_at(0.5))
  tied <- tabulate(match(values[known], levels)) > 1
  # On the way back a tied value holds over all its mass, and any other only at
  # the middle of it.
  first_score <- score_at(ifelse(tied, 0, 0.5))
  last_score <- score_at(ifelse(tied, 1, 0.5))
  knots <- c(rbind(first_score, last_score))
  inner <- is.finite(knots)
  list(
    scores = forward(values), forward = forward,
    back = interpolation(cummax(knots[inner]), rep(levels, each = 2)[inner])
  )
}

#' A function that interpolates linearly, and keeps its argument's attributes
#' @param from,to Increasing double vectors.
#' @noRd
interpolation <- function(from, to) {
  line <- stats::approxfun(from, to, rule = 2, ties = "ordered")
  function(x) {
    if (!is.numeric(x)) {
      abort_argument("x", "numeric", x)
    }
    if (!inherits(x, "random_field")) {
      x <- plain_numbers(x)
    }
    result <- line(as.vector(x))
    attributes(result) <- attributes(x)
    result
  }
}
