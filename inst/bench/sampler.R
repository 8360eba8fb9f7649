# Further fields against standard embedding, RandomFields, fields and a plain C
# program; first fields; and a very large size.

heading("Drawing fields")
paragraph(
  "The exponential model of scale 0.05 on the unit cube. Times are in ms per ",
  "field, for a call that draws several, and include allocating the result. ",
  "First `\"auto\"` against `\"standard\"`, drawing in turn in one process, ",
  "as medians over five turns of the best of three calls."
)
easy <- cov_exponential(0.05)
in_turn <- function(model, grid, more, threads) {
  options(circembed.threads = threads)
  samplers <- lapply(c(auto = "auto", standard = "standard"), function(method) {
    field_sampler(model, grid, method)
  })
  # Every other call gets cold memory, whichever sampler makes it.
  draws <- lapply(samplers, function(s) {
    function() min(replicate(3, seconds(simulate(s, more))))
  })
  c(lapply(medians(draws, 5), `/`, more), method = samplers$auto$method)
}
dims <- list(c(1024, 1024), c(4096, 4096), c(128, 128, 128), c(64, 64))
markdown_table(Map(function(dim, more, threads) {
  r <- isolated(in_turn, easy, field_grid(dim, extent = 1), more, threads)
  c(
    Grid = size(dim), Fields = number(more), Threads = threads,
    Choice = r$method, auto = ms(r$auto), standard = ms(r$standard),
    Gain = times(r$standard / r$auto)
  )
}, rep(dims, each = 2), rep(c(10, 2, 4, 2000), each = 2), 2:1))

paragraph(
  "Then `\"auto\"` against `RPcirculant` with default options (so it builds ",
  "its S4 result), `fields::circulantEmbedding()`, and the plain program of ",
  "`inst/bench/plain.c`: whole FFTW transforms with measured plans and a ",
  "scalar ziggurat, on two threads, with its planning and allocation left ",
  "out. Gains are over RandomFields."
)

time_plain <- function(model, grid, more) {
  load_c("plain")
  torus <- method_standard(2 * grid$dim)
  spectrum <- eigenvalues(circulant_embedding(model, grid, torus))
  count <- 4 * ceiling(more / 4)
  r <- .C(
    "plain_fields", length(grid$dim), as.integer(grid$dim[1]),
    as.integer(count), sqrt(pmax(spectrum, 0) / length(spectrum)),
    out = numeric(count * prod(grid$dim)), seconds = 0
  )
  stopifnot(abs(mean(r$out^2) - 1) < 0.2)
  c(each = r$seconds / count)
}

race <- function(dim, more, more_theirs, model = easy,
                 theirs = "RPcirculant(RMexp(scale = 0.05))",
                 for_fields = list(Covariance = "Exponential", aRange = 0.05)) {
  grid <- field_grid(dim, extent = 1)
  result <- medians(list(
    two = function() isolated(time_ours, model, grid, more, 2),
    one = function() isolated(time_ours, model, grid, more, 1),
    theirs = function() isolated(time_randomfields, theirs, grid, more_theirs)
  ))
  if (length(dim) > 1) {
    result$fields <- isolated(
      time_fields, grid, for_fields, min(more_theirs %/% 4 + 1, 100)
    )
    result$plain <- if (more > 0 && all(dim == dim[1])) {
      isolated(time_plain, model, grid, more)
    }
  }
  c(result, list(label = size(dim), more = more))
}

races <- list(
  race(c(1024, 1024), 20, 8), race(c(128, 128, 128), 8, 3), race(2^20, 20, 8),
  race(c(256, 256), 200, 100), race(c(64, 64), 2000, 2000)
)
markdown_table(lapply(races, function(r) {
  each <- function(who) c(r[[who]], each = NA)[["each"]]
  c(
    Grid = r$label, Fields = number(r$more), "2 threads" = ms(each("two")),
    "1 thread" = ms(each("one")), RandomFields = ms(each("theirs")),
    fields = ms(each("fields")), Plain = ms(each("plain")),
    "Gain, 2 threads" = times(each("theirs") / each("two")),
    "The same, cold" = times(each("theirs") / r$two[["cold"]]),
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
