# The long computations behind the vignettes. Each sweep has a `design`, with a
# row per case, and a function that computes that case's results. run.R saves
# them as <name>.csv beside this file.

design <- function(...) expand.grid(..., stringsAsFactors = FALSE)

# The rows of a sweep's table for one case.
case_rows <- function(sweep, case) {
  row <- sweep$design[case, , drop = FALSE]
  data.frame(row, signif(rbind(sweep$compute(row)), 7), row.names = NULL)
}

# Helgason, Pipiras and Abry, Figures 2 and 3.
window_methods <- list(
  overlapping = method_window(published = TRUE),
  separate = method_window(overlap = FALSE, published = TRUE),
  square = method_cutoff(tail = "square", published = TRUE),
  sqrt = method_cutoff(tail = "sqrt", published = TRUE),
  default = method_window()
)

# Helgason, Kechagias and Pipiras, with their start and settings.
barrier <- function(torus, mu) {
  method_optimal(
    torus, "barrier", mu = mu, t0 = 1e-4, gap = 1e-5, start = "standard",
    max_iterations = 10000
  )
}
metrics <- list(
  W1 = matrix(c(1, 1, 1, 2), 2),
  W2 = matrix(c(1.6388, -1.489, -1.489, 1.3712), 2)
)

# Their Figures 4 and 5: the efficiency, and the barrier's objective on that
# grid.
optimal_efficiency <- function(model, name) {
  mu <- c(mu2 = 2, mu3 = 3)[name]
  if (is.na(mu)) {
    method <- if (name == "lbfgs") "optimal" else window_methods$overlapping
    return(c(gamma = embedding_efficiency(model, 101, method), objective = NA))
  }
  gamma <- embedding_efficiency(model, 101, barrier(101, mu), objective = 1e-5)
  grid <- field_grid(rep(max(1, round((101 * gamma + 1) / 2)), 2))
  found <- summary(circulant_embedding(model, grid, barrier(101, mu)))
  c(gamma = gamma, objective = found$details$objective)
}
optimal_methods <- c("window", "mu2", "mu3", "lbfgs")

# The cross sections of their Figure 3, on its larger torus.
cross_sections <- function(row) {
  method <- switch(row$method,
    standard = method_standard(799),
    window = method_window(799, published = TRUE),
    barrier = barrier(799, 1.5)
  )
  model <- cov_cauchy(1.3, 0.01, scale = 100)
  values <- as.array(
    circulant_embedding(model, field_grid(c(200, 200)), method)
  )
  lags <- as.matrix(expand.grid(x = seq(0, 798, by = 2), y = c(50, 250)))
  cbind(lags, covariance = values[lags + 1])
}

# Gneiting et al., Figures 1 to 5. Here `shape` is alpha, or nu for the Matern.
shaped <- function(row) {
  family <- if (row$family == "matern") cov_matern else cov_powered_exponential
  family(row$shape, scale = 1 / row$theta)
}
shapes <- design(
  family = c("powered_exponential", "matern"), shape = 1:20 / 10,
  theta = signif(10^seq(-1, 1, by = 0.1), 4)
)

# A square of diagonal 1, with `per_radius` nodes in a distance of `radius`.
unit_diagonal <- function(radius, per_radius) {
  steps <- max(1, round(per_radius / (radius * sqrt(2))))
  field_grid(c(steps, steps) + 1, extent = sqrt(0.5))
}

is_valid <- function(model, grid, method) {
  summary(circulant_embedding(model, grid, method))$error <= 1e-10
}

smallest_radius <- function(model, per_radius) {
  works <- function(radius) {
    is_valid(
      model, unit_diagonal(radius, per_radius),
      method_intrinsic(radius = radius)
    )
  }
  c(Find(works, 10:20 / 10), NA)[1]
}

# By bisection among some sizes, the finest grid that a torus of 4096 allows.
finest_grid <- function(model, method) {
  sizes <- c(0, round(2^seq(4, 11, by = 0.5)))
  low <- 1
  high <- length(sizes) + 1
  while (high - low > 1) {
    i <- if (high > length(sizes)) length(sizes) else (low + high) %/% 2
    grid <- field_grid(rep(sizes[i] + 1, 2), extent = 1)
    exact <- tryCatch(
      is_exact(
        field_sampler(model, grid, get(paste0("method_", method))(4096))
      ),
      circembed_error = function(e) FALSE
    )
    if (exact) low <- i else high <- i
  }
  sizes[low]
}

