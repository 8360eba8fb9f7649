# Likelihood ratios and leaving out, beyond 2,000 data.

# How far the gain in logLik() from an anisotropy is from that of exact fits.
ratio_error <- function(seed, count) {
  set.seed(seed)
  coords <- matrix(stats::runif(2 * count), count)
  values <- c(rfield(1, cov_matern(1.5, 0.1) + cov_nugget(0.3), coords))
  logliks <- vapply(list(NULL, anisotropy()), function(tilt) {
    form <- cov_matern(1.5, anisotropy = tilt) + cov_nugget()
    fit <- function(...) {
      suppressWarnings(suppressMessages(
        fit_cov_model(form, coords, values, fixed = "nu", ...)
      ))
    }
    c(stats::logLik(fit()), stats::logLik(fit(neighbours = Inf)))
  }, c(0, 0))
  gains <- logliks[, 2] - logliks[, 1]
  abs(gains[1] - gains[2])
}

left_out_models <- list(
  list(model = cov_matern(1.5, 0.1) + cov_nugget(0.3), axes = 2),
  list(model = cov_exponential(0.1) + cov_nugget(0.01), axes = 2),
  list(model = cov_gaussian(0.2) + cov_nugget(1e-3), axes = 3),
  list(model = cov_gaussian(0.1) + cov_nugget(0.05), axes = 2),
  list(model = cov_bessel(0, 0.01) + cov_nugget(0.05), axes = 2)
)

# The largest relative error of a leave-one-out variance. Seeds take the models
# in turn.
left_out_error <- function(seed, count) {
  set.seed(seed)
  this <- left_out_models[[(seed - 1) %% length(left_out_models) + 1]]
  coords <- matrix(stats::runif(this$axes * count), count)
  values <- stats::rnorm(count)
  variances <- function(solver) {
    cross_validate(this$model, coords, values ~ 0, solver = solver)$var1.var
  }
  max(abs(variances("auto") / variances("dense") - 1))
}

paragraph(
  "Beyond 2,000 data, on 20 seeds each. The first figures are for isotropic ",
  "data of `cov_matern(1.5, 0.1) + cov_nugget(0.3)`: how far the gain in ",
  "`logLik()` from an anisotropy is from that of fits with `neighbours = ",
  "Inf`. The last is the largest error of any leave-one-out variance, against ",
  "`solver = \"dense\"`, which the tests compare with an inverse in R. Its ",
  "seeds take five models in turn: that Matern, an exponential, Gaussians in ",
  "two and three dimensions, and a Bessel."
)
markdown_table(lapply(c(2001, 5000), function(count) {
  ratios <- vapply(1:20, ratio_error, 0, count)
  left_out <- vapply(1:20, left_out_error, 0, count)
  c(
    Data = format(count, big.mark = ","),
    "Gain off by, median" = number(signif(stats::median(ratios), 2)),
    "At worst" = number(signif(max(ratios), 2)),
    "Variance off by, at worst" = sprintf("%.1f%%", 100 * max(left_out))
  )
}))
