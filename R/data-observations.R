# Observations are what was measured. They are read once, with no sampler at
# hand, and fits, checks, maps and variograms all start from them.

#' Observations
#' @param coords Double matrix with a row per datum: its place, and then its
#'   time or the number of its variable, from 0.
#' @param values,error_variance Double vectors.
#' @param drift A drift; see data-drift.R.
#' @param design Double matrix: the drift's columns at the data.
#' @param rows Integer vector: each datum's row in the user's table, or `NA` if
#'   it came with an earlier table.
#' @param sample Integer vector, never 0: a number that the data of one row
#'   share, and no others.
#' @param units Character vector: the unit of each variable's values, or `NA`.
#' @param converted Logical: were any coordinates converted to other units or
#'   longitudes? They may then be off by rounding.
#' @param known_mean Double vector: the mean that came with the data, one for
#'   all or one per variable.
#' @param tables `NULL`, or a list: the `columns` of each of the user's tables,
#'   and their `count` of rows.
#' @param table `NULL`, or an integer vector: which of those each datum is from.
#' @param outline `NULL` for data that were read for a sampler. Or a
#'   `field_points`, from data_outline().
#' @param formula `NULL`, or the one formula of data that have an outline.
#' @noRd
new_observations <- function(coords, values, error_variance, drift, design,
                             rows, sample, units, converted, known_mean = 0,
                             tables = NULL, table = NULL, outline = NULL,
                             formula = NULL) {
  mget(names(formals(new_observations)))
}

#' The user's arguments about data
#' @param coords,values,error_variance,columns As for condition_on(), and not
#'   yet checked. `values` is `NULL` if it was left out.
#' @param kriging `NULL` if the user left it out, or a string.
#' @param usual_kriging String: what is taken where neither that nor a formula
#'   says.
#' @param name String: what the user's call has in place of `coords`.
#' @return A list of those. gstat_arguments() adds the `means` that are known,
#'   and read_alone() says that the data came `alone`.
#' @noRd
data_arguments <- function(coords, values, error_variance = 0, columns = NULL,
                           kriging = NULL, usual_kriging = "ordinary",
                           name = "coords") {
  list(
    coords = check_given(coords, name), values = values,
    error_variance = error_variance, columns = columns, kriging = kriging,
    usual_kriging = usual_kriging, name = name
  )
}

#' Read observations
#' @param asked List, from data_arguments(), with no gstat object left in it.
#' @param like A `field_grid` or `field_points`, whose axes, geometry, variables
#'   and kind of time the data are to have.
#' @param intrinsic Logical: has the field no level of its own?
#' @param units `NULL`, or a character vector: the units to convert values to.
#' @param earlier `NULL`, or observations that these are to follow. They keep
#'   their drift.
#' @noRd
read_observations <- function(asked, like, intrinsic, units = NULL,
                              earlier = NULL) {
  entries <- data_entries(asked, like)
  variables <- like[["variables"]]
  units <- earlier[["units"]] %||% units %||% NA_character_
  converters <- lapply(
    rep_len(units, max(1, length(variables))), unit_converter
  )
  hints <- entry_hints(entries, asked$columns)
  hints$name <- asked$name
  hints$of_data <- TRUE
  hints$taker <- if (isTRUE(asked[["alone"]])) ""
  readings <- without_repeats(lapply(seq_along(entries), function(k) {
    read_entry(entries, k, like, hints, converters, earlier$drift)
  }))
  data <- bind_readings(readings)
  report_missing(data, is.null(variables))
  formulas <- lapply(entries, function(entry) {
    if (inherits(entry$values, "formula")) entry$values
  })
  trend <- if (is.null(variables)) {
    data$variables <- bind_variables(readings, formulas)
    read_drift(data, Find(length, formulas), asked, intrinsic, earlier$drift)
  } else {
    read_variable_drifts(readings, formulas, asked, variables, earlier$drift)
  }
  known_mean <- asked[["means"]][variables %||% 1] %||% 0
  observations <- new_observations(
    data$coords, data$values, data$error_variance, trend$drift, trend$design,
    rows = data$rows, sample = as.integer(data$rows),
    units = vapply(converters, function(converter) converter$unit(), ""),
    converted = any(data$converted),
    known_mean = unname(ifelse(is.na(known_mean), 0, known_mean)),
    tables = lapply(readings, `[[`, "table"),
    table = rep(seq_along(readings), lengths(lapply(readings, `[[`, "rows")))
  )
  rounded <- !is.null(like[["rounding"]])
  if (rounded || observations$converted || isTRUE(earlier$converted)) {
    observations$coords <- snapped_points(data$coords, like, earlier$coords)
  }
  if (is.null(earlier)) observations else appended(earlier, observations)
}

