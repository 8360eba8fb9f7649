# From a tree of RandomFields' models to a call of our functions.

#' A frame: what a node inherits from the nodes around it
#'
#' On the way down the tree, a frame may gain the `map` of the lag, a matrix;
#' the `role` of "space" or "time"; and `product`, `TRUE` within a product.
#' @param var,scale Numbers: the factors on its variance and on its scale.
#' @param vdim Number of variables.
#' @param axes `NULL` if it is not known, or the number of axes that it sees.
#' @param timed Logical: is the last axis time?
#' @param times Logical: is time the sampler's `times`, so that each node needs
#'   a role? Otherwise it is an axis like the others.
#' @noRd
new_rf_frame <- function(var = 1, scale = 1, vdim = 1, axes = NULL,
                         timed = FALSE, times = FALSE) {
  list(
    var = var, scale = scale, vdim = vdim, axes = axes, timed = timed,
    times = times
  )
}

#' All the nodes of a tree
#' @param node A node.
#' @noRd
rf_nodes <- function(node) {
  c(list(node), unlist(lapply(node[["parts"]], rf_nodes), recursive = FALSE))
}

#' The number of variables of a tree
#' @param nodes List, from rf_nodes().
#' @noRd
rf_vdim <- function(nodes) {
  max(1, unlist(lapply(nodes, `[[`, "vdim")))
}

#' Does a node treat time otherwise than space?
#' @param node A node.
#' @noRd
rf_sets_time_apart <- function(node) {
  node$kind == "nsst" || is.character(node[["proj"]]) ||
    (node$kind == "ours" && grepl(" in (space|time)", format(node$model)))
}

#' The translation of a tree
#' @param node A node.
#' @param axes `NULL`, or their number, time included.
#' @param timed Logical: is the last of them time?
#' @return A list with:
#'   * `call`, `model`: our call and its value, both `NULL` for a mean alone.
#'   * `times`: whether a sampler of that model takes `times`.
#'   * `mean`: one number, or one per variable.
#'   * `vdim`: the number of variables.
#' @noRd
rf_translate <- function(node, axes = NULL, timed = is.null(axes)) {
  nodes <- rf_nodes(node)
  vdim <- rf_vdim(nodes)
  build <- function(times) {
    frame <- new_rf_frame(
      vdim = vdim, axes = axes, timed = timed, times = times
    )
    call <- rf_call(node, frame)
    list(call = call, model = eval(call, topenv()), times = times)
  }
  # A model of space and time if there is one; else time is one more axis.
  with_times <- if (timed && any(vapply(nodes, rf_sets_time_apart, NA))) {
    tryCatch(build(times = TRUE), circembed_error = function(e) NULL)
  }
  mean <- 0
  for (trend in non_empty(lapply(nodes, `[[`, "mean"))) {
    mean <- mean + trend
  }
  c(with_times %||% build(times = FALSE), list(mean = mean, vdim = vdim))
}

#' The number of axes that a node sees. If that is not known yet, it signals
#' `rf_needs_axes`, for the caller of rf_translate() to catch.
#' @param frame A frame.
#' @noRd
rf_axes <- function(frame) {
  frame[["axes"]] %||% stop(errorCondition("", class = "rf_needs_axes"))
}

#' The frame within a node
#' @param node A node.
#' @param frame A frame: the one around it.
#' @noRd
rf_frame <- function(node, frame) {
  frame$var <- frame$var * node$var
  frame$scale <- frame$scale * node$scale
  proj <- node[["proj"]]
  if (is.character(proj) && frame$times && is.null(frame[["map"]])) {
    frame$role <- proj
    return(frame)
  }
  map <- if (is.null(proj)) node[["Aniso"]] else rf_projection(proj, frame)
  if (is.null(map)) frame else rf_mapped_frame(frame, map)
}

