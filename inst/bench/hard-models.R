# Long ranges and smooth models through method = "auto", beside the peers.

heading("Hard models")

hard <- merge(by = NULL, data.frame(
  family = c(
    rep("powered_exponential", 3), rep("matern", 3), "cauchy", "cauchy",
    rep("powered_exponential", 2)
  ),
  a = c(1, 0.5, 1.75, 1, 1.5, 2.5, 1.3, 2, 2, 1),
  b = c(rep(NA, 6), 0.1, 1, NA, NA), tilted = 1:10 == 10
), data.frame(range = c(0.1, 0.5, 2)))
rows <- split(hard, seq_len(nrow(hard)))
metric <- matrix(c(1.6388, -1.489, -1.489, 1.3712), 2)

shape_of <- function(row) stats::na.omit(c(row$a, row$b))

model_of <- function(row, n) {
  do.call(paste0("cov_", row$family), c(as.list(shape_of(row)), list(
    scale = row$range * n,
    anisotropy = if (row$tilted) anisotropy(metric = metric)
  )))
}

name_of <- function(row) {
  family <- c(powered_exponential = "PE", matern = "Matern", cauchy = "Cauchy")
  paste0(
    family[[row$family]], "(", toString(shape_of(row)), ")",
    if (row$tilted) ", 17:1"
  )
}

# RandomFields' standard embedding, or else its cut-off embedding.
by_randomfields <- function(row, grid) {
  family <- c(
    powered_exponential = "RMstable", matern = "RMwhittle",
    cauchy = "RMgencauchy"
  )
  map <- (if (row$tilted) chol(metric)) / (row$range * grid$dim[1])
  model <- sprintf(
    "%s(%s, %s)", family[[row$family]], toString(shape_of(row)),
    if (row$tilted) {
      paste("Aniso =", deparse1(map))
    } else {
      paste("scale =", row$range * grid$dim[1])
    }
  )
  for (method in c("RPcirculant", "RPcutoff")) {
    time <- isolated(time_randomfields, sprintf("%s(%s)", method, model), grid)
    if (!is.null(time)) {
      return(ms(time[["first"]]))
    }
  }
  "fails"
}

# fields takes a covariance function by name, and a matrix V for anisotropy.
by_fields <- function(row, grid) {
  time <- isolated(function(model, grid, stretch) {
    assign("shape", function(d, ...) {
      array(covariance(model, as.vector(d)), dim(d))
    }, globalenv())
    time_fields(grid, list(Covariance = "shape", V = stretch))
  }, model_of(replace(row, "tilted", FALSE), grid$dim[1]), grid,
  if (row$tilted) solve(chol(metric)) else diag(2))
  if (is.null(time)) "fails" else ms(time[["first"]])
}

measure <- function(row, dim, more) {
  model <- model_of(row, dim[1])
  setup <- seconds(
    sampler <- tryCatch(field_sampler(model, field_grid(dim)), error = identity)
  )
  if (inherits(sampler, "error")) {
    return(list(exact = FALSE, method = "none", setup = setup, each = NA))
  }
  draws <- replicate(3, seconds(simulate(sampler, more)))
  c(summary(sampler), setup = setup, each = stats::median(draws) / more)
}

grid <- field_grid(c(128, 128))
table <- lapply(rows, function(row) {
  r <- measure(row, grid$dim, 100)
  c(
    Model = name_of(row), Scale = row$range, Method = r$method,
    Error = sprintf("%.0e", r$error),
    "Set-up" = ms(r$setup), Draw = ms(r$each),
    RandomFields = by_randomfields(row, grid), fields = by_fields(row, grid)
  )
})
drawn <- function(peer) sum(vapply(table, `[[`, "", peer) != "fails")
paragraph(
  "Thirty models on 128 x 128 with default options. The scale is in sides of ",
  "the grid, PE is the powered exponential, and times are in ms. The peers' ",
  "columns give their first field; RandomFields tries `RPcirculant`, then ",
  "`RPcutoff`. It draws ", drawn("RandomFields"), " of the models, and fields ",
  drawn("fields"), "."
)
markdown_table(table)

first_field <- function(model, grid, method = "auto") {
  function() seconds(simulate(field_sampler(model, grid, method)))
}

