# Fits and checks, against dense formulas and a search by brute force.

heading("Fits against brute force")

source(bench_file("fit-judge"))

judged <- do.call(rbind, lapply(1:500, function(seed) {
  judged_fit(judged_case(seed))
}))
paragraph(
  "Seeds 1 to 500 of `fit-judge.R` draw 50 to 320 data from every family and ",
  "from nested terms, with nuggets from none to five times the sill, ratios ",
  "of anisotropy down to 1/20, and uniform, clustered or repeated sites. Each ",
  "is fitted from a form that says nothing of the truth. The judge shares no ",
  "code with the package: it climbs a dense likelihood from the truth, and ",
  "from seven of 150 random points for each parameter. The search was tuned ",
  "on these seeds, and mostly on the first 250. The table counts fits by ",
  "how far their log-likelihood ends below the judge's."
)
markdown_table(lapply(list(1:250, 251:500), function(seeds) {
  short <- judged$short[seeds]
  c(
    Seeds = paste(range(seeds), collapse = " to "),
    "Over 0.5 short" = sum(short > 0.5), "Over 2 short" = sum(short > 2),
    "Of those, with no warning" = sum(short > 2 & !judged$warned[seeds]),
    "Over 0.5 above" = sum(short < -0.5)
  )
}))

source(bench_file("sure-checks"))
