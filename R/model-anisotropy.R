#' Geometric anisotropy
#'
#' Makes the range of a model depend on direction. The angles and ratios are
#' those of gstat's `anis = c(azimuth, ratio)` in two dimensions, and of
#' `anis = c(azimuth, dip, roll, ratio, ratio2)` in three. On places in two
#' dimensions, the latter give a horizontal section of the field in space.
#'
#' @param azimuth Number: degrees clockwise from +y to the long axis, whose
#'   range is the model's `scale`.
#' @param ratio Number in (0, 1]: the range across the long axis, over `scale`.
#' @param dip Number: degrees from the horizontal up to the long axis.
#' @param roll Number: degrees by which the short axes turn about the long one.
#' @param ratio2 Number in (0, 1]: the range along the third axis, over `scale`.
#' @param metric Symmetric positive semidefinite matrix \eqn{W}, in place of all
#'   the above: the length of a lag \eqn{h} is
#'   \eqn{\sqrt{h' W h}}{sqrt(h' W h)}. A singular one gives zonal anisotropy:
#'   with `diag(c(0, 0, 1))`, a term varies with height alone.
#' @return An object of class `anisotropy`, for the argument of that name in
#'   [cov_families].
#' @examples
#' model <- cov_exponential(scale = 30, anisotropy = anisotropy(45, 0.3))
#' plot(rfield(1, model, field_grid(c(128, 128))))
#'
#' anisotropy(metric = matrix(c(1, 1, 1, 2), 2))
#' @export
anisotropy <- function(azimuth = 0, ratio = 1, dip = 0, roll = 0, ratio2 = 1,
                       metric = NULL) {
  settings <- c(
    azimuth = check_number(azimuth, "azimuth", -360, 360),
    ratio = check_number(ratio, "ratio", 1e-30, 1),
    dip = check_number(dip, "dip", -360, 360),
    roll = check_number(roll, "roll", -360, 360),
    ratio2 = check_number(ratio2, "ratio2", 1e-30, 1)
  )
  if (!is.null(metric)) {
    if (any(settings != no_anisotropy)) {
      abort("argument", "Give either `metric`, or angles and ratios.")
    }
    map <- metric_root(metric)
    return(new_object("anisotropy", map = map, dims = nrow(map)))
  }
  new_anisotropy(settings)
}

# The angles and ratios that leave a model as it is.
no_anisotropy <- c(azimuth = 0, ratio = 1, dip = 0, roll = 0, ratio2 = 1)

#' An anisotropy from its angles and ratios
#' @param settings Named double vector: the first five arguments of
#'   anisotropy(), in that order.
#' @noRd
new_anisotropy <- function(settings) {
  angles <- settings[c(1, 3, 4)]
  ratios <- unname(settings[c(2, 5)])
  # Dip, roll and the second ratio have a meaning only in three dimensions.
  solid <- any(settings[3:5] != no_anisotropy[3:5])
  new_object(
    "anisotropy",
    map = rotation(angles) / c(1, ratios),
    dims = if (solid) 3 else 2:3,
    settings = if (solid) settings else settings[1:2]
  )
}

#' The rows are the long axis and the two short ones
#' @param degrees Numeric vector: azimuth, dip and roll.
#' @noRd
rotation <- function(degrees) {
  s <- unname(sinpi(degrees / 180))
  k <- unname(cospi(degrees / 180))
  long <- c(s[1] * k[2], k[1] * k[2], s[2])
  across <- c(-k[1], s[1], 0)
  up <- c(-s[1] * s[2], -k[1] * s[2], k[2])
  rbind(
    long, k[3] * across + s[3] * up, k[3] * up - s[3] * across,
    deparse.level = 0
  )
}

#' The scale, angles and ratios of a map, with its axes from long to short
#' @param map Double matrix of full rank, with 2 or 3 columns.
#' @noRd
principal_axes <- function(map) {
  singular <- svd(map)
  longest_first <- rev(seq_len(ncol(map)))
  ranges <- 1 / singular$d[longest_first]
  axes <- singular$v[, longest_first]
  if (ncol(map) == 2) {
    axes <- rbind(axes, 0)
  }
  long <- if (axes[1, 1] < 0) -axes[, 1] else axes[, 1]
  angles <- 180 / pi * atan2(long[c(1, 3)], c(long[2], sqrt(sum(long[1:2]^2))))
  short <- rotation(c(angles, 0)) %*% axes[, 2]
  c(
    scale = ranges[1], azimuth = abs(angles[1]), ratio = ranges[2] / ranges[1],
    dip = angles[2], roll = 180 / pi * atan(short[3] / short[2]),
    ratio2 = if (ncol(map) == 3) ranges[3] / ranges[1] else 1
  )
}

#' Check a metric, and return its Cholesky factor
#' @param metric Any R object.
#' @noRd
metric_root <- function(metric) {
  square <- is.matrix(metric) && is.numeric(metric) &&
    nrow(metric) == ncol(metric) && nrow(metric) %in% 1:3
  root <- if (square && within_scale(metric) &&
    isSymmetric(unname(metric))) {
    singular_root(unname(metric)) %||%
      tryCatch(chol(unname(metric)), error = function(e) NULL)
  }
  root %||% abort_argument(
    "metric", paste(
      "a finite, symmetric, positive semidefinite matrix of 1 to 3 rows",
      "that is not zero"
    ), metric
  )
}

#' The root of a metric that is singular but for rounding, with rows of zeros;
#' or `NULL`
#' @param metric Symmetric numeric matrix.
#' @noRd
singular_root <- function(metric) {
  sd <- sqrt(abs(diag(metric)))
  divisor <- ifelse(sd == 0, 1, sd)
  spectral <- eigen(metric / tcrossprod(divisor), symmetric = TRUE)
  values <- spectral$values
  values[abs(values) <= 8 * .Machine$double.eps] <- 0
  if (any(values == 0) && any(sd > 0) && all(values >= 0)) {
    t(spectral$vectors * sd) * sqrt(values)
  }
}

#' @export
format.anisotropy <- function(x, ...) {
  if (is.null(x$settings)) {
    return(paste("metric =", format_matrix(crossprod(x$map))))
  }
  toString(paste(names(x$settings), "=", format_number(x$settings)))
}

#' @export
print.anisotropy <- function(x, ...) {
  cat("<anisotropy> ", format(x), "\n", sep = "")
  invisible(x)
}

#' The horizontal unit vector of an azimuth
#' @param degrees Number.
#' @param axes 2 or 3.
#' @noRd
azimuth_vector <- function(degrees, axes) {
  c(sinpi(degrees / 180), cospi(degrees / 180), 0)[seq_len(axes)]
}

#' Directions spread over half a circle, or over a hemisphere as a Fibonacci
#' spiral; opposite directions would give the same band
#' @param n Integer.
#' @param planar Logical.
#' @noRd
even_directions <- function(n, planar) {
  i <- seq_len(n)
  height <- if (planar) 0 else (i - 0.5) / n
  angle <- if (planar) i / n else 2 * i * golden_ratio
  across <- sqrt(1 - height^2)
  rbind(across * cospi(angle), across * sinpi(angle), height, deparse.level = 0)
}