#' The matrix that picks some axes of a lag
#' @param proj Numeric vector of axes, or "space" or "time".
#' @param frame A frame.
#' @noRd
rf_projection <- function(proj, frame) {
  axes <- rf_axes(frame)
  # Time is the last axis, and space is all the others.
  rows <- switch(toString(proj), space = -axes, time = axes, proj)
  lacks_time <- is.character(proj) && !frame$timed
  if (any(rows > axes) || lacks_time) {
    abort_argument("proj", paste("among the", axes, "axes given"), proj)
  }
  diag(axes)[rows, , drop = FALSE]
}

#' A frame whose lags pass through a further matrix
#' @param frame A frame.
#' @param map Numeric matrix with a column per axis.
#' @noRd
rf_mapped_frame <- function(frame, map) {
  axes <- frame[["axes"]]
  if (!frame$times && !is.null(axes) && ncol(map) != axes) {
    abort_argument("Aniso", paste("of", axes, "columns"), map)
  }
  frame$map <- map %*% (frame[["map"]] %||% diag(ncol(map)))
  frame$axes <- nrow(map)
  frame
}

#' Our call for a node, or `NULL` for a mean
#' @inheritParams rf_frame
#' @noRd
rf_call <- function(node, frame) {
  frame <- rf_frame(node, frame)
  # The last branch is for sums, products and the names of methods.
  switch(node$kind,
    leaf = rf_term(
      node$name, node$shape, frame, node$unit * frame$scale,
      node$gain * frame$var
    ),
    matern = rf_term(
      "cov_multi_matern",
      list(
        nu = rf_matrix(node$nu),
        correlation = rf_matrix(node$correlation %||% rf_coherence(node, frame))
      ), frame, rf_matrix(node$s * frame$scale), node$sills * frame$var
    ),
    nugget = rf_nugget(frame),
    nsst = rf_nsst(node, frame),
    trend = if (frame$var != 1 || isTRUE(frame[["product"]])) {
      rf_refuse("multiple or product of an RMtrend()", "the mean itself")
    },
    ours = rf_our_model(node$model, frame),
    rf_combination(node, frame)
  )
}

#' The call for one of our own models, which can inherit only a variance
#' @param model A `cov_model`.
#' @param frame A frame.
#' @noRd
rf_our_model <- function(model, frame) {
  if (frame$scale != 1 || !is.null(frame[["map"]]) ||
    !is.null(frame[["role"]])) {
    rf_refuse("`scale`, `Aniso` or `proj` around our models", "their own")
  }
  if (frame$var == 1) model else call("*", frame$var, model)
}

#' The call for a sum or a product
#' @inheritParams rf_frame
#' @noRd
rf_combination <- function(node, frame) {
  check_count(length(node$parts), "the number of models")
  product <- node$kind == "*"
  frame$product <- product || isTRUE(frame[["product"]])
  # In a product, the first factor alone takes the variance.
  later_frame <- frame
  if (product) {
    later_frame$var <- 1
  }
  calls <- c(
    list(rf_call(node$parts[[1]], frame)),
    lapply(node$parts[-1], rf_call, later_frame)
  )
  Reduce(function(a, b) call(node$kind, a, b), non_empty(calls))
}

#' The call that makes a matrix
#' @param x Numeric matrix, or a number.
#' @noRd
rf_matrix <- function(x) {
  if (is.matrix(x)) call("matrix", c(x), as.double(nrow(x))) else x
}

#' The call of one of our families
#' @param name String.
#' @param shape `NULL`, or a named list of arguments.
#' @param frame A frame.
#' @param scale,variance Numbers, or calls.
#' @noRd
rf_term <- function(name, shape, frame, scale, variance) {
  sizes <- list(scale = scale, variance = variance)
  is_default <- vapply(sizes, identical, NA, 1)
  sizes <- sizes[!is_default]
  if (!is.null(frame[["map"]])) {
    metric <- rf_matrix(crossprod(frame$map))
    sizes$anisotropy <- call("anisotropy", metric = metric)
  }
  term <- as.call(c(as.name(name), shape, sizes))
  if (!frame$times) {
    return(term)
  }
  role <- frame[["role"]] %||% abort("method", "This needs time as an axis.")
  as.call(c(quote(cov_space_time), stats::setNames(list(term), role)))
}

