# Standard embedding against RandomFields and fields, and at a very large size.

heading("Drawing fields")
paragraph(
  "The exponential model of scale 0.05 on the unit cube, against ",
  "`RPcirculant` with default options (so it builds its S4 result) and ",
  "`fields::circulantEmbedding()`. Times are in ms ",
  "per field, for a call that draws several, and include allocating the result."
)

race <- function(dim, more, more_theirs, model = cov_exponential(0.05),
                 theirs = "RPcirculant(RMexp(scale = 0.05))",
                 for_fields = list(Covariance = "Exponential", aRange = 0.05)) {
  grid <- field_grid(dim, extent = 1)
  result <- medians(list(
    two = function() isolated(time_ours, model, grid, more, 2),
    one = function() isolated(time_ours, model, grid, more, 1),
    theirs = function() isolated(time_randomfields, theirs, grid, more_theirs)
  ))
  result$fields <- if (length(dim) == 2) {
    isolated(time_fields, grid, for_fields, min(more_theirs %/% 4 + 1, 100))
  }
  c(result, list(label = size(dim), more = more))
}

races <- list(
  race(c(1024, 1024), 20, 8), race(c(2048, 2048), 10, 4),
  race(c(128, 128, 128), 10, 4), race(2^20, 20, 8), race(c(256, 256), 200, 100),
  race(c(64, 64), 10000, 9999), race(c(1009, 757), 20, 8)
)
markdown_table(lapply(races, function(r) {
  each <- function(who) c(r[[who]], each = NA)[["each"]]
  c(
    Grid = r$label, Fields = number(r$more), "2 threads" = ms(each("two")),
    "1 thread" = ms(each("one")), RandomFields = ms(each("theirs")),
    fields = ms(each("fields")),
    "Gain, 2 threads" = times(each("theirs") / each("two")),
    "Gain, 1 thread" = times(each("theirs") / each("one"))
  )
}))

paragraph(
  "The first field of 1024 x 1024 in a new process, set-up included, in ms on ",
  "two threads. The Matern has nu = 1.3 and scale 0.03."
)
matern <- race(
  c(1024, 1024), 0, 0, cov_matern(1.3, 0.03),
  "RPcirculant(RMwhittle(1.3, scale = 0.03))",
  list(Covariance = "Matern", aRange = 0.03, smoothness = 1.3)
)
markdown_table(Map(function(name, r) {
  first <- function(who) c(r[[who]], first = NA)[["first"]]
  c(
    Model = name, circembed = ms(first("two")),
    RandomFields = ms(first("theirs")),
    fields = ms(first("fields")), Gain = times(first("theirs") / first("two"))
  )
}, c("Exponential", "Matern"), list(races[[1]], matern)))

paragraph(
  "One field from a sampler that is set up, on two threads. Memory is the ",
  "peak resident size of the whole R process, set-up included."
)
one_field <- function(n) {
  sampler <- field_sampler(
    cov_exponential(0.05), field_grid(c(n, n), extent = 1)
  )
  first <- seconds(simulate(sampler))
  peak <- peak_bytes()
  c(
    time = stats::median(c(first, replicate(2, seconds(simulate(sampler))))),
    peak = peak
  )
}
scaling <- medians(list(
  "1024" = function() isolated(one_field, 1024),
  "8192" = function() isolated(one_field, 8192)
))
markdown_table(Map(function(n, r) {
  c(
    Grid = size(c(n, n)), "ns per node" = number(1e9 * r[["time"]] / n^2),
    "Peak, MiB" = number(r[["peak"]] / 2^20),
    "Peak over the field's bytes" = times(r[["peak"]] / (8 * n^2))
  )
}, c(1024, 8192), scaling))