# Davies and Bryant, sections 4 and 5.
time_method <- function(row) {
  grid <- field_grid(c(row$n, row$n), c(23, 21.38) / row$n)
  clock <- function() as.numeric(Sys.time())
  count <- if (row$n > 128) 5 else 100
  start <- clock()
  sampler <- field_sampler(cov_exponential(variance = 25), grid, row$method)
  ready <- clock()
  simulate(sampler, count)
  c(
    noise = noise_length(sampler), setup = signif(ready - start, 3),
    draw = signif((clock() - ready) / count, 3)
  )
}

# Their Figure 6: the set-up, and then 1 to 1000 fields.
time_fields <- function(row) {
  seconds <- function(code) {
    start <- Sys.time()
    force(code)
    signif(as.numeric(Sys.time() - start, units = "secs"), 3)
  }
  grid <- field_grid(c(row$n, row$n), 1 / row$n)
  make <- function(grid) {
    field_sampler(cov_exponential(0.05, 2), grid, row$method)
  }
  simulate(make(field_grid(c(2, 2)))) # loads the code
  setup <- seconds(sampler <- make(grid))
  counts <- 10^(0:3)
  draws <- vapply(counts, function(count) seconds(simulate(sampler, count)), 0)
  cbind(noise = noise_length(sampler), fields = counts, setup, draw = draws)
}

sweeps <- list(
  "windows-exponential" = list(
    design = design(
      theta = 1:14 * 5e-4, alpha = 1:3 / 2, method = names(window_methods)
    ),
    compute = function(row) {
      model <- cov_powered_exponential(row$alpha, 1 / row$theta)
      c(gamma = embedding_efficiency(model, 2049, window_methods[[row$method]]))
    }
  ),
  "windows-cauchy" = list(
    design = design(
      beta = 2^(-2:4), alpha = 1:3 / 2, method = names(window_methods)
    ),
    compute = function(row) {
      model <- cov_cauchy(row$alpha, row$beta, 1000)
      c(gamma = embedding_efficiency(model, 2049, window_methods[[row$method]]))
    }
  ),
  "optimal-exponential" = list(
    design = design(
      theta = 1:10 / 20, alpha = 1:3 / 2, metric = names(metrics),
      method = optimal_methods
    ),
    compute = function(row) {
      tilt <- anisotropy(metric = metrics[[row$metric]])
      model <- cov_powered_exponential(row$alpha, 1 / row$theta, 1, tilt)
      optimal_efficiency(model, row$method)
    }
  ),
  "optimal-cauchy" = list(
    design = design(
      beta = c(1:9 / 10, 1:9, 1:10 * 10), alpha = 1:3 / 2,
      method = optimal_methods
    ),
    compute = function(row) {
      optimal_efficiency(cov_cauchy(row$alpha, row$beta, 1000), row$method)
    }
  ),
  "optimal-sections" = list(
    design = design(method = c("standard", "window", "barrier")),
    compute = cross_sections
  ),
  "cutoff-radius" = list(
    design = shapes,
    compute = function(row) {
      method <- method_cutoff(tail = "square", published = TRUE)
      line <- circulant_embedding(shaped(row), field_grid(2), method)
      radius <- summary(line)$details$radius
      valid <- is_valid(shaped(row), unit_diagonal(radius, 512), method)
      c(radius = radius, valid = valid)
    }
  ),
  "intrinsic-radius" = list(
    design = rbind(
      cbind(shapes, nodes = 512),
      design(
        family = "powered_exponential", shape = c(1.7, 1.9), theta = 1,
        nodes = 2048
      )
    ),
    compute = function(row) c(radius = smallest_radius(shaped(row), row$nodes))
  ),
  "limits" = list(
    design = design(
      theta = c(0.1, 0.3, 1, 2, 4, 8), alpha = c(0.5, 1, 1.5, 1.75),
      method = c("standard", "cutoff", "intrinsic", "split")
    ),
    compute = function(row) {
      c(
        n = finest_grid(
          cov_powered_exponential(row$alpha, 1 / row$theta), row$method
        )
      )
    }
  ),
  "timings" = list(
    design = rbind(
      design(n = c(10, 20, 29, 40, 50, 64), method = c("eigen", "cholesky")),
      design(n = c(10, 20, 29, 40, 50, 64, 128, 2048), method = "standard")
    ),
    compute = time_method, alone = TRUE
  ),
  "realisations" = list(
    design = rbind(
      design(n = 1:14 * 5, method = c("standard", "cholesky")),
      design(n = 1:11 * 5, method = "eigen")
    ),
    compute = time_fields, alone = TRUE
  )
)
