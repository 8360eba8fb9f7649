#' Read places to predict at
#' @param newdata,times The user's arguments, checked here.
#' @param like A `field_grid` or `field_points`: the sampler's places.
#' @param covariates Character vector: the columns that the drift needs.
#' @return A list with their `table`; the `places`, with times on the scale of
#'   the sampler's; and the same as they are to be `shown`.
#' @noRd
read_newdata <- function(newdata, times, like, covariates) {
  table <- table_like(
    newdata, "newdata", list(like = like, spare = as.list(covariates))
  )
  check_coordinates(table)
  if (!is.null(times) && is.null(like[["times"]])) {
    abort_about("times", "is for samplers of space and time.")
  }
  label <- if (is.null(times)) times_label(table) else "`times`"
  own <- if (is.null(times)) table_times(table) else check_times(times)
  along <- "times"
  if (is.null(times) && !is.null(table[["time"]])) {
    column <- table_column(table, table$time)
    abort_rows(which(is.na(column)), paste(label, "is missing in "))
    if (is_product(table)) {
      table <- place_per_site(table)
    } else {
      table <- replace(place_per_row(table), "time", NULL)
      own <- column[index_of(cell_order(table$places), table$places)]
      along <- "when"
    }
  }
  found <- if (all(is.data.frame(newdata), along == "times")) {
    plain_lattice(table$places)
  }
  if (identical(max(found$moved, -1), 0)) {
    table$places <- found$grid
  }
  places <- table$places
  places$variables <- like[["variables"]]
  places$tick <- like[["tick"]]
  if (is.null(own)) {
    places$times <- like[["times"]]
    return(list(table = table, places = places, shown = places))
  }
  places[[along]] <- as_times(place_time_numbers(own, like, label), like$times)
  shown <- replace(places, along[is.null(times)], list(plain_times(own, label)))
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
