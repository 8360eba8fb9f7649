options(cli.progress_show_after = Inf)

look_inside <- function(model, grid, method) {
  summary(circulant_embedding(model, grid, method))
}

expect_refused <- function(code, kind, pattern = NULL) {
  error <- testthat::expect_error(
    code, pattern,
    class = paste0("circembed_error_", kind)
  )
  testthat::expect_s3_class(error, "circembed_error")
  invisible(error)
}

with_options <- function(settings, code) {
  saved <- options(settings)
  on.exit(options(saved))
  code
}

# Other processes load the installed package, so it must be the one under test.
skip_unless_installed <- function() {
  path <- getNamespaceInfo("circembed", "path")
  testthat::skip_if_not(dir.exists(file.path(path, "Meta")), "not installed")
}

# What Rscript says, with any "status". On Windows, system2() cannot set `env`.
rscript <- function(arguments, env = character(), timeout = 120) {
  env <- c(R_TESTS = "", env)
  before <- Sys.getenv(names(env), NA, names = TRUE)
  on.exit({
    Sys.unsetenv(names(env))
    if (!all(
      is.na(before)
    )) do.call(Sys.setenv, as.list(stats::na.omit(before)))
  })
  do.call(Sys.setenv, as.list(env))
  suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"), shQuote(arguments),
    stdout = TRUE, stderr = TRUE, timeout = timeout
  ))
}

# The value of `code` in a new R process, which sees the named `values`.
in_new_process <- function(code, values = list(), env = character()) {
  file <- tempfile()
  on.exit(unlink(file))
  saveRDS(list(substitute(code), values), file, compress = FALSE)
  script <- "f <- commandArgs(TRUE); j <- readRDS(f)
    saveRDS(eval(j[[1]], j[[2]]), f, compress = FALSE)"
  said <- rscript(c("-e", sub("\n", ";", script), file), env)
  testthat::expect_null(attr(said, "status"), info = toString(said))
  readRDS(file)
}

package_data <- function(name, package) {
  testthat::skip_if_not_installed(package)
  place <- new.env()
  utils::data(list = name, package = package, envir = place)
  place[[name]]
}

# condition_on(), for values that were made up with no regard to the model.
condition_on_anything <- function(...) {
  suppressWarnings(
    circembed::condition_on(...), classes = "circembed_warning_misfit"
  )
}
