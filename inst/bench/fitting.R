# Fits by maximum likelihood, against GpGp and nlme, and their standard errors.

heading("Fitting")

truth <- cov_exponential(0.05, 2, anisotropy(30, 0.4)) + cov_nugget(0.2)
form <- cov_exponential(anisotropy = anisotropy()) + cov_nugget()
simulated <- function(count, method = "auto") {
  coords <- matrix(stats::runif(2 * count), count)
  list(coords = coords, values = c(rfield(1, truth, coords, method)))
}

paragraph(
  "The data are uniform on the unit square, from an exponential with a ",
  "variance of 2, a scale of 0.05, an azimuth of 30 and a ratio of 0.4, plus ",
  "a nugget of 0.2. All five are fitted, with a constant mean. Each package ",
  "runs once with its defaults, and then predicts 5,000 held-out data in its ",
  "own way."
)

fit_ours <- function(form, data, held) {
  time <- seconds(fit <- fit_cov_model(form, data$coords, data$values))
  peak <- peak_bytes()
  if (is.null(held)) {
    return(c(time, peak, NA))
  }
  given <- condition_on(
    field_sampler(fit, field_grid(c(256, 256), extent = 1)), data$coords,
    data$values, kriging = "ordinary"
  )
  errors <- c(predict(given, newdata = held$coords)) - held$values
  c(time, peak, sqrt(mean(errors^2)))
}
fit_gpgp <- function(form, data, held) {
  loadNamespace("GpGp")
  time <- seconds(fit <- GpGp::fit_model(
    data$values, data$coords, covfun_name = "exponential_anisotropic2D",
    silent = TRUE
  ))
  peak <- peak_bytes()
  found <- GpGp::predictions(fit, held$coords, matrix(1, length(held$values)))
  c(time, peak, sqrt(mean((found - held$values)^2)))
}

set.seed(1)
all <- simulated(105000, "neighbours")
part <- function(rows) {
  list(coords = all$coords[rows, ], values = all$values[rows])
}
runs <- list(
  isolated(fit_ours, form, part(1:1e5), part(-(1:1e5))),
  isolated(fit_gpgp, form, part(1:1e5), part(-(1:1e5)), timeout = 3600),
  isolated(fit_ours, form, simulated(1e6, "neighbours"), NULL)
)
markdown_table(Map(function(r, package, count) {
  c(
    Package = package, Data = number(count), Seconds = number(r[1]),
    "Over the first" = times(r[1] / runs[[1]][1]),
    "Peak, MiB" = number(r[2] / 2^20),
    "Held-out RMSE" = if (is.na(r[3])) "-" else sprintf("%.5f", r[3])
  )
}, runs, c("circembed", "GpGp", "circembed"), c(1e5, 1e5, 1e6)))

utils::data(meuse, package = "sp")
drift <- log(zinc) ~ sqrt(dist)
r <- medians(rounds = 7, list(
  ours = function() {
    seconds(fit_cov_model(cov_exponential() + cov_nugget(), meuse, drift))
  },
  peer = function() {
    start <- nlme::corExp(c(200, 0.2), ~ x + y, nugget = TRUE)
    seconds(nlme::gls(drift, meuse, start))
  }
))
paragraph(
  "On meuse, `log(zinc) ~ sqrt(dist)` under an exponential and a nugget takes ",
  ms(r$ours), " ms. `nlme::gls()` takes ", ms(r$peer), " ms from a good ",
  "start. Each is the median of seven turns."
)

paragraph(
  "With a scale of 0.1 and a nugget of 0.5: ",
  "the first row is the share of 200 sets of 500 data in which `confint()`, ",
  "from `vcov()`, holds the true value at 95%; a parameter that ends on a ",
  "bound has no interval, and is left out. The second is how far Vecchia's ",
  "estimate is from the exact one, in standard errors, at worst in five sets ",
  "of 2,000 data."
)
truth <- cov_exponential(0.1, 2, anisotropy(30, 0.4)) + cov_nugget(0.5)
true_values <- c(2, 0.1, 30, 0.4, 0.5)
set.seed(2)
covered <- replicate(200, {
  data <- simulated(500)
  limits <- stats::confint(
    suppressWarnings(fit_cov_model(form, data$coords, data$values))
  )
  limits[, 1] <= true_values & true_values <= limits[, 2]
})
apart <- replicate(5, {
  data <- simulated(2000)
  exact <- fit_cov_model(form, data$coords, data$values)
  near <- fit_cov_model(form, data$coords, data$values, neighbours = 30)
  abs(coef(near) - coef(exact)) / sqrt(diag(vcov(exact)))
})
markdown_table(list(
  c(Figure = "Coverage", number(rowMeans(covered, na.rm = TRUE))),
  c(Figure = "Vecchia's shift", number(signif(apply(apart, 1, max), 2)))
))
