# The covariance matrix of RFcovmatrix().

#' The distances between all places, column after column
#' @param distances The user's argument, checked here: one for each pair.
#' @param tree A node: the model.
#' @noRd
rf_all_distances <- function(distances, tree) {
  # Once the proxy package is loaded, as by sf, a `dist` claims to have columns.
  if (!inherits(distances, "dist") && NCOL(distances) > 1) {
    abort_about(
      "distances", "must have one distance for each pair of places, as dist() ",
      "has. Use as.dist() on a full matrix."
    )
  }
  if (any(vapply(rf_nodes(tree), rf_has_direction, NA))) {
    abort_about(
      "distances", "do not suffice for a model with `Aniso`, `proj` or time. ",
      "Give the coordinates."
    )
  }
  distances <- rf_distances(distances, lower = 0)
  # There are count * (count - 1) / 2 pairs.
  count <- (1 + sqrt(1 + 8 * length(distances))) / 2
  count <- check_count(count, "the number of places in `distances`")
  c(as.matrix(structure(distances, Size = count, class = "dist")))
}

#' Does a node see more of a lag than its length? A 1 x 1 `Aniso` is a scale.
#' @param node A node.
#' @noRd
rf_has_direction <- function(node) {
  node$kind == "nsst" || !is.null(node[["proj"]]) || length(node[["Aniso"]]) > 1
}

#' The lags between all places, as a matrix with a row for each pair
#' @param places RandomFields' places.
#' @noRd
rf_all_lags <- function(places) {
  coords <- rf_coords(places)
  # The lags and their working copies take about eight doubles for each pair.
  check_memory(8 * 8 * nrow(coords)^2, "The covariance matrix")
  lags <- apply(coords, 2, function(at) c(outer(at, at, `-`)), simplify = FALSE)
  do.call(cbind, lags)
}

#' The covariance matrix, one variable after another
#' @param tree A node: the model.
#' @param places RandomFields' places, which say whether there is time.
#' @param lags Matrix with a row for each ordered pair of places.
#' @param options List, from rf_options().
#' @noRd
rf_covariance_matrix <- function(tree, places, lags, options) {
  count <- sqrt(nrow(lags))
  values <- matrix(rf_values(NULL, tree, places, lags), nrow(lags))
  if (isTRUE(options$allow_duplicated_locations)) {
    diagonal <- seq(1, count^2, by = count + 1)
    repeats <- setdiff(which(rowSums(lags != 0) == 0), diagonal)
    if (length(repeats) > 0) {
      values[repeats, ] <- rf_values(
        NULL, rf_without_errors(tree), places, lags[repeats, , drop = FALSE]
      )
    }
  }
  vdim <- sqrt(ncol(values))
  values <- aperm(array(values, c(count, count, vdim, vdim)), c(1, 3, 2, 4))
  matrix(values, count * vdim)
}

#' A model between two measurements at one place
#'
#' A plain RMnugget() is an error of measurement, so they do not share it. One
#' with `Aniso` or `proj` belongs to the place.
#' @param node A node.
#' @noRd
rf_without_errors <- function(node) {
  if (node$kind == "ours" && any(grepl("nugget", format(node$model)))) {
    rf_refuse("separate nuggets for cov_nugget()", "RMnugget()")
  }
  if (node$kind == "nugget" && length(c(node$Aniso, node$proj)) == 0) {
    node$var <- 0
  }
  if (!is.null(node[["parts"]])) {
    node$parts <- lapply(node$parts, rf_without_errors)
  }
  node
}