by_method <- function(dim) {
  grid <- field_grid(dim)
  standard <- first_field(cov_exponential(0.05 * dim[1]), grid, "standard")
  results <- lapply(rows[!hard$tilted], function(row) {
    first <- first_field(model_of(row, dim[1]), grid)
    c(measure(row, dim, 4), medians(list(first = first, easy = standard)))
  })
  lapply(split(results, vapply(results, `[[`, "", "method")), function(group) {
    all_of <- function(name) unlist(lapply(group, `[[`, name))
    span <- function(values, format) {
      paste(unique(format(range(values))), collapse = " to ")
    }
    c(
      Grid = size(dim), Method = group[[1]]$method, Models = length(group),
      Exact = sum(all_of("exact")), "First field" = span(all_of("first"), ms),
      "Over the easy one" = span(all_of("first") / all_of("easy"), times),
      Draw = span(all_of("each"), ms)
    )
  })
}
paragraph(
  "The 27 isotropic models on large grids, with the scale grown to match. ",
  "Each first field includes the set-up, and is timed in turn with that of ",
  "an easy model, the exponential of scale 0.05, by standard embedding."
)
markdown_table(c(by_method(c(1024, 1024)), by_method(c(128, 128, 128))))

map <- field_grid(c(300, 200))
reservoir <- field_grid(c(100, 100, 30), spacing = c(50, 50, 1))
slant <- anisotropy(30, 0.01)
awkward <- list(
  "Long and smooth" = list(
    cov_matern(1.5, 2), field_grid(c(96, 96, 96), extent = 1)
  ),
  "Thin grid" = list(cov_exponential(500), reservoir),
  "Thin grid, fBm" = list(variogram_fbm(0.5), reservoir),
  "Spherical layers" = list(
    cov_spherical(1000, 0.7, anisotropy(30, 0.5, 0, 0, 0.01)) +
      cov_spherical(1e6, 0.3, anisotropy(0, 1, 0, 0, 1e-5)), reservoir
  ),
  "Spherical, 2000 to 1" = list(
    cov_spherical(50, 0.7) + cov_spherical(1e5, 0.3, anisotropy(35, 5e-4)), map
  ),
  "Gaussian, 1000 to 1" = list(
    cov_nugget(0.03) + cov_gaussian(40, 0.04) +
      cov_gaussian(4e4, 0.14, anisotropy(140, 1e-3)),
    field_grid(c(301, 301), extent = 75)
  ),
  "Exponential, 100 to 1" = list(cov_exponential(300, 1, slant), map),
  "Matern, 100 to 1" = list(cov_matern(1, 1000, 1, anisotropy(45, 0.01)), map),
  "fBm, 100 to 1" = list(variogram_fbm(0.5, 1, 1, slant), map),
  "Hole effect" = list(cov_bessel(0.5, 1), map),
  "Hole effect on a line" = list(cov_bessel(0.5, 10), field_grid(1e5)),
  "Cosine" = list(cov_bessel(-0.5, 58), field_grid(1e5))
)
paragraph(
  "Awkward models and grids. The set-up is in ms, and in first fields of the ",
  "easy model on 1024 x 1024, timed in turn with it."
)
standard <- first_field(
  cov_exponential(51), field_grid(c(1024, 1024)), "standard"
)
markdown_table(Map(function(name, case) {
  sampler <- NULL
  r <- medians(list(easy = standard, setup = function() {
    seconds(sampler <<- field_sampler(case[[1]], case[[2]]))
  }))
  c(
    Model = name, Grid = size(case[[2]]$dim), Method = summary(sampler)$method,
    Error = sprintf("%.0e", covariance_error(sampler)), "Set-up" = ms(r$setup),
    "In fields" = number(r$setup / r$easy),
    Draw = ms(seconds(simulate(sampler, 4)) / 4)
  )
}, names(awkward), awkward))

paragraph(
  "What the automatic choice adds to the set-up of an easy model, the ",
  "exponential of scale 0.05 on the unit square, in ms."
)
markdown_table(lapply(c(64, 256, 1024), function(n) {
  grid <- field_grid(c(n, n), extent = 1)
  calls <- ceiling(2000 / n)
  set_up <- function(method) {
    function() {
      seconds(
        replicate(calls, field_sampler(cov_exponential(0.05), grid, method))
      ) / calls
    }
  }
  r <- medians(list(auto = set_up("auto"), standard = set_up("standard")), 21)
  c(
    Grid = size(grid$dim), auto = ms(r$auto), standard = ms(r$standard),
    Ratio = number(r$auto / r$standard)
  )
}))
