# From a tree of RandomFields' models to a call of our functions. A frame says
# what a node inherits: its `var`, `scale` and `map` of the lag; how many `axes`
# that map gives, if that is known; and whether the last is `timed`. With
# `times`, time is the sampler's, and a node has the `role` of space or of time.
# Otherwise it is an axis like the others.

#' All the nodes of a tree
#' @param node A node.
#' @noRd
rf_nodes <- function(node) {
  c(list(node), unlist(lapply(node[["parts"]], rf_nodes), recursive = FALSE))
}

#' Our `call` for a tree and its `model`, or `NULL` if it has no covariance; its
#' `mean`; its number of variables, `vdim`; and whether it takes `times`
#' @param node A node.
#' @param axes `NULL`, or their number, time included.
#' @param timed Logical: is the last of them time?
#' @noRd
rf_translate <- function(node, axes = NULL, timed = is.null(axes)) {
  nodes <- rf_nodes(node)
  each <- function(name) lapply(nodes, `[[`, name)
  frame <- list(
    var = 1, scale = 1, axes = axes, timed = timed, times = FALSE,
    vdim = max(1, unlist(each("vdim")))
  )
  build <- function(times) {
    call <- rf_call(node, replace(frame, "times", times))
    list(call = call, model = eval(call, topenv()), times = times)
  }
  timely <- vapply(nodes, function(x) {
    x$kind == "nsst" || is.character(x[["proj"]]) ||
      (x$kind == "ours" && grepl(" in (space|time)", format(x$model)))
  }, NA)
  found <- if (timed && any(timely)) {
    tryCatch(build(TRUE), circembed_error = function(e) NULL)
  }
  mean <- 0
  for (own in non_empty(each("mean"))) mean <- mean + own
  c(found %||% build(FALSE), list(mean = mean, vdim = frame$vdim))
}

#' The number of axes that a node sees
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
  map <- node[["Aniso"]]
  proj <- node[["proj"]]
  if (all(is.character(proj), frame$times, is.null(frame[["map"]]))) {
    return(replace(frame, "role", proj))
  }
  if (!is.null(proj)) {
    axes <- rf_axes(frame)
    rows <- switch(toString(proj), space = -axes, time = axes, proj)
    if (any(rows > axes, is.character(proj) & !frame$timed)) {
      abort_argument("proj", paste("among the", axes, "axes given"), proj)
    }
    map <- diag(axes)[rows, , drop = FALSE]
  }
  if (!is.null(map)) {
    if (!frame$times && any(ncol(map) != frame[["axes"]])) {
      abort_argument("Aniso", paste("of", frame$axes, "columns"), map)
    }
    frame$map <- map %*% (frame[["map"]] %||% diag(ncol(map)))
    frame$axes <- nrow(map)
  }
  frame
}

#' Our call for a node, or `NULL` for a mean
#' @inheritParams rf_frame
#' @noRd
rf_call <- function(node, frame) {
  frame <- rf_frame(node, frame)
  plain <- frame$scale == 1 && is.null(frame[["map"]] %||% frame[["role"]])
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
    ours = if (plain) {
      if (frame$var == 1) node$model else call("*", frame$var, node$model)
    } else {
      rf_refuse("`scale`, `Aniso` or `proj` around our models", "their own")
    },
    rf_combination(node, frame)
  )
}

#' The call for a sum or a product
#' @inheritParams rf_frame
#' @noRd
rf_combination <- function(node, frame) {
  check_count(length(node$parts), "the number of models")
  product <- node$kind == "*"
  frame$product <- product || isTRUE(frame[["product"]])
  calls <- Map(function(part, later) {
    rf_call(part, if (later && product) replace(frame, "var", 1) else frame)
  }, node$parts, seq_along(node$parts) > 1)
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
  sizes <- sizes[!c(identical(scale, 1), identical(variance, 1))]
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
  frame[c("map", "times")] <- list(NULL, !is.null(frame[["role"]]))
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
  inner <- list(var = frame$var, scale = frame$scale, times = FALSE, vdim = 1)
  phi <- rf_call(node$phi, inner)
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
  bquote(cov_function(of = "lag", function(h) {
    h <- h %*% .(rf_matrix(t(map)))
    psi <- 1 +
      semivariogram(.(rf_call(psi, replace(inner, "var", 1))), h[, .(last)])
    covariance(.(phi), h[, -.(last), drop = FALSE] / sqrt(psi)) /
      psi^.(node$delta / 2)
  }))
}

#' A multivariate Matern's correlations, as its share of the largest that are
#' valid; see Gneiting, Kleiber and Schlather (2010), theorems 1 and 3
#' @inheritParams rf_frame
#' @noRd
rf_coherence <- function(node, frame) {
  power <- node$nu + rf_axes(frame) / 2
  rate <- node$s^-2
  height <- lgamma(power) - lgamma(node$nu) + node$nu * log(rate)
  pair <- function(x) outer(diag(x), diag(x), `+`) / 2 - x
  # The bound is tightest at a frequency of 0 or infinity, or where it is flat.
  a <- rate[1:2, 1:2][c(1, 2, 4)]
  p <- power[1:2, 1:2][c(1, 2, 4)] * c(-1, 2, -1)
  flat <- Re(polyroot(c(sum(p * prod(a) / a), sum(p * (sum(a) - a)), sum(p))))
  squares <- c(0, flat[flat > 0], 1e15 * max(a))
  bounds <- lapply(squares, function(u) pair(height - power * log(rate + u)))
  # A hair inside the bound, so that rounding cannot put it outside.
  `diag<-`(node$share * (1 - 1e-10) * exp(Reduce(pmin, bounds)), 1)
}
