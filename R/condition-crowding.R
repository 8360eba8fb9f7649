# What to tell a user whose data lie too close together for a smooth model.

# A datum is crowded if others leave it less than this share of its variance.
crowded_share <- 1e-6

# A nugget of this share of the variance lets any data be conditioned on.
serving_nugget <- 1e-3

#' Refuse now, and not at some draw, equations that steps cannot solve
#' @param tree A part: the conditional sampler's.
#' @param shares Double vector: what earlier data leave of each one's variance.
#' @noRd
check_solvable <- function(tree, shares) {
  if (min(shares) < crowded_share) {
    draw_tree(tree, list(key = 1:8, first = 1), 4)
  }
}

#' Do some work. If crowded data make it fail, say which, and what would serve.
#' @param frame List, from kriging_frame().
#' @param data List, from conditioning_data().
#' @param expr Expression.
#' @noRd
with_crowding_advice <- function(frame, data, expr) {
  withCallingHandlers(expr, circembed_error = function(e) {
    if (isTRUE(e[["crowded"]]) || inherits(e, "circembed_error_convergence")) {
      advice <- crowding_advice(frame, data)
      e$message <- paste0(sub(": give a small.*", ".", e$message), advice$text)
      stop(replace(e, c("rows", "nugget"), advice[c("rows", "nugget")]))
    }
  })
}

#' The `rows` of the data that the others determine best, a `nugget` that would
#' serve, and a `text` that says so
#' @inheritParams with_crowding_advice
#' @noRd
crowding_advice <- function(frame, data) {
  found <- neighbour_rows(
    frame$kernel, data$points, data_shape(frame, data), 12, frame$unit,
    error = data$error_variance
  )
  worst <- utils::head(order(found$variance), 3)
  nearest <- found$column[found$start[worst] + 1]
  rows <- sort(unique(data$rows[c(worst, nearest)]))
  scale <- (frame$kernel$sd %||% 1)^2
  nugget <- signif(serving_nugget * frame$unit * scale, 1)
  list(rows = rows, nugget = nugget, text = paste0(
    sprintf(" The closest are in rows %s.", toString(rows))[length(rows) > 0],
    " An `error_variance` of ", toString(nugget), " would serve, or a ",
    "cov_nugget() of that size in the model."
  ))
}
