# The long computations behind the vignettes. Each sweep has a `design`, with a
# row per case, and a function that computes one row's results. run.R saves them
# as <name>.csv beside this file.

design <- function(...) expand.grid(..., stringsAsFactors = FALSE)

# Helgason, Pipiras and Abry, Figures 2 and 3.
window_methods <- list(
  overlapping = method_window(published = TRUE),
  separate = method_window(overlap = FALSE, published = TRUE),
  square = method_cutoff(tail = "square", published = TRUE),
  sqrt = method_cutoff(tail = "sqrt", published = TRUE),
  default = method_window()
)

# Helgason, Kechagias and Pipiras, Figures 4 and 5.
optimal_efficiency <- function(model, method) {
  barrier <- function(mu) {
    solver <- method_optimal(solver = "barrier", mu = mu, gap = 1e-6)
    embedding_efficiency(model, 101, solver, objective = 1e-5)
  }
  switch(method,
    window = embedding_efficiency(model, 101, method_window(published = TRUE)),
    lbfgs = embedding_efficiency(model, 101, "optimal"),
    mu2 = barrier(2),
    mu3 = barrier(3)
  )
}
optimal_methods <- c("window", "mu2", "mu3", "lbfgs")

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
      theta = 1:10 / 20, alpha = 1:3 / 2, method = optimal_methods
    ),
    compute = function(row) {
      tilt <- anisotropy(metric = matrix(c(1, 1, 1, 2), 2))
      model <- cov_powered_exponential(
        row$alpha, 1 / row$theta, anisotropy = tilt
      )
      c(gamma = optimal_efficiency(model, row$method))
    }
  ),
  "optimal-cauchy" = list(
    design = design(
      beta = c(1:9 / 10, 1:9, 1:10 * 10), alpha = 1:3 / 2,
      method = optimal_methods
    ),
    compute = function(row) {
      c(
        gamma = optimal_efficiency(
          cov_cauchy(row$alpha, row$beta, 1000), row$method
        )
      )
    }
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
  )
)
