# Many data and many places, against GpGp and gstat.

heading("Many data and many places")
paragraph(
  "The model is the exponential of scale 0.05 on the unit square or cube, and ",
  "the data and places are uniform. circembed has two threads. GpGp has 30 ",
  "neighbours; it keeps no sampler, so a further field of its own is the ",
  "difference between calls for 501 fields and for one. First fields include ",
  "the set-up. Times are in ms."
)

model <- cov_exponential(0.05)
uniform <- function(count, axes = 2) {
  set.seed(1)
  matrix(stats::runif(count * axes), count)
}
data_at <- function(coords) {
  list(coords, c(rfield(1, model, coords, method = "neighbours")))
}

time_conditional <- function(model, grid, data, more) {
  first <- seconds({
    sampler <- field_sampler(model, grid)
    simulate(given <- condition_on(sampler, data[[1]], data[[2]]))
  })
  each <- medians(list(
    each = function() seconds(simulate(given, more)) / more,
    plain = function() seconds(simulate(sampler, 20)) / 20
  ))
  c(
    first = first, unlist(each), error = covariance_error(given),
    peak = peak_bytes()
  )
}

time_cond_sim <- function(nodes, data) {
  loadNamespace("GpGp")
  draw <- function(count) {
    GpGp::cond_sim(
      locs_pred = nodes, X_pred = matrix(1, nrow(nodes)), y_obs = data[[2]],
      locs_obs = data[[1]], X_obs = matrix(1, nrow(data[[1]])), beta = 0,
      covparms = c(1, 0.05, 0), covfun_name = "exponential_isotropic", m = 30,
      nsims = count
    )
  }
  first <- seconds(draw(1))
  c(first = first, each = (seconds(draw(501)) - first) / 500)
}

paragraph("5,000 data on 256 x 256, against `GpGp::cond_sim()`.")
grid <- field_grid(c(256, 256), extent = 1)
data <- data_at(uniform(5000))
r <- medians(list(
  ours = function() isolated(time_conditional, model, grid, data, 500),
  peer = function() {
    isolated(time_cond_sim, as.matrix(as.data.frame(grid)), data)
  }
))
markdown_table(Map(function(name, figure) {
  c(
    Field = name, circembed = ms(r$ours[[figure]]), GpGp = ms(r$peer[[figure]]),
    Gain = times(r$peer[[figure]] / r$ours[[figure]]),
    Error = sprintf("%.1e", r$ours[["error"]])
  )
}, c("First", "Further"), c("first", "each")))

paragraph(
  "On 1024 x 1024, in ms and in unconditional fields, drawn in turn with them."
)
large <- field_grid(c(1024, 1024), extent = 1)
set.seed(1)
known <- which(stats::runif(1024^2) < 0.7)
cases <- list(
  "100,000 scattered" = data_at(uniform(1e5)),
  "70% of the cells" = list(
    as.matrix(as.data.frame(large))[known, ], rfield(1, model, large)[known]
  )
)
markdown_table(Map(function(name, data) {
  r <- isolated(time_conditional, model, large, data, 6)
  c(
    Data = name, First = ms(r[["first"]]),
    "In fields" = number(r[["first"]] / r[["plain"]]),
    Further = ms(r[["each"]]), "In fields" = number(r[["each"]] / r[["plain"]]),
    Error = sprintf("%.1e", r[["error"]]),
    "Peak, MiB" = number(r[["peak"]] / 2^20)
  )
}, names(cases), cases))

paragraph(
  "Scattered places by \"neighbours\", against `GpGp::fast_Gp_sim()`, from ",
  "one turn each."
)
markdown_table(Map(function(count, axes) {
  points <- uniform(count, axes)
  r <- isolated(function(model, points) {
    first <- seconds(
      simulate(sampler <- field_sampler(model, points, "neighbours"))
    )
    each <- seconds(simulate(sampler, 4)) / 4
    c(first, each, covariance_error(sampler), peak_bytes())
  }, model, points)
  peer <- if (count > 1e5) NA else isolated(function(points) {
    loadNamespace("GpGp")
    seconds(
      GpGp::fast_Gp_sim(c(1, 0.05, 0), "exponential_isotropic", points, 30)
    )
  }, points)
  c(
    Places = number(count), Axes = axes, First = ms(r[1]), Further = ms(r[2]),
    Error = sprintf("%.1e", r[3]), "Peak, MiB" = number(r[4] / 2^20),
    GpGp = ms(peer), Gain = times(peer / r[1])
  )
}, c(1e5, 1e6), c(2, 2, 3, 3)))

paragraph(
  "The kriging mean and variance of 500 data on 256 x 256, set-up included, ",
  "against `gstat::krige()` with all the data."
)
data <- stats::setNames(data.frame(data_at(uniform(500))), c("x", "y", "value"))
r <- medians(list(
  ours = function() {
    isolated(function(model, grid, data) {
      seconds(predict(
        condition_on(field_sampler(model, grid), data, "value"), variance = TRUE
      ))
    }, model, grid, data)
  },
  gstat = function() {
    isolated(function(data, nodes) {
      model <- gstat::vgm(1, "Exp", 0.05)
      seconds(gstat::krige(value ~ 1, ~ x + y, data, nodes, model, beta = 0))
    }, data, as.data.frame(grid))
  }
))
markdown_table(list(c(
  circembed = ms(r$ours), gstat = ms(r$gstat), Gain = times(r$gstat / r$ours)
)))
