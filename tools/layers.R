# Checks the layers of docs/architecture.md: a file of R/ uses only its own
# layer and those below it, and no files use each other, however indirectly.
#   Rscript tools/layers.R [FOLDER]

# The prefixes of each layer, from the bottom up.
layers <- list(
  "base", c("model", "place", "read"), "data", "part", c("build", "method"),
  "sampler", "kriging", "condition", "fit", "setup",
  c("ensemble", "interop", "plot"), "compat", "load"
)

# Only these may read the name of a factor's family; the rest ask for a trait.
family_files <- c("model-traits.R", "model-terms.R", "model-binding.R")

is_definition <- function(code) {
  is.call(code) && deparse(code[[1]]) %in% c("<-", "delayedAssign") &&
    !is.call(code[[2]])
}

# The free names in some code, whether it calls them or passes them on.
free_names <- function(code) {
  codetools::findGlobals(as.function(list(code)))
}

read_file <- function(path) {
  code <- Filter(is_definition, as.list(parse(path, keep.source = FALSE)))
  list(
    defines = vapply(code, function(x) as.character(x[[2]]), ""),
    uses = unique(unlist(lapply(code, function(x) {
      # The search for free names passes over `stats::` and the like.
      qualified <- c("simulate", "predict")
      c(free_names(x[[3]]), intersect(all.names(x[[3]]), qualified))
    }))),
    reads_family = any(grepl("\\$family|\"family\"", readLines(path)))
  )
}

# A row for each name that one file uses and another defines.
file_calls <- function(files) {
  owner <- rep(names(files), lengths(lapply(files, `[[`, "defines")))
  names(owner) <- unlist(lapply(files, `[[`, "defines"))
  # A generic that has one method here stands for that method.
  methods <- grep("^(simulate|predict)[.]", names(owner))
  owner[sub("[.].*", "", names(owner)[methods])] <- owner[methods]
  calls <- do.call(rbind, lapply(names(files), function(file) {
    used <- intersect(files[[file]]$uses, names(owner))
    data.frame(from = rep(file, length(used)), to = owner[used], name = used)
  }))
  calls[calls$from != calls$to, ]
}

layer_of <- function(file) {
  rank <- rep(seq_along(layers), lengths(layers))
  rank[match(sub("-.*", "", file), unlist(layers))]
}

# "method-split-low.R" belongs to the method "split".
method_of <- function(file) {
  ifelse(
    startsWith(file, "method-"), sub("^method-([a-z]+).*", "\\1", file), NA
  )
}

# Which files use which, however indirectly, as a logical matrix.
file_reach <- function(calls, files) {
  reach <- table(factor(calls$from, files), factor(calls$to, files)) > 0
  for (step in seq_len(log2(length(files)) + 1)) {
    reach <- reach | reach %*% reach > 0
  }
  reach
}

on_cycle <- function(calls, files) {
  file_reach(calls, files)[cbind(calls$to, calls$from)]
}

# Tuning "auto" must not change the fields of a named method, so neither the
# fixed list nor any file that it uses may use a name of "auto".
leaks_auto <- function(calls, files) {
  fixed <- "sampler-fixed.R"
  used <- files[file_reach(calls, files)[fixed, ]]
  calls$from %in% c(fixed, used) & calls$to == "sampler-auto.R"
}

layer_faults <- function(folder) {
  paths <- dir(folder, "[.]R$", full.names = TRUE)
  files <- lapply(stats::setNames(paths, basename(paths)), read_file)
  calls <- file_calls(files)
  report <- function(fault, which) {
    sprintf("%s: %s uses %s of %s", fault, calls$from, calls$name, calls$to)[
      which(which)
    ]
  }
  defined <- unlist(lapply(files, `[[`, "defines"))
  exported <- c("simulate", sub("^export[(](.*)[)]$", "\\1", readLines(
    file.path(folder, "..", "NAMESPACE")
  )))
  reads_family <- names(Filter(function(file) file$reads_family, files))
  c(
    sprintf("No layer: %s", names(files)[is.na(layer_of(names(files)))]),
    sprintf("Defined twice: %s", defined[duplicated(defined)]),
    sprintf("Reads a family's name: %s", setdiff(reads_family, family_files)),
    report("Upward", layer_of(calls$from) < layer_of(calls$to)),
    report(
      "Past the exports",
      startsWith(calls$from, "compat-") & !calls$name %in% exported &
        !grepl("^(base|compat)-", calls$to)
    ),
    report("Cycle", on_cycle(calls, names(files))),
    report("The fixed list depends on auto", leaks_auto(calls, names(files))),
    report(
      "Between methods",
      method_of(calls$from) != method_of(calls$to) &
        calls$from != "method-table.R"
    ),
    report(
      "Past the table of methods",
      is.na(method_of(calls$from)) & method_of(calls$to) != "table"
    )
  )
}

faults <- layer_faults(c(commandArgs(TRUE), "R")[1])
writeLines(c(faults, paste("Layers:", length(faults), "faults")))
quit(status = length(faults) > 0)
