# Small tables of measurements, and each function that reads one.

# A survey of 60 places, with a value `v` and a covariate `w`.
survey_table <- function(count = 60) {
  set.seed(1)
  table <- data.frame(
    x = round(stats::runif(count, 0, 100), 2),
    y = round(stats::runif(count, 0, 100), 2),
    w = round(stats::runif(count), 3)
  )
  waves <- sin(table$x / 15) + cos(table$y / 20)
  table$v <- round(5 + table$w + waves + stats::rnorm(count, sd = 0.3), 4)
  table
}

survey_model <- function() cov_exponential(30, 0.8) + cov_nugget(0.1)

# Functions of a table and its `values`, each of which gives some numbers.
table_readers <- function() {
  model <- survey_model()
  places <- data.frame(x = c(20, 50, 85), y = c(30, 70, 10), w = 1:3 / 4)
  list(
    fit = function(table, values) {
      fixed <- c("scale", "nugget")
      c(stats::logLik(fit_cov_model(model, table, values, fixed = fixed)))
    },
    check = function(table, values) {
      cross_validate(model, table, values)$residual
    },
    variogram = function(table, values) {
      empirical_variogram(table, 40, 4, values = values)$gamma
    },
    kriging = function(table, values) {
      sampler <- field_sampler(model, places)
      c(stats::predict(suppressWarnings(
        condition_on(sampler, table, values, covariates = places),
        classes = "circembed_warning_misfit"
      )))
    }
  )
}

# The `value` of some code, and the `warnings` and `messages` that it gave.
with_remarks <- function(code) {
  remarks <- list(warnings = list(), messages = character())
  value <- withCallingHandlers(code, warning = function(w) {
    remarks$warnings <<- c(remarks$warnings, list(w))
    invokeRestart("muffleWarning")
  }, message = function(m) {
    remarks$messages <<- c(remarks$messages, conditionMessage(m))
    invokeRestart("muffleMessage")
  })
  c(list(value = value), remarks)
}

# Some code raises one doubt of a kind. Returns its value.
expect_one_doubt <- function(code, kind, pattern) {
  remarks <- with_remarks(code)
  doubts <- Filter(
    function(w) inherits(w, paste0("circembed_warning_", kind)),
    remarks$warnings
  )
  testthat::expect_length(doubts, 1)
  testthat::expect_match(vapply(doubts, conditionMessage, ""), pattern)
  invisible(remarks$value)
}
