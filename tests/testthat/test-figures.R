source(system.file("figures", "sweeps.R", package = "circembed"), local = TRUE)

test_that("the shipped tables are what the sweeps compute", {
  # Rows that are quick to recompute.
  rows <- list(
    "windows-exponential" = c(2, 122, 175), "windows-cauchy" = c(7, 92),
    "optimal-exponential" = c(1, 35, 91), "optimal-cauchy" = c(20, 190, 280),
    "cutoff-radius" = c(9, 420, 439), "intrinsic-radius" = c(9, 433, 439),
    "limits" = c(6, 33, 57), "timings" = c(1, 8, 15)
  )
  expect_setequal(names(rows), names(sweeps))
  for (name in names(rows)) {
    sweep <- sweeps[[name]]
    table <- read.csv(
      system.file("figures", paste0(name, ".csv"), package = "circembed")
    )
    expect_equal(table[names(sweep$design)], sweep$design, ignore_attr = TRUE)
    for (row in rows[[name]]) {
      found <- sweep$compute(sweep$design[row, ])
      found <- found[setdiff(names(found), c("setup", "draw"))]
      expect_equal(
        unlist(table[row, names(found), drop = FALSE]) + 0, found + 0,
        tolerance = 1e-6
      )
    }
  }
})
