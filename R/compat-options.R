# RandomFields' options are honoured, or only tuned its methods and printing, or
# would change the law.

#' Refuse what RandomFields has and circembed lacks
#' @param what,instead Strings.
#' @noRd
rf_refuse <- function(what, instead) {
  abort(
    "argument", "circembed lacks RandomFields' ", what, ". Use ", instead, "."
  )
}

# The options that are honoured, with their defaults.
rf_honoured <- list(
  seed = NA, spConform = TRUE, Ttriple = NA, gridtolerance = 1e-6,
  force = FALSE, exactness = NA, coord_system = "auto",
  allow_duplicated_locations = FALSE
)

# Those that are accepted, and do nothing.
rf_harmless <- c(
  "printlevel", "cPrintlevel", "verbose", "helpinfo", "pch", "cores", "install",
  "la_mode", "skipchecks", "modus_operandi", "storing", "every", "returncall",
  "expected_number_simu", "stationary_only", "approx_zero", "direct_bestvar",
  "mmin", "strategy", "maxGB", "maxmem", "tolIm", "tolRe", "trials",
  "useprimes", "approx_step", "approx_maxgrid", "diameter", "a", "rawR",
  "max_variab", "max_chol", "max_svd", "use_spam", "solve_method", "pivot",
  "svdtol", "eigen2zero", "locmaxn", "locsplitn", "locsplitfactor", "lines",
  "linessimufactor", "linesimustep", "layers", "fulldim", "reduceddim",
  "center", "points", "sp_lines", "sp_grid", "back_steps", "initial",
  "coordunits", "varunits", "always_open_device", "always_close_device",
  "close_screen", "split_screen", "grPrintlevel", "grDefault", "height", "width"
)

# Those that are refused unless they are `idle`, and what to use instead.
rf_lawful <- list(
  practicalrange = list(idle = FALSE, use = "a smaller `scale`"),
  paired = list(idle = FALSE, use = "the fields and their negatives"),
  loggauss = list(idle = FALSE, use = "exp() of the fields"),
  boxcox = list(idle = c(Inf, 0), use = "a transformation of the fields"),
  dependent = list(idle = FALSE, use = "simulate_cluster()"),
  tol = list(idle = 0, use = "rounded coordinates"),
  vdim_close_together = list(idle = FALSE, use = "aperm() of the result"),
  angleunits = list(idle = "radians", use = "radians"),
  new_coord_system = list(idle = "keep", use = "sf::st_transform()")
)

# The `options` that RFoptions() has set for the session.
rf_state <- list2env(list(options = rf_honoured))

#' The options that are honoured, among some that were given
#' @param given List.
#' @noRd
rf_settings <- function(given) {
  if (length(given) == 0) {
    return(given)
  }
  known <- c(names(rf_honoured), rf_harmless, names(rf_lawful))
  # They may be cut short, or follow the name of their group.
  labels <- sub("^[[:alpha:]]+[.]", "", list_names(given))
  labels[startsWith(labels, "warn_")] <- "verbose"
  names <- known[pmatch(labels, known, duplicates.ok = TRUE)]
  for (i in seq_along(given)) {
    lawful <- rf_lawful[[match(names[i], names(rf_lawful))]]
    changed <- !is.null(lawful) && !all(given[[i]] %in% lawful$idle)
    if (is.na(names[i]) || changed) {
      rf_refuse(
        paste0("option `", labels[i], "` = ", describe(given[[i]])),
        lawful$use %||% "those that ?RFsimulate lists"
      )
    }
  }
  given <- stats::setNames(given, names)
  if (!all(given[["coord_system"]] %in% c("auto", "cartesian")) ||
    any(grepl("^lon", given[["coordunits"]]))) {
    rf_refuse("earth coordinates", "field_sampler(geometry = \"sphere\")")
  }
  given[names %in% names(rf_honoured)]
}

#' The options of one call
#' @param ... Lists, from rf_settings(). Later ones win.
#' @noRd
rf_options <- function(...) {
  given <- c(...)
  options <- rf_state$options
  options[names(given)] <- given
  options
}

#' @rdname RFsimulate
#' @export
RFoptions <- function(..., LIST = NULL) { # nolint: object_name_linter.
  if (!is.null(LIST) && !is.list(LIST)) {
    abort_argument("LIST", "what RFoptions() returned", LIST)
  }
  given <- c(list(...), do.call(c, unname(as.list(LIST))))
  options <- rf_options(rf_settings(given))
  if (length(given) == 0) {
    basic <- names(options) == "seed"
    return(list(basic = options[basic], general = options[!basic]))
  }
  rf_state$options <- options
  invisible()
}
