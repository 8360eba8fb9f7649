# What to tell a user whose data lie too close together for a smooth model.

# A nugget of this share of the variance lets any data be conditioned on.
serving_nugget <- 1e-3

#' Do some work. If crowded data make it fail, say which, and what would serve.
#' @param system A kriging system.
#' @param expr Expression.
#' @noRd
with_crowding_advice <- function(system, expr) {
  withCallingHandlers(expr, circembed_error = function(e) {
    if (isTRUE(e[["crowded"]]) || inherits(e, "circembed_error_convergence")) {
      advice <- crowding_advice(system)
      e$message <- paste0(sub(": give a small.*", ".", e$message), advice$text)
      e[c("rows", "nugget")] <- advice[c("rows", "nugget")]
      stop(e)
    }
  })
}

#' The `rows` of the data that the others determine best, a `nugget` that would
#' serve, and a `text` that says so
#' @inheritParams with_crowding_advice
#' @noRd
crowding_advice <- function(system) {
  frame <- system$frame
  data <- system$data
  near <- neighbour_rows(
    frame$kernel, data$points, system$shape, 12, frame$unit,
    error = data$error_variance, sample = data$sample
  )
  worst <- utils::head(order(near$variance), 3)
  nearest <- near$column[near$start[worst] + 1]
  rows <- sort(unique(data$rows[c(worst, nearest)]))
  scale <- (frame$kernel$sd %||% 1)^2
  nugget <- signif(serving_nugget * frame$unit * scale, 1)
  list(rows = rows, nugget = nugget, text = paste0(
    if (length(rows) > 0) {
      paste0(" The closest are in rows ", toString(rows), ".")
    },
    " An `error_variance` of ", toString(nugget), " would serve, or a ",
    "cov_nugget() of that size in the model."
  ))
}
