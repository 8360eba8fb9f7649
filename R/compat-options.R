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

# The options that are known, in RandomFields' groups and with its defaults.
rf_option_groups <- list(
  basic = list(
    printlevel = 1, cPrintlevel = 1, seed = NA, cores = 1, skipchecks = FALSE,
    verbose = FALSE, helpinfo = TRUE
  ),
  installNrun = list(la_mode = "intern", install = "ask"),
  solve = list(
    use_spam = FALSE, svdtol = 0, eigen2zero = 1e-10, solve_method = NA,
    max_chol = 12000, max_svd = 6555, pivot = "auto"
  ),
  general = list(
    modus_operandi = "normal", storing = FALSE, every = 0, gridtolerance = 1e-6,
    pch = ".", practicalrange = FALSE, spConform = TRUE, exactness = NA,
    allowdistanceZero = FALSE, na_rm_lines = FALSE, vdim_close_together = FALSE,
    expected_number_simu = 1, Ttriple = NA, returncall = FALSE
  ),
  gauss = list(
    paired = FALSE, stationary_only = NA, approx_zero = 0.05,
    direct_bestvar = 1200, loggauss = FALSE, boxcox = c(Inf, 0)
  ),
  krige = list(
    locmaxn = 8000, locsplitn = c(200, 1000, 5000), locsplitfactor = 2
  ),
  circulant = list(
    force = FALSE, mmin = 0, strategy = 0, maxGB = 1, maxmem = 2^31 - 1,
    tolIm = 1e-3, tolRe = -1e-7, trials = 3, useprimes = TRUE,
    dependent = FALSE, approx_step = NA, approx_maxgrid = 2^24
  ),
  direct = list(max_variab = 12000),
  nugget = list(tol = 0),
  sequ = list(back_steps = 10, initial = -10),
  spectral = list(sp_lines = 2500, sp_grid = TRUE),
  tbm = list(
    reduceddim = -2, fulldim = 3, center = NA, points = 0,
    lines = c(1, 60, 500), linessimufactor = 2, linesimustep = 0, layers = NA,
    grid = TRUE
  ),
  graphics = list(
    close_screen = TRUE, grPrintlevel = 1, height = 6, width = NA,
    always_open_device = TRUE, always_close_device = NA, split_screen = TRUE,
    grDefault = FALSE
  ),
  internal = list(allow_duplicated_locations = FALSE),
  coords = list(
    coord_system = "auto", coordunits = "", varunits = "",
    varnames = character(), coordnames = character(),
    new_coord_system = "keep", angleunits = "radians"
  )
)
rf_defaults <- do.call(c, unname(rf_option_groups))

# The options that are honoured.
rf_honoured <- c(
  "seed", "spConform", "Ttriple", "gridtolerance", "force", "exactness",
  "coord_system", "allow_duplicated_locations", "boxcox"
)

# Those that are refused unless they have their default, and what to use.
rf_lawful <- c(
  practicalrange = "a smaller `scale`",
  paired = "the fields and their negatives", loggauss = "boxcox = c(0, 0)",
  dependent = "simulate_cluster()", tol = "rounded coordinates",
  vdim_close_together = "aperm() of the result", angleunits = "radians",
  new_coord_system = "sf::st_transform()", allowdistanceZero = "`err.model`",
  na_rm_lines = "na.omit() of the data", varnames = "`given` and `data`",
  coordnames = "`given` and `data`"
)

# Those that are accepted and forgotten, like all that start with "warn_": the
# arguments of RPcutoff() and RPintrinsic(), and a warning's older name.
rf_forgotten <- c("diameter", "a", "rawR", "newAniso")

# All that are accepted, and do nothing.
rf_harmless <- c(
  setdiff(names(rf_defaults), c(rf_honoured, names(rf_lawful))), rf_forgotten
)

# The `options` that RFoptions() has set for the session.
rf_state <- list2env(list(options = rf_defaults))

#' Some options that were given, checked and under their full names
#' @param given List.
#' @noRd
rf_settings <- function(given) {
  labels <- list_names(given)
  settings <- list()
  for (i in seq_along(given)) {
    name <- rf_option_name(labels[i])
    rf_check_option(name, labels[i], given[[i]])
    if (name %in% names(rf_defaults)) {
      settings[name] <- given[i]
    }
  }
  settings
}

