# How people name their coordinates.

# What may stand around a name, as in "utm_x", "Easting (m)" or "POINT_Y".
name_trimmings <- "(_|utm|coord(inate)?s?|point|pos|loc|grid|proj|gps|k?m|ft)*"

#' A pattern for some names with any trimmings
#' @param names String: alternatives, separated by "|".
#' @noRd
trimmed <- function(names) {
  paste0("^", name_trimmings, "(", names, ")", name_trimmings, "$")
}

# Per kind of name, the patterns of the x, y and z axes, in lower snake case.
axis_spellings <- list(
  letter = c("^x$", "^y$", "^z$"),
  word = trimmed(c(
    "x|east(ing)?s?|rechtswert|coords_x1",
    "y|north(ing)?s?|hochwert|coords_x2", "z|depth|coords_x3"
  )),
  # These count only as a pair: by itself, `n` is a count.
  initial = c(trimmed(c("e", "n")), NA),
  degree = c(
    "longitud|(^|_)(lon|long|lng)(_|$|[0-9])", "latitud|(^|_)lat(_|$|[0-9])", NA
  ),
  # These are as often a covariate as an axis.
  covariate = c(NA, NA, trimmed("elev(ation)?|alt(itude)?|height|level|layer"))
)

# The kinds of name that make a pair of x and y, in order of preference.
pairing_kinds <- list(
  "letter", "word", c("letter", "word"), "initial", "degree"
)

# These leave no doubt that the coordinates are degrees.
geographic_names <- c("lon", "long", "lng", "longitude", "lat", "latitude")

#' The `axis` that each name stands for, or `NA`, and its `kind` of spelling
#' @param labels Character vector.
#' @noRd
name_roles <- function(labels) {
  axis <- rep(NA_integer_, length(labels))
  kind <- character(length(labels))
  if (!any(nzchar(labels))) {
    return(list(axis = axis, kind = kind))
  }
  # A file read in the wrong encoding must not stop the search.
  snake <- iconv(labels, "", "ASCII", sub = "_")
  snake <- tolower(gsub("([a-z])([A-Z])", "\\1_\\2", snake))
  snake <- gsub("^_|_$", "", gsub("[^a-z0-9]+", "_", snake))
  for (name in names(axis_spellings)) {
    for (a in which(!is.na(axis_spellings[[name]]))) {
      pattern <- axis_spellings[[name]][a]
      matches <- is.na(axis) & grepl(pattern, snake, perl = TRUE)
      axis[matches] <- a
      kind[matches] <- name
    }
  }
  # Beside "x", "X" is the row names that write.csv() wrote.
  capital <- kind == "letter" & !labels %in% axis_names
  kind[capital & axis_names[axis] %in% labels] <- "shadowed"
  list(axis = axis, kind = kind)
}

#' The first of some columns that is named as an axis, or `NA`
#' @param roles List, from name_roles().
#' @param axis 1, 2 or 3.
#' @param kinds Character vector, in order of preference.
#' @param among Integer vector.
#' @noRd
column_of_axis <- function(roles, axis, kinds, among = seq_along(roles$axis)) {
  named <- among[roles$axis[among] %in% axis & roles$kind[among] %in% kinds]
  if (length(named) == 0) {
    return(NA_integer_)
  }
  named[which.min(match(roles$kind[named], kinds))]
}

#' The columns that are named as x and y, or `NULL`
#' @param roles List, from name_roles().
#' @param among Integer vector.
#' @noRd
named_pair <- function(roles, among = seq_along(roles$axis)) {
  for (kinds in pairing_kinds) {
    pair <- c(
      column_of_axis(roles, 1, kinds, among),
      column_of_axis(roles, 2, kinds, among)
    )
    if (!anyNA(pair)) {
      return(pair)
    }
  }
  NULL
}

#' Do some names say only "first, second, third"?
#'
#' So do `V1, V2`, `xs, ys`, `u, v`, and no names at all.
#' @param labels Character vector.
#' @noRd
names_are_ordinal <- function(labels) {
  count <- length(labels)
  labels <- tolower(labels)
  if (count == 1 || !all(nzchar(labels))) {
    return(TRUE)
  }
  adjacent_letters <- count == 2 && isTRUE(diff(match(labels, letters)) == 1)
  differ_by_marks(labels, "1$", c("1", "2", "3")) ||
    differ_by_marks(labels, "x", axis_names) || adjacent_letters
}

#' Is each name the first one, with the next of some marks in place of its own?
#' @param labels Character vector.
#' @param pattern String: a regular expression for the mark of the first name.
#' @param marks Character vector.
#' @noRd
differ_by_marks <- function(labels, pattern, marks) {
  if (!grepl(pattern, labels[1])) {
    return(FALSE)
  }
  expected <- vapply(marks[seq_along(labels)], function(mark) {
    sub(pattern, mark, labels[1])
  }, "")
  all(labels == expected)
}

#' So many columns that are named as axes, or `NULL`
#' @param roles List, from name_roles().
#' @param axes 1, 2 or 3.
#' @param among Integer vector.
#' @noRd
spelled_axes <- function(roles, axes, among) {
  index <- if (axes == 1) {
    column_of_axis(roles, 1, c("letter", "word"), among)
  } else {
    named_pair(roles, among) %||% NA
  }
  if (axes == 3) {
    others <- setdiff(among, index)
    kinds <- c("letter", "word", "covariate")
    index[3] <- if (length(others) == 1) {
      others
    } else {
      column_of_axis(roles, 3, kinds, others)
    }
  }
  if (!anyNA(index)) index
}
