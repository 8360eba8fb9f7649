# More processes than cores.

heading("Sharing the cores")
paragraph(
  "Three R processes do the same work at once on the two cores, with the ",
  "default two threads each and with one each. Times are in ms, for the ",
  "slowest of the three. Here the C library is told to keep freed memory, ",
  "as handing it back to the system can double the time of small calls."
)

jobs <- list(
  "Barrier solver, 100 x 100 on a torus of 240" = quote(field_sampler(
    cov_matern(1.5, 100),
    field_grid(c(100, 100)), method_optimal(240, "barrier"),
    approximate = TRUE
  )),
  "2,000 calls for one field of 256 x 256" = quote({
    sampler <- field_sampler(cov_exponential(12), field_grid(c(256, 256)))
    for (i in 1:2000) simulate(sampler)
  }),
  "100 calls for one field of 1024 x 1024" = quote({
    sampler <- field_sampler(cov_exponential(50), field_grid(c(1024, 1024)))
    for (i in 1:100) simulate(sampler)
  })
)

three_at_once <- function(job, threads) {
  keep <- c(MALLOC_TRIM_THRESHOLD_ = "1073741824",
            MALLOC_MMAP_THRESHOLD_ = "33554432")
  do.call(Sys.setenv, as.list(keep))
  on.exit(Sys.unsetenv(names(keep)))
  start <- now() + 1.5
  run <- function(job, threads, start) {
    options(circembed.threads = threads)
    Sys.sleep(max(0, start - now()))
    seconds(eval(job))
  }
  max(unlist(parallel::mclapply(1:3, mc.cores = 3, function(i) {
    isolated(run, as.expression(job), threads, start)
  })))
}

markdown_table(Map(function(name, job) {
  r <- medians(list(
    default = function() three_at_once(job, NULL),
    one = function() three_at_once(job, 1)
  ))
  c(
    Work = name, "Default threads" = ms(r$default), "One thread" = ms(r$one),
    Ratio = sprintf("%.2f", r$default / r$one)
  )
}, names(jobs), jobs))
