#' Draw fields
#'
#' `simulate()` draws from a sampler. `rfield()` sets one up and draws from it.
#'
#' Field `i` depends only on the sampler, the seed and `i`: not on `nsim`, or on
#' the number of threads or workers. The key of the package's own generator is
#' drawn from R's stream, so [set.seed()] works. Another processor or FFTW build
#' may round differently.
#'
#' A sampler is a linear map from `noise_length(sampler)` standard normals to a
#' field, plus a mean. Giving those normals as `noise` serves quasi-Monte Carlo,
#' MCMC and common random numbers. It also reveals the sampler's covariance
#' without Monte Carlo: feed it the identity and take [tcrossprod()].
#'
#' @param object,sampler An object of class `field_sampler`.
#' @param nsim,n Whole number: how many fields.
#' @param seed `NULL`, to use and advance R's random number stream. Or a whole
#'   number for [set.seed()], in which case the stream is restored afterwards.
#' @param noise `NULL`, or a numeric matrix of `noise_length(object)` rows and
#'   one column per field. A vector is one column.
#' @param model,where A model and its places, as in [field_sampler()].
#' @param ... For `rfield()`, further arguments of [field_sampler()].
#'   `simulate()` takes none.
#' @return A [random_field]: a numeric array of dimensions `c(dim, nsim)`, or
#'   points by `nsim`, also when `nsim` is 1. `noise_length()` returns a number.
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
  check_sampler(object, "object")
  count <- check_count(nsim, "nsim", lower = 0, upper = 1e15)
  if (!is.null(noise)) {
    count <- check_noise(noise, noise_length(object), if (!missing(nsim)) count)
    check_draw_memory(object, count)
    storage.mode(noise) <- "double"
    return(draw_fields(object, list(noise = noise), count))
  }
  check_draw_memory(object, count)
  source <- new_source(seed)
  fields <- draw_fields(object, source, count, new_progress("Drawing fields"))
  attr(fields, "seed") <- source$seed
  fields
}

#' @rdname simulate.field_sampler
#' @export
rfield <- function(n, model, where, ..., seed = NULL) {
  n <- check_count(n, "n", lower = 0, upper = 1e15)
  check_seed(seed)
  given <- list(...)
  known <- pmatch(names(given), names(formals(field_sampler)))
  do.call(check_no_dots, given[is.na(known) & nzchar(names(given))])
  settings <- read_settings(model, where, ...)
  places <- settings$source$places
  check_memory(
    8 * n * place_count(places),
    paste("Drawing", format_size(n), "fields on", format(places))
  )
  # Turning bands draw their directions at set-up.
  simulate(with_seed(seed, build_sampler(settings)), n, seed = seed)
}

#' @rdname simulate.field_sampler
#' @export
noise_length <- function(sampler) {
  places <- prod(place_dim(check_sampler(sampler)$where))
  .Call(C_noise_length, request(parts = sampler$parts, places = places))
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
    abort("argument", "`noise` has missing or infinite values.")
  }
  if (!is.null(nsim) && !nsim %in% c(1, NCOL(noise))) {
    expected <- paste0("the number of columns of `noise`, ", NCOL(noise))
    abort_argument("nsim", expected, nsim)
  }
  NCOL(noise)
}

#' Refuse a draw whose result and working memory are over the budget
#' @param sampler A `field_sampler`.
#' @param count Number of fields.
#' @noRd
check_draw_memory <- function(sampler, count) {
  check_memory(
    8 * prod(place_dim(sampler$where)) * (count + 2),
    paste("Drawing", format_size(count), "fields on", format(sampler$where))
  )
  check_count(count, "nsim", lower = 0)
}

#' Check a seed
#' @param seed Any R object.
#' @noRd
check_seed <- function(seed) {
  if (!is.null(seed)) check_number(seed, "seed", -2^31 + 1, 2^31 - 1)
}

#' Evaluate code under a seed, and restore R's stream; see [stats::simulate()]
#' @param seed `NULL`, or a whole number.
#' @param code Expression.
#' @param kind `NULL` for the current generator, or its name.
#' @noRd
with_seed <- function(seed, code, kind = NULL) {
  if (is.null(check_seed(seed))) {
    return(code)
  }
  with_random_state(random_state(), {
    set.seed(seed, kind)
    code
  })
}

#' Evaluate code from a state of R's generator, and restore its stream
#' @param state Integer vector: a value of `.Random.seed`.
#' @param code Expression.
#' @noRd
with_random_state <- function(state, code) {
  saved <- random_state()
  on.exit(assign(".Random.seed", saved, envir = globalenv())) # nolint
  assign(".Random.seed", state, envir = globalenv()) # nolint
  code
}

#' The state of R's stream, which is started if need be
#' @noRd
random_state <- function() {
  if (!exists(".Random.seed", envir = globalenv(), inherits = FALSE)) {
    stats::runif(1)
  }
  get(".Random.seed", envir = globalenv())
}

#' A source of fields: the generator's 128-bit key, and the first field's number
#' @param seed `NULL`, or a whole number.
#' @noRd
new_source <- function(seed) {
  record <- if (is.null(seed)) {
    random_state()
  } else {
    structure(check_seed(seed), kind = as.list(RNGkind()))
  }
  list(key = new_key(seed), first = 1, seed = record)
}

#' A key for the generator: eight numbers from 1 to 2^16, drawn by R's own
#' @param seed,kind As for with_seed().
#' @noRd
new_key <- function(seed, kind = NULL) {
  with_seed(seed, as.integer(ceiling(65536 * stats::runif(8))), kind)
}

#' Draw fields from a source
#' @param sampler A `field_sampler`.
#' @param source List: `noise`, or `key` and `first`.
#' @param count Number of fields.
#' @param progress `NULL`, or a function from new_progress().
#' @noRd
draw_fields <- function(sampler, source, count, progress = NULL) {
  fields <- draw_parts(
    sampler$parts, prod(place_dim(sampler$where)), source, count, progress,
    sampler$anchored, sampler$mean, sampler$where[["mask"]]
  )
  attributes(fields) <- field_attributes(sampler$where, count)
  fields
}

#' Draw sums of parts, as one plain vector
#' @param parts List of parts.
#' @param places Number of places.
#' @param source List: `noise`, or `key` and `first`.
#' @param count Number of fields.
#' @param progress `NULL`, or a function from new_progress().
#' @param anchored Flag: subtract the value at the first place?
#' @param mean Double vector: one value, or one per place.
#' @param mask `NULL`, or a logical array.
#' @noRd
draw_parts <- function(parts, places, source, count, progress = NULL,
                       anchored = FALSE, mean = 0, mask = NULL) {
  .Call(C_draw, request(
    parts = parts, places = places, anchored = anchored, mean = mean,
    mask = mask, count = count, noise = source$noise, key = source$key,
    first = source$first, progress = progress
  ))
}
