#' Scripts written for RandomFields
#'
#' Replace `library(RandomFields)` by `library(circembed)`, and by `library(sp)`
#' too if the script calls sp's functions. The fields have the same law, and are
#' exact; a seed gives other digits. Printing a model shows circembed's own call
#' for it. Most are also models for [field_sampler()], and add to ours.
#'
#' | Model | Correlation at `t`, the length of `Aniso %*% h / scale` |
#' |---|---|
#' | `RMexp`, `RMgauss`, `RMspheric`, `RMbessel` | As in [cov_families] |
#' | `RMwhittle`, `RMmatern` | [cov_matern()] at `t`; at `sqrt(2 * nu) * t` |
#' | `RMstable`, `RMgencauchy` | [cov_powered_exponential()], [cov_cauchy()] |
#' | `RMcauchy` | `(1 + t^2)^-gamma` |
#' | `RMgneiting` | [cov_wendland()] of order 3, at `0.301 * t` |
#' | `RMfbm` | None: the semivariogram is `var * t^alpha` |
#' | `RMnsst` | `phi(h / sqrt(p)) / p^(delta / 2)`, with `p = 1 + psi(u)` |
#' | `RMbiwm`, `RMparswm` | [cov_multi_matern()] |
#'
#' `RMtrend()`, or a number that is added, is a mean. `RPcirculant()`,
#' `RPcutoff()`, `RPintrinsic()`, `RPdirect()` and `RPtbm()` ask for the methods
#' `"standard"`, `"cutoff"`, `"intrinsic"`, `"cholesky"` and `"bands"`.
#' `vignette("other-packages")` lists what differs from RandomFields.
#'
#' @section Options:
#' Give these to `RFoptions()` for the session, or to one call.
#' * `seed`: with a number every call repeats, until it is `NA`.
#' * `spConform`: `FALSE` for bare arrays, which need no package sp.
#' * `force`: `TRUE` accepts a field that is not exact, with a message that
#'   gives its error. So do more than 10,000 scattered points, unless
#'   `exactness` is `TRUE`.
#' * `Ttriple` and `gridtolerance`: how `T` and the axes are read.
#' * `coord_system`: `"cartesian"` takes longitude and latitude as flat.
#' * `allow_duplicated_locations`: `TRUE` is refused if they have a nugget.
#'
#' These only tuned RandomFields' methods or its printing, and do nothing:
#' `r toString(paste0("\x60", rf_harmless, "\x60"))`, and all that start with
#' `warn_`. Any other is an error, unless it is switched off.
#'
#' @param model,phi,psi Models, from these functions or from circembed's own.
#' @param x,y,z Numeric vectors: the axes of a grid if all are evenly spaced,
#'   and otherwise points. `x` may also be a matrix or data frame of points,
#'   points of sp, a `GridTopology`, a raster, or a list of these arguments. For
#'   `RFcov()` and `RFvariogram()` they are lags.
#' @param T `NULL`, or evenly spaced times, or their start, step and length.
#'   They are a last coordinate.
#' @param grid `NULL` to guess, or a logical. With `TRUE`, a matrix of three
#'   rows holds each axis's start, step and length.
#' @param distances,dim For the values of a model, in place of `x`: distances,
#'   and the number of dimensions.
#' @param data `NULL`, or data to condition on: a matrix or data frame of
#'   coordinates and then values, or an object of sp. Without `x`, its missing
#'   values are simulated.
#' @param given `NULL`, or the places of `data`, which then holds only values.
#' @param err.model `NULL`, or an `RMnugget()`: the measurement error.
#' @param params,err.params Refused: give a model's parameters in its call.
#' @param n Integer: how many fields.
#' @param ... Options. For `RMplus()` and `RMmult()`, models and numbers.
#' @param LIST `NULL`, or what `RFoptions()` returned, to set again.
#' @param var,scale Numbers: the variance, and the unit of distance.
#' @param Aniso `NULL`, or a matrix with a column per coordinate.
#' @param proj `NULL`, or the coordinates that count: their numbers, `"space"`
#'   or `"time"`.
#' @param nu,alpha,beta,gamma,delta Numbers: shape parameters.
#' @param notinvnu Logical: `FALSE` puts `1 / nu` for `nu`. In `RMbiwm()`,
#'   either value also scales distances as in `RMmatern()`.
#' @param orig Logical: `FALSE` for a variant that is closer to the Gaussian.
#' @param tol,vdim Numbers: 0, and how many variables.
#' @param mean Numbers, one or one per variable.
#' @param angle,lat.angle,ratio,diag Numbers: `RMangle()` turns a lag by these
#'   radians, and then stretches it by `diag`, or by `c(1, 1 / ratio)`.
#' @param nudiag,nured12 Numbers: each variable's `nu`; and the pair's, over
#'   their mean. Or give `nu` for the first variable, the pair and the second.
#' @param s,c Three numbers in that order: scales, and covariances at lag 0.
#' @param cdiag,rhored In place of `c`: the two variances, and the correlation
#'   over the largest that is valid.
#' @return `RFsimulate()` gives an `RFspatialGridDataFrame` or an
#'   `RFspatialPointsDataFrame`, which extend sp's classes; on a line, an
#'   `RFgridDataFrame` or an `RFpointsDataFrame`. Its `@data` has the columns
#'   `variable1`, or `variable1.n1` and so on, and y runs downwards there.
#'   `as.array()`, `as.matrix()` and `as.vector()` have x first and all axes
#'   increasing, then any variables and fields. `plot(z, data)` adds the data.
#'
#'   `RFcov()` and `RFvariogram()` give a value per lag, and `RFcovmatrix()` the
#'   covariance matrix, one variable after another.
#' @examples
#' model <- RMmatern(nu = 1, var = 2, scale = 10) + RMnugget(var = 0.1)
#' model
#' z <- RFsimulate(model, x = 1:80, y = 1:50, spConform = FALSE)
#' image(z)
#' RFcov(model, 0:3)
#' @export
# nolint start: object_name_linter, T_and_F_symbol_linter.
RFsimulate <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                       distances, dim, data = NULL, given = NULL,
                       err.model = NULL, params, err.params, n = 1, ...) {
  if (!missing(distances) || !missing(params) || !missing(err.params)) {
    rf_refuse("`distances` and `params`", "coordinates, and a model's own call")
  }
  tree <- rf_tree(model)
  options <- rf_options(tree[["options"]], rf_settings(list(...)))
  if (missing(x) && !is.null(data)) {
    x <- rf_data(data, given, NULL, rf_vdim(rf_nodes(tree)), options)$coords
    grid <- FALSE
  }
  places <- rf_places(x, y, z, T, grid, options)
  axes <- rf_axis_count(places)
  translation <- model[["translated"]] %||%
    rf_translate(tree, axes, !is.null(places$times))
  if (!is.null(data)) {
    data <- rf_data(data, given, axes, translation$vdim, options)
    data$error <- if (is.null(err.model)) 0 else rf_error_variance(err.model)
  }
  n <- check_count(n, "n")
  fields <- rf_fields(translation, tree[["method"]], places, data, n, options)
  rf_result(fields, places, translation$vdim, n, data[["names"]], options)
}

