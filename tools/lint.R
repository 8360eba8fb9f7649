# Lints all R code, and checks that man/ and NAMESPACE are up to date.

library(circembed)
# Since lintr 3.1 the defaults align a condition's later lines with its bracket,
# where this code indents them by two. `.lintr` leaves that out too.
linters <- lintr::linters_with_defaults()
linters$indentation_linter <- NULL
lints <- c(
  lintr::lint_dir("R", linters = linters),
  # Elsewhere, files share helpers in ways that the usage linter cannot follow.
  unlist(recursive = FALSE, lapply(
    c("tests", "inst", "tools", "vignettes"), lintr::lint_dir,
    pattern = "\\.R(md)?$",
    linters = linters[names(linters) != "object_usage_linter"]
  ))
)
invisible(lapply(lints, print))

generated <- function(root) {
  files <- c("NAMESPACE", file.path("man", dir(file.path(root, "man"), "Rd$")))
  lapply(stats::setNames(file.path(root, files), files), readLines)
}
stale <- FALSE
# Other versions of roxygen2 lay the same text out differently.
if (packageVersion("roxygen2") == read.dcf("DESCRIPTION", "RoxygenNote")[1]) {
  copy <- tempfile()
  dir.create(copy)
  file.copy(c("DESCRIPTION", "R"), copy, recursive = TRUE)
  suppressMessages(roxygen2::roxygenise(copy, load_code = "source"))
  stale <- !identical(generated(copy), generated("."))
}
cat(
  "R:", length(lints), "lints", if (stale) "and stale pages: run make docs",
  "\n"
)
quit(status = length(lints) > 0 || stale)
