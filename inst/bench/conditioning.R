# Conditional simulation against gstat, and the memory of a running summary.

heading("Conditioning and ensembles")

scattered <- function(count) {
  set.seed(1)
  data <- data.frame(x = stats::runif(count), y = stats::runif(count))
  cbind(data, value = c(rfield(1, cov_exponential(0.05), as.matrix(data))))
}

paragraph(
  "100 conditional fields on 256 x 256 from 500 scattered data, set-up ",
  "included, against `gstat::krige(nsim = 100, nmax = 50)`. The model is the ",
  "exponential of scale 0.05 on the unit square."
)
data <- scattered(500)
grid <- field_grid(c(256, 256), extent = 1)
r <- medians(list(
  ours = function() {
    isolated(function(data, grid) {
      time <- seconds({
        sampler <- field_sampler(cov_exponential(0.05), grid)
        simulate(given <- condition_on(sampler, data, "value"), 100)
      })
      c(time = time, error = covariance_error(given))
    }, data, grid)
  },
  gstat = function() {
    isolated(function(data, nodes) {
      model <- gstat::vgm(1, "Exp", 0.05)
      seconds(gstat::krige(
        value ~ 1, ~ x + y, data, nodes, model,
        beta = 0, nsim = 100, nmax = 50
      ))
    }, data, as.data.frame(grid))
  }
))
markdown_table(list(c(
  "circembed, ms" = ms(r$ours[["time"]]), "gstat, ms" = ms(r$gstat),
  Gain = times(r$gstat / r$ours[["time"]]),
  "Covariance error" = sprintf("%.1e", r$ours[["error"]])
)))

paragraph(
  "The same model on 1024 x 1024, given 1,000 scattered data, for 20 fields."
)
r <- isolated(function(data) {
  sampler <- field_sampler(
    cov_exponential(0.05), field_grid(c(1024, 1024), extent = 1)
  )
  setup <- seconds(given <- condition_on(sampler, data, "value"))
  each <- medians(list(
    plain = function() seconds(simulate(sampler, 20)) / 20,
    given = function() seconds(simulate(given, 20)) / 20
  ))
  c(each, setup = setup, peak = peak_bytes())
}, scattered(1000))
markdown_table(list(c(
  "Set-up, ms" = ms(r$setup), "Conditional field, ms" = ms(r$given),
  "Unconditional, ms" = ms(r$plain), Ratio = times(r$given / r$plain),
  "Peak, MiB" = number(r$peak / 2^20)
)))

paragraph("`field_summary()` with one threshold, on 1024 x 1024.")
markdown_table(lapply(c(100, 1000), function(nsim) {
  r <- isolated(function(nsim) {
    sampler <- field_sampler(
      cov_exponential(0.05), field_grid(c(1024, 1024), extent = 1)
    )
    c(seconds(field_summary(sampler, nsim, threshold = 1)), peak_bytes())
  }, nsim)
  c(
    Fields = number(nsim), "ms per field" = ms(r[1] / nsim),
    "Peak, MiB" = number(r[2] / 2^20)
  )
}))