#' The full name of an option, or `NA`
#' @param label String: the name, which may be cut short, and may follow the
#'   name of its group and a dot.
#' @noRd
rf_option_name <- function(label) {
  short <- sub("^[[:alpha:]]+[.]", "", label)
  known <- c(names(rf_defaults), rf_forgotten)
  if (short %in% known || startsWith(short, "warn_")) {
    return(short)
  }
  if (short != label) {
    group <- pmatch(sub("[.].*", "", label), names(rf_option_groups))
    known <- as.character(names(rf_option_groups[[group]]))
  }
  known[pmatch(short, known)]
}

#' Refuse an option that is unknown, or a value that would not be honoured
#' @param name String, or `NA`: from rf_option_name().
#' @param label String: as the user wrote it.
#' @param value Any R object.
#' @noRd
rf_check_option <- function(name, label, value) {
  refuse <- function(instead) {
    rf_refuse(paste0("option `", label, "` = ", describe(value)), instead)
  }
  if (is.na(name)) {
    refuse("those that ?RFsimulate lists")
  }
  is_among <- function(allowed) {
    is.null(value) || (is.atomic(value) && all(value %in% allowed))
  }
  if (name %in% names(rf_lawful) && !is_among(rf_defaults[[name]])) {
    refuse(rf_lawful[[name]])
  }
  on_earth <- switch(name,
    coord_system = !is_among(c("auto", "cartesian")),
    coordunits = is.character(value) && any(grepl("^lon", value)),
    FALSE
  )
  if (on_earth) {
    rf_refuse("earth coordinates", "field_sampler(geometry = \"sphere\")")
  }
  if (name %in% rf_honoured) {
    rf_check_honoured(name, value)
  }
}

#' Check the value of an option that is honoured
#' @inheritParams rf_check_option
#' @noRd
rf_check_honoured <- function(name, value) {
  is_single <- is.atomic(value) && length(value) == 1
  switch(name,
    boxcox = rf_boxcox(value),
    gridtolerance = check_number(value, name, 0),
    coord_system = check_choice(value, name, c("auto", "cartesian")),
    seed = if (!is.null(value) && !(is_single && is.na(value))) {
      check_number(value, name, -.Machine$integer.max, .Machine$integer.max)
    },
    if (!is_single || !value %in% c(0, 1, NA, TRUE, FALSE)) {
      abort_argument(name, "TRUE or FALSE", value)
    }
  )
}

#' The `lambda` and `shift` of a Box-Cox transformation, or `NULL` for none
#' @param value `NULL`, or the option `boxcox`, checked here. It has a pair for
#'   each variable, and a `lambda` of `Inf` means none.
#' @noRd
rf_boxcox <- function(value) {
  if (is.null(value)) {
    return(NULL)
  }
  is_pairs <- is.numeric(value) && length(value) > 0 && !anyNA(value)
  if (is_pairs && all(value[c(TRUE, FALSE)] == Inf)) {
    return(NULL)
  }
  value <- check_number(value, "boxcox", lengths = 1:2)
  list(lambda = value[1], shift = if (length(value) == 2) value[2] else 0)
}

#' The options of one call
#' @param ... Lists, from rf_settings(). Later ones win.
#' @noRd
rf_options <- function(...) {
  given <- c(...)
  options <- rf_state$options
  options[names(given)] <- given
  # RandomFields takes 0 and 1 for FALSE and TRUE.
  flags <- c(
    "spConform", "Ttriple", "force", "exactness", "allow_duplicated_locations"
  )
  options[flags] <- lapply(options[flags], as.logical)
  options
}

# Options that programs also read from the group `general`.
rf_also_general <- c("force", "coord_system", "allow_duplicated_locations")

#' Those of some options that differ from the session's. So an option that is in
#' two groups may be changed in either.
#' @param given List, or `NULL`.
#' @noRd
changed_options <- function(given) {
  given <- as.list(given)
  same <- vapply(seq_along(given), function(i) {
    identical(given[[i]], rf_state$options[[list_names(given)[i]]])
  }, NA)
  given[!same]
}

#' @rdname RFsimulate
#' @export
RFoptions <- function(..., LIST = NULL) { # nolint: object_name_linter.
  if (!is.null(LIST) && !is.list(LIST)) {
    abort_argument("LIST", "what RFoptions() returned", LIST)
  }
  listed <- rf_settings(changed_options(do.call(c, unname(as.list(LIST)))))
  options <- rf_options(rf_settings(list(...)), listed)
  if (...length() == 0 && length(LIST) == 0) {
    groups <- lapply(rf_option_groups, function(group) options[names(group)])
    groups$general[rf_also_general] <- options[rf_also_general]
    return(groups)
  }
  rf_state$options <- options
  invisible()
}
