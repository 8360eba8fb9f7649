# Reruns the sweeps, or those that are named, and writes their tables:
#   Rscript run.R FOLDER [SWEEP ...]

library(circembed)
options(cli.progress_show_after = Inf)
source(system.file("figures", "sweeps.R", package = "circembed"))

arguments <- commandArgs(TRUE)
for (name in if (length(arguments) > 1) arguments[-1] else names(sweeps)) {
  sweep <- sweeps[[name]]
  message("Computing ", name, ": ", nrow(sweep$design), " cases")
  results <- parallel::mclapply(
    seq_len(nrow(sweep$design)), case_rows, sweep = sweep,
    mc.cores = if (isTRUE(sweep$alone)) 1 else getOption("mc.cores", 2)
  )
  failed <- Filter(function(result) inherits(result, "try-error"), results)
  if (length(failed) > 0) {
    stop(failed[[1]])
  }
  utils::write.csv(
    do.call(rbind, results), file.path(arguments[1], paste0(name, ".csv")),
    row.names = FALSE, quote = FALSE
  )
}
