# From R's generator to the key of the package's own.

#' Check a seed
#' @param seed Any R object.
#' @noRd
check_seed <- function(seed) {
  if (!is.null(seed)) check_number(seed, "seed", -2^31 + 1, 2^31 - 1)
}

#' Evaluate code under a seed, and restore R's stream; see [stats::simulate()]
#' @param seed `NULL`, or an integer.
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
  if (is.null(.GlobalEnv$.Random.seed)) {
    runif(1)
  }
  .GlobalEnv$.Random.seed
}

#' A source of fields: the generator's 128-bit key, and the first field's number
#' @param seed `NULL`, or an integer.
#' @noRd
new_source <- function(seed) {
  if (is.null(seed)) {
    return(list(seed = random_state(), key = new_key(), first = 1))
  }
  record <- structure(check_seed(seed), kind = as.list(RNGkind()))
  list(seed = record, key = with_seed(seed, new_key()), first = 1)
}

#' A key of eight 16-bit numbers, from R's generator
#' @noRd
new_key <- function() {
  as.integer(ceiling(65536 * runif(8)))
}
