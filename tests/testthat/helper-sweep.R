# Random conditional cases, each judged against the dense textbook formula.

one_of <- function(...) list(...)[[sample.int(...length(), 1)]]

# A model of space, with a range of about `reach`.
sweep_space <- function(axes, reach, metric) {
  family <- one_of(
    list("exponential"), list("spherical"), list("matern", 1.5),
    list("matern", 2.5), list("matern", stats::runif(1, 0.3, 4)),
    list("gaussian"), list("cauchy", 2, 1), list("wendland", 2)
  )
  compact <- family[[1]] %in% c("spherical", "wendland")
  do.call(case, c(family, list(
    scale = reach * log_uniform(0.05, 1) * if (compact) 3 else 1,
    metric = if (metric && axes > 1) random_metric(axes, 0.6)
  )))
}

# The model, its formula for pairs of values, and the components that it has.
sweep_model <- function(kind, axes, reach) {
  distance <- if (kind == "sphere") chord else space_distance
  if (kind %in% c("variables", "time")) {
    scale <- reach * log_uniform(0.05, 0.5)
    this <- if (kind == "time") {
      other <- if (axes < 3) gneiting_case else product_sum_case
      one_of(product_sum_case, other)
    } else {
      one_of(
        function(scale) coregionalised_case(scale = scale / 40),
        multi_matern_case
      )
    }
    times <- if (kind == "time") one_of(1:3, c(0, 1, 2.5))
    return(c(this(scale), list(times = times, components = times %||% 1:2)))
  }
  if (kind == "intrinsic") {
    hurst <- stats::runif(1, 0.2, 0.9)
    return(list(model = variogram_fbm(hurst), formula = function(a, b) {
      -lag_length(a - b)^(2 * hurst) / 2
    }))
  }
  this <- sweep_space(axes, reach, kind == "plain" && stats::runif(1) < 0.4)
  if (stats::runif(1) < 0.3) {
    this <- combine_cases(`+`, this, nugget_case(one_of(0.1, 1e-3)))
  }
  list(model = this$model, formula = function(a, b) {
    this$formula(if (kind == "sphere") cbind(distance(a, b)) else a - b)
  })
}

# Data in the box of some nodes, or near it.
sweep_layout <- function(layout, nodes, count) {
  axes <- ncol(nodes)
  if (layout == "raster") {
    return(nodes[stats::runif(nrow(nodes)) < stats::runif(1, 0.2, 0.9), ,
      drop = FALSE
    ])
  }
  uniform <- function(n) matrix(stats::runif(n * axes), n)
  centres <- uniform(5)[sample(5, count, TRUE), , drop = FALSE]
  unit <- switch(layout,
    uniform = uniform(count), outside = 1.6 * uniform(count) - 0.3,
    clustered = centres + 0.04 * stats::rnorm(count * axes),
    lines = cbind(stats::runif(count), centres[, -1]),
    wells = cbind(centres[, -axes], (seq_len(count) - 0.5) / count),
    transect = stats::runif(count) %o% centres[1, ],
    border = cbind(uniform(count)[, -1], 0.01 * stats::rnorm(count)),
    far = 4 * uniform(count) - 1.5
  )
  box <- apply(nodes, 2, range)
  t(box[1, ] + t(unit) * (box[2, ] - box[1, ]))
}

# The arguments of a case, and its `values`, `data` and `formula`.
sweep_case <- function(seed, count = NULL) {
  set.seed(seed)
  kind <- one_of(
    "plain", "plain", "plain", "intrinsic", "variables", "time", "sphere"
  )
  axes <- if (kind == "sphere") 2 else one_of(1, 2, 2, 2, 3)
  small <- kind %in% c("variables", "time")
  dim <- list(
    list(60, c(16, 13), c(8, 7, 3)), list(30, c(10, 9), c(5, 4, 3))
  )[[1 + small]][[axes]]
  grid <- if (kind == "sphere") {
    field_grid(dim, one_of(1, 6), c(170, -20), geometry = "sphere")
  } else {
    field_grid(dim)
  }
  reach <- dim[1] * if (kind == "sphere") 111 * grid$spacing[1] else 1
  this <- sweep_model(kind, axes, reach)
  nodes <- nodes_of(grid)
  layout <- one_of(
    "uniform", "clustered", "lines", "wells", "outside", "raster"
  )
  at <- sweep_layout(
    if (layout == "raster" && !is.null(count)) "uniform" else layout, nodes,
    count %||% round(log_uniform(4, 300))
  )
  where <- if (stats::runif(1) < 0.2) nodes + 0.3 * sin(seq_along(nodes))
  if (!is.null(this$components)) {
    own <- one_of(this$components, c(this$components, this$times[2] + 0.4))
    at <- cbind(at, c(own, sample(own, nrow(at), TRUE))[seq_len(nrow(at))])
  }
  drift <- one_of("0", "1", "x")
  c(this, list(
    kind = kind, layout = layout, where = where %||% grid, data = at,
    values = values_of(where %||% grid, this$components),
    drift = if (kind == "intrinsic" && drift == "0") "1" else drift,
    noise = one_of(0, 0, 1e-4, 0.1),
    solver = one_of("auto", "auto", "iterative"),
    # Lowered limits take small cases to both sides of every choice.
    limits = one_of(
      list(), list(joint_places = 0), list(joint_places = 0),
      list(joint_places = 0, back_end = "iterative")
    )
  ))
}

