# From a tree of RandomFields' models to a call of our functions.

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
    frame <- new_rf_frame(axes = axes, timed = timed, times = times)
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
    nugget = rf_nugget(node$vdim, frame),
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
  if (!product) {
    calls <- Map(rf_shared_term, calls, node$parts, rf_vdim(rf_nodes(node)))
  }
  Reduce(function(a, b) call(node$kind, a, b), non_empty(calls))
}

#' The call for a term of a sum. A term of one variable is the same field in all
#' the variables of the sum.
#' @param call `NULL` for a mean, or the term's own call.
#' @param node A node: the term.
#' @param vdim Number of variables of the sum.
#' @noRd
rf_shared_term <- function(call, node, vdim) {
  single <- rf_vdim(rf_nodes(node)) == 1
  if (is.null(call) || vdim == 1 || !single || node$kind == "ours") {
    return(call)
  }
  bquote(cov_coregionalised(.(call), matrix(1, .(vdim), .(vdim))))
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
#' @param vdim Number of variables, which are independent.
#' @param frame A frame.
#' @noRd
rf_nugget <- function(vdim, frame) {
  map <- frame[["map"]]
  if (!is.null(map) && qr(map)$rank < ncol(map)) {
    rf_refuse("RMnugget() on some axes alone", "a very short RMspheric() there")
  }
  # A map of full rank leaves a nugget as it is, and it needs no role.
  frame$map <- NULL
  frame$times <- !is.null(frame[["role"]])
  nugget <- rf_term("cov_nugget", NULL, frame, 1, frame$var)
  if (vdim == 1) {
    return(nugget)
  }
  call("cov_coregionalised", nugget, call("diag", vdim))
}

#' The call of Gneiting's class: ours if time is a power's, and else a function
#' @inheritParams rf_frame
#' @noRd
rf_nsst <- function(node, frame) {
  psi <- node$psi
  rf_check_nsst(node)
  space <- if (!is.null(frame[["axes"]])) {
    check_count(frame$axes, "the number of axes of RMnsst()", 2) - 1
  }
  phi <- rf_call(node$phi, new_rf_frame(frame$var, frame$scale, space))
  if (frame$times) {
    mapped <- c(psi$Aniso, psi$proj, frame[["map"]], frame[["role"]])
    if (!identical(psi[["name"]], "variogram_fbm") || length(mapped) > 0) {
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
  psi_call <- rf_call(psi, new_rf_frame(scale = frame$scale, axes = 1))
  bquote(cov_function(of = "lag", function(h) {
    h <- h %*% .(rf_matrix(t(map)))
    psi <- 1 + semivariogram(.(psi_call), h[, .(last)])
    covariance(.(phi), h[, -.(last), drop = FALSE] / sqrt(psi)) /
      psi^.(node$delta / 2)
  }))
}

# The families that are mixtures of Gaussians.
rf_mixtures <- c(
  "cov_exponential", "cov_gaussian", "cov_matern", "cov_cauchy",
  "cov_powered_exponential"
)

#' Refuse parts of Gneiting's class with which it is no covariance; see Gneiting
#' (2002), theorem 2
#' @param node A node of the kind "nsst".
#' @noRd
rf_check_nsst <- function(node) {
  for (name in c("phi", "psi")) {
    nodes <- rf_nodes(node[[name]])
    kinds <- vapply(nodes, `[[`, "", "kind")
    if (rf_vdim(nodes) > 1 || any(kinds %in% c("trend", "nsst"))) {
      abort_about(
        name, "must be a model of one variable, with no mean or RMnsst() in it."
      )
    }
  }
  if (!all(unlist(lapply(rf_nodes(node$phi), `[[`, "name")) %in% rf_mixtures)) {
    abort_about(
      "phi", "must be a mixture of Gaussians, such as RMexp(), RMgauss(), ",
      "RMmatern(), RMstable() or RMcauchy()."
    )
  }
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

#' Has a model no variance at all?
#' @param model `NULL` for a mean alone, or a `cov_model`.
#' @noRd
rf_is_constant <- function(model) {
  all(vapply(model$terms, `[[`, 0, "variance") == 0)
}
