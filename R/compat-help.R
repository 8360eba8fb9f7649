# The help page of all RandomFields' names.

#' Scripts written for RandomFields
#'
#' Replace `library(RandomFields)` by `library(circembed)`, and by `library(sp)`
#' too if the script calls sp's functions. The fields have the same law, and are
#' exact. A call is read as RandomFields 3.3.14 reads it, or is refused by name,
#' but for the differences below. Printing a model shows circembed's own call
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
#'
#' @section Options:
#' Give these to `RFoptions()` for the session, or to one call.
#' * `seed`: with a number every call starts with [set.seed()], until it is
#'   `NA`. So the fields repeat, and so do random numbers that are drawn later.
#' * `boxcox`: `c(lambda, mu)` makes `((field + mu)^lambda - 1) / lambda`
#'   Gaussian, for one variable. `c(0, 0)` gives a log-normal field, and a first
#'   value of `Inf` means none. Data are on the scale of the field.
#' * `spConform`: `FALSE` for bare arrays, which need no package sp.
#' * `force`: `TRUE` accepts a field that is not exact, with a message that
#'   gives its error. So do more than 10,000 scattered points, unless
#'   `exactness` is `TRUE`.
#' * `Ttriple` and `gridtolerance`: how `T` and the axes are read.
#' * `coord_system`: `"cartesian"` takes longitude and latitude as flat.
#' * `allow_duplicated_locations`: with `TRUE`, `RFcovmatrix()` gives a repeated
#'   place a nugget for each time that it is listed, unless the nugget has an
#'   `Aniso`. `RFsimulate()` then refuses repeated places under a nugget.
#'
#' These only tuned RandomFields' methods or its printing, and do nothing:
#' `r toString(paste0("\x60", rf_harmless, "\x60"))`, and all that start with
#' `warn_`. Any other is an error, unless it is switched off.
#'
#' @section Differences from RandomFields:
#' These give another result:
#' * **Digits.** A seed gives other fields, with the same law. An `RMfbm()`
#'   field is 0 at its first place, and has the same increments.
#' * **Measurement error.** The error of an `err.model` is left out of the
#'   fields, as RandomFields' help says. RandomFields itself leaves it in. Each
#'   variable has an error of its own.
#' * **Three rows.** A table `x` of three evenly spaced rows is three places,
#'   with a warning. RandomFields takes it as starts, steps and lengths, as
#'   `grid = TRUE` does.
#' * **Variables.** A sum has as many variables as its largest term, where
#'   RandomFields goes by the first term.
#' * **`notinvnu`.** With `FALSE`, `RMbiwm()` inverts `nudiag`, and the pair's
#'   `nu` is the mean of those, times `nured12`. RandomFields inverts the mean,
#'   which gives no valid covariance.
#' * **Nuggets.** A nugget counts at a lag of 0, and at no other. In
#'   RandomFields, `RFcov()` and `RFcovmatrix()` lose it within a sum that has a
#'   `scale` or an `Aniso`. With `allow_duplicated_locations`, its `RFcov()`
#'   adds the nugget to the first lag, whatever that is.
#' * **`boxcox` with data.** The fields are those of the transformed data,
#'   transformed back. RandomFields draws others if the option is in the call.
#' * **`RMcauchy()`.** On points in two or three dimensions, the default
#'   method of RandomFields can miss the covariance that its `RFcovmatrix()`
#'   gives. The fields here have that covariance.
#' * **Times.** `T` counts beside a list `x`, where RandomFields ignores it.
#'   With data, the result keeps its axis of time, where RandomFields drops it
#'   or stops.
#' * **One node.** An axis of one node has a cell size of 1 and not 0, and
#'   `as.array()` keeps the order of the other axes, which RandomFields does
#'   not. One value from `RFcovmatrix()` is still a matrix, and a single field
#'   on points is always a vector.
#'
#' These work here, and are errors in RandomFields:
#' * **Repeats.** A place that is listed twice has one value, and one nugget.
#'   Data that repeat a place have a nugget each, as in [condition_on()].
#' * **Columns.** Data may have any names, or none. A column such as `zinc` is
#'   no coordinate unless the places have a third axis. An object of sp may hold
#'   several variables.
#' * **More forms.** `RMplus()` and `RMmult()` take numbers. `x` may be a
#'   raster, or a data frame of one column. Within `RMnsst()`, `phi` may have an
#'   `Aniso` or a `proj` of the axes of space.
#'
#' Coordinates are refused as lying on the earth if two are named for longitude
#' and latitude, in either order. So is an object of sp with a geographic CRS,
#' which RandomFields takes as flat. A falling `T` is always refused.
#'
#' @param model,phi,psi Models, from these functions or from circembed's own.
#' @param x,y,z Numeric vectors: the axes of a grid if all are evenly spaced,
#'   and otherwise points. A falling `x` alone is points. `x` may also be a
#'   matrix or data frame of points, points of sp, a `GridTopology`, a raster,
#'   or a list of these arguments. Four or more points whose coordinates are all
#'   evenly spaced are taken as the axes of a grid, with a warning. For
#'   `RFcov()` and `RFvariogram()` they are lags.
#' @param T `NULL`, or evenly rising times, or their start, step and length.
#'   They are a last coordinate.
#' @param grid `NULL` to guess, or a logical. With `TRUE`, a matrix of three
#'   rows holds each axis's start, step and length.
#' @param distances,dim For the values of a model, in place of `x`: distances,
#'   and the number of dimensions. `RFcovmatrix()` takes one distance for each
#'   pair, as [dist()] gives them, and a model that has no direction.
#' @param data `NULL`, or data to condition on: a matrix or data frame, or an
#'   object of sp. The coordinates are the columns whose names start with x, y,
#'   z and T, in either case; or else with "coord"; or else all but those that
#'   start with "data", "value" or "variable"; or else the first ones. Without
#'   `x`, its missing values are simulated.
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
#' @param tol,vdim Numbers: 0, and how many independent variables. In a sum of
#'   several variables, a term of one is the same field in all of them.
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
#'   `variable1`, or `variable1.n1` and so on, and y runs from its end there.
#'   `as.array()`, `as.matrix()` and `as.vector()` have x first and each axis in
#'   the order given, then any variables and fields. A falling axis has a
#'   negative cell size, which raster ignores: give rising axes for a result
#'   that is to become a raster.
#'
#'   `plot(z, data)` adds the data. Results also answer `hist()`, `persp()`,
#'   `contour()` and `[`, and models `plot()`, `image()`, `lines()` and
#'   `points()`.
#'
#'   `RFcov()` and `RFvariogram()` give a value per lag, and `RFcovmatrix()` the
#'   covariance matrix, one variable after another.
#' @examples
#' model <- RMmatern(nu = 1, var = 2, scale = 10) + RMnugget(var = 0.1)
#' model
#' z <- RFsimulate(model, x = 1:80, y = 1:50, spConform = FALSE)
#' image(z)
#' RFcov(model, 0:3)
#' @name RFsimulate
#' @order 1
NULL
