# The map between a model and the vector of its free parameters.

tilt_kinds <- c("azimuth", "ratio", "dip", "roll", "ratio2")
angle_kinds <- c("azimuth", "dip", "roll")

# Scales are searched from this multiple of the data's spacing to this multiple
# of their diameter.
scale_bounds <- c(1e-5, 100)

# The shorter axes of an anisotropy are at least this share of the longest.
least_ratio <- 1e-6

# Below this share of the data's variance, a variance is searched on a linear
# scale, so that it can reach 0.
linear_variance <- 1e-6

# The bounds of a variance, in multiples of the data's. That of a power model is
# the variance of an increment, which may have any size but 0.
variance_bounds <- c(power = 1e-40, upper = 1e20)

#' Some parameters of one factor or term
#' @param value Named double vector: each is named for its kind, as "scale".
#' @param lower,upper Double vectors, which are recycled.
#' @param offset Double vector: what is added to each before its logarithm is
#'   searched. It is `NA` for an angle.
#' @noRd
parameter_rows <- function(value, lower, upper, offset = 0) {
  numbers <- list(value = value, lower = lower, upper = upper, offset = offset)
  c(
    list(kind = as.character(names(value))),
    lapply(numbers, function(x) rep_len(as.double(x), length(value)))
  )
}

#' The parameters of a model that is to be fitted
#' @param model A `cov_model` of one variable.
#' @param places A `field_points`: the outline of the data.
#' @param spread Number: their variance about the drift.
#' @param fixed The user's argument, checked here.
#' @param spacing Number: a distance between neighbouring data.
#' @return A list of vectors, with an entry for each parameter: those of
#'   parameter_rows(); its `term`, and its `factor` there or 0 for the term's
#'   variance; the first parameter of that factor, as its `group`; its `name`,
#'   which tells it from others of its kind; whether it is `free`; and whether
#'   it belongs to an anisotropy that `turns` freely.
#' @noRd
model_parameters <- function(model, places, spread, fixed, spacing) {
  lengths <- scale_bounds * c(spacing, place_diameter(places))
  unit <- with_unit_variances(model)
  kernel <- place_kernel(unit, places)
  white <- is_white(kernel)
  rows <- list()
  for (i in seq_along(model$terms)) {
    term <- model$terms[[i]]
    power <- is_intrinsic(keep_terms(unit, i))
    each <- list(variance_row(term$variance, white[i], power, spread))
    if (!white[i]) {
      each <- c(each, lapply(term$factors, factor_rows, kernel$axes, lengths))
    }
    for (k in seq_along(each)) {
      count <- length(each[[k]]$kind)
      owner <- list(term = rep(i, count), factor = rep(k - 1, count))
      rows <- c(rows, list(c(each[[k]], owner)))
    }
  }
  p <- do.call(Map, c(list(c), rows))
  p$group <- first_equal_row(cbind(p$term, p$factor))
  number <- stats::ave(p$term, p$kind, FUN = seq_along)
  shared <- p$kind %in% p$kind[number > 1]
  p$name <- ifelse(shared, paste0(p$kind, "_", number), p$kind)
  fixed <- vapply(fixed, check_choice, "", "fixed", union(p$name, p$kind))
  p$free <- !p$name %in% fixed & !p$kind %in% fixed
  # Where all its axes are free to turn, any may be the longest for a while.
  metric <- p$kind %in% c("scale", tilt_kinds)
  turning <- setdiff(p$group[p$kind == "ratio"], p$group[metric & !p$free])
  p$turns <- metric & p$group %in% turning
  p$upper[p$turns & startsWith(p$kind, "ratio")] <- 1 / least_ratio
  p
}

#' A model whose terms all have the variance 1, so that none is void
#' @param model A `cov_model`.
#' @noRd
with_unit_variances <- function(model) {
  model$terms <- lapply(model$terms, replace, "variance", 1)
  model
}

#' The parameter that is a term's variance
#' @param variance Number.
#' @param white,power Logicals: is the term a nugget, and is it a power model?
#' @inheritParams model_parameters
#' @noRd
variance_row <- function(variance, white, power, spread) {
  names(variance) <- if (white) "nugget" else "variance"
  upper <- min(spread * variance_bounds[["upper"]], largest_scale)
  if (power) {
    parameter_rows(variance, spread * variance_bounds[["power"]], upper)
  } else {
    parameter_rows(variance, 0, upper, spread * linear_variance)
  }
}

