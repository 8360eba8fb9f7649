# The costs by which the search orders its candidates, against the clock.

heading("Costs")
paragraph(
  "What the search expects for the set-up and ten fields, from `unit_costs` ",
  "in `R/build-costs.R`, and what they take on two threads, in ms. The model ",
  "is the exponential, with a scale of 20 nodes."
)

expected_and_taken <- function(method, where) {
  inside <- asNamespace("circembed")
  model <- cov_exponential(20)
  places <- inside$read_where(where)$places
  problem <- inside$new_problem(model, places)
  first <- inside$method_candidates(inside$as_method(method), problem)[[1]]
  taken <- stats::median(replicate(3, seconds(
    simulate(field_sampler(model, where, method), 10)
  )))
  c(
    Method = method, Places = format(places), Expected = ms(first$cost / 1e9),
    Taken = ms(taken), Ratio = times(taken / (first$cost / 1e9))
  )
}
set.seed(1)
square <- field_grid(c(512, 512))
markdown_table(list(
  expected_and_taken("standard", square), expected_and_taken("window", square),
  expected_and_taken("split", square), expected_and_taken("multilevel", square),
  expected_and_taken("cholesky", field_grid(c(45, 45))),
  expected_and_taken("bands", matrix(stats::runif(6e4, 0, 200), ncol = 3)),
  expected_and_taken("neighbours", matrix(stats::runif(6e4, 0, 200), ncol = 2))
))
