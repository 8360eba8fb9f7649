# Random conditional cases, against the dense textbook formula. For a longer
# search, give CIRCEMBED_SWEEP as "first:last", and CIRCEMBED_DATA for a size.

seeds <- eval(str2lang(Sys.getenv("CIRCEMBED_SWEEP", "28:58")))
count <- as.integer(Sys.getenv("CIRCEMBED_DATA", NA))

test_that("spreads, variances and stated errors are right in any case", {
  skip_on_cran()
  for (seed in seeds) {
    found <- sweep_outcome(sweep_case(seed, if (!is.na(count)) count))
    label <- function(what) paste(what, "in case", seed)
    expect_lt(found$spread, 0.05, label = label("the spread's error"))
    expect_lt(found$variance, 0.05, label = label("the variance's error"))
    expect_lt(found$truth, 2 * found$stated + 1e-8, label = label("the truth"))
    expect_lt(
      found$stated, max(10 * found$truth, 1e-8), label = label("what is stated")
    )
    expect_true(found$refused == "NULL" || found$named > 0, label("a refusal"))
  }
})
