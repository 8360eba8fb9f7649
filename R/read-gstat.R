# The models of gstat; see as_cov_model().

#' The model of one variable
#' @param x A `variogramModel`.
#' @noRd
gstat_single <- function(x) {
  check_fitted(x, is.na(x$psill) | x$psill < 0)
  rows <- lapply(which(x$psill > 0), function(i) gstat_row(as.list(x[i, ])))
  if (length(rows) > 0) model_sum(rows) else cov_nugget(0)
}

#' What check_form() returns for a model of gstat. Each of its rows is a term,
#' even if its sill is 0.
#' @param x A `variogramModel`.
#' @noRd
gstat_form <- function(x) {
  term <- seq_len(nrow(x))
  sill <- ifelse(x$model == "Nug", "nugget", "variance")
  range <- ifelse(x$model == "Pow", "hurst", "scale")
  unknown <- c(
    paste(term, sill)[is.na(x$psill)], paste(term, range)[is.na(x$range)]
  )
  x$psill[is.na(x$psill)] <- 1
  x$range[is.na(x$range)] <- 1
  check_fitted(x, x$psill < 0)
  rows <- lapply(term, function(i) gstat_row(as.list(x[i, ])))
  list(model = model_sum(rows), unknown = unknown)
}

#' Refuse a model that has not been fitted
#' @param x A `variogramModel`.
#' @param unfit Logical vector: the rows whose sills cannot be used.
#' @noRd
check_fitted <- function(x, unfit) {
  abort_rows(
    which(unfit | is.na(x$range)),
    "The variogram model has a missing or negative sill or range in ",
    ". Fit it first, with gstat::fit.variogram()."
  )
}

#' One structure of a gstat model
#' @param row List: one row of a `variogramModel`.
#' @noRd
gstat_row <- function(row) {
  code <- as.character(row$model)
  tilt <- if (row$anis1 != 1 || row$anis2 != 1) {
    anisotropy(row$ang1, row$anis1, row$ang2, row$ang3, row$anis2)
  }
  family <- function(constructor, ..., scale = row$range,
                     variance = row$psill) {
    constructor(..., scale = scale, variance = variance, anisotropy = tilt)
  }
  # gstat's power model is psill * h^power, and variogram_fbm() has half that.
  power_model <- function(power) {
    family(variogram_fbm, power / 2, scale = 1, variance = 2 * row$psill)
  }
  model <- switch(code,
    Nug = cov_nugget(row$psill),
    Exp = family(cov_exponential),
    Gau = family(cov_gaussian),
    Sph = family(cov_spherical),
    Mat = family(cov_matern, row$kappa),
    Bes = family(cov_matern, 1),
    Ste = family(
      cov_matern, row$kappa, scale = row$range / (2 * sqrt(row$kappa))
    ),
    Exc = family(cov_powered_exponential, row$kappa),
    Hol = family(cov_bessel, 0.5),
    Wav = family(cov_bessel, 0.5, scale = row$range / pi),
    Pow = power_model(row$range),
    Lin = if (row$range == 0) {
      power_model(1)
    } else {
      family(family_model, "triangular", NULL)
    },
    Cir = family(family_model, "circular", NULL),
    Pen = family(family_model, "pentaspherical", NULL),
    Per = family(cov_bessel, -0.5, scale = row$range / (2 * pi))
  )
  model %||% abort(
    "argument", "The gstat model \"", code, "\" is not supported. ",
    if (code == "Err") {
      "Leave it out, and give its sill to condition_on() as `error_variance`."
    } else {
      "See ?as_cov_model for those that are, or use cov_function()."
    }
  )
}

#' The model of a gstat object
#' @param x An object of class `gstat`.
#' @noRd
gstat_several <- function(x) {
  ids <- names(x$data)
  pairs <- variable_pairs(ids)
  labels <- pairs$id
  absent <- setdiff(labels, names(x$model))
  if (length(ids) == 0 || length(absent) > 0) {
    abort(
      "argument", "The gstat object has no variogram model",
      if (length(absent) > 0) paste(" for", toString(absent)),
      ". Fit it first, with gstat::fit.lmc()."
    )
  }
  if (length(ids) == 1) {
    return(gstat_single(x$model[[ids]]))
  }
  rows <- do.call(rbind, lapply(seq_along(labels), function(i) {
    model <- x$model[[labels[i]]]
    check_fitted(model, is.na(model$psill))
    data.frame(model, pair = i)
  }))
  structures <- lapply(seq_len(nrow(rows)), function(i) {
    row <- as.list(rows[i, ])
    row$psill <- 1
    gstat_row(row)
  })
  # The rows that differ only in their sills make one term, with a matrix of
  # sills. Each entry is the sum over the rows of that pair of variables.
  models <- lapply(same_groups(structures), function(group) {
    shared <- structures[[group[1]]]
    in_pair <- outer(seq_along(labels), rows$pair[group], `==`)
    sill <- matrix(0, length(ids), length(ids))
    sill[pairs$entry] <- in_pair %*% rows$psill[group]
    sill[cbind(pairs$a, pairs$b)] <- sill[pairs$entry]
    label <- paste("the sills of", format(shared))
    sill_model(check_covariance_of(shared, "x"), sill, ids, label)
  })
  model_sum(models)
}

#' The model of space and time
#' @param x An `StVariogramModel`.
#' @noRd
gstat_space_time <- function(x) {
  unit <- check_time_unit(attr(x, "temporal unit"))
  part <- function(name) {
    model <- check_covariance_of(gstat_single(x[[name]]), paste0("x$", name))
    if (name == "joint") model else with_role(model, name, unit)
  }
  product <- function(gain) {
    both <- model_product(part("space"), part("time"))
    scale_model(both, check_positive(gain, "the model's sill or k"))
  }
  joint <- function() {
    metric_model(part("joint"), check_positive(x$stAni, "x$stAni"), unit)
  }
  kind <- sub("_.*", "", x$stModel)
  model_sum(switch(kind,
    separable = list(product(x$sill)),
    productSum = list(part("space"), part("time"), product(x$k)),
    metric = list(joint()),
    sumMetric = list(part("space"), part("time"), joint()),
    simpleSumMetric = list(
      part("space"), part("time"), joint(), cov_nugget(x$nugget)
    ),
    abort(
      "argument", "The gstat model \"", kind, "\" is not supported. See ",
      "?as_cov_model for those that are."
    )
  ))
}
