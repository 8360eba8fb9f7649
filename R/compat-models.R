# RandomFields' models. Each is a tree of nodes, which compat-translate.R turns
# into a call of ours once the axes are known.

# nolint start: object_name_linter.

#' A node of a model
#' @param kind String.
#' @param ... Its own named fields.
#' @param var,scale,Aniso,proj The user's arguments, checked here.
#' @noRd
rf_node <- function(kind, ..., var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  if (!is.null(Aniso) && !(is.numeric(Aniso) && within_scale(Aniso))) {
    abort_argument("Aniso", "a finite matrix, or an RMangle()", Aniso)
  }
  if (is.character(proj)) {
    check_choice(proj, "proj", c("space", "time"))
  } else if (!is.null(proj)) {
    check_count(proj, "proj", 1, 4, lengths = 1:4)
  }
  if (!is.null(Aniso) && !is.null(proj)) {
    abort_about("Aniso", "and `proj` cannot be given together.")
  }
  list(
    kind = kind, ..., var = check_number(var, "var", 0), proj = proj,
    scale = check_positive(scale, "scale"),
    Aniso = if (!is.null(Aniso)) unname(as.matrix(Aniso))
  )
}

#' The model of one family
#' @param name String: our function.
#' @param shape `NULL`, or a named list: its first arguments.
#' @inheritParams rf_node
#' @param unit,gain Numbers: our scale and variance, over RandomFields'.
#' @noRd
rf_family <- function(name, shape, var, scale, Aniso, proj, unit = 1,
                      gain = 1) {
  rf_object(rf_node(
    "leaf", name = name, shape = shape, unit = unit, gain = gain, var = var,
    scale = scale, Aniso = Aniso, proj = proj
  ))
}

#' The smoothness of a Matern
#' @param nu,notinvnu The user's arguments, checked here.
#' @noRd
rf_nu <- function(nu, notinvnu) {
  nu <- check_positive(nu, "nu", lengths = seq_len(3))
  if (is.null(notinvnu) || check_flag(notinvnu, "notinvnu")) nu else 1 / nu
}

