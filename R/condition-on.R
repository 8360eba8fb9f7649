#' Condition a sampler on data
#'
#' Returns a sampler of the field given the data. Kriging always uses all the
#' data: there is no search neighbourhood to tune.
#'
#' A nugget is part of the field, which therefore passes through the data.
#' `error_variance` is noise in the measurements alone, so the field does not.
#'
#' A warning says if the data could hardly have come from the model: if they
#' reject the mean that simple kriging takes as known, or if their spread is far
#' from the model's, as it is when a transformation was forgotten. Its class is
#' `circembed_warning_misfit`.
#'
#' @section Data at the same place:
#' Under a model with a nugget, each row at such a place is a sample with a
#' nugget of its own, as in [fit_cov_model()]. The field there is one more
#' sample. So it passes through none of them, and its kriging variance includes
#' the nugget, just as it does beside them. Rows that merely repeat one value,
#' with no error, count once, and the field passes through that value.
#'
#' Without a nugget or an `error_variance`, values at one place must agree.
#'
#' @section Drift:
#' `values` may be a formula, as in gstat. `log(zinc) ~ 1` is ordinary kriging,
#' and `log(zinc) ~ sqrt(dist) + soil` is universal kriging, or kriging with an
#' external drift. Its variables are found in `coords` for the data, and in
#' `covariates` for the sampler's places; coordinates need no `covariates`. The
#' drift adds to the sampler's `mean`, and the fields include its uncertainty.
#' [coef()][predict.field_sampler] and `vcov()` give it.
#'
#' Terms are written as for [lm()]. A summary such as `mean(x)` keeps the value
#' that it has at the data. Other terms that depend on the rows around them,
#' such as `rank(x)`, are refused.
#'
#' A sampler of an unbounded variogram, such as [variogram_fbm()], equals its
#' `mean` at the first node, and simple kriging keeps that. Ordinary kriging
#' lets the data set the level, and is usually what you want.
#'
#' @section Several variables:
#' Cokriging takes a column of `values` per variable, with `NA` where one was
#' not measured. Left out, `values` is the columns of `coords` that are named as
#' the model's variables. Or give:
#' * their names, as in `c(zinc = "Zn", lead = "Pb")`, or a matrix or data
#'   frame;
#' * a list of formulas, such as `list(log(zinc) ~ 1, log(lead) ~ sqrt(dist))`.
#'   Each variable has its own drift, as in gstat.
#'
#' `coords` may be a list with a table for each variable. `error_variance` may
#' differ by variable.
#'
#' @section Objects of gstat:
#' As `coords`, a `gstat` object of one variable or several gives its data and
#' formulas. Its `weights` are the inverses of error variances. A constant
#' `beta` asks for simple kriging, and must be the sampler's `mean`, as it is if
#' the same object was the sampler's model. Any other setting that would change
#' gstat's prediction, such as `nmax` or `maxdist`, is refused by name.
#'
#' @section Time:
#' The data's times need not be the sampler's; [user_data] says where they are
#' found. Data with none have a column of `values` for each of the sampler's
#' times. `covariates` may change with time too. In a formula, `time` has the
#' class of the sampler's times, as in `weekdays(time)`. If that class refuses
#' the formula, as a date does `sin(time)`, it is a number.
#'
#' @section How many data:
#' Given up to 2000 data, a field on a grid costs a few unconditional ones.
#' Given more it costs ten to a hundred, and the kriging mean is within 1e-4 of
#' the field's standard deviation. The data may be most of a raster's cells.
#'
#' @section Data that are very close:
#' Under a very smooth model, close data magnify rounding. A warning says when
#' that may move the mean by 1e-4 of the field's standard deviation. If the
#' fields' variance could be 5% off, or the equations cannot be solved, it
#' is an error. Each names the closest data. The work is also repeated with an
#' `error_variance` of 0.1% and then 1% of the field's variance, for the data
#' that have less, and the first that succeeds is advised. An error has these as
#' `$rows` and `$nugget`; the latter is `NULL` if neither succeeded.
#'
#' Data with that much noise, or with a nugget of that size, may lie very close
#' even under a Gaussian model. They can still be refused on a large grid, if
#' thousands lie within a few cells and the model's scale is less than a cell.
#'
#' @section Where the data lie:
#' Data are never moved. On nodes, the result is exact. So it is with up to 1500
#' places and data in all, and with scattered places that have an exact sampler
#' and up to 2000 data.
#'
#' Otherwise the covariance is slightly off: [covariance_error()] says by how
#' much, and [is_exact()] is `FALSE`. This needs no `approximate = TRUE`. Each
#' variable or time of a datum counts as one. With those, and on the sphere, the
#' unconditional fields are drawn by `"auto"`, whatever the sampler's method.
#'
#' @param sampler An object of class `field_sampler`. If its `mean` is an array,
#'   it is interpolated linearly to the data. If it is conditional already, the
#'   data join its own, and it keeps its drift.
#' @param coords The places of the data: a numeric matrix, a data frame, or
#'   points of sf, sp, terra or spatstat; see [user_data]. A vector will do in
#'   one dimension. Rows whose value is `NA` are dropped, and for one variable a
#'   message counts them. A raster gives a datum for each cell that is not `NA`.
#' @param values Numeric vector with a value per row or cell of `coords`, the
#'   name of that column or layer, or a formula. For a raster of one
#'   variable, leave it out.
#' @param error_variance Numbers, at least 0: the variance of independent
#'   measurement errors. One for all, or one per datum, given like `values`.
#' @param kriging String: `"simple"` takes the sampler's `mean` as known;
#'   `"ordinary"` adds an unknown constant to it. Leave it out with a formula.
#'   The default is `"simple"`, unless the sampler was made from a
#'   [fit][fit_cov_model] that estimated a mean, and was given no `mean`.
#' @param approximate Logical. Kriging can magnify a sampler's own small error
#'   past its `tol`, when the model is very smooth; accept that?
#' @inheritParams as_field_grid
#' @param covariates `NULL`, or the formula's variables at the sampler's places:
#'   a table, a raster with a layer for each, or a named list of values per
#'   place; see [user_data].
#' @param solver String: `"auto"`, or `"dense"` or `"iterative"` to choose how
#'   the fields are conditioned.
#' @return An object of classes `conditional_sampler` and `field_sampler`.
#' @seealso [predict.field_sampler()], [field_summary()], [normal_score()]. For
#'   the data of a fit, `field_sampler(conditional = TRUE)` is shorter.
#' @examplesIf requireNamespace("sp", quietly = TRUE)
#' data(meuse, meuse.grid, package = "sp")
#' model <- cov_spherical(scale = 900, variance = 0.59) + cov_nugget(0.05)
#' given <- condition_on(field_sampler(model, meuse.grid), meuse, log(zinc) ~ 1)
#' given
#' plot(given)
#' plot(exp(simulate(given, nsim = 2)), zlab = "zinc, mg/kg")
#' @export
condition_on <- function(sampler, coords, values, error_variance = 0,
                         kriging = c("simple", "ordinary"),
                         approximate = FALSE, columns = NULL, covariates = NULL,
                         solver = c("auto", "dense", "iterative")) {
  sampler <- check_sampler(sampler)
  kriging <- if (!missing(kriging)) {
    check_choice(kriging, "kriging", c("simple", "ordinary"))
  }
  approximate <- check_flag(approximate, "approximate")
  routes <- as_routes(solver)
  prior <- prior_of(sampler, "take more data")
  asked <- data_arguments(
    coords, if (!missing(values)) values, error_variance, columns, kriging,
    usual_kriging = prior[["kriging"]] %||% "simple"
  )
  if (inherits(coords, "gstat")) {
    check_same_model(coords, prior)
    asked <- gstat_arguments(asked, prior$where[["variables"]])
    check_known_means(asked[["means"]], prior)
  }
  observations <- read_observations(
    asked, prior$where, prior$anchored, prior[["unit"]],
    earlier = sampler[["observations"]]
  )
  design <- sampler[["design"]] %||% sampler_design(
    observations$drift, prior$where,
    function(wanted, places) read_covariates(covariates, wanted, places)
  )
  conditional_sampler(prior, observations, design, approximate, routes)
}

