# What the benchmarks share. Each writes one section of a Markdown report.

library(circembed)
options(cli.progress_show_after = Inf)

now <- function() as.numeric(Sys.time())

seconds <- function(code) {
  gc()
  start <- now()
  force(code)
  now() - start
}

# Calls `f` in a new R process, with these helpers loaded. RandomFields can
# corrupt the heap, and first fields should not profit from warm caches.
isolated <- function(f, ..., timeout = 600) {
  files <- tempfile(c("job", "result"))
  on.exit(unlink(files))
  environment(f) <- globalenv()
  saveRDS(list(f = f, arguments = list(...)), files[1])
  script <- sprintf(
    "source(%s); j <- readRDS(%s); saveRDS(do.call(j$f, j$arguments), %s)",
    deparse(system.file("bench", "common.R", package = "circembed")),
    deparse(files[1]), deparse(files[2])
  )
  suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote(script)),
    stdout = FALSE, stderr = FALSE, timeout = timeout
  ))
  if (file.exists(files[2])) readRDS(files[2])
}

# Puts RandomFields in the place of circembed, which has the same names.
use_randomfields <- function() {
  unloadNamespace("circembed")
  library(RandomFields)
}

# Runs the contestants in turn, so that a busy moment hits them alike, and takes
# the median of each figure that they return.
medians <- function(contestants, rounds = 3) {
  runs <- replicate(rounds, lapply(contestants, function(f) f()), FALSE)
  lapply(stats::setNames(nm = names(contestants)), function(name) {
    figures <- do.call(rbind, lapply(runs, `[[`, name))
    if (is.null(figures)) NA else apply(figures, 2, stats::median)
  })
}

# Compiles and loads one of the C files beside these scripts.
load_c <- function(name) {
  folder <- tempfile()
  dir.create(folder)
  file <- paste0(name, ".c")
  file.copy(system.file("bench", file, package = "circembed"), folder)
  system2(
    file.path(R.home("bin"), "R"),
    c("CMD", "SHLIB", file.path(folder, file), "-lfftw3"), stdout = FALSE
  )
  dyn.load(file.path(folder, paste0(name, .Platform$dynlib.ext)))
}

# The most memory that this process has held, in bytes. Linux only.
peak_bytes <- function() {
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

# Seconds for the first field, set-up included, and for each of `more`: in
# memory that the process has not used before, and then in memory that it has.
time_ours <- function(model, where, more = 0, threads = 2, method = "auto") {
  options(circembed.threads = threads)
  first <- seconds(simulate(sampler <- field_sampler(model, where, method)))
  calls <- replicate(6, seconds(simulate(sampler, more))) / more
  c(first = first, cold = calls[1], each = stats::median(calls[-1]))
}

# The same for RandomFields, whose model is a string of R code. It keeps no
# sampler, so further fields cost the difference between two calls.
time_randomfields <- function(model, where, more = 0) {
  use_randomfields()
  model <- eval(str2lang(model))
  places <- if (is.matrix(where)) list(x = where) else axes_of(where)
  # Passed by name: RFsimulate() would spend its time deparsing their values.
  names <- lapply(stats::setNames(nm = names(places)), as.name)
  draw <- function(n) {
    call <- as.call(
      c(quote(RandomFields::RFsimulate), quote(model), names, n = n)
    )
    eval(call, c(places, model = model), globalenv())
  }
  first <- seconds(draw(1))
  c(
    first = first, each = if (more > 0) (seconds(draw(more + 1)) - first) / more
  )
}

# The same for fields.
time_fields <- function(grid, arguments, more = 1) {
  library(fields)
  first <- seconds({
    setup <- do.call(
      fields::circulantEmbeddingSetup, c(list(axes_of(grid)), arguments)
    )
    fields::circulantEmbedding(setup)
  })
  each <- seconds(for (i in seq_len(more)) fields::circulantEmbedding(setup))
  c(first = first, each = each / more)
}

axes_of <- function(grid) {
  axes <- Map(function(n, step) step * (seq_len(n) - 1), grid$dim, grid$spacing)
  stats::setNames(axes, c("x", "y", "z")[seq_along(axes)])
}

number <- function(x) {
  ifelse(
    is.na(x), "-",
    trimws(formatC(signif(x, 3), 3, format = "fg", big.mark = ","))
  )
}
ms <- function(x) number(1000 * x)
times <- function(x) ifelse(is.na(x), "-", paste0(number(signif(x, 2)), "x"))
size <- function(dim) paste(sprintf("%.0f", dim), collapse = " x ")

heading <- function(title) cat("\n## ", title, "\n", sep = "")
paragraph <- function(...) cat("", strwrap(paste0(...), 80), sep = "\n")

# `rows` is a list of named character vectors.
markdown_table <- function(rows) {
  line <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  header <- names(rows[[1]])
  cat("", line(header), line(rep("---", length(header))), sep = "\n")
  cat(vapply(rows, line, ""), sep = "\n")
}
