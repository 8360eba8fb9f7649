# Random fits, and a judge of them that is written apart from the package: a
# dense restricted likelihood, and a brute-force search of it. The tests use it
# too.

log_uniform <- function(low, high) exp(stats::runif(1, log(low), log(high)))

# A family has its semivariogram of t and the shape; the limits of each shape
# parameter in the search, and those that the truth is drawn from; and about how
# many scales its correlation reaches.
judged_family <- function(gamma, reach, limits = list(), truths = limits) {
  list(gamma = gamma, reach = reach, limits = limits, truths = truths)
}

judged_families <- list(
  exponential = judged_family(function(t, s) -expm1(-t), 3),
  gaussian = judged_family(function(t, s) -expm1(-t^2), 1.7),
  powered_exponential = judged_family(
    function(t, s) -expm1(-t^s[1]), 3, list(alpha = c(0.02, 2)),
    list(c(0.5, 1.9))
  ),
  matern = judged_family(function(t, s) {
    log_k <- log(besselK(t, s[1], expon.scaled = TRUE)) - t
    value <- exp((1 - s[1]) * log(2) + s[1] * log(t) + log_k - lgamma(s[1]))
    ifelse(t == 0, 0, 1 - value)
  }, 4, list(nu = c(0.01, 50)), list(c(0.3, 3))),
  cauchy = judged_family(
    function(t, s) -expm1(-s[2] / s[1] * log1p(t^s[1])), 5,
    list(alpha = c(0.02, 2), beta = c(0.01, 100)), list(c(0.7, 2), c(0.5, 4))
  ),
  spherical = judged_family(function(t, s) {
    t <- pmin(t, 1)
    1.5 * t - 0.5 * t^3
  }, 1),
  wendland = judged_family(function(t, s) {
    1 - pmax(1 - t, 0)^4 * (1 + 4 * t)
  }, 0.7),
  # Its shape is nu + 1, and at least half the number of axes.
  bessel = judged_family(function(t, s) {
    nu <- s[1] - 1
    t <- pmin(t, 1e4)
    ifelse(t == 0, 0, 1 - gamma(nu + 1) * (2 / t)^nu * besselJ(t, nu))
  }, 12, list(nu = c(NA, 51)), list(c(1.5, 3))),
  fgn = judged_family(function(t, s) {
    power <- 2 * s[1]
    1 - (abs(t + 1)^power - 2 * t^power + abs(t - 1)^power) / 2
  }, 4, list(hurst = c(0.01, 0.99)), list(c(0.2, 0.9))),
  fbm = judged_family(
    function(t, s) t^(2 * s[1]) / 2, 1, list(hurst = c(0.01, 0.99)),
    list(c(0.2, 0.8))
  )
)

# A term is a `family`, a `variance`, a `scale`, a `shape`, and a `tilt`: NULL,
# or an azimuth in degrees and a ratio.
term_semivariances <- function(term, pairs) {
  distance <- pairs$distance
  if (!is.null(term$tilt)) {
    turn <- c(sinpi(term$tilt[1] / 180), cospi(term$tilt[1] / 180))
    along <- pairs$lag %*% turn
    across <- pairs$lag %*% c(turn[2], -turn[1]) / term$tilt[2]
    distance <- sqrt(c(along^2 + across^2))
  }
  gamma <- judged_families[[term$family]]$gamma
  term$variance * gamma(distance / term$scale, term$shape)
}

pairs_of <- function(coords) {
  below <- lower.tri(diag(nrow(coords)))
  lag <- coords[row(below)[below], , drop = FALSE] -
    coords[col(below)[below], , drop = FALSE]
  list(below = below, lag = lag, distance = sqrt(rowSums(lag^2)))
}

# The Cholesky factor of the covariance of the data's differences from the
# first, or NULL. Each datum has a nugget of its own.
difference_factor <- function(terms, nugget, pairs) {
  gamma <- 0 * pairs$below
  gamma[pairs$below] <- nugget +
    Reduce(`+`, lapply(terms, term_semivariances, pairs))
  first <- gamma[-1, 1]
  covariance <- outer(first, first, `+`) - t(gamma[-1, -1])
  tryCatch(chol(covariance), error = function(e) NULL)
}

