# Prints the benchmark report as Markdown. Name sections to run only those:
#   Rscript run.R sampler scripts methods hard-models conditioning real-size
#   fitting sure-fits randomfields components reading shared costs

bench_file <- function(name) {
  system.file(
    "bench", paste0(name, ".R"), package = "circembed", mustWork = TRUE
  )
}
source(bench_file("common"))

peers <- c("RandomFields", "fields", "gstat", "GpGp")
versions <- vapply(peers, function(p) format(utils::packageVersion(p)), "")
processor <- grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)

cat("# Benchmarks\n")
paragraph(
  "`make bench` writes this page from the scripts in `inst/bench`. ",
  "Each section comes from one run, on ", length(processor), " virtual cores (",
  sub(".*: ", "", processor[1]), ") with R ", getRversion(),
  " and the BLAS in ",
  basename(extSoftVersion()[["BLAS"]]), ", against ",
  toString(paste(peers, versions)), ". The peers use one thread, but for ",
  "GpGp, which may use both. circembed uses two unless a column says one, so ",
  "most gains set two threads against one."
)
paragraph(
  "Where two packages are compared, each runs in a new process, they take ",
  "turns, and the figure is the median of three turns; fields runs once. On ",
  "shared hardware, times move by a third from run to run. A virtual machine ",
  "may take over 1 ms per MiB for cold memory, which it has not used lately. ",
  "Further circembed fields have warm memory unless a column says cold: the ",
  "median of five calls after the first."
)

sections <- commandArgs(TRUE)
if (length(sections) == 0) {
  sections <- c(
    "sampler", "scripts", "methods", "hard-models", "conditioning",
    "real-size", "fitting", "sure-fits", "randomfields", "components",
    "reading", "shared", "costs"
  )
}
for (section in sections) {
  message("Running ", section)
  source(bench_file(section))
}
