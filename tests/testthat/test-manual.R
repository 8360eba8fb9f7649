# The code that a reader sees must run when it is pasted into a new session.

# The package's sources, from its tests or from those of R CMD check.
sources <- Find(
  function(folder) file.exists(file.path(folder, "vignettes", "circembed.Rmd")),
  c(test_path("..", ".."), test_path("..", "..", "00_pkg_src", "circembed"))
)

# The lines of a page's blocks of R code, less those that it hides.
visible_code <- function(lines) {
  fence <- startsWith(lines, "```")
  header <- c("", lines[fence])[cumsum(fence) + 1]
  hidden <- grepl("(echo|include) *= *FALSE|figure *= *TRUE", header)
  lines[!fence & grepl("^```\\{?r\\b", header) & !hidden]
}

# Building the vignettes runs their code at its full size, so here the longest
# loops are cut short.
shortened <- c(
  "method_optimal <- function(...) {",
  "  replace(circembed::method_optimal(...), 'max_iterations', 3)",
  "}",
  "field_summary <- function(sampler, nsim, ...) {",
  "  circembed::field_summary(sampler, min(nsim, 4), ...)",
  "}"
)

# What R says when it stops at some code, or NULL.
pasted <- function(code) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  writeLines(c("options(warn = 2)", "grDevices::pdf(NULL)", code), script)
  said <- rscript(script, timeout = 900)
  if (!is.null(attr(said, "status"))) utils::tail(said)
}

test_that("code that needs a hidden block is caught", {
  skip_unless_installed()
  page <- c(
    "```{r, include = FALSE}", "panels <- identity", "```", "Some text.",
    "```sh", "make", "```", "```{r shown, fig.height = 3}", "panels(1)", "```"
  )
  expect_equal(visible_code(page), "panels(1)")
  expect_match(toString(pasted(visible_code(page))), "panels")
})

test_that("every figure of the vignettes has a caption", {
  skip_if(is.null(sources), "the sources are not beside the tests")
  pages <- dir(file.path(sources, "vignettes"), "Rmd$", full.names = TRUE)
  lines <- unlist(lapply(pages, readLines))
  expect_match(grep("^```.*fig.height", lines, value = TRUE), "fig.cap")
})

pages <- c("README.md", file.path("vignettes", dir(
  file.path(sources, "vignettes"), "Rmd$"
)))
for (page in pages) {
  test_that(paste("the visible code of", page, "runs"), {
    skip_on_cran()
    skip_unless_installed()
    skip_if(is.null(sources), "the sources are not beside the tests")
    code <- visible_code(
      readLines(file.path(sources, page), encoding = "UTF-8")
    )
    named <- '[[:alnum:].]+(?=::)|(?<=package = ")[[:alnum:].]+'
    need(unlist(regmatches(code, gregexpr(named, code, perl = TRUE))))
    expect_gt(length(code), 0)
    expect_null(pasted(c(shortened, code)))
  })
}