#' @rdname RFsimulate
#' @export
RMexp <- function(var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  rf_family("cov_exponential", NULL, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMgauss <- function(var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  rf_family("cov_gaussian", NULL, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMspheric <- function(var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  rf_family("cov_spherical", NULL, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMwhittle <- function(nu, notinvnu = TRUE, var = 1, scale = 1, Aniso = NULL,
                      proj = NULL) {
  nu <- rf_nu(nu, notinvnu)
  rf_family("cov_matern", list(nu = nu), var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMmatern <- function(nu, notinvnu = TRUE, var = 1, scale = 1, Aniso = NULL,
                     proj = NULL) {
  nu <- rf_nu(nu, notinvnu)
  unit <- 1 / sqrt(2 * nu[1])
  rf_family("cov_matern", list(nu = nu), var, scale, Aniso, proj, unit)
}

#' @rdname RFsimulate
#' @export
RMbessel <- function(nu, var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  shape <- list(nu = check_number(nu, "nu"))
  rf_family("cov_bessel", shape, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMstable <- function(alpha, var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  shape <- list(alpha = check_number(alpha, "alpha"))
  rf_family("cov_powered_exponential", shape, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMgencauchy <- function(alpha, beta, var = 1, scale = 1, Aniso = NULL,
                        proj = NULL) {
  shape <- list(
    alpha = check_number(alpha, "alpha"), beta = check_number(beta, "beta")
  )
  rf_family("cov_cauchy", shape, var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMcauchy <- function(gamma, var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  RMgencauchy(2, 2 * check_positive(gamma, "gamma"), var, scale, Aniso, proj)
}

#' @rdname RFsimulate
#' @export
RMgneiting <- function(orig = TRUE, var = 1, scale = 1, Aniso = NULL,
                       proj = NULL) {
  if (check_flag(orig, "orig")) {
    unit <- 1 / rf_gneiting_rates[["original"]]
    return(
      rf_family("cov_wendland", list(k = 3), var, scale, Aniso, proj, unit)
    )
  }
  # Wendland's function of order 3, with another exponent.
  shape <- list(f = quote(function(t, b = 9.183509) {
    pmax(1 - t, 0)^b *
      (1 + b * t + (2 * b^2 - 3) * t^2 / 5 + b * (b^2 - 4) * t^3 / 15)
  }))
  unit <- 1 / rf_gneiting_rates[["variant"]]
  rf_family("cov_function", shape, var, scale, Aniso, proj, unit)
}

# RMgneiting() multiplies distances by these, which bring it close to RMgauss().
rf_gneiting_rates <- c(original = 0.301187465825, variant = 0.2745640815)

#' @rdname RFsimulate
#' @export
RMfbm <- function(alpha, var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  shape <- list(hurst = check_number(alpha, "alpha", 0, 2, open = "lower") / 2)
  rf_family("variogram_fbm", shape, var, scale, Aniso, proj, gain = 2)
}

#' @rdname RFsimulate
#' @export
RMnugget <- function(tol = 0, vdim = 1, var = 1, Aniso = NULL, proj = NULL) {
  if (check_number(tol, "tol") != 0) {
    rf_refuse("RMnugget(tol)", "a short RMspheric(), or round the coordinates")
  }
  rf_object(rf_node(
    "nugget", vdim = check_count(vdim, "vdim", upper = 1000), var = var,
    Aniso = Aniso, proj = proj
  ))
}

#' @rdname RFsimulate
#' @export
RMtrend <- function(mean) {
  if (is.list(check_given(mean, "mean"))) {
    rf_refuse("RMtrend() of a model", "field_sampler(mean = function(x, y) )")
  }
  mean <- check_number(mean, "mean", lengths = max(1, length(mean)))
  rf_object(rf_node("trend", mean = mean))
}

#' @rdname RFsimulate
#' @export
RMangle <- function(angle, lat.angle = NULL, ratio = NULL, diag = NULL) {
  axes <- if (!is.null(lat.angle) || length(diag) == 3) 3 else 2
  if (is.null(ratio) == is.null(diag) || (axes == 3 && is.null(diag))) {
    abort_about("diag", "must be given or, in two dimensions, `ratio`.")
  }
  diag <- diag %||% c(1, 1 / check_positive(ratio, "ratio"))
  a <- check_number(angle, "angle")
  b <- check_number(lat.angle %||% 0, "lat.angle")
  turn <- cbind(
    c(cos(a) * cos(b), sin(a) * cos(b), sin(b)), c(-sin(a), cos(a), 0),
    c(-cos(a) * sin(b), -sin(a) * sin(b), cos(b))
  )
  check_number(diag, "diag", lengths = axes) * turn[1:axes, 1:axes]
}

#' @rdname RFsimulate
#' @export
RMnsst <- function(phi, psi, delta, var = 1, scale = 1, Aniso = NULL,
                   proj = NULL) {
  rf_object(rf_node(
    "nsst", phi = rf_tree(phi, "phi"), psi = rf_tree(psi, "psi"),
    delta = check_positive(delta, "delta"), var = var, scale = scale,
    Aniso = Aniso, proj = proj
  ))
}

#' @rdname RFsimulate
#' @export
RMbiwm <- function(nudiag, nured12 = 1, nu = NULL, s = rep(1, 3), cdiag, rhored,
                   c = NULL, notinvnu = NULL, var = 1, scale = 1, Aniso = NULL,
                   proj = NULL) {
  # `nu`, `s` and `c` are for the first variable, the pair and the second.
  if (is.null(nu)) {
    own <- rf_nu(check_positive(nudiag, "nudiag", 2), notinvnu)
    pair <- mean(own) * check_number(nured12, "nured12", 1)
    nu <- base::c(own[1], pair, own[2])
  } else {
    nu <- rf_nu(check_positive(nu, "nu", 3), notinvnu)
  }
  s <- check_positive(s, "s", 3)
  if (!is.null(notinvnu)) {
    s <- s / sqrt(2 * nu)
  }
  square <- function(x) matrix(x[base::c(1, 2, 2, 3)], 2)
  given <- if (!is.null(c)) square(check_number(c, "c", lengths = 3))
  sills <- if (is.null(c)) check_given(cdiag, "cdiag") else diag(given)
  rf_object(rf_node(
    "matern", nu = square(nu), s = square(s), vdim = 2,
    sills = check_positive(sills, "cdiag", 2),
    share = if (is.null(c)) check_number(rhored, "rhored", -1, 1),
    correlation = if (!is.null(c)) given[2, 1] / sqrt(prod(sills)), var = var,
    scale = scale, Aniso = Aniso, proj = proj
  ))
}

#' @rdname RFsimulate
#' @export
RMparswm <- function(nudiag, var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  nu <- check_positive(nudiag, "nudiag", 2:16)
  vdim <- length(nu)
  rf_object(rf_node(
    "matern", nu = outer(nu, nu, `+`) / 2, s = matrix(1, vdim, vdim), share = 1,
    vdim = vdim, sills = rep(1, vdim), var = var, scale = scale,
    Aniso = Aniso, proj = proj
  ))
}

# nolint end