#' The parameters of a factor: its scale, its shape and any anisotropy
#' @param factor List, from new_factor().
#' @param axes Integer: those of the kernel.
#' @param lengths Double vector: the bounds of a scale.
#' @noRd
factor_rows <- function(factor, axes, lengths) {
  bounds <- trait(factor, "bounds")(if (is.null(factor[["axis"]])) axes else 1)
  value <- factor$parameters[names(bounds)]
  # The scale of a power model does just what its variance does.
  if (!trait(factor, "white") && !trait(factor, "intrinsic")) {
    value <- c(scale = factor$scale, value)
    bounds$scale <- lengths
  }
  tilt <- factor$anisotropy
  map <- if (!is.null(tilt)) bind_factor(factor, axes)$map
  if (axes > 1 && NROW(map) >= axes) {
    settings <- c(tilt$settings, dip = 0, roll = 0, ratio2 = 1)
    if (is.null(tilt$settings) || !axes %in% tilt$dims) {
      settings <- principal_axes(map)
      value[names(value) == "scale"] <- settings[["scale"]]
    }
    kinds <- if (axes == 2) c("azimuth", "ratio") else tilt_kinds
    value <- c(value, settings[kinds])
    bounds[angle_kinds] <- list(c(-Inf, Inf))
    bounds[c("ratio", "ratio2")] <- list(c(least_ratio, 1))
  }
  bounds <- vapply(bounds[names(value)], identity, c(0, 0))
  # Only a Bessel family's `nu` can be 0 or less, and it is above -1.
  offset <- ifelse(bounds[1, ] > 0, 0, 1)
  offset[names(value) %in% angle_kinds] <- NA
  parameter_rows(value, bounds[1, ], bounds[2, ], offset)
}

#' The factor of a model that a parameter belongs to
#' @param i Integer: the parameter, which is no variance.
#' @inheritParams with_parameters
#' @noRd
parameter_factor <- function(i, model, p) {
  model$terms[[p$term[i]]]$factors[[p$factor[i]]]
}

#' A model with other values of its parameters
#' @param model A `cov_model`.
#' @param p List, from model_parameters().
#' @param values Double vector.
#' @noRd
with_parameters <- function(model, p, values) {
  names(values) <- p$kind
  for (i in unique(p$group)) {
    together <- values[p$group == i]
    term <- model$terms[[p$term[i]]]
    k <- p$factor[i]
    if (k == 0) {
      term$variance <- together[[1]]
    } else {
      term$factors[[k]] <- factor_with(term$factors[[k]], together)
    }
    model$terms[[p$term[i]]] <- term
  }
  model
}

#' The kernel for some values of the parameters
#' @param estimation List, from new_estimation().
#' @param values Double vector.
#' @noRd
trial_kernel <- function(estimation, values) {
  model <- with_parameters(estimation$model, estimation$p, values)
  c(place_kernel(model, estimation$system$frame$places), quick = TRUE)
}

#' A factor with other values of its parameters
#' @param factor List, from new_factor().
#' @param values Double vector, named by kind.
#' @noRd
factor_with <- function(factor, values) {
  kinds <- names(values)
  shape <- kinds[kinds %in% names(factor$parameters)]
  factor$parameters[shape] <- values[shape]
  if ("scale" %in% kinds) {
    factor$scale <- values[["scale"]]
  }
  if ("ratio" %in% kinds) {
    level <- c(dip = 0, roll = 0, ratio2 = 1)
    factor$anisotropy <- new_anisotropy(c(values, level)[tilt_kinds])
  }
  if (is.null(factor[["axis"]])) {
    factor$dims <- family_dims(factor)
  }
  factor
}

#' The values that give the same model with each long axis first
#' @inheritParams with_parameters
#' @param axes Integer.
#' @noRd
upright_values <- function(model, p, values, axes) {
  model <- with_parameters(model, p, values)
  for (i in which(p$turns & p$kind == "ratio")) {
    factor <- parameter_factor(i, model, p)
    upright <- principal_axes(bind_factor(factor, axes)$map)
    turning <- p$turns & p$group == p$group[i]
    values[turning] <- upright[p$kind[turning]]
    if (trait(factor, "intrinsic")) {
      variance <- match(p$term[i], p$term)
      values[variance] <- values[variance] *
        (factor$scale / upright[["scale"]])^(2 * factor$parameters[[1]])
    }
  }
  values
}

#' Values on the scale on which they are searched
#' @inheritParams with_parameters
#' @noRd
search_scale <- function(p, values) {
  ifelse(is.na(p$offset), values * pi / 180, log(abs(values + p$offset)))
}

#' How fast each value changes with its own on that scale
#' @inheritParams with_parameters
#' @noRd
search_slopes <- function(p, values) {
  ifelse(is.na(p$offset), 180 / pi, values + p$offset)
}

#' Values from that scale, within their bounds
#' @inheritParams with_parameters
#' @param u Double vector: one for each parameter.
#' @noRd
natural_scale <- function(p, u) {
  values <- ifelse(is.na(p$offset), u * 180 / pi, exp(u) - p$offset)
  low <- which(u <= search_scale(p, p$lower))
  high <- which(u >= search_scale(p, p$upper))
  values[low] <- p$lower[low]
  values[high] <- p$upper[high]
  pmax(values, p$lower)
}
