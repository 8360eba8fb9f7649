#' How your data are read
#'
#' Every function reads tables and spatial objects in the same way, as a table
#' with a row per place and time. Two tables are matched by their coordinates
#' and times, and by position only where they have none. Where a reading was a
#' guess, a warning of class `circembed_warning` says what was taken and how to
#' choose.
#'
#' @section Objects:
#' | Object | Its places | Its order |
#' |---|---|---|
#' | Data frame, tibble, data.table, matrix | Rows | Rows |
#' | Points of sf, sftime, sp, terra or spatstat | Points | Rows |
#' | Object of spacetime | Points, cells, or the centres of polygons | Rows |
#' | `list(x, y)`, with a matrix `z` or not | A grid | As [expand.grid()] |
#' | terra or raster; sp grid or topology | Cells | Row by row from the top |
#' | stars raster, proxy or cube of points | Cells or points | As its array |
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
#' of up to three columns with no `x` is all coordinates. The column of the
#' data's values is never a coordinate too, so `y ~ 1` on a table of `x` and `y`
#' has one axis. So have data with an `x` and no other column named as an axis.
#'
#' `lon` and `lat` need a `geometry`, and without one other names for degrees
#' give a warning. On the sphere they go by their names, even if `columns` has
#' the latitude first. Longitudes count as the sampler's do, so a drift sees 260
#' as -100 if its places lie there. A system in grads, or with latitude first,
#' is refused.
#'
#' Where the rows of a grid have rounded coordinates, such as 0.333 and 0.667,
#' its nodes are evenly spaced. Data at those rows are taken to be on the nodes.
#'
#' @section Values and covariates:
#' Rows whose value or covariate is `NA` are dropped, and a message counts them.
#' A logical value is taken as 0 and 1, with a message. Categories are refused
#' as values: take the indicator of one, as in `I(soil == "1") ~ 1`.
#'
#' Values and coordinates that are text must all be numbers. A covariate that is
#' text is a factor, unless it is plainly numbers with some cells such as
#' `"<0.01"`, `"n.d."` or `"0,5"`. That is an error which names the cells; write
#' `factor(w)` if they are categories after all.
#'
#' @section Doubts about a table:
#' Fits, checks, variograms and conditioning all warn of the same things. No
#' warning changes or drops a datum. Each has a class of its own, so that
#' `suppressWarnings(classes = "circembed_warning_code")` silences one kind.
#'
#' * `circembed_warning_code`: -9999, -999, -9, 1e31 or the like, far from all
#'   other numbers in a value, a covariate or a coordinate.
#' * `circembed_warning_copies`: rows that repeat others, more often than
#'   rounded values would by chance.
#' * `circembed_warning_text`: a covariate of numbers as text, or categories
#'   that are blank or differ only by spaces, capitals or marks.
#' * `circembed_warning_axes`: coordinates that were a guess, such as a `z` that
#'   looks like a value.
#' * `circembed_warning_degrees`: degrees that were taken as distances.
#' * `circembed_warning_units`: coordinates in several units.
#' * `circembed_warning_times`: times that a variogram did not keep apart, or
#'   that terra cannot hold.
#'
#' @section Times:
#' Under a model of time, an object's times are those of:
#' * its column `time`, or else `date` or `datetime`, in any case;
#' * an object of spacetime or sftime, or a [random_field];
#' * the layers of a raster: `terra::time()`, `raster::getZ()`, or a dimension
#'   of stars. Layers with no times are the sampler's times in turn.
#'
#' The layers of one variable share a name, which may end in a number, as in
#' `rain_1` or `rain.2`. An object with no times holds at all of them, and a
#' data frame with times and no coordinates holds at all places. A time that is
#' needed and is not there is an error: nothing is interpolated in time.
#'
#' Dates may meet `POSIXct`. If those are all midnights in their own time zone,
#' they are those dates. Otherwise a date starts at midnight in UTC, and a
#' warning says so if the zone is another.
#'
#' @section Units:
#' Numbers of package units, and terra's layers that name a unit, are converted.
#' Numbers with no unit are taken to be in the right one.
#'
#' | These | Take the unit of |
#' |---|---|
#' | Coordinates | The sampler's places, or else the first axis |
#' | Times | The model, or else the sampler's `times` |
#' | Values, and errors squared | The sampler's `mean`, or else the first data |
#' | A covariate | Its column in the first data |
#'
#' @section A value per place:
#' `mean`, `mask`, `values`, `error_variance`, and each entry of a list of
#' `covariates`, may be:
#' * The name of a column or layer of the object that gave the places.
#' * A vector in that object's order, with a value for every row or cell, or for
#'   every one that is not masked.
#' * An array of the grid's dimensions, with x first and every axis increasing;
#'   or the object's own matrix.
#' * Another object from the table above, with one variable. Each place takes
#'   the cell that it lies in, or the row that is at it, at its own time. Rows
#'   that disagree about a place are an error.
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
