# The data and the settings of a gstat object. Its model is in read-gstat.R.

# The settings of a variable that have no counterpart here, as they are when
# they change nothing. gstat keeps `variance` as `vfn`.
idle_settings <- list(
  nmax = Inf, nmin = 0, omax = 0, maxdist = Inf, force = FALSE, dummy = FALSE,
  variance = 1, degree = 0, vdist = FALSE, lambda = 1
)

# What `set` may hold: it changes only how gstat checks, solves and prints.
harmless_sets <- c("nocheck", "debug", "choleski", "iter", "fit", "fit_limit")

#' Refuse the settings of a gstat object that would change its predictions
#' @param x An object of class `gstat`.
#' @noRd
check_gstat_settings <- function(x) {
  used <- unlist(lapply(x$data, function(variable) {
    variable$variance <- variable[["vfn"]]
    variable$nmax[variable$nmax >= NROW(variable$data)] <- Inf
    Filter(function(name) {
      any(variable[[name]] != idle_settings[[name]])
    }, names(idle_settings))
  }))
  used <- unique(c(
    used, if (!is.null(x[["merge"]])) "merge",
    sprintf("set$%s", setdiff(names(x[["set"]]), harmless_sets))
  ))
  if (length(used) > 0) {
    abort(
      "argument", "The gstat object sets ", describe_columns(used), ", which ",
      "cannot be honoured: kriging here uses all the data, as they are, and ",
      "each variable's own formula. Leave that out of gstat::gstat().",
      data = list(argument = "coords")
    )
  }
}

#' The known mean of each variable of a gstat object, or `NA`
#' @param x An object of class `gstat`.
#' @noRd
gstat_means <- function(x) {
  vapply(x$data, function(variable) {
    beta <- variable[["beta"]]
    if (length(beta) > 0 && (length(beta) > 1 || variable$vfn != 1 ||
      !identical(variable$formula[[3]], 1))) {
      abort(
        "argument", "The gstat object has a `beta` for ",
        deparse1(variable$formula), ", and only a constant one, with no ",
        "`variance`, can be honoured. Give field_sampler() the known `mean`, ",
        "and condition_on() formulas such as zinc ~ 0 as `values`."
      )
    }
    if (length(beta) == 0) NA_real_ else as.double(beta)
  }, 0)
}

#' The mean that goes with the user's model: 0, unless gstat knows it
#' @param model Any R object.
#' @noRd
model_mean <- function(model) {
  means <- if (!missing(model) && inherits(model, "gstat")) gstat_means(model)
  means[is.na(means)] <- 0
  if (all(means == 0)) 0 else if (length(means) == 1) means[[1]] else means
}

#' The arguments of condition_on() that a gstat object stands for
#' @param asked List: the user's arguments, with such an object as `coords`.
#' @param variables `NULL`, or a character vector: the model's.
#' @return `asked`, with the `means` that the object says are known.
#' @noRd
gstat_arguments <- function(asked, variables) {
  x <- asked$coords
  check_gstat_settings(x)
  several <- !is.null(variables)
  if (!several && length(x$data) != 1) {
    abort(
      "argument", "The gstat object has the variables ",
      describe_columns(names(x$data)), ", and the model has one."
    )
  }
  shape <- function(entries) if (several) entries else entries[[1]]
  if (is.null(asked$values)) {
    asked$means <- gstat_means(x)
    asked$values <- shape(Map(function(variable, mean) {
      formula <- variable$formula
      if (!is.na(mean)) {
        formula[[3]] <- 0
      }
      formula
    }, x$data, asked$means))
  }
  weights <- lapply(x$data, `[[`, "weights")
  if (any(lengths(weights) > 0)) {
    if (!identical(asked$error_variance, 0)) {
      abort(
        "argument", "The gstat object has `weights`, which are the inverses ",
        "of error variances. Leave them out, or `error_variance`."
      )
    }
    asked$error_variance <- shape(lapply(weights, function(w) 1 / w %||% Inf))
  }
  asked$coords <- shape(lapply(x$data, `[[`, "data"))
  asked
}
