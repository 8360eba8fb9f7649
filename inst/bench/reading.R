# Reading large data frames, against base R's own ways to do the same.

heading("Reading")
paragraph(
  "Each data frame has a million rows, in a random order. A sampler's mean is ",
  "read under a pure nugget, which costs almost nothing to set up, and is set ",
  "against `merge()`. Data are read as `condition_on()` reads them, and are ",
  "set against `lm()`. Times are in ms."
)

set.seed(1)
shuffled <- function(rows) {
  rows$w <- stats::runif(nrow(rows))
  rows[sample(nrow(rows)), ]
}
nodes <- expand.grid(x = 0:999, y = 0:999)
flat <- shuffled(nodes)
days <- as.Date("2024-01-01") + 0:99
series <- expand.grid(x = 0:99, y = 0:99, time = days)
long <- shuffled(series)
plain <- field_sampler(cov_nugget(), field_grid(c(1000, 1000)))
daily <- cov_space_time(cov_nugget(), cov_nugget())

tasks <- list(
  "A mean, by place" = list(
    ours = quote(field_sampler(cov_nugget(), plain$where, mean = flat)),
    peer = quote(merge(nodes, flat))
  ),
  "A mean, by place and date" = list(
    ours = quote(
      field_sampler(daily, field_grid(c(100, 100)), mean = long, times = days)
    ),
    peer = quote(merge(series, long))
  ),
  "Data, with the formula `log(w) ~ x + y`" = list(
    ours = quote(circembed:::read_observations(
      circembed:::data_arguments(flat, log(w) ~ x + y), plain$where, FALSE
    )),
    peer = quote(stats::lm(log(w) ~ x + y, flat))
  )
)
markdown_table(Map(function(task, name) {
  r <- medians(lapply(task, function(call) function() seconds(eval(call))))
  c(
    Read = name, circembed = ms(r$ours), "Base R" = ms(r$peer),
    Gain = times(r$peer / r$ours)
  )
}, tasks, names(tasks)))
