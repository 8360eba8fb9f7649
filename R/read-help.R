#' How your data are read
#'
#' [field_sampler()], [as_field_grid()], [condition_on()] and
#' [empirical_variogram()] read tables and spatial objects in the same way.
#' Where a reading was a guess, a warning of class `circembed_warning` says what
#' was taken and how to choose.
#'
#' @section Objects:
#' | Object | Its places | Its order |
#' |---|---|---|
#' | Data frame, tibble, data.table, matrix | Rows | Rows |
#' | Points of sf, sp, terra or spatstat | Points | Rows |
#' | `list(x, y)`, with a matrix `z` or not | A grid | As [expand.grid()] |
#' | Raster of terra or raster; sp grid | Cells | Row by row from the top |
#' | stars object or proxy | Cells | As its array |
#' | spatstat image or pixel mask | Cells | As its matrix, y first |
#' | spatstat window; polygons | Cells that cover it | x first, upwards |
#' | [random_field] | Its own | That of its places |
#'
#' @section Coordinates:
#' `columns` names the coordinates of a table, in the order x, y, z. Without it
#' they are found by name, in any case and order, and with trimmings such as
#' `utm_x` or `Easting (m)`:
#'
#' | Axis | Names |
#' |---|---|
#' | x | `x`, `east`, `easting`, `coords.x1`, `Rechtswert`; `E` beside `N` |
#' | y | `y`, `north`, `northing`, `coords.x2`, `Hochwert`; `N` beside `E` |
#' | z | `z`; for data in 3-D also `depth`, `elevation`, `altitude`, `height` |
#'
#' Data are first searched for the names that the sampler's places had. A table
#' of up to three columns with no `x` is all coordinates, less any column that
#' another argument names. `lon` and `lat` need a `geometry`, and without one
#' other names for degrees give a warning. Coordinates with units are brought to
#' one unit: that of the sampler's places, or else of the first axis.
#'
#' @section A value per place:
#' `mean`, `mask`, `values` and `error_variance` may each be:
#' * The name of a column or layer of the object that gave the places.
#' * A vector in that object's order, with a value for every row or cell, or for
#'   every one that is not masked.
#' * An array of the grid's dimensions, with x first and every axis increasing;
#'   or the object's own matrix.
#' * Another object from the table above, with one column or layer of values. It
#'   is matched by coordinates: each place takes the cell that it lies in, or
#'   the row that is at it.
#'
#' A `mask` keeps the places where it is `TRUE` or 1. If it has other numbers it
#' keeps those that are not `NA`. A window or polygons keep the places inside.
#'
#' @examples
#' cells <- expand.grid(northing = 1:20, easting = 1:30)
#' cells$trend <- cells$easting / 5
#' sampler <- field_sampler(cov_exponential(4), cells, mean = "trend")
#' wells <- data.frame(easting = c(5, 25), northing = c(4, 16), head = c(4, 2))
#' plot(predict(condition_on(sampler, wells, "head")))
#' @name user_data
NULL
