#' @rdname plot.random_field
#' @export
plot.field_sampler <- function(x, main = NULL, ...) {
  sampler <- check_sampler(x, "x")
  given <- sampler[["observations"]]
  single <- !has_components(sampler$where) && length(sampler$where[["dim"]]) < 3
  if (is.null(main) && single) {
    main <- paste0("One field", if (!is.null(given)) " given the data")
  }
  plot(structure(simulate(sampler, seed = 1), data = given), main = main, ...)
  invisible(x)
}

#' @rdname plot.random_field
#' @rawNamespace S3method(plot, kriging_maps, plot.field_summary)
#' @export
plot.field_summary <- function(x, ..., components = NULL) {
  layers <- summary_layers(x)
  places <- field_places(layers)
  components <- components %||%
    chosen_panels(NULL, "components", component_count(places), 3)
  titles <- sub("%$", "% quantile", field_names(layers))
  bars <- sub("^P.*", "probability", sub("^mean|.*quantile", "value", titles))
  dimnames(layers)[length(dim(layers))] <- list(bars)
  per_layer <- lapply(seq_along(bars), function(i) {
    panels <- field_panels(layers, i, components)
    panels$titles <- sub(", $", "", paste0(titles[i], ", ", panels$titles))
    # No two layers share a colour scale.
    panels$scale <- panels$scale + (i - 1) * max(panels$scale)
    panels
  })
  parts <- stats::setNames(nm = names(per_layer[[1]]))
  panels <- lapply(parts, function(part) {
    do.call(c, lapply(per_layer, `[[`, part))
  })
  panels$values <- matrix(panels$values, place_count(places))
  middle <- if (length(places[["dim"]]) == 3) ceiling(places$dim[3] / 2)
  draw_panels(panels, places, middle, ...)
  invisible(x)
}

#' The method of image(), contour() or persp() for fields
#' @param draw String: that function's name.
#' @param defaults List: its arguments, unless the user gives them.
#' @noRd
surface_method <- function(draw, defaults) {
  function(x, ...) {
    places <- attr(x, "where")
    if (!matches_its_places(x) || length(places[["dim"]]) < 2) {
      return(NextMethod())
    }
    count <- length(x) / prod(places$dim[1:2])
    if (count > 1) {
      inform("Showing the first of ", count, " maps. plot() shows more.")
    }
    z <- matrix(x[seq_len(length(x) / count)], places$dim[1])
    given <- utils::modifyList(c(axis_labels(places), defaults), list(...))
    given <- c(grid_axes(places)[1:2], list(z = z), given)
    do.call(getExportedValue("graphics", draw), given, quote = TRUE)
  }
}

#' @rdname plot.random_field
#' @export
image.random_field <- surface_method("image", list(asp = 1, col = map_colours))

#' @rdname plot.random_field
#' @export
contour.random_field <- surface_method("contour", list(asp = 1))

#' @rdname plot.random_field
#' @export
persp.random_field <- surface_method(
  "persp", list(zlab = "value", theta = 30, phi = 30)
)
