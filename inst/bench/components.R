# Several variables, time and thin grids.

heading("Several variables, time and thin grids")

# Seconds for the set-up, and for each further field.
time_sampler <- function(arguments, more, threads) {
  options(circembed.threads = threads)
  setup <- seconds(sampler <- do.call(field_sampler, arguments))
  calls <- replicate(6, seconds(simulate(sampler, more))) / more
  c(setup = setup, each = stats::median(calls[-1]))
}

paragraph(
  "Each further field against `RPcirculant`, in ms, on the unit square or ",
  "cube, whose third axis is time. The bivariate Matern has nu = 0.5 and 1.5, ",
  "a scale of 0.03 and a correlation of 0.6. Gneiting's model is exponential ",
  "in space with a scale of 0.02, and has a time scale of 0.1 and ",
  "alpha = beta = 1 and tau = 2. With tau = 1, RandomFields finds no embedding."
)
square <- function(n) field_grid(c(n, n), extent = 1)
cases <- list(
  "Bivariate Matern" = list(
    ours = list(cov_multi_matern(c(0.5, 1.5), 0.03, 1, 0.6), square(512)),
    grid = square(512),
    theirs = "RMbiwm(nu = c(0.5, 1, 1.5), c = c(1, 0.6, 1), s = rep(0.03, 3))"
  ),
  Gneiting = list(
    ours = list(
      cov_gneiting(cov_exponential(0.02), 0.1, tau = 2), square(64),
      times = 0:63 / 63
    ),
    grid = field_grid(rep(64, 3), extent = 1),
    theirs = "RMnsst(RMexp(scale = 0.02), RMfbm(1, scale = 0.1), delta = 4)"
  )
)
markdown_table(Map(function(case, name) {
  ours <- function(threads) {
    function() isolated(time_sampler, case$ours, 10, threads)
  }
  theirs <- paste0("RPcirculant(", case$theirs, ")")
  r <- medians(list(
    two = ours(2), one = ours(1),
    theirs = function() isolated(time_randomfields, theirs, case$grid, 10)
  ))
  c(
    Model = name, Grid = size(case$grid$dim),
    Method = summary(do.call(field_sampler, case$ours))$method,
    "2 threads" = ms(r$two[["each"]]), "1 thread" = ms(r$one[["each"]]),
    RandomFields = ms(r$theirs[["each"]]),
    "Gain, 2 threads" = times(r$theirs[["each"]] / r$two[["each"]]),
    "Gain, 1 thread" = times(r$theirs[["each"]] / r$one[["each"]])
  )
}, cases, names(cases)))

paragraph(
  "100 conditional pairs on 256 x 256 from two variables at 500 scattered ",
  "places, set-up included, against `predict()` on a gstat object with ",
  "`nmax = 50`, from one turn each. Both variables are exponential with a ",
  "scale of 0.05, and their correlation is 0.6. circembed has two threads."
)
sill <- matrix(c(1, 0.6, 0.6, 1), 2, dimnames = rep(list(c("a", "b")), 2))
model <- cov_coregionalised(cov_exponential(0.05), sill)
set.seed(1)
data <- data.frame(x = stats::runif(500), y = stats::runif(500))
data[c("a", "b")] <- rfield(1, model, as.matrix(data))[, , 1]
ours <- isolated(function(model, grid, data) {
  time <- seconds({
    simulate(given <- condition_on(field_sampler(model, grid), data), 100)
  })
  c(time = time, error = covariance_error(given))
}, model, square(256), data)
theirs <- isolated(function(data, nodes) {
  model <- function(sill) gstat::vgm(sill, "Exp", 0.05)
  add <- function(g, id) {
    formula <- stats::reformulate("1", id)
    gstat::gstat(g, id, formula, ~ x + y, data, model(1), beta = 0, nmax = 50)
  }
  g <- gstat::gstat(add(add(NULL, "a"), "b"), c("a", "b"), model = model(0.6))
  seconds(stats::predict(g, nodes, nsim = 100, debug.level = 0))
}, data, as.data.frame(square(256)), timeout = 1800)
markdown_table(list(c(
  "circembed, ms" = ms(ours[["time"]]), "gstat, ms" = ms(theirs),
  Gain = times(theirs / ours[["time"]]),
  "Covariance error" = sprintf("%.1e", ours[["error"]])
)))

paragraph(
  "Set-up and each further field in a new process, in ms on two threads. The ",
  "set-up is also given in first fields of the exponential of scale 0.05 on ",
  "1024 x 1024 by standard embedding, timed in turn with it. The thin grids ",
  "have cells of 50 x 50 x 1."
)
reservoir <- field_grid(c(100, 100, 30), spacing = c(50, 50, 1))
cases <- list(
  "Thin grid; exponential, 500" = list(cov_exponential(500), reservoir),
  "Thin grid; fBm" = list(variogram_fbm(0.5), reservoir),
  "Thin grid; spherical, 2000" = list(cov_spherical(2000), reservoir),
  "Bivariate Matern, scale 2" = list(
    cov_multi_matern(c(0.5, 1.5), 2, 1, 0.6), square(512)
  )
)
markdown_table(Map(function(case, name) {
  r <- medians(list(
    own = function() isolated(time_sampler, case, 4, 2),
    easy = function() {
      isolated(function(grid) {
        seconds(
          simulate(field_sampler(cov_exponential(0.05), grid, "standard"))
        )
      }, square(1024))
    }
  ))
  about <- summary(do.call(field_sampler, case))
  c(
    Case = name, Grid = size(case[[2]]$dim), Method = about$method,
    Error = sprintf("%.0e", about$error), "Set-up" = ms(r$own[["setup"]]),
    "In fields" = number(r$own[["setup"]] / r$easy), Draw = ms(r$own[["each"]]),
    "Sampler, MB" = number(about$bytes / 1e6)
  )
}, cases, names(cases)))
