library(testthat)
library(circembed)

if (identical(Sys.getenv("NOT_CRAN"), "true")) {
  test_check("circembed")
} else {
  # CRAN allows ten minutes on two cores, and the package's threads take both.
  Sys.setenv(TESTTHAT_PARALLEL = "false")
  sweeps <- c(
    "bad-input", "condition-(components|laws|many|sweep)", "ensemble",
    "figures", "honest-errors", "manual", "method-(auto|awkward|optimal|split)",
    "read-(classes|forms)"
  )
  test_check("circembed", filter = paste(sweeps, collapse = "|"), invert = TRUE)
}
