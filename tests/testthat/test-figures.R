source(system.file("figures", "sweeps.R", package = "circembed"), local = TRUE)

test_that("the shipped tables are what the sweeps compute", {
  # Rows that are quick to recompute.
  rows <- list(
    "windows-exponential" = c(2, 122, 175), "windows-cauchy" = c(7, 92),
    "optimal-exponential" = c(31, 65, 181), "optimal-cauchy" = c(20, 190, 280),
    "cutoff-radius" = c(9, 420, 439), "intrinsic-radius" = c(9, 433, 439),
    "limits" = c(6, 33, 57), "timings" = c(1, 8, 15),
    "optimal-sections" = 1:2, "realisations" = c(2, 16, 30)
  )
  expect_setequal(names(rows), names(sweeps))
  for (name in names(rows)) {
    sweep <- sweeps[[name]]
    table <- read.csv(
      system.file("figures", paste0(name, ".csv"), package = "circembed")
    )
    cases <- do.call(paste, table[names(sweep$design)])
    expect_equal(unique(cases), do.call(paste, sweep$design))
    for (case in rows[[name]]) {
      found <- case_rows(sweep, case)
      kept <- setdiff(names(found), c("setup", "draw"))
      shipped <- table[cases == unique(cases)[case], kept]
      numbers <- function(x) as.numeric(unlist(Filter(Negate(is.character), x)))
      expect_equal(numbers(shipped), numbers(found[kept]), tolerance = 1e-6)
    }
  }
})
