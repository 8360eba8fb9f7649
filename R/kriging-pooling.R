# Data that repeat a place tell of the field only through their weighted mean.
# How they differ from it is noise alone. So a likelihood needs a system of the
# sites, however many data each has; see src/kriging/pooling.h.

#' All the data of a system, whether or not it is pooled
#' @param system A kriging system.
#' @noRd
all_data <- function(system) {
  system[["members"]] %||% system$data
}

#' The system of the sites' means, under a pooled system's kernel
#' @param system A pooled kriging system.
#' @param columns Double matrix with a row per member.
#' @return A list with that `system` and the `means` of the columns. It also has
#'   the `sd` and the `white` errors of the members that follow another at their
#'   site, each predicted from those before it there.
#' @noRd
site_means <- function(system, columns) {
  kernel <- system$frame$kernel
  members <- system$members
  pooled <- .Call(C_pool_sites, list(
    site = match(members$site, system$data$index),
    sites = length(system$data$index), columns = columns,
    noise = members$error_variance + c(nugget_matrix(kernel))
  ))
  system$members <- NULL
  system$frame$kernel <- smooth_terms(kernel)
  system$data$error_variance <- pooled$noise
  c(pooled[c("means", "sd", "white")], list(system = system))
}
