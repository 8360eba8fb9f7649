# A model's parameters are a list of vectors, with an entry for each: its
# `kind`, such as "scale", and its `name`, which tells it from others of that
# kind; its `term`, and its `factor` there or 0; its `value` and its `lower` and
# `upper` bound; whether it is `free`; and the `offset` that is added before its
# logarithm is searched, which is `NA` for an angle.

tilt_kinds <- c("azimuth", "ratio", "dip", "roll", "ratio2")
angle_kinds <- c("azimuth", "dip", "roll")

# Scales are searched between these multiples of the data's diameter.
scale_bounds <- c(1e-7, 100)

# Below this share of the data's variance, a variance is searched on a linear
# scale, so that it can reach 0.
linear_variance <- 1e-6

#' The parameters of a model that is to be fitted
#' @param model A `cov_model` of one variable.
#' @param data List, from own_data().
#' @param fixed The user's argument, checked here.
#' @noRd
model_parameters <- function(model, data, fixed) {
  unit <- model
  unit$terms <- lapply(model$terms, replace, "variance", 1)
  white <- is_white(place_kernel(unit, data$places))
  spread <- mean(data$departure^2)
  rows <- Map(function(term, i) {
    # The variance of a power model is that of an increment, and has any size.
    level <- if (is_intrinsic(keep_terms(unit, i))) 1e-40 else 0
    own <- parameter_rows(
      stats::setNames(term$variance, if (white[i]) "nugget" else "variance"),
      spread * level, spread * 1e20, spread * linear_variance * (level == 0)
    )
    each <- c(list(own), if (!white[i]) lapply(term$factors, factor_rows, data))
    Map(function(rows, k) {
      c(rows, lapply(list(term = i, factor = k), rep, length(rows$kind)))
    }, each, seq_along(each) - 1)
  }, model$terms, seq_along(white))
  p <- do.call(Map, c(list(c), unlist(rows, FALSE)))
  number <- stats::ave(p$term, p$kind, FUN = seq_along)
  shared <- p$kind %in% p$kind[number > 1]
  p$name <- ifelse(shared, paste0(p$kind, "_", number), p$kind)
  fixed <- vapply(fixed, check_choice, "", "fixed", union(p$name, p$kind))
  p$free <- !p$name %in% fixed & !p$kind %in% fixed
  # Where all its axes are free to turn, any may be the longest for a while.
  held <- !p$free & p$kind %in% c("scale", tilt_kinds)
  p$turns <- p$kind %in% c("scale", tilt_kinds) &
    owners(p) %in% setdiff(owners(p)[p$kind == "ratio"], owners(p)[held])
  p$upper[p$turns & startsWith(p$kind, "ratio")] <- 1e6
  p
}

#' For each parameter, a number that it shares with those of its factor
#' @param p A list of parameters.
#' @noRd
owners <- function(p) {
  p$term + p$factor / (max(p$factor) + 1)
}

#' Some parameters of one factor or term
#' @param value Named double vector.
#' @param lower,upper,offset Double vectors, which are recycled.
#' @noRd
parameter_rows <- function(value, lower, upper, offset = 0) {
  numbers <- list(value = value, lower = lower, upper = upper, offset = offset)
  c(
    list(kind = as.character(names(value))),
    lapply(numbers, function(x) rep_len(as.double(x), length(value)))
  )
}

#' The parameters of a factor: its scale, its shape and any anisotropy
#' @param factor List, from new_factor().
#' @param data List, from own_data().
#' @noRd
factor_rows <- function(factor, data) {
  axes <- ncol(data$points)
  bounds <- trait(factor, "bounds")(if (is.null(factor[["axis"]])) axes else 1)
  value <- factor$parameters[names(bounds)]
  # The scale of a power model does just what its variance does.
  if (!trait(factor, "white") && !trait(factor, "intrinsic")) {
    value <- c(scale = factor$scale, value)
    bounds$scale <- scale_bounds * data$diameter
  }
  tilt <- factor$anisotropy
  map <- if (!is.null(tilt)) bind_factor(factor, axes)$map
  if (axes > 1 && NROW(map) >= axes) {
    own <- c(tilt$settings, dip = 0, roll = 0, ratio2 = 1)
    if (is.null(tilt$settings) || !axes %in% tilt$dims) {
      own <- principal_axes(map)
      value[names(value) == "scale"] <- own[["scale"]]
    }
    value <- c(value, own[tilt_kinds[seq_len(3 * axes - 4)]])
    bounds[tilt_kinds] <- list(c(-Inf, Inf), c(1e-6, 1))[c(1, 2, 1, 1, 2)]
  }
  bounds <- vapply(bounds[names(value)], identity, c(0, 0))
  offset <- ifelse(names(value) %in% angle_kinds, NA, bounds[1, ] <= 0)
  parameter_rows(value, bounds[1, ], bounds[2, ], offset)
}

#' A model with other values of its parameters
#' @param model A `cov_model`.
#' @param p A list of parameters.
#' @param values Double vector.
#' @noRd
with_parameters <- function(model, p, values) {
  names(values) <- p$kind
  owner <- owners(p)
  for (i in which(!duplicated(owner))) {
    own <- values[owner == owner[i]]
    term <- model$terms[[p$term[i]]]
    if (p$factor[i] == 0) {
      term$variance <- own[[1]]
    } else {
      term$factors[[p$factor[i]]] <- refitted(term$factors[[p$factor[i]]], own)
    }
    model$terms[[p$term[i]]] <- term
  }
  model
}

#' A factor with other values of its parameters
#' @param factor List, from new_factor().
#' @param own Double vector, named by kind.
#' @noRd
refitted <- function(factor, own) {
  shape <- names(own)[names(own) %in% names(factor$parameters)]
  factor$parameters[shape] <- own[shape]
  factor$scale <- c(own, scale = factor$scale)[["scale"]]
  if ("ratio" %in% names(own)) {
    level <- c(dip = 0, roll = 0, ratio2 = 1)
    factor$anisotropy <- new_anisotropy(c(own, level)[tilt_kinds])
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
    factor <- model$terms[[p$term[i]]]$factors[[p$factor[i]]]
    found <- principal_axes(bind_factor(factor, axes)$map)
    own <- p$turns & owners(p) == owners(p)[i]
    values[own] <- found[p$kind[own]]
    if (trait(factor, "intrinsic")) {
      variance <- match(p$term[i], p$term)
      values[variance] <- values[variance] *
        (factor$scale / found[["scale"]])^(2 * factor$parameters[[1]])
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

#' All the values, from the free ones on that scale
#' @inheritParams with_parameters
#' @param u Double vector.
#' @noRd
natural_scale <- function(p, u) {
  q <- take_rows(p, p$free)
  values <- ifelse(is.na(q$offset), u * 180 / pi, exp(u) - q$offset)
  low <- u <= search_scale(q, q$lower)
  high <- u >= search_scale(q, q$upper)
  values[low] <- q$lower[low]
  values[high] <- q$upper[high]
  replace(p$value, p$free, pmax(values, q$lower))
}
