library(testthat)
library(circembed)

# CRAN allows two cores, and the package's own threads take both.
if (!identical(Sys.getenv("NOT_CRAN"), "true")) {
  Sys.setenv(TESTTHAT_PARALLEL = "false")
}

test_check("circembed")
