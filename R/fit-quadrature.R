# Gauss rules for the spectrum of a hole effect, which fills a ball.

#' The Gauss rule on (0, 1) for the weight u^a (1 - u)^b, scaled to sum to 1
#' @param n Integer: the nodes.
#' @param a,b Numbers above -1.
#' @noRd
gauss_jacobi <- function(n, a, b) {
  .Call(C_gauss_jacobi, serial_request(nodes = n, a = a, b = b))
}

# One rule has at most so many nodes. Faster waves get panels, each with so many
# nodes for so many radians.
rule_sizes <- c(whole = 250, panel = 48, radians = 100)

#' The nodes that half of a symmetric Gauss rule needs
#' @param phase Number: the waves turn by up to so many radians from 0 to 1.
#' @noRd
half_rule_size <- function(phase) {
  whole <- ceiling((phase + 10.5 * phase^(1 / 3) + 8) / 4)
  if (whole <= rule_sizes[["whole"]]) {
    return(whole)
  }
  rule_sizes[["panel"]] * ceiling(phase * pi / 2 / rule_sizes[["radians"]])
}

#' A rule on (0, 1] for even functions with the weight (1 - x^2)^power
#' @param size Integer, from half_rule_size().
#' @param power Number, at least -1: then all the weight is at 1.
#' @noRd
half_rule <- function(size, power) {
  if (power <= -1) {
    return(list(at = 1, weight = 1))
  }
  if (size <= rule_sizes[["whole"]]) {
    rule <- gauss_jacobi(size, -1 / 2, power)
    return(list(at = sqrt(rule$at), weight = rule$weight))
  }
  # In the angle, where the weight is a power of the sine.
  n <- rule_sizes[["panel"]]
  power <- 2 * power + 1
  first <- gauss_jacobi(n, power, 0)
  rest <- gauss_jacobi(n, 0, 0)
  at <- c(first$at, outer(rest$at, seq_len(size / n - 1), `+`))
  angle <- at * pi / 2 * n / size
  weight <- c(first$weight / (power + 1), rep(rest$weight, size / n - 1)) *
    (sin(angle) / pmin(at, 1))^power
  list(at = cos(angle), weight = weight / sum(weight))
}

#' A rule on half of the unit ball for the weight (1 - |x|^2)^power
#' @param sizes Numeric vector, from half_rule_size() for each axis.
#' @param power Number.
#' @return A list with the nodes, `at`, one per row, and their `weight`.
#' @noRd
ball_rule <- function(sizes, power) {
  rule <- half_rule(sizes[1], power + (length(sizes) - 1) / 2)
  if (length(sizes) == 1) {
    return(list(at = cbind(rule$at), weight = rule$weight))
  }
  # Each node of the first axis cuts out a smaller ball, taken whole.
  rest <- ball_rule(sizes[-1], power)
  across <- sqrt((1 - rule$at) * (1 + rule$at)) %x% rbind(rest$at, -rest$at)
  list(
    at = cbind(rep(rule$at, each = 2 * nrow(rest$at)), across),
    weight = c(rule$weight %x% rep(rest$weight / 2, 2))
  )
}
