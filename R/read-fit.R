# What a fit remembers, and other places in its terms. new_fit_record() says
# what its record holds.

#' The record of a fit
#' @param x Any R object.
#' @noRd
fit_record <- function(x) {
  x <- check_object(x, "object", "cov_fit", "a fit_cov_model()")
  x[["fit"]] %||% abort("damaged", "The fit has lost its estimates.")
}

#' The observations of a fit
#' @param fit Any R object.
#' @param purpose String: what they are needed for, after "it cannot".
#' @noRd
fit_observations <- function(fit, purpose) {
  fit_record(fit)[["observations"]] %||% abort(
    "argument", "This fit was saved by circembed 0.2.0, which did not keep ",
    "its data, so it cannot ", purpose, ". Give it and the data to ",
    "fit_cov_model() again."
  )
}

#' Refuse arguments about data, where the data are those of a fit
#' @param given Named logical vector: which arguments the user gave.
#' @noRd
check_left_out <- function(given) {
  if (any(given)) {
    abort_about(
      names(given)[given][1], "is for other data than the fit's own, which ",
      "are taken as they were fitted. Leave it out, or give the data too."
    )
  }
}

#' What a model's numbers refer to, if it is a fit; or else `NULL`
#' @param model Any R object.
#' @return A list with some `places` that have the geometry, the axes and the
#'   unit of its data; the `units` of their values, or `NULL`; and whether it
#'   has an `estimated_mean`.
#' @noRd
fit_origin <- function(model) {
  if (!inherits(model, "cov_fit")) {
    return(NULL)
  }
  fit <- fit_record(model)
  observations <- fit[["observations"]]
  list(
    places = observations$outline %||% field_places(fit$residuals),
    units = if (!all(is.na(observations$units))) observations$units,
    estimated_mean = nrow(fit$drift) > 0
  )
}

#' The geometry that an object of this package says it has, or `NULL`
#' @param x Any R object.
#' @noRd
stated_geometry <- function(x) {
  if (inherits(x, "random_field")) {
    x <- attr(x, "where")
  }
  if (inherits(x, c("field_grid", "field_points"))) x[["geometry"]]
}

#' Read places, in the geometry and the unit of a fit unless they have their own
#' @param origin `NULL`, or a list from fit_origin().
#' @param x Any R object: the places.
#' @param geometry `NULL`, or a string: the user's.
#' @param read Function of some hints, as for choose_axes(), that reads `x`.
#' @param must_agree Logical: are they to be in one map with the fit's data?
#' @noRd
read_for_fit <- function(origin, x, geometry, read, must_agree = FALSE) {
  places <- origin$places
  hints <- list(
    geometry = geometry %||% stated_geometry(x) %||% places[["geometry"]],
    unit = places[["unit"]], crs = places[["crs"]]
  )
  if (is.null(origin) || !is.null(geometry)) {
    return(read(hints))
  }
  withCallingHandlers(read(hints), circembed_error = function(e) {
    if (!is.null(e[["finding"]])) {
      abort_other_geometry(e$finding, places, must_agree)
    }
  })
}

#' Refuse places that cannot have the geometry of a fit
#' @param finding String: a sentence that says what they are.
#' @param places A `field_points`: the fit's.
#' @inheritParams read_for_fit
#' @noRd
abort_other_geometry <- function(finding, places, must_agree) {
  sphere <- is_sphere(places)
  abort(
    "data", finding, " The fit has another geometry: it was made ",
    if (sphere) {
      "on the sphere, from longitudes and latitudes in degrees."
    } else {
      "in a plane, and its scale is in the unit of its data's coordinates."
    },
    " Give coordinates of the same kind as its data.",
    if (!must_agree) {
      " To take its numbers as they are, give as_cov_model() of the fit."
    }
  )
}

#' The unit of some places' coordinates, or `NULL` if that is not known
#' @param places A `field_grid` or `field_points`.
#' @noRd
place_unit <- function(places) {
  places[["unit"]][1] %||% crs_unit(places[["crs"]])
}