#' The call of a nugget
#' @param frame A frame.
#' @noRd
rf_nugget <- function(frame) {
  map <- frame[["map"]]
  if (!is.null(map) && qr(map)$rank < ncol(map)) {
    rf_refuse("RMnugget() on some axes alone", "a very short RMspheric() there")
  }
  # A map of full rank leaves a nugget as it is, and it needs no role.
  frame$map <- NULL
  frame$times <- !is.null(frame[["role"]])
  nugget <- rf_term("cov_nugget", NULL, frame, 1, frame$var)
  if (frame$vdim == 1) {
    return(nugget)
  }
  call("cov_coregionalised", nugget, call("diag", frame$vdim))
}

#' The call of Gneiting's class: ours if time is a power's, and else a function
#' @inheritParams rf_frame
#' @noRd
rf_nsst <- function(node, frame) {
  psi <- node$psi
  phi <- rf_call(node$phi, new_rf_frame(var = frame$var, scale = frame$scale))
  if (frame$times) {
    if (!identical(psi[["name"]], "variogram_fbm") ||
      length(c(psi$Aniso, frame[["map"]], frame[["role"]])) > 0) {
      abort("method", "This needs time as an axis.")
    }
    alpha <- 2 * psi$shape$hurst
    return(call(
      "cov_gneiting", phi, alpha = alpha, tau = node$delta / 2,
      time_scale = frame$scale * psi$scale / psi$var^(1 / alpha)
    ))
  }
  last <- as.double(rf_axes(frame))
  check_number(node$delta, "delta", last - 1)
  map <- frame[["map"]] %||% diag(last)
  psi_call <- rf_call(psi, new_rf_frame(scale = frame$scale))
  bquote(cov_function(of = "lag", function(h) {
    h <- h %*% .(rf_matrix(t(map)))
    psi <- 1 + semivariogram(.(psi_call), h[, .(last)])
    covariance(.(phi), h[, -.(last), drop = FALSE] / sqrt(psi)) /
      psi^.(node$delta / 2)
  }))
}

#' A multivariate Matern's correlations, as its share of the largest that are
#' valid; see Gneiting, Kleiber and Schlather (2010), theorems 1 and 3
#' @inheritParams rf_frame
#' @noRd
rf_coherence <- function(node, frame) {
  # But for a constant, the logarithm of each entry's spectral density at the
  # squared frequency u is height - power * log(rate + u).
  power <- node$nu + rf_axes(frame) / 2
  rate <- node$s^-2
  height <- lgamma(power) - lgamma(node$nu) + node$nu * log(rate)
  log_bound <- function(u) {
    density <- height - power * log(rate + u)
    outer(diag(density), diag(density), `+`) / 2 - density
  }
  # The bound is tightest at a frequency of 0 or infinity, or where it is flat.
  # It is flat where sum(p / (a + u)) is 0, which is a quadratic in u.
  entries <- rbind(first = c(1, 1), pair = c(2, 1), second = c(2, 2))
  a <- rate[entries]
  p <- power[entries] * c(-1, 2, -1)
  flat <- Re(polyroot(c(sum(p * prod(a) / a), sum(p * (sum(a) - a)), sum(p))))
  nearly_infinite <- 1e15 * max(a)
  bounds <- lapply(c(0, flat[flat > 0], nearly_infinite), log_bound)
  # A hair inside the bound, so that rounding cannot put it outside.
  correlation <- node$share * (1 - 1e-10) * exp(Reduce(pmin, bounds))
  diag(correlation) <- 1
  correlation
}

#' Has a model a covariance?
#' @param model A `cov_model`.
#' @noRd
rf_is_bounded <- function(model) {
  !grepl("fbm(", format(model), fixed = TRUE)
}