# The restricted log-likelihood under a constant mean: of the model as it is, or
# times the factor that suits the data best.
judged_loglik <- function(terms, nugget, this, rescaled = FALSE) {
  root <- suppressWarnings(difference_factor(terms, nugget, this$pairs))
  if (is.null(root)) {
    return(-Inf)
  }
  count <- nrow(root)
  differences <- this$values[-1] - this$values[1]
  squares <- sum(backsolve(root, differences, transpose = TRUE)^2)
  spread <- if (rescaled) count * (1 + log(squares / count)) else squares
  value <- -sum(log(diag(root))) - (spread + count * log(2 * pi)) / 2
  if (is.finite(value)) value else -Inf
}

# No nugget is less than this share of the sill, so that rounding cannot decide.
least_nugget <- 1e-8

judged_coords <- function(layout, count, axes) {
  uniform <- function(count) matrix(stats::runif(count * axes), count)
  switch(layout,
    uniform = uniform(count),
    clustered = uniform(10)[sample(10, count, TRUE), , drop = FALSE] +
      0.04 * stats::rnorm(count * axes),
    repeated = uniform(count %/% 2)[rep_len(seq_len(count %/% 2), count), ,
      drop = FALSE
    ]
  )
}

true_term <- function(family, reach, variance, tilted) {
  about <- judged_families[[family]]
  list(
    family = family, variance = variance,
    scale = if (family == "fbm") 1 else reach / about$reach,
    shape = vapply(about$truths, function(x) log_uniform(x[1], x[2]), 0),
    tilt = if (tilted) c(stats::runif(1, 0, 180), log_uniform(1 / 20, 0.8))
  )
}

# A case has its true `terms` and `nugget`, and the `coords` and `values` of its
# data. One in forty has more data than are searched exactly.
judged_case <- function(seed) {
  set.seed(seed)
  families <- sample(c(as.list(names(judged_families)), list(
    c("exponential", "spherical"), c("gaussian", "exponential"),
    c("spherical", "spherical")
  )), 1)[[1]]
  axes <- if (families[1] == "fgn") 1 else sample(c(1, 2, 2, 2, 2, 3), 1)
  tilted <- axes == 2 && stats::runif(1) < 0.45
  count <- if (seed %% 40 == 0) 320 else sample(50:120, 1)
  layout <- sample(c("uniform", "uniform", "clustered", "repeated"), 1)
  coords <- judged_coords(layout, count, axes)
  reach <- log_uniform(2 * count^(-1 / axes), 1.2)
  terms <- list(true_term(families[1], reach, 1, tilted))
  if (length(families) > 1) {
    terms[[2]] <- true_term(
      families[2], reach / log_uniform(3, 10), log_uniform(0.3, 3), FALSE
    )
  }
  none <- layout != "repeated" && stats::runif(1) < 0.2
  nugget <- if (none) least_nugget else log_uniform(0.01, 5)
  pairs <- pairs_of(coords)
  root <- difference_factor(terms, nugget, pairs)
  list(
    seed = seed, terms = terms, nugget = nugget, layout = layout,
    coords = coords, pairs = pairs,
    values = 3 + c(0, crossprod(root, stats::rnorm(count - 1)))
  )
}

# The search has a vector of logarithms, and of angles in radians. Its rows have
# the limits of each entry, the range of its random starts, and the truth.
search_box <- function(this) {
  diameter <- sqrt(sum(apply(this$coords, 2, function(x) diff(range(x)))^2))
  entry <- function(limits, starts, truth) c(limits, starts, truth)
  entries <- lapply(seq_along(this$terms), function(k) {
    term <- this$terms[[k]]
    limits <- lapply(judged_families[[term$family]]$limits, function(x) {
      replace(x, is.na(x), ncol(this$coords) / 2)
    })
    rbind(
      if (k > 1) log(entry(c(1e-6, 1e6), c(0.03, 30), term$variance)),
      if (term$family != "fbm") {
        log(entry(c(1e-5, 100) * diameter, c(0.002, 3), term$scale))
      },
      do.call(rbind, Map(function(limits, truth) {
        log(entry(limits, pmin(pmax(limits, 0.15), 8), truth))
      }, limits, term$shape)),
      if (!is.null(term$tilt)) rbind(
        entry(c(-Inf, Inf), c(0, pi), term$tilt[1] * pi / 180),
        log(entry(c(1e-6, 1), c(0.02, 1), term$tilt[2]))
      )
    )
  })
  nugget <- log(entry(c(least_nugget, 1e6), c(0.003, 20), this$nugget))
  unname(t(do.call(rbind, c(entries, list(nugget)))))
}