#' @rdname RFsimulate
#' @export
RFcov <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL, params,
                  distances, dim, ...) {
  x <- rf_lags(x, distances, dim, params, ...)
  rf_values(covariance, model, rf_places(x, y, z, T, grid, rf_given(...)))
}

#' @rdname RFsimulate
#' @export
RFvariogram <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                        params, distances, dim, ...) {
  x <- rf_lags(x, distances, dim, params, ...)
  rf_values(semivariogram, model, rf_places(x, y, z, T, grid, rf_given(...)))
}

#' @rdname RFsimulate
#' @export
RFcovmatrix <- function(model, x, y = NULL, z = NULL, T = NULL, grid = NULL,
                        params, distances, dim, ...) {
  if (!missing(distances)) {
    distances <- check_number(
      unclass(distances), "distances", lengths = max(1, length(distances))
    )
    # There is a distance for each pair: count * (count - 1) / 2 in all.
    count <- (1 + sqrt(1 + 8 * length(distances))) / 2
    count <- check_count(count, "the number of places in `distances`")
    distances <- as.matrix(structure(distances, Size = count, class = "dist"))
  }
  x <- rf_lags(x, distances, dim, params, ...)
  places <- rf_places(x, y, z, T, grid, rf_given(...))
  lags <- rf_coords(places)
  if (missing(distances)) {
    count <- nrow(lags)
    # The lags and their working copies take about eight doubles for each pair.
    check_memory(8 * 8 * count^2, "The covariance matrix")
    lags <- apply(lags, 2, function(at) outer(at, at, `-`), simplify = FALSE)
    lags <- do.call(cbind, lapply(lags, c))
  }
  values <- rf_values(NULL, model, places, lags)
  vdim <- sqrt(length(values)) / count
  values <- aperm(array(values, c(count, count, vdim, vdim)), c(1, 3, 2, 4))
  matrix(values, count * vdim)
}
# nolint end
