#' Draw fields
#'
#' `simulate()` draws from a sampler. `rfield()` sets one up and draws from it.
#' It remembers its last four samplers, in up to 128 MiB, so a repeated call is
#' about as quick. It never remembers one of a function or a terra object.
#'
#' Field `i` depends only on the sampler, the seed and `i`: not on `nsim`, or on
#' the number of threads or workers. The key of the package's own generator is
#' drawn from R's stream, so [set.seed()] works.
#'
#' A sampler is a linear map from `noise_length(sampler)` standard normals to a
#' field, plus a mean. Giving those normals as `noise` serves quasi-Monte Carlo,
#' MCMC and common random numbers. It also reveals the sampler's covariance
#' without Monte Carlo: feed it the identity and take [tcrossprod()].
#'
#' @section What a seed pins:
#' * **A saved sampler** draws the same fields from a seed in every release.
#'   Another processor or FFTW build changes only the last digits. To pin fields
#'   for good, keep the sampler with [saveRDS()].
#' * **A method that is named in the call** does too, with the same model and
#'   build. On another build, or if the model differs by a rounding error, a
#'   `"standard"` or `"multilevel"` field moves by less than 1e-4. But
#'   `"eigen"`, `"split"`, `"optimal"`, and `"cholesky"` with a singular matrix,
#'   may break a tie another way, and give another field of the same
#'   distribution.
#' * **`"auto"`** may choose another method in a later release, if that is more
#'   accurate or at least 1.5 times cheaper. Its choice also depends on the
#'   memory budget. Name the method that [summary()] reports to keep it.
#'
#' @param object,sampler An object of class `field_sampler`.
#' @param nsim,n Integer: how many fields.
#' @param seed `NULL`, to use and advance R's random number stream. Or a whole
#'   number for [set.seed()], in which case the stream is restored afterwards.
#' @param noise `NULL`, or a numeric matrix of `noise_length(object)` rows and
#'   one column per field. A vector is one column.
#' @param model,where A model and its places, as in [field_sampler()].
#' @param ... For `rfield()`, further arguments of [field_sampler()].
#'   `simulate()` takes none.
#' @return A [random_field]: a numeric array of dimensions `c(dim, nsim)`, or
#'   points by `nsim`, also when `nsim` is 1. Several variables or times are a
#'   further dimension, before the last. `noise_length()` returns a number.
#' @examples
#' grid <- field_grid(c(64, 64))
#' z <- rfield(2, cov_exponential(scale = 8), grid, seed = 1)
#' dim(z)
#'
#' sampler <- field_sampler(cov_exponential(), field_grid(4))
#' map <- simulate(sampler, noise = diag(noise_length(sampler)))
#' tcrossprod(map)
#' @export
simulate.field_sampler <- function(object, nsim = 1, seed = NULL, noise = NULL,
                                   ...) {
  check_no_dots(...)
  object <- check_sampler(object, "object")
  count <- if (missing(nsim)) 1 else check_count(nsim, "nsim", 0, 1e15)
  if (is.null(noise)) {
    return(seeded_fields(object, count, seed))
  }
  count <- check_noise(noise, noise_length(object), if (!missing(nsim)) count)
  storage.mode(noise) <- "double"
  draw_fields(object, list(noise = noise), count)
}

#' @rdname simulate.field_sampler
#' @export
noise_length <- function(sampler) {
  sampler <- check_sampler(sampler)
  .Call(C_noise_length, list(
    tree = sampler$tree, size = field_size(sampler$where)
  ))
}

#' Check the user's noise, and return its number of columns
#' @param noise Any R object.
#' @param rows Number: the noise length of the sampler.
#' @param nsim `NULL`, or the number of fields that the user also asked for.
#' @noRd
check_noise <- function(noise, rows, nsim) {
  if (!is.numeric(noise) || length(dim(noise)) > 2 || NROW(noise) != rows) {
    abort_argument("noise", paste0(
      "a numeric matrix of noise_length(sampler) = ", format_size(rows), " rows"
    ), noise)
  }
  if (!within_scale(noise)) {
    abort_about("noise", "has missing or infinite values.")
  }
  if (!is.null(nsim) && !nsim %in% c(1, NCOL(noise))) {
    expected <- paste0("the number of columns of `noise`, ", NCOL(noise))
    abort_argument("nsim", expected, nsim)
  }
  NCOL(noise)
}

#' Refuse more fields than the memory budget holds
#' @param places Places.
#' @param count Number of fields.
#' @param size Number of values in each.
#' @noRd
check_draw_memory <- function(places, count, size = field_size(places)) {
  check_memory(
    8 * size * (count + 2),
    paste("Drawing", format_size(count), "fields on", format(places))
  )
  if (count > .Machine$integer.max) check_count(count, "nsim", lower = 0)
}

#' Fields from R's generator, with the record of its `seed`
#' @param sampler A `field_sampler`.
#' @param count Number of fields.
#' @param seed The user's argument, checked here.
#' @noRd
seeded_fields <- function(sampler, count, seed) {
  # R's stream is advanced only once the fields are known to fit in memory.
  delayedAssign("source", new_source(seed))
  fields <- draw_fields(sampler, source, count, new_progress("Drawing fields"))
  attr(fields, "seed") <- source$seed
  fields
}

#' Draw fields from a source
#' @param sampler A `field_sampler`.
#' @param source List: `noise`, or `key` and `first`.
#' @param count Number of fields.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
draw_fields <- function(sampler, source, count, progress = NULL) {
  sampler <- unclass(sampler)
  places <- sampler[["where"]]
  shape <- field_attributes(places, count)
  size <- prod(shape$dim[-length(shape$dim)])
  check_draw_memory(places, count, size)
  mask <- .subset2(places, "mask")
  if (!is.null(mask) && length(mask) < size) {
    mask <- rep(mask, component_count(places))
  }
  fields <- draw_tree(
    sampler[["tree"]], source, count, size, progress = progress, mask = mask,
    anchored = sampler[["anchored"]], mean = sampler[["mean"]]
  )
  attributes(fields) <- shape
  fields
}
