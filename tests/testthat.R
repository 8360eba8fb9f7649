library(testthat)
library(circembed)

test_check("circembed")
