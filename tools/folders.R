# Checks the folders of src/, as docs/architecture.md has them: a file includes
# only its own folder and those below it, only r/ and init.c know R's
# objects, and Makevars.in lists every C file.
#   Rscript tools/folders.R [FOLDER]

# From the bottom up. Folders of one layer do not use each other. At the top is
# src/ itself, with init.c, as R CMD check wants a source file there.
layers <- list(
  "base", "algebra", "fourier", "kernel", "points", "embed", "operator", "draw",
  c("method", "kriging", "summary"), "r", "."
)

layer_of <- function(file) {
  rank <- rep(seq_along(layers), lengths(layers))
  rank[match(dirname(file), unlist(layers))]
}

file_faults <- function(file, root) {
  if (is.na(layer_of(file))) {
    return(sprintf("In no known folder: %s", file))
  }
  lines <- readLines(file.path(root, file))
  pattern <- "^\\s*#\\s*include \"(.*)\".*"
  included <- sub(pattern, "\\1", grep(pattern, lines, value = TRUE))
  allowed <- dirname(included) == dirname(file) |
    layer_of(included) < layer_of(file)
  knows_r <- any(grepl("\\bSEXP\\b|Rinternals", lines))
  c(
    sprintf("%s may not include %s", file, included[!allowed %in% TRUE]),
    if (knows_r && !dirname(file) %in% c("r", ".")) {
      paste(file, "knows R's objects")
    }
  )
}

object_faults <- function(files, root) {
  words <- unlist(strsplit(readLines(file.path(root, "Makevars.in")), "\\s+"))
  listed <- grep("[.]o$", words, value = TRUE)
  wanted <- sub("c$", "o", grep("[.]c$", files, value = TRUE))
  c(
    sprintf("Makevars.in lacks %s", setdiff(wanted, listed)),
    sprintf("Makevars.in has no source for %s", setdiff(listed, wanted)),
    sprintf("Makevars.in repeats %s", listed[duplicated(listed)])
  )
}

root <- c(commandArgs(TRUE), "src")[1]
files <- dir(root, "[.][ch]$", recursive = TRUE)
faults <- c(
  unlist(lapply(files, file_faults, root)), object_faults(files, root)
)
writeLines(c(faults, paste("Folders:", length(faults), "faults")))
quit(status = length(faults) > 0)
