# Optimal, cut-off and intrinsic embedding, and turning bands.

heading("Optimal embedding")

# FFTW's own 2-D real transform, as the unit of time.
fftw_seconds <- function(n) {
  load_c("transform")
  seconds(.C("repeat_transform", as.integer(n), 400L)) / 400
}

tilted <- function(scale, ...) {
  tilt <- anisotropy(metric = matrix(c(...), 2))
  cov_powered_exponential(0.5, scale, anisotropy = tilt)
}
examples <- list(
  "Figure 1" = tilted(100, 1, 1, 1, 2),
  "Figure 1, 5 times as fine" = tilted(500, 1, 1, 1, 2),
  "Figure 2" = tilted(100, 1.6388, -1.489, -1.489, 1.3712),
  "Figure 3" = cov_cauchy(1.3, 0.01, 100)
)
solve_example <- function(name, n, torus, solver, ...) {
  grid <- field_grid(c(n, n))
  method <- method_optimal(torus, solver, ...)
  embed <- function() circulant_embedding(examples[[name]], grid, method)
  found <- summary(embed())
  time <- stats::median(replicate(3, seconds(embed())))
  c(
    Example = name, N = n, M = torus, Solver = solver,
    Steps = found$details$iterations, Stopped = found$details$stopped,
    Objective = sprintf("%.1e", c(found$details$objective, NA)[1]),
    Error = sprintf("%.1e", found$error), ms = ms(time),
    Transforms = number(time / fftw_seconds(torus))
  )
}
paragraph(
  "The examples of Helgason, Kechagias and Pipiras, from the model to the ",
  "checked embedding, on two threads. The last column is that time in units ",
  "of one 2-D real FFTW transform of the torus (estimated plan, one thread). ",
  "The barrier stops at the paper's gap of 1e-5."
)
markdown_table(lapply(FUN = function(row) sub("^NA$", "-", row), list(
  solve_example("Figure 1", 200, 480, "lbfgs"),
  solve_example("Figure 1", 200, 479, "lbfgs"),
  solve_example("Figure 2", 100, 359, "lbfgs"),
  solve_example("Figure 3", 200, 512, "lbfgs"),
  solve_example("Figure 1, 5 times as fine", 1000, 2400, "lbfgs"),
  solve_example("Figure 1", 200, 479, "barrier", gap = 1e-5),
  solve_example("Figure 2", 100, 359, "barrier", gap = 1e-5),
  solve_example("Figure 3", 200, 479, "barrier", gap = 1e-5)
)))

heading("Cut-off, intrinsic and turning bands")
paragraph(
  "The first field in a new process, set-up included, in ms on two threads. ",
  "The grids are 512 x 512 with a diagonal of 1, and the models have scale 1 ",
  "for intrinsic embedding and less for cut-off, as `RPcutoff` fails at 1. ",
  "Turning bands draw the exponential model of scale 0.1 at 100,000 points in ",
  "the unit cube, from 500 lines with a node every 0.001."
)
first_field <- function(label, model, where, method, theirs) {
  r <- medians(list(
    ours = function() isolated(time_ours, model, where, method = method),
    theirs = function() isolated(time_randomfields, theirs, where)
  ))
  c(
    Case = label, circembed = ms(r$ours[[1]]), RandomFields = ms(r$theirs[[1]]),
    Gain = times(r$theirs[[1]] / r$ours[[1]])
  )
}
grid <- field_grid(c(512, 512), extent = sqrt(0.5))
set.seed(1)
markdown_table(list(
  first_field(
    "Cut-off, powered exponential 0.5, scale 0.1",
    cov_powered_exponential(0.5, 0.1), grid, "cutoff",
    "RPcutoff(RMstable(0.5, scale = 0.1))"
  ),
  first_field(
    "Cut-off, exponential, scale 0.3", cov_exponential(0.3), grid, "cutoff",
    "RPcutoff(RMexp(scale = 0.3))"
  ),
  first_field(
    "Intrinsic, powered exponential 0.5", cov_powered_exponential(0.5), grid,
    "intrinsic", "RPintrinsic(RMstable(0.5))"
  ),
  first_field(
    "Intrinsic, exponential", cov_exponential(), grid, "intrinsic",
    "RPintrinsic(RMexp())"
  ),
  first_field(
    "Turning bands", cov_exponential(0.1), matrix(stats::runif(3e5), ncol = 3),
    method_bands(500, resolution = 100),
    "RPtbm(RMexp(scale = 0.1),
      lines = 500, linesimustep = 0.001, linessimufactor = 0)"
  )
))
