#' Read places to predict at
#' @param newdata,times The user's arguments, checked here.
#' @param like A `field_grid` or `field_points`: what the data were read like.
#' @param covariates Character vector: the columns that the drift needs.
#' @return A list with their `table`; the `places`, with times on the scale of
#'   the sampler's; and the same as they are to be `shown`.
#' @noRd
read_newdata <- function(newdata, times, like, covariates) {
  table <- table_like(
    newdata, "newdata", list(like = like, spare = as.list(covariates))
  )
  newdata_places(table, is.data.frame(newdata), times, like)
}

#' What read_newdata() returns, from the table
#' @param table A table.
#' @param may_be_grid Logical: are its rows a grid, if they are nodes of one?
#' @inheritParams read_newdata
#' @noRd
newdata_places <- function(table, may_be_grid, times, like) {
  check_coordinates(table)
  if (!is.null(times) && is.null(like[["times"]])) {
    abort_about("times", "is for samplers of space and time.")
  }
  if (is.null(times) && !is.null(table[["time"]])) {
    column <- table_column(table, table$time)
    label <- times_label(table)
    abort_rows(which(is.na(column)), paste(label, "is missing in "))
    if (!is_product(table)) {
      return(timed_rows(table, column, like, label))
    }
    table <- place_per_site(table)
  }
  lattice <- if (may_be_grid) plain_lattice(table$places)
  if (is.null(lattice) || any(lattice$moved > 0)) {
    return(places_at_times(table, times, like))
  }
  lattice_places(table, lattice$grid, times, like)
}

#' What read_newdata() returns, for rows that are the nodes of a grid
#' @param grid A `field_grid` with those `rows`.
#' @inheritParams newdata_places
#' @noRd
lattice_places <- function(table, grid, times, like) {
  coords <- table$places$coords
  table$places <- grid
  newdata <- places_at_times(table, times, like)
  if (!is.null(grid[["rounding"]]) && !same_places(grid, like)) {
    # The map is a grid, but a row at a datum must not be moved off it.
    newdata$places <- rows_as_given(newdata$places, coords)
  }
  newdata
}

#' A point for each node of a grid, which is where its row was
#' @param grid A `field_grid` with `rows`.
#' @param coords Double matrix: the coordinates of those.
#' @noRd
rows_as_given <- function(grid, coords) {
  nodes <- place_coordinates(grid)
  nodes[grid$rows, ] <- coords
  points <- like_places(new_points(nodes, grid[["crs"]]), grid)
  kept <- intersect(c("variables", "times", "tick"), names(grid))
  points[kept] <- grid[kept]
  with_rows(points, grid$rows)
}

#' What read_newdata() returns, for places that share their times or variables
#' @inheritParams newdata_places
#' @noRd
places_at_times <- function(table, times, like) {
  places <- table$places
  places$variables <- like[["variables"]]
  places$tick <- like[["tick"]]
  wanted <- if (is.null(times)) table_times(table) else check_times(times)
  if (is.null(wanted)) {
    places$times <- like[["times"]]
    return(list(table = table, places = places, shown = places))
  }
  label <- if (is.null(times)) times_label(table) else "`times`"
  places$times <- as_times(place_time_numbers(wanted, like, label), like$times)
  shown <- places
  if (is.null(times)) {
    shown$times <- plain_times(wanted, label)
  }
  list(table = table, places = places, shown = shown)
}

#' What read_newdata() returns, for rows that each have a time of their own
#' @param table A table with a column of times.
#' @param column Vector: those times.
#' @param label String: what to call them in a message.
#' @inheritParams read_newdata
#' @noRd
timed_rows <- function(table, column, like, label) {
  table <- place_per_row(table)
  table$time <- NULL
  places <- table$places
  when <- column[index_of(cell_order(places), places)]
  places$tick <- like[["tick"]]
  places$when <- as_times(place_time_numbers(when, like, label), like$times)
  shown <- places
  shown$when <- plain_times(when, label)
  list(table = table, places = places, shown = shown)
}

#' Do the rows of a table list the same places at one time after another?
#' @param table A table with a column of times.
#' @noRd
is_product <- function(table) {
  sites <- place_per_site(table)
  count <- length(cell_order(sites$places))
  step <- match(table_column(table, table$time), table_times(table))
  rows <- (sites$site %||% seq_len(count)) + count * (step - 1)
  length(rows) == count * max(step) && !is.unsorted(rows, strictly = TRUE)
}
