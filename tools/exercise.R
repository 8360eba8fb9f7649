# Reaches every C routine on small inputs, for tools that are too slow for the
# tests. With "torture", R collects garbage at every allocation inside a
# routine. With "interrupt", each call is also made to end early, by an error or
# a real interrupt, at the point where it holds the most memory. With
# "record=FILE", the calls are saved for tools/replay.R.

library(circembed)
options(cli.progress_show_after = Inf)

routines <- getDLLRegisteredRoutines("circembed")$.Call
namespace <- asNamespace("circembed")
torture <- "torture" %in% commandArgs()
calls <- stats::setNames(numeric(length(routines)), names(routines))
record <- sub("record=", "", grep("^record=", commandArgs(), value = TRUE))
recorded <- list()

# The package's functions find this .Call() before the real one.
watched_call <- function(routine, request) {
  force(request)
  calls[routine$name] <<- calls[routine$name] + 1
  expected <- base::.Call(routine, request)
  request$progress <- NULL
  if (length(record) > 0) {
    call <- list(name = routine$name, request = request, result = expected)
    recorded <<- c(recorded, list(call))
  }
  if (torture && calls[routine$name] <= 12) {
    gctorture(TRUE)
    tortured <- base::.Call(routine, request)
    gctorture(FALSE)
    stopifnot(identical(tortured, expected))
  }
  expected
}
watched <- list2env(list(.Call = watched_call), parent = namespace)
watch <- function(f) {
  if (is.function(f) && ".Call" %in% all.names(body(f))) {
    environment(f) <- watched
  }
  f
}
for (name in utils::lsf.str(namespace)) {
  f <- watch(namespace[[name]])
  if (identical(environment(f), watched)) {
    utils::assignInNamespace(name, f, "circembed")
  }
}
utils::assignInNamespace(
  "method_table", lapply(namespace$method_table, lapply, watch), "circembed"
)

set.seed(1)
tilted <- cov_matern(1.3, 3, anisotropy = anisotropy(30, 0.6)) + cov_nugget(0.1)
mine <- cov_function(function(t) exp(-t), scale = 3)
grid <- field_grid(c(13, 10), mask = runif(130) < 0.9)
invisible(covariance(mine, 1:3))
methods <- list(
  "standard", "cutoff", "intrinsic", "window", method_window(published = TRUE),
  method_optimal(26, max_iterations = 5), "split", "cholesky", method_bands(9),
  method_optimal(26, "barrier", max_iterations = 20)
)
samplers <- c(
  lapply(
    methods, function(m) field_sampler(tilted, grid, m, approximate = TRUE)
  ),
  list(
    field_sampler(
      cov_bessel(1, 0.3), field_grid(c(30, 29, 3)),
      method_standard(c(59, 57, 5)), approximate = TRUE
    ),
    field_sampler(cov_gaussian(3), field_grid(5:3), "eigen"),
    field_sampler(cov_fgn(0.7), field_grid(2500)),
    field_sampler(
      cov_exponential(), field_grid(c(9, 2)), method_standard(c(4096, 3))
    )
  )
)
data <- cbind(c(2, 5.5, -3), c(3, 1.2, 4))
large <- field_sampler(tilted, field_grid(c(41, 40)))
samplers <- c(
  samplers, lapply(list(large, samplers[[1]]), condition_on, data, 1:3)
)
zonal <- anisotropy(metric = tcrossprod(1:2))
samplers <- c(samplers, list(
  field_sampler(tilted, field_grid(c(37, 5)), method_multilevel(2)),
  field_sampler(cov_gaussian(40), field_grid(c(9, 5, 3)), "multilevel"),
  field_sampler(cov_spherical(9, 1, zonal), field_grid(c(30, 30)))
))
for (dim in list(40, c(9, 7), c(5, 4, 3))) {
  invisible(field_sampler(cov_bessel(1, 9), field_grid(dim), "waves"))
}
invisible(namespace$apply_operator(
  namespace$axes_operator(list(NULL, diag(3)), 5), rnorm(15)
))
scattered <- matrix(runif(120, 0, 12), ncol = 2)
table <- data.frame(x = scattered[, 1] + 0.1, y = scattered[, 2], z = rnorm(60))
by_neighbours <- field_sampler(tilted, scattered, method_neighbours(9, 4, 300))
samplers <- c(
  samplers, list(
    by_neighbours,
    field_sampler(variogram_fbm(0.4), scattered, method_neighbours(nodes = 0))
  ),
  lapply(
    list(samplers[[1]], by_neighbours), condition_on, table, z ~ x, 0.1,
    solver = "iterative"
  )
)
invisible(predict(samplers[[length(samplers)]], variance = TRUE))
routes <- namespace$conditioning_routes
sloped <- field_sampler(tilted, as.data.frame(grid), mean = 1:sum(grid$mask))
invisible(predict(
  condition_on(samplers[[1]], table, z ~ x, 0.1, solver = routes("iterative")),
  variance = TRUE
))
invisible(condition_on(sloped, cbind(5.5, 4.5), 1))
invisible(field_sampler(mine, grid, "multilevel"))
pair <- cov_multi_matern(c(a = 0.5, b = 1), 1, 1:2, 0.5) +
  cov_coregionalised(cov_exponential(3), diag(2))