#' The drift's columns at a sampler's places
#' @inheritParams place_design
#' @noRd
sampler_design <- function(drift, places, find) {
  place_design(
    drift, places, find, places,
    "Mend that, or leave them out with the sampler's `mask`."
  )
}

#' Warn if a gstat object has a model, and it is not the sampler's
#' @param x An object of class `gstat`.
#' @param prior An unconditional `field_sampler`.
#' @noRd
check_same_model <- function(x, prior) {
  theirs <- tryCatch(as_cov_model(x), circembed_error = function(e) NULL)
  places <- prior$where
  if (is.null(theirs) ||
    !identical(theirs$variables, component_names(places))) {
    return(invisible())
  }
  points <- kernel_points(places, spread_over(seq_len(field_size(places)), 50))
  values <- lapply(list(theirs, prior$model), function(model) {
    kernel <- place_kernel(model, places)
    list(kernel$sd, kernel_matrix(kernel, points))
  })
  if (!isTRUE(all.equal(values[[1]], values[[2]]))) {
    warn(
      "The gstat object has another model than the sampler, whose own was ",
      "taken. To choose, give the gstat object to field_sampler() too."
    )
  }
}

#' Refuse a sampler whose mean is not the one that a gstat object knows
#' @param means Named double vector from gstat_means(), or `NULL`.
#' @param prior An unconditional `field_sampler`.
#' @noRd
check_known_means <- function(means, prior) {
  places <- prior$where
  ours <- recycled(prior$mean, unmasked_values(places))
  ours <- matrix(ours, ncol = component_count(places))
  theirs <- means[places[["variables"]] %||% TRUE]
  if (any(t(ours) != theirs, na.rm = TRUE)) {
    abort(
      "argument", "The gstat object has the known mean `beta` = ",
      toString(means), ", and the sampler has another. Give it to ",
      "field_sampler() as `mean`, or give the gstat object as `model`."
    )
  }
}

#' The unconditional sampler that a sampler is, or was made from
#' @param sampler A `field_sampler`.
#' @param purpose String: what it is wanted for.
#' @noRd
prior_of <- function(sampler, purpose) {
  if (!inherits(sampler, "conditional_sampler")) {
    return(sampler)
  }
  sampler[["prior"]] %||% abort(
    "argument", "This conditional sampler was saved by circembed 0.1.0, which ",
    "did not keep its data, so it cannot ", purpose, ". Condition the ",
    "original sampler again."
  )
}