# The likelihood at such a vector.
searched_loglik <- function(u, this) {
  taken <- 0
  take <- function(count) {
    taken <<- taken + count
    u[taken - count + seq_len(count)]
  }
  terms <- this$terms
  for (k in seq_along(terms)) {
    term <- terms[[k]]
    term$variance <- if (k > 1) exp(take(1)) else 1
    term$scale <- if (term$family != "fbm") exp(take(1)) else 1
    term$shape <- exp(take(length(term$shape)))
    if (!is.null(term$tilt)) {
      term$tilt <- c(take(1) * 180 / pi, exp(take(1)))
    }
    terms[[k]] <- term
  }
  judged_loglik(terms, exp(take(1)), this, rescaled = TRUE)
}

# The highest log-likelihood from the truth, and from the best of 150 random
# points for each parameter.
brute_force <- function(this) {
  set.seed(this$seed)
  box <- search_box(this)
  lost <- function(u) min(-searched_loglik(u, this), 1e10)
  starts <- replicate(
    150 * ncol(box), stats::runif(ncol(box), box[3, ], box[4, ])
  )
  best <- order(apply(starts, 2, lost))[c(1:5, 10, 20)]
  ends <- apply(cbind(box[5, ], starts[, best]), 2, function(start) {
    stats::nlminb(
      start, function(u) if (anyNA(u)) 1e10 else lost(u), lower = box[1, ],
      upper = box[2, ], control = list(iter.max = 60, rel.tol = 1e-6)
    )$objective
  })
  -min(ends)
}

# The form of a case, which says nothing of the truth.
judged_form <- function(this) {
  terms <- lapply(this$terms, function(term) {
    tilt <- if (!is.null(term$tilt)) anisotropy()
    shape <- switch(term$family,
      powered_exponential = , matern = , wendland = , bessel = list(1),
      cauchy = list(1, 1), fgn = , fbm = list(0.5)
    )
    prefix <- if (term$family == "fbm") "variogram_" else "cov_"
    do.call(paste0(prefix, term$family), c(shape, list(anisotropy = tilt)))
  })
  Reduce(`+`, terms) + cov_nugget()
}

# The judge's likelihood at a fit's estimates.
fitted_loglik <- function(fit, this) {
  estimates <- coef(fit)
  kinds <- sub("_[0-9]$", "", names(estimates))
  owner <- cumsum(kinds %in% c("variance", "nugget"))
  terms <- lapply(seq_along(this$terms), function(k) {
    term <- this$terms[[k]]
    values <- stats::setNames(estimates, kinds)[owner == k]
    term$variance <- values[["variance"]]
    term$scale <- if (term$family != "fbm") values[["scale"]] else 1
    term$shape <- unname(values[names(judged_families[[term$family]]$limits)])
    if (term$family == "bessel") {
      term$shape <- term$shape + 1
    }
    term$tilt <- if (!is.null(term$tilt)) unname(values[c("azimuth", "ratio")])
    term
  })
  nugget <- estimates[["nugget"]]
  floor <- least_nugget * terms[[1]]$variance
  max(
    judged_loglik(terms, nugget, this),
    judged_loglik(terms, max(nugget, floor), this)
  )
}

# How far a case's fit ends `short` of the brute-force search, and whether it
# `warned`.
judged_fit <- function(this, best = brute_force(this)) {
  warned <- FALSE
  fit <- withCallingHandlers(
    fit_cov_model(judged_form(this), this$coords, this$values),
    circembed_warning = function(w) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    },
    circembed_message = function(m) invokeRestart("muffleMessage")
  )
  data.frame(
    seed = this$seed, short = best - fitted_loglik(fit, this), warned = warned
  )
}