#' What read_data() returns for one entry, or `NULL` if that has no data
#' @param entries List, from data_entries().
#' @param k Integer: which of them.
#' @param hints List, from entry_hints().
#' @param converters List: a unit_converter() for each variable.
#' @param drift `NULL`, or the drift of earlier data.
#' @inheritParams read_observations
#' @noRd
read_entry <- function(entries, k, like, hints, converters, drift) {
  if (is.null(entries[[k]])) {
    return(NULL)
  }
  hints$like <- if (length(entries) > 1) one_component(like, k) else like
  hints$like$variables <- NULL
  if (is.null(like[["variables"]])) {
    return(read_data(entries[[k]], hints, converters[[1]], drift))
  }
  reading <- read_data(entries[[k]], hints, converters[[k]], drift$each[[k]])
  reading$coords <- cbind(reading$coords, rep(k - 1, length(reading$values)))
  reading
}

#' The data of some entries, one after another
#' @param readings List of lists from read_data(), or of `NULL`.
#' @noRd
bind_readings <- function(readings) {
  if (length(readings) == 1) {
    return(readings[[1]])
  }
  joined <- function(name, join = c) do.call(join, lapply(readings, `[[`, name))
  list(
    coords = joined("coords", rbind), values = joined("values"),
    error_variance = joined("error_variance"), rows = joined("rows"),
    dropped = joined("dropped"), lacking = joined("lacking"),
    converted = joined("converted")
  )
}

#' The variables of the one formula that the entries of some times share
#' @inheritParams bind_readings
#' @param formulas List: the formula of each entry, or `NULL`.
#' @noRd
bind_variables <- function(readings, formulas) {
  read <- lengths(readings) > 0
  if (length(unique(lapply(formulas[read], `[[`, 3))) > 1) {
    abort("argument", "The formulas of all times must have the same drift.")
  }
  Reduce(x = lapply(readings[read], `[[`, "variables"), function(all, more) {
    all$values <- Map(c, all$values, more$values[names(all$values)])
    all
  })
}

#' Refuse data that are all missing, and say how many rows were
#' @param data List, from bind_readings().
#' @param single Logical: is there one variable? Of several, some are often not
#'   measured.
#' @noRd
report_missing <- function(data, single) {
  covariates <- paste0(
    "`", unique(names(data$lacking)), "`", collapse = " or "
  )
  lacking <- sort(unique(unlist(data$lacking)))
  if (length(data$values) == 0) {
    abort("data", if (length(lacking) > 0) {
      paste("The drift's", covariates, "is NA wherever there is a value.")
    } else {
      "`values` is NA in every row or cell."
    })
  }
  counted <- function(count) paste(count, if (count == 1) "row" else "rows")
  reasons <- c(
    if (single && sum(data$dropped) > 0) {
      paste(counted(sum(data$dropped)), "whose value is NA")
    },
    if (length(lacking) > 0) {
      paste0(
        counted(length(lacking)), " whose ", covariates, " is NA (",
        format_rows(lacking), ")"
      )
    }
  )
  if (length(reasons) > 0) {
    inform(
      "Dropped ", paste(reasons, collapse = " and "), ", and kept ",
      length(data$values), "."
    )
  }
}

#' Earlier observations, followed by more
#' @param earlier,more Observations with the same drift.
#' @noRd
appended <- function(earlier, more) {
  new_observations(
    coords = rbind(earlier$coords, more$coords),
    values = c(earlier$values, more$values),
    error_variance = c(earlier$error_variance, more$error_variance),
    drift = more$drift, design = rbind(earlier$design, more$design),
    rows = c(rep(NA, length(earlier$values)), more$rows),
    sample = c(earlier$sample, max(earlier$sample, 0L) + more$sample),
    units = more$units, converted = earlier$converted || more$converted
  )
}

#' The number of each datum's variable, from 1
#' @param coords Double matrix: coordinates, or a kernel's points.
#' @param places A `field_grid` or `field_points`.
#' @noRd
variable_numbers <- function(coords, places) {
  if (is.null(places[["variables"]])) {
    return(rep(1, nrow(coords)))
  }
  coords[, ncol(coords)] + 1
}
