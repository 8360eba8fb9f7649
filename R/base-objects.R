# The layout of saved objects. Raise it only together with a migration for each
# class that changes; see docs/architecture.md.
object_format <- 3L

#' Make a plain, saveable object that carries its format
#' @param class Character vector.
#' @param ... Its named fields.
#' @noRd
new_object <- function(class, ...) {
  object <- list(format = object_format, ...)
  class(object) <- class
  object
}

#' Check an object of this package, and bring it to today's format
#' @param x Any R object.
#' @param name,class,expected Strings: the argument, its class, and the same in
#'   words.
#' @param migrations List of functions: the first takes an object of this class
#'   from format 1 to 2, and so on. Without one, the layout did not change.
#' @noRd
check_object <- function(x, name, class, expected, migrations = list()) {
  if (!is.list(check_given(x, name)) || !inherits(x, class)) {
    abort_argument(name, expected, x)
  }
  format <- x[["format"]]
  if (!is.integer(format) || !isTRUE(format %in% seq_len(object_format))) {
    abort(
      "damaged", "`", name, "` has format ", describe(format),
      ", and this version of circembed reads formats up to ", object_format,
      ". It is damaged, or was saved by a newer version."
    )
  }
  for (migrate in migrations[seq_along(migrations) >= format]) {
    refuse <- function(e) {
      abort("damaged", "`", name, "` is damaged: ", conditionMessage(e))
    }
    x <- tryCatch(migrate(x), error = refuse, warning = refuse)
    x$format <- x$format + 1L
  }
  x
}
