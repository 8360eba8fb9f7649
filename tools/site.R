# Builds the website in out/site, with the package that is installed.

# The package is in no registry, so there is nothing to look up.
options(pkgdown.internet = FALSE)

# pkgdown makes pages only of the Markdown files beside the README. So it gets a
# copy with those of docs/ there, and with links to the pages they become.
copy <- tempfile()
dir.create(copy)
folders <- c("DESCRIPTION", "NAMESPACE", "_pkgdown.yml", "man", "vignettes")
stopifnot(file.copy(folders, copy, recursive = TRUE))
for (page in c("README.md", dir("docs", "md$", full.names = TRUE))) {
  lines <- readLines(page, encoding = "UTF-8")
  lines <- gsub(
    "\\((\\.\\./)?vignettes/([a-z-]+)\\.Rmd\\)", "(articles/\\2.html)", lines
  )
  lines <- gsub("\\(docs/([a-z-]+)\\.md\\)", "(\\1.html)", lines)
  writeLines(lines, file.path(copy, basename(page)))
}
pkgdown::build_site(
  copy, override = list(destination = file.path(getwd(), "out", "site")),
  install = FALSE, new_process = FALSE, preview = FALSE
)