# The same for the smoothest models, given data whose noise is 1% of the sill or
# more. No dense factor of places and data may step in, as none could on a large
# grid. Each layout comes in turn.
smooth_case <- function(seed, count = NULL) {
  set.seed(seed)
  layouts <- c("transect", "border", "outside", "lines", "far", "clustered")
  layout <- layouts[(seed - 1) %% length(layouts) + 1]
  dim <- one_of(60, c(16, 13), c(16, 13), c(16, 13), c(8, 7, 3))
  # A solid grid that grows towards far data takes too much noise to be judged.
  grid <- field_grid(if (layout == "far") utils::head(dim, 2) else dim)
  nodes <- nodes_of(grid)
  this <- do.call(case, c(
    one_of(list("gaussian"), list("cauchy", 2, 1)),
    scale = log_uniform(2, 30)
  ))
  at <- sweep_layout(layout, nodes, count %||% round(log_uniform(100, 500)))
  list(
    model = this$model, formula = function(a, b) this$formula(a - b),
    kind = "smooth", layout = layout, where = grid, data = at, values = nodes,
    drift = one_of("0", "1", "x"), noise = one_of(0.01, 0.01, 0.05, 1),
    solver = "auto", limits = list(joint_places = 0, factored_places = 0)
  )
}

# The conditional sampler of a case, given noise with these variances.
sweep_sampler <- function(this, error) {
  axes <- ncol(nodes_of(this$where))
  table <- data.frame(this$data)
  names(table) <- c(c("x", "y", "z")[seq_len(axes)], "time")[seq_along(table)]
  formula <- function(name) stats::reformulate(this$drift, name)
  table$a <- sin(table$x / 7)
  values <- formula("a")
  if (this$kind == "variables") {
    table$b <- replace(table$a, table$time == 1, NA)
    table$a[table$time == 2] <- NA
    values <- list(values, formula("b"))
    table$time <- NULL
  }
  # Points get a lattice that is small enough for the identity.
  many <- is.matrix(this$where) && length(this$limits) > 1
  sampler <- field_sampler(
    this$model, this$where, times = this$times,
    method = if (many) method_neighbours(nodes = 600) else "auto",
    geometry = if (this$kind == "sphere") "sphere"
  )
  solver <- do.call(
    routes, c(this$limits, iterative = this$solver == "iterative")
  )
  condition_on(sampler, table, values, error, solver = solver)
}

# The covariance of conditional fields among some `places`, from far less noise
# than the identity. Any orthonormal columns of noise give their part of it
# exactly, and random columns at right angles to those give the rest without
# bias. The first span the places' residuals under the textbook's `weights` of
# the data at `coords`. So the rest is next to nothing if the sampler is right,
# and shows if it is wrong.
residual_covariance <- function(sampler, coords, weights,
                                places = seq_len(ncol(weights))) {
  points <- circembed:::kernel_coordinates(coords, sampler$where)
  steps <- sampler$tree$operator$operators
  order <- circembed:::match_rows(sampler$system$data$points, points)
  to_data <- steps[[1]]$observe
  back <- function(operator, x) {
    circembed:::apply_operator(circembed:::transpose_operator(operator), x)
  }
  picked <- outer(seq_along(sampler$mean), places, `==`) + 0
  at_places <- back(steps[[2]], picked)[seq_len(to_data$columns), ]
  loads <- at_places - back(to_data, weights[order, ])
  rows <- apply(loads, 2, part_row, part = sampler$tree$part)
  basis <- qr.Q(qr(rows, LAPACK = TRUE))
  random <- matrix(stats::rnorm(20 * nrow(basis)), ncol = 20) / sqrt(20)
  noise <- cbind(basis, random - basis %*% crossprod(basis, random))
  fields <- matrix(simulate(sampler, noise = noise), ncol = ncol(noise))
  tcrossprod(fields[places, ] - sampler$mean[places])
}

# How a case came out: the worst relative errors of the fields' `spread` and of
# the predicted `variance`, and the `truth` beside the `stated` error. A case
# that is refused is judged with the error variance that the refusal advises.
sweep_outcome <- function(this) {
  number <- if (this$kind == "variables") this$data[, ncol(this$data)] else 1
  sill <- function(at) abs(this$formula(at, at))
  if (this$kind == "intrinsic") {
    unit <- -min(among(this$formula, this$values))
    sill <- function(at) rep(unit, nrow(at))
  }
  error <- this$noise * sill(this$data)
  refusal <- NULL
  given <- tryCatch(
    without_guesses(sweep_sampler(this, error)),
    circembed_error = function(e) {
      refusal <<- e
      if (is.null(e$nugget)) stop(e)
      error <<- pmax(error, e$nugget[number])
      without_guesses(sweep_sampler(this, error))
    }
  )
  sd <- sqrt(sill(this$values))
  scaled <- function(a, b) this$formula(a, b) / sqrt(sill(a) * sill(b))
  kriged <- bordered_kriging(
    scaled, this$values, this$data, 0 * error, error / sill(this$data),
    function(at) {
      own <- if (length(number) > 1) outer(at[, ncol(at)], 1:2, `==`) else 1
      all <- cbind(own + 0 * at[, 1], own * (at[, 1] - this$values[1]))
      all[, seq_len(NCOL(own) * c("0" = 0, "1" = 1, x = 2)[[this$drift]]),
        drop = FALSE
      ]
    }
  )
  wanted <- kriged$covariance
  drawn <- if (this$kind == "smooth") {
    residual_covariance(given, this$data, kriged$weights)
  } else {
    drawn_covariance(condensed(given))
  }
  drawn <- drawn / tcrossprod(sd)
  judged <- diag(wanted) > 1e-8
  off <- function(found) max(abs(found / diag(wanted) - 1)[judged], 0)
  data.frame(
    spread = off(diag(drawn)),
    variance = off(c(predict(given, variance = TRUE)$variance) / sd^2),
    truth = max(abs(drawn - wanted)), stated = covariance_error(given),
    refused = class(refusal)[1], named = length(refusal$rows),
    noise = this$noise
  )
}
