#' circembed: exact and fast Gaussian random fields
#'
#' A [model][cov_families] and a [grid][field_grid] or a set of points make a
#' [sampler][field_sampler], and [simulate()][simulate.field_sampler] draws
#' fields from it. [rfield()] does both in one line. With data,
#' [fit_cov_model()] finds the model, and [condition_on()] honours them.
#'
#' Most methods lay the grid in a corner of a larger *torus*, a grid whose
#' opposite edges are joined, where Fourier transforms draw a field quickly.
#' That is an *embedding*. `vignette("circembed")` shows it in a picture, and
#' `vignette("how-it-works")` derives each method.
#'
#' @section Options:
#' * `circembed.threads`: the number of threads, 2 by default, or fewer if the
#'   environment variable `OMP_NUM_THREADS` says so. `OMP_THREAD_LIMIT` and the
#'   cores that R may use are limits, and a forked child uses 1. Fields do not
#'   depend on it.
#' * `circembed.memory`: the bytes that one set-up or draw may take, 16 GiB
#'   (`16 * 2^30`) by default. A larger request is refused before anything is
#'   allocated. A field of 8192 x 8192 nodes needs about 4 GiB.
#' * `circembed.simd`: `FALSE` turns off AVX2 and AVX-512, on x86-64 Linux.
#'   Fields do not depend on it.
#'
#' Long work shows a progress bar, which follows the options of the cli package.
#'
#' @section Errors:
#' Every error inherits from `circembed_error`, and from one of these:
#'
#' | Class | Cause |
#' |---|---|
#' | `circembed_error_argument` | An argument of the wrong type, size or value |
#' | `circembed_error_dimension` | A model that is invalid in this dimension |
#' | `circembed_error_function` | A user's function that failed |
#' | `circembed_error_not_covariance` | A function that is no covariance |
#' | `circembed_error_method` | A method that does not apply |
#' | `circembed_error_torus` | A torus that is too small |
#' | `circembed_error_inexact` | Nothing exact; `$error` is the best reached |
#' | `circembed_error_convergence` | The kriging solver did not converge |
#' | `circembed_error_memory` | Over budget; `$bytes` is the need |
#' | `circembed_error_data` | Coordinates or values that cannot be used |
#' | `circembed_error_package` | A suggested package that is not installed |
#' | `circembed_error_damaged` | An object that was altered, or is too new |
#'
#' A warning of class `circembed_warning` says that a reading of [your
#' data][user_data] was a guess, or that a result is doubtful. A message of
#' class `circembed_message` says what was left out, such as rows with `NA`.
#'
#' @examples
#' model <- cov_matern(nu = 1.5, scale = 0.1) + cov_nugget(0.01)
#' plot(rfield(1, model, field_grid(c(128, 64), spacing = 1 / 128)))
#' @useDynLib circembed, .registration = TRUE, .fixes = "C_"
#' @importFrom graphics contour image persp
#' @importFrom stats anova coef confint fitted formula logLik nobs predict
#' @importFrom stats residuals runif simulate update vcov
#' @keywords internal
"_PACKAGE"