#' How some places differ from those of a fit, or `NULL` if they do not
#' @param fitted,places Objects of class `field_grid` or `field_points`: the
#'   fit's, and the others.
#' @param name String: the argument of the others.
#' @return A list with the `kind` of the error, and a `text`.
#' @noRd
place_mismatch <- function(fitted, places, name) {
  mismatch <- function(kind, what, ours, theirs) {
    list(kind = kind, text = paste0(
      "`", name, "` has another ", what, " than the fit: it is ", theirs,
      ", and the fit's data were ", ours, "."
    ))
  }
  geometry <- function(x) if (is_sphere(x)) "on the sphere" else "in a plane"
  dimension <- function(x) paste0("in ", place_axes(x), "-D")
  if (is_sphere(fitted) != is_sphere(places)) {
    mismatch("data", "geometry", geometry(fitted), geometry(places))
  } else if (place_axes(fitted) != place_axes(places)) {
    mismatch("dimension", "dimension", dimension(fitted), dimension(places))
  } else if (units_differ(fitted, places)) {
    mismatch(
      "data", "unit", paste("in", place_unit(fitted)),
      paste("in", place_unit(places))
    )
  }
}

#' Are two sets of places known to be in different units of length?
#' @param a,b Objects of class `field_grid` or `field_points`.
#' @noRd
units_differ <- function(a, b) {
  marks <- lapply(list(a, b), function(x) x[["unit"]] %||% x[["crs"]])
  if (is_sphere(a) || any(lengths(marks) == 0) ||
    identical(marks[[1]], marks[[2]])) {
    return(FALSE)
  }
  isTRUE(place_unit(a) != place_unit(b))
}

#' Warn of places on which a fit's numbers mean something else
#' @inheritParams read_for_fit
#' @inheritParams place_mismatch
#' @noRd
warn_of_other_places <- function(origin, places, name) {
  mismatch <- if (!is.null(origin)) place_mismatch(origin$places, places, name)
  if (!is.null(mismatch)) {
    warn(
      mismatch$text, " The model's numbers were taken as they are. If that is ",
      "meant, give as_cov_model() of the fit."
    )
  }
}

#' Refuse places that cannot be in one map with a fit's data
#' @inheritParams place_mismatch
#' @noRd
check_fit_places <- function(fitted, places, name) {
  mismatch <- place_mismatch(fitted, places, name)
  if (!is.null(mismatch)) {
    abort(mismatch$kind, mismatch$text, data = list(argument = name))
  }
  check_same_crs(places[["crs"]], fitted, name)
}

#' The columns of a table that have the names of a fit's coordinates
#'
#' A third axis that is named as one, and that the fit's table did not have as a
#' column of values, is among them too, so that the mismatch is found.
#' @param observations `NULL`, or the fit's.
#' @param x Any R object.
#' @return A character vector, or `NULL` if the usual reading is to be taken.
#' @noRd
fit_columns <- function(observations, x) {
  if (is.null(observations) || is_geometry(x) ||
    !(is.data.frame(x) || is.matrix(x))) {
    return(NULL)
  }
  outline <- observations$outline
  labels <- colnames(x)
  wanted <- outline[["columns"]] %||% axis_names[seq_len(place_axes(outline))]
  if (!all(wanted %in% labels)) {
    return(NULL)
  }
  seen <- c(
    wanted, names(observations$tables[[1]]$columns), observations$drift$inputs
  )
  further <- utils::head(setdiff(axis_names, axis_names[seq_along(wanted)]), 1)
  c(wanted, setdiff(intersect(further, labels), seen))
}

#' Read the places at which a fit is to predict
#' @param newdata The user's argument, checked here.
#' @param observations The fit's.
#' @return What read_newdata() does.
#' @noRd
read_fit_newdata <- function(newdata, observations) {
  outline <- observations$outline
  covariates <- unlist(lapply(
    c(list(observations$drift), observations$drift$each), `[[`, "inputs"
  ))
  read <- function(hints) {
    hints$columns <- fit_columns(observations, newdata)
    hints$taker <- "fit_cov_model() "
    tabular <- is.data.frame(newdata) || is.matrix(newdata) ||
      is.numeric(newdata)
    if (is.null(hints$columns) && tabular) {
      # Only the fit's own axes can say which columns are meant.
      hints$like <- outline
      hints$spare <- as.list(covariates)
    }
    read_table(newdata, "newdata", hints)
  }
  table <- read_for_fit(list(places = outline), newdata, NULL, read, TRUE)
  check_fit_places(outline, table$places, "newdata")
  newdata_places(table, is.data.frame(newdata), NULL, outline)
}
