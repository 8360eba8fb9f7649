# Columns of text, which may be categories, or numbers that a few cells spoilt.

# Text with more distinct numbers than this is rarely a set of classes.
most_numbered_classes <- 10

#' What the cells of a column of text are like
#' @param x Character vector or factor.
#' @return A list with the `count` of distinct cells that are not empty, and
#'   some logicals: whether they are `mostly_numbers`; whether those are
#'   `clean`, have `decimals`, or are `many`; and whether they `seldom_repeat`.
#' @noRd
text_profile <- function(x) {
  text <- setdiff(cell_text(unique(x)), empty_cells)
  numbers <- text[looks_like_number(text)]
  list(
    count = length(text),
    mostly_numbers = length(numbers) > 0 && 2 * length(numbers) >= length(text),
    clean = !anyNA(cell_numbers(text)),
    decimals = any(grepl("[.,][0-9]", numbers)),
    many = length(numbers) > most_numbered_classes,
    seldom_repeat = 2 * length(text) > sum(!is.na(x))
  )
}

#' Are some cells plainly measurements, and no classes that have numbers?
#' @param profile List, from text_profile().
#' @noRd
are_measurements <- function(profile) {
  profile$mostly_numbers &&
    (profile$seldom_repeat || (profile$many && profile$decimals))
}

#' May some cells be measurements?
#' @inheritParams are_measurements
#' @noRd
may_be_measurements <- function(profile) {
  spoilt <- profile$many && !profile$clean
  profile$mostly_numbers &&
    (profile$seldom_repeat || profile$decimals || spoilt)
}

#' A converter for measured values, which are no categories
#' @param convert A converter; see read-numbers.R.
#' @noRd
measurement_converter <- function(convert) {
  function(x, label) {
    if (is.logical(x) && !all(is.na(x))) {
      inform(label, " is logical, and was taken as 0 and 1.")
    }
    if (is_text(x) && holds_categories(x)) {
      level <- setdiff(cell_text(unique(x)), empty_cells)[1]
      abort(
        "data", label, " holds categories, such as ", describe(level),
        ", and not measurements. For the probability of one, take its ",
        "indicator, as in I(v == ", describe(level), ") ~ 1.",
        if (text_profile(x)$clean) {
          " If they are numbers, convert it with as.numeric(as.character(v))."
        }
      )
    }
    convert(x, label)
  }
}

#' Is a column of text a set of categories? Numbers are, if a factor has a few
#' whole ones as its labels, or if they are the classes of a raster.
#' @param x Character vector or factor.
#' @noRd
holds_categories <- function(x) {
  profile <- text_profile(x)
  if (profile$count == 0) {
    return(FALSE)
  }
  if (!is.null(attr(x, "codes"))) {
    return(TRUE)
  }
  if (profile$seldom_repeat) {
    return(FALSE)
  }
  numbered <- is.factor(x) && profile$clean && !profile$decimals
  numbered || !profile$mostly_numbers
}

# These combine terms, or take text without an error and give nonsense.
plain_operators <- c(
  "+", "-", "*", "/", ":", "^", "(", "%in%", "I", "<", ">", "<=", ">="
)

#' The names that a side of a formula uses as they are, and not through a
#' function such as factor() that may mean to have text
#' @param code A call, a name or a constant.
#' @noRd
plain_names <- function(code) {
  if (is.name(code)) {
    as.character(code)
  } else if (is.call(code) && deparse1(code[[1]]) %in% plain_operators) {
    unique(unlist(lapply(as.list(code)[-1], plain_names)))
  }
}

#' Refuse a covariate of text that is plainly numbers, and warn of one that may
#' be, or whose categories may be slips
#' @param x Character vector or factor, with a cell for each row of the data.
#' @param name String: its name in the formula.
#' @param data List, from data_rows().
#' @param kept Integer vector: the rows that are data.
#' @noRd
check_text_covariate <- function(x, name, data, kept) {
  label <- variable_label(name, data$table)
  profile <- text_profile(x[kept])
  confirm <- paste0(" If it holds categories, write factor(", name, ").")
  if (are_measurements(profile) && !profile$clean) {
    text_numbers(replace(x, -kept, NA), label, confirm)
  }
  # Nothing but a user's wish makes a factor of clean numbers.
  wished <- is.factor(x) && profile$clean
  if (!wished && may_be_measurements(profile)) {
    odd <- which(is.na(cell_numbers(cell_text(x[kept]))))
    warn_of_doubt(
      "text", label, " holds numbers as text, and was taken as ", profile$count,
      " categories. For numbers, ", if (length(odd) > 0) {
        paste0(
          "mend cells such as ", describe(cell_text(x[kept[odd[1]]])), " ",
          in_rows(data, kept)(odd), ", and "
        )
      }, "convert it with as.numeric(as.character(v)).", confirm
    )
  } else {
    warn_of_slips(x[kept], label, in_rows(data, kept))
  }
}

#' Warn of categories that are blank, or differ from another only by spaces,
#' capitals or markup such as a full stop
#' @param x Character vector or factor.
#' @param label String: what to call it.
#' @param where Function, from in_rows().
#' @noRd
warn_of_slips <- function(x, label, where) {
  x <- as.character(x)
  levels <- unique(x)
  levels <- levels[order(-tabulate(match(x, levels)))]
  trimmed <- cell_text(levels)
  markup <- "</?[a-z]+>|\033\\[[0-9;]*m|^[*_]+|[*_.]+$|[[:space:]]"
  plain <- gsub(markup, "", trimmed)
  if (l10n_info()[["UTF-8"]]) {
    wide_letters <- "\uff21-\uff3a\uff41-\uff5a"
    plain <- chartr(wide_letters, "A-Za-z", plain)
  }
  # Single letters are often codes in which the capitals count.
  plain <- ifelse(nchar(plain) > 2, tolower(plain), plain)
  slips <- levels[trimmed %in% c(NA, "") | duplicated(plain)]
  if (length(slips) > 0) {
    warn_of_doubt(
      "text", label, " has ", describe(utils::head(slips, 4)), " ",
      where(which(x %in% slips)), ", which is blank or differs from another ",
      "category only by spaces, capitals or marks. It was taken as a category ",
      "of its own. Spell each in one way, and set blank cells to NA."
    )
  }
}

#' Refuse numbers as text, which a formula has failed on
#' @param x Any R object: one of its variables.
#' @param label String: what to call it.
#' @noRd
check_failed_text <- function(x, label) {
  if (is_text(x) && may_be_measurements(text_profile(x))) {
    text_numbers(x, label)
    abort(
      "data", label, " holds numbers as text. Convert it with ",
      "as.numeric(as.character(v))."
    )
  }
}
