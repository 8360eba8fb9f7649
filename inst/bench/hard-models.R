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

# With a `baseline` sampler, the two draw in turn.
measure <- function(row, dim, more, baseline = NULL) {
  model <- model_of(row, dim[1])
  setup <- seconds(
    sampler <- tryCatch(field_sampler(model, field_grid(dim)), error = identity)
  )
  if (inherits(sampler, "error")) {
    return(list(exact = FALSE, method = "none", setup = setup, each = NA))
  }
  samplers <- Filter(length, list(each = sampler, baseline = baseline))
  draws <- lapply(samplers, function(s) function() seconds(simulate(s, more)))
  c(summary(sampler), setup = setup, lapply(medians(draws), `/`, more))
}

grid <- field_grid(c(128, 128))
table <- lapply(rows, function(row) {
  r <- measure(row, grid$dim, 100)
  c(
    Model = name_of(row), Scale = row$range, Method = r$method,
    Torus = size(r$torus), Error = sprintf("%.0e", r$error),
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

by_method <- function(dim, baseline = NULL) {
  results <- lapply(rows[!hard$tilted], measure, dim, 10, baseline)
  lapply(split(results, vapply(results, `[[`, "", "method")), function(group) {
    all_of <- function(name) unlist(lapply(group, `[[`, name))
    span <- function(values, format) {
      paste(unique(format(range(values))), collapse = " to ")
    }
    c(
      Method = group[[1]]$method, Models = length(group),
      Exact = sum(all_of("exact")), "Set-up" = span(all_of("setup"), ms),
      Draw = span(all_of("each"), ms),
      "Draw over standard" = if (!is.null(baseline)) {
        span(all_of("each") / all_of("baseline"), times)
      }
    )
  })
}
paragraph(
  "The 27 isotropic models on 1024 x 1024, with the scale grown to match. The ",
  "last column compares each with the first model, drawn in turn with it."
)
easy <- field_sampler(model_of(rows[[1]], 1024), field_grid(c(1024, 1024)))
markdown_table(by_method(c(1024, 1024), easy))

paragraph("The same on 48 x 48 x 48.")
markdown_table(by_method(c(48, 48, 48)))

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
