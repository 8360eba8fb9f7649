# What to tell a user whose data lie too close together for a smooth model. An
# error variance is advised only after the work has been done with it.

# The error variances that are tried in turn, as shares of the field's variance.
# Each try repeats the work, so there are few. Data with more noise than the
# last are not crowded.
advised_shares <- c(1e-3, 1e-2)

#' Do some work. If crowded data make it fail, say which, and what would serve.
#' @param system A kriging system.
#' @param expr Expression.
#' @param trial Function of a kriging system: the same work, for data with more
#'   noise. It fails by an error of this package, or by returning `FALSE`.
#' @noRd
with_crowding_advice <- function(system, expr, trial = solved_system) {
  tryCatch(expr, circembed_error = function(e) {
    if (isTRUE(e[["crowded"]]) || inherits(e, "circembed_error_convergence")) {
      advice <- crowding_advice(system, trial)
      e$message <- paste0(sub(": give a small.*", ".", e$message), advice$text)
      e[c("rows", "nugget")] <- advice[c("rows", "nugget")]
    }
    stop(e)
  })
}

#' The `rows` of the data that the others determine best; a `nugget` that served
#' as their least error variance, or `NULL`; and a `text` that says so
#' @inheritParams with_crowding_advice
#' @noRd
crowding_advice <- function(system, trial) {
  rows <- crowded_rows(system)
  remedy <- tried_remedy(system, trial)
  closest <- if (length(rows) > 0) {
    paste0(" The closest are in rows ", toString(rows), ".")
  }
  list(rows = rows, nugget = remedy$nugget, text = paste0(closest, remedy$text))
}

#' The rows of the data that the others determine best, and of their neighbours
#' @param system A kriging system.
#' @noRd
crowded_rows <- function(system) {
  frame <- system$frame
  data <- system$data
  near <- neighbour_rows(
    frame$kernel, data$points, system$shape, 12, frame$unit,
    error = data$error_variance, sample = data$sample
  )
  worst <- utils::head(order(near$variance), 3)
  nearest <- near$column[near$start[worst] + 1]
  sort(unique(data$rows[c(worst, nearest)]))
}

#' The first error variance with which a trial succeeds, as `nugget`, and a
#' `text` about what was tried
#' @inheritParams with_crowding_advice
#' @noRd
tried_remedy <- function(system, trial) {
  frame <- system$frame
  text <- paste0(
    " The data already have an error variance of ", 100 * max(advised_shares),
    "% of the field's variance or more, so no larger one was tried."
  )
  for (share in advised_shares) {
    nugget <- signif(share * frame$unit * (frame$kernel$sd %||% 1)^2, 1)
    error <- raised_errors(system, nugget)
    if (all(error == system$data$error_variance)) {
      next
    }
    advice <- paste0(" An `error_variance` of ", toString(nugget))
    if (succeeds(trial, update_system(system, error_variance = error))) {
      return(list(nugget = nugget, text = paste0(
        advice, " would serve: it was tried on the data that have less. A ",
        "cov_nugget() of that size gives the data the same variance."
      )))
    }
    text <- paste0(advice, " was tried, and did not help.")
  }
  list(nugget = NULL, text = text)
}

#' The error variances of a system's data, raised to some least ones
#' @param system A kriging system.
#' @param least Double vector: one per variable, in the user's units.
#' @noRd
raised_errors <- function(system, least) {
  kernel <- system$frame$kernel
  data <- system$data
  least <- least[variables_of(kernel, data$points)] /
    point_scale(kernel, data$points)^2
  least[is.na(data$index)] <- 0 # an anchor is no measurement
  pmax(data$error_variance, least)
}

#' Does a trial succeed? Its warnings are not the user's.
#' @inheritParams with_crowding_advice
#' @noRd
succeeds <- function(trial, system) {
  tryCatch(
    !isFALSE(suppressWarnings(trial(system), classes = "circembed_warning")),
    circembed_error = function(e) FALSE
  )
}
