# The calls that scripts make: in loops on small grids, with lattices as
# matrices, with dense factors, and with data.

heading("What scripts do")

easy <- cov_exponential(0.05)
small <- field_grid(c(64, 64), extent = 1)
uniform <- function(count) matrix(stats::runif(2 * count), count)

# A function that gives the seconds for each of many calls, after one call.
loop <- function(f, count = 1, fields = 1) {
  f()
  function() seconds(for (i in seq_len(count)) f()) / count / fields
}
in_loop <- function(...) {
  timer <- loop(...)
  stats::median(replicate(5, timer()))
}

set.seed(1)
large <- field_grid(c(1024, 1024), extent = 1)
standard <- function() simulate(field_sampler(easy, large, "standard"))
paragraph(
  "The model is the exponential of scale 0.05 on the unit square, unless it ",
  "is named. A unit is the first field of 1024 x 1024 by standard embedding, ",
  "set-up included, timed beside each case. Times are in ms, as medians of ",
  "seven turns."
)

sampler <- field_sampler(easy, small)
points <- uniform(500)
dense <- field_sampler(easy, points)
batch <- loop(function() simulate(sampler, 200), 10, 200)
new_scale <- loop(function() {
  rfield(1, cov_matern(1.3, stats::runif(1, 0.02, 0.05)), small)
}, 200)
theirs <- function() {
  isolated(function() {
    use_randomfields()
    x <- 0:63 / 63
    draw <- function() {
      model <- RandomFields::RMwhittle(1.3, scale = stats::runif(1, 0.02, 0.05))
      RandomFields::RFsimulate(model, x, x)
    }
    draw()
    seconds(for (i in 1:100) draw()) / 100
  })
}
on_lattice <- function(side, as, count) {
  where <- as(expand.grid(x = seq_len(side), y = seq_len(side)))
  loop(function() field_sampler(cov_exponential(5), where), count)
}
many <- uniform(5000)
utils::data(meuse, meuse.grid, package = "sp")
spherical <- gstat::vgm(0.59, "Sph", 897, 0.05)

compared <- function(call, ours, against, peer, turns = 7) {
  r <- unlist(medians(list(ours = ours, peer = peer), turns))
  c(
    Call = call, ms = ms(r[[1]]), Against = against, ms = ms(r[[2]]),
    Ratio = number(r[[1]] / r[[2]])
  )
}
markdown_table(list(
  compared(
    "`simulate()`, 64 x 64", loop(function() simulate(sampler), 2000),
    "A field in a batch", batch
  ),
  compared(
    "The same `rfield()`",
    loop(function() rfield(1, cov_exponential(0.05), small), 1000),
    "A field in a batch", batch
  ),
  compared(
    "`rfield()`, a new Matern scale", new_scale, "A unit", loop(standard)
  ),
  compared("`rfield()`, a new Matern scale", new_scale, "RandomFields", theirs),
  compared(
    "The same `rfield()`, 500 points",
    loop(function() rfield(1, easy, points), 300), "`simulate()`",
    loop(function() simulate(dense), 300)
  ),
  compared(
    "Set-up, 50 x 50 as a matrix", on_lattice(50, as.matrix, 30),
    "As a data frame", on_lattice(50, identity, 30)
  ),
  compared(
    "Set-up, 1000 x 1000 as a matrix", on_lattice(1000, as.matrix, 1),
    "As a data frame", on_lattice(1000, identity, 1)
  ),
  compared(
    "Set-up, 5,000 points", function() seconds(field_sampler(easy, many)),
    "`chol()`, from one turn", function() {
      values <- exp(-as.matrix(stats::dist(many)) / 0.05)
      seconds(chol(values))
    }, 1
  ),
  compared(
    "Kriging meuse, with its variance and set-up",
    loop(function() {
      prior <- field_sampler(spherical, meuse.grid)
      predict(condition_on(prior, meuse, log(zinc) ~ 1), variance = TRUE)
    }, 10),
    "`gstat::krige()`",
    loop(function() {
      gstat::krige(
        log(zinc) ~ 1, ~ x + y, meuse, meuse.grid, spherical, debug.level = 0
      )
    }, 5)
  )
))

paragraph(
  "Interrupts sent 0.1 to 1 s into the set-up for 5,000 points were answered ",
  "within ", ms(max(vapply(1:10 / 10, function(delay) {
    seconds(tryCatch(interrupt = identity, {
      system(sprintf("(sleep %g; kill -INT %d) &", delay, Sys.getpid()))
      repeat field_sampler(easy, many)
    })) - delay
  }, 0))), " ms."
)

paragraph(
  "Conditioning on scattered data, in units: the median of three runs in a ",
  "new process, or one run for 100,000 data or more."
)
markdown_table(Map(function(side, count) {
  coords <- uniform(count)
  values <- c(rfield(1, easy, coords, "neighbours"))
  unit <- in_loop(standard)
  r <- isolated(function(model, side, coords, values) {
    sampler <- field_sampler(model, field_grid(c(side, side), extent = 1))
    runs <- replicate(if (nrow(coords) < 1e5) 3 else 1, c(
      seconds(given <- condition_on(sampler, coords, values)),
      if (side < 1000) seconds(predict(given, variance = TRUE)) else NA,
      covariance_error(given)
    ))
    c(apply(runs, 1, stats::median), peak_bytes())
  }, easy, side, coords, values)
  c(
    Grid = size(c(side, side)), Data = number(count),
    "Set-up" = number(r[1] / unit), Variance = number(r[2] / unit),
    Error = sprintf("%.1e", r[3]), "Peak, MiB" = number(r[4] / 2^20)
  )
}, rep(c(256, 1024), 4:3), c(500, 1000, 2000, 5000, 1000, 1e5, 1e6)))

paragraph(
  "Global grids under a Matern with nu = 1.5 and a scale of 1000 km: the ",
  "set-up in units, as the median of three runs, and a field in ms."
)
markdown_table(lapply(c(1, 0.5, 0.25), function(step) {
  globe <- field_grid(
    c(360, 180) / step, step, c(-180, -90) + step / 2, geometry = "sphere"
  )
  build <- function() field_sampler(cov_matern(1.5, 1000), globe)
  sampler <- build()
  unit <- in_loop(standard)
  c(
    Degrees = step, Grid = size(globe$dim),
    "Set-up" = number(stats::median(replicate(3, seconds(build()))) / unit),
    Field = ms(in_loop(function() simulate(sampler, 4), fields = 4)),
    Error = sprintf("%.0e", covariance_error(sampler)),
    "Sampler, MiB" = number(summary(sampler)$bytes / 2^20)
  )
}))