timed <- cov_gneiting(beta = 0.5) + cov_space_time(mine, cov_gaussian())
globe <- field_grid(c(9, 5), 45, c(0, -90), geometry = "sphere")
composite <- list(
  field_sampler(pair, field_grid(c(7, 5)), "block"),
  field_sampler(timed, field_grid(c(4, 3, 2)), times = 1:3),
  field_sampler(cov_exponential(3000), globe, "block")
)
as_if_large <- routes(joint_places = 0)
samplers <- c(samplers, composite, list(
  field_sampler(tilted, field_grid(c(6, 5)), method_block(dense = "y")),
  field_sampler(tilted, field_grid(c(3, 67)), method_block(40, dense = "y")),
  condition_on(composite[[1]], data, cbind(1:3, 0), solver = as_if_large),
  condition_on(composite[[2]], cbind(1.5, 1, 0), t(1:3), solver = as_if_large),
  condition_on(composite[[3]], data, 1:3, solver = as_if_large)
))
for (axes in 1:3) {
  points <- matrix(runif(900 * axes), ncol = axes)
  frame <- namespace$kriging_frame(cov_gaussian(), namespace$new_points(points))
  sums <- namespace$fast_sums(frame$kernel, points, points, 1e-3, frame$unit)
  invisible(namespace$apply_operator(sums, rnorm(900)))
}
for (sampler in samplers) {
  noise <- rnorm(noise_length(sampler))
  stopifnot(
    is.finite(
      sum(simulate(sampler, 2), simulate(sampler, noise = noise), na.rm = TRUE)
    )
  )
}
invisible(eigenvalues(circulant_embedding(mine, grid)))
invisible(empirical_variogram(simulate(samplers[[1]])))
invisible(field_sampler(mine, matrix(runif(4000), ncol = 2), method_bands(9)))
invisible(field_summary(samplers[[1]], 4, threshold = 0, probs = 0.5))
invisible(empirical_variogram(table, values = z ~ x))
for (neighbours in c(5, Inf)) {
  suppressWarnings(
    fit_cov_model(tilted, table, z ~ x, fixed = "nu", neighbours = neighbours)
  )
}
repeated <- transform(table[c(1:60, 1:5), ], z = z + sin(1:65))
noisy <- tilted + cov_nugget(0.1)
# A fit pools the values of each site, once there are many.
monitored <- transform(table[rep(1:20, 16), ], z = z + rnorm(320))
invisible(suppressWarnings(
  fit_cov_model(cov_exponential() + cov_nugget(), monitored, z ~ x)
))
for (solver in c("dense", "iterative")) {
  for (folds in list(NULL, 1:65 %% 3)) {
    cross_validate(noisy, repeated, z ~ x, folds = folds, solver = solver)
  }
}
invisible(condition_on(
  field_sampler(noisy, field_grid(c(13, 13))), repeated, z ~ x,
  solver = as_if_large
))
stopifnot(calls > 0)
if (length(record) > 0) {
  rm(".Call", envir = watched) # the functions in the requests must not find it
  saveRDS(recorded, record, compress = FALSE)
}

if ("interrupt" %in% commandArgs()) {
  interrupt <- function(...) {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(1)
  }
  stopped <- function(code) {
    stopifnot(
      tryCatch(
        is.null(code), interrupt = function(e) TRUE,
        circembed_error = function(e) TRUE
      )
    )
  }
  # Only C asks for this many values at once.
  for (stop_it in list(interrupt, stop)) {
    fussy <- cov_function(
      function(t) if (length(t) == 201) stop_it() else exp(-t)
    )
    stopped(
      field_sampler(
        fussy + cov_matern(1), field_grid(c(99, 99)), method_standard(400)
      )
    )
  }
  utils::assignInNamespace("new_progress", function(...) interrupt, "circembed")
  for (solver in c("lbfgs", "barrier")) {
    stopped(field_sampler(tilted, grid, method_optimal(26, solver)))
  }
  many <- field_sampler(
    cov_exponential(), field_grid(c(3, 3)), method_standard(500)
  )
  stopped(simulate(many, 1e5))
  stopifnot(!anyNA(simulate(large)))
}
cat("Exercised", length(calls), "routines\n")
